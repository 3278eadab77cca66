//! Every random choice in the crate, made from whole 64-bit words so that no draw depends on the
//! pointer width or the byte order.
//!
//! A number below `bound` is the top of a 32-bit fraction times `bound`. Nothing is rejected, so
//! there is no division and no branch; the chances of two numbers differ by at most 2⁻³².

use core::ops::Range;

use rand_core::Rng;

use crate::Probability;

/// The next word. On a 32-bit core a generator is hundreds of bytes, so it is linked only once.
#[cfg_attr(target_pointer_width = "64", inline(always))]
#[cfg_attr(not(target_pointer_width = "64"), inline(never))]
pub fn word<R: Rng + ?Sized>(rng: &mut R) -> u64 {
    rng.next_u64()
}

#[inline(always)]
pub(crate) fn scale(fraction: u32, bound: usize) -> usize {
    scale_word(fraction, bound as u32) as usize
}

/// For a bound that may not fit a 16-bit `usize`.
#[inline(always)]
pub(crate) fn scale_word(fraction: u32, bound: u32) -> u32 {
    ((u64::from(fraction) * u64::from(bound)) >> 32) as u32
}

/// A number in `0..bound`.
#[inline]
pub fn below<R: Rng + ?Sized>(rng: &mut R, bound: usize) -> usize {
    scale(word(rng) as u32, bound)
}

/// Independent numbers in `0..first` and `0..second`, from one word.
#[inline]
pub fn two_below<R: Rng + ?Sized>(rng: &mut R, first: usize, second: usize) -> (usize, usize) {
    let bits = word(rng);
    (
        scale(bits as u32, first),
        scale((bits >> 32) as u32, second),
    )
}

/// An ordered pair of different numbers in `0..bound`, for `bound >= 2`.
#[inline]
pub fn distinct_pair<R: Rng + ?Sized>(rng: &mut R, bound: usize) -> (usize, usize) {
    let (first, second) = two_below(rng, bound, bound - 1);
    (first, second + usize::from(second >= first))
}

/// `K` different numbers in `0..bound`, ascending, for `bound >= K`.
pub(crate) fn distinct_sorted<const K: usize, R: Rng + ?Sized>(
    rng: &mut R,
    bound: usize,
) -> [usize; K] {
    let mut chosen = [0; K];
    for count in 0..K {
        let mut number = below(rng, bound - count);
        for earlier in &mut chosen[..count] {
            // Skips the numbers taken, then carries the larger ones along to keep the order.
            number += usize::from(number >= *earlier);
        }
        for earlier in &mut chosen[..count] {
            let larger = number.max(*earlier);
            *earlier = number.min(*earlier);
            number = larger;
        }
        chosen[count] = number;
    }
    chosen
}

/// The places from one uniform index to another, both included, for `len >= 1`.
#[inline]
pub fn region<R: Rng + ?Sized>(rng: &mut R, len: usize) -> Range<usize> {
    let (first, second) = two_below(rng, len, len);
    first.min(second)..first.max(second) + 1
}

/// Keeps each bit of `wanted` with probability `chance`.
///
/// Sixty-four uniform fractions are compared with `chance` a binary digit at a time, until all are
/// decided: one word for a half, about seven for a third.
#[inline]
pub fn mask_word<R: Rng + ?Sized>(rng: &mut R, chance: Probability, wanted: u64) -> u64 {
    if chance.0 == Probability::SCALE {
        return wanted;
    }
    let mut digits = chance.0 << 1;
    let mut undecided = wanted;
    let mut mask = 0;
    while digits != 0 && undecided != 0 {
        let decided = undecided & word(rng);
        mask |= if digits >> 31 == 1 { decided } else { 0 };
        undecided &= !decided;
        digits <<= 1;
    }
    mask
}

/// The Fisher–Yates shuffle, two steps to a word.
#[inline]
pub fn shuffle<T, R: Rng + ?Sized>(items: &mut [T], rng: &mut R) {
    let mut count = items.len();
    while count >= 2 {
        let (first, second) = two_below(rng, count, count - 1);
        items.swap(count - 1, first);
        items.swap(count - 2, second);
        count -= 2;
    }
}

/// The number of successes before the first failure, in time logarithmic in its mean.
pub(crate) struct Geometric {
    /// The chance of `2^level` successes in a row, as a 32-bit fraction.
    streaks: [u32; 38],
    levels: usize,
}

impl Geometric {
    /// For `success < 1`.
    pub(crate) fn new(success: Probability) -> Self {
        let mut table = Self {
            streaks: [0; 38],
            levels: 0,
        };
        let mut streak = success.0 << 1;
        while streak != 0 {
            table.streaks[table.levels] = streak;
            table.levels += 1;
            streak = ((u64::from(streak) * u64::from(streak)) >> 32) as u32;
        }
        table
    }

    pub(crate) fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        let fraction = word(rng) >> 32;
        let mut count = 0;
        let mut chance = 1 << 32;
        for &streak in self.streaks[..self.levels].iter().rev() {
            let longer = (chance * u64::from(streak)) >> 32;
            count = 2 * count + u64::from(longer > fraction);
            chance = if longer > fraction { longer } else { chance };
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Draws one fraction for ever.
    struct Fixed(u32);

    impl rand_core::TryRng for Fixed {
        type Error = core::convert::Infallible;

        fn try_next_u32(&mut self) -> Result<u32, Self::Error> {
            Ok(self.0)
        }

        fn try_next_u64(&mut self) -> Result<u64, Self::Error> {
            Ok(u64::from(self.0) << 32)
        }

        fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Self::Error> {
            rand_core::utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
        }
    }

    #[test]
    fn each_success_of_a_fair_coin_halves_the_fractions_exactly() {
        let coin = Geometric::new(crate::probability!(0.5));
        for successes in 0..32 {
            let least = 1 << (31 - successes);
            assert_eq!(coin.draw(&mut Fixed(least)), successes);
            assert_eq!(coin.draw(&mut Fixed(least | (least - 1))), successes);
        }
    }
}
