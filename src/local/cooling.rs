//! The Metropolis criterion, under an adaptive cooling schedule that has no temperature to tune.
//!
//! A move that is worse by `delta` is accepted with probability 2^(-delta / T) (Metropolis et al.
//! 1953, in base 2). What is planned is not the temperature T but the *acceptance rate* of such
//! moves, as in Lam and Delosme (1988). T is steered to keep to that rate: down a step at each
//! acceptance, and up a step for each that the plan called for.
//!
//! ```text
//! rate   90% ┤╮           ╮
//!            │╰╮          ╰╮          The rate's logarithm falls as the square root of the
//!        1/n ┤ ╰──╮        ╰──╮       progress. The hot start is short, but a cost with a few huge
//!            │    ╰───╮       ╰───╮   terms settles them only there. A budget that is large for
//!       2/n² ┤        ╰──         ╰── the length is cut into rounds, which each reheat.
//!            └─────────────────────── moves
//! ```
//!
//! Everything is kept as a logarithm, so the scale of the costs makes no difference.

use rand_core::Rng;

use crate::logarithm::{Log, ONE, exp2, log2};

/// As the budget of an [`Annealer`](super::Annealer), it makes that work for as long as it is advanced.
pub const NO_BUDGET: u64 = u64::MAX;
/// With no budget, the first round has this many moves more than the length. Each later one begins at this stage.
const FIRST_ROUND: u64 = 64;
const REHEATED_STAGE: u8 = 64;

/// A round is in 256 equal stages, which a `u8` counts, so that following it needs no division.
const STAGES: u64 = 256;
/// The logarithm of 0.9, the first acceptance rate.
const FIRST_RATE: Log = -ONE * 3 / 20;
/// The logarithm of 32. The number of rounds is √(budget / 32n²), rounded down to a power of two.
const SHORTEST_ROUND: Log = 5 * ONE;
/// The rate ends at least this low, however short the order.
const HIGHEST_LAST_RATE: Log = -8 * ONE;
/// The step is this many doublings over the square root of the acceptances that a round would
/// give at today's rate: large enough to keep up with the plan, and small enough to be steady.
const STEP_FACTOR: Log = 2 * ONE;
const LARGEST_STEP: Log = ONE / 2;
/// A delta of 32 temperatures is accepted less often than a 32-bit draw can tell, so it gets none.
const MAX_LOG_RATIO: Log = 5 * ONE;
/// A delta is from 1 to 2⁶⁴, so beyond these all are refused or all accepted.
const MIN_LOG_TEMPERATURE: Log = -MAX_LOG_RATIO;
const MAX_LOG_TEMPERATURE: Log = 72 * ONE;

/// The rate in 2⁻³², and the temperature's step, at one stage of a round.
fn plan(first_rate: Log, log_drop: Log, round_moves: Log, stage: u8) -> (u32, Log) {
    let progress = log2(stage.into()) - 8 * ONE;
    let fallen = if stage == 0 {
        0
    } else {
        exp2(log_drop + progress / 2)
    };
    let rate = first_rate - fallen as Log;
    let acceptances = rate + round_moves;
    let step = exp2(16 * ONE + STEP_FACTOR - acceptances / 2);
    (exp2(32 * ONE + rate), step.min(LARGEST_STEP as u32) as Log)
}

pub(super) struct CoolingSchedule {
    log_temperature: Log,
    /// Until the plan first calls for an acceptance, deltas are only watched. The least of them is
    /// the first temperature.
    is_calibrated: bool,
    first_rate: Log,
    /// The logarithm of how far the rate falls in a round.
    log_drop: Log,
    round_moves: Log,
    stage: u8,
    /// The rate in 2⁻³², which adds up in `accumulator` to whole acceptances.
    target_rate: u32,
    accumulator: u32,
    step: Log,
    budget: u64,
    /// Counts to `budget` once in each stage.
    stage_clock: u64,
    stages: u64,
    /// With no budget, those of this round.
    pub(super) moves_left: u64,
    /// With no budget, each round is followed by a longer one.
    pub(super) is_endless: bool,
}

impl CoolingSchedule {
    /// `is_warm` says that the search starts from a good order, whose structure too much heat would destroy.
    #[inline]
    pub(super) fn new(len: usize, budget: u64, is_warm: bool) -> Self {
        let is_endless = budget == NO_BUDGET;
        let first_round = FIRST_ROUND + len as u64;
        let budget = if is_endless {
            first_round
        } else {
            budget.min(u64::MAX / 2)
        };
        let size = 2 * log2(len as u64);
        let last_rate = (ONE - size).min(HIGHEST_LAST_RATE);
        let (first_rate, doublings) = if is_warm {
            (last_rate / 2, 0)
        } else {
            (
                FIRST_RATE,
                (log2(budget) - size - SHORTEST_ROUND).max(0) / (2 * ONE),
            )
        };
        let mut schedule = Self {
            log_temperature: MAX_LOG_TEMPERATURE,
            is_calibrated: false,
            first_rate,
            log_drop: log2((first_rate - last_rate) as u64),
            round_moves: log2(budget) - doublings * ONE,
            stage: 0,
            target_rate: 0,
            accumulator: 0,
            step: 0,
            budget,
            stage_clock: 0,
            stages: STAGES << doublings,
            moves_left: budget,
            is_endless,
        };
        schedule.enter_stage();
        schedule
    }

    /// Begins a round that is twice as long, at the temperature that the last one has left.
    #[inline]
    pub(super) fn begin_longer_round(&mut self) {
        self.budget = (2 * self.budget).min(u64::MAX / 2);
        self.moves_left = self.budget;
        self.round_moves += ONE;
        self.stage = REHEATED_STAGE;
        self.stages = STAGES - u64::from(REHEATED_STAGE);
        self.enter_stage();
    }

