//! Open paths, their ends, and starting from a solution.

use permevo::PermutationView;
use permevo::rand_core::{Rng, SeedableRng};
use permevo_runner::{Ends, Method, Problem, Solution, Solver};
use rand_pcg::Pcg64Mcg;

use crate::common::{Sandbox, every_kind};

const STOPS: &str = "name,x,y\nMill,4,0\nHome,0,0\nQuay,9,0\nBarn,1,0\n";

#[derive(Clone, Copy, Debug)]
struct Wanted {
    start: Option<usize>,
    end: Option<usize>,
}

impl Wanted {
    fn all(first: usize, last: usize) -> [Self; 4] {
        let start = Some(first);
        let end = Some(last);
        [(None, None), (start, None), (None, end), (start, end)]
            .map(|(start, end)| Self { start, end })
    }

    fn of(self, problem: &Problem) -> Problem {
        let ends = self.start.into_iter().fold(Ends::new().open(), Ends::start);
        let ends = self.end.into_iter().fold(ends, Ends::end);
        problem.clone().with_ends(&ends).unwrap()
    }

    /// The plain sum, which is infinite if the ends are wrong.
    fn cost(self, costs: &[Vec<f64>], order: &[usize]) -> f64 {
        let fits = self.start.is_none_or(|start| order[0] == start)
            && self.end.is_none_or(|end| order[order.len() - 1] == end);
        let sum = order.windows(2).map(|step| costs[step[0]][step[1]]).sum();
        if fits { sum } else { f64::INFINITY }
    }

    fn least(self, costs: &[Vec<f64>], order: &mut [usize], fixed: usize) -> f64 {
        if fixed == order.len() {
            return self.cost(costs, order);
        }
        let with_next = |next| {
            order.swap(fixed, next);
            let least = self.least(costs, order, fixed + 1);
            order.swap(fixed, next);
            least
        };
        (fixed..costs.len())
            .map(with_next)
            .fold(f64::INFINITY, f64::min)
    }
}

fn visits(solution: &Solution) -> Vec<usize> {
    solution.order().indexes().collect()
}

/// By turns symmetric and not, and with and without missing roads.
fn random_costs(len: usize, case: usize, rng: &mut Pcg64Mcg) -> Vec<Vec<f64>> {
    let mut cost = || match rng.next_u32() % 100 {
        ..40 if case & 2 != 0 => f64::INFINITY,
        _ => f64::from(rng.next_u32() % 100) - 10.0,
    };
    let drawn: Vec<_> = (0..len * len).map(|_| cost()).collect();
    let at = |from: usize, to: usize| match case & 1 {
        0 => drawn[from.min(to) * len + from.max(to)],
        _ => drawn[from * len + to],
    };
    (0..len)
        .map(|from| (0..len).map(|to| at(from, to)).collect())
        .collect()
}

#[test]
fn paths_equal_the_best_of_every_order() {
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    for (len, case) in (2..=9).flat_map(|len| (0..12).map(move |case| (len, case))) {
        let costs = random_costs(len, case, rng);
        let problem = Problem::from_fn("random", len, |from, to| costs[from][to]).unwrap();
        for wanted in Wanted::all(case % len, (case + 1) % len) {
            let least = wanted.least(&costs, &mut (0..len).collect::<Vec<_>>(), 0);
            let found = Solver::new().generations(300).solve(&wanted.of(&problem));
            assert_eq!(found.is_ok(), least.is_finite(), "{wanted:?} {costs:?}");
            if let Ok(found) = found {
                assert_eq!(found.cost().to_f64(), least, "{wanted:?} {costs:?}");
                assert_eq!(wanted.cost(&costs, &visits(&found)), least);
            }
        }
    }
}

#[test]
fn every_method_finds_the_best_path() {
    const LEN: usize = 7;
    let rng = &mut Pcg64Mcg::seed_from_u64(2);
    let solvers = [
        Solver::new().operators("eax", "insertion").generations(200),
        Solver::new().operators("ox", "insertion").generations(200),
        Solver::new().method(Method::Anneal).moves(50_000),
        Solver::new().method(Method::Climb).moves(50_000),
    ];
    for case in 0..2 {
        let costs = random_costs(LEN, case, rng);
        let problem = Problem::from_fn("random", LEN, |from, to| costs[from][to]).unwrap();
        for wanted in Wanted::all(3, 1) {
            let least = wanted.least(&costs, &mut (0..LEN).collect::<Vec<_>>(), 0);
            for solver in &solvers {
                let found = solver.solve(&wanted.of(&problem)).unwrap();
                assert_eq!(
                    wanted.cost(&costs, &visits(&found)),
                    least,
                    "{wanted:?} {solver:?}"
                );
            }
        }
    }
}

/// A grid with an even side has paths of unit steps alone between cells of unlike colours.
#[test]
fn large_paths_and_tours_are_near_the_least_on_any_threads() {
    const SIDE: usize = 142;
    let points: Vec<_> = (0..SIDE * SIDE)
        .map(|cell| [(cell / SIDE) as f64, (cell % SIDE) as f64])
        .collect();
    let tour = Problem::from_points("grid", &points).unwrap();
    let paths = Wanted::all(0, SIDE * SIDE / 2 + 70).map(|wanted| wanted.of(&tour));
    let solve_on = |threads, problem: &Problem| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| Solver::new().generations(1).solve(problem).unwrap())
    };
    for problem in paths.iter().chain([&tour]) {
        let found = solve_on(3, problem);
        assert!(
            found.cost().to_f64() < 1.002 * points.len() as f64,
            "{}",
            found.cost()
        );
    }
    assert_eq!(solve_on(1, &paths[1]), solve_on(2, &paths[1]));
}

