//! The Metropolis criterion under an adaptive cooling schedule, as in the core's annealer but in floats.
//!
//! A move that raises the cost by `rise` is accepted with probability exp(-rise / T). What is planned
//! is the acceptance rate of such moves, and the temperature T is steered to keep to it. So the scale
//! of the costs makes no difference.

use permevo::internal::{ONE, log2};

/// The last rate of a round is this many moves among the n² of a neighbourhood.
const LAST_ACCEPTANCES: f64 = 8.0;
/// The end of a round, which only descends.
const DESCENT: f64 = 0.02;
/// The step is this over the square root of the acceptances that a round would give at the present rate.
const STEP_FACTOR: f64 = 4.0;
const LARGEST_STEP: f64 = 0.5;
/// A batch can make only so many moves at once, so it accepts at most about this many uphill ones.
const MOST_ACCEPTED: f64 = 16.0;

/// Whether a round starts from a random order, or from a good one whose structure it must keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    Cold,
    Warm,
}

pub(super) struct CoolingSchedule {
    temperature: f64,
    /// The acceptances that the plan has called for. Until there is one, rises are only watched,
    /// and the least of them is the first temperature.
    credit: f64,
    rate: f64,
    step: f64,
    is_descending: bool,
    /// How many moves are tried side by side.
    pub(super) width: f64,
}

impl CoolingSchedule {
    pub(super) fn new() -> Self {
        Self {
            temperature: f64::INFINITY,
            credit: 0.0,
            rate: 0.0,
            step: 0.0,
            is_descending: false,
            width: 1.0,
        }
    }

    /// Sets the rate for a round of `length` evaluations that has come as far as `progress`.
    /// Returns whether the descent begins here.
    pub(super) fn plan(&mut self, start: Start, len: usize, length: f64, progress: f64) -> bool {
        let size = (len as f64).powi(2);
        // A budget that is short for the length has no time to recover from much heat.
        let first = match start {
            Start::Cold => (0.2 * (length / size).powf(0.3)).min(0.9),
            Start::Warm => 1.0 / len as f64,
        };
        let first = first.min(MOST_ACCEPTED / self.width);
        let last = (LAST_ACCEPTANCES / size).min(first);
        self.rate = first * (last / first).powf(progress.sqrt());
        // Large enough to keep up with the plan, and small enough to be steady.
        self.step = (STEP_FACTOR / (self.rate * length).sqrt()).min(LARGEST_STEP);
        let was_descending = self.is_descending;
        self.is_descending = progress >= 1.0 - DESCENT;
        self.is_descending && !was_descending
    }

    #[inline]
    pub(super) fn is_descending(&self) -> bool {
        self.is_descending
    }

    /// The temperature, or 0 while no rise is accepted.
    pub(super) fn temperature(&self) -> f64 {
        self.threshold(Tolerance(1.0))
    }

    /// The rise under which a move with this `tolerance` is accepted.
    #[inline]
    pub(super) fn threshold(&self, tolerance: Tolerance) -> f64 {
        if self.is_descending || self.credit < 1.0 {
            0.0
        } else {
            self.temperature * tolerance.0
        }
    }

    /// The Metropolis criterion: whether `rise < T * -ln(u)`.
    #[inline]
    pub(super) fn accepts(&mut self, rise: f64, tolerance: Tolerance) -> bool {
        if self.credit < 1.0 {
            self.credit += self.rate;
            self.temperature = self.temperature.min(rise);
            return false;
        }
        rise < self.threshold(tolerance)
    }

    /// Steers by some uphill moves, of which the last may have been accepted.
    #[inline]
    pub(super) fn steer(&mut self, moves: u32, is_accepted: bool) {
        let called_for = (self.rate * f64::from(moves)).min(1.0);
        let warmer = self.temperature * (1.0 + self.step * called_for);
        let cooler = if is_accepted {
            warmer / (1.0 + self.step)
        } else {
            warmer
        };
        self.temperature = cooler.clamp(f64::MIN_POSITIVE, f64::MAX);
    }
}

/// How many temperatures a move may rise. It is -ln(u) for a uniform u, drawn beforehand so
/// that no function has to be worked out between a cost and its verdict.
#[derive(Clone, Copy)]
pub(super) struct Tolerance(f64);

impl Tolerance {
    #[inline]
    pub(super) fn of(uniform: u32) -> Self {
        let halvings = u32::BITS as i32 * ONE - log2(uniform.into());
        Self(f64::from(halvings) * const { std::f64::consts::LN_2 / ONE as f64 })
    }
}
