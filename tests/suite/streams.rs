//! One seed gives one result within a release, down to how ties and roundings fall.
//!
//! The other tests show that the operators are right. These digests show that they have not
//! changed: when one must, raise the version, so that an unfinished study is not resumed across it.
//! A new operator changes the digests and no old stream, so the version stays.

use std::cell::RefCell;

use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::crossover::{Crossover, Eax, EdgeCosts, HeurX, NoCrossover};
use permevo::evolve::{AdaptiveEa, Pool, Slot, SteadyStateGa, Storage};
use permevo::local::{self, Annealer, Climber, Improvement};
use permevo::mutation::{Adaptive, Insertion, Mutation, Swap};
use permevo::{PermutationView, Scratch, ScratchView};

use crate::common;
use crate::common::digest::Digest;
use crate::common::{CROSSOVERS, MUTATIONS, Rng, below, dirty_scratch, rng, view_mut};

impl Digest {
    /// Runs `operate` on two permutations that start unrelated, and later on near copies.
    fn add_rounds(
        &mut self,
        mut operate: impl FnMut([&mut PermutationView<u16>; 2], &mut ScratchView<u16>, &mut Rng),
    ) {
        let rng = &mut rng(1);
        for len in [2, 3, 4, 7, 12, 40, 256, 257] {
            let mut a: Vec<u16> = (0..len as u16).collect();
            let mut scratch = dirty_scratch(2 * len, rng);
            let mut b = a.clone();
            for round in 0..if len < 50 { 60 } else { 4 } {
                if round % 2 == 0 {
                    view_mut(&mut b).shuffle(rng);
                } else {
                    b.clone_from(&a);
                    (0..3).for_each(|_| b.swap(below(rng, len), below(rng, len)));
                }
                operate(
                    [view_mut(&mut a), view_mut(&mut b)],
                    ScratchView::new(&mut scratch),
                    rng,
                );
                self.add(a.iter().chain(&b).map(|&element| element.into()));
            }
        }
    }
}

#[test]
fn crossovers_and_mutations_are_unchanged() {
    let mut crossed = Digest::default();
    let mut mutated = Digest::default();
    for crossover in CROSSOVERS.map(|name| name.parse::<AnyCrossover>().unwrap()) {
        crossed.add_rounds(|[a, b], scratch, rng| crossover.cross(a, b, scratch, rng).unwrap());
    }
    for mutation in MUTATIONS.map(|name| name.parse::<AnyMutation>().unwrap()) {
        mutated
            .add_rounds(|[a, _], scratch, rng| mutation.mutate(a, scratch, rng).map(drop).unwrap());
    }
    assert_eq!([crossed.0, mutated.0], [898_770_247, 402_110_095]);
}

#[test]
fn long_walks_are_unchanged() {
    let mut digest = Digest::default();
    let rng = &mut rng(2);
    let len = 700;
    for (swaps, reach) in [
        (5, len),
        (30, len),
        (200, len),
        (2000, len),
        (100, 4),
        (900, 4),
    ]
    .repeat(10)
    {
        for crossover in ["er", "eer"] {
            let a: Vec<_> = (0..len).collect();
            let mut b = a.clone();
            for _ in 0..swaps {
                let first = below(rng, len);
                b.swap(first, (first + below(rng, reach)) % len);
            }
            digest.add(common::cross(crossover, &a, &b, rng).concat());
        }
    }
    assert_eq!(digest.0, 3_113_963_001);
}

/// The vector walks ask at every step, and the core only at a tie.
#[test]
fn a_forced_step_draws_nothing() {
    let mut ties = [permevo::internal::TieBreaker::new(&mut rng(3)); 2];
    assert_eq!(ties[0].pick(1), 0);
    assert_eq!(ties[0].pick(1 << 30), ties[1].pick(1 << 30));
}

/// Few distinct costs, so that ties are common.
fn cost(from: usize, to: usize) -> i32 {
    ((from + to) * (from + to) % 11 + from.abs_diff(to) / 4) as i32
}

/// Each city's list is the next few, which leaves some subtours with no way out.
struct Listed(Vec<u16>, usize);

impl EdgeCosts<u16> for Listed {
    fn cost(&self, from: usize, to: usize) -> i32 {
        cost(from, to)
    }

    fn neighbours(&self, city: usize) -> &[u16] {
        &self.0[city + 1..][..self.1]
    }
}

#[test]
fn eax_is_unchanged() {
    let mut digest = Digest::default();
    let listed = |width| Listed((0..300).collect(), width);
    for eax in [1, 9].into_iter().flat_map(|width| {
        [
            Eax::undirected(listed(width)),
            Eax::directed(listed(width)).uniform(),
        ]
    }) {
        digest.add_rounds(|[a, b], scratch, rng| eax.cross(a, b, scratch, rng).unwrap());
    }
    for eax in [Eax::undirected(cost).uniform(), Eax::directed(cost)] {
        digest.add_rounds(|[a, b], scratch, rng| eax.cross(a, b, scratch, rng).unwrap());
    }
    assert_eq!(digest.0, 1_904_010_066);
}

