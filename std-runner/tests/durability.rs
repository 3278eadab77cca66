//! No result is lost to a signal, an upgrade, a lock or a resubmitted task.

mod common;

use common::{Sandbox, data};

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
    use std::process::{Command, Stdio};

    use super::*;

    /// Signals a search once it has read its problem, and returns why it stopped.
    fn stopped_by(signals: &[&str], wrapper: &str, limit: &str, sandbox: &Sandbox) -> String {
        let mut command = Command::new(wrapper);
        command
            .arg(env!("CARGO_BIN_EXE_permevo"))
            .arg("solve")
            .arg(data("stops.csv"));
        command
            .args(["--json", "--target=-1", limit, "--out"])
            .arg(sandbox.path("route.csv"));
        let mut child = command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        BufReader::new(child.stderr.take().unwrap())
            .read_line(&mut String::new())
            .unwrap();
        for signal in signals {
            Command::new("sh")
                .args(["-c", &format!("kill -{signal} {}", child.id())])
                .status()
                .unwrap();
        }
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success(), "{signals:?}");
        assert_eq!(sandbox.read("route.csv").lines().count(), 11);
        let found: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        found["stopped"].as_str().unwrap().into()
    }

    #[test]
    fn a_signal_keeps_the_result() {
        let long = "--time-limit=600";
        // `timeout` sends its signal twice.
        assert_eq!(
            stopped_by(&["TERM", "TERM"], "env", long, &Sandbox::new()),
            "interrupted"
        );
        if cfg!(target_os = "linux") {
            assert_eq!(
                stopped_by(&["HUP"], "env", long, &Sandbox::new()),
                "interrupted"
            );
        }
        assert_eq!(
            stopped_by(&["HUP"], "nohup", "--time-limit=1", &Sandbox::new()),
            "time limit"
        );
    }

    #[test]
    fn a_replaced_file_keeps_its_permissions() {
        let sandbox = Sandbox::new();
        sandbox.write("holes.csv", std::fs::read(data("holes.csv")).unwrap());
        sandbox.write("route.csv", "");
        let route = sandbox.path("route.csv");
        std::fs::set_permissions(&route, PermissionsExt::from_mode(0o640)).unwrap();
        sandbox.run("solve holes.csv --out route.csv");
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
