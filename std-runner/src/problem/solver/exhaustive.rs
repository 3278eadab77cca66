//! Tries every order of a small problem, in the user's own numbers.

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

/// The best order, or the least broken one if none is allowed. `start` wins a tie.
pub(super) fn best_of_all(problem: &Problem, start: Option<&[u32]>) -> Vec<u32> {
    let mut order: Vec<_> = (0..problem.length() as u32).collect();
    let mut best = start.unwrap_or(&order).to_vec();
    let mut least = rank(problem, &best);
    // A round trip is the same from each of its stops.
    let fixed = usize::from(problem.kind.trip().is_some_and(|trip| trip.is_round()));
    for_each_order(&mut order, fixed, &mut |order| {
        let rank = rank(problem, order);
        if rank < least {
            least = rank;
            best.copy_from_slice(order);
        }
    });
    best
}

/// Visits every order that keeps the first `fixed` items.
fn for_each_order(order: &mut [u32], fixed: usize, visit: &mut impl FnMut(&[u32])) {
    if fixed == order.len() {
        visit(order);
    }
    for next in fixed..order.len() {
        order.swap(fixed, next);
        for_each_order(order, fixed + 1, visit);
        order.swap(fixed, next);
    }
}
