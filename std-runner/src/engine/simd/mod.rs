//! The vector operations that the kernels are written over. Each instruction set is a thin file,
//! and all of the runner's `unsafe` is in them.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
pub(super) mod avx2;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
pub(super) mod avx512;
pub(super) mod portable;

use bytemuck::{Pod, Zeroable};

/// Sixty-four byte lanes on one cache line. Bit `i` of a mask stands for lane `i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Block(pub(crate) [u8; 64]);

/// An instruction set. Holding a value proves that the CPU has it, so the methods are safe.
pub(crate) trait Simd: Copy + 'static {
    /// Runs `work` with the instructions enabled. Mark it, and all it calls, `#[inline(always)]`.
    fn run<T>(self, work: impl FnOnce() -> T) -> T;

    fn splat(self, value: u8) -> Block;
    fn add(self, a: Block, b: Block) -> Block;
    fn sub(self, a: Block, b: Block) -> Block;
    fn min(self, a: Block, b: Block) -> Block;
    fn sum(self, a: Block) -> u32;
    fn equal(self, a: Block, b: Block) -> u64;
    fn less(self, a: Block, b: Block) -> u64;
    /// `counts`, plus one in each lane where `a < b` as signed bytes, which every CPU compares directly.
    fn count_less(self, counts: Block, a: Block, b: Block) -> Block;
    fn select(self, mask: u64, set: Block, clear: Block) -> Block;
    /// The lanes of `a` from the second on, and then the first of `b`.
    fn shift(self, a: Block, b: Block) -> Block;
    /// The table's entry for each lane. `W` is 1, 2 or 4, and indexes are below `64 * W`.
    fn look_up<const W: usize>(self, table: &[Block; W], indexes: &Block) -> Block;
    /// Writes the masked lanes to the front of `list`, and anything to the rest of it.
    fn pack(self, from: &Block, mask: u64, list: &mut [u8; 64]);
    /// Overwrites the masked lanes with the front of `list`.
    fn unpack(self, list: &[u8; 64], mask: u64, into: &mut Block);
    /// The masked bits of `word`, moved together to the low end.
    fn pack_bits(self, word: u64, mask: u64) -> u64;
    /// `word` with only its set bit number `index` left, counting from 0.
    fn nth_bit(self, word: u64, index: u32) -> u64;
}

/// The set bits of `mask`, lowest first.
#[inline(always)]
pub(crate) fn ones(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

/// Hides where a mask came from. Otherwise LLVM may treat it as 64 lanes, and move each bit singly.
#[allow(unsafe_code)]
#[inline(always)]
fn opaque(mask: u64) -> u64 {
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
pub(crate) trait Task {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}