    #[inline]
    fn enter_stage(&mut self) {
        (self.target_rate, self.step) =
            plan(self.first_rate, self.log_drop, self.round_moves, self.stage);
    }

    /// Counts a move, of which one must be left.
    #[inline]
    pub(super) fn tick(&mut self) {
        self.moves_left -= 1;
        self.stage_clock += self.stages;
        while self.stage_clock >= self.budget {
            self.stage_clock -= self.budget;
            self.stage = self.stage.wrapping_add(1);
            self.enter_stage();
        }
    }

    /// The Metropolis criterion. With `u` uniform in (0, 1), a move that is worse by `delta` is accepted
    /// if `u < 2^(-delta / T)`, which is `log2(delta) - log2(T) < log2(-log2(u))`.
    #[inline]
    pub(super) fn accepts(&mut self, delta: u64, rng: &mut impl Rng) -> bool {
        let log_delta = log2(delta);
        let (accumulator, is_due) = self.accumulator.overflowing_add(self.target_rate);
        self.accumulator = accumulator;
        if !self.is_calibrated {
            self.log_temperature = self.log_temperature.min(log_delta);
            self.is_calibrated = is_due;
            return false;
        }
        let log_ratio = log_delta - self.log_temperature;
        let is_accepted = log_ratio < MAX_LOG_RATIO && {
            let uniform_bits = crate::random::word(rng) >> 32;
            let minus_log_uniform = 32 * ONE - log2(uniform_bits);
            // Its own 16 bits after the point are taken out of its logarithm.
            let log_threshold = log2(minus_log_uniform as u64) - 16 * ONE;
            log_ratio < log_threshold
        };
        let steps = Log::from(is_due) - Log::from(is_accepted);
        self.log_temperature = (self.log_temperature + steps * self.step)
            .clamp(MIN_LOG_TEMPERATURE, MAX_LOG_TEMPERATURE);
        is_accepted
    }
}

#[cfg(test)]
#[allow(
    clippy::float_arithmetic,
    reason = "the plan is worked out the obvious way"
)]
mod tests {
    extern crate std;

    use rand_core::SeedableRng;

    use super::*;

    fn at(log_temperature: Log) -> CoolingSchedule {
        let is_warm = false;
        CoolingSchedule {
            log_temperature,
            is_calibrated: true,
            ..CoolingSchedule::new(10, 100, is_warm)
        }
    }

    #[test]
    fn a_huge_delta_draws_nothing() {
        let fresh = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        let mut rng = fresh.clone();
        assert!(!at(MIN_LOG_TEMPERATURE).accepts(1, &mut rng));
        assert_eq!(rng, fresh);
    }

    #[test]
    fn a_delta_is_accepted_only_under_its_threshold() {
        let rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        let minus_log_uniform = 32 * ONE - log2(crate::random::word(&mut rng.clone()) >> 32);
        let just_too_cold = 16 * ONE - log2(minus_log_uniform as u64);
        assert!(!at(just_too_cold).accepts(1, &mut rng.clone()));
        assert!(at(just_too_cold + 1).accepts(1, &mut rng.clone()));
    }

    #[test]
    fn logarithms_are_within_a_hundredth() {
        for value in (0..200).map(|power| (100.0 * 1.09_f64.powi(power)) as u32) {
            let exact = f64::from(value).log2() * f64::from(ONE);
            assert!((f64::from(log2(value.into())) - exact).abs() < 0.01 * f64::from(ONE));
            assert!((f64::from(exp2(exact as Log)) / f64::from(value) - 1.0).abs() < 0.015);
        }
        assert_eq!([0, 1, u64::MAX].map(log2), [0, 0, 64 * ONE - 1]);
        assert_eq!([-ONE, 40 * ONE].map(exp2), [1, u32::MAX << 15]);
    }

    /// The acceptances in each quarter of a budget, for deltas of every size up to `largest`.
    fn acceptances(largest: u64, budget: u64, is_warm: bool) -> [u32; 4] {
        let rng = &mut rand_pcg::Pcg64Mcg::seed_from_u64(1);
        let mut schedule = CoolingSchedule::new(64, budget, is_warm);
        [0; 4].map(|_| {
            let mut accepted = 0;
            for _ in 0..budget / 4 {
                schedule.tick();
                accepted += u32::from(schedule.accepts(1 + rng.next_u64() % largest, rng));
            }
            accepted
        })
    }

    #[test]
    fn the_rate_keeps_to_its_plan_at_any_scale() {
        // A cold start makes one round of 409,600 moves at length 64, and two of four times as many.
        let planned = |first: f64, rounds: f64, quarter: usize| {
            let rate = |at: f64| first * (2.0 / 4096.0 / first).powf((rounds * at).fract().sqrt());
            (0..1000)
                .map(|step| rate((quarter as f64 + step as f64 / 1000.0) / 4.0))
                .sum::<f64>()
                / 1000.0
        };
        for (is_warm, budget, first, rounds) in [
            (false, 409_600, 0.9, 1.0),
            (false, 1_638_400, 0.9, 2.0),
            (true, 1_638_400, 0.0221, 1.0),
        ] {
            for largest in [10, 1 << 20, u64::MAX] {
                for (quarter, found) in acceptances(largest, budget, is_warm)
                    .into_iter()
                    .enumerate()
                {
                    let planned = planned(first, rounds, quarter) * (budget / 4) as f64;
                    assert!(
                        (f64::from(found) / planned - 1.0).abs() < 0.25,
                        "{found} {planned}"
                    );
                }
            }
        }
    }
}
