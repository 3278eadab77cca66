//! Checked settings, and how each of their runs is made.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use permevo::catalog::Feature;
use permevo::internal::shuffle;
use permevo::rand_core::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::own::{Code, Own, OwnCost};
use super::rows::MAX_COST;
use super::{Label, Settings};
use crate::engine::{Crossing, Evolution, Mutating, ObjectiveSource, Setup};
use crate::error::same_length;
use crate::problem::{Kind, Recombination, parse_mutation};
use crate::search::{Evolving, Executor, Haystack, Judgement, Limits, Stop};
use crate::text::{Quoted, quoted};
use crate::{Backend, Error, Problem, hash};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "the best cost on {0} is {1:e}, and a study's statistics need it from -{MAX_COST:e} to {MAX_COST:e}"
    )]
    Unbounded(Quoted, f64),
    #[error("there is no landscape {0}")]
    Landscape(Quoted),
}

enum Landscape<'a> {
    Haystack(Feature),
    Problem(&'a dyn Kind, Box<dyn ObjectiveSource + 'a>),
    Own(&'a OwnCost),
}

pub(super) struct Plan<'a> {
    pub(super) settings: &'a Settings,
    backend: Backend,
    landscapes: Vec<Landscape<'a>>,
    crossovers: Vec<Crossing<'a>>,
    mutations: Vec<Mutating<'a>>,
    checkpoints: Vec<u64>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        settings: &'a Settings,
        problem: Option<&'a Problem>,
        own: &'a [Own],
        backend: Backend,
    ) -> Result<Self, Error> {
        let len = settings.length;
        let named = |name: &String| {
            let name = name.clone();
            own.iter()
                .filter(move |own| own.name == name)
                .map(|own| &own.code)
        };
        let landscape = |name: &String| {
            let cost = named(name).find_map(|code| {
                if let Code::Cost(cost) = code {
                    Some(cost)
                } else {
                    None
                }
            });
            match (Feature::named(name), cost, problem) {
                (Some(feature), ..) => Ok(Landscape::Haystack(feature)),
                (_, Some(cost), _) => cost.source.check(len).map(|()| Landscape::Own(cost)),
                (.., Some(Problem { kind, .. })) => {
                    Ok(Landscape::Problem(&**kind, kind.objective(backend)))
                }
                _ => Err(Error::usage(Fault::Landscape(quoted(name)))),
            }
        };
        let crossover =
            |name: &String| match named(name).find(|code| matches!(code, Code::Crossover(_))) {
                Some(Code::Crossover(own)) => own.check(len).map(|()| own.clone()),
                _ => Ok(Recombination::parse(name, problem)?.build()),
            };
        let mutation =
            |name: &String| match named(name).find(|code| matches!(code, Code::Mutation(_))) {
                Some(Code::Mutation(own)) => own.check(len).map(|()| own.clone()),
                _ => parse_mutation(name).map(Mutating::BuiltIn),
            };
        if let Some(problem) = problem {
            same_length(problem.kind.len(), len)?;
        }
        Ok(Self {
            settings,
            backend,
            crossovers: settings
                .crossovers
                .iter()
                .map(crossover)
                .collect::<Result<_, _>>()?,
            mutations: settings
                .mutations
                .iter()
                .map(mutation)
                .collect::<Result<_, _>>()?,
            landscapes: settings
                .landscapes
                .iter()
                .map(landscape)
                .collect::<Result<_, _>>()?,
            checkpoints: settings.checkpoints(),
        })
    }

    /// The best cost at each checkpoint of one run, or nothing if it was stopped.
    pub(super) fn run(&self, index: usize, stop: &AtomicBool) -> Result<Option<Vec<f64>>, Error> {
        let Settings {
            length, population, ..
        } = *self.settings;
        let id = self.settings.run_id(index);
        let crossover = &self.crossovers[id.crossover];
        let mutation = &self.mutations[id.mutation];

        // Streams depend on what a run is, not on where it stands, so a subset repeats its rows.
        let [landscape, crossover_name, mutation_name] = self.settings.names(id);
        let target_name = format!("{} {landscape} {}", self.settings.seed, id.run);
        let operators = [crossover_name, mutation_name]
            .map(|label| Label::new(label).canonical())
            .join(" ");
        let seed = hash::stable(format!("{target_name} {operators}").as_bytes());
        let seeded = |setup| Setup {
            population,
            seed,
            backend: self.backend,
            ..setup
        };
        let on = |objective| seeded(Setup::new(length, crossover, mutation, objective));

        let haystack;
        let costs = match &self.landscapes[id.landscape] {
            &Landscape::Haystack(feature) => {
                let mut target: Vec<_> = (0..length as u32).collect();
                shuffle(
                    &mut target,
                    &mut Pcg64Mcg::seed_from_u64(hash::stable(target_name.as_bytes())),
                );
                haystack = Haystack::new(feature, target, crossover, mutation);
                let setup = seeded(haystack.setup(crossover, mutation, self.backend));
                self.follow(setup, stop, Some(0), |run| run.best_cost() as f64)
            }
            Landscape::Problem(kind, source) => {
                let mut best = vec![0; length];
                self.follow(on(source.start(length, population)), stop, None, |run| {
                    run.read_best(&mut best);
                    kind.cost(&best).to_f64()
                })
            }
            Landscape::Own(cost) => {
                let setup = on(cost.source.start(length, population));
                self.follow(setup, stop, None, |run| (cost.value)(run.best_cost()))
            }
        }?;
        match costs.iter().flatten().find(|cost| cost.abs() > MAX_COST) {
            Some(&cost) => Err(Error::failure(Fault::Unbounded(quoted(landscape), cost))),
            None => Ok(costs),
        }
    }

    /// The `cost` at each checkpoint, or nothing if the run was stopped.
    fn follow(
        &self,
        setup: Setup<'_>,
        stop: &AtomicBool,
        optimum: Option<i64>,
        mut cost: impl FnMut(&dyn Evolution) -> f64,
    ) -> Result<Option<Vec<f64>>, Error> {
        let limits = Limits {
            generations: self.checkpoints.last().copied(),
            ..Limits::default()
        };
        let mut judge = |cost, _: &[u32]| match optimum == Some(cost) {
            true => Judgement::Final(Stop::Optimal),
            false => Judgement::Acceptable,
        };
        let mut executor = Executor::new(setup.len, limits, Some(stop), &mut judge);
        let mut evolving = Evolving::start(setup, &mut executor)?;
        let mut costs = Vec::with_capacity(self.checkpoints.len());
        executor.run_watched(&mut evolving, |evolving, executor| {
            if self.checkpoints.get(costs.len()) == Some(&executor.generations()) {
                costs.push(cost(&*evolving.run));
            }
            ControlFlow::Continue(())
        })?;
        if executor.finish().1 == Stop::Optimal {
            costs.resize(self.checkpoints.len(), cost(&*evolving.run));
        }
        Ok((costs.len() == self.checkpoints.len()).then_some(costs))
    }
}
