//! Every kind of problem, a closure and a user's operators, on every back end, against the core's EA.

use std::ops::ControlFlow;

use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::crossover::{Crossover, NoCrossover, Pmx};
use permevo::evolve::{AdaptiveEa, Buffers, Member};
use permevo::mutation::{Mutation, Swap};
use permevo::rand_core::SeedableRng;
use permevo::{PermutationView, ScratchView};
use permevo_runner::{Backend, Orders, OwnSearch, Problem, Search, Solver};
use rand_pcg::Pcg64Mcg;

use crate::common::{Neighbours, TailSwap, every, every_kind, random_matrix};

const SEED: u64 = 7;

/// The best cost of each generation.
fn in_core(
    len: usize,
    population: usize,
    generations: u64,
    crossover: impl Crossover<u16>,
    mutation: impl Mutation<u16>,
    cost: impl FnMut(&PermutationView<u16>) -> i64,
) -> Vec<i64> {
    let rows = 2 * population + 1;
    let mut genes = vec![0; rows * len];
    let mut members = vec![Member::EMPTY; rows];
    let mut scratch = vec![0; ScratchView::<u16>::required(len)];
    let buffers = Buffers::new(
        len,
        population,
        &mut genes,
        &mut members,
        ScratchView::new(&mut scratch),
    )
    .unwrap();
    let mut ea = AdaptiveEa::new(
        buffers,
        crossover,
        mutation,
        cost,
        Pcg64Mcg::seed_from_u64(SEED),
    )
    .unwrap();
    let mut costs = vec![ea.best_cost()];
    for _ in 0..generations {
        ea.step().unwrap();
        costs.push(ea.best_cost());
    }
    costs
}

fn assert_solver_follows_core(
    problem: &Problem,
    solver: Solver,
    crossover: impl Crossover<u16>,
    mutation: impl Mutation<u16>,
) {
    let generations = if problem.length() > 100 { 5 } else { 25 };
    let cost = |order: &PermutationView<u16>| {
        let cost = problem.evaluate(order).unwrap().cost();
        cost.to_i64().unwrap_or(cost.to_f64() as i64)
    };
    let mut expected = in_core(
        problem.length(),
        100,
        generations,
        crossover,
        mutation,
        cost,
    );
    expected.dedup();
    for backend in Backend::available() {
        let mut costs = Vec::new();
        let solver = solver
            .clone()
            .seed(SEED)
            .generations(generations)
            .backend(backend);
        solver
            .solve_watched(problem, &false.into(), |cost| {
                costs.push(cost.to_i64().unwrap_or(cost.to_f64() as i64));
            })
            .unwrap();
        assert_eq!(
            costs,
            expected,
            "{} of {}: {solver:?}",
            problem.name(),
            problem.length()
        );
    }
}

#[test]
fn every_kind_follows_the_core_with_every_crossover() {
    let lengths = [1, 2, 3, 5, 11, 12, 64, 65, 128, 129, 256, 257];
    for (len, crossover) in lengths
        .into_iter()
        .zip(every::<AnyCrossover>())
        .chain([(40, Pmx.into()), (257, Pmx.into())])
    {
        for problem in every_kind(len) {
            assert_solver_follows_core(
                &problem,
                Solver::new().crossover(crossover),
                crossover,
                Swap,
            );
        }
    }
}

#[test]
fn every_kind_follows_the_core_with_every_mutation() {
    for (mutation, len) in every::<AnyMutation>()
        .into_iter()
        .flat_map(|it| [(it, 4), (it, 30)])
        .chain([("reversal".parse().unwrap(), 260)])
    {
        for problem in every_kind(len) {
            assert_solver_follows_core(
                &problem,
                Solver::new().mutation(mutation),
                NoCrossover,
                mutation,
            );
        }
    }
}

