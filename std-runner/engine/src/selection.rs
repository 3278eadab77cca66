//! The textbook ways to select parents, as in Blickle and Thiele (1996).

use permevo::internal::{below, word};
use rand_pcg::Pcg64Mcg;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Selection {
    /// The best of `size` members, drawn with replacement.
    Tournament { size: usize },
    /// Linear ranking: the best member is selected `pressure` times as often as the average one.
    Rank { pressure: f64 },
    /// Any of this share of the members, the best ones.
    Truncation { share: f64 },
    /// In proportion to how far a member's cost is below the worst finite one.
    Proportional,
}

pub(super) struct Selector {
    selection: Selection,
    /// From the engine's whole number to the cost itself.
    value: fn(i64) -> f64,
    /// The roulette wheel: members, each with the total weight up to and including its own.
    wheel: Vec<(u32, f64)>,
}

impl Selector {
    pub(super) fn new(selection: Selection, value: fn(i64) -> f64, population: usize) -> Self {
        let wheel = Vec::with_capacity(population);
        Self {
            selection,
            value,
            wheel,
        }
    }

    /// Selects each of `parents` independently, among members with these `costs`.
    pub(super) fn select(&mut self, costs: &[i64], parents: &mut [u32], rng: &mut Pcg64Mcg) {
        match self.selection {
            Selection::Tournament { size } => {
                return parents.fill_with(|| tournament(size, costs, rng));
            }
            Selection::Rank { pressure } => {
                let slope = 2.0 * (pressure - 1.0) / (costs.len() - 1) as f64;
                self.weigh_by_rank(costs, |rank| pressure - slope * rank as f64);
            }
            Selection::Truncation { share } => {
                let kept = ((share * costs.len() as f64).round() as usize).max(1);
                self.weigh_by_rank(costs, |rank| f64::from(rank < kept));
            }
            Selection::Proportional => self.weigh_by_cost(costs),
        }
        let mut total = 0.0;
        for (_, weight) in &mut self.wheel {
            total += *weight;
            *weight = total;
        }
        for parent in parents {
            let fraction = (word(rng) >> 11) as f64 / (1_u64 << 53) as f64;
            let passed = self
                .wheel
                .partition_point(|&(_, end)| end <= fraction * total);
            *parent = self.wheel[passed.min(costs.len() - 1)].0;
        }
    }

    /// Members of equal cost share the weights of their ranks.
    fn weigh_by_rank(&mut self, costs: &[i64], weight: impl Fn(usize) -> f64) {
        let cost = |&(member, _): &(u32, f64)| costs[member as usize];
        self.wheel.clear();
        self.wheel
            .extend((0..costs.len() as u32).map(|member| (member, 0.0)));
        self.wheel
            .sort_unstable_by_key(|entry| (cost(entry), entry.0));
        let mut first = 0;
        for tied in self.wheel.chunk_by_mut(|a, b| cost(a) == cost(b)) {
            let ranks = first..first + tied.len();
            first = ranks.end;
            let mean = ranks.map(&weight).sum::<f64>() / tied.len() as f64;
            tied.iter_mut().for_each(|entry| entry.1 = mean);
        }
    }

    fn weigh_by_cost(&mut self, costs: &[i64]) {
        let values = costs.iter().copied().map(self.value);
        let finite = values.clone().filter(|value| value.is_finite());
        let worst = finite.fold(f64::MIN, f64::max);
        self.wheel.clear();
        self.wheel
            .extend((0..).zip(values.map(|value| (worst - value).max(0.0))));
        let total: f64 = self.wheel.iter().map(|entry| entry.1).sum();
        if !total.is_normal() {
            self.weigh_by_rank(costs, |rank| f64::from(rank == 0));
        }
    }
}

fn tournament(size: usize, costs: &[i64], rng: &mut Pcg64Mcg) -> u32 {
    let entrants = (0..size).map(|_| below(rng, costs.len()));
    entrants.min_by_key(|&member| costs[member]).unwrap_or(0) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_chances<const N: usize>(selection: Selection, costs: [i64; N], chances: [f64; N]) {
        const DRAWS: usize = 400_000;
        let value = |cost| {
            if cost == i64::MAX {
                f64::INFINITY
            } else {
                cost as f64
            }
        };
        let mut parents = vec![0; DRAWS];
        Selector::new(selection, value, N).select(&costs, &mut parents, &mut Pcg64Mcg::new(7));
        for (member, chance) in (0..).zip(chances) {
            let share = parents.iter().filter(|&&it| it == member).count() as f64 / DRAWS as f64;
            let error = (chance * (1.0 - chance) / DRAWS as f64).sqrt();
            assert!(
                (share - chance).abs() <= 4.0 * error,
                "{selection:?} {member}: {share}"
            );
        }
    }

    #[test]
    fn a_tournament_is_won_by_the_best_entrant() {
        let of_size = |size| Selection::Tournament { size };
        assert_chances(of_size(1), [5, 1, 9, 3], [0.25; 4]);
        assert_chances(
            of_size(2),
            [5, 1, 9, 3],
            [3.0, 7.0, 1.0, 5.0].map(|it| it / 16.0),
        );
        assert_chances(
            of_size(3),
            [5, 1, 9, 1],
            [7.0, 28.0, 1.0, 28.0].map(|it| it / 64.0),
        );
    }

    #[test]
    fn ranking_is_linear_and_ties_share_their_ranks() {
        let with = |pressure| Selection::Rank { pressure };
        assert_chances(
            with(2.0),
            [50, 1, 900, 3],
            [1.0, 3.0, 0.0, 2.0].map(|it| it / 6.0),
        );
        assert_chances(with(1.5), [7, 7, 2], [0.25, 0.25, 0.5]);
        assert_chances(with(1.0), [4, 2], [0.5; 2]);
    }

    #[test]
    fn truncation_is_uniform_among_the_best() {
        let of = |share| Selection::Truncation { share };
        assert_chances(of(0.4), [5, 1, 9, 3, 4], [0.0, 0.5, 0.0, 0.5, 0.0]);
        assert_chances(of(0.5), [3, 1, 9, 3], [0.25, 0.5, 0.0, 0.25]);
        assert_chances(of(0.01), [3, 1, 9], [0.0, 1.0, 0.0]);
    }

    #[test]
    fn proportional_selection_counts_from_the_worst_finite_cost() {
        let selection = Selection::Proportional;
        assert_chances(
            selection,
            [-2, 4, 1, i64::MAX],
            [2.0 / 3.0, 0.0, 1.0 / 3.0, 0.0],
        );
        assert_chances(selection, [6, i64::MAX, 6], [0.5, 0.0, 0.5]);
        assert_chances(selection, [i64::MAX; 2], [0.5; 2]);
    }
}
