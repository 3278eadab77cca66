//! Mutations that pass the elements at a few places round a cycle.

use rand_core::Rng;

use super::{Move, Mutation, draw_swaps};
use crate::random::{self, Geometric};
use crate::{Element, Error, Probability, ScratchView};

/// A uniform cycle on `count` different places.
fn cycle<'s, E: Element, R: Rng + ?Sized>(
    count: usize,
    [chosen, turn_of]: [&'s mut [E]; 2],
    rng: &mut R,
) -> Move<'s, E> {
    let mut drawn = 0;
    while drawn < count {
        // `turn_of` is checked against `chosen`, so it needs no clearing, which would take O(n).
        let place = random::below(rng, chosen.len());
        let turn = turn_of[place].index();
        if turn >= drawn || chosen[turn].index() != place {
            chosen[drawn] = E::from_index(place);
            turn_of[place] = E::from_index(drawn);
            drawn += 1;
        }
    }
    Move::Swaps(&chosen[..count - 1], &chosen[1..count])
}

/// `cycle:kmax=K`: a cycle on k places, with k uniform from 2 to `kmax` or the length.
///
/// For example, with k = 3, `01234567` may become `04236517`.
///
/// It preserves all but k places. Cost: O(k) on average while k is under half the length, and
/// O(k log k) at worst. Source: Cicirello (2022).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// CycleKmax::new(4)?.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = ExactMatch.between(&before, &after, &mut scratch)?;
/// assert!((2..=4).contains(&moved));
/// # Ok::<(), permevo::Error>(())
/// ```
///
/// ```compile_fail,E0080
/// permevo::constant!(permevo::mutation::CycleKmax::new(1));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CycleKmax {
    kmax: usize,
}

impl CycleKmax {
    /// The mutation whose cycles have at most `kmax` places.
    ///
    /// # Errors
    /// If `kmax` is under 2.
    pub const fn new(kmax: usize) -> Result<Self, Error> {
        if kmax < 2 {
            Err(Error::Invalid("kmax must be a whole number, at least 2"))
        } else {
            Ok(Self { kmax })
        }
    }

    /// The most places in a cycle.
    pub const fn kmax(&self) -> usize {
        self.kmax
    }
}

impl<E: Element> Mutation<E> for CycleKmax {
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        scratch: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_swaps(len, scratch, |lanes| {
            cycle(2 + random::below(rng, self.kmax.min(len) - 1), lanes, rng)
        })
    }
}

/// `cycle:alpha=A`: a cycle on k places, where each k from 2 to the length is `alpha` times as
/// likely as the one before.
///
/// For example, with k = 4, `01234567` may become `31254760`.
///
/// It preserves all but k places. Cost: as [`CycleKmax`], with a mean k of at most
/// 1 + 1 / (1 - alpha). Source: Cicirello (2022).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// CycleAlpha::new(permevo::probability!(0.5))?.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = Cycle.between(&before, &after, &mut scratch)?;
/// assert_eq!(moved, 1);
/// # Ok::<(), permevo::Error>(())
/// ```
///
/// ```compile_fail,E0080
/// permevo::constant!(permevo::mutation::CycleAlpha::new(permevo::probability!(1)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CycleAlpha {
    alpha: Probability,
}

impl CycleAlpha {
    /// The mutation whose cycle lengths fall off by `alpha`.
    ///
    /// # Errors
    /// If `alpha` is 0 or 1.
    pub const fn new(alpha: Probability) -> Result<Self, Error> {
        match alpha.0 {
            1..Probability::SCALE => Ok(Self { alpha }),
            _ => Err(Error::Invalid("alpha must be above 0 and below 1")),
        }
    }

    /// How likely each length is, against the one before.
    pub const fn alpha(&self) -> Probability {
        self.alpha
    }
}

impl<E: Element> Mutation<E> for CycleAlpha {
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        scratch: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_swaps(len, scratch, |lanes| {
            // A geometric number has no memory, so its remainder is a truncated geometric one.
            let extra = Geometric::new(self.alpha).draw(rng) % (len as u64 - 1);
            cycle(2 + extra as usize, lanes, rng)
        })
    }
}
