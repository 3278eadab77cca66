//! CX, PMX, UPMX and PBX never move an element that the parents have in one place. So the core
//! crosses the places that differ, as a short problem of their own.

use std::ops::Range;

use permevo::crossover::{Crossover, Cx, Pbx, Pmx};
use permevo::internal::{mask_word, trusted_mut};
use permevo::{Error, PermutationView, Probability, ScratchView};
use rand_pcg::Pcg64Mcg;

use super::{Long, Pair, Work};
use crate::simd::{Simd, ones};

/// Two parents, with the places where they differ in the second mask of `work`.
pub(super) struct Contraction<'a, 'w> {
    parents: [&'a mut [u16]; 2],
    work: &'a mut Work<'w>,
}

type Part<'a> = &'a mut PermutationView<u16>;

/// From a bit for each byte to a bit for each element, set if either of its bytes' was.
#[inline(always)]
fn halved(bytes: u64) -> u64 {
    let steps = [
        (1, 0x3333_3333_3333_3333),
        (2, 0x0f0f_0f0f_0f0f_0f0f),
        (4, 0x00ff_00ff_00ff_00ff),
        (8, 0x0000_ffff_0000_ffff),
        (16, 0xffff_ffff),
    ];
    let even = (bytes | bytes >> 1) & 0x5555_5555_5555_5555;
    steps
        .into_iter()
        .fold(even, |bits, (shift, kept)| (bits | bits >> shift) & kept)
}

impl<'a, 'w> Contraction<'a, 'w> {
    #[inline(always)]
    pub(super) fn new<S: Simd>(kernel: Long<S>, [a, b]: Pair<'a>, work: &'a mut Work<'w>) -> Self {
        for (word, (of_a, of_b)) in work.masks[1].iter_mut().zip(a.chunks(2).zip(b.chunks(2))) {
            *word = 0;
            for (half, (&of_a, &of_b)) in of_a.iter().zip(of_b).enumerate() {
                *word |= halved(!kernel.simd.equal(of_a, of_b)) << (32 * half);
            }
        }
        Self {
            parents: [kernel.elements(a), kernel.elements(b)],
            work,
        }
    }

    /// Calls `cross` on the differing places, with the number of them that `choose` has picked
    /// from each word and moved to the front. Does nothing if it picks none.
    #[inline(always)]
    fn cross(
        self,
        mut choose: impl FnMut(usize, u64) -> u64,
        cross: impl FnOnce(Part<'_>, Part<'_>, usize, &mut ScratchView<u16>) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let Self {
            parents: [a, b],
            work:
                Work {
                    lists,
                    masks: [chosen, differing],
                    core,
                },
        } = self;
        let [places, elements, names, short_a, short_b, _] = lists;
        for (index, (chosen, differing)) in chosen.iter_mut().zip(differing.iter_mut()).enumerate()
        {
            *chosen = choose(index, *differing) & *differing;
            *differing ^= *chosen;
        }
        let picked = chosen.iter().map(|word| word.count_ones() as usize).sum();
        if picked == 0 {
            return Ok(false);
        }
        let mut count = 0;
        for mask in [chosen, differing] {
            for (index, &word) in mask.iter().enumerate() {
                for place in ones(word).map(|bit| 64 * index + bit) {
                    places[count] = place as u16;
                    count += 1;
                }
            }
        }
        let places = &places[..count];
        let names = &mut **names;
        let elements = &mut elements[..count];
        let short_a = &mut short_a[..count];
        let short_b = &mut short_b[..count];
        for (name, &place) in places.iter().enumerate() {
            elements[name] = a[usize::from(place)];
            short_a[name] = name as u16;
            names[usize::from(elements[name])] = name as u16;
        }
        for (name, &place) in short_b.iter_mut().zip(places) {
            *name = names[usize::from(b[usize::from(place)])];
        }
        cross(trusted_mut(short_a), trusted_mut(short_b), picked, core)?;
        for ((&place, &of_a), &of_b) in places.iter().zip(&*short_a).zip(&*short_b) {
            a[usize::from(place)] = elements[usize::from(of_a)];
            b[usize::from(place)] = elements[usize::from(of_b)];
        }
        Ok(true)
    }

    #[inline(always)]
    fn match_up(self, choose: impl FnMut(usize, u64) -> u64) -> Result<bool, Error> {
        self.cross(choose, |a, b, picked, scratch| {
            Pmx::apply(a, b, 0..=picked - 1, scratch)
        })
    }

    #[inline(always)]
    pub(super) fn cx(self, start: usize) -> Result<bool, Error> {
        self.cross(
            |index, _| u64::from(index == start / 64) << (start % 64),
            |a, b, _, scratch| Cx::apply(a, b, 0, scratch),
        )
    }

    #[inline(always)]
    pub(super) fn pmx(self, region: Range<usize>) -> Result<bool, Error> {
        let from = |place: usize, index: usize| {
            u64::MAX.unbounded_shl(place.saturating_sub(64 * index) as u32)
        };
        self.match_up(|index, _| from(region.start, index) & !from(region.end, index))
    }

    #[inline(always)]
    pub(super) fn upmx(self, u: Probability, rng: &mut Pcg64Mcg) -> Result<bool, Error> {
        self.match_up(|_, differing| mask_word(rng, u, differing))
    }

    #[inline(always)]
    pub(super) fn pbx(self, rng: &mut Pcg64Mcg) -> Result<bool, Error> {
        self.cross(
            |_, differing| differing,
            |a, b, _, scratch| Pbx.cross(a, b, scratch, rng),
        )
    }
}
