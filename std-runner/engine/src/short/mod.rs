//! Rows of 3 to 256 bytes, which fit a few registers.
//!
//! Most of a run has parents that are much alike, so each crossover starts from the places where
//! they differ, and does little or nothing elsewhere.
//!
//! A [`Row`] is `W` blocks of 64 bytes, and a set of places is [`Bits`], a word to a block. Look-ups
//! turn a set of places in one parent into the places where the other has those elements. Elements
//! then move by being packed into a list, and unpacked at other places. For the first child of UOBX:
//!
//! ```text
//! A           0 1 2 3 4 5 6 7
//! B           0 1 5 2 4 3 6 7
//! not kept    . . x . . x x .      A's 2, 5 and 6 take B's order
//! in B        . . x x . . x .      packed from B: 5 2 6
//! child       0 1 5 3 4 2 6 7      unpacked into A
//! ```

mod bits;
mod distance;
mod edge;
mod merge;
mod moves;
mod order;
mod position;
mod precedence;
mod row;
mod walk;

use std::ops::Range;

use bits::Bits;
use bytemuck::{cast_slice, cast_slice_mut};
use edge::{EER, ER, EdgeWork};
use merge::{ByRuns, GROUP, Merging};
use permevo::catalog::{AnyCrossover, Feature};
use permevo::crossover::Crossover;
use permevo::internal::{below, mask_word, region, trusted_mut};
use permevo::mutation::Move;
use permevo::{Probability, ScratchView};
use rand_pcg::Pcg64Mcg;
use row::{List, Row, Table};

use super::kernel::{DistanceKernel, Kernel, apply_in_core};
use super::simd::{Block, Simd};

#[derive(Clone, Copy)]
pub(super) struct Short<S, const W: usize> {
    simd: S,
    len: usize,
    /// The places before the padding, and the last of them.
    places: Bits<W>,
    last: Bits<W>,
}

/// Two parents, to become two children.
struct Pair<'a, const W: usize> {
    a: &'a mut Row<W>,
    b: &'a mut Row<W>,
    differing: Bits<W>,
}

/// The memory of most crossovers. No list may straddle two pages, which is slow.
#[repr(C, align(512))]
struct Work<const W: usize> {
    lists: [List<W>; 2],
    /// For an element that the parents have in different places, its place in each.
    places: [Table; 2],
}

pub(super) struct Memory<const W: usize> {
    work: Work<W>,
    edges: EdgeWork<W>,
    merging: Merging<W>,
    by_runs: ByRuns<W>,
}

impl<const W: usize> Default for Memory<W> {
    fn default() -> Self {
        let work = Work {
            places: [Row::IDENTITY; 2],
            lists: [List::of(Row::IDENTITY); 2],
        };
        Self {
            work,
            edges: EdgeWork::NEW,
            merging: Merging::NEW,
            by_runs: ByRuns::NEW,
        }
    }
}

impl<S: Simd, const W: usize> Short<S, W> {
    pub(super) fn new(simd: S, len: usize) -> Self {
        Self {
            simd,
            len,
            places: Bits::below(len),
            last: Bits::one(len - 1),
        }
    }

    #[inline(always)]
    fn draw_mask(self, u: Probability, wanted: Bits<W>, rng: &mut Pcg64Mcg) -> Bits<W> {
        // The core draws no word for a block past the end, and nor does an empty `wanted`.
        Bits::from_words(|index| mask_word(rng, u, wanted.0[index]))
    }

    #[inline(always)]
    fn locate(self, pair: &Pair<'_, W>, [in_a, in_b]: &mut [Table; 2]) {
        if 2 * pair.differing.count() > self.len {
            in_a.locate(pair.a, 0..self.len);
            in_b.locate(pair.b, 0..self.len);
            return;
        }
        pair.differing.for_each(|place| {
            in_a[pair.a[place]] = place as u8;
            in_b[pair.b[place]] = place as u8;
        });
    }

