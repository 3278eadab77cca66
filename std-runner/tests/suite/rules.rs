//! Tours with time windows and precedences, against an obviously right simulation.

use permevo::internal::{below, shuffle};
use permevo_runner::{Ends, Problem, Rules, Solver};
use rand_pcg::Pcg64Mcg;

use crate::common::Sandbox;

#[derive(Debug)]
struct Case {
    /// Infinite where there is no road.
    costs: Vec<Vec<f64>>,
    earliest: Vec<f64>,
    latest: Vec<f64>,
    service: Vec<f64>,
    precedences: Vec<(usize, usize)>,
    start: Option<usize>,
    end: Option<usize>,
    is_round: bool,
}

impl Case {
    fn without_rules(costs: Vec<Vec<f64>>) -> Self {
        let len = costs.len();
        Self {
            costs,
            earliest: vec![0.0; len],
            latest: vec![f64::INFINITY; len],
            service: vec![0.0; len],
            precedences: Vec::new(),
            start: None,
            end: None,
            is_round: true,
        }
    }

    fn random(len: usize, rng: &mut Pcg64Mcg) -> Self {
        let [has_windows, has_precedences, lacks_roads, is_symmetric] =
            [(); 4].map(|()| below(rng, 2) == 0);
        let mut costs = vec![vec![0.0; len]; len];
        for (from, to) in (0..len).flat_map(|from| (0..len).map(move |to| (from, to))) {
            costs[from][to] = if is_symmetric && to < from {
                costs[to][from]
            } else if lacks_roads && from != to && below(rng, 5) == 0 {
                f64::INFINITY
            } else {
                below(rng, 30) as f64
            };
        }
        let mut case = Self::without_rules(costs);
        let mut hidden = Vec::from_iter(0..len);
        shuffle(&mut hidden, rng);
        for stop in 0..len {
            if has_windows && below(rng, 3) > 0 {
                case.earliest[stop] = below(rng, 8 * len) as f64;
                case.latest[stop] = case.earliest[stop] + below(rng, 40 * len) as f64;
                case.service[stop] = below(rng, 5) as f64;
            }
            if has_precedences && stop > 0 && below(rng, 3) == 0 {
                case.precedences
                    .push((hidden[below(rng, stop)], hidden[stop]));
            }
        }
        let [first, last] = [Some(hidden[0]), Some(hidden[len - 1])];
        (case.start, case.end, case.is_round) = match below(rng, 6) {
            0 => (None, None, true),
            1 => (first, None, true),
            2 => (None, None, false),
            3 => (first, None, false),
            4 => (None, last, false),
            _ => (first, last, false),
        };
        case
    }

    /// Points in a square, with rules that a hidden order keeps.
    fn planted(len: usize, rng: &mut Pcg64Mcg) -> Self {
        let points = Vec::from_iter((0..len).map(|_| [below(rng, 100), below(rng, 100)]));
        let distance = |a: &[usize; 2], b: &[usize; 2]| a[0].abs_diff(b[0]) + a[1].abs_diff(b[1]);
        let row = |a| Vec::from_iter(points.iter().map(|b| distance(a, b) as f64));
        let mut case = Self::without_rules(points.iter().map(row).collect());
        let mut hidden = Vec::from_iter(0..len);
        shuffle(&mut hidden[1..], rng);
        let mut time = 0.0;
        for (place, &stop) in hidden.iter().enumerate().skip(1) {
            time += case.costs[hidden[place - 1]][stop];
            case.earliest[stop] = (time - below(rng, 300) as f64).max(0.0);
            case.latest[stop] = time + below(rng, 300) as f64;
            case.precedences
                .push((hidden[place - 1 - below(rng, place.min(20))], stop));
        }
        case
    }

    /// None if the order breaks a rule.
    fn cost(&self, order: &[usize]) -> Option<f64> {
        let place = |stop| order.iter().position(|&it| it == stop);
        let start = self.start.or(self.is_round.then_some(0));
        if start.is_some_and(|start| order[0] != start)
            || self.end.is_some_and(|end| order[order.len() - 1] != end)
            || self
                .precedences
                .iter()
                .any(|&(first, second)| place(first) > place(second))
        {
            return None;
        }
        let mut time = self.earliest[order[0]];
        let mut cost = 0.0;
        let mut from = order[0];
        for &to in order[1..].iter().chain(self.is_round.then_some(&order[0])) {
            cost += self.costs[from][to];
            time += self.service[from] + self.costs[from][to];
            if time > self.latest[to] || cost.is_infinite() {
                return None;
            }
            time = time.max(self.earliest[to]);
            from = to;
        }
        Some(cost)
    }

    fn least_cost(&self, order: &mut [usize], fixed: usize) -> Option<f64> {
        if fixed == order.len() {
            return self.cost(order);
        }
        let costs = (fixed..order.len()).filter_map(|next| {
            order.swap(fixed, next);
            let cost = self.least_cost(order, fixed + 1);
            order.swap(fixed, next);
            cost
        });
        costs.min_by(f64::total_cmp)
    }

