//! The solvers, against brute force and known optima.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering};

use permevo::PermutationView;
use permevo::rand_core::{Rng, SeedableRng};
use permevo_runner::{Backend, Ends, Problem, Solver};
use rand_pcg::Pcg64Mcg;

use crate::common::{Sandbox, data, reference_data};

/// A random problem of each kind, with numbers below `bound`.
fn files(len: usize, bound: u32, seed: u64) -> [String; 5] {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let mut numbers = |count: usize, gap: &str| {
        (0..count)
            .map(|_| (rng.next_u32() % bound).to_string())
            .collect::<Vec<_>>()
            .join(gap)
    };
    let points: String = (1..=len)
        .map(|id| format!("{id} {}\n", numbers(2, " ")))
        .collect();
    let pairs = (-1..len as i32).flat_map(|before| (0..len).map(move |job| (before, job)));
    let setups: String = pairs
        .map(|(before, job)| format!("{before} {job} {}\n", numbers(1, "")))
        .collect();
    let lists = ["Process Times", "Weights", "Duedates"]
        .map(|list| format!("{list}:\n{}\n", numbers(len, "\n")))
        .concat();
    let explicit =
        "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION";
    [
        format!("DIMENSION: {len}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{points}"),
        format!("DIMENSION: {len}\n{explicit}\n{}", numbers(len * len, " ")),
        format!(
            "name,lat,lon\n{}",
            (0..len)
                .map(|id| format!("stop {id},{}.5\n", numbers(2, ".25,")))
                .collect::<String>()
        ),
        format!("{len}\n{}", numbers(2 * len * len, " ")),
        format!("Problem Size: {len}\n{lists}Setup Times:\n{setups}"),
    ]
}

fn least_cost(problem: &Problem, order: &mut [u8], fixed: usize) -> f64 {
    if fixed == order.len() {
        return problem
            .evaluate(PermutationView::new(order).unwrap())
            .unwrap()
            .cost()
            .to_f64();
    }
    (fixed..order.len()).fold(f64::INFINITY, |least, next| {
        order.swap(fixed, next);
        let cost = least_cost(problem, order, fixed + 1);
        order.swap(fixed, next);
        least.min(cost)
    })
}

#[test]
fn small_problems_get_their_optimum() {
    for (len, bound, seed) in [
        (1, 80, 1),
        (2, 80, 2),
        (3, 80, 3),
        (7, 80, 4),
        (8, 1, 5),
        (8, 2, 6),
        (8, 80, 7),
        (8, 80, 8),
    ] {
        for file in files(len, bound, seed) {
            let problem = Problem::parse("random", file.as_bytes()).unwrap();
            let found = Solver::new()
                .generations(100)
                .solve(&problem)
                .unwrap()
                .cost()
                .to_f64();
            assert_eq!(
                found,
                least_cost(&problem, &mut (0..len as u8).collect::<Vec<_>>(), 0),
                "{file}"
            );
        }
    }
}

#[test]
fn a_huge_cost_for_a_forbidden_move_does_not_hide_the_others() {
    let problem = Problem::parse("file", b"0,1e14,9,1\n9,0,1,9\n1,9,0,9\n9,1.5,9,0\n").unwrap();
    assert_eq!(Solver::new().solve(&problem).unwrap().cost().to_f64(), 4.5);
}

#[test]
fn a_result_repeats_on_any_threads_and_its_file_evaluates_to_it() {
    let sandbox = Sandbox::new();
    for (file, informed) in files(40, 80, 1)
        .into_iter()
        .zip(["eax", "eax", "eax", "pmx", "heurx"])
    {
        sandbox.write("problem", file);
        for method in [
            String::new(),
            format!(" --crossover {informed} --mutation insertion"),
        ] {
            let solve = |more: &str| {
                sandbox.json(&format!(
                    "solve problem --generations 4 --out best --plot best.svg{method} {more}"
                ))
            };
            let first = solve("--threads 1");
            let second = solve("--threads 3");
            assert_eq!(
                (&first["order"], &first["stopped"]),
                (&second["order"], &"generation limit".into())
            );
            let evaluated = sandbox.json("evaluate problem best");
            for key in ["cost", "notes", "timetable"] {
                assert_eq!(evaluated[key], first[key]);
            }
            assert!(
                sandbox
                    .read("best.svg")
                    .contains(&format!("cost {}", first["cost"]))
            );
        }
    }
}

