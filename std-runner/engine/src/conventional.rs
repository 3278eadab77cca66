//! What a conventional GA does differently from the paper's EA: fixed rates, a choice of selection,
//! and a choice of replacement.

use rand_pcg::Pcg64Mcg;

use super::columns::Columns;
use super::selection::{Selection, Selector};

/// A rate of 1, in the engine's fixed point.
const CERTAIN: f64 = 16_384.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Replacement {
    /// The offspring replace all but the best `elite` members.
    Generational { elite: usize },
    /// (μ+λ): the best of the members and the offspring survive. By default λ is μ.
    Plus { lambda: Option<usize> },
}

#[derive(Clone, Copy, Debug)]
pub struct Ga {
    pub selection: Selection,
    pub replacement: Replacement,
    /// The chance that a pair is crossed.
    pub crossover_rate: f64,
    /// The chance that a child is mutated.
    pub mutation_rate: f64,
    /// From the engine's whole number to the cost itself.
    pub value: fn(i64) -> f64,
}

impl Default for Ga {
    fn default() -> Self {
        Self {
            selection: Selection::Tournament { size: 2 },
            replacement: Replacement::Generational { elite: 1 },
            crossover_rate: 0.9,
            mutation_rate: 0.2,
            value: |cost| cost as f64,
        }
    }
}

impl Ga {
    pub fn offspring(&self, population: usize) -> usize {
        match self.replacement {
            Replacement::Generational { elite } => population.saturating_sub(elite),
            Replacement::Plus { lambda } => lambda.unwrap_or(population),
        }
    }
}

/// A [`Ga`] in a run.
pub(super) struct Conventional {
    ga: Ga,
    selector: Selector,
    /// The members' costs and rows, and the offspring's, while they are sorted.
    rankings: [Vec<(i64, usize)>; 2],
}

impl Conventional {
    /// Gives the rows of `offspring` their rates, for the whole run.
    pub(super) fn new(ga: Ga, population: usize, offspring: &mut Columns) -> Self {
        // No rate but 0 may be rounded to 0.
        let fixed = |rate: f64| (rate * CERTAIN).ceil() as i16;
        for row in 0..offspring.costs.len() {
            offspring.set_rates(row, [fixed(ga.crossover_rate), fixed(ga.mutation_rate), 0]);
        }
        Self {
            ga,
            selector: Selector::new(ga.selection, ga.value, population),
            rankings: [population, ga.offspring(population)].map(Vec::with_capacity),
        }
    }

    /// Gives each child a parent, and that one's cost.
    pub(super) fn select(
        &mut self,
        members: &Columns,
        parents: &mut [u32],
        offspring: &mut Columns,
        rng: &mut Pcg64Mcg,
    ) {
        self.selector.select(&members.costs, parents, rng);
        for (cost, &parent) in offspring.costs.iter_mut().zip(&*parents) {
            *cost = members.costs[parent as usize];
        }
    }

    /// The best offspring take the places of the worst members. In a tie, the offspring survive.
    pub(super) fn replace(&mut self, members: &mut Columns, offspring: &Columns) {
        let count = self.ga.offspring(members.costs.len());
        let costs = [&members.costs[..], &offspring.costs[..count]];
        for (ranking, costs) in self.rankings.iter_mut().zip(costs) {
            ranking.clear();
            ranking.extend(costs.iter().copied().zip(0..));
            ranking.sort_unstable();
        }
        let [old, new] = &self.rankings;
        let is_generational = matches!(self.ga.replacement, Replacement::Generational { .. });
        for (&(old_cost, row), &(new_cost, child)) in old.iter().rev().zip(new) {
            if is_generational || new_cost <= old_cost {
                members.copy_order(row, offspring, child);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn survivors(replacement: Replacement, members: &[i64], offspring: &[i64]) -> Vec<i64> {
        let ga = Ga {
            selection: Selection::Proportional,
            replacement,
            crossover_rate: 1.0,
            mutation_rate: 1.0,
            value: |cost| cost as f64,
        };
        let [mut members, mut offspring] = [members, offspring].map(|costs| Columns {
            costs: costs.into(),
            ..Columns::new(3, costs.len())
        });
        Conventional::new(ga, members.costs.len(), &mut offspring)
            .replace(&mut members, &offspring);
        members.costs.sort_unstable();
        members.costs
    }

    #[test]
    fn each_replacement_keeps_the_right_members() {
        let members = [5, 1, 9, 3];
        let keeping = |elite| Replacement::Generational { elite };
        assert_eq!(
            survivors(keeping(0), &members, &[20, 8, 7, 6]),
            [6, 7, 8, 20]
        );
        assert_eq!(survivors(keeping(2), &members, &[20, 2]), [1, 2, 3, 20]);
        let plus = |lambda| Replacement::Plus { lambda };
        assert_eq!(
            survivors(plus(None), &members, &[20, 4, 7, 6]),
            [1, 3, 4, 5]
        );
        assert_eq!(
            survivors(plus(Some(6)), &members, &[0, 0, 2, 9, 8, 0]),
            [0, 0, 0, 1]
        );
    }
}
