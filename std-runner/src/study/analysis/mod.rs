//! Fitness landscape analysis: what a cost depends on, and how smooth each operator makes it.

mod inheritance;
mod result;

use std::sync::atomic::{AtomicBool, Ordering};

use permevo::catalog::Kind;
use permevo::distance::AnyDistance;
use permevo::internal::trusted;
use permevo::rand_core::SeedableRng;
use permevo::{Element, PermutationView};
use permevo_engine::error::{same_length, within};
use permevo_engine::{MAX_LENGTH, Mutating, Setup};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
pub use result::Analysis;
use result::OperatorFigures;
use statrs::statistics::Statistics;

use super::landscape::{Landscape, Source, random_order};
use super::operators;
use crate::problem::{Recombination, parse_mutation};
use crate::{Backend, DistanceMeasure, Error, Problem, Solver, hash};

const MAX_SAMPLES: usize = 10_000_000;
/// The budget of the search for an order to stand for the optimum.
const SOLVER_GENERATIONS: u64 = 200;

#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
struct Interrupted;

#[derive(Clone, Debug)]
enum Subject {
    Haystack(DistanceMeasure, usize),
    Problem(Box<Problem>),
}

/// Measures a landscape on random orders:
///
/// - the *fitness-distance correlation* under each distance (Jones and Forrest 1995);
/// - each operator's *autocorrelation* (Weinberger 1990; Manderick, de Weger and Spiessens 1991);
/// - how much of each feature its children inherit.
///
/// ```
/// use permevo::{catalog::Feature, distance::AnyDistance};
/// use permevo_runner::LandscapeAnalysis;
///
/// let found = LandscapeAnalysis::of_haystack(Feature::UndirectedEdges, 50).samples(500).run()?;
/// assert!(found.fitness_distance_correlation(AnyDistance::CyclicEdge) > Some(0.999));
/// assert!(found.autocorrelation("reversal") > found.autocorrelation("scramble"));
/// assert_eq!(found.inherited("cx", Feature::Positions), Some(1.0));
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct LandscapeAnalysis {
    subject: Subject,
    crossovers: String,
    mutations: String,
    optimum: Option<Vec<u32>>,
    samples: usize,
    seed: u64,
}

impl LandscapeAnalysis {
    fn of(subject: Subject) -> Self {
        Self {
            subject,
            crossovers: "all".into(),
            mutations: "all".into(),
            optimum: None,
            samples: 10_000,
            seed: Setup::SEED,
        }
    }

    /// Of the landscape whose cost is this distance from a random target.
    pub fn of_haystack(distance: impl Into<DistanceMeasure>, length: usize) -> Self {
        Self::of(Subject::Haystack(distance.into(), length))
    }

    /// Of a problem. Unless it is given an [`optimum`](Self::optimum), a [`Solver`] finds an order to stand for one.
    pub fn of_problem(problem: &Problem) -> Self {
        Self::of(Subject::Problem(Box::new(problem.clone())))
    }

    /// Sets the order that distances are measured from, which is also a Haystack's target.
    pub fn optimum<E: Element>(self, order: &PermutationView<E>) -> Self {
        Self {
            optimum: Some(order.indexes().map(|item| item as u32).collect()),
            ..self
        }
    }

    /// Sets the crossovers, as [`Study::crossovers`](crate::Study::crossovers) does. They are otherwise all.
    pub fn crossovers(self, list: &str) -> Self {
        Self {
            crossovers: list.into(),
            ..self
        }
    }

    /// Sets the mutations, which are otherwise all.
    pub fn mutations(self, list: &str) -> Self {
        Self {
            mutations: list.into(),
            ..self
        }
    }

    /// Sets the number of random orders behind each figure, which is otherwise 10,000.
    pub fn samples(self, samples: usize) -> Self {
        Self { samples, ..self }
    }

    /// Sets the seed, which is otherwise 1.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Measures it, on the current `rayon` pool. One seed gives one result.
    ///
    /// # Errors
    /// If an operator is unknown, the length is under 3 or past 65,536, or the samples are under 2 or
    /// past 10,000,000.
    pub fn run(&self) -> Result<Analysis, Error> {
        self.run_until(&AtomicBool::new(false))
    }

    pub(crate) fn run_until(&self, stop: &AtomicBool) -> Result<Analysis, Error> {
        let (name, len, problem) = match &self.subject {
            Subject::Haystack(measure, len) => (title(*measure), *len, None),
            Subject::Problem(problem) => (problem.name.clone(), problem.length(), Some(&**problem)),
        };
        within("the length", len, 3..=MAX_LENGTH)?;
        within("the number of samples", self.samples, 2..=MAX_SAMPLES)?;
        let all_crossovers = operators::all_crossovers(problem.map_or(&[], std::slice::from_ref));
        let mut crossovers = Vec::new();
        for name in operators::expand(&self.crossovers, &all_crossovers[1..])? {
            crossovers.push((Recombination::parse(&name, problem)?.build(), name));
        }
        let mut mutations = Vec::new();
        for name in operators::expand(&self.mutations, &operators::all(Kind::Mutation))? {
            mutations.push((Mutating::BuiltIn(parse_mutation(&name)?), name));
        }

        let (optimum, reference) = self.reference(len, stop)?;
        let source = match &self.subject {
            &Subject::Haystack(measure, _) => Source::Haystack(measure),
            Subject::Problem(problem) => Source::of_problem(problem, Backend::default()),
        };
        let sampler = |purpose: &str| {
            let landscape = source.landscape(|| optimum.clone())?;
            let seed = hash::stable(format!("{} {purpose}", self.seed).as_bytes());
            Ok::<_, Error>(Sampler {
                landscape,
                len,
                samples: self.samples,
                rng: Pcg64Mcg::seed_from_u64(seed),
                stop,
            })
        };
        let by_mutations = mutations.par_iter().map(|(mutation, name)| {
            sampler(name)?.operator(name, Kind::Mutation, &mut mutation.on_orders(len)?)
        });
        let by_crossovers = crossovers.par_iter().map(|(crossover, name)| {
            sampler(name)?.operator(name, Kind::Crossover, &mut crossover.on_orders(len)?)
        });
        Ok(Analysis {
            landscape: name,
            reference,
            operators: by_mutations
                .chain(by_crossovers)
                .collect::<Result<_, _>>()?,
            correlations: sampler("distances")?.fitness_distance(&optimum)?,
        })
    }

