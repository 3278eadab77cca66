//! One generation of the paper's EA or of a conventional GA, on columns.

use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::internal::{rates, shuffle};
use permevo::rand_core::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::Backend;
use super::adaptive;
use super::changes::Changes;
use super::columns::{Columns, LANES};
use super::conventional::Conventional;
use super::draws::{Draws, choose};
use super::objective::{Batch, Objective, Parents};
use super::operators::Operator;
use super::rows::{self, is_short};
use super::setup::{Evolution, Setup};
use super::simd::Simd;
use super::variation::Variation;
use super::varied::{Latest, VariationMask};
use crate::Error;

/// How parents are selected, and how the offspring replace them.
enum Scheme {
    Adaptive,
    Conventional(Box<Conventional>),
}

pub(super) struct Generations<'a, S> {
    simd: S,
    backend: Backend,
    scheme: Scheme,
    variation: Box<dyn Variation + 'a>,
    has_crossover: bool,
    /// Whether the mutation is the built-in swap, which is drawn for all rows at once.
    swaps: bool,
    objective: Box<dyn Objective + 'a>,
    /// These change places in each generation.
    current: Box<Columns>,
    next: Box<Columns>,
    /// The best so far.
    elite: Columns,
    /// The member of `current` that each of `next` began as.
    parents: Vec<u32>,
    /// The pairs that cross, and later the rows that mutate.
    chosen: Vec<u32>,
    changes: Changes,
    varied: VariationMask,
    /// For the choices that are made for all members at once.
    draws: Draws,
    /// For those that an operator makes.
    rng: Pcg64Mcg,
    has_stepped: bool,
    orders_made: u64,
    evaluations: u64,
}

impl<S: Simd> Evolution for Generations<'_, S> {
    fn step(&mut self) -> Result<(), Error> {
        self.simd.run(
            #[inline(always)]
            || {
                self.select();
                self.cross()?;
                self.mutate()?;
                self.score()?;
                self.replace();
                Ok(())
            },
        )
    }

    fn best_cost(&self) -> i64 {
        self.elite.costs[0]
    }

    fn latest(&self) -> Latest<'_> {
        let columns = match self.scheme {
            Scheme::Conventional(_) if self.has_stepped => &self.next,
            _ => &self.current,
        };
        Latest {
            rows: columns.rows(),
            costs: &columns.costs,
            varied: self.has_stepped.then_some(&self.varied),
        }
    }

    fn orders_made(&self) -> u64 {
        self.orders_made
    }

    fn costs_computed(&self) -> u64 {
        self.evaluations
    }
}

/// The first members, with their rates and without their costs.
fn first_population(setup: &Setup<'_>, rng: &mut Pcg64Mcg) -> Columns {
    let len = setup.len;
    let mut members = Columns::new(len, setup.population);
    for row in 0..setup.population {
        let genes = members.row_mut(row);
        let start = setup.starts.get(row).map(Vec::as_slice);
        if let Some(order) = start.or(setup.unshuffled) {
            rows::write(order, genes);
        }
        match start {
            Some(_) => {}
            None if is_short(len) => {
                shuffle(&mut bytemuck::cast_slice_mut::<_, u8>(genes)[..len], rng)
            }
            None => shuffle(&mut bytemuck::cast_slice_mut::<_, u16>(genes)[..len], rng),
        }
        members.set_rates(row, rates::initial(rng));
    }
    members
}

impl<'a, S: Simd> Generations<'a, S> {
    pub(super) fn new(
        simd: S,
        variation: Box<dyn Variation + 'a>,
        mut setup: Setup<'a>,
    ) -> Result<Self, Error> {
        let Setup {
            len,
            population,
            backend,
            ..
        } = setup;
        let mut rng = Pcg64Mcg::seed_from_u64(setup.seed);
        let mut current = first_population(&setup, &mut rng);
        let offspring = setup
            .ga
            .map_or(population - 1, |ga| ga.offspring(population));
        // The spare row is the elite's in the paper's EA, and the partner of an odd row in any.
        let size = offspring + 1;
        let all = Changes::of_all(population);
        let rows = rows::Rows::new(&current.genes, len);
        let batch = Batch::without_parents(backend, rows, &all, &mut current.costs);
        let evaluations = setup.objective.score(batch)?;

        let best = (0..population)
            .min_by_key(|&row| current.costs[row])
            .unwrap_or(0);
        let mut elite = Columns::new(len, 1);
        elite.copy_member(0, &current, best);
        let mut next = Columns::new(len, size);
        let scheme = match setup.ga {
            Some(ga) => {
                Scheme::Conventional(Box::new(Conventional::new(ga, population, &mut next)))
            }
            None => Scheme::Adaptive,
        };
        Ok(Self {
            simd,
            backend,
            scheme,
            variation,
            has_crossover: !matches!(setup.crossover, Operator::BuiltIn(AnyCrossover::None(_))),
            swaps: matches!(setup.mutation, Operator::BuiltIn(AnyMutation::Swap(_))) && len >= 2,
            objective: setup.objective,
            current: Box::new(current),
            next: Box::new(next),
            elite,
            parents: vec![0; size.next_multiple_of(2 * LANES)],
            chosen: vec![0; size + LANES],
            changes: Changes::new(size),
            varied: VariationMask::new(offspring),
            draws: Draws::new(size, &mut rng),
            rng,
            has_stepped: false,
            orders_made: population as u64,
            evaluations: evaluations as u64,
        })
    }

