//! The vectors that every CPU of the target has, through `wide`. They cannot look bytes up in a table.

use bytemuck::cast;
use wide::{u8x16, u16x8};

use super::{Block, Simd, ones, opaque};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

#[inline(always)]
fn quarters(a: Block, b: Block, each: impl Fn(u8x16, u8x16) -> u8x16) -> Block {
    let a: [u8x16; 4] = cast(a);
    let b: [u8x16; 4] = cast(b);
    cast([
        each(a[0], b[0]),
        each(a[1], b[1]),
        each(a[2], b[2]),
        each(a[3], b[3]),
    ])
}

#[inline(always)]
fn top_bits(block: Block) -> u64 {
    cast::<_, [u8x16; 4]>(block).iter().rfold(0, |mask, part| {
        mask << 16 | opaque(part.to_bitmask().into())
    })
}

/// Each 8-bit mask as eight whole lanes.
static LANES_OF: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        table[entry / 8][entry % 8] = 0xff * ((entry / 8) >> (entry % 8) & 1) as u8;
        entry += 1;
    }
    table
};

impl Simd for Portable {
    const HAS_LOOK_UP: bool = false;

    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, value: u8) -> Block {
        cast([u8x16::splat(value); 4])
    }

    #[inline(always)]
    fn add(self, a: Block, b: Block) -> Block {
        quarters(a, b, |a, b| a + b)
    }

    #[inline(always)]
    fn sub(self, a: Block, b: Block) -> Block {
        quarters(a, b, |a, b| a - b)
    }

    #[inline(always)]
    fn min(self, a: Block, b: Block) -> Block {
        quarters(a, b, u8x16::min)
    }

    #[inline(always)]
    fn max(self, a: Block, b: Block) -> Block {
        quarters(a, b, u8x16::max)
    }

    #[inline(always)]
    fn sum(self, a: Block) -> u32 {
        let pairs =
            cast::<_, [u16x8; 4]>(a).map(|pairs| (pairs & u16x8::splat(0xff)) + (pairs >> 8));
        let total: u16x8 = pairs[0] + pairs[1] + pairs[2] + pairs[3];
        u32::from(total.reduce_add())
    }

    #[inline(always)]
    fn equal(self, a: Block, b: Block) -> u64 {
        top_bits(quarters(a, b, |a, b| a.simd_eq(b)))
    }

    #[inline(always)]
    fn less(self, a: Block, b: Block) -> u64 {
        top_bits(quarters(a, b, |a, b| a.simd_lt(b)))
    }

    #[inline(always)]
    fn count_less(self, counts: Block, a: Block, b: Block) -> Block {
        self.sub(
            counts,
            quarters(a, b, |a, b| {
                a.cast_signed().simd_lt(b.cast_signed()).cast_unsigned()
            }),
        )
    }

    #[inline(always)]
    fn select(self, mask: u64, set: Block, clear: Block) -> Block {
        let lanes = cast(mask.to_le_bytes().map(|byte| LANES_OF[usize::from(byte)]));
        let changes = quarters(quarters(set, clear, |a, b| a ^ b), lanes, |a, b| a & b);
        quarters(clear, changes, |a, b| a ^ b)
    }

    #[inline(always)]
    fn shift(self, a: Block, b: Block) -> Block {
        let mut shifted = Block([b.0[0]; 64]);
        shifted.0[..63].copy_from_slice(&a.0[1..]);
        shifted
    }

    #[inline(always)]
    fn reverse(self, a: Block) -> Block {
        let words: [u64; 8] = cast(a);
        cast::<[u64; 8], _>(std::array::from_fn(|index| words[7 - index].swap_bytes()))
    }

    #[inline(always)]
    fn look_up<const W: usize>(self, table: &[Block; W], indexes: &Block) -> Block {
        let table: &[u8] = bytemuck::cast_slice(table);
        let mut found = *indexes;
        for lane in &mut found.0 {
            *lane = table[usize::from(*lane) % (64 * W)];
        }
        found
    }

    #[inline(always)]
    fn pack(self, from: &Block, mask: u64, list: &mut [u8; 64]) {
        for (slot, lane) in list.iter_mut().zip(ones(mask)) {
            *slot = from.0[lane];
        }
    }

    #[inline(always)]
    fn unpack(self, list: &[u8; 64], mask: u64, into: &mut Block) {
        for (&value, lane) in list.iter().zip(ones(mask)) {
            into.0[lane] = value;
        }
    }
}
