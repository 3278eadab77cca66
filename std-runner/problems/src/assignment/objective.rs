//! An assignment's cost for the engine: n row products, or two for each place that differs.
//!
//! Write `f(x, y)` for the sum of `A[i][j] * B[x[i]][y[j]]`, so that an order `p` weighs `f(p, p)`.
//! A child `c` weighs more than its parent by
//!
//! ```text
//! f(c, c) - f(p, c)    rows i that differ:     A[i] · (B[c[i]] - B[p[i]]) in the order c
//! f(p, c) - f(p, p)    columns j that differ:  the same on the transposes, in the order p
//! ```
//!
//! Vectors put a row of bytes in order by one look-up, where scalar code loads each entry by itself.
//! So B is split into digits of seven bits, of which a difference still fits a byte.

use bytemuck::{Zeroable, cast, cast_slice_mut};
use permevo_engine::simd::{Block, Simd};
use permevo_engine::{Gene, ObjectiveSource, RowCost};

use super::{Assignment, transposed};
use crate::Backend;

const DIGIT_BITS: u32 = 7;
/// With more, scalar code is as quick.
const MAX_DIGITS: u32 = 4;
const LEAST_VECTOR_LEN: usize = 12;

pub(super) fn of(problem: &Assignment, backend: Backend) -> Box<dyn ObjectiveSource + '_> {
    let in_digits = match problem.len {
        _ if !backend.has_byte_look_up() => None,
        LEAST_VECTOR_LEN..=64 => Digits::<1>::boxed(problem),
        65..=128 => Digits::<2>::boxed(problem),
        129..=256 => Digits::<4>::boxed(problem),
        _ => None,
    };
    in_digits.unwrap_or_else(|| {
        let [first, second] =
            [&problem.first, &problem.second].map(|matrix| transposed(problem.len, matrix));
        Box::new(Plain {
            problem,
            transposes: Assignment::of_wholes(problem.len, first, second),
        })
    })
}

struct Plain<'a> {
    problem: &'a Assignment,
    transposes: Assignment,
}

impl RowCost for Plain<'_> {
    #[inline(always)]
    fn whole<G: Gene>(&self, _: impl Simd, row: &[G]) -> i64 {
        self.problem.total(row)
    }

    fn most_places(&self) -> usize {
        self.problem.len / 3
    }

    #[inline(always)]
    fn places_change<G: Gene>(
        &self,
        _: impl Simd,
        parent: &[G],
        child: &[G],
        places: &[u16],
    ) -> i64 {
        let len = self.problem.len;
        let mut change = 0;
        for (matrices, order) in [(self.problem, child), (&self.transposes, parent)] {
            for &place in places {
                let place = usize::from(place);
                let weights = &matrices.first[place * len..][..len];
                let [new, old] =
                    [child, parent].map(|it| &matrices.second[it[place].index() * len..][..len]);
                let products = weights
                    .iter()
                    .zip(order)
                    .map(|(weight, other)| weight * (new[other.index()] - old[other.index()]));
                change += products.sum::<i64>();
            }
        }
        change
    }
}

/// A and the digits of B, or the transposes of both. Rows are padded with zeros to `W` blocks.
struct Side<const W: usize> {
    weights: Vec<[[i16; 64]; W]>,
    /// A matrix for each digit, the lowest first.
    digits: Vec<Vec<[Block; W]>>,
}

struct Digits<const W: usize> {
    rows: Side<W>,
    columns: Side<W>,
    /// What every order weighs for B's least entry, which is taken off all of them.
    floor: i64,
}

