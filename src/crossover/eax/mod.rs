//! The edge assembly crossover.
//!
//! A child is A with one *AB-cycle* applied: a loop that takes an edge of A and an edge of B by
//! turns. Dropping its A edges and adding its B edges leaves every city with two, but the tour may
//! have fallen apart. Then the *subtours* are merged.
//!
//! ```text
//! A          0 1 2 3 4 5 6 7          B  0 5 6 3 4 1 2 7
//! AB-cycle   0 -A- 1 -B- 4 -A- 5 -B- 0
//! applied    (0 5 6 7) and (1 2 3 4)
//! merged     0 5 6 7 1 2 3 4          say; the cheapest exchange of two edges
//! ```
//!
//! [`cycles`] finds the loops, and holds a tour as each city's two links. [`assembly`] changes a copy of
//! A's links, and notes the cities that it touched, so that the next child undoes only those.
//! [`subtours`] follows the stretches of A between the cuts, and [`merge`] finds the exchange.

pub(crate) mod assembly;
mod cycles;
mod merge;
mod subtours;

use assembly::{Assembly, LANES};
use rand_core::Rng;

use super::Crossover;
use crate::error::same_len;
use crate::view::trusted_mut;
use crate::{Element, Error, PermutationView, ScratchView};

/// The cost of each edge of a tour. A closure `|from: usize, to: usize| -> i32` is one.
///
/// ```
/// use permevo::crossover::EdgeCosts;
///
/// struct Line { near: [[u8; 2]; 3] }
///
/// impl EdgeCosts for Line {
///     fn cost(&self, from: usize, to: usize) -> i32 { from.abs_diff(to) as i32 }
///     fn neighbours(&self, city: usize) -> &[u8] { &self.near[city] }
/// }
/// assert_eq!(Line { near: [[1, 2], [0, 2], [1, 0]] }.neighbours(2), [1, 0]);
/// ```
pub trait EdgeCosts<E: Element = u8> {
    /// The cost of going from one city to another.
    fn cost(&self, from: usize, to: usize) -> i32;

    /// What EAX calls, so that the runner can give costs of 64 bits.
    #[doc(hidden)]
    #[inline(always)]
    fn wide_cost(&self, from: usize, to: usize) -> i64 {
        self.cost(from, to).into()
    }

    /// The cities that are cheapest to reach from `city`, nearest first: ten or more is usual.
    /// With none, every city is tried, which is exact and takes O(n) for each city of a subtour.
    fn neighbours(&self, city: usize) -> &[E] {
        let _ = city;
        &[]
    }
}

impl<E: Element, F: Fn(usize, usize) -> i32> EdgeCosts<E> for F {
    fn cost(&self, from: usize, to: usize) -> i32 {
        self(from, to)
    }
}

/// The edge assembly crossover, `eax`: A, with some of B's edges in place of its own.
///
/// The edges that the parents do not share are split into AB-cycles, which alternate between an
/// edge of A and an edge of B. One cycle, or a random half of them, is applied to A. The subtours
/// that this leaves are merged, smallest first, by the cheapest exchange of two edges.
///
/// It preserves edges: all are a parent's, but for two at each merge. Cost: O(n) with neighbour
/// lists, plus the merges. It needs the scratch of length 2n: in an EA, give it that with
/// [`Buffers::with_scratch`](crate::evolve::Buffers::with_scratch). Source: Nagata and Kobayashi (2013).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Eax};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// // Six cities on a line. A has one detour that B lacks.
/// let eax = Eax::undirected(|from: usize, to: usize| from.abs_diff(to) as i32);
/// let a = Permutation::<6>::new([0, 1, 3, 2, 4, 5])?;
/// let b = Permutation::<6>::identity();
/// let mut child = a.clone();
/// let change = eax.offspring(&a, &b, &mut child, &mut Scratch::<12>::new(), &mut rng)?;
/// assert_eq!((child, change), (b, -2));
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Eax<C> {
    costs: C,
    directed: bool,
    uniform: bool,
}

impl<C> Eax<C> {
    /// For costs that are the same in both directions.
    pub const fn undirected(costs: C) -> Self {
        Self {
            costs,
            directed: false,
            uniform: false,
        }
    }

    /// For asymmetric costs: no stretch of the tour is reversed.
    pub const fn directed(costs: C) -> Self {
        Self {
            costs,
            directed: true,
            uniform: false,
        }
    }

    /// Applies each AB-cycle with probability 1/2, instead of one of them.
    #[must_use]
    pub const fn uniform(mut self) -> Self {
        self.uniform = true;
        self
    }

    /// Overwrites `child` with an offspring of `a` and `b`, and returns its cost less that of `a`.
    ///
    /// # Errors
    /// If the lengths differ, or the scratch is too small.
    pub fn offspring<E: Element, R: Rng + ?Sized>(
        &self,
        a: &PermutationView<E>,
        b: &PermutationView<E>,
        child: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<i64, Error>
    where
        C: EdgeCosts<E>,
    {
        same_len(a.len(), child.len())?;
        Ok(self.breed(assembly::decompose(self, a, b, scratch, rng)?, child, rng))
    }

    fn breed<E: Element, R: Rng + ?Sized>(
        &self,
        mut assembly: Assembly<'_, E, C>,
        child: &mut PermutationView<E>,
        rng: &mut R,
    ) -> i64
    where
        C: EdgeCosts<E>,
    {
        let count = assembly.cycle_count();
        let only = crate::random::below(rng, count);
        let chosen = (0..count).filter(|&cycle| {
            if self.uniform {
                crate::random::word(rng) & 1 == 1
            } else {
                cycle == only
            }
        });
        let change = assembly.assemble(chosen, i64::MAX);
        assembly.write_child(child);
        change.unwrap_or(0)
    }
}

/// Each child draws its own cycles.
impl<E: Element, C: EdgeCosts<E>> Crossover<E> for Eax<C> {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<(), Error> {
        let len = same_len(a.len(), b.len())?;
        let (work, children) = scratch.take(2 * len)?.split_at_mut(LANES * len);
        let [first, second] = crate::scratch::split(children, len);
        self.breed(
            Assembly::new(self, a, b, work, rng),
            trusted_mut(first),
            rng,
        );
        self.breed(
            Assembly::new(self, b, a, work, rng),
            trusted_mut(second),
            rng,
        );
        a.0.copy_from_slice(first);
        b.0.copy_from_slice(second);
        Ok(())
    }
}
