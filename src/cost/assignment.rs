//! The quadratic assignment problem.

use super::{Cost, Table};
use crate::error::Buffer;
use crate::mutation::Move;
use crate::{Element, Error, PermutationView, ScratchView};

/// The sum of `flows[i][j] * distances[order[i]][order[j]]`: thing i stands at site `order[i]`.
///
/// A move is costed by delta evaluation if it moves at most a quarter of the places, or two. A sum that
/// does not fit `i64` is an [`Error::Overflow`]. Source: Koopmans and Beckmann (1957).
///
/// ```
/// use permevo::{Cost, Permutation, Scratch, cost::Assignment, mutation::Move};
///
/// let flows = [[0_u8, 5, 2], [5, 0, 3], [2, 3, 0]];
/// let mut layout = Assignment::new(&flows, |a: usize, b: usize| a.abs_diff(b) as u8).symmetric();
/// let order = Permutation::<3>::identity();
/// assert_eq!(layout.cost(&order, &mut Scratch::<0>::new())?, 24);
/// assert_eq!(layout.cost_after(&order, 24, &Move::Swap(0, 1)), Some(26));
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Assignment<F, D> {
    flows: F,
    distances: D,
    is_symmetric: bool,
}

impl<F: Table, D: Table> Assignment<F, D> {
    /// The cost of these `flows` between things, over these `distances` between sites.
    pub const fn new(flows: F, distances: D) -> Self {
        Self {
            flows,
            distances,
            is_symmetric: false,
        }
    }

    /// Promises that both tables are symmetric, which halves the work for a swap.
    #[must_use]
    pub const fn symmetric(mut self) -> Self {
        self.is_symmetric = true;
        self
    }

    fn side(&self) -> usize {
        self.flows.side().min(self.distances.side())
    }

    /// What the flow between two things adds when their `old` sites become `new`.
    #[inline(always)]
    fn moved(&self, [from, to]: [usize; 2], old: [usize; 2], new: [usize; 2]) -> Option<i64> {
        let longer = self
            .distances
            .entry(new[0], new[1])
            .checked_sub(self.distances.entry(old[0], old[1]))?;
        self.flows.entry(from, to).checked_mul(longer)
    }

    /// Against any third thing the two trade distances, so their flows are taken together.
    fn after_swap<E: Element>(
        &self,
        order: &[E],
        mut cost: i64,
        one: usize,
        other: usize,
    ) -> Option<i64> {
        let [here, there] = [one, other].map(|thing| order[thing].index());
        let flows = &self.flows;
        let distances = &self.distances;
        let mut outward = 0_i64;
        let mut inward = 0_i64;
        for (third, site) in order.iter().map(|site| site.index()).enumerate() {
            if third == one || third == other {
                continue;
            }
            let more = flows
                .entry(one, third)
                .checked_sub(flows.entry(other, third))?;
            let longer = distances
                .entry(there, site)
                .checked_sub(distances.entry(here, site))?;
            outward = outward.checked_add(more.checked_mul(longer)?)?;
            if !self.is_symmetric {
                let more = flows
                    .entry(third, one)
                    .checked_sub(flows.entry(third, other))?;
                let longer = distances
                    .entry(site, there)
                    .checked_sub(distances.entry(site, here))?;
                inward = inward.checked_add(more.checked_mul(longer)?)?;
            }
        }
        let both = [(one, here, there), (other, there, here)];
        for (from, from_old, from_new) in both {
            for (to, to_old, to_new) in both {
                cost = cost.checked_add(self.moved(
                    [from, to],
                    [from_old, to_old],
                    [from_new, to_new],
                )?)?;
            }
        }
        cost.checked_add(outward)?
            .checked_add(if self.is_symmetric { outward } else { inward })
    }

    fn after_any<E: Element>(
        &self,
        order: &[E],
        mut cost: i64,
        change: &Move<'_, E>,
    ) -> Option<i64> {
        let len = order.len();
        let sites =
            |thing: usize| [thing, change.source(thing, len)].map(|place| order[place].index());
        let moved = (0..len).filter(|&thing| change.source(thing, len) != thing);
        if moved.clone().count() > (len / 4).max(2) {
            return None;
        }
        for thing in moved {
            let [old, new] = sites(thing);
            for other in 0..len {
                let [other_old, other_new] = sites(other);
                cost = cost.checked_add(self.moved(
                    [thing, other],
                    [old, other_old],
                    [new, other_new],
                )?)?;
                // The flow back from another that moves is counted in that one's turn.
                if other_old == other_new {
                    cost = cost.checked_add(self.moved(
                        [other, thing],
                        [other_old, old],
                        [other_new, new],
                    )?)?;
                }
            }
        }
        Some(cost)
    }
}

impl<E: Element, F: Table, D: Table> Cost<E> for Assignment<F, D> {
    type Value = i64;

    fn cost(&mut self, order: &PermutationView<E>, _: &mut ScratchView<E>) -> Result<i64, Error> {
        Buffer::Table.must_have_room(order.len(), self.side())?;
        let mut total = 0_i64;
        for (from, from_site) in order.indexes().enumerate() {
            for (to, to_site) in order.indexes().enumerate() {
                let term = self
                    .flows
                    .entry(from, to)
                    .checked_mul(self.distances.entry(from_site, to_site));
                total = term
                    .and_then(|term| total.checked_add(term))
                    .ok_or(Error::Overflow)?;
            }
        }
        Ok(total)
    }

    #[inline]
    fn cost_after(
        &mut self,
        order: &PermutationView<E>,
        cost: i64,
        change: &Move<'_, E>,
    ) -> Option<i64> {
        /// With more swaps than this, finding where each thing goes costs more than is saved.
        const MAX_SWAPS: usize = 8;
        if !change.fits(order.len()) || order.len() > self.side() {
            return None;
        }
        match *change {
            Move::Stay => Some(cost),
            Move::Swap(one, other) => self.after_swap(order, cost, one, other),
            Move::Swaps(firsts, _) if firsts.len() > MAX_SWAPS => None,
            _ => self.after_any(order, cost, change),
        }
    }
}