    #[inline(always)]
    fn offspring(&self) -> usize {
        self.next.costs.len() - 1
    }

    #[inline(always)]
    fn select(&mut self) {
        let count = self.offspring();
        let Self {
            current,
            next,
            parents,
            ..
        } = self;
        match &mut self.scheme {
            Scheme::Adaptive => {
                adaptive::select(
                    self.simd,
                    current,
                    self.elite.costs[0],
                    parents,
                    next,
                    &mut self.draws,
                );
            }
            Scheme::Conventional(ga) => {
                ga.select(current, &mut parents[..count], next, &mut self.rng)
            }
        }
        self.variation
            .copy(&current.genes, &parents[..count], &mut next.genes);
        self.changes.clear();
    }

    #[inline(always)]
    fn cross(&mut self) -> Result<(), Error> {
        if !self.has_crossover {
            return Ok(());
        }
        let count = self.offspring() / 2;
        let pairs = choose::<2, S>(
            self.simd,
            self.next.crossover_rates(),
            &mut self.draws,
            count,
            &mut self.varied.crossed,
            &mut self.chosen,
        );
        self.variation.cross(
            &mut self.next.genes,
            pairs,
            &mut self.changes,
            &mut self.rng,
        )
    }

    #[inline(always)]
    fn mutate(&mut self) -> Result<(), Error> {
        let count = self.offspring();
        let chosen = if self.swaps {
            self.changes.swapped.room()
        } else {
            &mut self.chosen[..]
        };
        let rows = choose::<1, S>(
            self.simd,
            self.next.mutation_rates(),
            &mut self.draws,
            count,
            &mut self.varied.mutated,
            chosen,
        );
        let count = rows.len();
        let genes = &mut self.next.genes;
        if self.swaps {
            self.changes
                .swapped
                .draw(self.simd, count, self.next.len, &mut self.draws);
        } else {
            self.variation.mutate(
                genes,
                &self.chosen[..count],
                &mut self.changes,
                &mut self.rng,
            )?;
        }
        self.variation.swap(genes, &mut self.changes.swapped);
        if self.has_crossover {
            self.changes.find_sole_swaps();
        }
        Ok(())
    }

    #[inline(always)]
    fn score(&mut self) -> Result<(), Error> {
        let evaluations = self.objective.score(Batch {
            backend: self.backend,
            rows: rows::Rows::new(&self.next.genes, self.next.len),
            parents: Some(Parents {
                rows: self.current.rows(),
                costs: &self.current.costs,
                of: &self.parents,
            }),
            changes: &self.changes,
            costs: &mut self.next.costs,
        })?;
        self.evaluations += evaluations as u64;
        Ok(())
    }

    #[inline(always)]
    fn replace(&mut self) {
        self.has_stepped = true;
        self.orders_made += self.varied.count();
        match &mut self.scheme {
            Scheme::Adaptive => {
                adaptive::adapt(self.simd, &mut self.next, &mut self.draws);
                self.next.copy_member(self.offspring(), &self.elite, 0);
                self.update_elite();
                std::mem::swap(&mut self.current, &mut self.next);
            }
            Scheme::Conventional(ga) => {
                ga.replace(&mut self.current, &self.next);
                self.update_elite();
            }
        }
    }

    #[inline(always)]
    fn update_elite(&mut self) {
        let costs = &self.next.costs[..self.offspring()];
        let best = self.best_cost();
        if costs
            .iter()
            .fold(false, |is_beaten, &cost| is_beaten | (cost < best))
        {
            let row = (0..costs.len()).min_by_key(|&row| costs[row]).unwrap_or(0);
            self.elite.copy_member(0, &self.next, row);
        }
    }
}
