//! Studies that compare methods, instances and sizes, and what they write for a paper.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use permevo::PermutationView;
use permevo::catalog::Feature;
use permevo::distance::AnyDistance;
use permevo_runner::{Backend, LandscapeAnalysis, Problem, Study, Trial};

use crate::common::{Sandbox, data};

const SET: &str = "study --instance set --method evolve,ga:selection=rank,anneal,climb,minimize \
    --crossover ox --mutation two-change --evaluations 700 --runs 3";

type Row = HashMap<String, String>;

fn rows(sandbox: &Sandbox, file: &str) -> Vec<Row> {
    let rows = csv::Reader::from_path(sandbox.path(file))
        .unwrap()
        .into_deserialize();
    rows.map(Result::unwrap).collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// A folder of problems, whose items go by numbers, by words and by names with spaces.
fn with_instances() -> Sandbox {
    let sandbox = Sandbox::new();
    for (file, prefix, count) in [("words.csv", "s", 30), ("spaced.csv", "Stop ", 25)] {
        let stop = |at| format!("{prefix}{at},{},{}\n", at * 37 % 101, at * at % 103);
        let stops: String = (0..count).map(stop).collect();
        sandbox.write(&format!("set/{file}"), format!("name,x,y\n{stops}"));
    }
    sandbox.write(
        "set/jobs.instance",
        std::fs::read(data("jobs.instance")).unwrap(),
    );
    sandbox.write(
        "set/optima.tsv",
        "name\tcost\nwords.csv\t900\n\"spaced\"\t400\nother\t1\n",
    );
    sandbox
}

#[test]
fn every_best_order_has_its_stated_cost() {
    let sandbox = with_instances();
    let table = sandbox.run(&format!("{SET} --best-known set/optima.tsv --out out"));
    assert!(
        table.contains("Best across 3 instances") && table.contains("mean gap"),
        "{table}"
    );
    let best = rows(&sandbox, "out/best.csv");
    assert_eq!(best.len(), 3 * 5 * 3);
    for row in &best {
        let name = &row["landscape"];
        let extension = if name == "jobs" { "instance" } else { "csv" };
        let problem = Problem::read(sandbox.path(&format!("set/{name}.{extension}"))).unwrap();
        let cost = problem
            .parse_solution(row["order"].as_bytes())
            .unwrap()
            .cost()
            .to_f64();
        assert_eq!(cost, number(row, "cost"), "{row:?}");
        assert!(
            name == "jobs" || number(row, "evaluations") == 700.0,
            "{row:?}"
        );
        if name == "words" {
            assert!((number(row, "gap_percent") - (cost - 900.0) / 9.0).abs() < 1e-4);
            assert_eq!(row["evaluations_to_target"].is_empty(), cost > 900.0);
        }
    }
    assert_eq!(rows(&sandbox, "out/times.csv").len(), best.len());
    assert_eq!(rows(&sandbox, "out/tests.csv").len(), 3 * 4);
    assert!(sandbox.read("out/ranking.tex").contains("\\begin{tabular}"));

    sandbox.run("study --instance set/words.csv --start s7 --end s3 --method anneal,ga --crossover pmx --evaluations 300 --runs 1 --out path");
    for row in rows(&sandbox, "path/best.csv") {
        sandbox.write("order.txt", &row["order"]);
        let evaluated = sandbox.json("evaluate set/words.csv order.txt --start s7 --end s3");
        assert_eq!(evaluated["cost"].as_f64(), Some(number(&row, "cost")));
    }
}

#[test]
fn back_ends_shards_and_a_resumed_library_give_the_same_bytes() {
    let sandbox = with_instances();
    let repeatable = |folder: &str| {
        let files = sandbox.files(folder).into_iter();
        let named = files.map(|(path, content)| (path.file_name().unwrap().to_owned(), content));
        named
            .filter(|file| file.0 != "times.csv")
            .collect::<Vec<_>>()
    };
    sandbox.run(&format!("{SET} --out whole"));
    for (backend, shard) in Vec::from_iter(Backend::available())
        .iter()
        .cycle()
        .zip(1..=4)
    {
        sandbox.run(&format!(
            "{SET} --backend {backend} --shard {shard}/4 --out {shard}"
        ));
    }
    sandbox.run("merge 4 2 3 1 --out merged");
    assert!(repeatable("merged") == repeatable("whole"));
    assert_eq!(rows(&sandbox, "merged/times.csv").len(), 45);
    sandbox.run(&format!("{SET} --out whole"));

    let read = |name| Problem::read(sandbox.path("set").join(name)).unwrap();
    let study = Study::of_problems(&["jobs.instance", "spaced.csv", "words.csv"].map(read));
    let study = study
        .methods("evolve,ga:selection=rank,anneal,climb,minimize")
        .unwrap();
    let study = study
        .crossovers("ox")
        .unwrap()
        .mutations("two-change")
        .unwrap();
    let study = study.evaluations(700).runs(3);
    let stop = AtomicBool::new(false);
    let halfway = |done, _| stop.store(done >= 20, Ordering::Relaxed);
    assert!(
        study
            .run_watched(sandbox.path("library"), &stop, halfway)
            .is_err()
    );
    study.run(sandbox.path("library")).unwrap();
    for file in ["runs.csv", "best.csv"] {
        assert!(sandbox.read(&format!("library/{file}")) == sandbox.read(&format!("whole/{file}")));
    }
}

fn backwards(trial: &mut Trial<'_>) {
    let mut items: Vec<u32> = (0..trial.length() as u32).rev().collect();
    while trial.cost(PermutationView::new(&items).unwrap()).is_some() {
        items.rotate_left(1);
    }
}

/// A closure is asked for every cost, so its own log says what the study must record.
#[test]
fn checkpoints_and_hits_are_at_the_exact_evaluation() {
    const BUDGET: usize = 777;
    const TARGET: f64 = 150.0;
    let plus = "ga:replacement=plus:lambda=33:selection=proportional";
    for method in [
        "evolve",
        "ga:elite=0:pm=1",
        plus,
        "anneal",
        "climb",
        "minimize",
        "backwards",
    ] {
        let log = Arc::new(Mutex::new(Vec::new()));
        let shared = log.clone();
        let cost = move |order: &PermutationView| {
            let moves = order
                .indexes()
                .enumerate()
                .map(|(place, item)| place.abs_diff(item) as f64);
            let cost = moves.sum::<f64>() + 0.5;
            shared.lock().unwrap().push(cost);
            cost
        };
        let mut study = Study::of_cost("moves", 25, cost)
            .crossovers("none")
            .unwrap();
        study = study.methods(method).unwrap().best_known("moves", TARGET);
        if method == "backwards" {
            study = study.own_method(method, backwards);
        }
        let sandbox = Sandbox::new();
        // The fingerprint asks for costs before any run is due.
        let at_start = |done, _| {
            if done == 0 {
                log.lock().unwrap().clear();
            }
        };
        let study = study.population(20).evaluations(BUDGET as u64).runs(1);
        study
            .run_watched(sandbox.path("out"), &AtomicBool::new(false), at_start)
            .unwrap();

        let log = log.lock().unwrap();
        assert!(
            (BUDGET..BUDGET + 33).contains(&log.len()),
            "{method}: {}",
            log.len()
        );
        for row in rows(&sandbox, "out/runs.csv") {
            let seen = &log[..number(&row, "evaluations") as usize];
            assert_eq!(
                number(&row, "cost"),
                seen.iter().copied().fold(f64::MAX, f64::min),
                "{method} {row:?}"
            );
        }
        let hit = log[..BUDGET]
            .iter()
            .position(|&cost| cost <= TARGET)
            .map(|at| (at + 1).to_string());
        let best = &rows(&sandbox, "out/best.csv")[0];
        assert_eq!(
            best["evaluations_to_target"],
            hit.unwrap_or_default(),
            "{method}"
        );
        assert!(!method.starts_with("min") || !best["evaluations_to_target"].is_empty());
    }
}

#[test]
fn sweeps_have_their_columns_and_repeat_the_single_studies() {
    let sandbox = Sandbox::new();
    let common = "study --landscape positions,k-cycle:k=3:normalised --crossover none,cx --runs 2 --generations 300";
    sandbox.run(&format!(
        "{common} --length 8..16/8 --population 10,30 --out sweep"
    ));
    sandbox.run(&format!(
        "{common} --length 8 --population 30 --backend scalar --out single"
    ));
    for file in ["runs.csv", "best.csv", "evaluations.csv"] {
        let mut swept = rows(&sandbox, &format!("sweep/{file}"));
        swept.retain_mut(|row| {
            row.remove("length").unwrap() == "8" && row.remove("population").unwrap() == "30"
        });
        assert_eq!(swept, rows(&sandbox, &format!("single/{file}")));
    }
    let solved = &rows(&sandbox, "single/best.csv")[0];
    assert_eq!(
        (&*solved["cost"], &solved["evaluations"]),
        ("0", &solved["evaluations_to_target"])
    );
    for figure in [
        "positions-length",
        "positions-n8-population",
        "k-cycle-k-3-normalised-n16-ecdf",
    ] {
        assert!(
            sandbox.path(&format!("sweep/{figure}.svg")).exists(),
            "{figure}"
        );
    }
    assert!(
        sandbox
            .run("report sweep --generation 20 --log-cost")
            .contains("at generation 20 ")
    );
    sandbox.assert_refuses("report sweep --generation 30", 2, "1, 2, 5, 10, 20, 50");
    sandbox.assert_refuses("report sweep --evaluations 20", 2, "counts generations");
}

#[test]
fn every_distance_is_a_landscape_for_every_method() {
    let sandbox = Sandbox::new();
    let landscapes = "all-distances,reversal,lee:ignore=both,edit:change=3";
    sandbox.run(&format!("study --landscape {landscapes} --method all --crossover pmx --length 5 --population 30 --evaluations 20000 --runs 1 --out out"));
    let best = rows(&sandbox, "out/best.csv");
    assert_eq!(best.len(), 21 * 5);
    for methods in best.chunks(5) {
        let solved: Vec<_> = methods.iter().filter(|row| row["cost"] == "0").collect();
        assert!(solved.len() >= 3, "{methods:?}");
        // Where only the target costs 0, all must name the same order.
        let has_ties = ["edge", "cyclic-r", "ignore"]
            .iter()
            .any(|it| methods[0]["landscape"].contains(it));
        assert!(
            has_ties || solved.iter().all(|row| row["order"] == solved[0]["order"]),
            "{methods:?}"
        );
    }
}

#[test]
fn a_wrong_comparison_is_refused_before_anything_is_written() {
    let sandbox = with_instances();
    sandbox.write("again/words.csv", sandbox.read("set/words.csv"));
    for (arguments, cause) in [
        ("--method tabu", "choose from evolve, ga"),
        ("--method anneal", "--evaluations"),
        ("--method ga:selection=rank:k=3", "does not apply"),
        ("--method ga:pm=2", "from 0 to 1"),
        ("--method ga:elite=100", "smaller elite"),
        ("--method ga:pm=0", "never change"),
        (
            "--method climb --mutation scramble --evaluations 9",
            "cannot list",
        ),
        ("--evaluations 0", "from 1 to"),
        ("--landscape reversal", "up to 12"),
        ("--landscape edit:normalised", "cannot be normalised"),
        ("--length 10,ten", "not a whole number"),
        (
            "--instance set --instance again",
            "two instances are named `words`",
        ),
        ("--instance set --crossover eax", "eax is for tours"),
    ] {
        sandbox.assert_refuses(&format!("study {arguments} --out out"), 2, cause);
    }
    for (content, cause) in [
        (
            "words,30,900\n",
            "line 1: `words,30,900` is not a name and a cost",
        ),
        ("words;12,5\n", "`12,5` is not a plain number"),
        (
            "words 1\nwords.csv 2\n",
            "line 2: `words` already has another cost",
        ),
        ("other : 5\n", "no cost for `jobs`"),
    ] {
        sandbox.write("known", content);
        sandbox.assert_refuses(
            "study --instance set --best-known known --out out",
            1,
            cause,
        );
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn all_has_the_problems_own_crossover_unless_the_folder_began_without_it() {
    let sandbox = with_instances();
    let study = "study --instance set/words.csv --runs 1 --generations 2 --crossover";
    assert!(
        sandbox
            .run(&format!("{study} all --out new"))
            .contains("eax")
    );
    sandbox.run(&format!(
        "{study} none,cx,er,eer,ox,nwox,uobx,ox2,ppx,uppx,pmx,upmx,pbx --out old"
    ));
    let runs = sandbox.read("old/runs.csv");
    std::fs::remove_file(sandbox.path("old/runs.csv")).unwrap();
    sandbox.run(&format!("{study} all --out old"));
    assert_eq!(sandbox.read("old/runs.csv"), runs);
}

#[test]
fn an_analysis_gives_the_known_figures() {
    const LENGTH: f64 = 20.0;
    let analysis =
        LandscapeAnalysis::of_haystack(Feature::Positions, 20).mutations("swap,rotation");
    let found = analysis.crossovers("ppx,cx").run().unwrap();
    let assert_near = |found: Option<f64>, expected: f64| {
        assert!(
            (found.unwrap() - expected).abs() < 0.012,
            "{found:?} is not {expected}"
        );
    };
    assert_near(
        found.fitness_distance_correlation(AnyDistance::ExactMatch),
        1.0,
    );
    // The number of fixed points is an eigenfunction of random swaps.
    assert_near(found.autocorrelation("swap"), 1.0 - 2.0 / (LENGTH - 1.0));
    assert_near(found.autocorrelation("cx"), 1.0);
    assert_near(
        found.inherited("swap", Feature::Positions),
        1.0 - 2.0 / LENGTH,
    );
    assert_near(found.inherited("ppx", Feature::Precedences), 1.0);
    let of_rotation = [
        0.0,
        1.0,
        1.0,
        1.0 - (LENGTH + 1.0) / (3.0 * (LENGTH - 1.0)),
        1.0,
    ];
    for (&feature, share) in Feature::ALL.iter().zip(of_rotation) {
        assert_near(found.inherited("rotation", feature), share);
    }

    let sandbox = with_instances();
    let text = sandbox.run("analyse --instance set/words.csv --samples 300 --out figures.csv");
    assert!(
        text.contains("\neax ") && text.contains("the best order found"),
        "{text}"
    );
    assert!(
        sandbox
            .read("figures.csv")
            .contains("\nwords,inherited-positions,cx,1.000000\n")
    );
    sandbox.assert_refuses("analyse --length 2", 2, "from 3 to");
}
