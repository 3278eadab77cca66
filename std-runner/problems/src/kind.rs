//! All that the rest of the runner knows of a kind of problem.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use permevo::PermutationView;
use permevo::catalog::AnyMutation;
use permevo::mutation::{Insertion, Move, Swap, TwoChange};
use permevo_engine::{Crossing, ObjectiveSource};
use permevo_search::{Executor, LocalSearch};
use rand_pcg::Pcg64Mcg;

use super::constrained::Constrained;
use super::jobs::JobSheet;
use super::timetable::{Objective, Timetable};
use super::tour::Trip;
use super::{Names, Precision, SolutionCost};
#[cfg(feature = "plot")]
use crate::drawing::{Area, Drawn};
use crate::{Backend, Error};

/// No integer cost is of greater size, which leaves a search room to add several together.
pub const MAX_INTEGER_COST: i128 = i64::MAX as i128 / 64;

/// A crossover that uses a problem's costs.
pub struct InformedCrossover<'a> {
    /// As in the core's catalogue.
    pub name: &'static str,
    /// It may take a while, to make tables.
    pub build: Box<dyn Fn() -> Crossing<'a> + 'a>,
}

#[derive(Clone, Copy)]
pub enum UsualMutation {
    Swap,
    Insertion,
    TwoChange,
}

impl UsualMutation {
    /// The mutation, and its name in the core's catalogue.
    pub fn named(self) -> (&'static str, AnyMutation) {
        match self {
            Self::Swap => ("swap", Swap.into()),
            Self::Insertion => ("insertion", Insertion.into()),
            Self::TwoChange => ("two-change", TwoChange.into()),
        }
    }
}

/// Where an order came from, which decides the words for a rule that it breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    Given,
    Found,
    /// The best of all orders.
    Proved,
}

/// A kind of problem, which is whatever has the three parts below.
pub trait Kind: Costing + Solving + Presenting + Debug + Send + Sync + RefUnwindSafe {}

impl<K: Solving + Presenting + Debug + Send + Sync + RefUnwindSafe> Kind for K {}

/// What an order costs, and whether it is allowed.
pub trait Costing: Sync {
    /// The number of items.
    fn len(&self) -> usize;

    /// The whole number that searches minimise. It is the cost, scaled and rounded if that has fractions.
    fn integer_cost(&self, order: &[u32]) -> i64;

    fn precision(&self) -> Precision;

    /// The cost in the user's own numbers.
    fn cost(&self, order: &[u32]) -> SolutionCost {
        SolutionCost::whole(self.integer_cost(order))
    }

    /// A hash of the numbers that tell it from another of its kind and size. Results folders hold it.
    fn digest(&self) -> u64;

    /// The integer costs of whole generations, for the engine.
    fn objective(&self, backend: Backend) -> Box<dyn ObjectiveSource + '_>;

    /// About how many look-ups one cost takes.
    fn work(&self) -> usize {
        self.len()
    }

    /// Whether it is plain that no order costs less.
    fn is_least(&self, _: SolutionCost) -> bool {
        false
    }

    /// Refuses a problem that plainly has no allowed order.
    fn check_solvable(&self, _: &Names) -> Result<(), Error> {
        Ok(())
    }

    /// Whether an order that a search found passes [`check_order`](Self::check_order).
    fn is_allowed(&self, order: &[u32], names: &Names) -> bool {
        self.check_order(order, names, Provenance::Found).is_ok()
    }

    /// Refuses an order that is not allowed.
    fn check_order(&self, _order: &[u32], _: &Names, _: Provenance) -> Result<(), Error> {
        Ok(())
    }

    /// What a move adds to the cost in the user's own numbers, if that is quick to tell exactly and every order is allowed.
    fn cost_change(&self, _: &PermutationView<u32>, _: &Move<'_, u32>) -> Option<f64> {
        None
    }

    /// What it was made from, if it is a job sheet.
    fn job_sheet(&self) -> Option<&JobSheet> {
        None
    }

    /// The same problem, judged by another objective. None if it offers no choice.
    fn with_objective(&self, _: Objective) -> Option<Result<Arc<dyn Kind>, Error>> {
        None
    }

    /// Itself, if it is a tour with rules.
    fn with_rules(&self) -> Option<&Constrained> {
        None
    }

    /// The tour that it is, or that it puts rules on.
    fn trip(&self) -> Option<&Trip> {
        None
    }
}

/// The tailored solver, and what the general searches can use of the problem.
pub trait Solving: Costing {
    /// What [`solve`](Self::solve) does within this limit, in words.
    fn method(&self, limit: Option<Duration>) -> &'static str;

    /// Offers ever better orders to `executor`, until that is done.
    fn solve(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), Error>;

    /// Up to this length it is solved by trying every order.
    fn most_to_enumerate(&self) -> usize {
        7
    }

    /// Each solution that a permutation stands for in that. Over all permutations, they are all that there are.
    fn for_each_placement(&self, order: &[u32], visit: &mut dyn FnMut(&[u32])) {
        visit(order);
    }

    fn informed_crossover(&self) -> Option<InformedCrossover<'_>> {
        None
    }

    /// What annealing and climbing take if they are given no mutation.
    fn usual_mutation(&self) -> UsualMutation {
        UsualMutation::Insertion
    }

    /// Runs `search` on the integer cost, with delta evaluation if there is any.
    fn search_locally(
        &self,
        search: LocalSearch<'_>,
        executor: &mut Executor<'_>,
    ) -> Result<(), Error> {
        search.run_whole(&|order| Ok(self.integer_cost(order)), self.work(), executor)
    }
}

/// How the problem and its orders are shown to the user.
pub trait Presenting {
    /// Such as `symmetric tour`.
    fn title(&self) -> &'static str;

    /// When each job runs, if it puts jobs on machines.
    fn timetable(&self, _order: &[u32]) -> Option<Timetable<'_>> {
        None
    }

    /// A kind that has a timetable gets its Gantt chart, and any other draws its own picture.
    #[cfg(feature = "plot")]
    fn draw(&self, area: &Area<'_>, order: &[u32], names: &Names) -> Drawn {
        self.timetable(order)
            .map_or(Ok(()), |it| it.draw(area, names))
    }

    /// What else is worth telling of an order, beside its cost.
    fn figures(&self, _order: &[u32]) -> Vec<(&'static str, SolutionCost)> {
        Vec::new()
    }

    /// Whether the literature gives minus the cost, as a gain.
    fn maximises(&self) -> bool {
        false
    }

    /// Whether an order gives each item a place, and is no sequence of them.
    fn assigns(&self) -> bool {
        false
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