    /// For each place of A, where B has that element; and the same for B's places.
    #[inline(always)]
    fn relate(self, pair: &Pair<'_, W>, work: &mut Work<W>) -> [Row<W>; 2] {
        self.locate(pair, &mut work.places);
        let a_in_b = self.select(
            pair.differing,
            self.look_up(&work.places[1].front(), pair.a),
            Row::IDENTITY,
        );
        let b_in_a = self.select(
            pair.differing,
            self.look_up(&work.places[0].front(), pair.b),
            Row::IDENTITY,
        );
        [a_in_b, b_in_a]
    }

    /// As [`Kernel::cross`].
    #[inline(always)]
    fn uppx(
        self,
        u: Probability,
        rows: &mut [[Row<W>; 2]],
        pairs: &mut [u32],
        merging: &mut Merging<W>,
        rng: &mut Pcg64Mcg,
    ) -> usize {
        let mut merged = 0;
        let mut changed = 0;
        for index in 0..pairs.len() {
            let parents = &rows[pairs[index] as usize];
            let differing = !self.equal(parents[0], parents[1]);
            let mask = self.draw_mask(u, self.places, rng);
            if !differing.is_empty() {
                self.enlist(parents, differing, mask, changed - merged, merging);
                pairs[changed] = pairs[index];
                changed += 1;
            }
            if changed - merged == GROUP || index + 1 == pairs.len() {
                self.merge(rows, &pairs[merged..changed], merging);
                merged = changed;
            }
        }
        changed
    }

    /// Crosses with the core's own code, after which the pair may have changed.
    #[inline(always)]
    fn in_core(
        self,
        crossover: &impl Crossover,
        pair: Pair<'_, W>,
        scratch: &mut [Block],
        rng: &mut Pcg64Mcg,
    ) -> Result<bool, permevo::Error> {
        let [a, b] =
            [pair.a, pair.b].map(|row| trusted_mut(&mut bytemuck::bytes_of_mut(row)[..self.len]));
        // A copy, so that the caller's generator can stay in registers.
        let mut lent = rng.clone();
        crossover.cross(a, b, ScratchView::new(cast_slice_mut(scratch)), &mut lent)?;
        *rng = lent;
        Ok(true)
    }
}

impl<S: Simd, const W: usize> Kernel for Short<S, W> {
    type Gene = u8;
    type Simd = S;
    type Memory = Box<Memory<W>>;

    #[inline(always)]
    fn simd(self) -> S {
        self.simd
    }

    #[inline(always)]
    fn stride(self) -> usize {
        W
    }

    fn scratch_blocks(self) -> usize {
        ScratchView::<u8>::required(W)
    }

    #[inline(always)]
    fn copy(self, from: &[Block], parents: &[u32], into: &mut [Block]) {
        let from = from.as_chunks::<W>().0;
        for (child, &parent) in into.as_chunks_mut().0.iter_mut().zip(parents) {
            *child = from[parent as usize];
        }
    }

    #[inline(always)]
    fn apply(
        self,
        change: &Move<'_, u8>,
        row: &mut [Block],
        len: usize,
    ) -> Result<(), permevo::Error> {
        if S::HAS_LOOK_UP
            && let Some(sources) = self.sources(change)
        {
            let row: &mut Row<W> = &mut cast_slice_mut(row)[0];
            *row = self.look_up(row, &sources);
            return Ok(());
        }
        apply_in_core(change, row, len)
    }

