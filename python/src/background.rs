//! Runs native work on other threads, so that the caller's thread can hear Ctrl-C and show progress.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::KEYWORDS;

const TICK: Duration = Duration::from_millis(20);
/// How long work that was asked to stop is waited for. A slow Python cost may take longer.
const GRACE: Duration = Duration::from_secs(1);
/// `rayon` takes this for a thread on each core.
pub(crate) const ALL_CORES: usize = 0;

/// The threads that work runs on.
#[derive(Clone, Copy)]
pub(crate) struct Threads {
    pub(crate) count: usize,
    /// In bytes, if not Rust's usual.
    pub(crate) stack_size: Option<usize>,
}

impl From<usize> for Threads {
    fn from(count: usize) -> Self {
        Self {
            count,
            stack_size: None,
        }
    }
}

/// What the work gave, and the exception that cut it short, if one did.
pub(crate) struct Outcome<T> {
    pub(crate) value: T,
    pub(crate) interruption: Option<PyErr>,
}

/// Runs `work` in a new pool of `threads`, without the GIL, and calls `tick` now and then. An exception
/// from `tick` or from a signal sets the flag that `work` is given.
///
/// Each call has its own pool, because a global one would have no threads after a `fork`.
pub(crate) fn run_stoppable<T: Send + 'static>(
    py: Python<'_>,
    threads: impl Into<Threads>,
    tick: impl FnMut() -> PyResult<()>,
    work: impl FnOnce(&Arc<AtomicBool>) -> T + Send + 'static,
) -> PyResult<Outcome<T>> {
    run_with_grace(py, threads.into(), GRACE, tick, work)
}

/// For work that cannot be stopped. On Ctrl-C it is left to end by itself.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let outcome = run_with_grace(py, threads.into(), Duration::ZERO, || Ok(()), |_| work())?;
    outcome.interruption.map_or(Ok(outcome.value), Err)
}

pub(crate) fn pool(threads: Threads) -> PyResult<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(threads.count);
    let pool = threads
        .stack_size
        .into_iter()
        .fold(pool, ThreadPoolBuilder::stack_size)
        .build();
    pool.map_err(|cause| PyRuntimeError::new_err(cause.to_string()))
}

fn run_with_grace<T: Send + 'static>(
    py: Python<'_>,
    threads: Threads,
    grace: Duration,
    mut tick: impl FnMut() -> PyResult<()>,
    work: impl FnOnce(&Arc<AtomicBool>) -> T + Send + 'static,
) -> PyResult<Outcome<T>> {
    let pool = pool(threads)?;
    let stop = Arc::new(AtomicBool::new(false));
    let (sender, receiver) = mpsc::channel();
    let stop_of_work = stop.clone();
    pool.spawn(move || {
        let work = || KEYWORDS.apply(|| work(&stop_of_work));
        if let Ok(value) = catch_unwind(AssertUnwindSafe(work)) {
            // The caller may have stopped waiting.
            let _ = sender.send(value);
        }
    });

    let receiver = Mutex::new(receiver);
    let wait = |limit| {
        let receiver = receiver.lock().unwrap_or_else(PoisonError::into_inner);
        receiver.recv_timeout(limit)
    };
    let interruption = loop {
        match py.detach(|| wait(TICK)) {
            Ok(value) => {
                return Ok(Outcome {
                    value,
                    interruption: py.check_signals().err(),
                });
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("permevo failed internally"));
            }
        }
        if let Err(raised) = py.check_signals().and_then(|()| tick()) {
            break raised;
        }
    };
    stop.store(true, Ordering::Relaxed);
    match py.detach(|| wait(grace)) {
        Ok(value) => Ok(Outcome {
            value,
            interruption: Some(interruption),
        }),
        Err(_) => Err(interruption),
    }
}

/// Says when a tick is due, for work that is on the caller's own thread.
pub(crate) struct Ticker(Instant);

impl Ticker {
    pub(crate) fn new() -> Self {
        Self(Instant::now())
    }

    pub(crate) fn is_due(&mut self) -> bool {
        let is_due = self.0.elapsed() >= TICK / 2;
        if is_due {
            self.0 = Instant::now();
        }
        is_due
    }
}
