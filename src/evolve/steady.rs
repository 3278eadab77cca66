//! The steady-state GA of the heuristic sequencing crossover.

use rand_core::Rng;

use super::storage::check_population;
use crate::crossover::heurx::{HeurX, Heuristic, work_for};
use crate::error::Buffer;
use crate::view::{check_len, trusted, trusted_mut};
use crate::{Cost, Element, Error, PermutationView, ScratchView, random};

/// Room for one member's cost, for use with [`Pool::new`].
#[derive(Clone, Copy, Debug)]
pub struct Slot<C> {
    /// With `row`, an entry in a heap that has the worst member on top.
    cost: Option<C>,
    row: u32,
    /// An entry in a list of all the rows, whose front is shuffled to pick parents.
    pick: u32,
}

impl<C> Slot<C> {
    /// An unused record.
    pub const EMPTY: Self = Self {
        cost: None,
        row: 0,
        pick: 0,
    };
}

/// The memory that a [`SteadyStateGa`] borrows. Its example shows how to make one.
#[derive(Debug)]
pub struct Pool<'a, C, E = u8> {
    genes: &'a mut [E],
    child: &'a mut [E],
    best: &'a mut [E],
    slots: &'a mut [Slot<C>],
    scratch: &'a mut ScratchView<E>,
}

impl<'a, C, E: Element> Pool<'a, C, E> {
    /// Takes `population` slots, and `len` genes for each and two more. Their content is ignored.
    ///
    /// # Errors
    /// If the population is under 2, `len` is past [`Element::MAX_LEN`], or a slice has another length.
    pub fn new(
        len: usize,
        population: usize,
        genes: &'a mut [E],
        slots: &'a mut [Slot<C>],
        scratch: &'a mut ScratchView<E>,
    ) -> Result<Self, Error> {
        check_len::<E>(len)?;
        check_population(population)?;
        Buffer::Slots.must_hold(population, slots.len())?;
        Buffer::Genes.must_hold((population + 2).saturating_mul(len), genes.len())?;
        let (child, genes) = genes.split_at_mut(len);
        let (best, genes) = genes.split_at_mut(len);
        Ok(Self {
            genes,
            child,
            best,
            slots,
            scratch,
        })
    }
}

/// A GA that makes one child at a time: it picks different members uniformly, crosses them with
/// [`HeurX`], and puts the child in place of the worst member.
///
/// The best permutation so far is always kept. A step costs O(Mn + log P) and one evaluation, for
/// M parents and P members. Source: Cicirello (2010), whose setting for 60 jobs is 14,000 members,
/// 59 parents and a restart every 1,500 children.
///
/// ```
/// use permevo::evolve::{Pool, Slot, SteadyStateGa};
/// use permevo::{PermutationView, Scratch, crossover::HeurX};
/// # let rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let descents = |order: &PermutationView| order.windows(2).filter(|two| two[0] > two[1]).count();
/// let lowest_first = HeurX::new(|_: &[u8], candidate: u8| core::cmp::Reverse(candidate));
///
/// let mut genes = [0; (40 + 2) * 8];
/// let mut slots = [Slot::EMPTY; 40];
/// let mut scratch = Scratch::<8>::new();
/// let pool = Pool::new(8, 40, &mut genes, &mut slots, &mut scratch)?;
/// let mut ga = SteadyStateGa::new(pool, lowest_first, 10, descents, rng)?;
/// for _ in 0..100 {
///     ga.step()?;
/// }
/// assert_eq!(ga.best_cost(), 0);
/// # Ok::<(), permevo::Error>(())
/// ```
pub struct SteadyStateGa<'a, H, F: Cost<E>, R, E: Element = u8> {
    pool: Pool<'a, F::Value, E>,
    crossover: HeurX<H>,
    parents: usize,
    cost: F,
    rng: R,
    best_cost: F::Value,
    evaluations: u64,
}

impl<'a, H: Heuristic<E>, F: Cost<E>, R: Rng, E: Element> SteadyStateGa<'a, H, F, R, E> {
    /// Draws and evaluates a random population. Each child will have `parents` parents.
    ///
    /// # Errors
    /// If `parents` is under 2 or above the population, the scratch is too small for
    /// [`HeurX::offspring`], or `cost` fails.
    pub fn new(
        pool: Pool<'a, F::Value, E>,
        crossover: HeurX<H>,
        parents: usize,
        mut cost: F,
        rng: R,
    ) -> Result<Self, Error> {
        if !(2..=pool.slots.len()).contains(&parents) {
            return Err(Error::Invalid(
                "the number of parents must be from 2 to the population",
            ));
        }
        work_for(pool.best.len(), parents, pool.scratch)?;
        let best_cost = cost.cost(PermutationView::identity_in(pool.best)?, pool.scratch)?;
        let mut ga = Self {
            pool,
            crossover,
            parents,
            cost,
            rng,
            best_cost,
            evaluations: 1,
        };
        ga.restart()?;
        Ok(ga)
    }

