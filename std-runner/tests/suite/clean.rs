//! Clean files of every layout, whose names and costs are chosen to mislead. None may be misread,
//! and none with a header of known names may be refused.

use permevo::PermutationView;
use permevo::rand_core::{Rng, SeedableRng};
use permevo_runner::{Format, Problem, ReadOptions};
use rand_pcg::Pcg64Mcg;

const TRIALS: u64 = 12_000;

struct Dice(Pcg64Mcg);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn shuffled(&mut self, len: usize) -> Vec<u8> {
        let mut order = vec![0; len];
        PermutationView::identity_in(&mut order)
            .unwrap()
            .shuffle(&mut self.0);
        order
    }
}

fn names(len: usize, dice: &mut Dice) -> Vec<String> {
    const MISLEADING: [&str; 18] = [
        "x", "y", "z", "from", "to", "cost", "Start", "End", "name", "lat", "lon", "City 1",
        "City 2", "7", "12", "a", "b", "Source",
    ];
    let style = dice.below(8);
    let order = dice.shuffled(MISLEADING.len());
    let name = |stop: usize| match style {
        0 => stop.to_string(),
        1 => (stop + 1).to_string(),
        2 => (7 * usize::from(order[stop]) + 100).to_string(),
        3 => format!("City {}", stop + 1),
        4 => format!("P{}", stop + 1),
        5 => MISLEADING[stop].into(),
        _ => MISLEADING[usize::from(order[stop])].into(),
    };
    (0..len).map(name).collect()
}

fn numbers(count: usize, dice: &mut Dice) -> Vec<f64> {
    let style = dice.below(6);
    let first = dice.pick(&[1, 1, 2, 10]);
    let number = |index: usize| match style {
        0 => first as f64,
        1 => (first + index) as f64,
        2 => (1 + dice.below(9)) as f64 * dice.pick(&[0.25, 10.0, 1e4]),
        _ => (1 + dice.below(999)) as f64,
    };
    let mut numbers: Vec<_> = (0..count).map(number).collect();
    if style == 3 {
        numbers.sort_by(f64::total_cmp);
    }
    numbers
}

enum Truth {
    /// From each stop to each other.
    Costs(Vec<Vec<f64>>),
    /// Of each job on each machine.
    Times(Vec<Vec<f64>>),
}

impl Truth {
    fn cost(&self, order: &[u8]) -> f64 {
        let items = order.iter().map(|&item| usize::from(item));
        match self {
            Self::Costs(costs) => {
                let edges = items.clone().zip(items.cycle().skip(1));
                edges.map(|(from, to)| costs[from][to]).sum()
            }
            Self::Times(times) => {
                let mut ends = vec![0.0_f64; times[0].len() + 1];
                for job in items {
                    for (machine, time) in times[job].iter().enumerate() {
                        ends[machine + 1] = ends[machine + 1].max(ends[machine]) + time;
                    }
                }
                ends[ends.len() - 1]
            }
        }
    }
}

struct Sample {
    rows: Vec<Vec<String>>,
    has_known_header: bool,
    truth: Truth,
}

fn row(labels: &[&str], numbers: &[f64]) -> Vec<String> {
    let labels = labels.iter().map(|label| label.to_string());
    labels.chain(numbers.iter().map(f64::to_string)).collect()
}

fn costs(len: usize, is_symmetric: bool, dice: &mut Dice) -> Vec<Vec<f64>> {
    let mut numbers = numbers(len * len, dice).into_iter();
    let mut costs = vec![vec![0.0; len]; len];
    for (from, to) in (0..len).flat_map(|from| (0..len).map(move |to| (from, to))) {
        if is_symmetric && to < from {
            costs[from][to] = costs[to][from];
        } else if from != to {
            costs[from][to] = numbers.next().unwrap();
        }
    }
    costs
}

fn matrix(len: usize, dice: &mut Dice) -> Sample {
    let costs = costs(len, dice.below(2) == 0, dice);
    let names = names(len, dice);
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let label_count = dice.below(2);
    let labelled = |stop: usize| row(&names[stop..stop + label_count], &costs[stop]);
    let mut rows: Vec<_> = (0..len).map(labelled).collect();
    // Three stops called x, y and z are three points, by the first rule.
    if dice.below(2) == 0 && (label_count == 1 || len > 3) {
        let corner = [dice.pick(&["", "", "from/to", "name", "from"])];
        rows.insert(0, row(&[&corner[..label_count], &names].concat(), &[]));
    }
    Sample {
        rows,
        has_known_header: false,
        truth: Truth::Costs(costs),
    }
}

