//! NEON with its table look-ups: every 64-bit Arm.

use std::arch::aarch64::*;

use bytemuck::{cast, cast_mut, cast_ref, pod_read_unaligned};

use super::shuffles::{PACKING, UNPACKING};
use super::{Block, Simd};

/// The module is built only for targets that have NEON.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon;

/// Wraps intrinsics that take values, not pointers.
macro_rules! supported {
    ($($code:tt)*) => {
        // SAFETY: the intrinsics need only NEON, which the target has.
        unsafe { $($code)* }
    };
}

/// A block, from an expression on the quarters of other blocks.
macro_rules! quarters {
    ($($name:ident),* => $quarter:expr) => {{
        $(let $name: [uint8x16_t; 4] = cast($name);)*
        let quarter = |index: usize| {
            $(let $name = $name[index];)*
            supported!($quarter)
        };
        cast::<_, Block>([quarter(0), quarter(1), quarter(2), quarter(3)])
    }};
}

/// Each lane's bit in its byte of a mask.
#[inline(always)]
fn lane_bits() -> uint8x16_t {
    cast([0x8040_2010_0804_0201_u64; 2])
}

/// The mask of the lanes that are all ones. Three rounds of adding neighbours gather their bits.
#[inline(always)]
fn mask_of(lanes: Block) -> u64 {
    let [a, b, c, d]: [uint8x16_t; 4] = cast(quarters!(lanes => vandq_u8(lanes, lane_bits())));
    let fours = add_pairs(add_pairs(a, b), add_pairs(c, d));
    cast::<_, [u64; 2]>(add_pairs(fours, fours))[0]
}

/// `vpaddq_u8`, which LLVM spreads over three instructions once it sees that no bits overlap.
#[inline(always)]
fn add_pairs(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
    let sums;
    // SAFETY: the instruction is NEON's, and touches only these registers.
    unsafe {
        std::arch::asm!("addp {0:v}.16b, {1:v}.16b, {2:v}.16b", lateout(vreg) sums, in(vreg) a, in(vreg) b, options(pure, nomem, nostack, preserves_flags));
    }
    sums
}