impl<const W: usize> Digits<W> {
    /// None if the entries are too large.
    fn boxed(problem: &Assignment) -> Option<Box<dyn ObjectiveSource>> {
        let Assignment {
            len, first, second, ..
        } = problem;
        let least = *second.iter().min()?;
        let range = second.iter().max()? - least;
        let count = (i64::BITS - range.leading_zeros()).div_ceil(DIGIT_BITS);
        if count > MAX_DIGITS || first.iter().any(|&weight| i16::try_from(weight).is_err()) {
            return None;
        }
        let side = |first: &[i64], second: &[i64]| {
            let digit = |shift| {
                padded(*len, second, |entry| {
                    (((entry - least) >> shift) % (1 << DIGIT_BITS)) as u8
                })
            };
            Side {
                weights: padded(*len, first, |weight| weight as i16),
                digits: (0..count)
                    .map(|index| {
                        digit(index * DIGIT_BITS)
                            .into_iter()
                            .map(|row| row.map(Block))
                            .collect()
                    })
                    .collect(),
            }
        };
        Some(Box::new(Self {
            rows: side(first, second),
            columns: side(&transposed(*len, first), &transposed(*len, second)),
            floor: least * first.iter().sum::<i64>(),
        }))
    }
}

fn padded<T: Copy + Default, const W: usize>(
    len: usize,
    matrix: &[i64],
    narrow: impl Fn(i64) -> T,
) -> Vec<[[T; 64]; W]> {
    let pad = |entries: &[i64]| {
        let mut row = [[T::default(); 64]; W];
        for (slot, &entry) in row.as_flattened_mut().iter_mut().zip(entries) {
            *slot = narrow(entry);
        }
        row
    };
    matrix.chunks(len).map(pad).collect()
}

#[inline(always)]
fn in_blocks<G: Gene, const W: usize>(order: &[G]) -> [Block; W] {
    let mut blocks = [Block::zeroed(); W];
    for (slot, element) in cast_slice_mut::<_, u8>(&mut blocks).iter_mut().zip(order) {
        *slot = element.index() as u8;
    }
    blocks
}

/// The sum of `weights[j] * bytes[order[j]]`, with signed bytes. 256 products fit 32 bits.
#[inline(always)]
fn product<const W: usize>(
    simd: impl Simd,
    weights: &[[i16; 64]; W],
    bytes: &[Block; W],
    order: &[Block; W],
) -> i64 {
    let mut total = 0;
    for (weights, indexes) in weights.iter().zip(order) {
        let ordered: [i8; 64] = cast(simd.look_up(bytes, indexes));
        total += weights
            .iter()
            .zip(&ordered)
            .map(|(&weight, &byte)| i32::from(weight) * i32::from(byte))
            .sum::<i32>();
    }
    total.into()
}

impl<const W: usize> RowCost for Digits<W> {
    const IS_SHORT: bool = true;

    #[inline(always)]
    fn whole<G: Gene>(&self, simd: impl Simd, row: &[G]) -> i64 {
        let order = in_blocks(row);
        let mut total = 0;
        for matrix in self.rows.digits.iter().rev() {
            total <<= DIGIT_BITS;
            for (weights, element) in self.rows.weights.iter().zip(row) {
                total += product(simd, weights, &matrix[element.index()], &order);
            }
        }
        total + self.floor
    }

    fn most_places(&self) -> usize {
        self.rows.weights.len() * 2 / 5
    }

    #[inline(always)]
    fn places_change<G: Gene>(
        &self,
        simd: impl Simd,
        parent: &[G],
        child: &[G],
        places: &[u16],
    ) -> i64 {
        let mut change = 0;
        for (side, order) in [(&self.rows, child), (&self.columns, parent)] {
            let order = in_blocks(order);
            for (index, matrix) in side.digits.iter().enumerate() {
                for &place in places {
                    let place = usize::from(place);
                    let mut gaps = matrix[child[place].index()];
                    for (gap, &old) in gaps.iter_mut().zip(&matrix[parent[place].index()]) {
                        *gap = simd.sub(*gap, old);
                    }
                    change += product(simd, &side.weights[place], &gaps, &order)
                        << (index as u32 * DIGIT_BITS);
                }
            }
        }
        change
    }
}
