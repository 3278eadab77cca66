//! Turns a request to end the process into one to stop the work, so that its result is kept.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// `timeout` signals its child and then its whole group, and that is not a second Ctrl-C.
const ECHO: Duration = Duration::from_millis(200);

/// Set by Ctrl-C, SIGTERM and SIGHUP, from its first use on. A second Ctrl-C ends the process.
pub(super) static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let stop = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&stop);
    let mut first = None;
    // Without a handler a signal still ends the process, so failing to set one is harmless.
    let _ = ctrlc::set_handler(move || {
        flag.store(true, Ordering::Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            std::process::exit(1);
        }
    });
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGTERM};
        let _ = signal_hook::flag::register(SIGTERM, Arc::clone(&stop));
        if !is_ignored(SIGHUP) {
            let _ = signal_hook::flag::register(SIGHUP, Arc::clone(&stop));
        }
    }
    stop
});

/// Whether `nohup`, or the like, has asked that a signal change nothing.
#[cfg(unix)]
fn is_ignored(signal: std::ffi::c_int) -> bool {
    use std::io::IsTerminal;

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask >> (signal - 1) & 1 == 1,
        // Only Linux tells. Elsewhere it is enough that `nohup` never leaves the output on a terminal.
        None => !std::io::stdout().is_terminal(),
    }
}
