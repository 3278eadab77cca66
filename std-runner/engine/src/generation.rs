//! The generation step of [`permevo::evolve::AdaptiveEa`], on columns. It makes the same draws in
//! the same order. A conventional GA shares all of it but selection, replacement and the adapting of rates.

use bytemuck::{Zeroable, cast_slice_mut};
use permevo::ScratchView;
use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::internal::{rates, shuffle};
use permevo::mutation::{Move, Mutation};
use permevo::rand_core::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::Backend;
use super::columns::{Columns, LANES};
use super::conventional::{Conventional, Ga};
use super::draws::{choose, draw_each, draw_u16s};
use super::kernel::Kernel;
use super::objective::{Batch, Moved, Objective, Parents, Swapped, detached};
use super::operators::{Crossing, Mutating, Operator, RowOperator};
use super::rows::{self, Rows};
use super::simd::{Block, Simd};
use super::varied::{Latest, VariationMask};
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

/// An operator that is ready to run.
enum PreparedOperator<'a, BuiltIn> {
    BuiltIn(BuiltIn),
    Own(RowOperator<'a>),
}

impl<'a, B: Copy> PreparedOperator<'a, B> {
    fn new(operator: &'a Operator<'a, B>, len: usize) -> Result<Self, Error> {
        Ok(match operator {
            Operator::BuiltIn(operator) => Self::BuiltIn(*operator),
            Operator::Own(source) => Self::Own(source.start(len)?),
        })
    }
}

/// The offspring that have changed, as a [`Batch`] lists them. Each list has room for all.
struct Changes {
    swapped: Vec<Swapped>,
    swapped_count: usize,
    moved: Vec<Moved>,
    rearranged: Vec<u32>,
    is_crossed: Vec<bool>,
}

pub(super) struct Generations<'a, K: Kernel> {
    kernel: K,
    backend: Backend,
    crossover: PreparedOperator<'a, AnyCrossover>,
    mutation: PreparedOperator<'a, AnyMutation>,
    objective: Box<dyn Objective + 'a>,
    current: Columns,
    next: Columns,
    /// The best so far.
    elite: Columns,
    conventional: Option<Conventional>,
    varied: VariationMask,
    orders_made: u64,
    has_stepped: bool,
    /// The member of `current` that each of `next` began as.
    parents: Vec<u32>,
    changes: Changes,
    /// Sixteen random bits for each member.
    draws: Vec<u16>,
    /// The pairs that cross, and later the rows that mutate.
    chosen: Vec<u32>,
    scratch: Vec<Block>,
    memory: K::Memory,
    rng: Pcg64Mcg,
    evaluations: u64,
}

