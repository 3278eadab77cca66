//! Samples, and a place to run the real binary.

use std::path::{Path, PathBuf};
use std::process::Command;

use permevo::catalog::{Kind, OPERATORS};

pub fn mutation_count() -> usize {
    OPERATORS
        .iter()
        .filter(|operator| operator.kind() == Kind::Mutation)
        .count()
}

pub fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/data")
        .join(name)
}

pub fn reference_data() -> PathBuf {
    std::env::var_os("PERMEVO_REFERENCE_DATA")
        .expect("set PERMEVO_REFERENCE_DATA")
        .into()
}

/// A folder to run `permevo` in.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    /// The name and content of each file in a folder.
    pub fn files(&self, folder: &str) -> Vec<(PathBuf, Vec<u8>)> {
        let paths = self
            .path(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let mut files: Vec<_> = paths
            .map(|path| (path.clone(), std::fs::read(path).unwrap()))
            .collect();
        files.sort();
        files
    }

    /// Arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_permevo"));
        command
            .current_dir(self.0.path())
            .args(arguments.split(' '));
        command
    }

    /// The output of a call that must succeed, and say no more on standard error than how it read.
    pub fn run(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        let told = String::from_utf8_lossy(&output.stderr);
        let is_reading = |line: &str| line.starts_with("read ") || line.starts_with("note: ");
        assert!(
            output.status.success() && told.lines().all(is_reading),
            "{arguments}: {told}"
        );
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }

    pub fn assert_refuses(&self, arguments: &str, code: i32, cause: &str) {
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(code) && message.contains(cause),
            "{arguments}: {} {message}",
            output.status
        );
    }
}

/// Starts the command with `ignored` ignored, and with the default action for the other signals
/// that stop a search. Under `nohup` or in a background job, some would be ignored already.
#[cfg(unix)]
pub fn set_signals(command: &mut Command, ignored: Option<libc::c_int>) {
    use std::os::unix::process::CommandExt;

    let set = move || {
        for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
            let action = if ignored == Some(signal) {
                libc::SIG_IGN
            } else {
                libc::SIG_DFL
            };
            // SAFETY: neither action is a handler.
            unsafe { libc::signal(signal, action) };
        }
        Ok(())
    };
    // SAFETY: `signal` may be called between a fork and an exec.
    unsafe { command.pre_exec(set) };
}
