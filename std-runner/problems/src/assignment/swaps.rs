//! What each swap would add to an assignment's cost, kept up to date in O(n²) a move.
//!
//! With B's rows and columns in the current order, swapping places `u` and `v` adds
//!
//! ```text
//! Σ over j of (P[j][u] - P[j][v]) (Q[j][v] - Q[j][u])    for (P, Q) = (A, B) and (Aᵀ, Bᵀ)
//!   + crossed(A, u, v) crossed(B, u, v)                  crossed(M, u, v) = Muu + Mvv - Muv - Mvu
//! ```
//!
//! If either matrix is symmetric, the two sums are one. Every loop runs along `v`, a block at a
//! time. Lanes wrap, which is harmless as long as each swap's change fits one.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use permevo_engine::simd::{Block, Lane, Operation, Simd};

use super::matrix::Matrix;
use super::{Assignment, transposed};

/// No swap changes the cost by more, either way. It moves two rows and two columns of one matrix
/// against the other, and taking a constant off all of a matrix changes no difference.
pub(super) fn greatest_change(problem: &Assignment) -> i128 {
    let len = problem.len;
    let bound = |lines: &[i64], other: &[i64]| {
        let least = lines.iter().min().copied().unwrap_or(0);
        let heaviest = |matrix: &[i64]| {
            let weight = |row: &[i64]| {
                row.iter()
                    .map(|&entry| i128::from(entry - least))
                    .sum::<i128>()
            };
            matrix.chunks(len).map(weight).max().unwrap_or(0)
        };
        let range = other
            .iter()
            .max()
            .zip(other.iter().min())
            .map_or(0, |(most, least)| most - least);
        2 * (heaviest(lines) + heaviest(&transposed(len, lines))) * i128::from(range)
    };
    bound(&problem.first, &problem.second).min(bound(&problem.second, &problem.first))
}

/// A problem in lanes, which all its searches share.
pub(super) struct Terms<L> {
    /// One or two pairs of P and Q.
    sums: Vec<[Matrix<L>; 2]>,
    crossed: [Matrix<L>; 2],
}

impl<L: Lane> Terms<L> {
    pub(super) fn new(problem: &Assignment) -> Self {
        let len = problem.len;
        let [a, b] = [&problem.first, &problem.second]
            .map(|matrix| move |row: usize, column: usize| matrix[row * len + column]);
        let plain = |entry| Matrix::new(len, entry);
        let turned = |entry: &dyn Fn(usize, usize) -> i64| {
            Matrix::new(len, |row, column| entry(column, row))
        };
        let both_ways = |entry: &dyn Fn(usize, usize) -> i64| {
            Matrix::new(len, |row, column| entry(row, column) + entry(column, row))
        };
        let sums = if plain(a) == turned(&a) {
            vec![[plain(a), both_ways(&b)]]
        } else if plain(b) == turned(&b) {
            vec![[both_ways(&a), plain(b)]]
        } else {
            vec![[plain(a), plain(b)], [turned(&a), turned(&b)]]
        };
        let crossed = [a, b].map(|entry| {
            Matrix::new(len, |u, v| {
                entry(u, u) + entry(v, v) - entry(u, v) - entry(v, u)
            })
        });
        Self { sums, crossed }
    }
}

/// `total` plus `(own_p - p) (q - own_q)` in each lane.
#[inline(always)]
fn add_term<L: Lane>(
    simd: impl Simd,
    total: Block,
    [own_p, own_q]: [L; 2],
    [p, q]: [Block; 2],
) -> Block {
    let p_gap = simd.combine::<L>(Operation::Subtract, own_p.splat(), p);
    let q_gap = simd.combine::<L>(Operation::Subtract, q, own_q.splat());
    simd.combine::<L>(
        Operation::Add,
        total,
        simd.combine::<L>(Operation::Multiply, p_gap, q_gap),
    )
}

/// The swap of two places.
#[derive(Clone, Copy)]
pub(super) struct Swap {
    pub(super) low: usize,
    pub(super) high: usize,
    pub(super) change: i64,
}

/// An order, and a triangle of its swaps: a row of whole blocks for each higher place.
pub(super) struct Swaps<'a, L> {
    terms: &'a Terms<L>,
    pub(super) order: Vec<u16>,
    /// Each Q in that order.
    ordered: Vec<Matrix<L>>,
    /// Where each row of the triangle starts, and the last ends.
    starts: Vec<usize>,
    changes: Vec<Block>,
    /// The last step in which a swap is tabu; the greatest lane for padding.
    tabu_until: Vec<Block>,
    /// The same for giving each place each element.
    barred_until: Vec<L>,
    spare: [Vec<Block>; 2],
}

impl<'a, L: Lane> Swaps<'a, L> {
    /// Every place is still to be [recounted](Self::recount).
    pub(super) fn new(terms: &'a Terms<L>, order: &[u16]) -> Self {
        let len = order.len();
        let mut starts = vec![0];
        for high in 0..len {
            starts.push(starts[high] + high.div_ceil(L::COUNT));
        }
        let row = vec![Block::zeroed(); len.div_ceil(L::COUNT)];
        Self {
            terms,
            order: order.into(),
            ordered: terms.sums.iter().map(|[_, q]| q.reordered(order)).collect(),
            changes: vec![Block::zeroed(); starts[len]],
            tabu_until: vec![L::MAX.splat(); starts[len]],
            barred_until: vec![L::zeroed(); len * len],
            spare: [row.clone(), row],
            starts,
        }
    }

