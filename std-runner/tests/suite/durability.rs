//! No result is lost to a signal, an upgrade, a lock or a resubmitted task.

use crate::common;
use crate::common::{Sandbox, data};

const UNFINISHED: &str =
    "study --landscape undirected-edges --crossover none,er --runs 20 --generations 3000 --seed 8";
const SHARDED: &str = "study --landscape positions,precedences --crossover none,pmx,uobx:u=0.2..0.4/0.2 \
    --runs 12 --generations 100 --length 30 --population 20 --seed 7";
const BOTH_VERSIONS: [&str; 2] = ["0.1.0", env!("CARGO_PKG_VERSION")];

fn copy(sandbox: &Sandbox, sample: &str, folder: &str) {
    for entry in data(sample).read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{folder}/{}", entry.file_name().display());
        sandbox.write(&name, std::fs::read(entry.path()).unwrap());
    }
}

fn versions(sandbox: &Sandbox, folder: &str) -> serde_json::Value {
    let settings = sandbox.read(&format!("{folder}/study.json"));
    serde_json::from_str::<serde_json::Value>(&settings).unwrap()["versions"].take()
}

#[test]
fn an_earlier_releases_study_resumes_in_the_folder_that_it_chose() {
    let sandbox = Sandbox::new();
    let folder = "results/study-19e63b53";
    copy(&sandbox, "format-1-unfinished", folder);
    // As a kill in the middle of recording this version would leave it.
    let settings = sandbox.read(&format!("{folder}/study.json"));
    sandbox.write(&format!("{folder}/study.json.part"), &settings);
    sandbox.write(
        &format!("{folder}/study.json"),
        settings.replace("version", "\0"),
    );

    let output = sandbox.command(UNFINISHED).output().unwrap();
    assert!(output.stdout.starts_with(b"Resumed after 17 saved runs"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("versions 0.1.0 and"));
    assert!(
        sandbox
            .read(&format!("{folder}/runs.csv"))
            .contains("er,swap,1,3000,12\n")
    );
    assert_eq!(versions(&sandbox, folder), serde_json::json!(BOTH_VERSIONS));
}

#[test]
fn a_study_killed_in_format_2_keeps_its_rows_and_gains_those_of_a_new_one() {
    let sandbox = Sandbox::new();
    copy(&sandbox, "format-2-unfinished", "old");
    let output = sandbox
        .command(&format!("{UNFINISHED} --out old"))
        .output()
        .unwrap();
    assert!(output.stdout.starts_with(b"Resumed after 9 saved runs"));
    sandbox.run(&format!("{UNFINISHED} --out new"));
    let [old, new] = ["old/runs.csv", "new/runs.csv"].map(|it| sandbox.read(it));
    // The two releases draw other random numbers, and the first saved only some of the first five runs.
    let is_later = |row: &&str| row.split(',').nth(3).and_then(|run| run.parse().ok()) > Some(5);
    assert!(old.contains("none,swap,1,100,73\n") && old.lines().count() == new.lines().count());
    assert!(
        old.lines()
            .filter(is_later)
            .eq(new.lines().filter(is_later))
    );
}

#[test]
fn shards_of_different_releases_merge() {
    let sandbox = Sandbox::new();
    copy(&sandbox, "format-1-shard", "old");
    let before = sandbox.files("old");
    sandbox.run(&format!("{SHARDED} --shard 2/2 --out new"));
    let output = sandbox
        .command("merge old new --out whole")
        .output()
        .unwrap();
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("note: these runs come from versions")
    );
    assert_eq!(
        versions(&sandbox, "whole"),
        serde_json::json!(BOTH_VERSIONS)
    );
    assert!(sandbox.files("old") == before);
}

#[test]
fn what_other_programs_leave_does_not_stop_a_resumption() {
    let sandbox = Sandbox::new();
    copy(&sandbox, "format-1-unfinished", "out");
    for name in [
        "Thumbs.db",
        "desktop.ini",
        "._study.json",
        ".nfs0001",
        ".permevo-a1b2c3",
    ] {
        sandbox.write(&format!("out/{name}"), "");
    }
    assert!(
        sandbox
            .run(&format!("{UNFINISHED} --out out"))
            .starts_with("Resumed after 17")
    );
}

