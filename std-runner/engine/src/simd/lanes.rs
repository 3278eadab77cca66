//! A block as signed lanes that are wider than bytes.

use std::fmt::Debug;

use bytemuck::{Pod, Zeroable, cast};
use wide::{i16x8, i32x4, i64x2, u64x2};

use super::Block;

/// What is done to each two lanes. All of them wrap.
#[derive(Clone, Copy)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Least,
    Greatest,
    And,
    Xor,
}

/// The fields that one item has, each as wide as a lane. It is a quarter of a block.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(16))]
pub struct Record([u8; 16]);

#[inline(always)]
pub(super) fn each_quarter(block: Block, change: impl Fn(u64x2) -> u64x2) -> Block {
    let [a, b, c, d]: [u64x2; 4] = cast(block);
    cast([change(a), change(b), change(c), change(d)])
}

/// [`Simd::transpose`](super::Simd::transpose) by rounds of interleaving within quarters, for a CPU whose vectors have several.
/// The first block that `interleave` gives has the low half of each quarter's lanes.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn transpose_by_interleaving<L: Lane>(
    record: impl Fn(usize) -> Record,
    join: impl Fn([Record; 4]) -> Block,
    interleave: impl Fn(Block, Block) -> [Block; 2],
) -> [Block; 8] {
    let mut blocks = [Block::zeroed(); 8];
    for (index, block) in blocks.iter_mut().enumerate().take(L::FIELDS) {
        let lane = |quarter| quarter * L::FIELDS + index;
        *block = join([
            record(lane(0)),
            record(lane(1)),
            record(lane(2)),
            record(lane(3)),
        ]);
    }
    let half = L::FIELDS / 2;
    for _ in 0..L::FIELDS.ilog2() {
        let old = blocks;
        for index in 0..half {
            [blocks[2 * index], blocks[2 * index + 1]] = interleave(old[index], old[index + half]);
        }
    }
    blocks
}

pub trait Lane: Pod + Debug + Ord + Into<i64> + Send + Sync {
    const MAX: Self;
    /// How many a block has.
    const COUNT: usize = size_of::<Block>() / size_of::<Self>();
    /// How many a record has.
    const FIELDS: usize = size_of::<Record>() / size_of::<Self>();

    /// The low bits of `value`.
    fn wrap(value: i64) -> Self;

    fn splat(self) -> Block;

    /// As [`Simd::combine`](super::Simd::combine), on any CPU.
    fn combine(operation: Operation, a: Block, b: Block) -> Block;

    /// As [`Simd::where_less`](super::Simd::where_less), on any CPU.
    fn where_less(compared: [Block; 2], then: Block, otherwise: Block) -> Block;

    /// As [`Simd::transpose`](super::Simd::transpose), on any CPU.
    fn transpose(record: impl Fn(usize) -> Record) -> [Block; 8];
}

macro_rules! lanes {
    ($($lane:ty: $vector:ty),*) => {$(
        impl Lane for $lane {
            const MAX: Self = Self::MAX;

            #[inline(always)]
            fn wrap(value: i64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn splat(self) -> Block {
                cast([self; <Self as Lane>::COUNT])
            }

            #[inline(always)]
            fn combine(operation: Operation, a: Block, b: Block) -> Block {
                let mut quarters: [$vector; 4] = cast(a);
                for (a, b) in quarters.iter_mut().zip(cast::<_, [$vector; 4]>(b)) {
                    *a = match operation {
                        Operation::Add => *a + b,
                        Operation::Subtract => *a - b,
                        Operation::Multiply => *a * b,
                        Operation::Least => a.min(b),
                        Operation::Greatest => a.max(b),
                        Operation::And => *a & b,
                        Operation::Xor => *a ^ b,
                    };
                }
                cast(quarters)
            }

            #[inline(always)]
            fn where_less([a, b]: [Block; 2], then: Block, otherwise: Block) -> Block {
                let [a, b, then, mut chosen]: [[$vector; 4]; 4] = cast([a, b, then, otherwise]);
                for quarter in 0..4 {
                    chosen[quarter] = a[quarter].simd_lt(b[quarter]).select(then[quarter], chosen[quarter]);
                }
                cast(chosen)
            }

            #[inline(always)]
            fn transpose(record: impl Fn(usize) -> Record) -> [Block; 8] {
                let mut blocks = [[<$vector>::ZERO; 4]; 8];
                for quarter in 0..4 {
                    let mut records = [<$vector>::ZERO; Self::FIELDS];
                    for (lane, fields) in records.iter_mut().enumerate() {
                        *fields = cast(record(quarter * Self::FIELDS + lane));
                    }
                    for (block, field) in blocks.iter_mut().zip(<$vector>::transpose(records)) {
                        block[quarter] = field;
                    }
                }
                cast(blocks)
            }
        }
    )*};
}

lanes!(i16: i16x8, i32: i32x4, i64: i64x2);
