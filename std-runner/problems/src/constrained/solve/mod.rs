//! Iterated local search, whose perturbed routes are accepted by the Metropolis criterion.
//!
//! Precedences are never broken. Windows may be, at a penalty that adapts so that about half the
//! local optima are feasible (Vidal et al. 2013). Each annealing starts afresh, and is longer than the last.

mod descent;
mod model;
mod perturbation;
mod route;
mod segment;

use descent::Descent;
use model::Model;
use permevo::internal::shuffle;
use permevo_search::multi_start::{MultiStart, Trajectory, accepts};
use permevo_search::{Clock, Executor};
use perturbation::{WARP_PENALTY, perturb, recreate};
use rand_pcg::Pcg64Mcg;
use route::Route;

use super::Constrained;
use crate::{Costing, Error};

/// With a limit on generations there are this many searches, whatever the threads.
const REPEATABLE_SEARCHES: usize = 2;
/// The perturbations in a generation.
const BATCH: usize = 100;
const PENALTIES: (f64, f64) = (0.01, 1e6);
/// The first annealing makes this many perturbations for each stop.
const PERTURBATIONS_PER_STOP: usize = 20;
/// The last temperature of an annealing, as a share of the first.
const COOLING: f64 = 0.05;

struct Search<'a> {
    problem: &'a Constrained,
    model: &'a Model<'a>,
    descent: Descent<'a>,
    rng: Pcg64Mcg,
    current: Route,
    trial: Route,
    /// The best of this annealing: the least warp, and then the least cost.
    best: Route,
    /// The generations of this annealing, and how many have run.
    length: usize,
    age: usize,
}

fn is_better(route: &Route, other: &Route) -> bool {
    (route.warp(), route.cost) < (other.warp(), other.cost)
}

/// Inserts the stops by their deadlines, and at random among equal ones.
fn construct(model: &Model<'_>, rng: &mut Pcg64Mcg) -> Route {
    let mut nodes = model.free.clone();
    shuffle(&mut nodes, rng);
    nodes.sort_by(|&a, &b| model.windows[a].latest.total_cmp(&model.windows[b].latest));
    let mut route = Route::new(model, vec![model.start, model.end]);
    recreate(model, &mut route, &nodes, rng);
    route
}

impl<'a> Search<'a> {
    fn new(
        problem: &'a Constrained,
        model: &'a Model<'a>,
        given: Option<&[u32]>,
        clock: Clock<'_>,
        mut rng: Pcg64Mcg,
    ) -> Self {
        let route = match given {
            Some(order) => Route::new(
                model,
                model.path(&Vec::from_iter(
                    problem.stops(order).map(|stop| stop as u32),
                )),
            ),
            None => construct(model, &mut rng),
        };
        let mut search = Self {
            problem,
            model,
            descent: Descent::new(model),
            rng,
            current: route.clone(),
            trial: route.clone(),
            best: route,
            length: 1 + PERTURBATIONS_PER_STOP * model.free.len() / BATCH,
            age: 0,
        };
        search.descend_wholly(clock);
        search
    }

    fn descend_wholly(&mut self, clock: Clock<'_>) {
        self.descent.penalty = WARP_PENALTY;
        self.current
            .path
            .iter()
            .for_each(|&node| self.descent.activate(node));
        self.descent.run(&mut self.current, clock);
        self.best.copy_from(&self.current);
    }

    fn restart(&mut self, clock: Clock<'_>) {
        self.length *= 2;
        self.age = 0;
        self.current = construct(self.model, &mut self.rng);
        self.descend_wholly(clock);
    }

    /// It falls geometrically, in proportion to a typical edge of the best route.
    fn temperature(&self) -> f64 {
        let model = self.model;
        // Only what an edge costs above the cheapest from its node is at stake.
        let excess = |edge: &[usize]| {
            let cheapest = model.candidates[edge[0]].first().map_or(0.0, |it| it.1);
            Some((model.cost(edge[0], edge[1]) - cheapest).max(0.0))
                .filter(|&it| it < model.missing)
        };
        let mut excesses: Vec<_> = self.best.path.windows(2).filter_map(excess).collect();
        // A few edges may be forced to be vast.
        excesses.sort_by(f64::total_cmp);
        let ordinary = &excesses[..excesses.len() - excesses.len() / 10];
        let scale = (ordinary.iter().sum::<f64>() / ordinary.len() as f64).max(0.2);
        scale * COOLING.powf(self.age as f64 / self.length as f64)
    }
}

impl Trajectory for Search<'_> {
    fn generation(&mut self, clock: Clock<'_>) {
        if self.age == self.length {
            self.restart(clock);
        }
        let temperature = self.temperature();
        let mut feasible = 0;
        for _ in 0..BATCH {
            if clock.is_up() {
                break;
            }
            let Self {
                model,
                descent,
                rng,
                current,
                trial,
                best,
                ..
            } = self;
            trial.copy_from(current);
            perturb(model, trial, descent, rng);
            descent.activate_late(trial);
            descent.run(trial, clock);
            feasible += usize::from(trial.warp() == 0.0);
            if is_better(trial, best) {
                best.copy_from(trial);
            }
            let rise =
                trial.cost - current.cost + descent.penalty * (trial.warp() - current.warp());
            if accepts(rise, temperature, rng) {
                std::mem::swap(current, trial);
            }
        }
        let is_seldom_feasible = feasible < BATCH / 2 || self.best.warp() > 0.0;
        let factor = if is_seldom_feasible { 1.3 } else { 0.8 };
        self.descent.penalty = (self.descent.penalty * factor).clamp(PENALTIES.0, PENALTIES.1);
        self.age += 1;
    }

    fn best(&self) -> (i64, Vec<u32>) {
        let order = self.model.order(&self.best.path);
        (self.problem.integer_cost(&order), order)
    }

    fn has_converged(&self) -> bool {
        self.age == self.length && self.best.is_feasible(self.model)
    }
}

pub(super) fn solve(
    problem: &Constrained,
    executor: &mut Executor<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), Error> {
    let clock = executor.clock;
    let model = &Model::new(problem);
    let begin = |given: Option<&[u32]>, rng| -> Box<dyn Trajectory> {
        Box::new(Search::new(problem, model, given, clock, rng))
    };
    let mut searches = MultiStart::start(REPEATABLE_SEARCHES, &begin, executor, rng);
    executor.run(&mut searches)
}
