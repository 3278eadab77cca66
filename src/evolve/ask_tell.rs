//! The paper's evolutionary algorithm, with the costs left to the caller.

use rand_core::Rng;

use super::breed;
use super::storage::{Batch, Buffers, Generation};
use crate::crossover::Crossover;
use crate::mutation::Mutation;
use crate::view::trusted;
use crate::{Element, Error, PermutationView};

/// Says which order a cost belongs to. It is good for one [`AskTell::tell`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Ticket {
    batch: u32,
    row: u32,
}

/// An [`AdaptiveEa`](super::AdaptiveEa) that hands out orders and is told their costs: for costs
/// that are measured, slow, or worked out elsewhere in a batch.
///
/// Costs may be told in any order. From the same seed, the results are those of that EA's `step`.
///
/// ```
/// use permevo::evolve::{AskTell, Storage};
/// use permevo::{crossover::Pmx, mutation::Swap};
/// # let rng = rand_pcg::Pcg64Mcg::new(2023);
/// # let measure = |order: &permevo::PermutationView| order[0];
///
/// let mut storage = Storage::<6, 10, u8>::new();
/// let mut ea = AskTell::new(storage.buffers(), Pmx, Swap, rng);
/// while ea.generation() < 20 {
///     let first = ea.ask()?.next();
///     if let Some((ticket, cost)) = first.map(|(ticket, order)| (ticket, measure(order))) {
///         ea.tell(ticket, cost)?;
///     }
/// }
/// assert_eq!(ea.best().map(|(_, cost)| cost), Some(0));
/// # Ok::<(), permevo::Error>(())
/// ```
pub struct AskTell<'a, X, M, C, R, E = u8> {
    pub(super) buffers: Buffers<'a, C, E>,
    crossover: X,
    mutation: M,
    rng: R,
    pub(super) batch: Batch,
    /// Makes the tickets of earlier batches stale.
    batch_number: u32,
    /// The batch's rows that have no cost. There are none before `cursor`.
    pub(super) waiting: usize,
    cursor: usize,
    pub(super) generation: u64,
    evaluations: u64,
}

impl<'a, X, M, C, R, E> AskTell<'a, X, M, C, R, E>
where
    X: Crossover<E>,
    M: Mutation<E>,
    C: Ord + Copy,
    R: Rng,
    E: Element,
{
    /// Draws a random population, beside any [given orders](Buffers::starting_from). Its costs are
    /// the first to be asked for.
    #[inline]
    pub fn new(mut buffers: Buffers<'a, C, E>, crossover: X, mutation: M, mut rng: R) -> Self {
        breed::populate(&mut buffers, &mut rng);
        Self {
            waiting: buffers.current.members.len(),
            buffers,
            crossover,
            mutation,
            rng,
            batch: Batch::Members,
            batch_number: 0,
            cursor: 0,
            generation: 0,
            evaluations: 0,
        }
    }

    /// The orders that still need a cost. If there are none, it first breeds a generation, in
    /// which there may be none either.
    ///
    /// # Errors
    /// Whatever an operator returns. The population is then as it was.
    pub fn ask(
        &mut self,
    ) -> Result<impl Iterator<Item = (Ticket, &PermutationView<E>)> + use<'_, X, M, C, R, E>, Error>
    {
        self.breed_if_idle()?;
        let batch = self.batch_number;
        let waiting = self.waiting;
        let rows = self.rows().iter().zip(0..).skip(self.cursor);
        let asked = rows.filter(|((_, cost), _)| cost.is_none()).take(waiting);
        Ok(asked.map(move |((order, _), row)| (Ticket { batch, row }, order)))
    }

    /// Gives the cost of an order that was asked for. The last of a generation ends it.
    ///
    /// # Errors
    /// If the ticket has been used, or is from before [`forget_costs`](Self::forget_costs).
    pub fn tell(&mut self, ticket: Ticket, cost: C) -> Result<(), Error> {
        let row = ticket.row as usize;
        let is_open = self
            .rows()
            .members
            .get(row)
            .is_some_and(|member| member.cost.is_none());
        if ticket.batch != self.batch_number || self.waiting == 0 || !is_open {
            return Err(Error::Invalid(
                "a ticket is good for one cost, in its own generation",
            ));
        }
        self.record(row, cost);
        Ok(())
    }

    /// Asks for every member's cost again. Call it after the costs change. A
    /// generation that is under way is dropped.
    pub fn forget_costs(&mut self) {
        let members = &mut *self.buffers.current.members;
        members.iter_mut().for_each(|member| member.cost = None);
        self.buffers.elite.cost = None;
        self.open(Batch::Members, self.buffers.current.members.len());
    }

    /// The best order so far, and its cost; none until every member has a cost.
    pub fn best(&self) -> Option<(&PermutationView<E>, C)> {
        Some((trusted(self.buffers.elite_genes), self.buffers.elite.cost?))
    }

    /// The members that have a cost, with that cost.
    pub fn members(
        &self,
    ) -> impl Iterator<Item = (&PermutationView<E>, C)> + use<'_, X, M, C, R, E> {
        self.buffers
            .current
            .iter()
            .filter_map(|(order, cost)| Some((order, cost?)))
    }

    /// How many generations have ended.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// How many costs have been told.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    fn rows(&self) -> &Generation<'a, C, E> {
        match self.batch {
            Batch::Members => &self.buffers.current,
            Batch::Offspring => &self.buffers.next,
        }
    }

    fn open(&mut self, batch: Batch, waiting: usize) {
        self.batch = batch;
        self.batch_number = self.batch_number.wrapping_add(1);
        self.waiting = waiting;
        self.cursor = 0;
    }

    pub(super) fn breed_if_idle(&mut self) -> Result<(), Error> {
        if self.waiting == 0 {
            let changed = breed::offspring(
                &mut self.buffers,
                &self.crossover,
                &self.mutation,
                &mut self.rng,
            )?;
            self.open(Batch::Offspring, changed);
            self.close_if_complete();
        }
        Ok(())
    }

    /// The first row that has no cost, of which there must be one.
    pub(super) fn next_waiting(&mut self) -> usize {
        while self.rows().members[self.cursor].cost.is_some() {
            self.cursor += 1;
        }
        self.cursor
    }

    pub(super) fn record(&mut self, row: usize, cost: C) {
        self.buffers.rows_mut(self.batch).0.members[row].cost = Some(cost);
        self.evaluations += 1;
        self.waiting -= 1;
        self.close_if_complete();
    }

    fn close_if_complete(&mut self) {
        if self.waiting > 0 {
            return;
        }
        if self.batch == Batch::Offspring {
            breed::replace(&mut self.buffers, &mut self.rng);
            self.generation += 1;
        }
        breed::update_elite(&mut self.buffers);
    }
}

impl<X, M, C, R, E> core::fmt::Debug for AskTell<'_, X, M, C, R, E> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("AskTell")
            .field("generation", &self.generation)
            .field("waiting", &self.waiting)
            .finish_non_exhaustive()
    }
}
