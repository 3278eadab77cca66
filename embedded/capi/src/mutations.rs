//! Mutations behind pointers, so that a firmware links only those that it names.

use core::convert::Infallible;
use core::ffi::c_void;

use permevo::internal::word;
use permevo::mutation::{Adaptive, Insertion, Move, Mutation, Swap, TwoChange};
use permevo::rand_core::{Rng, TryRng, utils};
use permevo::{Error, ScratchView};

/// A generator behind a pointer. A `dyn Rng` would link all of its methods, and the core uses one.
struct Words<'a>(&'a mut dyn FnMut() -> u64);

impl TryRng for Words<'_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.0)() as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok((self.0)())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

/// The part of [`Mutation`] that can be called through a pointer.
trait Drawing {
    fn draw<'s>(
        &self,
        len: usize,
        scratch: &'s mut ScratchView<u16>,
        rng: &mut Words<'_>,
    ) -> Result<Move<'s, u16>, Error>;

    fn learn(&mut self, change: &Move<'_, u16>, gain: u64);
}

impl<M: Mutation<u16>> Drawing for M {
    fn draw<'s>(
        &self,
        len: usize,
        scratch: &'s mut ScratchView<u16>,
        rng: &mut Words<'_>,
    ) -> Result<Move<'s, u16>, Error> {
        Mutation::draw(self, len, scratch, rng)
    }

    fn learn(&mut self, change: &Move<'_, u16>, gain: u64) {
        Mutation::learn(self, change, gain);
    }
}

/// A mutation that lives in its search's block.
pub(crate) struct Placed(&'static mut dyn Drawing);

impl Placed {
    /// # Safety
    /// `memory` is aligned for `mutation`, and has room for it that nothing else uses.
    pub(crate) unsafe fn new<M: Mutation<u16> + 'static>(memory: *mut c_void, mutation: M) -> Self {
        // SAFETY: as the caller vouches.
        unsafe {
            memory.cast::<M>().write(mutation);
            Self(&mut *memory.cast::<M>())
        }
    }
}

impl Mutation<u16> for Placed {
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        scratch: &'s mut ScratchView<u16>,
        rng: &mut R,
    ) -> Result<Move<'s, u16>, Error> {
        self.0.draw(len, scratch, &mut Words(&mut || word(rng)))
    }

    fn learn(&mut self, change: &Move<'_, u16>, gain: u64) {
        self.0.learn(change, gain);
    }
}

/// A mutation for `permevo_anneal_init_with`.
pub struct CMutation {
    /// The memory has room for an [`Adaptive`], which is the largest.
    pub(crate) place: unsafe fn(*mut c_void) -> Placed,
}

const fn token<M: Mutation<u16> + Default + 'static>() -> CMutation {
    CMutation {
        // SAFETY: the caller of `place` gives the room.
        place: |memory| unsafe { Placed::new(memory, M::default()) },
    }
}

/// The mutation that learns which moves pay. Take it unless you know which suits your cost.
#[unsafe(no_mangle)]
pub extern "C" fn permevo_adaptive() -> *const CMutation {
    const { &token::<Adaptive>() }
}

/// `swap`, for a cost that depends on which item is at which place.
#[unsafe(no_mangle)]
pub extern "C" fn permevo_swap() -> *const CMutation {
    const { &token::<Swap>() }
}

/// `insertion`, for a cost that depends on which items come before which.
#[unsafe(no_mangle)]
pub extern "C" fn permevo_insertion() -> *const CMutation {
    const { &token::<Insertion>() }
}

/// `two-change`, for a cost that depends on which items are neighbours.
#[unsafe(no_mangle)]
pub extern "C" fn permevo_two_change() -> *const CMutation {
    const { &token::<TwoChange>() }
}
