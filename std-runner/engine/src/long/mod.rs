//! Rows of 16-bit elements, which stay in memory and are worked on a block at a time.

mod distance;
mod order;
mod position;
mod precedence;
mod sieve;

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use permevo::ScratchView;
use permevo::catalog::{AnyCrossover, Feature};
use permevo::crossover::Crossover;
use permevo::internal::{TieBreaker, below, mask_word, region, trusted_mut};
use position::Contraction;
use rand_pcg::Pcg64Mcg;
use sieve::Sieve;

use super::kernel::{DistanceKernel, Kernel};
use super::rows::stride;
use super::simd::{Block, Simd};
use super::{radix, swap_change};

/// Elements in a block.
const LANES: usize = 32;

/// Lists in the scratch: eight for the core, and the rest for [`Work`].
const LISTS: usize = 15;

#[derive(Clone, Copy)]
pub(super) struct Long<S> {
    simd: S,
    len: usize,
}

/// Two parents, to become two children.
type Pair<'a> = [&'a mut [Block]; 2];

/// Memory for one crossover. Each list is a block longer than a row, so that a whole block can be
/// read or written from any place.
struct Work<'a> {
    lists: [&'a mut [u16]; 6],
    /// A word for every 64 places.
    masks: [&'a mut [u64]; 2],
    core: &'a mut ScratchView<u16>,
}

impl<S: Simd> Long<S> {
    pub(super) fn new(simd: S, len: usize) -> Self {
        Self { simd, len }
    }

    fn divide(self, scratch: &mut [Block]) -> (Work<'_>, Sieve<'_, S>) {
        let room = self.stride() + 1;
        let (own, rest) = scratch.split_at_mut(7 * room);
        let (core, rest) = rest.split_at_mut((LISTS - 7) * room);
        let mut lists = own.chunks_exact_mut(room);
        let [masks, lists @ ..]: [_; 7] = std::array::from_fn(|_| lists.next().unwrap_or_default());
        let (first, second) = cast_slice_mut(masks).split_at_mut(room);
        let words = self.len.div_ceil(64);
        let work = Work {
            lists: lists.map(cast_slice_mut),
            masks: [&mut first[..words], &mut second[..words]],
            core: ScratchView::new(cast_slice_mut(core)),
        };
        (work, Sieve::new(self.simd, self.len, rest))
    }

    /// Draws as the core does, into the first mask.
    #[inline(always)]
    fn draw_mask(self, u: permevo::Probability, work: &mut Work<'_>, rng: &mut Pcg64Mcg) {
        for (index, word) in work.masks[0].iter_mut().enumerate() {
            *word = mask_word(
                rng,
                u,
                u64::MAX >> (64 * (index + 1)).saturating_sub(self.len),
            );
        }
    }

    /// Crosses with the core's own code, after which the pair may have changed.
    #[inline(always)]
    fn in_core(
        self,
        crossover: &AnyCrossover,
        pair: Pair<'_>,
        work: &mut Work<'_>,
        rng: &mut Pcg64Mcg,
    ) -> Result<bool, permevo::Error> {
        let [a, b] = pair.map(|row| trusted_mut(self.elements(row)));
        crossover.cross(a, b, work.core, rng).map(|()| true)
    }

    /// ER and EER on equal parents, where a child's only choice is which way to go round.
    #[inline(always)]
    fn go_round(self, pair: Pair<'_>, rng: &mut Pcg64Mcg) -> bool {
        let mut has_changed = false;
        for child in pair {
            if TieBreaker::new(rng).peek(2) == 1 {
                self.elements(child)[1..].reverse();
                has_changed = true;
            }
        }
        has_changed
    }

    #[inline(always)]
    fn elements(self, row: &mut [Block]) -> &mut [u16] {
        &mut cast_slice_mut(row)[..self.len]
    }
}

impl<S: Simd> Kernel for Long<S> {
    type Gene = u16;
    type Memory = ();
    type Simd = S;

    #[inline(always)]
    fn simd(self) -> S {
        self.simd
    }

    #[inline(always)]
    fn stride(self) -> usize {
        stride(self.len)
    }

    fn scratch_blocks(self) -> usize {
        LISTS * (self.stride() + 1) + sieve::blocks(self.stride())
    }

    fn cross(
        self,
        crossover: &AnyCrossover,
        genes: &mut [Block],
        pairs: &mut [u32],
        scratch: &mut [Block],
        _: &mut (),
        rng: &mut Pcg64Mcg,
    ) -> Result<usize, permevo::Error> {
        let (work, sieve) = &mut self.divide(scratch);
        let stride = self.stride();
        let len = self.len;

        /// The loop over pairs, compiled for one crossover. `$cross` says if the pair has changed.
        macro_rules! each {
            (|$pair:ident| $cross:expr) => {
                self.simd.run(
                    #[inline(always)]
                    || {
                        let mut changed = 0;
                        for index in 0..pairs.len() {
                            let rows =
                                &mut genes[2 * stride * pairs[index] as usize..][..2 * stride];
                            let $pair: Pair<'_> = rows.split_at_mut(stride).into();
                            pairs[changed] = pairs[index];
                            changed += usize::from($cross);
                        }
                        Ok(changed)
                    },
                )
            };
        }

        match (len, crossover) {
            (1.., AnyCrossover::Cx(_)) => {
                each!(|pair| Contraction::new(self, pair, work).cx(below(rng, len))?)
            }
            (1.., AnyCrossover::Pmx(_)) => {
                each!(|pair| Contraction::new(self, pair, work).pmx(region(rng, len))?)
            }
            (_, AnyCrossover::Upmx(upmx)) => {
                each!(|pair| Contraction::new(self, pair, work).upmx(upmx.u(), rng)?)
            }
            (_, AnyCrossover::Pbx(_)) => each!(|pair| Contraction::new(self, pair, work).pbx(rng)?),
            (1.., AnyCrossover::Ox(_) | AnyCrossover::Nwox(_)) => {
                let wraps = matches!(crossover, AnyCrossover::Ox(_));
                each!(|pair| self.keep_region(pair, region(rng, len), wraps, work, sieve))
            }
            (1.., AnyCrossover::Uobx(uobx)) => each!(|pair| {
                self.draw_mask(uobx.u(), work, rng);
                pair[0] != pair[1] && self.uobx(pair, work, sieve)
            }),
            (1.., AnyCrossover::Ox2(ox2)) => each!(|pair| {
                self.draw_mask(ox2.u(), work, rng);
                pair[0] != pair[1] && self.ox2(pair, work, sieve)
            }),
            (1.., AnyCrossover::Ppx(_)) => {
                each!(|pair| self.ppx(pair, region(rng, len), work, sieve))
            }
            (1.., AnyCrossover::Uppx(uppx)) => each!(|pair| {
                self.draw_mask(uppx.u(), work, rng);
                pair[0] != pair[1] && self.uppx(pair, work)
            }),
            (3.., AnyCrossover::Er(_) | AnyCrossover::Eer(_)) => {
                each!(|pair| if pair[0] == pair[1] {
                    self.go_round(pair, rng)
                } else {
                    self.in_core(crossover, pair, work, rng)?
                })
            }
            _ => each!(|pair| self.in_core(crossover, pair, work, rng)?),
        }
    }
}

impl<S: Simd> DistanceKernel for Long<S> {
    #[inline(always)]
    fn distance(self, feature: Feature, row: &[Block], spare: &mut [Block]) -> u32 {
        let row = &cast_slice(row)[..self.len];
        if S::HAS_COMPRESS && feature == Feature::Precedences && self.len > 2 {
            return radix::of_row(self.simd, row, spare);
        }
        distance::of(feature, row)
    }

    #[inline(always)]
    fn distance_through(
        self,
        feature: Feature,
        row: &[Block],
        places: &[Block],
        spare: &mut [Block],
    ) -> u32 {
        let (relabelled, spare) = spare.split_at_mut(self.stride());
        self.relabel(row, places, relabelled);
        self.distance(feature, relabelled, spare)
    }

    #[inline(always)]
    fn count_between(self, row: &[Block], low: usize, high: usize) -> u32 {
        swap_change::count_between::<u16>(cast_slice(row), low, high)
    }

    #[inline(always)]
    fn inversions_among(
        self,
        row: &[Block],
        earlier: Range<usize>,
        later: Range<usize>,
    ) -> Option<u32> {
        distance::inversions_among(&cast_slice(row)[..self.len], earlier, later)
    }
}
