//! Which population evolves next: a new one, or the winners of those before.

use permevo_search::memetic::Member;
use permevo_search::multi_start::streams;
use permevo_search::{Algorithm, CONTINUE, Executor, FINISHED, Step};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::initial::Initialiser;
use super::{Population, Strategy};
use crate::Error;
use crate::tour::solve::candidates::Candidates;

const LEAST_POPULATION: usize = 16;
const WINNERS_KEPT: usize = 16;
const LEAST_FIRST_POPULATION: usize = 30;
const FIRST_POPULATION: usize = 70;
const LARGEST_POPULATION: usize = 600;
/// Generations without a better best that end a run. Long runs get more.
const STAGNATION_LIMIT: usize = 20;
/// A run that falls just short is mended soonest by the winners of small runs, so two of a third
/// of the size follow each full one.
const DIVISORS: [usize; 3] = [1, 3, 3];

/// One population, which evolves until neither kind of child helps.
struct Run<'a> {
    population: Population<'a>,
    is_of_winners: bool,
    stalled: usize,
    age: usize,
}

struct Restarts<'a> {
    candidates: &'a Candidates<'a, u16>,
    initialiser: Initialiser<'a>,
    size: usize,
    affordable: usize,
    /// How many new populations there have been.
    count: usize,
    winners: Vec<Member>,
    run: Option<Run<'a>>,
    rng: &'a mut Pcg64Mcg,
}

pub(in crate::tour::solve) fn solve(
    candidates: &Candidates<'_, u16>,
    affordable: usize,
    executor: &mut Executor<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), Error> {
    let initialiser = Initialiser::new(candidates, executor);
    let winners = initialiser.incumbents(executor, rng);
    for incumbent in &winners {
        executor.offer(incumbent.cost, &incumbent.order);
    }
    let mut restarts = Restarts {
        candidates,
        initialiser,
        size: (candidates.distances.len() / 8).clamp(LEAST_FIRST_POPULATION, FIRST_POPULATION),
        affordable,
        count: 0,
        winners,
        run: None,
        rng,
    };
    restarts.begin_afresh(executor);
    executor.run(&mut restarts)
}

impl Restarts<'_> {
    fn begin(&mut self, members: Vec<Member>, executor: &mut Executor<'_>) {
        let population = Population::new(self.candidates, members);
        let first = population
            .best()
            .inspect(|it| executor.offer(it.cost, &it.order));
        self.run = first.is_some().then_some(Run {
            population,
            is_of_winners: false,
            stalled: 0,
            age: 0,
        });
    }

    fn begin_afresh(&mut self, executor: &mut Executor<'_>) {
        if executor.is_done() {
            return;
        }
        let clock = executor.clock;
        let divisor = DIVISORS[self.count % DIVISORS.len()];
        let size = (self.size.min(self.affordable) / divisor).max(LEAST_POPULATION);
        let member = |mut rng| (!clock.is_up()).then(|| self.initialiser.random(&mut rng));
        let members = streams(size, self.rng)
            .into_par_iter()
            .filter_map(member)
            .collect();
        self.begin(members, executor);
        self.count += 1;
        if divisor == 1 {
            let most = LARGEST_POPULATION.min(self.candidates.distances.len().max(self.size));
            self.size = (self.size * 3 / 2).min(most);
        }
    }

    /// Winners of different restarts are wrong in different places, so their children are better.
    fn cross_winners(&mut self, winner: Member, executor: &mut Executor<'_>) {
        executor.end_restart(winner.cost);
        self.winners.push(winner);
        self.winners.sort_by_key(|member| member.cost);
        self.winners.truncate(WINNERS_KEPT);
        if self.winners.len() == 1 {
            return self.begin_afresh(executor);
        }
        self.begin(self.winners.clone(), executor);
        self.run.iter_mut().for_each(|run| run.is_of_winners = true);
    }
}

impl Algorithm for Restarts<'_> {
    fn step(&mut self, executor: &mut Executor<'_>) -> Step {
        let Some(mut run) = self.run.take() else {
            return FINISHED;
        };
        let stagnation_limit = |age: usize| STAGNATION_LIMIT + age / 10;
        let is_stuck = run.stalled >= stagnation_limit(run.age) / 4 && run.stalled % 2 == 1;
        let strategy = if is_stuck {
            Strategy::Block
        } else {
            Strategy::Single
        };
        let before = run.population.best().map(|it| it.cost);
        run.population
            .generation(strategy, executor.clock, self.rng)?;
        run.age += 1;
        let Some(best) = run.population.best() else {
            return FINISHED;
        };
        executor.offer(best.cost, &best.order);
        run.stalled = if Some(best.cost) < before {
            0
        } else {
            run.stalled + 1
        };
        if run.stalled < stagnation_limit(run.age) {
            self.run = Some(run);
        } else if run.is_of_winners {
            self.begin_afresh(executor);
        } else {
            self.cross_winners(best.clone(), executor);
        }
        CONTINUE
    }
}
