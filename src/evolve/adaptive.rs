//! The paper's evolutionary algorithm.

use rand_core::Rng;

use super::rates::{self, deal};
use super::storage::{Buffers, Member};
use crate::crossover::Crossover;
use crate::mutation::{Move, Mutation};
use crate::view::{trusted, trusted_mut};
use crate::{Cost, Element, Error, PermutationView, random};

/// A generational EA whose members carry their own crossover and mutation rates, so that there is
/// nothing to tune.
///
/// Parents are chosen by binary tournament, and the best permutation so far is always kept. For no
/// crossover, pass [`NoCrossover`](crate::crossover::NoCrossover). A generation costs one copy, and
/// at most one of each operator and one evaluation, for each member. Source: Cicirello (2023).
///
/// ```
/// use permevo::evolve::{AdaptiveEa, Storage};
/// use permevo::{Haystack, Permutation, crossover::Cx, distance::ExactMatch, mutation::Swap};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let (target, mut places) = (Permutation::<20>::random(&mut rng), [0; 20]);
/// let cost = Haystack::new(ExactMatch, &target, &mut places)?;
/// let mut storage = Storage::<20, 30, u64>::new();
/// let mut ea = AdaptiveEa::new(storage.buffers(), Cx, Swap, cost, rng)?;
/// while ea.best_cost() > 0 {
///     ea.step()?;
/// }
/// assert_eq!(ea.best(), &*target);
/// # Ok::<(), permevo::Error>(())
/// ```
pub struct AdaptiveEa<'a, X, M, F: Cost<E>, R, E: Element = u8> {
    buffers: Buffers<'a, F::Value, E>,
    crossover: X,
    mutation: M,
    cost: F,
    rng: R,
    best_cost: F::Value,
    generation: u64,
}

