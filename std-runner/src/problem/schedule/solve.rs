//! Schedules: HeurX and precedence crossovers, with insertion local search.

use permevo::crossover::{Crossover, HeurX, Nwox, Ox, Uobx};
use permevo::internal::{below, trusted};
use permevo::mutation::{Insertion, Mutation};
use permevo::{Error, PermutationView};

use super::atcs::Atcs;
use super::iterated::IteratedSearch;
use super::timeline::Timeline;
use super::{Schedule, descent};
use crate::problem::Kind;
use crate::search::memetic::{Breed, Workshop};

/// The random orders that HeurX dispatches from, to start a member.
const STARTING_PARENTS: usize = 12;

/// With this many jobs or more for each late one, a child also gets iterated local search.
const JOBS_FOR_EACH_LATE: usize = 4;

pub(super) struct Breeder<'a> {
    problem: &'a Schedule,
    atcs: Atcs<'a>,
    iterated: IteratedSearch<'a>,
    mean_setup: i64,
}

impl<'a> Breeder<'a> {
    pub(super) fn new(problem: &'a Schedule) -> Self {
        Self {
            problem,
            atcs: Atcs::new(problem),
            iterated: IteratedSearch::new(problem),
            mean_setup: problem.mean_setup() as i64,
        }
    }
}

impl Breed for Breeder<'_> {
    fn len(&self) -> usize {
        self.problem.len()
    }

    fn start(
        &self,
        child: &mut PermutationView<u16>,
        shop: &mut Workshop<'_>,
    ) -> Result<(), Error> {
        let mut shuffled = || {
            child.shuffle(shop.rng);
            child.to_vec()
        };
        let parents: Vec<_> = (0..STARTING_PARENTS.max(self.len() / 4))
            .map(|_| shuffled())
            .collect();
        let parents: Vec<_> = parents.iter().map(|parent| trusted(parent)).collect();
        HeurX::new(&self.atcs).offspring(&parents, child, shop.scratch)
    }

    fn vary(
        &self,
        child: &mut PermutationView<u16>,
        other: &mut PermutationView<u16>,
        shop: &mut Workshop<'_>,
    ) -> Result<(), Error> {
        match below(shop.rng, 4) {
            0 => HeurX::new(&self.atcs).cross(child, other, shop.scratch, shop.rng)?,
            1 => Uobx::default().cross(child, other, shop.scratch, shop.rng)?,
            // Setups make adjacency matter too.
            2 => Ox.cross(child, other, shop.scratch, shop.rng)?,
            _ => Nwox.cross(child, other, shop.scratch, shop.rng)?,
        }
        Insertion.mutate(child, shop.scratch, shop.rng).map(drop)
    }

    fn improve(
        &self,
        child: &mut PermutationView<u16>,
        shop: &mut Workshop<'_>,
    ) -> Result<i64, Error> {
        // Each child draws its tolerance, so that no move is always out of reach.
        let tolerance = self.mean_setup * 10 / (4 + below(shop.rng, 28) as i64);
        let jobs = &self.problem.jobs;
        let mut timeline = Timeline::new(self.problem, jobs, child);
        descent::descend(&mut timeline, tolerance, shop.clock);
        if timeline.late_jobs() * JOBS_FOR_EACH_LATE <= self.len() {
            let order = self.iterated.run(timeline.order(), shop.rng, shop.clock);
            let found = Timeline::new(self.problem, jobs, &order);
            if found.cost() < timeline.cost() {
                timeline = found;
            }
        }
        child.copy_from(PermutationView::new(timeline.order())?)?;
        Ok(timeline.cost())
    }
}