fn edges(len: usize, dice: &mut Dice) -> Sample {
    let is_symmetric = dice.below(2) == 0;
    let costs = costs(len, is_symmetric, dice);
    let names = names(len, dice);
    let headers = [
        ["from", "to", "cost"],
        ["Source", "Target", "Weight"],
        ["City 1", "City 2", "km"],
    ];
    let header = headers.get(dice.below(4));
    let mut rows = Vec::from_iter(header.map(|header| row(header, &[])));
    let road = |from: usize, to: usize| row(&[&names[from], &names[to]], &[costs[from][to]]);
    // In this order the stops are first named as they are numbered.
    for (later, earlier) in (0..len).flat_map(|later| (0..later).map(move |it| (later, it))) {
        rows.push(road(earlier, later));
        rows.extend((!is_symmetric).then(|| road(later, earlier)));
    }
    Sample {
        rows,
        has_known_header: header.is_some(),
        truth: Truth::Costs(costs),
    }
}

fn points(len: usize, dice: &mut Dice) -> Sample {
    let axes = dice.pick(&[2, 2, 3]);
    let numbers = numbers(len * axes, dice);
    let points: Vec<_> = numbers.chunks(axes).collect();
    let header = dice.pick(&[
        ["name", "x", "y", "z"],
        ["ID", "X (mm)", "Y (mm)", "Z (mm)"],
    ]);
    let mut rows = vec![row(&header[..=axes], &[])];
    rows.extend(
        names(len, dice)
            .iter()
            .zip(&points)
            .map(|(name, point)| row(&[name], point)),
    );
    let apart = |a: &[f64], b: &[f64]| {
        a.iter()
            .zip(b)
            .map(|(a, b)| (a - b).powi(2))
            .sum::<f64>()
            .sqrt()
    };
    let from = |a: &&[f64]| points.iter().map(|b| apart(a, b)).collect();
    Sample {
        rows,
        has_known_header: true,
        truth: Truth::Costs(points.iter().map(from).collect()),
    }
}

fn jobs(len: usize, dice: &mut Dice) -> Sample {
    let machines = 2 + dice.below(5);
    let times: Vec<_> = numbers(len * machines, dice)
        .chunks(machines)
        .map(<[f64]>::to_vec)
        .collect();
    let series = |word: &str, count| {
        (1..=count)
            .map(|it| format!("{word}{it}"))
            .collect::<Vec<_>>()
    };
    let machine_names = series(dice.pick(&["M", "Machine "]), machines);
    let mut rows = Vec::new();
    if dice.below(2) == 0 {
        rows.push([vec![dice.pick(&["job", "Job ID"]).into()], machine_names].concat());
        rows.extend(
            names(len, dice)
                .iter()
                .zip(&times)
                .map(|(name, times)| row(&[name], times)),
        );
    } else {
        rows.push(
            [
                vec![dice.pick(&["", "Machine"]).into()],
                series("Job ", len),
            ]
            .concat(),
        );
        for (machine, name) in machine_names.iter().enumerate() {
            let own: Vec<_> = times.iter().map(|job| job[machine]).collect();
            rows.push(row(&[name], &own));
        }
    }
    Sample {
        rows,
        has_known_header: true,
        truth: Truth::Times(times),
    }
}

#[test]
fn no_clean_file_is_misread_and_no_known_header_is_refused() {
    let mut failures = Vec::new();
    let mut refused = 0;
    for seed in 0..TRIALS {
        let dice = &mut Dice(Pcg64Mcg::seed_from_u64(seed));
        let len = 3 + dice.below(8);
        let sample = dice.pick(&[matrix, matrix, edges, points, jobs])(len, dice);
        let separator = dice.pick(&[",", ",", ";", "\t"]);
        let file: String = sample
            .rows
            .iter()
            .map(|row| row.join(separator) + "\n")
            .collect();
        let options = match sample.truth {
            Truth::Costs(_) => ReadOptions::new(),
            Truth::Times(_) => ReadOptions::new().format(Format::FlowShop),
        };
        let problem = match Problem::parse_with("file", file.as_bytes(), &options) {
            Ok(problem) => problem,
            Err(error) => {
                refused += 1;
                if sample.has_known_header || !error.to_string().contains("ReadOptions::") {
                    failures.push(format!("seed {seed}\n{file}{error}"));
                }
                continue;
            }
        };
        let is_right = |_| {
            let order = dice.shuffled(len);
            let found = problem.evaluate(PermutationView::new(&order).unwrap());
            let expected = sample.truth.cost(&order);
            found.is_ok_and(|it| (it.cost().to_f64() - expected).abs() <= 1e-9 * expected)
        };
        if !(0..10).all(is_right) {
            failures.push(format!("seed {seed}\n{file}{}", problem.reading()));
        }
    }
    failures.sort_by_key(String::len);
    let shown = failures[..failures.len().min(12)].join("\n\n");
    assert!(failures.is_empty(), "{} in all\n{shown}", failures.len());
    assert!(refused < TRIALS / 30, "{refused}");
}
