//! The vector operations that the kernels are written over. Each instruction set is a thin file,
//! and all of the runner's `unsafe` is in them.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
pub(super) mod avx2;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
pub(super) mod avx512;
mod lanes;
#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
#[allow(unsafe_code)]
pub(super) mod neon;
pub(super) mod portable;
mod shuffles;

use bytemuck::{Pod, Zeroable};
pub use lanes::{Lane, Operation, Record};
pub(super) use shuffles::{PACKING, nth_bit};

/// Sixty-four byte lanes on one cache line. Bit `i` of a mask stands for lane `i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Block(pub [u8; 64]);

impl Block {
    pub(super) const LANE_NUMBERS: Self = {
        let mut block = Self([0; 64]);
        let mut lane = 0;
        while lane < 64 {
            block.0[lane] = lane as u8;
            lane += 1;
        }
        block
    };
}

/// An instruction set. Holding a value proves that the CPU has it, so the methods are safe.
pub trait Simd: Copy + 'static {
    /// Whether [`look_up`](Self::look_up) is done in vectors.
    const HAS_LOOK_UP: bool = true;

    /// Whether [`pack`](Self::pack) and [`unpack`](Self::unpack) are one instruction each.
    const HAS_COMPRESS: bool = false;

    /// Runs `work` with the instructions enabled. Mark it, and all it calls, `#[inline(always)]`.
    fn run<T>(self, work: impl FnOnce() -> T) -> T;

    /// `value` in every lane.
    fn splat(self, value: u8) -> Block;

    /// Each lane of `a + b`, wrapping.
    fn add(self, a: Block, b: Block) -> Block;

    /// Each lane of `a - b`, wrapping.
    fn sub(self, a: Block, b: Block) -> Block;

    /// The lesser of each two lanes, as unsigned bytes.
    fn min(self, a: Block, b: Block) -> Block;

    /// The greater of each two lanes, as unsigned bytes.
    fn max(self, a: Block, b: Block) -> Block;

    /// The total of all lanes, as unsigned bytes.
    fn sum(self, a: Block) -> u32;

    /// The mask of the lanes where `a == b`.
    fn equal(self, a: Block, b: Block) -> u64;

    /// The mask of the lanes where `a < b`, as unsigned bytes.
    fn less(self, a: Block, b: Block) -> u64;

    /// `counts`, plus one in each lane where `a < b` as signed bytes, which every CPU compares directly.
    fn count_less(self, counts: Block, a: Block, b: Block) -> Block;

    /// The lanes of `set` where `mask` has a 1, and of `clear` elsewhere.
    fn select(self, mask: u64, set: Block, clear: Block) -> Block;

    /// The lanes of `a` from the second on, and then the first of `b`.
    fn shift(self, a: Block, b: Block) -> Block;

    /// The lanes in the opposite order.
    fn reverse(self, a: Block) -> Block;

    /// The table's entry for each lane. `W` is 1, 2 or 4, and indexes are below `64 * W`.
    fn look_up<const W: usize>(self, table: &[Block; W], indexes: &Block) -> Block;

    /// Writes the masked lanes to the front of `list`, and anything to the rest of it.
    fn pack(self, from: &Block, mask: u64, list: &mut [u8; 64]);

    /// Overwrites the masked lanes with the front of `list`.
    fn unpack(self, list: &[u8; 64], mask: u64, into: &mut Block);

    /// The inversions among whole eights of bytes under `64 * W`, if there is a quicker way than comparing them all.
    #[inline(always)]
    fn count_inversions<const W: usize>(self, _elements: &[u8]) -> Option<u32> {
        None
    }

    /// Each unsigned 32-bit lane as a fraction of `bound`, rounded down.
    #[inline(always)]
    fn scale(self, fractions: Block, bound: u32) -> Block {
        let fractions: [u32; 16] = bytemuck::cast(fractions);
        bytemuck::cast(fractions.map(|it| ((u64::from(it) * u64::from(bound)) >> 32) as u32))
    }

    /// Each bit of `a ^ b`.
    #[inline(always)]
    fn xor(self, a: Block, b: Block) -> Block {
        self.combine::<i64>(Operation::Xor, a, b)
    }

    /// The bits of `set` where `mask` has a 1, and of `clear` elsewhere.
    #[inline(always)]
    fn blend_bits(self, mask: Block, set: Block, clear: Block) -> Block {
        self.xor(
            clear,
            self.combine::<i64>(Operation::And, self.xor(set, clear), mask),
        )
    }

    /// Each 64-bit word, shifted by under 64 bits.
    #[inline(always)]
    fn shift_words_left(self, a: Block, bits: u32) -> Block {
        lanes::each_quarter(a, |words| words << bits)
    }

    /// As [`shift_words_left`](Self::shift_words_left), bringing in zeros.
    #[inline(always)]
    fn shift_words_right(self, a: Block, bits: u32) -> Block {
        lanes::each_quarter(a, |words| words >> bits)
    }

    /// Takes a record for each lane, and gives a block for each of their fields. Any blocks after those are zero.
    #[inline(always)]
    fn transpose<L: Lane>(self, record: impl Fn(usize) -> Record) -> [Block; 8] {
        L::transpose(record)
    }

    /// Does `operation` to wider lanes.
    #[inline(always)]
    fn combine<L: Lane>(self, operation: Operation, a: Block, b: Block) -> Block {
        L::combine(operation, a, b)
    }

    /// Wider lanes: those of `then` where the first block compared is less than the second.
    #[inline(always)]
    fn where_less<L: Lane>(self, compared: [Block; 2], then: Block, otherwise: Block) -> Block {
        L::where_less(compared, then, otherwise)
    }
}

/// The set bits of `mask`, lowest first.
#[inline(always)]
pub fn ones(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

/// Hides where a word came from. Otherwise LLVM may treat a mask as 64 lanes and move each bit
/// singly, or gather a few scalars into a slower vector.
#[allow(unsafe_code)]
#[inline(always)]
pub(super) fn opaque(mask: u64) -> u64 {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    let mut mask = mask;
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the assembly is empty.
    unsafe {
        std::arch::asm!("/* {0} */", inout(reg) mask, options(pure, nomem, nostack, preserves_flags));
    }
    mask
}

/// Work that is generic over the instruction set.
pub trait Task {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}
