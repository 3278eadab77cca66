//! How many evaluations a search can expect to make, and when it should look at the clock.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::Error;
use crate::{Clock, Limits, Stop};

/// With both limits, the clock sets the pace once its share used is this far ahead of the evaluations'.
const TOLERATED_LAG: f64 = 0.15;
const TICKS_IN_A_LIMIT: u32 = 256;
const SHORTEST_TICK: Duration = Duration::from_micros(250);
const LONGEST_TICK: Duration = Duration::from_millis(20);

pub(super) struct Pace {
    time_limit: Option<Duration>,
    /// The limit on evaluations.
    pub(super) most: u64,
    pub(super) planned: u64,
    /// Until this is set, the clock has changed nothing.
    pub(super) is_by_clock: bool,
}

impl Pace {
    pub(super) fn new(limits: Limits) -> Self {
        let most = limits.evaluations.unwrap_or(u64::MAX);
        Self {
            time_limit: limits.time,
            most,
            planned: most,
            is_by_clock: limits.evaluations.is_none(),
        }
    }

    /// Once the clock has changed the search, its result cannot be repeated.
    pub(super) fn reported(&self, stop: Stop) -> Stop {
        if stop == Stop::Evaluations && self.is_by_clock {
            Stop::Time
        } else {
            stop
        }
    }

    pub(super) fn update(&mut self, spent: u64, time_left: Option<Duration>) {
        let (Some(limit), Some(left)) = (self.time_limit, time_left) else {
            return;
        };
        let time_used = 1.0 - left.div_duration_f64(limit);
        self.is_by_clock |= time_used > spent as f64 / self.most as f64 + TOLERATED_LAG;
        if self.is_by_clock {
            let expected = (spent as f64 / time_used) as u64;
            self.planned = expected.max(spent + 1).min(self.most);
        }
    }
}

/// Runs `work` while another thread sets `tick` now and then, and at the deadline.
///
/// Reading the clock would take as long as a cheap evaluation, and reading it only every so many
/// would overrun when a cost is cheap for most orders and slow for a few.
pub(super) fn with_ticks<T>(
    clock: Clock<'_>,
    tick: &AtomicBool,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    let whole = clock.left().unwrap_or(Duration::MAX);
    let period = (whole / TICKS_IN_A_LIMIT).clamp(SHORTEST_TICK, LONGEST_TICK);
    thread::scope(|scope| {
        let (_is_working, has_ended) = mpsc::channel::<()>();
        let wait = move || {
            let left = clock.left().filter(|left| !left.is_zero());
            has_ended.recv_timeout(left.map_or(period, |left| left.min(period)))
        };
        let ticker = move || {
            while wait() == Err(RecvTimeoutError::Timeout) {
                tick.store(true, Ordering::Relaxed);
            }
        };
        thread::Builder::new()
            .spawn_scoped(scope, ticker)
            .map_err(Error::failure)?;
        work()
    })
}
