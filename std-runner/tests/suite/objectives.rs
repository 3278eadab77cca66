//! Every kind of problem, a closure and a user's operators, on every back end, against a plain cost on `scalar`.

use std::ops::ControlFlow;

use permevo::PermutationView;
use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::crossover::Pmx;
use permevo_runner::{Backend, Orders, OwnSearch, Problem, Search, Solver};

use crate::common::{Neighbours, TailSwap, every, every_kind, random_matrix};

const SEED: u64 = 7;

/// The best cost of each generation.
fn history(
    search: OwnSearch<'_, i64, u16>,
    population: usize,
    generations: u64,
    backend: Backend,
) -> Vec<i64> {
    let mut costs = Vec::new();
    let search = search
        .seed(SEED)
        .population(population)
        .generations(generations);
    search
        .backend(backend)
        .run_watched(|progress| {
            costs.push(progress.best_cost());
            ControlFlow::Continue(())
        })
        .unwrap();
    costs
}

/// The same with the core's operators, called one at a time, and a whole cost for each order.
fn plainly(
    len: usize,
    population: usize,
    generations: u64,
    with_operators: impl Fn(OwnSearch<'_, i64, u16>) -> OwnSearch<'_, i64, u16>,
    cost: impl Fn(&PermutationView<u16>) -> i64 + Send + Sync,
) -> Vec<i64> {
    let search = with_operators(Search::with_cost(len, cost));
    history(search, population, generations, "scalar".parse().unwrap())
}

fn assert_solver_is_plain(
    problem: &Problem,
    solver: Solver,
    with_operators: impl Fn(OwnSearch<'_, i64, u16>) -> OwnSearch<'_, i64, u16>,
) {
    let generations = if problem.length() > 100 { 5 } else { 25 };
    let cost = |order: &PermutationView<u16>| {
        let cost = problem.evaluate(order).unwrap().cost();
        cost.to_i64().unwrap_or(cost.to_f64() as i64)
    };
    let mut expected = plainly(problem.length(), 100, generations, with_operators, cost);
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
fn every_kind_gives_the_plain_costs_with_every_crossover() {
    let lengths = [1, 2, 3, 5, 11, 12, 64, 65, 128, 129, 256, 257];
    for (len, crossover) in lengths
        .into_iter()
        .zip(every::<AnyCrossover>())
        .chain([(40, Pmx.into()), (257, Pmx.into())])
    {
        for problem in every_kind(len) {
            assert_solver_is_plain(&problem, Solver::new().crossover(crossover), |it| {
                it.crossover(crossover)
            });
        }
    }
}

#[test]
fn every_kind_gives_the_plain_costs_with_every_mutation() {
    for (mutation, len) in every::<AnyMutation>()
        .into_iter()
        .flat_map(|it| [(it, 4), (it, 30)])
        .chain([("reversal".parse().unwrap(), 260)])
    {
        for problem in every_kind(len) {
            assert_solver_is_plain(&problem, Solver::new().mutation(mutation), |it| {
                it.mutation(mutation)
            });
        }
    }
}

#[test]
fn every_kind_gives_the_plain_costs_with_own_operators() {
    for problem in [30, 257].into_iter().flat_map(every_kind) {
        let solver = Solver::new()
            .own_crossover::<u16>(TailSwap)
            .own_mutation::<u32>(Neighbours);
        assert_solver_is_plain(&problem, solver, |it| {
            it.own_crossover(TailSwap).own_mutation(Neighbours)
        });
    }
}

fn rugged(order: &PermutationView<u16>) -> i64 {
    order
        .indexes()
        .zip(1..)
        .map(|(element, place)| (element as i64 * 7 % 13 - 6) * (place % 17))
        .sum()
}

#[test]
fn makespans_in_lanes_are_exact_at_the_edge_of_each_width() {
    for (jobs, machines) in [(16, 1), (15, 3), (17, 8), (33, 9), (300, 17)] {
        // The greatest makespan is `jobs + machines - 1` times this, and the bound that picks the lanes is one more.
        let at_limits = [u16::MAX.into(), u32::MAX.into()]
            .map(|most: u64| (most / (jobs + machines) as u64) as i64);
        for longest in at_limits
            .into_iter()
            .flat_map(|it| [it / 2 + it / 8, it, it + 1, it + it / 4])
        {
            let times = random_matrix(jobs.max(machines), longest - 9..=longest);
            let times: Vec<Vec<_>> = times[..jobs]
                .iter()
                .map(|row| row[..machines].iter().map(|&it| it as f64).collect())
                .collect();
            let problem = Problem::from_flow_shop("", &times).unwrap();
            assert_solver_is_plain(&problem, Solver::new().crossover(Pmx), |it| {
                it.crossover(Pmx)
            });
        }
    }
}

#[test]
fn a_closure_a_batch_and_lanes_give_the_same_costs() {
    let batch = |orders: Orders<'_, u16>, costs: &mut [i64]| {
        orders
            .iter()
            .zip(costs)
            .for_each(|(order, cost)| *cost = rugged(order));
        Ok(())
    };
    let in_lanes = |places: &[[u16; Search::LANES]]| {
        std::array::from_fn(|lane| {
            let order: Vec<_> = places.iter().map(|it| it[lane]).collect();
            rugged(PermutationView::new(&order).unwrap())
        })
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
            let expected = plainly(
                len,
                15,
                60,
                |it| it.crossover(crossover).mutation(mutation),
                rugged,
            );
            for search in [
                Search::with_cost(len, rugged),
                Search::with_batch_cost(len, batch),
                Search::with_lane_cost(len, in_lanes),
            ] {
                assert_eq!(
                    history(
                        search.crossover(crossover).mutation(mutation),
                        15,
                        60,
                        backend
                    ),
                    expected,
                    "{backend} {len} {crossover:?}"
                );
            }
        }
        let own = Search::with_cost(len, rugged)
            .own_crossover(TailSwap)
            .own_mutation(Neighbours);
        assert_eq!(
            history(own, 15, 60, backend),
            plainly(
                len,
                15,
                60,
                |it| it.own_crossover(TailSwap).own_mutation(Neighbours),
                rugged
            ),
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