impl<K: Kernel> Evolution for Generations<'_, K> {
    fn step(&mut self) -> Result<(), Error> {
        let simd = self.kernel.simd();
        simd.run(
            #[inline(always)]
            || self.select(),
        );
        if !matches!(
            self.crossover,
            PreparedOperator::BuiltIn(AnyCrossover::None(_))
        ) {
            simd.run(
                #[inline(always)]
                || self.cross(),
            )?;
        }
        simd.run(
            #[inline(always)]
            || self.mutate(),
        )?;
        self.score()?;
        self.has_stepped = true;
        simd.run(
            #[inline(always)]
            || self.replace(),
        );
        Ok(())
    }

    fn best_cost(&self) -> i64 {
        self.elite.costs[0]
    }

    fn latest(&self) -> Latest<'_> {
        let is_in_next = self.has_stepped && self.conventional.is_some();
        let columns = if is_in_next {
            &self.next
        } else {
            &self.current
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

impl<'a, K: Kernel> Generations<'a, K> {
    pub(super) fn new(kernel: K, setup: Setup<'a>) -> Result<Self, Error> {
        let Setup {
            len,
            population,
            backend,
            mut objective,
            ..
        } = setup;
        let crossover = PreparedOperator::new(setup.crossover, len)?;
        let mutation = PreparedOperator::new(setup.mutation, len)?;
        let mut rng = Pcg64Mcg::seed_from_u64(setup.seed);
        let mut current = Columns::new(len, population);
        for (row, genes) in current.genes.chunks_exact_mut(kernel.stride()).enumerate() {
            let start = setup.starts.get(row).map(Vec::as_slice);
            if let Some(order) = start.or(setup.unshuffled) {
                rows::write(order, genes);
            }
            if start.is_none() {
                shuffle(&mut cast_slice_mut::<_, K::Gene>(genes)[..len], &mut rng);
            }
            [
                current.crossover_rates[row],
                current.mutation_rates[row],
                current.sigmas[row],
            ] = rates::initial(&mut rng);
        }

        let all: Vec<_> = (0..population as u32).collect();
        let evaluations = objective.score(Batch::without_parents(
            backend,
            Rows::new(&current.genes, len),
            &all,
            &mut current.costs,
        ))?;
        let best = (0..population)
            .min_by_key(|&row| current.costs[row])
            .unwrap_or(0);
        let mut elite = Columns::new(len, 1);
        elite.copy_member(0, &current, best, kernel.stride());
        let offspring = setup
            .ga
            .map_or(population - 1, |ga| ga.offspring(population));
        // The spare row is the elite's in the paper's EA, and the partner of an odd row in any.
        let size = offspring + 1;
        let mut next = Columns::new(len, size);
        Ok(Self {
            kernel,
            backend,
            crossover,
            mutation,
            objective,
            conventional: setup
                .ga
                .map(|ga| Conventional::new(ga, population, &mut next)),
            varied: VariationMask::new(offspring),
            orders_made: population as u64,
            has_stepped: false,
            parents: vec![0; size],
            changes: Changes {
                swapped: vec![Swapped::default(); size],
                swapped_count: 0,
                moved: Vec::with_capacity(size),
                rearranged: Vec::with_capacity(size),
                is_crossed: vec![false; size],
            },
            draws: vec![0; next.sigmas.len()],
            chosen: vec![0; size + LANES],
            next,
            memory: K::Memory::default(),
            scratch: vec![Block::zeroed(); kernel.scratch_blocks()],
            current,
            elite,
            rng,
            evaluations: evaluations as u64,
        })
    }

    #[inline(always)]
    fn offspring(&self) -> usize {
        self.parents.len() - 1
    }

    #[inline(always)]
    fn select(&mut self) {
        let count = self.offspring();
        let Self {
            current, next, rng, ..
        } = self;
        let parents = &mut self.parents[..count];
        match &mut self.conventional {
            Some(ga) => ga.select(current, parents, next, rng),
            None => next.select(
                self.kernel.simd(),
                current,
                self.kernel.stride(),
                parents,
                rng,
            ),
        }
        self.changes.swapped_count = 0;
        self.changes.moved.clear();
        self.changes.rearranged.clear();
        self.changes.is_crossed.fill(false);
    }

    #[inline(always)]
    fn cross(&mut self) -> Result<(), Error> {
        let count = self.offspring() / 2;
        draw_u16s(self.kernel.simd(), &mut self.draws, count, &mut self.rng);
        let pairs = choose::<2>(
            self.kernel.simd(),
            &self.next.crossover_rates,
            &self.draws,
            count,
            &mut self.varied.crossed,
            &mut self.chosen,
        );
        let genes = &mut self.next.genes;
        let changed = match &mut self.crossover {
            PreparedOperator::BuiltIn(crossover) => self.kernel.cross(
                crossover,
                genes,
                pairs,
                &mut self.scratch,
                &mut self.memory,
                &mut self.rng,
            )?,
            PreparedOperator::Own(cross) => {
                let size = 2 * self.kernel.stride();
                for &pair in &*pairs {
                    cross(&mut genes[pair as usize * size..][..size], &mut self.rng)?;
                }
                pairs.len()
            }
        };
        for &pair in &pairs[..changed] {
            self.changes.rearranged.extend([2 * pair, 2 * pair + 1]);
            self.changes.is_crossed.as_chunks_mut().0[pair as usize] = [true; 2];
        }
        Ok(())
    }

    #[inline(always)]
    fn mutate(&mut self) -> Result<(), Error> {
        let count = self.offspring();
        let stride = self.kernel.stride();
        let len = self.next.len;
        draw_u16s(self.kernel.simd(), &mut self.draws, count, &mut self.rng);
        let rows = choose::<1>(
            self.kernel.simd(),
            &self.next.mutation_rates,
            &self.draws,
            count,
            &mut self.varied.mutated,
            &mut self.chosen,
        );
        let genes = &mut self.next.genes[..];
        let Changes {
            swapped,
            swapped_count,
            moved,
            rearranged,
            is_crossed,
        } = &mut self.changes;

        if matches!(
            self.mutation,
            PreparedOperator::BuiltIn(AnyMutation::Swap(_))
        ) && len >= 2
        {
            let mut count = 0;
            let scaled =
                |fraction: u32, bound: usize| ((u64::from(fraction) * bound as u64) >> 32) as usize;
            draw_each(rows, &mut self.rng, |&mut row, word| {
                let first = scaled(word as u32, len);
                let other = scaled((word >> 32) as u32, len - 1);
                let second = other + usize::from(other >= first);
                cast_slice_mut::<_, K::Gene>(&mut genes[row as usize * stride..][..stride])
                    .swap(first, second);
                swapped[count] = Swapped::new(row, first, second);
                count += usize::from(!is_crossed[row as usize]);
            });
            *swapped_count = count;
            return Ok(());
        }

        for &row in &*rows {
            let blocks = &mut genes[row as usize * stride..][..stride];
            let change = match &mut self.mutation {
                PreparedOperator::BuiltIn(mutation) => {
                    let scratch = ScratchView::new(cast_slice_mut(&mut self.scratch));
                    let change = mutation.draw(len, scratch, &mut self.rng)?;
                    self.kernel.apply(&change, blocks, len)?;
                    detached(&change)
                }
                PreparedOperator::Own(mutate) => {
                    (!mutate(blocks, &mut self.rng)?).then_some(Move::Stay)
                }
            };
            match change {
                _ if is_crossed[row as usize] => {}
                Some(Move::Stay) => {}
                Some(Move::Swap(first, second)) => {
                    swapped[*swapped_count] = Swapped::new(row, first, second);
                    *swapped_count += 1;
                }
                Some(change) => moved.push(Moved { row, change }),
                None => rearranged.push(row),
            }
        }
        Ok(())
    }

    fn score(&mut self) -> Result<(), Error> {
        let Changes {
            swapped,
            swapped_count,
            moved,
            rearranged,
            ..
        } = &self.changes;
        let evaluations = self.objective.score(Batch {
            backend: self.backend,
            rows: Rows::new(&self.next.genes, self.next.len),
            parents: Some(Parents {
                rows: self.current.rows(),
                costs: &self.current.costs,
                of: &self.parents,
            }),
            swapped: &swapped[..*swapped_count],
            moved,
            rearranged,
            costs: &mut self.next.costs,
        })?;
        self.evaluations += evaluations as u64;
        Ok(())
    }

    #[inline(always)]
    fn adapt(&mut self) {
        let count = self.offspring();
        let padded = count.next_multiple_of(LANES / 2);
        let Columns {
            crossover_rates,
            mutation_rates,
            sigmas,
            ..
        } = &mut self.next;
        let sigmas = sigmas[..padded].as_chunks_mut::<{ LANES / 2 }>().0;
        for column in [crossover_rates, mutation_rates] {
            draw_u16s(self.kernel.simd(), &mut self.draws, count, &mut self.rng);
            let noise = sigmas.iter().zip(self.draws.as_chunks::<{ LANES / 2 }>().0);
            for (column, (sigmas, draws)) in column
                .as_chunks_mut::<{ LANES / 2 }>()
                .0
                .iter_mut()
                .zip(noise)
            {
                *column = std::array::from_fn(|lane| {
                    rates::perturb_rate(column[lane], sigmas[lane], draws[lane])
                });
            }
        }
        draw_u16s(self.kernel.simd(), &mut self.draws, count, &mut self.rng);
        for (sigmas, draws) in sigmas
            .iter_mut()
            .zip(self.draws.as_chunks::<{ LANES / 2 }>().0)
        {
            *sigmas = std::array::from_fn(|lane| rates::perturb_sigma(sigmas[lane], draws[lane]));
        }
    }

    #[inline(always)]
    fn replace(&mut self) {
        self.orders_made += self.varied.count();
        if let Some(ga) = &mut self.conventional {
            ga.replace(&mut self.current, &self.next);
            return self.update_elite();
        }
        self.adapt();
        self.next
            .copy_member(self.offspring(), &self.elite, 0, self.kernel.stride());
        self.update_elite();
        std::mem::swap(&mut self.current, &mut self.next);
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
            self.elite
                .copy_member(0, &self.next, row, self.kernel.stride());
        }
    }
}
