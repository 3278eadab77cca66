//! Edge recombination: a walk over the union of the parents' tours.
//!
//! An element is known by its place in A, so its neighbours in A need no table, and the draws do
//! not depend on what the elements are called.

use rand_core::Rng;

use super::{Crossover, lanes};
use crate::element::locate;
use crate::{Element, Error, PermutationView, ScratchView, random};

/// Edge recombination, `er`: start at A's first element, and go to the unused neighbour, in either
/// parent, that has the fewest unused neighbours.
///
/// At a dead end, every unused element is a candidate. Ties are uniform, and broken separately for
/// each child. It preserves undirected edges, but for one at each dead end and the closing one.
/// Cost: O(n). Source: Whitley, Starkweather and Fuquay (1989).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Er};
///
/// let mut a = Permutation::<5>::new([3, 0, 2, 1, 4])?;
/// let mut b = Permutation::<5>::new([4, 3, 2, 1, 0])?;
/// // The ties go to 4 (of 0, 2, 4), to 1 (of 0, 1) and to 0 (of 0, 2).
/// let mut picks = [2, 1, 0].into_iter();
/// Er::apply(&mut a, &mut b, |_| picks.next().unwrap_or(0), &mut Scratch::<5>::new())?;
/// assert_eq!(a.as_slice(), [3, 4, 1, 0, 2]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Er;

/// Enhanced edge recombination, `eer`: as [`Er`], but a neighbour in both parents goes first.
///
/// It preserves undirected edges, the shared ones above all. Cost: O(n).
/// Source: Starkweather et al. (1991).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Eer};
///
/// let mut a = Permutation::<5>::new([3, 0, 2, 1, 4])?;
/// let mut b = Permutation::<5>::new([4, 3, 2, 1, 0])?;
/// Eer::apply(&mut a, &mut b, |_| 0, &mut Scratch::<5>::new())?;
/// assert_eq!(a.as_slice(), [3, 4, 0, 2, 1]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Eer;

macro_rules! edge_crossover {
    ($name:ident, shared_first: $shared_first:literal) => {
        impl $name {
            /// Crosses with `pick` breaking the ties, the first child's before the second's.
            ///
            /// `pick` gets the number of tied elements and returns the index of one; a larger
            /// index means the last. Tied neighbours are in A's order.
            ///
            /// # Errors
            /// As [`Crossover::cross`].
            pub fn apply<E: Element>(
                a: &mut PermutationView<E>,
                b: &mut PermutationView<E>,
                mut pick: impl FnMut(usize) -> usize,
                scratch: &mut ScratchView<E>,
            ) -> Result<(), Error> {
                let work = lanes(a, b, scratch)?;
                recombine(&mut a.0, &mut b.0, $shared_first, |_, tied| pick(tied).min(tied - 1), work);
                Ok(())
            }
        }

        impl<E: Element> Crossover<E> for $name {
            fn cross<R: Rng + ?Sized>(
                &self,
                a: &mut PermutationView<E>,
                b: &mut PermutationView<E>,
                scratch: &mut ScratchView<E>,
                rng: &mut R,
            ) -> Result<(), Error> {
                let work = lanes(a, b, scratch)?;
                let mut ties = [TieBreaker::new(rng), TieBreaker::new(rng)];
                recombine(&mut a.0, &mut b.0, $shared_first, |child, tied| ties[child].pick(tied), work);
                Ok(())
            }
        }
    };
}

edge_crossover!(Er, shared_first: false);
edge_crossover!(Eer, shared_first: true);

/// One child's tie-breaks: a small generator of its own, so that walks can be interleaved.
#[derive(Clone, Copy, Debug)]
pub struct TieBreaker(pub u64);

impl TieBreaker {
    /// The multiplier of Knuth's MMIX generator.
    pub const MULTIPLIER: u64 = 6_364_136_223_846_793_005;

    /// Seeds it from one word.
    #[inline]
    pub fn new<R: Rng + ?Sized>(rng: &mut R) -> Self {
        Self(rng.next_u64() | 1)
    }

    /// An index below `tied`. Only a real tie uses up a draw, so forced steps can be skipped.
    #[inline]
    pub fn pick(&mut self, tied: usize) -> usize {
        let index = random::scale((self.0 >> 32) as u32, tied);
        self.0 = core::hint::select_unpredictable(tied > 1, self.0.wrapping_mul(Self::MULTIPLIER), self.0);
        index
    }
}

/// The degree of a used element. Later visits next to it count it down, but never near 4.
const USED: usize = 64;

/// Up to this length a dead end scans every element, which is faster than keeping lists.
const SCAN_LIMIT: usize = 256;

