//! Several searches side by side, each of which follows one order and now and then starts afresh.

use permevo::rand_core::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::executor::{Algorithm, CONTINUE, Executor, Step};
use super::limits::Clock;

/// A generator for each of `count` tasks, so that results do not depend on the threads.
pub fn streams(count: usize, rng: &mut Pcg64Mcg) -> Vec<Pcg64Mcg> {
    (0..count).map(|_| Pcg64Mcg::from_rng(rng)).collect()
}

/// The Metropolis criterion: whether to take an order that costs `rise` more.
pub fn accepts(rise: f64, temperature: f64, rng: &mut Pcg64Mcg) -> bool {
    let chance = (f64::from(rng.next_u32()) + 1.0) / (f64::from(u32::MAX) + 1.0);
    rise <= -temperature * chance.ln()
}

/// One of the searches.
pub trait Trajectory: Send {
    /// It starts afresh first, if it has run its course.
    fn generation(&mut self, clock: Clock<'_>);

    /// The best order since it last started, with its cost.
    fn best(&self) -> (i64, Vec<u32>);

    /// Whether it has run its course, to an order that is allowed.
    fn has_converged(&self) -> bool;
}

pub struct MultiStart<'a>(Vec<Box<dyn Trajectory + 'a>>);

/// Makes a search, from the user's order if it is given one.
type Begin<'b, 'a> = &'b (dyn Fn(Option<&[u32]>, Pcg64Mcg) -> Box<dyn Trajectory + 'a> + Sync);

impl<'a> MultiStart<'a> {
    /// There is a search for each thread. Under a limit on generations there are `repeatable`, whatever the threads.
    pub fn start(
        repeatable: usize,
        begin: Begin<'_, 'a>,
        executor: &mut Executor<'_>,
        rng: &mut Pcg64Mcg,
    ) -> Self {
        let count = if executor.generation_limit().is_some() {
            repeatable
        } else {
            rayon::current_num_threads()
        };
        let given = executor.start();
        let streams = streams(count, rng).into_par_iter().enumerate();
        let all = Self(
            streams
                .map(|(index, rng)| begin(if index == 0 { given } else { None }, rng))
                .collect(),
        );
        all.offer(executor);
        all
    }

    fn offer(&self, executor: &mut Executor<'_>) {
        let bests: Vec<_> = self.0.iter().map(|it| it.best()).collect();
        for (cost, order) in &bests {
            executor.offer(*cost, order);
        }
        for (_, (cost, _)) in self.0.iter().zip(bests).filter(|it| it.0.has_converged()) {
            executor.end_restart(cost);
        }
    }
}

impl Algorithm for MultiStart<'_> {
    fn step(&mut self, executor: &mut Executor<'_>) -> Step {
        let clock = executor.clock;
        self.0.par_iter_mut().for_each(|it| it.generation(clock));
        self.offer(executor);
        CONTINUE
    }
}
