//! Adaptive operator selection, by probability matching (Goldberg, 1990; Thierens, 2005).

use crate::logarithm::{Log, ONE, exp2, log2};
use crate::random::scale_word;

/// Sums keep this many bits after the point, so that small ones fade too.
const FRACTION_BITS: u32 = 8;
/// The chances are worked out again after this many credits.
const PERIOD: u8 = 16;
/// Each period forgets one part in two to this power.
const FADING: u32 = 5;
/// An arm's weight is its gain for each try, to this power.
const SHARPNESS: Log = 4;
const GREATEST_WEIGHT: Log = 24 * ONE;
/// All arms together get one more part for this many, so that each can prove itself again.
const PARTS_BY_MERIT: u32 = 9;

/// Chooses among `N` arms, more often those whose recent tries have gained most.
#[derive(Clone, Debug)]
pub struct Selection<const N: usize> {
    gains: [u64; N],
    tries: [u32; N],
    /// The running sums of the weights.
    bounds: [u32; N],
    credits: u8,
}

impl<const N: usize> Selection<N> {
    /// Every arm starts with the same chance.
    pub const fn new() -> Self {
        let mut bounds = [0; N];
        let mut arm = 0;
        while arm < N {
            bounds[arm] = arm as u32 + 1;
            arm += 1;
        }
        Self {
            gains: [0; N],
            tries: [0; N],
            bounds,
            credits: 0,
        }
    }

    /// The arm that a uniform `fraction` of 2³² falls on.
    #[inline]
    pub fn choose(&self, fraction: u32) -> usize {
        let point = scale_word(fraction, self.bounds[N - 1]);
        let passed = self.bounds.iter().map(|&bound| u32::from(bound <= point));
        (passed.sum::<u32>() as usize).min(N - 1)
    }

    /// An arm's chance, as a part and a whole.
    pub fn chance(&self, arm: usize) -> (u32, u32) {
        let start = arm.checked_sub(1).map_or(0, |before| self.bounds[before]);
        (self.bounds[arm] - start, self.bounds[N - 1])
    }

    /// Counts some tries, whether they gain or not.
    #[inline]
    pub fn count_tries(&mut self, arm: usize, count: u32) {
        self.tries[arm] = self.tries[arm].saturating_add(count << FRACTION_BITS);
    }

    /// Notes what a try has gained.
    #[inline]
    pub fn credit(&mut self, arm: usize, gain: u64) {
        let gain = gain.min(u64::MAX >> FRACTION_BITS) << FRACTION_BITS;
        self.gains[arm] = self.gains[arm].saturating_add(gain);
        self.credits += 1;
        if self.credits == PERIOD {
            self.credits = 0;
            self.reweigh();
        }
    }

    fn reweigh(&mut self) {
        let mut merits = [0; N];
        for ((merit, gains), tries) in merits.iter_mut().zip(&mut self.gains).zip(&mut self.tries) {
            *merit = log2(*gains) - log2(u64::from(*tries) + (1 << FRACTION_BITS));
            *gains -= *gains >> FADING;
            *tries -= *tries >> FADING;
        }
        let best = merits.into_iter().fold(Log::MIN, Log::max);
        let weights = merits.map(|merit| exp2(GREATEST_WEIGHT + SHARPNESS * (merit - best)));
        // A core with no divider would link a routine for even a constant division.
        let share = const { u32::MAX / (PARTS_BY_MERIT * N as u32) };
        let floor = scale_word(share, weights.iter().sum());
        let mut sum = 0;
        for (bound, weight) in self.bounds.iter_mut().zip(weights) {
            sum += weight + floor;
            *bound = sum;
        }
    }
}

impl<const N: usize> Default for Selection<N> {
    fn default() -> Self {
        Self::new()
    }
}
