//! Studies of a user's own operators, costs and problems, and the advice that they give.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use permevo::catalog::Feature;
use permevo::crossover::{Cx, Pmx};
use permevo::distance::Distance;
use permevo::{Permutation, PermutationView, Scratch};
use permevo_runner::{Backend, Problem, Study, merge, report};

use crate::common;
use crate::common::{Neighbours, Sandbox, TailSwap, data, every_kind, reference_data};

const HOSTILE: &str = "=<script>a,\"b\"</script>/../\u{1b}x\ny";

fn descents(order: &PermutationView) -> f64 {
    -1e-6 * order.windows(2).filter(|pair| pair[0] > pair[1]).count() as f64
}

fn small() -> Study {
    Study::paper()
        .landscapes(&[Feature::Positions])
        .length(40)
        .population(20)
        .runs(10)
        .generations(30)
}

fn advice(study: &Study) -> String {
    let sandbox = Sandbox::new();
    study.run(sandbox.path("out")).unwrap();
    report(sandbox.path("out"), sandbox.path("out"))
        .unwrap()
        .to_string()
}

#[test]
fn own_code_is_sharded_merged_and_reported_without_that_code() {
    let study = small()
        .crossovers("none,pmx")
        .unwrap()
        .own_crossover::<u8>(HOSTILE, TailSwap)
        .own_mutation::<u16>(HOSTILE, Neighbours)
        .own_cost(HOSTILE, descents);
    let sandbox = Sandbox::new();
    study.run(sandbox.path("whole")).unwrap();
    for (index, backend) in (1..=3).zip(Backend::available().chain([Backend::default()])) {
        study
            .clone()
            .backend(backend)
            .shard(index, 3)
            .run(sandbox.path(&format!("part{index}")))
            .unwrap();
    }
    let table = sandbox.run("merge part1 part2 part3 --out merged");
    assert_eq!(
        sandbox.read("merged/runs.csv"),
        sandbox.read("whole/runs.csv")
    );
    assert!(
        table.contains("<script>") && !table.contains('\u{1b}') && table.contains("-0.0000"),
        "{table}"
    );

    sandbox.run("report whole");
    study.run(sandbox.path("whole")).unwrap();
    for (path, content) in sandbox.files("whole") {
        let name = path.file_name().unwrap().to_str().unwrap();
        let content = String::from_utf8(content).unwrap();
        assert!(
            name.chars()
                .all(|letter| letter.is_ascii_alphanumeric() || ".-".contains(letter)),
            "{name}"
        );
        match path.extension().unwrap().to_str().unwrap() {
            "html" | "svg" => assert!(!content.contains("<script"), "{name}"),
            "csv" => {
                let mut rows = csv::Reader::from_reader(content.as_bytes()).into_records();
                let written = format!("'{HOSTILE}");
                assert!(
                    rows.any(|row| row.unwrap().iter().any(|cell| cell == written)),
                    "{name}"
                );
                assert!(
                    content.contains("\"'=<script>") && !content.contains("\"=<"),
                    "{name}"
                );
            }
            _ => {}
        }
    }
    assert!(
        sandbox
            .read("whole/report.html")
            .contains("Made by a program")
    );
}

#[test]
fn an_own_crossover_gets_a_verdict() {
    let study = small()
        .length(100)
        .population(100)
        .generations(100)
        .crossovers("none,My PMX")
        .unwrap();
    let table = advice(&study.own_crossover::<u8>("My PMX", Pmx));
    assert!(
        table
            .lines()
            .any(|line| line.starts_with("My PMX") && line.ends_with('+')),
        "{table}"
    );
}

#[test]
fn a_failing_cost_keeps_the_finished_runs() {
    let sandbox = Sandbox::new();
    let calls = Arc::new(AtomicUsize::new(0));
    let study = |most: usize| {
        let calls = calls.clone();
        calls.store(0, Ordering::Relaxed);
        let cost = move |order: &PermutationView| {
            assert!(
                calls.fetch_add(1, Ordering::Relaxed) < most,
                "out of licences"
            );
            descents(order)
        };
        Study::of_cost("descents", 20, cost)
            .population(10)
            .runs(2)
            .generations(10)
    };
    study(usize::MAX).run(sandbox.path("whole")).unwrap();
    let all = calls.load(Ordering::Relaxed);

    let error = study(all * 3 / 4)
        .run(sandbox.path("broken"))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("out of licences") && error.contains("runs are saved"),
        "{error}"
    );
    sandbox.assert_refuses("report broken", 1, "running its program again");
    study(all / 2).run(sandbox.path("broken")).unwrap();
    assert_eq!(
        sandbox.read("broken/runs.csv"),
        sandbox.read("whole/runs.csv")
    );
}

