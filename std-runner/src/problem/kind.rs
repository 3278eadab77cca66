//! All that the rest of the runner knows of a kind of problem.

use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::time::Duration;

use permevo::PermutationView;
use permevo::catalog::AnyMutation;
use permevo::mutation::{Insertion, Swap, TwoChange};
use rand_pcg::Pcg64Mcg;

use super::tour::Trip;
use super::{Names, SolutionCost};
#[cfg(feature = "plot")]
use crate::drawing::{Area, Drawn};
use crate::engine::{Crossing, ObjectiveSource};
use crate::search::{Executor, LocalSearch};
use crate::{Backend, Error};

/// No weight is of greater size, which leaves a search room to add several together.
pub(crate) const MAX_WEIGHT: i128 = i64::MAX as i128 / 64;

/// A crossover that uses a problem's costs.
pub(crate) struct InformedCrossover<'a> {
    /// As in the core's catalogue.
    pub(crate) name: &'static str,
    /// It may take a while, to make tables.
    pub(crate) build: Box<dyn Fn() -> Crossing<'a> + 'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum UsualMutation {
    Swap,
    Insertion,
    TwoChange,
}

impl UsualMutation {
    /// The mutation, and its name in the core's catalogue.
    pub(super) fn named(self) -> (&'static str, AnyMutation) {
        match self {
            Self::Swap => ("swap", Swap.into()),
            Self::Insertion => ("insertion", Insertion.into()),
            Self::TwoChange => ("two-change", TwoChange.into()),
        }
    }
}

/// Where an order came from, which decides the words for a rule that it breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provenance {
    Given,
    Found,
    /// The best of all orders.
    Proved,
}

pub(crate) trait Kind: Any + Debug + Send + Sync + RefUnwindSafe {
    /// Such as `symmetric tour`.
    fn title(&self) -> &'static str;

    /// The number of items.
    fn len(&self) -> usize;

    /// The whole number that searches minimise.
    fn weight(&self, order: &[u32]) -> i64;

    /// The weights of whole generations, for the engine.
    fn objective(&self, backend: Backend) -> Box<dyn ObjectiveSource + '_>;

    /// What [`solve`](Self::solve) does within this limit, in words.
    fn method(&self, limit: Option<Duration>) -> &'static str;

    /// Offers ever better orders to `executor`, until that is done.
    fn solve(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), permevo::Error>;

    #[cfg(feature = "plot")]
    fn draw(&self, area: &Area<'_>, order: &[u32], names: &Names) -> Drawn;

    /// The cost in the user's units.
    fn cost(&self, order: &[u32]) -> SolutionCost {
        SolutionCost::whole(self.weight(order))
    }

    /// Whether it is plain that no order weighs less.
    fn is_least(&self, _weight: i64) -> bool {
        false
    }

    fn informed_crossover(&self) -> Option<InformedCrossover<'_>> {
        None
    }

    /// What annealing and climbing take if they are given no mutation.
    fn usual_mutation(&self) -> UsualMutation {
        UsualMutation::Insertion
    }

    /// About how many look-ups one weight takes.
    fn work(&self) -> usize {
        self.len()
    }

    /// Runs `search` on the weight, with a cost for moves if there is one.
    fn search_locally(
        &self,
        search: LocalSearch,
        executor: &mut Executor<'_>,
    ) -> Result<(), Error> {
        search.run(
            |order: &PermutationView<u32>| self.weight(order),
            self.work(),
            executor,
        )
    }

    /// Refuses a problem that plainly has no allowed order.
    fn check_solvable(&self, _: &Names) -> Result<(), Error> {
        Ok(())
    }

    /// Up to this length it is solved by trying every order.
    fn most_to_enumerate(&self) -> usize {
        7
    }

    /// The tour that it is, or that it puts rules on.
    fn trip(&self) -> Option<&Trip> {
        None
    }

    /// Whether an order that a search found passes [`check_order`](Self::check_order).
    fn is_allowed(&self, order: &[u32], names: &Names) -> bool {
        self.check_order(order, names, Provenance::Found).is_ok()
    }

    /// Refuses an order that is not allowed.
    fn check_order(&self, _order: &[u32], _: &Names, _: Provenance) -> Result<(), Error> {
        Ok(())
    }

    /// What a study counts for an order that is not allowed.
    fn penalty_note(&self) -> Option<String> {
        None
    }

    /// What is unusual about an order.
    fn order_note(&self, _order: &[u32], _: &Names) -> Option<String> {
        None
    }

    /// Puts an order that a search found into its usual form.
    fn tidy(&self, _order: &mut [u32]) {}
}
