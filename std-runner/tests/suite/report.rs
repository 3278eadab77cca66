//! Reports: verdicts, figures, stored folders, and users' text.

use crate::common;
use crate::common::{Sandbox, data, reference_data};

/// The author's format, with `runs` instances whose costs are `base + instance % 3`.
fn author_file(columns: &[(&str, u32)], runs: u32) -> String {
    let header: String = columns
        .iter()
        .map(|(name, _)| format!("\t{name}"))
        .collect();
    let row = |run: u32| {
        format!(
            "{run}\t1000{}\n",
            columns
                .iter()
                .map(|(_, base)| format!("\t{}", base + run % 3))
                .collect::<String>()
        )
    };
    format!(
        "Instance\tGenerations{header}\n{}",
        (1..=runs).map(row).collect::<String>()
    )
}

/// The signs after the means in an operator's row of the terminal table.
fn signs(table: &str, operator: &str) -> Vec<String> {
    let row = table
        .lines()
        .find(|line| line.starts_with(&format!("{operator} ")))
        .unwrap();
    row.split('.')
        .skip(1)
        .map(|cell| {
            cell.chars()
                .filter(|sign| "+~-?!".contains(*sign))
                .collect()
        })
        .collect()
}

#[test]
fn the_rule_sorts_cells_and_marks_those_that_differ_from_the_paper() {
    let sandbox = Sandbox::new();
    let file = "raw/haystack.xover.em.txt";
    let columns = [
        ("Swap", 99),
        ("PMX", 79),
        ("CX", 89),
        ("PBX", 95),
        ("ER", 50),
        ("OX", 120),
    ];
    sandbox.write(file, author_file(&columns, 30));
    let table = sandbox.run("report raw");
    assert_eq!(
        ["none", "pmx", "cx", "pbx", "er", "ox"].map(|name| signs(&table, name).concat()),
        ["", "+", "~", "!", "+!", "-"]
    );
    assert!(
        table.contains("0 of 6 cells agree")
            && table.contains("pmx on positions at generation 1000: 80.00, published 2.7")
    );
    assert!(
        sandbox
            .read("raw/summary.csv")
            .contains("\npositions,pmx,swap,1000,30,80.0000,0.8305,79.6899,80.3101\n")
    );

    for (content, reason) in [
        (author_file(&columns, 9), "too few runs"),
        (author_file(&columns[1..], 30), "no baseline"),
    ] {
        sandbox.write(file, content);
        assert!(sandbox.run("report raw").contains(reason));
        assert!(
            sandbox.read("raw/report.html").contains(reason)
                && !sandbox.read("raw/report.html").contains("<b>helps")
        );
    }
    sandbox.write(file, author_file(&columns, 3).replace("\t80", "\tNaN"));
    sandbox.assert_refuses("report raw", 1, "em.txt: line 2: `NaN`");
}

#[test]
fn an_undecided_cell_says_how_many_runs_it_needs_and_never_disagrees() {
    let sandbox = Sandbox::new();
    // CX gains half and PMX nothing, but the runs vary far more than that.
    let file = |runs: u32| {
        let row = |run: u32| {
            let cost = 2 * (run % 10).pow(2);
            format!("{run}\t1000\t{cost}\t{}\t{cost}\n", cost / 2)
        };
        let rows: String = (1..=runs).map(row).collect();
        format!("Instance\tGenerations\tSwap\tCX\tPMX\n{rows}")
    };
    sandbox.write("raw/haystack.xover.em.txt", file(10));
    let table = sandbox.run("report raw");
    assert_eq!(
        ["cx", "pmx"].map(|name| signs(&table, name).concat()),
        ["?", "?"]
    );
    let (before, _) = table.split_once(" runs are needed for all").unwrap();
    let needed: u32 = before.rsplit(' ').next().unwrap().parse().unwrap();
    sandbox.write("raw/haystack.xover.em.txt", file(needed));
    let table = sandbox.run("report raw");
    assert_eq!(
        ["cx", "pmx"].map(|name| signs(&table, name).concat()),
        ["+", "!"]
    );
}

#[test]
fn a_name_with_markup_stays_text() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "raw/haystack.xover.tau.txt",
        author_file(&[("Swap", 9), ("=<script>&", 1)], 10),
    );
    sandbox.run("report raw");
    for file in ["raw/report.html", "raw/precedences.svg"] {
        assert!(
            sandbox.read(file).contains("=&lt;script&gt;&amp;")
                && !sandbox.read(file).contains("<script"),
            "{file}"
        );
    }
    assert!(sandbox.read("raw/summary.csv").contains(",'=<script>&,"));

    sandbox.write("a&b.csv", "name,x,y\n<img>,0,0\n=1+1,-1,0\nc,1,1\n");
    sandbox.run("study --instance a&b.csv --runs 2 --generations 2 --out own");
    assert!(
        sandbox
            .read("own/report.html")
            .contains("--instance &#39;a&amp;b.csv&#39;")
            && !sandbox.read("own/report.html").contains("a&b")
    );
    sandbox.run("solve a&b.csv --plot tour.svg --out tour.csv");
    assert!(
        sandbox.read("tour.svg").contains("&lt;img&gt;")
            && sandbox.read("tour.csv").contains("\n'=1+1,-1,0\n")
    );
    sandbox.run("evaluate a&b.csv tour.csv");
}

