//! How a run is asked for, and what it tells.

use super::Backend;
use super::conventional::Ga;
use super::objective::Objective;
use super::operators::{Crossing, Mutating};
use super::varied::Latest;
use crate::Error;

/// Everything that decides a run.
pub struct Setup<'a> {
    pub len: usize,
    pub population: usize,
    pub seed: u64,
    pub backend: Backend,
    pub crossover: &'a Crossing<'a>,
    pub mutation: &'a Mutating<'a>,
    pub objective: Box<dyn Objective + 'a>,
    /// The first members, of which there are at most `population`.
    pub starts: &'a [Vec<u32>],
    /// The order that is shuffled to make each of the others; the identity if there is none.
    pub unshuffled: Option<&'a [u32]>,
    /// None for the paper's EA.
    pub ga: Option<Ga>,
}

impl<'a> Setup<'a> {
    /// The paper's.
    pub const POPULATION: usize = 100;
    pub const SEED: u64 = 1;

    pub fn new(
        len: usize,
        crossover: &'a Crossing<'a>,
        mutation: &'a Mutating<'a>,
        objective: Box<dyn Objective + 'a>,
    ) -> Self {
        Self {
            len,
            population: Self::POPULATION,
            seed: Self::SEED,
            backend: Backend::default(),
            crossover,
            mutation,
            objective,
            starts: &[],
            unshuffled: None,
            ga: None,
        }
    }
}

/// A run in progress. Nothing allocates once it has started.
pub trait Evolution {
    fn step(&mut self) -> Result<(), Error>;

    fn best_cost(&self) -> i64;

    /// The first population, or the offspring of the last step.
    fn latest(&self) -> Latest<'_>;

    /// The size of the first population, plus the offspring that an operator was applied to.
    fn orders_made(&self) -> u64;

    /// How many costs the objective has worked out.
    fn costs_computed(&self) -> u64;
}
