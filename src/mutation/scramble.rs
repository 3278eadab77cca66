//! Mutations that put some of the elements in a different, uniformly random order.

use rand_core::Rng;

use super::{Move, Mutation, draw_swaps};
use crate::random::{self, Geometric};
use crate::{Element, Error, Probability, ScratchView};

/// The swaps of a Fisher–Yates shuffle of two or more `places`, drawn again if none moves.
#[inline]
fn reorder<'s, E: Element, R: Rng + ?Sized>(
    places: &'s [E],
    partners: &'s mut [E],
    rng: &mut R,
) -> Move<'s, E> {
    let firsts = &places[1..];
    let partners = &mut partners[1..places.len()];
    loop {
        // Two steps to a word.
        for (pair, two) in partners.chunks_mut(2).enumerate() {
            let (first, second) = random::two_below(rng, 2 * pair + 2, 2 * pair + 3);
            two[0] = places[first];
            if let Some(partner) = two.get_mut(1) {
                *partner = places[second];
            }
        }
        if firsts != partners {
            return Move::Swaps(firsts, partners);
        }
    }
}

pub(super) fn scramble<'s, E: Element, R: Rng + ?Sized>(
    (first, second): (usize, usize),
    [places, partners]: [&'s mut [E]; 2],
    rng: &mut R,
) -> Move<'s, E> {
    let places = &mut places[..=first.abs_diff(second)];
    for (offset, place) in places.iter_mut().enumerate() {
        *place = E::from_index(first.min(second) + offset);
    }
    reorder(places, partners, rng)
}

/// `scramble`: reorders the block from one place to another.
///
/// For example, `01234567` may become `01425367`.
///
/// It preserves every precedence but those inside the block. Cost: O(n).
/// Source: as in Cicirello (2023).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// Scramble.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = KendallTau.between(&before, &after, &mut scratch)?;
/// assert!(moved > 0);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scramble;

impl<E: Element> Mutation<E> for Scramble {
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        scratch: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_swaps(len, scratch, |lanes| {
            scramble(random::distinct_pair(rng, len), lanes, rng)
        })
    }
}

/// `uniform-scramble`: chooses each place with probability `u`, and reorders those chosen.
///
/// For example, `01234567` may become `61230547`.
///
/// It preserves the other places. With under two chosen it changes nothing. Cost: O(un) on
/// average. Source: Cicirello (2022).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// UniformScramble::new(permevo::probability!(0.9)).mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = ExactMatch.between(&before, &after, &mut scratch)?;
/// assert!(moved >= 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct UniformScramble {
    u: Probability,
}

impl UniformScramble {
    /// The mutation that chooses each place with probability `u`.
    pub const fn new(u: Probability) -> Self {
        Self { u }
    }

    /// The probability that a place is chosen.
    pub const fn u(&self) -> Probability {
        self.u
    }
}

/// Under this chance, it is quicker to draw the gaps between the chosen places.
const SPARSE: Probability = Probability(Probability::SCALE / 64);

/// Lists each of the places with probability `u`, and counts those listed.
fn choose_by_gaps<E: Element, R: Rng + ?Sized>(
    u: Probability,
    places: &mut [E],
    rng: &mut R,
) -> usize {
    if u.0 == 0 {
        return 0;
    }
    let gaps = Geometric::new(Probability(Probability::SCALE - u.0));
    let mut place = gaps.draw(rng);
    let mut count = 0;
    while place < places.len() as u64 {
        places[count] = E::from_index(place as usize);
        count += 1;
        place += 1 + gaps.draw(rng);
    }
    count
}

/// The same, 64 places at a time.
#[inline]
fn choose_by_masks<E: Element, R: Rng + ?Sized>(
    u: Probability,
    places: &mut [E],
    rng: &mut R,
) -> usize {
    let len = places.len();
    let mut count = 0;
    for first in (0..len).step_by(64) {
        let mut mask = random::mask_word(rng, u, u64::MAX >> (first + 64).saturating_sub(len));
        while mask != 0 {
            places[count] = E::from_index(first + mask.trailing_zeros() as usize);
            count += 1;
            mask &= mask - 1;
        }
    }
    count
}

/// u = 1/3.
impl Default for UniformScramble {
    fn default() -> Self {
        Self::new(Probability::THIRD)
    }
}

impl<E: Element> Mutation<E> for UniformScramble {
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        scratch: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_swaps(len, scratch, |[places, partners]| {
            let count = if self.u < SPARSE {
                choose_by_gaps(self.u, places, rng)
            } else {
                choose_by_masks(self.u, places, rng)
            };
            if count < 2 {
                Move::Stay
            } else {
                reorder(&places[..count], partners, rng)
            }
        })
    }
}