#[test]
fn every_back_end_gives_an_assignment_its_cost() {
    let sandbox = Sandbox::new();
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    let bytes = 0..256;
    let words = -32_768..32_768;
    let wider = 0..40_000;
    for (len, first, second) in [
        (12, &words, &bytes),
        (64, &bytes, &words),
        (65, &words, &bytes),
        (256, &bytes, &words),
        (20, &wider, &bytes),
        (20, &words, &words),
    ] {
        let entries = [first, second]
            .into_iter()
            .flat_map(|range| std::iter::repeat_n(range, len * len));
        let entries = entries.map(|range| {
            format!(
                " {}",
                range.start + (rng.next_u32() % range.len() as u32) as i32
            )
        });
        sandbox.write("problem", format!("{len}\n{}", entries.collect::<String>()));
        let rows = Backend::available().map(|backend| {
            let small = "--runs 2 --generations 10 --population 9";
            let out = format!("{backend}{len}{}", first.end);
            sandbox.run(&format!(
                "study --instance problem --crossover pmx {small} --backend {backend} --out {out}"
            ));
            sandbox.read(&format!("{out}/runs.csv"))
        });
        assert_eq!(
            rows.collect::<HashSet<_>>().len(),
            1,
            "{len} {first:?} {second:?}"
        );
    }
}

#[test]
fn a_large_tour_is_locally_optimised_even_with_equal_points() {
    let side = 100;
    let sandbox = Sandbox::new();
    let grid = (0..side * side)
        .map(|at| at * 7919 % (side * side))
        .map(|at| format!("{},{}\n", at % side, at / side));
    sandbox.write(
        "grid.csv",
        format!(
            "x,y\n{}{}",
            grid.collect::<String>(),
            "5,5\n".repeat(12_000)
        ),
    );
    let found = sandbox.json("solve grid.csv --generations 1 --time-limit 15 --out best.csv");
    assert!(found["method"].as_str().unwrap().contains("Lin-Kernighan"));
    assert!(
        (10_000.0..10_300.0).contains(&found["cost"].as_f64().unwrap()),
        "{}",
        found["cost"]
    );
    assert_eq!(
        sandbox.json("evaluate grid.csv best.csv")["cost"],
        found["cost"]
    );
}

#[test]
fn stops_at_a_few_places_cost_what_the_places_do() {
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    for place_count in [1, 3, 30] {
        let mut place = || [(); 2].map(|()| f64::from(rng.next_u32() % 1000));
        let places: Vec<_> = (0..place_count).map(|_| place()).collect();
        let stops: Vec<_> = places.iter().copied().cycle().take(30_000).collect();
        for ends in [Ends::new(), Ends::new().open(), Ends::new().end(0)] {
            let [few, many] = [&places, &stops].map(|points| {
                let problem = Problem::from_points("stops", points).unwrap();
                let solver = Solver::new().generations(300);
                solver
                    .solve(&problem.with_ends(&ends).unwrap())
                    .unwrap()
                    .cost()
            });
            assert_eq!(few, many, "{place_count} {ends:?}");
        }
    }
}

#[test]
fn close_pairs_and_a_huge_cost_leave_the_ordinary_costs_their_precision() {
    let rng = &mut Pcg64Mcg::seed_from_u64(2);
    let places: Vec<_> = (0..20)
        .map(|_| [(); 2].map(|()| f64::from(rng.next_u32() % 100)))
        .collect();
    let apart = |from: usize, to: usize| {
        let [one, other] = [places[from], places[to]];
        (one[0] - other[0]).hypot(one[1] - other[1]).round()
    };
    let best = |problem: Problem| Solver::new().generations(300).solve(&problem).unwrap();
    let alone = best(Problem::from_fn("places", 20, apart).unwrap())
        .cost()
        .to_f64();
    for (near, huge) in [(0.01, 1e18), (1e-12, 1e18), (0.01, 1e90), (0.01, 99.0)] {
        let cost = |from: usize, to: usize| match (from, to) {
            (0, 2) | (2, 0) => huge,
            _ if from / 2 == to / 2 => near,
            _ => apart(from / 2, to / 2),
        };
        let found = best(Problem::from_fn("pairs", 40, cost).unwrap());
        let cost = found.cost().to_f64();
        assert!(cost <= alone + 20.0 * near + 1e-6, "{near} {huge}: {cost}");
        assert!(found.notes().is_empty(), "{:?}", found.notes());
    }
}