    fn cross(
        self,
        crossover: &AnyCrossover,
        genes: &mut [Block],
        pairs: &mut [u32],
        scratch: &mut [Block],
        memory: &mut Self::Memory,
        shared_rng: &mut Pcg64Mcg,
    ) -> Result<usize, permevo::Error> {
        let rows: &mut [[Row<W>; 2]] = cast_slice_mut(genes).as_chunks_mut().0;
        let len = self.len;
        let Memory {
            work,
            edges,
            merging,
            by_runs,
        } = &mut **memory;

        /// The loop over pairs, compiled for one crossover. `$cross` says if the pair has changed.
        macro_rules! each {
            (|$pair:ident, $rng:ident| $cross:expr) => {
                self.simd.run(
                    #[inline(always)]
                    || {
                        let mut rng = shared_rng.clone();
                        let mut changed = 0;
                        for index in 0..pairs.len() {
                            let [a, b] = &mut rows[pairs[index] as usize];
                            let $pair = Pair {
                                differing: !self.equal(*a, *b),
                                a,
                                b,
                            };
                            let $rng = &mut rng;
                            pairs[changed] = pairs[index];
                            changed += usize::from($cross);
                        }
                        *shared_rng = rng;
                        Ok(changed)
                    },
                )
            };
        }

        let all = self.places;
        match crossover {
            AnyCrossover::Cx(_) => each!(|pair, rng| self.cx(pair, below(rng, len), work)),
            AnyCrossover::Pmx(_) => {
                each!(|pair, rng| self.match_up(pair, Bits::range(region(rng, len)), work))
            }
            AnyCrossover::Upmx(upmx) => each!(|pair, rng| {
                let chosen = self.draw_mask(upmx.u(), pair.differing, rng);
                self.match_up(pair, chosen, work)
            }),
            AnyCrossover::Pbx(_) => each!(|pair, rng| self.pbx(pair, work, rng)),
            AnyCrossover::Ox(_) => each!(|pair, rng| self.ox(pair, region(rng, len), work)),
            AnyCrossover::Nwox(_) => {
                each!(|pair, rng| self.keep(pair, Bits::range(region(rng, len)), work))
            }
            AnyCrossover::Uobx(uobx) => {
                each!(|pair, rng| self.keep(pair, self.draw_mask(uobx.u(), all, rng), work))
            }
            AnyCrossover::Ox2(ox2) => {
                each!(|pair, rng| self.ox2(pair, self.draw_mask(ox2.u(), all, rng), work))
            }
            AnyCrossover::Ppx(_) => each!(|pair, rng| self.ppx(pair, region(rng, len), work)),
            AnyCrossover::Uppx(uppx) if by_runs.is_due() => {
                each!(|pair, rng| self.merge_by_runs(
                    pair,
                    self.draw_mask(uppx.u(), all, rng),
                    by_runs
                ))
            }
            AnyCrossover::Uppx(uppx) => self.simd.run(
                #[inline(always)]
                || Ok(self.uppx(uppx.u(), rows, pairs, merging, shared_rng)),
            ),
            AnyCrossover::Er(_) => {
                each!(|pair, rng| self.recombine::<ER>(pair, edges, rng))
            }
            AnyCrossover::Eer(_) => {
                each!(|pair, rng| self.recombine::<EER>(pair, edges, rng))
            }
            without_kernel => {
                each!(|pair, rng| self.in_core(without_kernel, pair, scratch, rng)?)
            }
        }
    }
}

impl<S: Simd, const W: usize> DistanceKernel for Short<S, W> {
    #[inline(always)]
    fn distance(self, feature: Feature, row: &[Block], _: &mut [Block]) -> u32 {
        self.measure(feature, cast_slice(row)[0])
    }

    #[inline(always)]
    fn distance_through(
        self,
        feature: Feature,
        row: &[Block],
        places: &[Block],
        _: &mut [Block],
    ) -> u32 {
        self.measure(
            feature,
            self.look_up(&cast_slice(places)[0], &cast_slice(row)[0]),
        )
    }

    #[inline(always)]
    fn relabel(self, row: &[Block], places: &[Block], into: &mut [Block]) {
        into[..W].copy_from_slice(&self.look_up(&cast_slice(places)[0], &cast_slice(row)[0]).0);
    }

    #[inline(always)]
    fn count_between(self, row: &[Block], low: usize, high: usize) -> u32 {
        let row: &Row<W> = &cast_slice(row)[0];
        let least = row[low].min(row[high]).into();
        let most = row[low].max(row[high]).into();
        let in_value = self.less(self.splat(least), *row) & self.less(*row, self.splat(most));
        (in_value & Bits::range(low..high)).count() as u32
    }

    #[inline(always)]
    fn inversions_among(
        self,
        row: &[Block],
        earlier: Range<usize>,
        later: Range<usize>,
    ) -> Option<u32> {
        self.inversions_in(&cast_slice(row)[0], earlier, later)
    }

    #[inline(always)]
    fn short_difference(self, a: &[Block], b: &[Block]) -> Option<Range<usize>> {
        let differing = !self.equal(cast_slice(a)[0], cast_slice(b)[0]);
        let block = differing.first()..differing.last() + 1;
        (8 * block.len() <= self.len).then_some(block)
    }
}
