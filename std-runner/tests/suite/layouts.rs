//! Random problems, written in every layout, read back as themselves or are refused by cause.

use permevo::PermutationView;
use permevo::rand_core::{Rng, SeedableRng};
use permevo_runner::{DecimalMark, Error, Format, Labels, Problem, ReadOptions};
use rand_pcg::Pcg64Mcg;

const TRIALS: u64 = 2500;
const MISSING: f64 = f64::INFINITY;

struct Dice(Pcg64Mcg);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }
}

/// How a program writes its sheets.
struct Dialect {
    separator: &'static str,
    mark: DecimalMark,
    places: usize,
    groups_thousands: bool,
    title: &'static str,
}

impl Dialect {
    fn new(dice: &mut Dice) -> Self {
        let separator = dice.pick(&[",", ";", "\t", "|", " ", "   "]);
        let mark = dice.pick(&[DecimalMark::Point, DecimalMark::Comma]);
        Self {
            separator,
            mark,
            places: dice.pick(&[0, 0, 1, 2, 4]),
            // Nothing could tell `1.234,2.345` from an ordinary file.
            groups_thousands: dice.one_in(4) && (separator, mark) != (",", DecimalMark::Comma),
            title: dice.pick(&["", "", "Our stops\n\n"]),
        }
    }

    /// A number from 10 to 3,000 that this dialect writes exactly.
    fn draw(&self, dice: &mut Dice) -> f64 {
        let unit = 10_usize.pow(self.places as u32);
        (10 * unit + dice.below(2990 * unit)) as f64 / unit as f64
    }

    fn number(&self, value: f64) -> String {
        let mut text = format!("{value:.*}", self.places);
        if self.groups_thousands && value >= 1000.0 {
            text.insert(1, ',');
        }
        let swapped = |letter| match letter {
            '.' => ',',
            ',' => '.',
            other => other,
        };
        match self.mark {
            DecimalMark::Comma => text.chars().map(swapped).collect(),
            _ => text,
        }
    }

    /// A cell that spaces could not leave empty is a dash.
    fn write(&self, rows: &[Vec<String>]) -> String {
        let is_spaced = self.separator.starts_with(' ');
        let cell = |text: &String| {
            if text.contains(&self.separator[..1]) {
                format!("\"{text}\"")
            } else if is_spaced && text.is_empty() {
                "-".into()
            } else {
                text.clone()
            }
        };
        let line = |row: &Vec<String>| {
            row.iter()
                .map(cell)
                .collect::<Vec<_>>()
                .join(self.separator)
                + "\n"
        };
        self.title.to_owned() + &rows.iter().map(line).collect::<String>()
    }
}

/// A file, the options that settle it, and the cost of each edge.
struct Sample {
    file: String,
    options: ReadOptions,
    costs: Vec<Vec<f64>>,
}

fn names(len: usize, dice: &mut Dice) -> Vec<String> {
    let style = dice.below(4);
    let name = |stop: usize| match style {
        0 => stop.to_string(),
        1 => (101 + stop).to_string(),
        2 => format!("Stop {stop}"),
        _ => format!("{}ville", char::from(b'A' + stop as u8)),
    };
    (0..len).map(name).collect()
}

/// The ring of the stops in order always has its roads.
fn costs(len: usize, is_symmetric: bool, dialect: &Dialect, dice: &mut Dice) -> Vec<Vec<f64>> {
    let lacks_roads = dice.one_in(2);
    let mut costs = vec![vec![0.0; len]; len];
    for (from, to) in (0..len).flat_map(|from| (0..len).map(move |to| (from, to))) {
        let is_ring = [1, len - 1].contains(&from.abs_diff(to));
        costs[from][to] = match () {
            () if from == to => 0.0,
            () if is_symmetric && to < from => costs[to][from],
            () if lacks_roads && !is_ring && dice.one_in(4) => MISSING,
            () => dialect.draw(dice),
        };
    }
    costs
}

fn matrix(len: usize, dialect: &Dialect, dice: &mut Dice) -> Sample {
    let void_side = dice.pick(&[
        None,
        None,
        Some(std::cmp::Ordering::Less),
        Some(std::cmp::Ordering::Greater),
    ]);
    let costs = costs(len, void_side.is_some() || dice.one_in(2), dialect, dice);
    let void = dice.pick(&["", "0"]);
    let diagonal = dice.pick(&["0", "0", "", "-", "x", "NA", "inf", "9999"]);
    let missing = dice.pick(&["", "inf", "Inf", "NA", "null", "-", "NaN", "2147483647"]);
    let text = |from: usize, to: usize| match costs[from][to] {
        _ if from == to => diagonal.into(),
        _ if void_side == Some(from.cmp(&to)) => void.into(),
        MISSING => missing.into(),
        cost => dialect.number(cost),
    };
    let mut rows: Vec<Vec<_>> = (0..len)
        .map(|from| (0..len).map(|to| text(from, to)).collect())
        .collect();

    let names = names(len, dice);
    let labels = dice.pick(&[Labels::None, Labels::Rows, Labels::Columns, Labels::Both]);
    let mut header = names.clone();
    if matches!(labels, Labels::Rows | Labels::Both) {
        rows.iter_mut()
            .zip(names)
            .for_each(|(row, name)| row.insert(0, name));
        header.splice(
            ..0,
            dice.pick(&[None, Some(""), Some("from/to"), Some("0"), Some("-")])
                .map(String::from),
        );
    }
    if matches!(labels, Labels::Columns | Labels::Both) {
        rows.insert(0, header);
    }
    let options = ReadOptions::new().format(Format::Matrix).labels(labels);
    Sample {
        file: dialect.write(&rows),
        options,
        costs,
    }
}

