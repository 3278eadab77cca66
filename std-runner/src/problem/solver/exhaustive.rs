//! Tries every order of a small problem, in the user's own numbers.

use permevo_search::{Algorithm, Executor, FINISHED, Step, for_each_order};

use crate::{Problem, SolutionCost};

/// Less is better: any allowed order comes before one that is not. The integer cost settles ties, and
/// ranks the orders that are not allowed.
#[derive(PartialEq, PartialOrd)]
enum Rank {
    Allowed(SolutionCost, i64),
    Broken(i64),
}

fn rank(Problem { kind, names, .. }: &Problem, order: &[u32]) -> Rank {
    if kind.is_allowed(order, names) {
        Rank::Allowed(kind.cost(order), kind.integer_cost(order))
    } else {
        Rank::Broken(kind.integer_cost(order))
    }
}

/// In one step, it finds the best order, or the least broken one if none is allowed. The user's wins a tie.
pub(super) struct Exhaustive<'a>(pub(super) &'a Problem);

impl Algorithm for Exhaustive<'_> {
    fn step(&mut self, executor: &mut Executor<'_>) -> Step {
        let Self(problem) = *self;
        let mut best = executor.best().to_vec();
        let mut least = rank(problem, &best);
        // A round trip is the same from each of its stops.
        let is_round = problem.kind.trip().is_some_and(|trip| trip.is_round());
        for_each_order(best.len(), is_round.then_some((0, 0)), &mut |order| {
            problem.kind.for_each_placement(order, &mut |order| {
                executor.evaluations += 1;
                let rank = rank(problem, order);
                if rank < least {
                    least = rank;
                    best.copy_from_slice(order);
                }
            });
        })?;
        executor.conclude(problem.kind.integer_cost(&best), &best);
        FINISHED
    }
}
