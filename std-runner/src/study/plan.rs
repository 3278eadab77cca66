//! Checked settings, and how each of their runs is made.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};

use permevo::catalog::AnyCrossover;
use permevo::rand_core::SeedableRng;
use permevo_engine::error::same_length;
use permevo_engine::text::{Quoted, quoted};
use permevo_engine::{Crossing, Ga, Mutating, Setup, check_search_size};
use permevo_search::LocalMethod;
use rand_pcg::Pcg64Mcg;

use super::design::{Algorithm, Subject, Task};
use super::landscape::{Landscape, Source, random_order};
use super::method::Method;
use super::own::{Code, Own, OwnCost, OwnMethod, Role};
use super::running::Running;
use super::runs::{MAX_COST, Run};
use super::trace::{Target, Trace};
use super::{INSTANCE, Label, Settings};
use crate::problem::{Recombination, parse_mutation};
use crate::{Backend, Error, Problem, hash};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "in a study, a mutation of your own goes with evolve and ga alone; to anneal with it, give a method of your own"
    )]
    OwnMutation,
    #[error(
        "the best cost on {0} is {1:e}, and a study's statistics need it from -{MAX_COST:e} to {MAX_COST:e}"
    )]
    Unbounded(Quoted, f64),
    #[error("there is no landscape {0}")]
    Landscape(Quoted),
    #[error("{0} keeps the whole population of {1}; give a smaller elite")]
    NoOffspring(Quoted, usize),
    #[error("{0} would never change an order with the crossover {1}; give pm above 0")]
    NoVariation(Quoted, Quoted),
}

/// An algorithm, ready to run on any landscape.
enum Search<'a> {
    Genetic {
        ga: Option<Ga>,
        population: usize,
        crossover: &'a str,
        mutation: Mutating<'a>,
    },
    Local(LocalMethod<'static>),
    Own(&'a OwnMethod),
}

pub(super) struct Plan<'a> {
    pub(super) settings: &'a Settings,
    backend: Backend,
    /// For each landscape, with the crossovers by name, since a problem may build its own.
    sources: Vec<(Source<'a>, HashMap<&'a str, Crossing<'a>>)>,
    searches: Vec<(Algorithm<'a>, Search<'a>)>,
    checkpoints: Vec<u64>,
}

/// What a plan is built from.
struct Parts<'a> {
    settings: &'a Settings,
    own: &'a [Own],
    /// The longest of the tasks.
    longest: usize,
}

