//! `permevo minimize`, with shell scripts as its programs.

use std::io::{BufRead, BufReader};
use std::process::{Command, Output, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::common;

const COST: &str = "echo $((a * 100 + b * 10 + c))";

fn command(flags: &str, script: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_permevo"));
    command.args(["minimize", "--json"]).args(flags.split(' '));
    command.args(["--", "sh", "-c", script]);
    common::set_signals(&mut command, None);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Answers `count` orders, and then does something else.
fn answering(count: usize, then: &str) -> String {
    format!(
        "n=0; while read a b c rest; do if [ $n = {count} ]; then {then}; fi; n=$((n + 1)); {COST}; done"
    )
}

fn parsed(output: &Output) -> (Option<i32>, Value) {
    let json = serde_json::from_slice(&output.stdout).unwrap_or_default();
    (output.status.code(), json)
}

fn run(flags: &str, script: &str) -> (Option<i32>, Value) {
    parsed(&command(flags, script).output().unwrap())
}

fn has_true_cost(json: &Value) -> bool {
    let item = |place: usize| json["order"][place].as_u64().unwrap();
    json["cost"] == 100 * item(0) + 10 * item(1) + item(2)
}

#[test]
fn the_threads_change_no_result_and_rules_hold() {
    let script = answering(usize::MAX >> 1, ":");
    let flags = "--length 12 --evaluations 1500 --pin 0,11 --before 2,1";
    let [(code, one), (_, three)] =
        [1, 3].map(|it| run(&format!("{flags} --threads {it}"), &script));
    assert_eq!((code, &one["cost"]), (Some(0), &213.into()));
    assert_eq!(one["order"], three["order"]);
    assert_eq!(run("--length 4 --maximize", &script).1["cost"], 321);
}

#[test]
fn a_broken_program_leaves_the_best_so_far_and_fails() {
    for (then, words) in [
        ("exit 3", "exit status: 3"),
        ("echo oops; continue", "oops"),
        ("echo nan; continue", "nan"),
        ("exec sleep 100 >&-", "closed its output"),
        ("sleep 100 2>&- & exit 0", "ended without answering"),
    ] {
        let (code, json) = run("--length 12 --evaluations 500", &answering(30, then));
        assert_eq!(code, Some(1));
        assert!(json["error"].as_str().unwrap().contains(words), "{json}");
        assert!(has_true_cost(&json));
    }
    let (code, json) = run("--length 12 --evaluations 50", &answering(30, "echo 1"));
    assert!(code == Some(1) && json["error"].as_str().unwrap().contains("more lines"));
    assert_eq!(run("--length 12", "exit"), (Some(1), Value::Null));
}

/// The output is read to its end, which a child that was left behind would hold off.
#[test]
fn a_hanging_program_is_ended_by_the_time_limit_or_ctrl_c() {
    let script = answering(30, "echo hanging >&2; sleep 1000 & sleep 1000");
    let (code, json) = run("--length 12 --time-limit 1", &script);
    assert!(code == Some(0) && json["stopped"] == "time limit" && has_true_cost(&json));

    let mut child = command("--length 12 --evaluations 500", &script)
        .spawn()
        .unwrap();
    BufReader::new(child.stderr.as_mut().unwrap())
        .lines()
        .next();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let (code, json) = parsed(&child.wait_with_output().unwrap());
    assert!(code == Some(0) && json["stopped"] == "interrupted" && has_true_cost(&json));
}

#[test]
fn a_search_that_is_killed_loses_no_answer() {
    let sandbox = common::Sandbox::new();
    let script = answering(usize::MAX >> 1, ":");
    let flags = format!(
        "--length 20 --evaluations 2000 --checkpoint {}",
        sandbox.path("saved").display()
    );
    let lines =
        || std::fs::read_to_string(sandbox.path("saved")).map_or(0, |it| it.lines().count());
    for least in [1, 150, 700] {
        let mut child = command(&flags, &script).spawn().unwrap();
        while lines() < least && child.try_wait().unwrap().is_none() {}
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let resumed = run(&flags, &script).1;
    assert_eq!((lines(), &resumed["evaluations"]), (2001, &2000.into()));
    assert_eq!(
        resumed["order"],
        run("--length 20 --evaluations 2000", &script).1["order"]
    );
}

#[test]
fn crashes_may_be_allowed_and_a_start_is_kept() {
    let sandbox = common::Sandbox::new();
    sandbox.write("start", "0 1 2 3 4 5 6 7");
    let flags = format!(
        "--length 8 --evaluations 60 --allow-crashes --keep 3 --asynchronous --threads 2 --from {}",
        sandbox.path("start").display()
    );
    let (code, json) = run(&flags, &answering(9, "exit 3"));
    assert_eq!(
        (code, &json["cost"], &json["evaluations"]),
        (Some(0), &12.into(), &60.into())
    );
    assert_eq!(json["best_orders"].as_array().unwrap().len(), 3);
}
