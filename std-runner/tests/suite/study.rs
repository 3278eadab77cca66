//! Studies from the command line: their rows, their folders and their shards.

use std::process::{Child, Stdio};

use permevo_runner::Backend;

use crate::common;
use crate::common::Sandbox;

const SMALL: &str = "study --length 30 --population 20 --runs 3 --generations 60";
const LONGER: &str = "study --crossover none,er --runs 40 --generations 150 --threads 2";

#[test]
fn one_seed_gives_one_file_on_every_back_end_and_thread_count() {
    let sandbox = Sandbox::new();
    for (backend, threads) in Backend::available().zip(1..) {
        sandbox.run(&format!(
            "{SMALL} --backend {backend} --threads {threads} --out {backend}"
        ));
        assert!(
            sandbox.read(&format!("{backend}/runs.csv")) == sandbox.read("scalar/runs.csv"),
            "{backend}"
        );
    }
    let whole = sandbox.read("scalar/runs.csv");
    assert!(
        whole.starts_with(
            "landscape,crossover,mutation,run,generation,cost\npositions,none,swap,1,1,"
        )
    );
    assert_eq!(whole.lines().count(), 1 + 5 * 13 * 3 * 7);

    sandbox.run(&format!("{SMALL} --seed 2 --out other"));
    assert!(sandbox.read("other/runs.csv") != whole);
    sandbox.run(&format!(
        "{SMALL} --landscape precedences --crossover uobx:u=0.50,pbx --out subset"
    ));
    assert!(
        sandbox
            .read("subset/runs.csv")
            .replace(":u=0.50", "")
            .lines()
            .all(|row| whole.contains(&format!("{row}\n")))
    );
}

#[test]
fn all_is_every_landscape() {
    let sandbox = Sandbox::new();
    sandbox.run("study --crossover none --runs 1 --generations 1 --out default");
    sandbox.run("study --crossover none --runs 1 --generations 1 --landscape all --out all");
    assert_eq!(
        sandbox.read("all/runs.csv"),
        sandbox.read("default/runs.csv")
    );
}

#[test]
fn a_wrong_call_names_the_choices_and_writes_nothing() {
    let sandbox = Sandbox::new();
    for (arguments, cause) in [
        ("--crossover pxm", "none, cx, er"),
        ("--crossover uobx:u=1.5", "from 0 to 1"),
        ("--crossover uobx:u=0.9..0.1/0.1", "FIRST..LAST/STEP"),
        ("--crossover uobx:u=0..1/0", "FIRST..LAST/STEP"),
        ("--crossover pmx:u=0.5", "takes no parameter"),
        ("--crossover eax", "needs a problem's costs"),
        ("--crossover heurx", "--instance"),
        ("--mutation swap:w=0", "swap:w=0"),
        ("--mutation cycle", "cycle:kmax=VALUE"),
        ("--landscape hills", "cyclic-precedences"),
        ("--runs 0", "from 1 to"),
        ("--runs 1999999", "times runs"),
        ("--generations 0", "from 1 to"),
        ("--population 1", "from 2 to"),
        ("--length 70000", "65536"),
        (
            "--length 60000 --population 60000",
            "length times population",
        ),
        ("--backend gpu", "auto, scalar, portable"),
        ("--shard 0/2", "K from 1 to N"),
        ("--threads 0", "1..=1024"),
    ] {
        sandbox.assert_refuses(&format!("study {arguments}"), 2, cause);
    }
    assert_eq!(sandbox.files("."), []);
}

/// Starts the longer study, and waits until it has saved more runs.
fn start(sandbox: &Sandbox) -> Child {
    let saved = || {
        sandbox
            .path("out/runs.journal")
            .metadata()
            .map_or(0, |it| it.len())
    };
    let before = saved();
    let mut command = sandbox.command(&format!("{LONGER} --backend scalar --out out"));
    #[cfg(unix)]
    common::set_signals(&mut command, None);
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    while saved() < before + 200 {
        assert!(
            child.try_wait().unwrap().is_none(),
            "the study ended before it could be stopped"
        );
        std::thread::yield_now();
    }
    child
}