#[test]
fn a_cut_number_is_not_merged() {
    let sandbox = Sandbox::new();
    for shard in [1, 2] {
        sandbox.run(&format!(
            "study --runs 2 --generations 1 --shard {shard}/2 --out {shard}"
        ));
    }
    let rows = sandbox.read("2/runs.csv");
    sandbox.write("2/runs.csv", &rows[..rows.len() - 2]);
    sandbox.assert_refuses(
        "merge 1 2 --out whole",
        1,
        "runs.csv: the file is cut short",
    );
}

#[test]
fn a_journal_is_tied_to_its_settings() {
    use std::sync::atomic::{AtomicUsize, Ordering};

    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let sandbox = Sandbox::new();
    let failing = |order: &permevo::PermutationView| match CALLS.fetch_add(1, Ordering::Relaxed) {
        ..20_000 => Ok(order[0]),
        _ => Err("enough"),
    };
    let study = permevo_runner::Study::of_cost("first", 20, failing).generations(10);
    assert!(study.clone().seed(1).run(sandbox.path("out")).is_err());
    let settings = sandbox.read("out/study.json");
    sandbox.write(
        "out/study.json",
        settings.replace("\"seed\": 1", "\"seed\": 2"),
    );
    let journal = sandbox.read("out/runs.journal");
    let refusal = study.seed(2).run(sandbox.path("out")).unwrap_err();
    assert!(
        refusal.to_string().contains("made under other settings"),
        "{refusal}"
    );
    assert_eq!(sandbox.read("out/runs.journal"), journal);
}

/// Where locks are mandatory, a second handle to the locked file would fail.
#[cfg(target_os = "linux")]
#[test]
fn the_locked_file_is_never_open_twice() {
    use inotify::{EventMask, Inotify, WatchMask};

    let sandbox = Sandbox::new();
    copy(&sandbox, "format-1-unfinished", "resumed");
    let small = "study --crossover none --runs 2 --generations 2";
    sandbox.run(&format!("{small} --shard 1/1 --out shard"));
    for (command, folder) in [
        (small, "new"),
        (small, "new"),
        (UNFINISHED, "resumed"),
        ("merge shard", "merged"),
    ] {
        std::fs::create_dir_all(sandbox.path(folder)).unwrap();
        let mut inotify = Inotify::init().unwrap();
        inotify
            .watches()
            .add(sandbox.path(folder), WatchMask::ALL_EVENTS)
            .unwrap();
        sandbox.run(&format!("{command} --out {folder}"));

        let mut buffer = vec![0; 1 << 20];
        let events = inotify.read_events(&mut buffer).unwrap();
        let own = events.filter(|event| event.name.is_some_and(|name| name == "study.json"));
        let opens = own.filter(|event| event.mask.contains(EventMask::OPEN));
        assert_eq!(opens.count(), 1, "{command}");
    }
}

#[cfg(unix)]
mod unix {
    use std::io::{BufRead, BufReader};
    use std::os::unix::fs::PermissionsExt;
    use std::process::{Child, Command, Stdio};

    use libc::{SIGHUP, SIGINT, SIGTERM, c_int};

    use super::*;

    /// A search that has read its problem. It starts with `ignored` ignored, and no other signal,
    /// whatever this process has inherited.
    fn searching(arguments: &str, ignored: Option<c_int>, sandbox: &Sandbox) -> Child {
        sandbox.write("stops.csv", std::fs::read(data("stops.csv")).unwrap());
        let mut command = sandbox.command(&format!("solve stops.csv --target=-1 {arguments}"));
        common::set_signals(&mut command, ignored);
        let command = command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut told = BufReader::new(child.stderr.as_mut().unwrap());
        told.read_line(&mut String::new()).unwrap();
        child
    }

    fn send(signal: c_int, child: &Child) {
        let kill = format!("kill -{signal} {}", child.id());
        Command::new("sh").args(["-c", &kill]).status().unwrap();
    }

    #[test]
    fn a_signal_keeps_the_result_unless_it_is_ignored() {
        // `timeout` sends its signal twice.
        for (signals, ignored, seconds, stopped) in [
            (&[SIGTERM, SIGTERM][..], None, 600, "interrupted"),
            (&[SIGHUP], None, 600, "interrupted"),
            (&[SIGINT], None, 600, "interrupted"),
            (&[SIGHUP], Some(SIGHUP), 1, "time limit"),
            (&[SIGINT], Some(SIGINT), 1, "time limit"),
        ] {
            let sandbox = Sandbox::new();
            let arguments = format!("--json --time-limit={seconds} --out route.csv");
            let child = searching(&arguments, ignored, &sandbox);
            signals.iter().for_each(|&signal| send(signal, &child));
            let output = child.wait_with_output().unwrap();
            assert!(output.status.success(), "{signals:?}");
            assert_eq!(sandbox.read("route.csv").lines().count(), 11);
            let found: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
            assert_eq!(found["stopped"], stopped, "{signals:?}");
        }
    }

