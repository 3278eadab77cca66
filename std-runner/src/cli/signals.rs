//! Turns a request to end the process into one to stop the work, so that its result is kept.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Once, OnceLock};
use std::time::{Duration, Instant};
use std::{io, thread};

/// `timeout` signals its child and then its whole group, and that is not a second Ctrl-C.
const ECHO: Duration = Duration::from_millis(200);
/// How long a write may still block once the process has been asked to end.
const GRACE: Duration = Duration::from_secs(1);

/// Set by Ctrl-C, SIGTERM and SIGHUP, once [`listen`] has been called.
pub(super) static STOP: AtomicBool = AtomicBool::new(false);

/// From now on a signal sets [`STOP`], and only a second Ctrl-C ends the process.
pub(super) fn listen() {
    static INSTALLED: Once = Once::new();
    // Without a handler a signal still ends the process, so failing to set one is harmless.
    INSTALLED.call_once(|| drop(install()));
}

fn on_ctrl_c() {
    static FIRST: OnceLock<Instant> = OnceLock::new();
    STOP.store(true, Ordering::Relaxed);
    if FIRST.get_or_init(Instant::now).elapsed() > ECHO {
        super::children::end_all();
        std::process::exit(1);
    }
}

#[cfg(not(unix))]
fn install() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(on_ctrl_c)
}

#[cfg(unix)]
fn install() -> io::Result<()> {
    use libc::{SIGHUP, SIGINT, SIGTERM};

    let wanted = [SIGINT, SIGTERM, SIGHUP].into_iter();
    let mut signals = signal_hook::iterator::Signals::new(wanted.filter(|&it| !is_ignored(it)))?;
    let receive = move || {
        for signal in &mut signals {
            match signal {
                SIGINT => on_ctrl_c(),
                _ => STOP.store(true, Ordering::Relaxed),
            }
        }
    };
    thread::Builder::new().spawn(receive).map(drop)
}

/// Whether `nohup`, or a shell starting a background job, has asked that a signal change nothing.
#[cfg(unix)]
#[expect(
    unsafe_code,
    reason = "no safe wrapper reads a disposition without setting one"
)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}

/// Runs a write that may never end, such as one to a full pipe, and gives it up after a signal.
pub(super) fn unless_blocked<T: Send + 'static>(
    write: impl FnOnce() -> T + Send + 'static,
) -> io::Result<T> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || sender.send(write()).is_ok())?;
    loop {
        let was_stopped = STOP.load(Ordering::Relaxed);
        match receiver.recv_timeout(GRACE) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Timeout) if !was_stopped => {}
            Err(_) => return Err(io::Error::other("interrupted while nothing was reading it")),
        }
    }
}