#[test]
fn a_sweep_is_written_out_exactly_and_plotted_against_its_parameter() {
    let sandbox = Sandbox::new();
    let table = sandbox.run("study --landscape positions --crossover none,ox2:u=0.1..0.35/0.1 --mutation swap:w=9..10 --runs 1 --generations 1 --out out");
    let names: Vec<_> = table
        .lines()
        .filter(|line| line.contains(" + swap:w=10"))
        .filter_map(|line| line.split(' ').next())
        .collect();
    assert_eq!(names, ["none", "ox2:u=0.1", "ox2:u=0.2", "ox2:u=0.3"]);
    assert!(
        sandbox
            .read("out/positions-u.svg")
            .contains("ox2 + swap:w=9")
            && sandbox
                .read("out/positions-w.svg")
                .contains("ox2:u=0.3 + swap")
    );
    let all = sandbox
        .run("study --crossover none --mutation all --length 5 --runs 1 --generations 1 --out all");
    assert!(
        all.contains("three-opt")
            && sandbox.read("all/runs.csv").lines().count() == 1 + 5 * common::mutation_count()
    );
}

#[test]
fn a_stored_folder_of_format_1_opens_whole() {
    let sandbox = Sandbox::new();
    let stored = |name: &str| std::fs::read_to_string(data("format-1").join(name)).unwrap();
    sandbox.write("old/study.json", stored("study.json"));
    sandbox.write("old/runs.csv", stored("runs.csv"));
    sandbox.run("report old");
    assert_eq!(sandbox.read("old/summary.csv"), stored("summary.csv"));

    let rows = stored("runs.csv");
    let last = rows.lines().last().unwrap();
    for (damaged, cause) in [
        (
            rows.replace(&format!("{last}\n"), ""),
            "rows are missing for run 2 of upmx:u=0.2",
        ),
        (format!("{rows}{last}\n"), "repeated"),
        (
            rows.replacen(",swap,1,1,", ",swap,1,1,x", 1),
            "runs.csv: line 2: the cost `x",
        ),
        (
            rows.replacen(",swap,1,1,", ",swap,7,1,", 1),
            "line 2: the study has no run `7`",
        ),
    ] {
        sandbox.write("old/runs.csv", damaged);
        sandbox.assert_refuses("report old", 1, cause);
    }
}

#[test]
fn a_study_of_an_instance_ends_with_a_recommendation() {
    let sandbox = Sandbox::new();
    let points: String = (0..60)
        .map(|at| format!("{},{}\n", at * 37 % 101, at * at % 103))
        .collect();
    sandbox.write("points.csv", format!("x,y\n{points}"));
    let table = sandbox
        .run("study --instance points.csv --runs 10 --generations 30 --population 20 --out tour");
    let ending: Vec<_> = table.lines().rev().take(2).map(str::trim).collect();
    assert!(ending[1].starts_with("Recommendation: eax + "), "{table}");
    let command = ending[0].strip_prefix("permevo solve points.csv --crossover eax --mutation ");
    let solved = sandbox.run(&format!(
        "solve points.csv --generations 2 --crossover eax --mutation {}",
        command.unwrap()
    ));
    assert!(solved.contains("adaptive EA with eax"));
    sandbox.write("jobs", std::fs::read(data("jobs.instance")).unwrap());
    assert!(
        sandbox
            .run("study --instance jobs --runs 2 --generations 2 --out schedule")
            .contains("heurx")
    );
    sandbox.assert_refuses(
        "study --instance jobs --crossover eax",
        2,
        "eax is for tours",
    );
    sandbox.write("points.csv", format!("x,y\n{}", points.replace("37", "38")));
    sandbox.assert_refuses(
        "study --instance points.csv --runs 10 --generations 30 --population 20 --out tour",
        1,
        "fingerprint",
    );
}

#[test]
#[ignore = "needs PERMEVO_REFERENCE_DATA"]
fn the_authors_data_gives_the_papers_verdicts() {
    let sandbox = Sandbox::new();
    let table = permevo_runner::report(reference_data().join("paper/raw"), sandbox.path("out"))
        .unwrap()
        .to_string();
    let expected = [
        ("cx", "+..+~"),
        ("er", ".+..."),
        ("eer", ".+..."),
        ("ox", ".++.."),
        ("nwox", ".~~++"),
        ("uobx", "...++"),
        ("ox2", "...++"),
        ("ppx", "...+."),
        ("uppx", "...+."),
        ("pmx", "+..++"),
        ("upmx", "+..++"),
        ("pbx", "+..++"),
    ];
    for (operator, verdicts) in expected {
        let found: String = signs(&table, operator)
            .iter()
            .map(|sign| {
                if sign.is_empty() || sign == "-" {
                    "."
                } else {
                    sign
                }
            })
            .collect();
        assert_eq!(found, verdicts, "{operator}");
    }
    assert!(table.contains("325 of 325 cells agree") && table.contains("rms z 0.00"));
}

#[test]
fn reproduce_fails_only_when_the_runs_contradict_the_paper() {
    let sandbox = Sandbox::new();
    let command = "reproduce --runs 1 --generations 10 --out out";
    sandbox.run(command);
    let raised = |row: &str| match row
        .rsplit_once(',')
        .map(|(key, cost)| (key, cost.parse::<f64>()))
    {
        Some((key, Ok(cost))) => format!("{key},{}\n", cost * 1.1),
        _ => format!("{row}\n"),
    };
    let rows: String = sandbox.read("out/runs.csv").lines().map(raised).collect();
    sandbox.write("out/runs.csv", rows);
    std::fs::remove_file(sandbox.path("out/report.html")).unwrap();
    sandbox.assert_refuses(command, 1, "by more than chance allows");
    assert!(sandbox.path("out/report.html").exists());
}