impl<'a, X, M, F, R, E> AdaptiveEa<'a, X, M, F, R, E>
where
    X: Crossover<E>,
    M: Mutation<E>,
    F: Cost<E>,
    R: Rng,
    E: Element,
{
    /// Draws and evaluates a random population.
    ///
    /// # Errors
    /// Whatever `cost` returns.
    pub fn new(
        buffers: Buffers<'a, F::Value, E>,
        crossover: X,
        mutation: M,
        mut cost: F,
        mut rng: R,
    ) -> Result<Self, Error> {
        let len = buffers.elite_genes.len();
        let mut best = None;
        for (row, member) in buffers.current.members.iter_mut().enumerate() {
            let genes =
                PermutationView::identity_in(&mut buffers.current.genes[row * len..][..len])?;
            genes.shuffle(&mut rng);
            let [crossover_rate, mutation_rate, sigma] = rates::initial(&mut rng);
            let value = cost.cost(genes, buffers.scratch)?;
            *member = Member {
                cost: Some(value),
                crossover_rate,
                mutation_rate,
                sigma,
                chosen: false,
            };
            if best.is_none_or(|best| value < best) {
                best = Some(value);
                buffers.elite.copy_from(member);
                buffers.elite_genes.copy_from_slice(genes);
            }
        }
        let best_cost = best.ok_or(Error::Invalid("a population needs members"))?;
        Ok(Self {
            buffers,
            crossover,
            mutation,
            cost,
            rng,
            best_cost,
            generation: 0,
        })
    }

    /// Runs one generation.
    ///
    /// # Errors
    /// Whatever an operator or the cost returns. The population is then as it was.
    pub fn step(&mut self) -> Result<(), Error> {
        self.select();
        if self.crossover.is_active() {
            self.cross()?;
        }
        self.mutate()?;
        let improved = self.evaluate()?;
        self.adapt();

        // The old elite joins the offspring before a better one replaces it. The paper's results
        // depend on this order.
        let Buffers {
            current,
            next,
            elite_genes,
            elite,
            ..
        } = &mut self.buffers;
        let (len, last) = (elite_genes.len(), next.members.len() - 1);
        next.members[last].copy_from(elite);
        next.genes[last * len..].copy_from_slice(elite_genes);
        if let Some((row, cost)) = improved {
            elite.copy_from(&next.members[row]);
            elite_genes.copy_from_slice(&next.genes[row * len..][..len]);
            self.best_cost = cost;
        }
        core::mem::swap(current, next);
        self.generation += 1;
        Ok(())
    }

    /// The best permutation so far.
    pub fn best(&self) -> &PermutationView<E> {
        trusted(self.buffers.elite_genes)
    }

    /// The cost of [`best`](Self::best).
    pub fn best_cost(&self) -> F::Value {
        self.best_cost
    }

    /// How many generations have run.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    fn select(&mut self) {
        let Buffers {
            current,
            next,
            elite_genes,
            ..
        } = &mut self.buffers;
        let (len, population) = (elite_genes.len(), current.members.len());
        for (row, member) in offspring(next.members).iter_mut().enumerate() {
            let (first, second) = random::two_below(&mut self.rng, population, population);
            let second_wins = current.members[second].cost < current.members[first].cost;
            let winner = core::hint::select_unpredictable(second_wins, second, first);
            member.copy_from(&current.members[winner]);
            next.genes[row * len..][..len].copy_from_slice(&current.genes[winner * len..][..len]);
        }
    }

    fn cross(&mut self) -> Result<(), Error> {
        let Buffers {
            next,
            elite_genes,
            scratch,
            ..
        } = &mut self.buffers;
        let (len, (pairs, _)) = (elite_genes.len(), offspring(next.members).as_chunks_mut());
        deal(pairs, &mut self.rng, |[first, _], quarter| {
            first.chosen = rates::happens(first.crossover_rate, quarter)
        });
        for (pair, [first, second]) in pairs.iter_mut().enumerate() {
            if first.chosen {
                let (a, b) = next.genes[2 * pair * len..][..2 * len].split_at_mut(len);
                self.crossover
                    .cross(trusted_mut(a), trusted_mut(b), scratch, &mut self.rng)?;
                (first.cost, second.cost) = (None, None);
            }
        }
        Ok(())
    }

    fn mutate(&mut self) -> Result<(), Error> {
        let Buffers {
            next,
            elite_genes,
            scratch,
            ..
        } = &mut self.buffers;
        let (len, members) = (elite_genes.len(), offspring(next.members));
        deal(members, &mut self.rng, |member, quarter| {
            member.chosen = rates::happens(member.mutation_rate, quarter)
        });
        for (row, member) in members
            .iter_mut()
            .enumerate()
            .filter(|(_, member)| member.chosen)
        {
            let genes = trusted_mut(&mut next.genes[row * len..][..len]);
            if !matches!(
                self.mutation.mutate(genes, scratch, &mut self.rng)?,
                Move::Stay
            ) {
                member.cost = None;
            }
        }
        Ok(())
    }

    /// Evaluates what changed, and finds the first offspring of lowest cost if it beats the elite.
    fn evaluate(&mut self) -> Result<Option<(usize, F::Value)>, Error> {
        let Buffers {
            next,
            elite_genes,
            scratch,
            ..
        } = &mut self.buffers;
        let (len, mut lowest, mut improved) = (elite_genes.len(), self.best_cost, None);
        for (row, member) in offspring(next.members).iter_mut().enumerate() {
            if member.cost.is_none() {
                let cost = self
                    .cost
                    .cost(trusted(&next.genes[row * len..][..len]), scratch)?;
                member.cost = Some(cost);
                if cost < lowest {
                    (lowest, improved) = (cost, Some((row, cost)));
                }
            }
        }
        Ok(improved)
    }

    fn adapt(&mut self) {
        let (members, rng) = (offspring(self.buffers.next.members), &mut self.rng);
        deal(members, rng, |it, quarter| {
            it.crossover_rate = rates::drift_rate(it.crossover_rate, it.sigma, quarter)
        });
        deal(members, rng, |it, quarter| {
            it.mutation_rate = rates::drift_rate(it.mutation_rate, it.sigma, quarter)
        });
        deal(members, rng, |it, quarter| {
            it.sigma = rates::drift_sigma(it.sigma, quarter)
        });
    }
}

/// All but the last row, which is the elite's.
fn offspring<C>(members: &mut [Member<C>]) -> &mut [Member<C>] {
    let count = members.len() - 1;
    &mut members[..count]
}

impl<X, M, F: Cost<E>, R, E: Element> core::fmt::Debug for AdaptiveEa<'_, X, M, F, R, E> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("AdaptiveEa")
            .field("generation", &self.generation)
            .finish_non_exhaustive()
    }
}
