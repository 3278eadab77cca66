//! Checked settings, and how each of their runs is made.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use permevo::PermutationView;
use permevo::catalog::{AnyMutation, Feature};
use rand_pcg::{Pcg64Mcg, rand_core::SeedableRng};

use super::{Label, Settings};
use crate::engine::CoreRun;
use crate::solve::{Prepared, Recombination, parse_mutation};
use crate::{Backend, Error, Problem, Search, hash};

pub(super) struct Plan<'a> {
    pub(super) settings: &'a Settings,
    prepared: Option<Prepared<'a>>,
    backend: Backend,
    crossovers: Vec<Recombination>,
    mutations: Vec<AnyMutation>,
    checkpoints: Vec<u64>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        settings: &'a Settings,
        problem: Option<&'a Problem>,
        backend: Backend,
    ) -> Result<Self, Error> {
        settings.check()?;
        let crossovers: Vec<_> = settings
            .crossovers
            .iter()
            .map(|it| Recombination::parse(it, problem))
            .collect::<Result<_, _>>()?;
        let mutations = settings
            .mutations
            .iter()
            .map(|it| parse_mutation(it))
            .collect::<Result<_, _>>()?;
        let prepared = problem.map(|problem| Prepared::new(problem, &crossovers, backend));
        Ok(Self {
            settings,
            prepared,
            backend,
            crossovers,
            mutations,
            checkpoints: settings.checkpoints(),
        })
    }

    /// The best cost at each checkpoint of one run, or nothing if it was stopped.
    pub(super) fn run(&self, index: usize, stop: &AtomicBool) -> Result<Option<Vec<f64>>, Error> {
        let (settings, id) = (self.settings, self.settings.run_id(index));
        let (crossover, mutation) = (self.crossovers[id.crossover], self.mutations[id.mutation]);
        // Streams depend on what a run is, not on where it stands, so a subset repeats its rows.
        let landscape = &settings.landscapes[id.landscape];
        let target_name = format!("{} {landscape} {}", settings.seed, id.run);
        let labels = [
            &settings.crossovers[id.crossover],
            &settings.mutations[id.mutation],
        ];
        let [crossover_name, mutation_name] = labels.map(|label| Label::new(label).canonical());
        let seed =
            hash::stable(format!("{target_name} {crossover_name} {mutation_name}").as_bytes());

        let (mut costs, count) = (
            Vec::with_capacity(self.checkpoints.len()),
            self.checkpoints.len(),
        );
        let mut watch = |generation: u64, cost: &dyn Fn() -> f64, is_optimal: bool| {
            if is_optimal {
                costs.resize(count, cost());
            } else if generation == self.checkpoints[costs.len()] {
                costs.push(cost());
            }
            if costs.len() == count || stop.load(Ordering::Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        if let Some(prepared) = &self.prepared {
            let run = CoreRun {
                length: settings.length,
                population: settings.population,
                mutation,
                seed,
            };
            prepared.evolve(crossover, &run, &mut |generation, _, best| {
                watch(generation, &|| prepared.problem.cost(best).to_f64(), false)
            })?;
        } else if let (Some(feature), Recombination::Blind(crossover)) =
            (Feature::named(landscape), crossover)
        {
            let mut target = vec![0_u16; settings.length];
            let target = PermutationView::identity_in(&mut target)?;
            target.shuffle(&mut Pcg64Mcg::seed_from_u64(hash::stable(
                target_name.as_bytes(),
            )));
            let search = Search::new(feature, crossover, mutation).population(settings.population);
            search
                .seed(seed)
                .backend(self.backend)
                .run(target, |progress| {
                    let cost = progress.best_cost();
                    watch(progress.generation(), &|| cost as f64, cost == 0)
                })?;
        }
        Ok((costs.len() == count).then_some(costs))
    }
}
