//! The reversal distance, by the theory of Hannenhalli and Pevzner (1999).
//!
//! If each element has a sign, which a reversal flips, the distance is n + 1, less the cycles of the
//! *breakpoint graph*, plus its *hurdles*. (A *fortress* would add one more, but needs a longer
//! permutation.) The unsigned distance is the least over all signs, and it is enough to give one
//! sign to each *strip* of consecutive elements.
//!
//! Element x has the two ends 2x + 1 and 2x + 2, in that order if its sign is plus. Between 0 and
//! 2n + 1 they stand in a line. A black edge joins the neighbouring ends of two elements, and a
//! grey edge joins the ends 2x and 2x + 1:
//!
//! ```text
//! signed q       +1      -0
//! ends       0 ─ 3  4 ─ 2  1 ─ 5        ─ black;  grey: 0 1, 2 3, 4 5
//! ```

use super::{Distance, Measure, relative};
use crate::{Element, Error};

const MAX_LEN: usize = 12;
const MAX_ENDS: usize = 2 * MAX_LEN + 2;

/// The fewest reversals of blocks that turn one permutation into the other.
///
/// The problem is NP-hard (Caprara 1997), so the length is at most 12. It sees undirected edges.
/// Cost: O(2ⁿ n²).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, ReversalDistance}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([2, 1, 0, 3, 5, 4])?;
/// assert_eq!(ReversalDistance.between(&a, &b, &mut Scratch::<6>::new())?, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ReversalDistance;

impl Measure for ReversalDistance {
    fn measure<E: Element>(&self, a: &[E], places: &[E], _: &mut [E]) -> u64 {
        let steps = relative(a, places).zip(relative(a, places).skip(1));
        let strips = 1 + steps.filter(|&(from, to)| from.abs_diff(to) != 1).count();
        let mut least = a.len();
        for signs in 0..1 << strips {
            let graph = BreakpointGraph::new(relative(a, places), signs);
            let without_hurdles = a.len() + 1 - graph.cycles().count();
            if without_hurdles < least {
                least = least.min(without_hurdles + graph.hurdles());
            }
        }
        least as u64
    }

    fn check(&self, len: usize) -> Result<(), Error> {
        if len > MAX_LEN {
            return Err(Error::Invalid(
                "the reversal distance takes lengths up to 12",
            ));
        }
        Ok(())
    }
}

impl Distance for ReversalDistance {
    fn greatest(&self, len: usize) -> Option<u64> {
        self.check(len).ok()?;
        Some(len.saturating_sub(1) as u64)
    }
}

/// A set of places in the line of ends.
type Places = u32;

/// The places strictly between two.
fn between(first: usize, second: usize) -> Places {
    let below = |place: usize| (1 << place) - 1;
    below(first.max(second)) & !below(first.min(second) + 1)
}

struct BreakpointGraph {
    /// For each place, the one across its grey edge. Its black edge leads to `place ^ 1`.
    grey: [u8; MAX_ENDS],
    ends: usize,
}

impl BreakpointGraph {
    /// Bit `s` of `signs` is set if strip `s` has a minus.
    fn new(q: impl Iterator<Item = usize>, mut signs: u16) -> Self {
        let mut place_of = [0; MAX_ENDS];
        let mut place = 1;
        let mut previous = None;
        for element in q {
            if previous
                .replace(element)
                .is_some_and(|it| it.abs_diff(element) != 1)
            {
                signs >>= 1;
            }
            let minus = (signs & 1) as u8;
            place_of[2 * element + 1] = place + minus;
            place_of[2 * element + 2] = place + 1 - minus;
            place += 2;
        }
        place_of[usize::from(place)] = place;
        let ends = usize::from(place) + 1;
        let mut grey = [0; MAX_ENDS];
        for end in 0..ends {
            grey[usize::from(place_of[end])] = place_of[end ^ 1];
        }
        Self { grey, ends }
    }

    fn across(&self, place: usize) -> usize {
        self.grey[place].into()
    }

    fn members(&self, set: Places) -> impl Iterator<Item = usize> {
        (0..self.ends).filter(move |place| set >> place & 1 == 1)
    }

    /// Splits the places into sets, each of which `grow` makes from its first place.
    fn partition(
        &self,
        grow: impl Fn(usize) -> Places + Clone,
    ) -> impl Iterator<Item = Places> + Clone {
        let mut left: Places = (1 << self.ends) - 1;
        core::iter::from_fn(move || {
            let set = (left != 0).then(|| grow(left.trailing_zeros() as usize))?;
            left &= !set;
            Some(set)
        })
    }

    fn cycle_through(&self, mut place: usize) -> Places {
        let mut cycle = 0;
        while cycle >> place & 1 == 0 {
            cycle |= 1 << place | 1 << (place ^ 1);
            place = self.across(place ^ 1);
        }
        cycle
    }

    fn cycles(&self) -> impl Iterator<Item = Places> {
        self.partition(|place| self.cycle_through(place))
    }

    /// The cycles that are linked to the one through `place` by grey edges that cross.
    fn component_through(&self, place: usize) -> Places {
        let mut component = self.cycle_through(place);
        loop {
            let crosses = |&outside: &usize| {
                let spanned = between(outside, self.across(outside)) & component;
                spanned != 0 && spanned != component
            };
            match self.members(!component).find(crosses) {
                Some(outside) => component |= self.cycle_through(outside),
                None => return component,
            }
        }
    }

    /// The unoriented components that lie in one piece among the others, round the circle.
    fn hurdles(&self) -> usize {
        let is_oriented = |place: usize| place.abs_diff(self.across(place)).is_multiple_of(2);
        let is_unoriented =
            |&set: &Places| set.count_ones() > 2 && !self.members(set).any(is_oriented);
        let components = self.partition(|place| self.component_through(place));
        let unoriented = components.filter(is_unoriented);
        let all = unoriented.clone().fold(0, |all, set| all | set);
        let is_in_one_piece = |&set: &Places| {
            let is_own = |place: usize| set >> place & 1 == 1;
            let neighbours = self.members(all).zip(self.members(all).skip(1));
            neighbours
                .filter(|&(left, right)| is_own(left) != is_own(right))
                .count()
                <= 2
        };
        unoriented.filter(is_in_one_piece).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_component_that_separates_two_hurdles_is_none_itself() {
        let all_plus = 0;
        let graph = BreakpointGraph::new([4, 6, 5, 7, 0, 2, 1, 3].into_iter(), all_plus);
        assert_eq!(graph.cycles().count(), 3);
        assert_eq!(graph.hurdles(), 2);
    }
}
