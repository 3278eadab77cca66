//! The two packed numbers of a walk: a node's state, and a neighbour's rank.

use crate::Element;

/// How many unused neighbours a node has, and whether it is inside a stretch that the parents share.
/// It fits any element type.
///
/// ```text
/// bit   7      6 … 4   3 2 1     0
///       used   0       degree    inside
/// ```
///
/// Visits next to a used node count its degree down too. That borrows from bit 7, but four times at
/// most, so it still reads as far more than any degree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct State(usize);

impl State {
    const INSIDE: usize = 1;
    const ONE_DEGREE: usize = 2;
    const MAX_DEGREE: usize = 4;

    pub(super) const USED: Self = Self(128);
    /// Inside a shared stretch, and just entered from one side.
    pub(super) const ENTERED: Self = Self(Self::ONE_DEGREE + Self::INSIDE);
    /// Inside a shared stretch, with both neighbours unused.
    pub(super) const UNTOUCHED: Self = Self(2 * Self::ONE_DEGREE + Self::INSIDE);

    /// Before the walk, for a node with this many edges that only B has.
    #[inline]
    pub(super) fn fresh(edges_of_b: u8) -> Self {
        let degree = 2 + edges_of_b;
        Self(usize::from(2 * degree + u8::from(edges_of_b == 0)))
    }

    #[inline]
    pub(super) fn of(stored: impl Element) -> Self {
        Self(stored.index())
    }

    /// Stored states sort by degree.
    #[inline]
    pub(super) fn stored<E: Element>(self) -> E {
        E::from_index(self.0)
    }

    #[inline]
    pub(super) fn degree(self) -> usize {
        self.0 / Self::ONE_DEGREE
    }

    #[inline]
    pub(super) fn is_unused(self) -> bool {
        self.0 <= Self::MAX_DEGREE * Self::ONE_DEGREE
    }

    #[inline]
    pub(super) fn with_one_neighbour_fewer(self) -> Self {
        Self(self.0 - Self::ONE_DEGREE)
    }
}

/// A neighbour, as a number that sorts by preference and then by node. Lower goes first.
///
/// ```text
/// bit   31 … 27       26              25 24     23 … 0
///       set if used   not preferred   degree    node
/// ```
#[derive(Clone, Copy, Default)]
pub(super) struct Rank(u32);

impl Rank {
    const NODE_BITS: u32 = 24;
    const DEGREES: usize = 4;

    /// `state` already lacks the neighbour that the walk is at.
    #[inline]
    pub(super) fn new(node: usize, state: State, is_preferred: bool) -> Self {
        let preference = state.degree() + if is_preferred { 0 } else { Self::DEGREES };
        Self(((preference as u32) << Self::NODE_BITS) + node as u32)
    }

    /// Sorts without a branch.
    #[inline]
    pub(super) fn sort(ranks: &mut [Self; 4]) {
        const NETWORK: [(usize, usize); 5] = [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)];
        for (low, high) in NETWORK {
            let Self(first) = ranks[low];
            let Self(second) = ranks[high];
            ranks[low] = Self(first.min(second));
            ranks[high] = Self(first.max(second));
        }
    }

    #[inline]
    pub(super) fn node(self) -> usize {
        (self.0 % (1 << Self::NODE_BITS)) as usize
    }

    #[inline]
    pub(super) fn preference(self) -> usize {
        (self.0 >> Self::NODE_BITS) as usize
    }

    #[inline]
    pub(super) fn degree(self) -> usize {
        self.preference() % Self::DEGREES
    }

    #[inline]
    pub(super) fn is_unused(self) -> bool {
        self.preference() < 2 * Self::DEGREES
    }
}