#[test]
fn the_flags_work_alone_and_together() {
    let sandbox = Sandbox::new();
    sandbox.write("stops.csv", STOPS);
    for (flags, first, last, cost) in [
        ("--start Barn --open", "Barn", "Quay", 10.0),
        ("--end home", "Quay", "Home", 9.0),
        ("--start Mill --end Home", "Mill", "Home", 14.0),
    ] {
        let found = sandbox.json(&format!("solve stops.csv {flags} --out route.csv"));
        assert_eq!([&found["order"][0], &found["order"][3]], [first, last]);
        assert_eq!(found["cost"], cost);
        assert_eq!(
            sandbox.json(&format!("evaluate stops.csv route.csv {flags}"))["cost"],
            cost
        );
    }
    assert_eq!(sandbox.json("solve stops.csv --open")["cost"], 9.0);
    for flags in ["--start Quay", "--start Quay --end Quay"] {
        let found = sandbox.json(&format!("solve stops.csv {flags} --out round.csv"));
        assert_eq!(found["cost"], 18.0);
        assert!(sandbox.read("round.csv").starts_with("name,x,y\nQuay"));
    }
    sandbox.assert_refuses(
        "evaluate stops.csv round.csv --open --start Home",
        1,
        "must start at `Home`, and it starts at `Quay`",
    );
    sandbox.assert_refuses(
        "solve stops.csv --start Qauy",
        2,
        "the nearest names are `Quay`",
    );
    sandbox.assert_refuses(
        "solve stops.csv --open --start Quay --end Quay",
        2,
        "returns there",
    );
    sandbox.write("q.dat", "2\n0 1\n1 0\n\n0 2\n2 0\n");
    sandbox.assert_refuses("solve q.dat --open", 2, "apply to tours");
    sandbox.write("star.csv", "from,to,cost\nhub,a,1\nhub,b,1\nhub,c,1\n");
    sandbox.assert_refuses("solve star.csv --open", 1, "dead end: `a`, `b`, `c`");
}

#[test]
fn a_closed_triangle_is_one_way_and_an_empty_one_is_not() {
    let sandbox = Sandbox::new();
    let matrix = ",A,B,C\nA,0,1,9\nB,?,0,9\nC,?,?,0\n";
    for (cell, flags) in [
        ("inf", ""),
        ("closed", " --forbid closed"),
        ("-1", " --forbid=-1"),
    ] {
        sandbox.write("m.csv", matrix.replace('?', cell));
        assert_eq!(
            sandbox.json(&format!("solve m.csv --open{flags}"))["cost"],
            10.0
        );
        sandbox.assert_refuses(
            &format!("solve m.csv --open --start C{flags}"),
            1,
            "no way leads from `C`",
        );
    }
    sandbox.write("m.csv", matrix.replace('?', "NA"));
    assert_eq!(sandbox.json("solve m.csv --open --start C")["cost"], 10.0);
}

#[test]
fn large_whole_costs_stay_exact() {
    let cost = |from, to| if (from, to) == (2, 1) { 2e9 } else { 2e9 + 1.0 };
    let path = Wanted {
        start: None,
        end: None,
    }
    .of(&Problem::from_fn("large", 3, cost).unwrap());
    assert_eq!(
        Solver::new().solve(&path).unwrap().cost().to_f64(),
        4e9 + 1.0
    );
}

#[test]
fn a_study_keeps_to_its_ends() {
    let sandbox = Sandbox::new();
    sandbox.write("stops.csv", STOPS);
    let study = "study --instance stops.csv --crossover eax --runs 2 --generations 5 --out s";
    sandbox.run(&format!("{study} --start Mill --end Home"));
    assert!(sandbox.read("s/runs.csv").trim_end().ends_with(",14"));
    assert!(
        sandbox
            .read("s/report.html")
            .contains("--open --start=Mill --end=Home")
    );
    sandbox.assert_refuses(&format!("{study} --open"), 1, "--start=Mill");
}

#[test]
fn a_start_is_never_lost_by_any_kind_or_method() {
    let hasty = [
        Solver::new().seed(9).generations(1),
        Solver::new().method(Method::Evolve).generations(1),
        Solver::new().method(Method::Anneal).moves(5),
        Solver::new().method(Method::Climb).moves(5),
    ];
    for problem in every_kind(30) {
        let good = Solver::new().generations(5).solve(&problem).unwrap();
        for solver in hasty.clone() {
            let found = solver.starting_from(good.order()).solve(&problem).unwrap();
            assert!(found.cost() <= good.cost(), "{}", problem.name());
        }
        let short = PermutationView::new(&[1_u8, 0]).unwrap();
        assert!(Solver::new().starting_from(short).solve(&problem).is_err());
    }
}

#[test]
fn the_gain_is_told() {
    let sandbox = Sandbox::new();
    sandbox.write("stops.csv", STOPS);
    sandbox.write("old.txt", "Home\nMill\nBarn\nQuay\n");
    let told = sandbox.run("solve stops.csv --open --from old.txt");
    assert!(
        told.contains("file's order: 21; gained 12 (57.14%)\nfrom: 15; gained 6 (40.00%)\n"),
        "{told}"
    );
    let found = sandbox.json("solve stops.csv --from old.txt --out old.txt");
    assert_eq!(
        [
            &found["from_cost"],
            &found["file_order_cost"],
            &found["cost"]
        ],
        [24.0, 24.0, 18.0]
    );
    assert!(
        sandbox
            .run("solve stops.csv --from old.txt")
            .contains("from: 18; gained nothing")
    );
}