impl Simd for Neon {
    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, value: u8) -> Block {
        cast([supported!(vdupq_n_u8(value)); 4])
    }

    #[inline(always)]
    fn add(self, a: Block, b: Block) -> Block {
        quarters!(a, b => vaddq_u8(a, b))
    }

    #[inline(always)]
    fn sub(self, a: Block, b: Block) -> Block {
        quarters!(a, b => vsubq_u8(a, b))
    }

    #[inline(always)]
    fn min(self, a: Block, b: Block) -> Block {
        quarters!(a, b => vminq_u8(a, b))
    }

    #[inline(always)]
    fn max(self, a: Block, b: Block) -> Block {
        quarters!(a, b => vmaxq_u8(a, b))
    }

    #[inline(always)]
    fn sum(self, a: Block) -> u32 {
        let [a, b, c, d]: [uint8x16_t; 4] = cast(a);
        supported!(vaddvq_u16(vpadalq_u8(
            vpadalq_u8(vpadalq_u8(vpaddlq_u8(a), b), c),
            d
        )))
        .into()
    }

    #[inline(always)]
    fn equal(self, a: Block, b: Block) -> u64 {
        mask_of(quarters!(a, b => vceqq_u8(a, b)))
    }

    #[inline(always)]
    fn less(self, a: Block, b: Block) -> u64 {
        mask_of(quarters!(a, b => vcltq_u8(a, b)))
    }

    #[inline(always)]
    fn count_less(self, counts: Block, a: Block, b: Block) -> Block {
        self.sub(counts, quarters!(a, b => vcltq_s8(cast(a), cast(b))))
    }

    #[inline(always)]
    fn select(self, mask: u64, set: Block, clear: Block) -> Block {
        let byte_of_lane: Block =
            cast([0_u64, 1, 2, 3, 4, 5, 6, 7].map(|byte| byte * 0x0101_0101_0101_0101));
        let mask: uint8x16_t = cast([mask, 0]);
        quarters!(set, clear, byte_of_lane => vbslq_u8(vtstq_u8(vqtbl1q_u8(mask, byte_of_lane), lane_bits()), set, clear))
    }

    #[inline(always)]
    fn shift(self, a: Block, b: Block) -> Block {
        let [_, second, third, fourth]: [uint8x16_t; 4] = cast(a);
        let later = [second, third, fourth, cast::<_, [uint8x16_t; 4]>(b)[0]];
        quarters!(a, later => vextq_u8::<1>(a, later))
    }

    #[inline(always)]
    fn reverse(self, a: Block) -> Block {
        self.look_up(&[a], &self.sub(self.splat(63), Block::LANE_NUMBERS))
    }

    #[inline(always)]
    fn look_up<const W: usize>(self, table: &[Block; W], indexes: &Block) -> Block {
        let mut indexes = *indexes;
        let mut found = quarters!(indexes => vqtbl4q_u8(cast(table[0]), indexes));
        for &part in &table[1..] {
            // An index outside this part leaves its lane alone.
            indexes = self.sub(indexes, self.splat(64));
            found = quarters!(found, indexes => vqtbx4q_u8(found, cast(part), indexes));
        }
        found
    }

    #[inline(always)]
    fn pack(self, from: &Block, mask: u64, list: &mut [u8; 64]) {
        let starts = starts_of_bytes(mask);
        for (index, &lanes) in cast_ref::<_, [uint8x8_t; 8]>(from).iter().enumerate() {
            let shuffle = PACKING[usize::from(mask.to_le_bytes()[index])];
            let packed: [u8; 8] = cast(supported!(vtbl1_u8(lanes, cast(shuffle))));
            list[starts[index]..][..8].copy_from_slice(&packed);
        }
    }

    #[inline(always)]
    fn unpack(self, list: &[u8; 64], mask: u64, into: &mut Block) {
        let starts = starts_of_bytes(mask);
        for (index, lanes) in cast_mut::<_, [uint8x8_t; 8]>(into).iter_mut().enumerate() {
            let shuffle = UNPACKING[usize::from(mask.to_le_bytes()[index])];
            let entries: uint8x8_t = pod_read_unaligned(&list[starts[index]..][..8]);
            *lanes = supported!(vqtbx1_u8(
                *lanes,
                vcombine_u8(entries, entries),
                cast(shuffle)
            ));
        }
    }

    /// Keeps the elements so far as a set of bits, of which NEON counts 128 at once.
    #[inline(always)]
    fn count_inversions<const W: usize>(self, elements: &[u8]) -> Option<u32> {
        let mut totals = supported!(vdupq_n_u16(0));
        for sets in &SETS[..W.div_ceil(2)] {
            let mut seen = supported!(vdupq_n_u8(0));
            for eight in elements.as_chunks::<8>().0 {
                let mut counts = supported!(vdupq_n_u8(0));
                for &element in eight {
                    let [alone, above] = cast(sets[usize::from(element)]);
                    counts = supported!(vaddq_u8(counts, vcntq_u8(vandq_u8(seen, above))));
                    seen = supported!(vorrq_u8(seen, alone));
                }
                totals = supported!(vpadalq_u8(totals, counts));
            }
        }
        Some(supported!(vaddlvq_u16(totals)))
    }
}

/// For the low and the high 128 values: the set of each byte alone, and the set of those above it.
static SETS: [[[u128; 2]; 256]; 2] = {
    let mut sets = [[[0; 2]; 256]; 2];
    let mut bit = 0;
    while bit < 128 {
        sets[0][bit] = [1 << bit, u128::MAX << bit << 1];
        sets[1][bit] = [0, u128::MAX];
        sets[1][128 + bit] = sets[0][bit];
        bit += 1;
    }
    sets
};

/// For each byte of a mask, how many bits are set in the bytes before it.
#[inline(always)]
fn starts_of_bytes(mask: u64) -> [usize; 8] {
    let counts: u64 = cast(supported!(vcnt_u8(cast(mask))));
    let starts = counts.wrapping_mul(0x0101_0101_0101_0100).to_le_bytes();
    starts.map(|start| usize::from(start).min(56))
}