    /// The order that distances are measured from, and what it is.
    fn reference(&self, len: usize, stop: &AtomicBool) -> Result<(Vec<u32>, String), Error> {
        same_length(len, self.optimum.as_ref().map_or(len, Vec::len))?;
        match (&self.subject, self.optimum.clone()) {
            (Subject::Problem(problem), Some(given)) => {
                let cost = problem.evaluate(trusted(&given))?.cost();
                Ok((given, format!("the given order (cost {cost})")))
            }
            (Subject::Problem(problem), None) => {
                let solver = Solver::new()
                    .seed(self.seed)
                    .generations(SOLVER_GENERATIONS);
                let found = solver.solve_watched(problem, stop, |_| ())?;
                Ok((
                    found.order().to_vec(),
                    format!("the best order found (cost {})", found.cost()),
                ))
            }
            (Subject::Haystack(measure, _), given) => {
                measure.check(len)?;
                let target = given
                    .unwrap_or_else(|| random_order(len, &mut Pcg64Mcg::seed_from_u64(self.seed)));
                Ok((target, "the target".into()))
            }
        }
    }
}

/// The paper's landscapes go by their features.
fn title(measure: DistanceMeasure) -> String {
    match measure.feature() {
        Some(feature) if measure == feature.into() => feature.to_string(),
        _ => measure.to_string(),
    }
}

/// Pearson's correlation.
fn correlation(first: &[f64], second: &[f64]) -> Option<f64> {
    let correlation = first.covariance(second) / (first.std_dev() * second.std_dev());
    correlation
        .is_finite()
        .then(|| correlation.clamp(-1.0, 1.0))
}

struct Sampler<'a> {
    landscape: Landscape<'a>,
    len: usize,
    samples: usize,
    rng: Pcg64Mcg,
    stop: &'a AtomicBool,
}

impl Sampler<'_> {
    fn draw(&mut self) -> Result<Vec<u32>, Error> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(Error::failure(Interrupted));
        }
        Ok(random_order(self.len, &mut self.rng))
    }

    fn fitness_distance(
        mut self,
        optimum: &[u32],
    ) -> Result<Vec<(AnyDistance, Option<f64>)>, Error> {
        let mut costs = Vec::new();
        let mut distances = vec![Vec::new(); AnyDistance::ALL.len()];
        for _ in 0..self.samples {
            let order = self.draw()?;
            costs.push(self.landscape.cost(&order)?);
            for (column, &distance) in distances.iter_mut().zip(AnyDistance::ALL) {
                column.push(
                    DistanceMeasure::from(distance).between(trusted(&order), trusted(optimum))?,
                );
            }
        }
        let correlations = distances.iter().map(|column| correlation(&costs, column));
        Ok(AnyDistance::ALL.iter().copied().zip(correlations).collect())
    }

    /// Independent parents give a mutation the same figure as a random walk would, with less noise.
    fn operator(
        mut self,
        name: &str,
        kind: Kind,
        vary: &mut impl FnMut(&mut [Vec<u32>], &mut Pcg64Mcg) -> Result<(), Error>,
    ) -> Result<OperatorFigures, Error> {
        let count = if kind == Kind::Crossover { 2 } else { 1 };
        let mut before = Vec::new();
        let mut after = Vec::new();
        let mut totals = [0.0; 5];
        for _ in 0..self.samples {
            let parents: Vec<_> = (0..count).map(|_| self.draw()).collect::<Result<_, _>>()?;
            let mut children = parents.clone();
            vary(&mut children, &mut self.rng)?;
            before.push(self.total_cost(&parents)?);
            after.push(self.total_cost(&children)?);
            let parents: Vec<_> = parents.iter().map(Vec::as_slice).collect();
            let shares = inheritance::shares(&children[0], &parents, &mut self.rng);
            totals
                .iter_mut()
                .zip(shares)
                .for_each(|(total, share)| *total += share);
        }
        Ok(OperatorFigures {
            name: name.into(),
            kind,
            autocorrelation: correlation(&before, &after),
            inherited: totals.map(|total| total / self.samples as f64),
        })
    }

    fn total_cost(&self, orders: &[Vec<u32>]) -> Result<f64, Error> {
        orders.iter().map(|order| self.landscape.cost(order)).sum()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_correlation_is_scipys() {
        // scipy.stats.pearsonr
        let found = super::correlation(&[1.0, 2.0, 3.0, 5.0, 8.0], &[2.0, 1.0, 7.0, 4.0, 9.0]);
        assert!((found.unwrap() - 0.793_317_684_119_684).abs() < 1e-12);
        assert_eq!(super::correlation(&[1.0, 2.0], &[3.0, 3.0]), None);
    }
}