#[test]
fn every_kind_follows_the_core_with_own_operators() {
    for problem in [30, 257].into_iter().flat_map(every_kind) {
        let solver = Solver::new()
            .own_crossover::<u16>(TailSwap)
            .own_mutation::<u32>(Neighbours);
        assert_solver_follows_core(&problem, solver, TailSwap, Neighbours);
    }
}

fn rugged(order: &PermutationView<u16>) -> i64 {
    order
        .indexes()
        .zip(1..)
        .map(|(element, place)| (element as i64 * 7 % 13 - 6) * (place % 17))
        .sum()
}

fn history(search: OwnSearch<'_, i64, u16>, backend: Backend) -> Vec<i64> {
    let mut costs = Vec::new();
    let found = search
        .seed(SEED)
        .population(15)
        .generations(60)
        .backend(backend)
        .run_watched(|progress| {
            costs.push(progress.best_cost());
            ControlFlow::Continue(())
        });
    let found = found.unwrap();
    assert_eq!(rugged(found.order()), found.cost());
    costs
}

#[test]
fn a_closure_and_a_batch_follow_the_core() {
    let batch = |orders: Orders<'_, u16>, costs: &mut [i64]| {
        orders
            .iter()
            .zip(costs)
            .for_each(|(order, cost)| *cost = rugged(order));
        Ok(())
    };
    let mutations = every::<AnyMutation>().into_iter().cycle();
    for (len, backend) in [0, 1, 2, 50, 256, 257]
        .into_iter()
        .flat_map(|len| Backend::available().map(move |it| (len, it)))
    {
        for (crossover, mutation) in every::<AnyCrossover>()
            .into_iter()
            .zip(mutations.clone().skip(len))
        {
            let expected = in_core(len, 15, 60, crossover, mutation, rugged);
            for search in [
                Search::with_cost(len, rugged),
                Search::with_batch_cost(len, batch),
            ] {
                assert_eq!(
                    history(search.crossover(crossover).mutation(mutation), backend),
                    expected,
                    "{backend} {len} {crossover:?}"
                );
            }
        }
        let own = Search::with_cost(len, rugged)
            .own_crossover(TailSwap)
            .own_mutation(Neighbours);
        assert_eq!(
            history(own, backend),
            in_core(len, 15, 60, TailSwap, Neighbours, rugged),
            "{backend} {len}"
        );
    }
}

/// The entries decide the lanes of the tabu search, and symmetry how many sums it keeps.
#[test]
fn the_assignment_solver_is_exact_in_every_width_and_the_same_on_every_back_end() {
    let mirrored = |rows: &Vec<Vec<i64>>| {
        (0..rows.len())
            .map(|i| (0..rows.len()).map(|j| rows[i.min(j)][i.max(j)]).collect())
            .collect()
    };
    for (len, most) in [(8, 7), (8, 3000), (8, 1 << 24), (33, 5), (33, 99)] {
        // A large offset changes no difference, and must not widen or overflow a lane.
        let flows = random_matrix(len, -most..=most);
        let distances = random_matrix(len, 1_000_000..=1_000_001 + most);
        for (flows, distances) in [
            (mirrored(&flows), distances.clone()),
            (flows.clone(), mirrored(&distances)),
            (flows, distances),
        ] {
            let problem = Problem::from_assignment("", &flows, &distances).unwrap();
            let solve = |backend| {
                Solver::new()
                    .generations(1)
                    .backend(backend)
                    .solve(&problem)
                    .unwrap()
            };
            let solutions: Vec<_> = Backend::available().map(solve).collect();
            assert!(solutions.iter().all(|solution| *solution == solutions[0]));
            let order = solutions[0].order();
            for (low, high) in (0..len).flat_map(|high| (0..high).map(move |low| (low, high))) {
                let mut swapped = order.to_vec();
                swapped.swap(low, high);
                assert!(
                    problem
                        .evaluate(PermutationView::new(&swapped).unwrap())
                        .unwrap()
                        .cost()
                        >= solutions[0].cost()
                );
            }
        }
    }
}