#[test]
fn the_algorithms_are_unchanged() {
    let coarse = |order: &PermutationView| {
        order
            .indexes()
            .enumerate()
            .map(|(place, it)| place.abs_diff(it))
            .sum::<usize>()
            / 8
    };
    let mut digest = Digest::default();
    let mut storage = Storage::<20, 15, usize>::new();
    let heurx =
        HeurX::new(|sequence: &[u8], candidate: u8| (usize::from(candidate) + sequence.len()) % 3);
    let mut plain = AdaptiveEa::new(storage.buffers(), NoCrossover, Swap, coarse, rng(1)).unwrap();
    (0..200).for_each(|_| plain.step().unwrap());
    digest.add(plain.best().indexes());
    let mut crossing = AdaptiveEa::new(storage.buffers(), heurx, Swap, coarse, rng(1)).unwrap();
    (0..200).for_each(|_| crossing.step().unwrap());
    digest.add(crossing.best().indexes());
    for seed in 0..10 {
        let mut genes = [0; 20 * 42];
        let mut slots = [Slot::EMPTY; 40];
        let mut scratch = Scratch::<20>::new();
        let pool = Pool::new(20, 40, &mut genes, &mut slots, &mut scratch).unwrap();
        let mut ga = SteadyStateGa::new(pool, heurx, 3, coarse, rng(seed)).unwrap();
        for _ in 0..100 {
            ga.step_improving(|child| digest.add(child.indexes()))
                .unwrap();
            digest.add(ga.best().indexes());
        }
    }
    assert_eq!(digest.0, 744_237_147);
}

/// Every order that is tried counts, so one decision made otherwise shows.
#[test]
fn the_local_searches_are_unchanged() {
    let digest = RefCell::new(Digest::default());
    let mut storage = local::Storage::<40>::new();
    for (len, moves, unit) in [
        (3, 90, 1),
        (5, 9000, 1 << 40),
        (12, 700, 1),
        (40, 4000, 1000),
    ] {
        let weight = |order: &PermutationView| -> i64 {
            digest.borrow_mut().add(order.indexes());
            let steps = order
                .windows(2)
                .map(|step| cost(step[0].into(), step[1].into()));
            unit * i64::from(steps.sum::<i32>())
        };
        let mut given = vec![0; len];
        let given = PermutationView::identity_in(&mut given).unwrap();
        for start in [None, Some(&*given)] {
            let mut buffers = storage.buffers_for(len).unwrap();
            if let Some(order) = start {
                buffers = buffers.starting_from(order).unwrap();
            }
            let mut annealer = Annealer::new(buffers, Swap, weight, rng(4), moves).unwrap();
            annealer.advance(50).unwrap();
            assert_eq!(annealer.moves_left(), moves - 50);
            annealer.finish().unwrap();
            assert_eq!(annealer.evaluations(), 1 + moves);
            digest.borrow_mut().add(annealer.best().indexes());
        }
        for improvement in [Improvement::First, Improvement::Best] {
            let buffers = storage.buffers_for(len.min(12)).unwrap();
            let climber = Climber::new(buffers, Insertion, weight, rng(5)).unwrap();
            let mut climber = climber.taking(improvement).with_restarts(2);
            climber.finish().unwrap();
            digest.borrow_mut().add(
                climber
                    .best()
                    .indexes()
                    .chain([climber.evaluations() as usize]),
            );
        }
    }
    assert_eq!(digest.into_inner().0, 1_910_720_444);
}

#[test]
fn the_adaptive_mutation_is_unchanged() {
    let digest = RefCell::new(Digest::default());
    let mut storage = local::Storage::<40>::new();
    for (len, unit) in [(2, 1), (3, 1), (6, 1 << 56), (15, 1), (40, 1000)] {
        let length = |order: &PermutationView| -> i64 {
            digest.borrow_mut().add(order.indexes());
            let steps = order
                .windows(2)
                .map(|step| cost(step[0].into(), step[1].into()));
            unit * i64::from(steps.sum::<i32>())
        };
        let buffers = storage.buffers_for(len).unwrap();
        let mut annealer = Annealer::new(buffers, Adaptive::new(), length, rng(6), 20_000).unwrap();
        while !annealer.is_finished() {
            annealer.advance(500).unwrap();
            let favourite = annealer.mutation().favourite();
            digest
                .borrow_mut()
                .add(favourite.name().bytes().map(usize::from));
        }
    }
    assert_eq!(digest.into_inner().0, 1_152_616_951);
}
