//! Every algorithm keeps the same promises about limits, cancelling, warm starts and its history.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use permevo::PermutationView;
use permevo::mutation::Insertion;
use permevo_runner::{Method, Problem, Solution, Solver, Stop, minimize};

use crate::common::{every_kind, with_forbidden_orders};

/// The shorter length is enumerated.
fn problems() -> impl Iterator<Item = Problem> {
    [6, 24].into_iter().flat_map(|len| {
        every_kind(len)
            .into_iter()
            .chain(with_forbidden_orders(len))
    })
}

/// Each method with a small budget, and the reason that it gives when that is spent.
fn solvers() -> impl Iterator<Item = (Solver, Stop)> {
    let with = |method| Solver::new().method(method);
    let breeding = [Method::Tailored, Method::Evolve, Method::Ga]
        .map(|it| (with(it).generations(1), Stop::Generations));
    let own = with(Method::Anneal).own_mutation::<u8>(Insertion);
    let walking = [
        with(Method::Anneal),
        own,
        with(Method::Climb),
        with(Method::Minimize),
    ];
    breeding
        .into_iter()
        .chain(walking.map(|it| (it.evaluations(300), Stop::Moves)))
}

fn identity(problem: &Problem) -> Solution {
    let order = Vec::from_iter(0..problem.length() as u32);
    problem
        .evaluate(PermutationView::new(&order).unwrap())
        .unwrap()
}

#[test]
fn a_budget_a_start_and_the_history_are_kept() {
    for problem in problems() {
        let start = identity(&problem);
        for (solver, spent) in solvers() {
            let solver = solver.starting_from(start.order());
            let mut history = Vec::new();
            let found = solver
                .solve_watched(&problem, &false.into(), |cost| history.push(cost))
                .unwrap();
            let case = format!("{} {solver:?}", problem.name());
            assert!(
                [Some(spent), Some(Stop::Optimal), Some(Stop::Converged)].contains(&found.stop()),
                "{case}"
            );
            assert_eq!(
                [history.first(), history.last()],
                [Some(&start.cost()), Some(&found.cost())],
                "{case}"
            );
            assert!(
                history.is_sorted_by(|earlier, later| earlier >= later),
                "{case}"
            );
            assert_eq!(
                problem.evaluate(found.order()).unwrap().cost(),
                found.cost(),
                "{case}"
            );
            assert_eq!(solver.solve(&problem).unwrap(), found, "{case}");
        }
    }
}

#[test]
fn no_time_a_target_and_cancelling_each_stop_it_at_its_start() {
    for problem in problems() {
        let start = identity(&problem);
        for (solver, _) in solvers() {
            let solver = solver.starting_from(start.order());
            let stop = AtomicBool::new(false);
            let outcomes = [
                (
                    solver.clone().time_limit(Duration::ZERO).solve(&problem),
                    Stop::Time,
                ),
                (
                    solver.clone().target(start.cost().to_f64()).solve(&problem),
                    Stop::Target,
                ),
                (
                    solver.solve_watched(&problem, &stop, |_| stop.store(true, Ordering::Relaxed)),
                    Stop::Interrupted,
                ),
            ];
            for (found, reason) in outcomes.map(|(found, reason)| (found.unwrap(), reason)) {
                let case = format!("{} {solver:?} {:?}", problem.name(), found.stop());
                assert!(
                    [Some(reason), Some(Stop::Optimal)].contains(&found.stop()),
                    "{case}"
                );
                assert!(found.cost() <= start.cost(), "{case}");
            }
        }
    }
}

#[test]
fn a_problem_gives_minimize_its_true_costs_by_delta_evaluation() {
    for problem in every_kind(20) {
        let found = minimize(20, &problem).evaluations(3000).run().unwrap();
        assert_eq!(
            problem.evaluate(found.order()).unwrap().cost().to_f64(),
            found.cost(),
            "{}",
            problem.name()
        );
    }
}

#[test]
fn the_sparse_search_finds_the_cheapest_tour_of_a_ladder() {
    for len in [8, 10] {
        let [_, sparse] = with_forbidden_orders(len);
        let of_all = minimize(len, &sparse)
            .pin(0, 0)
            .evaluations(400_000)
            .run()
            .unwrap();
        let found = Solver::new().generations(20).solve(&sparse).unwrap();
        assert_eq!(
            (of_all.stop(), of_all.cost()),
            (Stop::Optimal, found.cost().to_f64())
        );
    }
}
