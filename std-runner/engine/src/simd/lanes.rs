//! A block as signed lanes that are wider than bytes.

use std::fmt::Debug;

use bytemuck::{Pod, cast};
use wide::{i16x8, i32x4, i64x2};

use super::Block;

/// What is done to each two lanes. All of them wrap.
#[derive(Clone, Copy)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Least,
}

pub trait Lane: Pod + Debug + Ord + Into<i64> + Send + Sync {
    const MAX: Self;
    /// How many a block has.
    const COUNT: usize = size_of::<Block>() / size_of::<Self>();

    /// The low bits of `value`.
    fn wrap(value: i64) -> Self;

    fn splat(self) -> Block;

    /// As [`Simd::combine`](super::Simd::combine), on any CPU.
    fn combine(operation: Operation, a: Block, b: Block) -> Block;

    /// As [`Simd::where_less`](super::Simd::where_less), on any CPU.
    fn where_less(compared: [Block; 2], then: Block, otherwise: Block) -> Block;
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
        }
    )*};
}

lanes!(i16: i16x8, i32: i32x4, i64: i64x2);
