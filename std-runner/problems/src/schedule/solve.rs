//! Schedules: HeurX and precedence crossovers, with insertion local search.

use permevo::crossover::{Crossover, HeurX, Nwox, Ox, Uobx};
use permevo::internal::{below, trusted};
use permevo::mutation::{Insertion, Mutation};
use permevo::{Error, PermutationView};
use permevo_search::memetic::{Context, Variation};

use super::atcs::Atcs;
use super::iterated::IteratedSearch;
use super::timeline::Timeline;
use super::{Schedule, descent};
use crate::Costing;

/// The random orders that HeurX dispatches from, to start a member.
const STARTING_PARENTS: usize = 12;

/// With this many jobs or more for each late one, a child also gets iterated local search.
const JOBS_FOR_EACH_LATE: usize = 4;

pub(super) struct Operators<'a> {
    problem: &'a Schedule,
    atcs: Atcs<'a>,
    iterated: IteratedSearch<'a>,
    mean_setup: i64,
}

impl<'a> Operators<'a> {
    pub(super) fn new(problem: &'a Schedule) -> Self {
        let mean_setup = problem.mean_setup();
        Self {
            problem,
            atcs: Atcs::new(problem),
            iterated: IteratedSearch::new(problem, mean_setup),
            mean_setup: mean_setup as i64,
        }
    }
}

impl Variation for Operators<'_> {
    fn len(&self) -> usize {
        self.problem.len()
    }

    fn start(
        &self,
        child: &mut PermutationView<u16>,
        context: &mut Context<'_>,
    ) -> Result<(), Error> {
        let mut shuffled = || {
            child.shuffle(context.rng);
            child.to_vec()
        };
        let parents: Vec<_> = (0..STARTING_PARENTS.max(self.len() / 4))
            .map(|_| shuffled())
            .collect();
        let parents: Vec<_> = parents.iter().map(|parent| trusted(parent)).collect();
        HeurX::new(&self.atcs).offspring(&parents, child, context.scratch)
    }

    fn vary(
        &self,
        child: &mut PermutationView<u16>,
        other: &mut PermutationView<u16>,
        context: &mut Context<'_>,
    ) -> Result<(), Error> {
        match below(context.rng, 4) {
            0 => HeurX::new(&self.atcs).cross(child, other, context.scratch, context.rng)?,
            1 => Uobx::default().cross(child, other, context.scratch, context.rng)?,
            // Setups make adjacency matter too.
            2 => Ox.cross(child, other, context.scratch, context.rng)?,
            _ => Nwox.cross(child, other, context.scratch, context.rng)?,
        }
        Insertion
            .mutate(child, context.scratch, context.rng)
            .map(drop)
    }

    fn improve(
        &self,
        child: &mut PermutationView<u16>,
        context: &mut Context<'_>,
    ) -> Result<i64, Error> {
        // Each child draws its tolerance, so that no move is always out of reach.
        let tolerance = self.mean_setup * 10 / (4 + below(context.rng, 28) as i64);
        let jobs = &self.problem.jobs;
        let mut timeline = Timeline::new(self.problem, jobs, child);
        descent::descend(&mut timeline, tolerance, context.clock);
        if timeline.late_jobs() * JOBS_FOR_EACH_LATE <= self.len() {
            let order = self
                .iterated
                .run(timeline.order(), context.rng, context.clock);
            let found = Timeline::new(self.problem, jobs, &order);
            if found.cost() < timeline.cost() {
                timeline = found;
            }
        }
        child.copy_from(PermutationView::new(timeline.order())?)?;
        Ok(timeline.cost())
    }
}
