//! A summary of a stretch of a route, from which that of two stretches joined follows in O(1).
//!
//! A vehicle that would be late is allowed to *warp* back in time to the end of the window, and the
//! total warp measures how infeasible the route is. Source: Vidal et al. (2013), after Nagata,
//! Bräysy and Dullaert (2010).

use crate::constrained::Window;

#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    /// The least time from the start of the first service to the end of the last, plus the warp.
    duration: f64,
    pub(super) warp: f64,
    /// The range of starting times that give the least duration and warp.
    earliest: f64,
    latest: f64,
}

/// These compile to one instruction, where `f64::max` has to look for NaN.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

impl Segment {
    pub(super) fn of(window: Window) -> Self {
        Self {
            duration: window.service,
            warp: 0.0,
            earliest: window.earliest,
            latest: window.latest,
        }
    }

    /// This, then `travel`, then `next`.
    #[inline(always)]
    pub(super) fn then(self, travel: f64, next: Self) -> Self {
        let offset = self.duration - self.warp + travel;
        let wait = larger(next.earliest - offset - self.latest, 0.0);
        let warp = larger(self.earliest + offset - next.latest, 0.0);
        Self {
            duration: self.duration + travel + wait + next.duration,
            warp: self.warp + warp + next.warp,
            earliest: larger(next.earliest - offset, self.earliest) - wait,
            latest: smaller(next.latest - offset, self.latest) + warp,
        }
    }
}