fn recombine<E: Element>(
    a: &mut [E],
    b: &mut [E],
    shared_first: bool,
    mut pick: impl FnMut(usize, usize) -> usize,
    [old_a, left, right, degrees, lists @ ..]: [&mut [E]; 8],
) {
    let len = a.len();
    if len < 3 {
        return;
    }
    old_a.copy_from_slice(a);
    let places = &mut *degrees;
    locate(a, places);
    let start_of_b = places[b[0].index()].index();
    let mut previous = places[b[len - 1].index()];
    for element in &*b {
        let node = places[element.index()];
        (left[node.index()], right[previous.index()]) = (previous, node);
        previous = node;
    }
    let mut walk = Walk { left, right, degrees, lists, listed: [0; 4] };
    for (index, (child, mut node)) in [(a, 0), (b, start_of_b)].into_iter().enumerate() {
        walk.reset();
        for slot in &mut child[..len - 1] {
            *slot = old_a[node];
            node = walk.leave(node, shared_first, &mut |tied| pick(index, tied));
        }
        child[len - 1] = old_a[node];
    }
}

struct Walk<'s, E> {
    /// Each node's neighbours in B.
    left: &'s [E],
    right: &'s [E],
    /// Each node's number of unused neighbours.
    degrees: &'s mut [E],
    /// For each degree, the nodes that have had it. Stale entries go when they are drawn. A dead
    /// end always finds a degree under 4, because some unused node is next to a used one.
    lists: [&'s mut [E]; 4],
    listed: [usize; 4],
}

impl<E: Element> Walk<'_, E> {
    /// The neighbours in A and then in B, with `node` itself in place of a repeat, and whether
    /// each is a neighbour in both.
    #[inline]
    fn neighbours(&self, node: usize) -> [(usize, bool); 4] {
        let last = self.degrees.len() - 1;
        let before = if node == 0 { last } else { node - 1 };
        let after = if node == last { 0 } else { node + 1 };
        let (left, right) = (self.left[node].index(), self.right[node].index());
        let unless_repeated =
            |other| core::hint::select_unpredictable((other == before) | (other == after), node, other);
        let is_shared = |other| (other == left) | (other == right);
        [
            (before, is_shared(before)),
            (after, is_shared(after)),
            (unless_repeated(left), false),
            (unless_repeated(right), false),
        ]
    }

    fn reset(&mut self) {
        self.listed = [0; 4];
        for node in 0..self.degrees.len() {
            let degree = self.neighbours(node).iter().filter(|(other, _)| *other != node).count();
            self.set_degree(node, degree);
        }
    }

    #[inline]
    fn set_degree(&mut self, node: usize, degree: usize) {
        self.degrees[node] = E::from_index(degree);
        if self.degrees.len() > SCAN_LIMIT && degree < 4 {
            self.lists[degree][self.listed[degree]] = E::from_index(node);
            self.listed[degree] += 1;
        }
    }

    /// Uses up `node`, and chooses the next.
    #[inline]
    fn leave(&mut self, node: usize, shared_first: bool, pick: &mut impl FnMut(usize) -> usize) -> usize {
        self.degrees[node] = E::from_index(USED);
        // Ranks sort by preference and then by place, which takes the low 24 bits.
        let mut ranks = [0_u32; 4];
        for (rank, (other, shared)) in ranks.iter_mut().zip(self.neighbours(node)) {
            let degree = self.degrees[other].index() - 1;
            self.set_degree(other, degree);
            *rank = ((degree + if shared && shared_first { 0 } else { 4 }) << 24 | other) as u32;
        }
        for (low, high) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
            (ranks[low], ranks[high]) = (ranks[low].min(ranks[high]), ranks[low].max(ranks[high]));
        }
        let best = ranks[0] >> 24;
        if best >= 8 {
            return self.restart(pick);
        }
        let tied = ranks.iter().filter(|&&rank| rank >> 24 == best).count();
        (ranks[if tied == 1 { 0 } else { pick(tied) }] & 0xff_ffff) as usize
    }

    /// An unused node of least degree.
    fn restart(&mut self, pick: &mut impl FnMut(usize) -> usize) -> usize {
        let mut pick = |tied| if tied == 1 { 0 } else { pick(tied) };
        if self.degrees.len() <= SCAN_LIMIT {
            let least = self.degrees.iter().copied().fold(E::from_index(USED), E::min);
            let mut tied = self.degrees.iter().enumerate().filter(|(_, degree)| **degree == least);
            let index = pick(tied.clone().count());
            return tied.nth(index).map_or(0, |(node, _)| node);
        }
        let mut degree = 0;
        loop {
            while self.listed[degree] == 0 {
                degree += 1;
            }
            let index = pick(self.listed[degree]);
            self.listed[degree] -= 1;
            let list = &mut *self.lists[degree];
            let node = list[index].index();
            list[index] = list[self.listed[degree]];
            if self.degrees[node].index() == degree {
                return node;
            }
        }
    }
}
