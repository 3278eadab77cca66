//! The programs that the command has started, so that none outlives it.

use std::process::Child;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Their process IDs. Each leads a group of its own.
static RUNNING: Mutex<Vec<u32>> = Mutex::new(Vec::new());

fn running() -> MutexGuard<'static, Vec<u32>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn add(child: &Child) {
    running().push(child.id());
}

/// Ends it with all that it has started. Each call fails only if there is nothing left to end.
pub(super) fn end(child: &mut Child) {
    running().retain(|&id| id != child.id());
    end_group(child.id());
    let _ = child.kill();
    let _ = child.wait();
}

/// For an exit that runs no destructor.
pub(super) fn end_all() {
    running().drain(..).for_each(end_group);
}

#[cfg(unix)]
fn end_group(id: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    let _ = Pid::from_raw(id.cast_signed()).map(|leader| kill_process_group(leader, Signal::KILL));
}

#[cfg(not(unix))]
fn end_group(_: u32) {}

/// Whether the system has paused it for using the terminal, which only the foreground group may.
#[cfg(unix)]
pub(super) fn waits_for_terminal(child: &Child) -> bool {
    use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
    let options = WaitIdOptions::STOPPED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    let status = waitid(WaitId::Pid(Pid::from_child(child)), options)
        .ok()
        .flatten();
    matches!(
        status.and_then(|it| it.stopping_signal()),
        Some(libc::SIGTTIN | libc::SIGTTOU)
    )
}

#[cfg(not(unix))]
pub(super) fn waits_for_terminal(_: &Child) -> bool {
    false
}