    #[test]
    fn a_signal_ends_a_write_that_blocks_and_the_order_is_printed() {
        let sandbox = Sandbox::new();
        Command::new("mkfifo")
            .arg(sandbox.path("pipe"))
            .status()
            .unwrap();
        let child = searching("--generations 1 --out pipe", None, &sandbox);
        send(SIGTERM, &child);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stdout).contains("order: "));
    }

    #[test]
    fn a_route_sent_to_standard_output_joins_what_is_there() {
        let sandbox = Sandbox::new();
        sandbox.write("holes.csv", std::fs::read(data("holes.csv")).unwrap());
        sandbox.run("solve holes.csv --out route.csv");
        for (redirected, kept) in [
            ("/dev/stdout >> log", "earlier\n"),
            ("/dev/stdout > log", ""),
            ("log >> log", "earlier\n"),
            ("/dev/fd/3 3>> log >> log", "earlier\n"),
        ] {
            sandbox.write("log", "earlier\n");
            let line = format!("\"$0\" solve holes.csv --out {redirected}");
            let mut shell = Command::new("sh");
            shell.current_dir(sandbox.path(".")).args(["-c", &line]);
            assert!(
                shell
                    .arg(env!("CARGO_BIN_EXE_permevo"))
                    .output()
                    .unwrap()
                    .status
                    .success()
            );
            let log = sandbox.read("log");
            assert!(
                log.starts_with(&format!("{kept}holes: ")),
                "{redirected}: {log}"
            );
            assert!(
                log.contains(&(sandbox.read("route.csv") + "stopped: ")),
                "{log}"
            );
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn an_unwritable_file_is_found_first_and_a_failed_write_prints_the_order() {
        let sandbox = Sandbox::new();
        let points: String = (0..300).map(|at| format!("s{at},{at},0\n")).collect();
        sandbox.write("line.csv", format!("name,x,y\n{points}"));
        let refused = sandbox
            .command("solve line.csv --out /sys/route.csv")
            .output()
            .unwrap();
        assert_eq!((refused.status.code(), refused.stdout.len()), (Some(1), 0));
        let full = sandbox
            .command("solve line.csv --generations 1 --out /dev/full")
            .output()
            .unwrap();
        assert_eq!(full.status.code(), Some(1));
        assert_eq!(
            String::from_utf8_lossy(&full.stdout).matches(", s").count(),
            300
        );
    }

    #[test]
    fn a_replaced_file_keeps_its_permissions_and_its_neighbours() {
        let sandbox = Sandbox::new();
        sandbox.write("holes.csv", std::fs::read(data("holes.csv")).unwrap());
        sandbox.write("route.csv", "");
        let route = sandbox.path("route.csv");
        std::fs::set_permissions(&route, PermissionsExt::from_mode(0o640)).unwrap();
        sandbox.write("route.csv.part", "mine");
        sandbox.run("solve holes.csv --out route.csv");
        assert_eq!(sandbox.read("route.csv.part"), "mine");
        assert_eq!(
            route.metadata().unwrap().permissions().mode() & 0o777,
            0o640
        );
    }

    #[test]
    fn a_resubmitted_task_runs_its_own_shard() {
        // The script is not part of the published package.
        let script = data("../../../cluster/study.sbatch");
        if !script.exists() {
            return;
        }
        let sandbox = Sandbox::new();
        let task = |id: &str, max: &str, count: &str| {
            let mut command = Command::new("bash");
            command.arg(&script).arg(sandbox.path("out")).args([
                "reproduce",
                "--runs=1",
                "--generations=1",
            ]);
            command
                .env("PERMEVO", env!("CARGO_BIN_EXE_permevo"))
                .env("SLURM_ARRAY_TASK_ID", id);
            command
                .env("SLURM_ARRAY_TASK_MAX", max)
                .env("SLURM_ARRAY_TASK_COUNT", count);
            command.output().unwrap().status.success()
        };
        assert!(!task("2", "2", "1"));
        assert!(task("1", "3", "3") && task("3", "3", "3"));
        assert!(task("2", "2", "1"));
        sandbox.run("merge out/shard-1 out/shard-2 out/shard-3 --out whole");
    }
}