#[test]
fn a_study_killed_and_torn_resumes_to_the_same_file() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{LONGER} --out clean"));
    sandbox.write("out/study.json", &sandbox.read("clean/study.json")[..40]);
    for cut in [1, 2, 30] {
        let mut child = start(&sandbox);
        child.kill().unwrap();
        child.wait().unwrap();
        let journal = sandbox.read("out/runs.journal");
        sandbox.write("out/runs.journal", &journal[..journal.len() - cut]);
    }
    #[cfg(unix)]
    {
        let child = start(&sandbox);
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap();
        assert!(
            String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr)
                .contains("the same command resumes")
        );
    }
    sandbox.assert_refuses(
        "report out",
        1,
        "unfinished; resume it with: permevo study --crossover none,er",
    );
    sandbox.write("out/runs.csv.part", "landscape,cro");
    for opening in ["Resumed after ", "Every run was already saved"] {
        assert!(
            sandbox
                .run(&format!("{LONGER} --out out"))
                .starts_with(opening)
        );
    }
    assert!(sandbox.read("out/runs.csv") == sandbox.read("clean/runs.csv"));
    assert_eq!(sandbox.files("out").len(), sandbox.files("clean").len());
}

#[test]
fn a_folder_that_is_not_this_studys_is_left_untouched() {
    let sandbox = Sandbox::new();
    let refused = |arguments: &str, folder: &str, cause: &str| {
        let before = sandbox.files(folder);
        sandbox.assert_refuses(&format!("{SMALL}{arguments} --out {folder}"), 1, cause);
        assert!(sandbox.files(folder) == before);
    };
    sandbox.run(&format!("{SMALL} --out done"));
    sandbox.run(&format!("{SMALL} --out done"));
    refused(" --seed 9", "done", "seed 1, not seed 9");
    refused(" --shard 1/2", "done", "the whole study, not shard 1/2");

    let settings = sandbox.read("done/study.json");

    sandbox.write(
        "new/study.json",
        settings.replace("\"format\": 3", "\"format\": 99"),
    );
    refused("", "new", "its format is 99");
    sandbox.write("mine/runs.csv", "my own");
    refused("", "mine", "it holds `runs.csv`");

    let writer = std::fs::File::open(sandbox.path("done/study.json")).unwrap();
    writer.lock().unwrap();
    sandbox.assert_refuses(
        &format!("{SMALL} --out done"),
        1,
        "another process is writing it",
    );
    drop(writer);
    sandbox.write("done/notes.txt", "");
    refused("", "done", "it holds `notes.txt`");
}

#[test]
fn shards_merge_to_the_same_file() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SMALL} --out whole"));
    for index in 1..=4 {
        sandbox.run(&format!("{SMALL} --shard {index}/4 --out {index}"));
        assert!(
            (48..=49).contains(&(sandbox.read(&format!("{index}/runs.csv")).lines().count() / 7))
        );
    }
    sandbox.run(&format!("{SMALL} --shard 4/4 --seed 2 --out seed"));
    sandbox.run(&format!("{SMALL} --shard 4/5 --out fifth"));
    for (folders, cause) in [
        ("1 3", "missing 2 of 4 shards: 2/4, 4/4"),
        ("1 2 3 2 4", "shard 2/4 is repeated"),
        ("1 2 3 seed", "seed 2, not seed 1"),
        ("1 2 3 fifth", "one of 5 shards, not 4"),
        ("1 whole", "not a shard"),
    ] {
        sandbox.assert_refuses(&format!("merge {folders} --out merged"), 1, cause);
    }
    sandbox.assert_refuses("report 1", 1, "permevo merge");
    sandbox.assert_refuses("report 5", 1, "there is no such folder");
    sandbox.assert_refuses("report whole --out 1", 1, "it holds another study");
    assert!(!sandbox.path("merged").exists());
    sandbox.run("merge 3 1 4 2 --out merged");
    for file in ["runs.csv", "study.json", "report.html"] {
        assert!(
            sandbox.read(&format!("merged/{file}")) == sandbox.read(&format!("whole/{file}")),
            "{file}"
        );
    }
}

#[test]
fn the_catalogue_is_printed_and_is_the_table_in_the_docs() {
    let sandbox = Sandbox::new();
    let for_edges = sandbox.run("operators --for directed-edges");
    assert!(for_edges.contains("\nox ") && !for_edges.contains("\ner "));
    assert!(sandbox.run("completions bash").contains("--time-limit"));
    // The docs are not part of the published package.
    if let Ok(docs) = std::fs::read_to_string(common::data("../../../docs/operators.md")) {
        assert!(
            docs.contains(&sandbox.run("operators --markdown")),
            "paste `permevo operators --markdown` into docs/operators.md"
        );
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Sandbox::new()
        .command("operators")
        .stdout(writer)
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