    /// The cost of the solver's order, or None if it gives an error.
    fn solve(&self, generations: u64) -> Option<f64> {
        let len = self.costs.len();
        let mut rules = Rules::new();
        for stop in 0..len {
            rules = rules.earliest(stop, self.earliest[stop]);
            rules = rules.latest(stop, self.latest[stop]);
            rules = rules.service(stop, self.service[stop]);
        }
        for &(first, second) in &self.precedences {
            rules = rules.before(first, second);
        }
        let ends = if self.is_round {
            Ends::new()
        } else {
            Ends::new().open()
        };
        let ends = self.start.into_iter().fold(ends, Ends::start);
        let ends = self.end.into_iter().fold(ends, Ends::end);
        let problem = Problem::from_fn("case", len, |from, to| self.costs[from][to]).ok()?;
        let problem = problem
            .with_ends(&ends)
            .unwrap()
            .with_rules(&rules)
            .unwrap();
        let solution = Solver::new()
            .generations(generations)
            .solve(&problem)
            .ok()?;
        let order = Vec::from_iter(solution.order().iter().map(|&stop| stop as usize));
        assert_eq!(
            self.cost(&order),
            Some(solution.cost().to_f64()),
            "{order:?} of {self:?}"
        );
        self.cost(&order)
    }
}

#[test]
fn small_problems_equal_brute_force() {
    let rng = &mut Pcg64Mcg::new(1);
    let mut infeasible = 0;
    // Ten stops are too many for the solver to enumerate, so they test its search.
    let lengths = (2..=8).cycle().take(600).chain([9; 20]).chain([10; 30]);
    for len in lengths {
        let case = Case::random(len, rng);
        let least = case.least_cost(&mut Vec::from_iter(0..len), 0);
        assert_eq!(case.solve(100), least, "{case:?}");
        infeasible += usize::from(least.is_none());
    }
    assert!((30..400).contains(&infeasible), "{infeasible}");
}

#[test]
fn a_planted_order_of_a_thousand_stops_is_found() {
    assert!(
        Case::planted(1000, &mut Pcg64Mcg::new(1))
            .solve(100)
            .is_some()
    );
}

const ROUND: &str = include_str!("../data/round.csv");

#[test]
fn a_sheet_may_hold_its_own_rules() {
    let sandbox = Sandbox::new();
    sandbox.write("round.csv", ROUND);
    let plain = sandbox.json("solve round.csv");
    assert!(plain["notes"].to_string().contains("--rules"), "{plain}");

    let ruled = "round.csv --rules round.csv --speed 60";
    let best = sandbox.json(&format!("solve {ruled} --out route.csv --plot route.svg"));
    assert_eq!(
        best["order"],
        serde_json::json!(["Depot", "Shop", "Farm", "Mill"])
    );
    assert_eq!(best["timetable"][3]["departure"], 10.0 * 60.0 + 5.0);
    let route = sandbox.read("route.csv");
    assert!(
        route.contains("arrival,wait,departure") && route.contains("9:55"),
        "{route}"
    );
    assert!(
        sandbox
            .run(&format!("evaluate {ruled} route.csv"))
            .contains("140")
    );

    sandbox.write("backwards.txt", "Depot\nMill\nFarm\nShop\n");
    for cause in ["must come after", "the latest time there is"] {
        sandbox.assert_refuses(&format!("evaluate {ruled} backwards.txt"), 1, cause);
    }
}

#[test]
fn rules_that_cannot_be_kept_are_never_a_result() {
    let sandbox = Sandbox::new();
    sandbox.write("round.csv", ROUND);
    for (rules, cause) in [
        ("name,after\nMill,Farm\nFarm,Mill\n", "cycle"),
        ("name,earliest,latest\nMill,9,8\n", "Mill"),
        ("name,latest\nMill,20\n", "no order exists"),
        ("name,latest\nDepot,139\n", "The least broken order"),
        ("name,latest\nMil,50\n", "no stop is named"),
        (&format!("{ROUND}Barn,1,1,,,,\n"), "no stop is named `Barn`"),
    ] {
        sandbox.write("rules.csv", rules);
        sandbox.assert_refuses(
            "solve round.csv --rules rules.csv --out route.csv",
            1,
            cause,
        );
        assert!(!sandbox.path("route.csv").exists());
    }
}

#[test]
fn the_benchmark_formats_are_read() {
    let sandbox = Sandbox::new();
    sandbox.write("windows.txt", "3\n0 1 5\n5 0 1\n1 5 0\n0 100\n7 100\n0 6\n");
    assert_eq!(sandbox.json("solve windows.txt")["cost"], 15);
    let header =
        "TYPE: SOP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX";
    let matrix = "0 1 7 1000000\n-1 0 -1 9\n-1 8 0 1\n-1 -1 -1 0";
    sandbox.write(
        "order.sop",
        format!("{header}\nEDGE_WEIGHT_SECTION\n4\n{matrix}\nEOF\n"),
    );
    assert_eq!(sandbox.json("solve order.sop")["cost"], 24);
}