fn edges(len: usize, dialect: &Dialect, dice: &mut Dice) -> Sample {
    let is_one_way = dice.one_in(2);
    let costs = costs(len, is_one_way || dice.one_in(2), dialect, dice);
    let names = names(len, dice);
    let header = dice.pick(&[
        None,
        Some(["from", "to", "cost"]),
        Some(["Source", "Target", "Weight"]),
    ]);
    let mut rows: Vec<_> = header
        .map(|header| header.map(String::from).into())
        .into_iter()
        .collect();
    // In this order the stops are first named as they are numbered.
    for (later, earlier) in
        (0..len).flat_map(|later| (0..later).map(move |earlier| (later, earlier)))
    {
        let ways = [(earlier, later), (later, earlier)]
            .into_iter()
            .take(if is_one_way { 1 } else { 2 });
        for (from, to) in ways.filter(|&(from, to)| costs[from][to] != MISSING) {
            rows.push(vec![
                names[from].clone(),
                names[to].clone(),
                dialect.number(costs[from][to]),
            ]);
        }
    }
    Sample {
        file: dialect.write(&rows),
        options: ReadOptions::new().format(Format::Edges),
        costs,
    }
}

fn points(len: usize, dialect: &Dialect, dice: &mut Dice) -> Sample {
    let points: Vec<_> = (0..len)
        .map(|_| [dialect.draw(dice), dialect.draw(dice)])
        .collect();
    let header = dice.pick(&[
        None,
        Some(["name", "x", "y"]),
        Some(["Ref", "PosX", "PosY"]),
        Some(["ID", "X (mm)", "Y (mm)"]),
    ]);
    let first_column = dice.below(2);
    let row = |(name, [x, y]): (String, &[f64; 2])| [name, dialect.number(*x), dialect.number(*y)];
    let rows = names(len, dice).into_iter().zip(&points).map(row);
    let rows = header
        .map(|header| header.map(String::from))
        .into_iter()
        .chain(rows);
    let rows: Vec<_> = rows.map(|row| row[first_column..].to_vec()).collect();
    let from = |a: &[f64; 2]| {
        points
            .iter()
            .map(|b| (a[0] - b[0]).hypot(a[1] - b[1]))
            .collect()
    };
    let options = ReadOptions::new().format(Format::Points);
    Sample {
        file: dialect.write(&rows),
        options,
        costs: points.iter().map(from).collect(),
    }
}

/// Whether the ring and some random tours cost what they should, and read back when written.
fn is_same(problem: &Problem, costs: &[Vec<f64>], dice: &mut Dice) -> bool {
    let len = costs.len();
    let mut order = vec![0_u8; len];
    let order = PermutationView::identity_in(&mut order).unwrap();
    problem.length() == len
        && (0..20).all(|_| {
            let edge =
                |at: usize| costs[usize::from(order[at])][usize::from(order[(at + 1) % len])];
            let expected: f64 = (0..len).map(edge).sum();
            let solution = problem.evaluate(order);
            order.shuffle(&mut dice.0);
            let Ok(solution) = solution else {
                return expected == MISSING;
            };
            let mut written = Vec::new();
            problem.write_solution(&solution, &mut written).unwrap();
            assert_eq!(problem.parse_solution(&written).unwrap(), solution);
            (solution.cost().to_f64() / expected - 1.0).abs() < 1e-9
        })
}

#[test]
fn a_sheet_is_read_rightly_or_its_doubt_is_said() {
    let mut doubtful = 0;
    let mut failures = Vec::new();
    for seed in 0..TRIALS {
        let dice = &mut Dice(Pcg64Mcg::seed_from_u64(seed));
        let dialect = Dialect::new(dice);
        let write = dice.pick(&[matrix, matrix, edges, points]);
        let Sample {
            file,
            options,
            costs,
        } = write(4 + dice.below(9), &dialect, dice);
        let read = |options: &ReadOptions| Problem::parse_with("file", file.as_bytes(), options);
        let explain = |read: &Result<Problem, Error>| match read {
            Ok(problem) => format!("{} {:?}", problem.reading(), problem.notes()),
            Err(error) => error.to_string(),
        };

        let told = read(&options.decimal(dialect.mark));
        if !told.as_ref().is_ok_and(|it| is_same(it, &costs, dice)) {
            failures.push(format!("seed {seed}, told\n{file}{}", explain(&told)));
        }
        let guessed = read(&ReadOptions::new());
        if !guessed
            .as_ref()
            .is_ok_and(|problem| is_same(problem, &costs, dice))
        {
            // Only thousands marks and numbers as names can leave a doubt.
            let flags = ["ReadOptions::decimal", "ReadOptions::format(edges)"];
            let is_said = flags.iter().any(|flag| explain(&guessed).contains(flag));
            if !is_said {
                failures.push(format!("seed {seed}\n{file}{}", explain(&guessed)));
            }
            doubtful += 1;
        }
    }
    failures.sort_by_key(String::len);
    assert!(
        failures.is_empty(),
        "{} in all\n{}",
        failures.len(),
        failures[..failures.len().min(9)].join("\n\n")
    );
    assert!(doubtful < TRIALS / 10, "{doubtful}");
}
