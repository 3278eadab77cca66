//! Nothing allocates in the core, or once a run has started.

use std::ops::ControlFlow;

use allocation_counter::measure;
use permevo::catalog::{AnyCrossover, AnyMutation, Feature};
use permevo::crossover::{Crossover, Eax, HeurX};
use permevo::distance::{AnyDistance, Distance};
use permevo::evolve::{AdaptiveEa, Storage};
use permevo::mutation::{Mutation, Swap};
use permevo::{Permutation, PermutationView, Scratch};
use permevo_runner::{Backend, Orders, Search, Solver};
use rand_pcg::Pcg64Mcg;

use crate::common;
use crate::common::{Neighbours, TailSwap, every, every_kind};

#[test]
fn the_core_never_allocates() {
    let crossovers = every::<AnyCrossover>();
    let mutations = every::<AnyMutation>();
    assert!(crossovers.len() >= 12);
    assert_eq!(mutations.len(), common::mutation_count());
    let counted = measure(|| {
        let rng = &mut Pcg64Mcg::new(1);
        let scratch = &mut Scratch::<600, u16>::new();
        let a = &mut Permutation::<300, u16>::random(rng);
        let b = &mut Permutation::<300, u16>::random(rng);
        for distance in AnyDistance::ALL {
            distance.between(a, b, scratch).unwrap();
        }
        Eax::undirected(|from: usize, to: usize| from.abs_diff(to) as i32)
            .cross(a, b, scratch, rng)
            .unwrap();
        HeurX::new(|_: &[u16], candidate: u16| candidate)
            .cross(a, b, scratch, rng)
            .unwrap();
        crossovers
            .iter()
            .for_each(|crossover| crossover.cross(a, b, scratch, rng).unwrap());
        mutations
            .iter()
            .for_each(|mutation| mutation.mutate(a, scratch, rng).map(drop).unwrap());
        let mut storage = Storage::<20, 10, u8>::new();
        AdaptiveEa::new(
            storage.buffers(),
            crossovers[0],
            Swap,
            |it: &PermutationView| it[0],
            rng,
        )
        .unwrap()
        .step()
        .unwrap();
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn a_longer_run_allocates_no_more() {
    let target = Permutation::<300, u16>::identity();
    for (crossover, &feature) in every::<AnyCrossover>()
        .into_iter()
        .zip(Feature::ALL.iter().cycle())
    {
        for (backend, len) in
            Backend::available().flat_map(|backend| [(backend, 100), (backend, 300)])
        {
            let search = Search::new(feature, crossover, Swap).backend(backend);
            let target = PermutationView::new(&target[..len]).unwrap();
            let until = |last| {
                move |progress: &permevo_runner::Progress| {
                    if progress.generation() < last {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                }
            };
            let [to_start, to_run] = [0, 10]
                .map(|last| measure(|| drop(search.run(target, until(last)).unwrap())).count_total);
            assert!(to_start > 0 && to_run == to_start, "{search:?}");
        }
    }
}

#[test]
fn own_costs_and_operators_allocate_nothing_between_generations() {
    // Other threads would hide their allocations from the counter.
    let one_thread = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    let assert_steady = |run: &(dyn Fn(u64) + Sync)| {
        let [to_start, to_run] = [1, 30]
            .map(|generations| one_thread.install(|| measure(|| run(generations)).count_total));
        assert!(to_start > 0 && to_run == to_start);
    };
    for (backend, len) in Backend::available().flat_map(|backend| [(backend, 100), (backend, 300)])
    {
        assert_steady(&|generations| {
            let search = Search::with_cost(len, |order: &PermutationView<u16>| {
                f64::from(order[0] ^ order[9])
            });
            let search = search.own_crossover(TailSwap).own_mutation(Neighbours);
            search
                .backend(backend)
                .generations(generations)
                .run()
                .unwrap();
        });
        assert_steady(&|generations| {
            let search = Search::with_batch_cost(len, |orders: Orders<u16>, costs: &mut [u16]| {
                orders
                    .iter()
                    .zip(costs)
                    .for_each(|(order, cost)| *cost = order[0]);
                Ok(())
            });
            search
                .backend(backend)
                .generations(generations)
                .run()
                .unwrap();
        });
        for problem in every_kind(len) {
            let solver = Solver::new()
                .backend(backend)
                .own_crossover::<u16>(TailSwap);
            assert_steady(&|generations| {
                drop(
                    solver
                        .clone()
                        .generations(generations)
                        .solve(&problem)
                        .unwrap(),
                );
            });
        }
    }
}