    /// Works out every swap of one place afresh.
    #[inline(always)]
    pub(super) fn recount(&mut self, simd: impl Simd, place: usize) {
        let sums = &mut self.spare[0];
        for (index, sum) in sums.iter_mut().enumerate() {
            let mut total = Block::zeroed();
            for ([p, _], q) in self.terms.sums.iter().zip(&self.ordered) {
                for (p, q) in p.rows().zip(q.rows()) {
                    total = add_term::<L>(
                        simd,
                        total,
                        [cast_slice(p)[place], cast_slice(q)[place]],
                        [p[index], q[index]],
                    );
                }
            }
            *sum = total;
        }

        let len = self.order.len();
        let element = usize::from(self.order[place]);
        let sums: &[L] = cast_slice(sums);
        let crossed_a = self.terms.crossed[0].entries(place);
        let crossed_b = self.terms.crossed[1].entries(element);
        let changes: &mut [L] = cast_slice_mut(&mut self.changes);
        let tabu_until: &mut [L] = cast_slice_mut(&mut self.tabu_until);
        for (other, &other_element) in self
            .order
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != place)
        {
            let other_element = usize::from(other_element);
            let slot = L::COUNT * self.starts[place.max(other)] + place.min(other);
            let crossed =
                i64::wrapping_mul(crossed_a[other].into(), crossed_b[other_element].into());
            changes[slot] = L::wrap(crossed.wrapping_add(sums[other].into()));
            tabu_until[slot] = self.barred_until[place * len + other_element]
                .min(self.barred_until[other * len + element]);
        }
    }

    /// Keeps a place from getting its present element back, once that has left.
    #[inline(always)]
    pub(super) fn bar(&mut self, place: usize, until: usize) {
        self.barred_until[place * self.order.len() + usize::from(self.order[place])] =
            L::wrap(until as i64);
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, simd: impl Simd, Swap { low, high, .. }: Swap) {
        self.order.swap(low, high);
        for ([p, _], q) in self.terms.sums.iter().zip(&mut self.ordered) {
            q.swap(low, high);
            // In the sum of any other swap, only the terms of these two rows have changed.
            for (gaps, matrix) in self.spare.iter_mut().zip([p, q]) {
                for ((gaps, at_low), at_high) in
                    gaps.iter_mut().zip(matrix.row(low)).zip(matrix.row(high))
                {
                    *gaps = simd.combine::<L>(Operation::Subtract, *at_low, *at_high);
                }
            }
            let [p_gaps, q_gaps] = &self.spare;
            for (row, ends) in self.starts.windows(2).enumerate() {
                let own = [cast_slice(p_gaps)[row], cast_slice(q_gaps)[row]];
                for ((changes, &p), &q) in self.changes[ends[0]..ends[1]]
                    .iter_mut()
                    .zip(p_gaps)
                    .zip(q_gaps)
                {
                    *changes = add_term::<L>(simd, *changes, own, [p, q]);
                }
            }
        }
        self.recount(simd, low);
        self.recount(simd, high);
    }

    /// The first of the best swaps that are not tabu at `step`, or that add less than `record`.
    #[inline(always)]
    pub(super) fn best(&self, simd: impl Simd, step: usize, record: i64) -> Option<Swap> {
        let limits = [step as i64, record.max(-L::MAX.into())].map(L::wrap);
        let mut leasts = L::MAX.splat();
        for (&changes, &until) in self.changes.iter().zip(&self.tabu_until) {
            leasts = simd.combine::<L>(
                Operation::Least,
                leasts,
                allowed(simd, changes, until, limits),
            );
        }
        let least = cast_slice(&leasts.0).iter().copied().fold(L::MAX, L::min);
        if least == L::MAX {
            return None;
        }
        for (index, (&changes, &until)) in self.changes.iter().zip(&self.tabu_until).enumerate() {
            let above_least = L::wrap(least.into() + 1).splat();
            let marks = simd.where_less::<L>(
                [allowed(simd, changes, until, limits), above_least],
                simd.splat(u8::MAX),
                simd.splat(0),
            );
            let bytes = simd.equal(marks, simd.splat(u8::MAX));
            if bytes != 0 {
                let high = self.starts.partition_point(|&start| start <= index) - 1;
                let low = L::COUNT * (index - self.starts[high])
                    + bytes.trailing_zeros() as usize / size_of::<L>();
                return Some(Swap {
                    low,
                    high,
                    change: least.into(),
                });
            }
        }
        None
    }
}

/// The changes, with the greatest lane for each swap that is not allowed.
#[inline(always)]
fn allowed<L: Lane>(
    simd: impl Simd,
    changes: Block,
    tabu_until: Block,
    [step, record]: [L; 2],
) -> Block {
    let limit = simd.where_less::<L>([changes, record.splat()], L::MAX.splat(), step.splat());
    simd.where_less::<L>([tabu_until, limit], changes, L::MAX.splat())
}
