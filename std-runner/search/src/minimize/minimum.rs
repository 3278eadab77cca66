//! What a search hands to its caller.

use std::fmt::{self, Debug, Display};

use permevo::catalog::Feature;
use permevo::internal::trusted;
use permevo::mutation::MoveKind;
use permevo::{Element, PermutationView};

use super::score::Score;
use super::strategy::Ended;
use crate::{Error, Stop};

/// The best order that a [`Minimize`](crate::Minimize) found, and how it got there.
#[derive(Clone, Debug, PartialEq)]
pub struct Minimum<V, E = u8> {
    /// Never empty.
    pub(super) ranking: Vec<(V, Vec<E>)>,
    pub(super) stop: Stop,
    pub(super) evaluations: u64,
    pub(super) history: Vec<(u64, V)>,
    pub(super) moves: Vec<(MoveKind, f64)>,
    pub(super) feature: Option<Feature>,
}

impl<V: Score, E: Element> Minimum<V, E> {
    /// What some searches have found between them. None if no order was allowed.
    pub(super) fn of(chains: &[Ended<'_, V, E>], stop: Stop) -> Option<Self> {
        let bests = chains
            .iter()
            .filter_map(|&(strategy, run)| Some((run.offered_cost()?, strategy, run)));
        let (cost, strategy, run) =
            bests.reduce(|best, other| if other.0 < best.0 { other } else { best })?;
        let mut records = strategy.oracle.records.clone();
        for (cost, order) in chains.iter().flat_map(|it| &it.0.oracle.records.kept) {
            records.keep_if_good(*cost, order);
        }
        let others = records
            .kept
            .into_iter()
            .skip(1)
            .map(|(cost, order)| (cost.value, order));

        // The chains are counted as taking turns.
        let evaluations = chains.iter().map(|it| it.1.evaluations).sum();
        let mut steps = Vec::new();
        for (turn, (_, run)) in (1..).zip(chains) {
            let in_all = |&(at, cost): &(u64, _)| {
                (
                    ((at - 1) * chains.len() as u64 + turn).min(evaluations),
                    cost,
                )
            };
            steps.extend(run.history.iter().flatten().map(in_all));
        }
        steps.sort_by_key(|it| it.0);
        steps.dedup_by(|later, best| later.1 >= best.1);
        (!records.goal.forbids(cost.value)).then(|| Self {
            ranking: [(cost.value, run.best().into())]
                .into_iter()
                .chain(others)
                .collect(),
            stop: strategy.pace.reported(stop),
            evaluations,
            history: steps
                .into_iter()
                .map(|(at, cost)| (at, cost.value))
                .collect(),
            moves: strategy.walk.proposer.paying_moves(),
            feature: strategy.walk.statistics.feature(),
        })
    }
}

impl<V: Copy, E> Minimum<V, E> {
    /// The best order.
    pub fn order(&self) -> &PermutationView<E> {
        trusted(&self.ranking[0].1)
    }

    /// Its cost.
    pub fn cost(&self) -> V {
        self.ranking[0].0
    }

    /// Why the search stopped. It is [`Stop::Optimal`] only if every order was tried.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// How many costs were asked for, whole or by delta evaluation.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Each new best cost, with the number of the evaluation that found it. Past 4,096 of them,
    /// some in the middle are left out.
    pub fn history(&self) -> &[(u64, V)] {
        &self.history
    }

    /// The best distinct orders, best first, as many as [`keep`](crate::Minimize::keep) asked for.
    pub fn best_orders(&self) -> impl ExactSizeIterator<Item = (&PermutationView<E>, V)> {
        self.ranking
            .iter()
            .map(|(cost, order)| (trusted(order), *cost))
    }

    /// Each kind of move with its share of the improvements, greatest first. It is empty if no move improved.
    pub fn moves(&self) -> &[(MoveKind, f64)] {
        &self.moves
    }

    /// The paper's feature that best explains which moves changed the cost little. It is a hint, and no proof.
    pub fn behaves_like(&self) -> Option<Feature> {
        self.feature
    }
}

/// What an observer sees while a [`Minimize`](crate::Minimize) runs.
#[derive(Clone, Copy, Debug)]
pub struct BestSoFar<'a, V, E = u8> {
    pub(super) order: &'a [E],
    pub(super) cost: V,
    pub(super) evaluations: u64,
}

impl<'a, V: Copy, E> BestSoFar<'a, V, E> {
    /// The best order.
    pub fn order(&self) -> &'a PermutationView<E> {
        trusted(self.order)
    }

    /// Its cost.
    pub fn cost(&self) -> V {
        self.cost
    }

    /// How many costs have been asked for.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }
}

/// Why a [`Minimize`](crate::Minimize) could not finish, with the best that it had found by then.
///
/// ```
/// use permevo::PermutationView;
///
/// let mut credits = 50;
/// let metered = |order: &PermutationView| {
///     credits -= 1;
///     if credits > 0 { Ok(order[0]) } else { Err("out of credits") }
/// };
/// let failure = permevo_runner::minimize(20, metered).run().unwrap_err();
/// assert_eq!(failure.to_string(), "out of credits");
/// assert_eq!(failure.best().map(|best| best.evaluations()), Some(50));
/// ```
#[derive(Debug)]
pub struct Failure<V, E = u8>(Box<(Error, Option<Minimum<V, E>>)>);

impl<V, E> Failure<V, E> {
    pub(super) fn new(error: Error, best: Option<Minimum<V, E>>) -> Self {
        Self(Box::new((error, best)))
    }

    /// What went wrong.
    pub fn error(&self) -> &Error {
        &self.0.0
    }

    /// The best order so far, if any had a finite cost.
    pub fn best(&self) -> Option<&Minimum<V, E>> {
        self.0.1.as_ref()
    }

    /// Both of them.
    pub fn into_parts(self) -> (Error, Option<Minimum<V, E>>) {
        *self.0
    }
}

impl<V, E> Display for Failure<V, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self.error(), f)
    }
}

impl<V: Debug, E: Debug> std::error::Error for Failure<V, E> {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.error().source()
    }
}

impl<V, E> From<Failure<V, E>> for Error {
    fn from(failure: Failure<V, E>) -> Self {
        failure.into_parts().0
    }
}

impl<V, E> From<Error> for Failure<V, E> {
    fn from(error: Error) -> Self {
        Self::new(error, None)
    }
}