#[test]
fn a_search_stops_for_each_reason() {
    let sandbox = Sandbox::new();
    sandbox.write("stops.csv", std::fs::read(data("stops.csv")).unwrap());
    let reason =
        |arguments: &str| sandbox.json(&format!("solve stops.csv {arguments}"))["stopped"].clone();
    assert_eq!(reason("--time-limit 1000"), "converged");
    assert_eq!(reason("--target 800"), "target reached");
    assert_eq!(reason("--target -1 --time-limit 0.05"), "time limit");
    sandbox.assert_refuses(
        "solve stops.csv --out ./stops.csv",
        2,
        "must be different files",
    );
    sandbox.assert_refuses(
        "solve stops.csv --out nowhere/best.csv",
        2,
        "a folder that exists",
    );
    sandbox.assert_refuses("solve stops.csv --time-limit 0", 2, "above 0");
    sandbox.assert_refuses("solve absent.csv", 1, "absent.csv");

    for file in files(30, 80, 1) {
        let problem = Problem::parse("random", file.as_bytes()).unwrap();
        let stop = AtomicBool::new(false);
        let mut best = None;
        let found = Solver::new()
            .generations(u64::MAX)
            .target(-1.0)
            .solve_watched(&problem, &stop, |cost| {
                best = Some(cost);
                stop.store(true, Ordering::Relaxed);
            });
        assert_eq!(Some(found.unwrap().cost()), best);
    }
}

#[test]
#[ignore = "needs PERMEVO_REFERENCE_DATA"]
fn public_instances_reach_their_optima() {
    for (file, optimum) in [
        ("tsplib/pcb442.tsp", 50778),
        ("tsplib/gr96.tsp", 55209),
        ("tsplib/rbg358.atsp", 1163),
        ("qaplib/bur26a.dat", 5_426_670),
        ("wtsds/wt_sds_12.instance", 0),
    ] {
        let problem = Problem::read(reference_data().join("instances").join(file)).unwrap();
        let solution = Solver::new()
            .generations(2000)
            .target(optimum as f64)
            .solve(&problem)
            .unwrap();
        assert_eq!(solution.cost().to_i64(), Some(optimum), "{file}");
    }
}

#[test]
fn a_local_search_repeats_on_any_threads_and_solves_small_problems() {
    let sandbox = Sandbox::new();
    for (len, file) in [1, 2, 7]
        .into_iter()
        .flat_map(|len| files(len, 80, 1).map(|file| (len, file)))
    {
        let problem = Problem::parse("random", file.as_bytes()).unwrap();
        let least = least_cost(&problem, &mut (0..len as u8).collect::<Vec<_>>(), 0);
        sandbox.write("problem", file);
        for method in ["anneal", "climb"] {
            let solve =
                |more: &str| sandbox.json(&format!("solve problem --method {method} {more}"));
            let first = solve("--moves 20000 --threads 1");
            assert_eq!(first["cost"].as_f64(), Some(least), "{method} {len}");
            assert_eq!(first["order"], solve("--moves 20000 --threads 3")["order"]);
            assert_eq!(
                solve(&format!("--target {least} --time-limit 600"))["cost"],
                first["cost"]
            );
        }
    }
    assert_eq!(
        sandbox.json("solve problem --method anneal --moves 9")["stopped"],
        "move limit"
    );
    for (arguments, cause) in [
        ("--moves 9", "--method anneal, climb or minimize"),
        ("--method anneal --generations 9", "use --evaluations"),
        ("--method climb --crossover ox", "--method evolve"),
        (
            "--method climb --mutation scramble",
            "cannot list the moves of `scramble`",
        ),
    ] {
        sandbox.assert_refuses(&format!("solve problem {arguments}"), 2, cause);
    }
}