#[test]
fn other_code_under_the_same_name_is_not_resumed() {
    let sandbox = Sandbox::new();
    let study = || small().crossovers("none").unwrap();
    study()
        .own_crossover::<u8>("mine", Pmx)
        .own_cost("cost", descents)
        .run(sandbox.path("out"))
        .unwrap();
    for (other, cause) in [
        (
            study()
                .own_crossover::<u8>("mine", Cx)
                .own_cost("cost", descents),
            "a crossover `mine` that gave other results",
        ),
        (
            study()
                .own_crossover::<u8>("mine", Pmx)
                .own_cost("cost", |order: &PermutationView| order[0]),
            "a cost `cost`",
        ),
    ] {
        let error = other.run(sandbox.path("out")).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn wrong_names_lengths_and_values_are_refused() {
    let named = |name| small().own_crossover::<u8>(name, TailSwap);
    for (study, cause) in [
        (named(" "), "1 to 200 characters"),
        (named("PMX"), "a built-in one"),
        (named("uobx:u=0.5"), "a built-in one"),
        (
            named("=a").own_crossover::<u8>("'=a", Cx),
            "more than one crossover",
        ),
        (
            named("mine").own_crossover::<u8>("mine", Cx),
            "more than one crossover",
        ),
        (named("mine").length(257), "257"),
        (small().own_cost("positions", descents), "a built-in one"),
        (small().own_cost("mine", descents).length(257), "257"),
        (
            small().own_cost("mine", |_: &PermutationView| f64::INFINITY),
            "the best cost on `mine` is inf",
        ),
        (small().shard(3, 2), "K from 1 to N"),
        (
            Study::of_problem(&every_kind(9)[0]).length(8),
            "expected length 9",
        ),
    ] {
        let error = study
            .run(Sandbox::new().path("out"))
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn costs_of_any_size_get_a_report() {
    for (floor, step) in [(1e18, 128.0), (0.0, 1e-300), (-1e119, 1e110), (0.0, 0.0)] {
        let cost = move |order: &PermutationView| floor + step * f64::from(order[0]);
        let study = Study::of_cost("extreme", 60, cost)
            .population(2)
            .runs(10)
            .generations(5);
        assert!(advice(&study.crossovers("none,pmx").unwrap()).contains("Recommendation"));
    }
}

#[test]
fn screening_gives_the_same_rows_whole_or_in_shards() {
    let sandbox = Sandbox::new();
    let study = Study::of_problem(&every_kind(12)[1])
        .own_mutation::<u8>("mine", Neighbours)
        .population(10)
        .runs(3)
        .generations(5);
    study.run(sandbox.path("whole")).unwrap();
    for index in [1, 2] {
        study
            .clone()
            .shard(index, 2)
            .run(sandbox.path(&index.to_string()))
            .unwrap();
    }
    merge(
        [sandbox.path("1"), sandbox.path("2")],
        sandbox.path("merged"),
    )
    .unwrap();
    let rows = sandbox.read("whole/runs.csv");
    assert_eq!(sandbox.read("merged/runs.csv"), rows);
    // Each mutation alone, 13 crossovers with two of them, and 6 more pairs; 3 runs of 3 checkpoints.
    let with_our_own = common::mutation_count() + 1;
    assert_eq!(rows.lines().count(), 1 + (with_our_own + 26 + 6) * 9);

    sandbox.write(
        "whole/runs.csv",
        format!("{}\n", rows.trim_end().rsplitn(4, '\n').last().unwrap()),
    );
    sandbox.assert_refuses("report whole", 1, "rows are missing for run 3");
}

#[test]
fn a_plain_grid_from_before_screening_resumes() {
    let sandbox = Sandbox::new();
    sandbox.write("stops.csv", std::fs::read(data("stops.csv")).unwrap());
    let command = "study --instance stops.csv --runs 2 --generations 2";
    let plain = sandbox.run(&format!("{command} --mutation swap"));
    let folder = plain
        .split_once("Report: ")
        .unwrap()
        .1
        .split_once("/report.html")
        .unwrap()
        .0;
    assert!(
        sandbox
            .run(&format!("{command} --out {folder}"))
            .contains("Every run was already saved")
    );
    std::fs::remove_file(sandbox.path(&format!("{folder}/runs.csv"))).unwrap();
    assert_eq!(sandbox.run(command), plain);
    assert!(sandbox.run(command).contains("eax + swap"));
}

#[test]
fn each_haystack_is_told_by_its_behaviour_alone() {
    for &feature in Feature::ALL {
        let target = Permutation::<60>::random(&mut rand_pcg::Pcg64Mcg::new(1));
        let cost = move |order: &PermutationView| {
            feature
                .distance()
                .between(order, &target, &mut Scratch::<60>::new())
        };
        let table = advice(
            &Study::of_cost("unknown", 60, cost)
                .population(40)
                .runs(10)
                .generations(300),
        );
        assert!(
            table.contains(&format!("Behaves like: {feature},")),
            "{feature}: {table}"
        );
    }
    let flat = Study::of_cost("flat", 9, |_: &PermutationView| 1)
        .runs(10)
        .generations(1);
    assert!(advice(&flat).contains("Behaves like: none"));
}

#[test]
#[ignore = "needs PERMEVO_REFERENCE_DATA"]
fn public_instances_behave_like_their_features() {
    for (file, feature) in [
        ("tsplib/kroA100.tsp", "undirected-edges"),
        ("tsplib/ft53.atsp", "directed-edges"),
        ("qaplib/nug30.dat", "positions"),
    ] {
        let problem = Problem::read(reference_data().join("instances").join(file)).unwrap();
        let table = advice(&Study::of_problem(&problem).runs(10));
        assert!(
            table.contains(&format!("Behaves like: {feature},")),
            "{table}"
        );
    }
}
