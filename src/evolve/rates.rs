//! The fixed-point arithmetic of self-adapting rates.
//!
//! Rates count 2⁻¹⁴ and step sizes 2⁻¹⁷, so everything fits 16-bit vector lanes. Each random
//! choice takes sixteen bits: a quarter of a word, the lowest first.

use rand_core::Rng;

use crate::random::scale;

const RATE_MIN: i16 = 1638; // 0.1
const RATE_MAX: i16 = 16384; // 1
const SIGMA_MIN: i16 = 1311; // 0.01
const SIGMA_MAX: i16 = 26214; // 0.2

/// A crossover rate, a mutation rate and a step size to start with.
pub fn initial<R: Rng + ?Sized>(rng: &mut R) -> [i16; 3] {
    let mut uniform = |low: i16, high: i16| {
        low + scale(crate::random::word(rng) as u32, (high - low) as usize) as i16
    };
    // The step size starts from 0.05 to 0.15.
    [
        uniform(RATE_MIN, RATE_MAX),
        uniform(RATE_MIN, RATE_MAX),
        uniform(6554, 19661),
    ]
}

/// Whether an event of this `rate` happens.
#[inline(always)]
pub fn happens(rate: i16, draw: u16) -> bool {
    ((draw >> 2) as i16) < rate
}

/// The sum of four uniform digits, centred: near normal, with a deviation of √85.
#[inline(always)]
fn noise(draw: u16) -> i16 {
    let pairs = (draw & 0x0f0f) + ((draw >> 4) & 0x0f0f);
    ((pairs & 0xff) + (pairs >> 8)) as i16 - 30
}

/// `rate` plus noise of deviation `sigma`, held from 0.1 to 1.
#[inline(always)]
pub fn perturb_rate(rate: i16, sigma: i16, draw: u16) -> i16 {
    // sigma / (8 √85), rounded: 889 / 2¹⁶ is that ratio, and 37 is half its inverse.
    let unit = ((u32::from(sigma as u16 + 37) * 889) >> 16) as i16;
    (rate + noise(draw) * unit).clamp(RATE_MIN, RATE_MAX)
}

/// `sigma` plus noise of deviation 0.01, held from 0.01 to 0.2.
#[inline(always)]
pub fn perturb_sigma(sigma: i16, draw: u16) -> i16 {
    // 142 is 0.01 × 2¹⁷ / √85.
    (sigma + noise(draw) * 142).clamp(SIGMA_MIN, SIGMA_MAX)
}

/// Gives each item a quarter of a word, starting on a new word.
#[inline]
pub(super) fn draw_u16s<T, R: Rng + ?Sized>(
    items: &mut [T],
    rng: &mut R,
    mut take: impl FnMut(&mut T, u16),
) {
    for four in items.chunks_mut(4) {
        let mut word = crate::random::word(rng);
        for item in four {
            take(item, word as u16);
            word >>= 16;
        }
    }
}