impl<'a> Parts<'a> {
    fn code(&self, role: Role, name: &str) -> Option<&'a Code> {
        let own = self
            .own
            .iter()
            .find(|own| own.role() == role && own.name == name);
        own.map(|own| &own.code)
    }

    fn source(
        &self,
        landscape: usize,
        problems: &'a [Problem],
        backend: Backend,
    ) -> Result<Source<'a>, Error> {
        let name = &self.settings.landscapes[landscape];
        match (
            self.settings.subject(landscape),
            self.code(Role::Cost, name),
        ) {
            (_, Some(Code::Cost(cost))) => {
                cost.source.check(self.longest).map(|()| Source::Own(cost))
            }
            (Some(Subject::Haystack(measure)), _) => Ok(Source::Haystack(measure)),
            (Some(Subject::Instance(place, _)), _) => {
                let problem = &problems[place];
                same_length(problem.length(), self.settings.task(landscape).length)?;
                Ok(Source::of_problem(problem, backend))
            }
            _ => Err(Error::usage(Fault::Landscape(quoted(name)))),
        }
    }

    fn crossovers(
        &self,
        problem: Option<&'a Problem>,
    ) -> Result<HashMap<&'a str, Crossing<'a>>, Error> {
        let mut crossovers = HashMap::new();
        for name in &self.settings.crossovers {
            let crossover = match self.code(Role::Crossover, name) {
                Some(Code::Crossover(own)) => own.check(self.longest).map(|()| own.clone())?,
                _ => Recombination::parse(name, problem)?.build(),
            };
            crossovers.insert(name.as_str(), crossover);
        }
        Ok(crossovers)
    }

    fn mutation(&self, name: &str) -> Result<Mutating<'a>, Error> {
        match self.code(Role::Mutation, name) {
            Some(Code::Mutation(own)) => own.check(self.longest).map(|()| own.clone()),
            _ => parse_mutation(name).map(Mutating::BuiltIn),
        }
    }

    fn search(&self, algorithm: Algorithm<'a>) -> Result<Search<'a>, Error> {
        if let Some(Code::Method(method)) = self.code(Role::Method, algorithm.method) {
            return Ok(Search::Own(method));
        }
        let name = algorithm.mutation.unwrap_or_default();
        let genetic = |ga| {
            Ok::<_, Error>(Search::Genetic {
                ga,
                population: algorithm.population.unwrap_or_default(),
                crossover: algorithm.crossover.unwrap_or_default(),
                mutation: self.mutation(name)?,
            })
        };
        match Method::parse(algorithm.method)? {
            Method::Evolve => genetic(None),
            Method::Ga(ga) => self
                .check_ga(ga, algorithm)
                .and_then(|()| genetic(Some(ga))),
            Method::Anneal => match self.mutation(name)? {
                Mutating::BuiltIn(mutation) => Ok(Search::Local(LocalMethod::Anneal(mutation))),
                Mutating::Own(_) => Err(Error::usage(Fault::OwnMutation)),
            },
            Method::Climb => LocalMethod::climb(&self.mutation(name)?, name).map(Search::Local),
            Method::Minimize => Ok(Search::Local(LocalMethod::Minimize)),
        }
    }

    /// A GA that never makes a new order would never spend its evaluations.
    fn check_ga(&self, ga: Ga, algorithm: Algorithm<'_>) -> Result<(), Error> {
        let method = quoted(algorithm.method);
        let population = algorithm.population.unwrap_or_default();
        let name = algorithm.crossover.unwrap_or_default();
        let offspring = ga.offspring(population);
        if offspring == 0 {
            return Err(Error::usage(Fault::NoOffspring(method, population)));
        }
        let is_inactive = match self.code(Role::Crossover, name) {
            Some(Code::Crossover(own)) => own.is_built_in(),
            _ => matches!(name.parse(), Ok(AnyCrossover::None(_))),
        };
        if ga.mutation_rate == 0.0 && (is_inactive || ga.crossover_rate == 0.0 || offspring < 2) {
            return Err(Error::usage(Fault::NoVariation(method, quoted(name))));
        }
        check_search_size(self.longest, offspring.max(population))
    }
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        settings: &'a Settings,
        problems: &'a [Problem],
        own: &'a [Own],
        backend: Backend,
    ) -> Result<Self, Error> {
        let lengths = (0..settings.task_count()).map(|task| settings.task(task).length);
        let parts = Parts {
            settings,
            own,
            longest: lengths.max().unwrap_or_default(),
        };
        let source = |landscape| {
            let source = parts.source(landscape, problems, backend)?;
            let problem = match source {
                Source::Problem(problem, _) => Some(problem),
                _ if problems.len() == 1 => problems.first(),
                _ => None,
            };
            Ok((source, parts.crossovers(problem)?))
        };
        let sources = (0..settings.landscapes.len())
            .map(source)
            .collect::<Result<_, Error>>()?;
        // A wrong name is refused even if no method takes it.
        settings
            .mutations
            .iter()
            .try_for_each(|name| parts.mutation(name).map(drop))?;
        let search = |algorithm| Ok((algorithm, parts.search(algorithm)?));
        let searches = settings
            .algorithms()
            .into_iter()
            .map(search)
            .collect::<Result<_, Error>>()?;
        Ok(Self {
            settings,
            backend,
            sources,
            searches,
            checkpoints: settings.checkpoints(),
        })
    }

    /// The seeds of a run's target and of its search. They depend on what a run is, not on where it
    /// stands, so a subset of a study repeats its rows.
    fn seeds(&self, task: Task, algorithm: Algorithm<'_>, run: usize) -> [u64; 2] {
        let landscape = match self.sources[task.landscape].0 {
            Source::Problem(..) => INSTANCE,
            _ => &self.settings.landscapes[task.landscape],
        };
        let of_target = format!("{} {landscape} {run}", self.settings.seed);
        let mut of_search = of_target.clone();
        for label in [algorithm.crossover, algorithm.mutation]
            .into_iter()
            .flatten()
        {
            of_search += &format!(" {}", Label::new(label).canonical());
        }
        if algorithm.method != super::EVOLVE {
            of_search += &format!(" {}", algorithm.method);
        }
        [of_target, of_search].map(|name| hash::stable(name.as_bytes()))
    }

    /// The run at this position, or nothing if it was stopped.
    pub(super) fn run(&self, index: usize, stop: &AtomicBool) -> Result<Option<Run>, Error> {
        let settings = self.settings;
        let cell = index / settings.runs;
        let task = settings.task(cell / self.searches.len());
        let (algorithm, search) = &self.searches[cell % self.searches.len()];
        let [target_seed, seed] = self.seeds(task, *algorithm, index % settings.runs);
        let (source, crossovers) = &self.sources[task.landscape];
        let mut landscape = source
            .landscape(|| random_order(task.length, &mut Pcg64Mcg::seed_from_u64(target_seed)))?;
        let is_haystack = matches!(landscape, Landscape::Haystack { .. });
        let target = settings.target(task.landscape).map(|cost| Target {
            cost,
            is_optimum: is_haystack,
        });
        let mut trace = Trace::new(&self.checkpoints, settings.unit(), target);

        let running = Running {
            settings,
            length: task.length,
            seed,
            stop,
            trace: RefCell::new(&mut trace),
        };
        let evaluations = match search {
            &Search::Genetic {
                ga,
                population,
                crossover,
                ref mutation,
            } => {
                let crossover = &crossovers[crossover];
                landscape = landscape.for_operators(crossover, mutation);
                let ga = match landscape {
                    Landscape::Own(&OwnCost { value, .. }) => ga.map(|ga| Ga { value, ..ga }),
                    _ => ga,
                };
                let room = ga.map_or(0, |ga| ga.offspring(population)).max(population);
                let setup = landscape.setup(task.length, room, (crossover, mutation), self.backend);
                running.evolve(
                    &landscape,
                    Setup {
                        population,
                        seed,
                        ga,
                        ..setup
                    },
                )
            }
            &Search::Local(method) => running.search_locally(&landscape, method),
            Search::Own(method) => running.try_out(&landscape, &***method),
        }?;
        if stop.load(Ordering::Relaxed) {
            return Ok(None);
        }
        let run = trace.finish(evaluations, |order| landscape.spell(order));
        let name = quoted(&settings.landscapes[task.landscape]);
        match run.costs.iter().find(|cost| cost.abs() > MAX_COST) {
            Some(&cost) => Err(Error::failure(Fault::Unbounded(name, cost))),
            None => Ok(Some(run)),
        }
    }
}