    /// Draws a new population. The best so far is remembered, but is not a member.
    ///
    /// # Errors
    /// Whatever the cost returns.
    pub fn restart(&mut self) -> Result<(), Error> {
        // Slots with no cost sink below all others, so the heap fills from its last entry up.
        for (row, slot) in (0..).zip(self.pool.slots.iter_mut()) {
            *slot = Slot {
                cost: None,
                row,
                pick: row,
            };
        }
        for index in (0..self.pool.slots.len()).rev() {
            PermutationView::identity_in(self.pool.child)?.shuffle(&mut self.rng);
            self.admit(index)?;
        }
        Ok(())
    }

    /// Makes one child.
    ///
    /// # Errors
    /// Whatever the cost returns.
    pub fn step(&mut self) -> Result<(), Error> {
        self.step_improving(|_| ())
    }

    /// Makes one child, and lets `improve` work on it before it is evaluated.
    ///
    /// # Errors
    /// Whatever the cost returns.
    pub fn step_improving(
        &mut self,
        improve: impl FnOnce(&mut PermutationView<E>),
    ) -> Result<(), Error> {
        let Pool {
            genes,
            child,
            slots,
            scratch,
            ..
        } = &mut self.pool;
        for index in 0..self.parents {
            let other = index + random::below(&mut self.rng, slots.len() - index);
            (slots[index].pick, slots[other].pick) = (slots[other].pick, slots[index].pick);
        }
        let len = child.len();
        let parent = |index: usize| &genes[slots[index].pick as usize * len..][..len];
        self.crossover
            .dispatch(parent, child, work_for(len, self.parents, scratch)?);
        improve(trusted_mut(child));
        self.admit(0)
    }

    /// Puts `order` in place of the worst member, as a warm start or a migrant.
    ///
    /// # Errors
    /// If its length differs, or whatever the cost returns.
    pub fn adopt(&mut self, order: &PermutationView<E>) -> Result<(), Error> {
        trusted_mut(self.pool.child).copy_from(order)?;
        self.admit(0)
    }

    /// Evaluates the best and every member again. Call it after the costs change.
    ///
    /// # Errors
    /// Whatever the cost returns.
    pub fn reevaluate(&mut self) -> Result<(), Error> {
        self.evaluations += 1;
        self.best_cost = self.cost.cost(trusted(self.pool.best), self.pool.scratch)?;
        let len = self.pool.child.len();
        // From its last entry up, as a heap is built.
        for index in (0..self.pool.slots.len()).rev() {
            let row = self.pool.slots[index].row as usize;
            self.pool
                .child
                .copy_from_slice(&self.pool.genes[row * len..][..len]);
            self.admit(index)?;
        }
        Ok(())
    }

    /// The cost, to change it. Call [`reevaluate`](Self::reevaluate) afterwards.
    pub fn cost_mut(&mut self) -> &mut F {
        &mut self.cost
    }

    /// Each member, with its cost.
    pub fn members(
        &self,
    ) -> impl Iterator<Item = (&PermutationView<E>, F::Value)> + use<'_, H, F, R, E> {
        let genes = &*self.pool.genes;
        let len = self.pool.child.len();
        let member = move |slot: &Slot<F::Value>| {
            Some((
                trusted(&genes[slot.row as usize * len..][..len]),
                slot.cost?,
            ))
        };
        self.pool.slots.iter().filter_map(member)
    }

    /// How many costs have been asked for.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The best permutation so far.
    pub fn best(&self) -> &PermutationView<E> {
        trusted(self.pool.best)
    }

    /// The cost of [`best`](Self::best).
    pub fn best_cost(&self) -> F::Value {
        self.best_cost
    }

    /// Puts the child in place of the member at `index` of the heap, and sifts it down.
    fn admit(&mut self, mut index: usize) -> Result<(), Error> {
        let Pool {
            genes,
            child,
            best,
            slots,
            scratch,
        } = &mut self.pool;
        self.evaluations += 1;
        let cost = self.cost.cost(trusted(child), scratch)?;
        let row = slots[index].row;
        genes[row as usize * child.len()..][..child.len()].copy_from_slice(child);
        if cost < self.best_cost {
            self.best_cost = cost;
            best.copy_from_slice(child);
        }
        loop {
            let below = (2 * index + 1..slots.len())
                .take(2)
                .max_by_key(|&below| slots[below].cost);
            let Some(worse) = below.filter(|&below| slots[below].cost > Some(cost)) else {
                break;
            };
            slots[index].cost = slots[worse].cost;
            slots[index].row = slots[worse].row;
            index = worse;
        }
        slots[index].cost = Some(cost);
        slots[index].row = row;
        Ok(())
    }
}

impl<H, F: Cost<E>, R, E: Element> core::fmt::Debug for SteadyStateGa<'_, H, F, R, E> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("SteadyStateGa")
            .field("parents", &self.parents)
            .finish_non_exhaustive()
    }
}
