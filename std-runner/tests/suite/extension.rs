//! What a researcher does with a finished study: adds to it, and tests one algorithm against the others.

use std::collections::HashMap;

use permevo_runner::{Problem, Study, report};

use crate::common::{Sandbox, TailSwap, data};

const SMALL: &str = "--length 12 --population 10 --generations 20";

fn assert_same_but_for_times(sandbox: &Sandbox, folders: [&str; 2]) {
    let [one, other] = folders.map(|folder| {
        let files = sandbox.files(folder).into_iter();
        let named = files.map(|(path, bytes)| (path.file_name().unwrap().to_owned(), bytes));
        Vec::from_iter(named.filter(|file| file.0 != "times.csv"))
    });
    assert!(one == other, "{folders:?}");
}

#[test]
fn an_extended_folder_has_the_bytes_of_a_fresh_one() {
    let sandbox = Sandbox::new();
    let study = |flags: &str, out: &str| sandbox.run(&format!("study {SMALL} {flags} --out {out}"));
    study("--crossover none,pmx --runs 2", "grown");
    let larger = "--crossover none,ox,pmx --mutation insertion,swap --method evolve,ga --runs 3";
    assert!(study(larger, "grown").contains("Resumed after 20 saved runs"));
    study(larger, "fresh");
    assert_same_but_for_times(&sandbox, ["grown", "fresh"]);

    for other in [
        "--crossover none,pmx --runs 9",
        &format!("{larger}0 --seed 2"),
    ] {
        sandbox.assert_refuses(
            &format!("study {SMALL} {other} --out grown"),
            1,
            "a different study",
        );
    }
    assert_same_but_for_times(&sandbox, ["grown", "fresh"]);
}

#[test]
fn so_has_a_screening_whose_leaders_may_change() {
    let sandbox = Sandbox::new();
    sandbox.write("stops.csv", std::fs::read(data("stops.csv")).unwrap());
    for (runs, out) in [(1, "grown"), (3, "grown"), (3, "fresh")] {
        sandbox.run(&format!(
            "study --instance stops.csv --population 6 --generations 5 --runs {runs} --out {out}"
        ));
    }
    assert_same_but_for_times(&sandbox, ["grown", "fresh"]);
}

#[test]
fn an_extension_that_was_killed_before_its_last_step_resumes() {
    let sandbox = Sandbox::new();
    let study = |runs| {
        Study::paper()
            .length(12)
            .population(10)
            .generations(5)
            .runs(runs)
    };
    let folder = sandbox.path("grown");
    study(1).run(&folder).unwrap();
    let old_rows = sandbox.read("grown/runs.csv");
    assert!(
        study(2)
            .run_watched(&folder, &true.into(), |_, _| ())
            .is_err()
    );
    sandbox.write("grown/runs.csv", old_rows);
    study(2).run(&folder).unwrap();
    study(2).run(sandbox.path("fresh")).unwrap();
    assert_same_but_for_times(&sandbox, ["grown", "fresh"]);
}

#[test]
fn a_baseline_is_tested_against_each_other_algorithm() {
    let sandbox = Sandbox::new();
    let study = "study --landscape positions --crossover none,upmx,er --length 40 --generations 50 --runs 12 --out out";
    let table = sandbox.run(&format!("{study} --baseline none"));
    let outcome = |name: &str| table.lines().rfind(|line| line.starts_with(name)).unwrap();
    assert!(outcome("upmx").contains("worse, p"), "{table}");
    assert!(outcome("er").contains("better, p"), "{table}");

    sandbox.run("report out --baseline er");
    let tests = sandbox.read("out/tests.csv");
    let pairs = tests
        .lines()
        .skip(1)
        .map(|row| Vec::from_iter(row.split(',').take(4)).join(" "));
    assert!(pairs.eq(["positions none swap er", "positions upmx swap er"]));
    sandbox.assert_refuses("report out --baseline ox", 2, "no algorithm `ox`");
    sandbox.assert_refuses("report out --baseline swap", 2, "several algorithms");
}

#[test]
fn each_colour_means_one_algorithm_and_a_users_own_has_one() {
    let sandbox = Sandbox::new();
    let folder = sandbox.path("out");
    let study = Study::paper()
        .mutations("swap,insertion")
        .unwrap()
        .own_crossover::<u8>("mine", TailSwap);
    study
        .length(12)
        .population(10)
        .generations(20)
        .runs(2)
        .run(&folder)
        .unwrap();
    report(&folder, &folder).unwrap();
    let page = sandbox.read("out/report.html");
    let mut names = HashMap::new();
    for legend in page.split("<figcaption>").skip(1) {
        let legend = legend.split("</figcaption>").next().unwrap();
        assert!(legend.contains("mine + swap") && legend.contains("mine + insertion"));
        for (style, name) in legend
            .split("</span>")
            .filter_map(|entry| entry.split_once("</i>"))
        {
            assert_eq!(*names.entry(style.trim()).or_insert(name), name);
        }
    }
    assert!(names.len() > 12);
}

#[test]
fn a_crossover_that_only_some_instances_have_is_noted() {
    let sandbox = Sandbox::new();
    let tour = |name| Problem::from_fn(name, 9, |from, to| from.abs_diff(to) as f64).unwrap();
    let assignment = Problem::read(data("rooms.dat")).unwrap();
    let study = Study::of_problems(&[tour("one"), assignment, tour("other")])
        .crossovers("all")
        .unwrap();
    study
        .population(4)
        .generations(1)
        .runs(1)
        .run(sandbox.path("out"))
        .unwrap();
    let notes = report(sandbox.path("out"), sandbox.path("out"))
        .unwrap()
        .notes()
        .join("\n");
    assert_eq!(
        notes.matches("eax suits it, but is left out").count(),
        1,
        "{notes}"
    );
}
