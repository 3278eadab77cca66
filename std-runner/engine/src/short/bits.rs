//! A set of places, as `W` words.

use std::hint::select_unpredictable;
use std::ops::{BitAnd, BitOr, Not, Range};

use crate::simd::nth_bit;

#[derive(Clone, Copy, Debug)]
pub(super) struct Bits<const W: usize>(pub(super) [u64; W]);

impl<const W: usize> Bits<W> {
    pub(super) const EMPTY: Self = Self([0; W]);

    #[inline(always)]
    pub(super) fn from_words(mut word: impl FnMut(usize) -> u64) -> Self {
        let mut bits = Self::EMPTY;
        for index in 0..W {
            bits.0[index] = word(index);
        }
        bits
    }

    #[inline(always)]
    pub(super) fn one(place: usize) -> Self {
        Self::from_words(|index| u64::from(W == 1 || place / 64 == index) << (place % 64))
    }

    /// The places before `end`.
    #[inline(always)]
    pub(super) fn below(end: usize) -> Self {
        Self::from_words(|index| {
            let count = end.saturating_sub(64 * index);
            select_unpredictable(count >= 64, u64::MAX, (1 << (count % 64)) - 1)
        })
    }

    #[inline(always)]
    pub(super) fn range(range: Range<usize>) -> Self {
        Self::below(range.end) & !Self::below(range.start)
    }

    #[inline(always)]
    pub(super) fn has(&self, place: usize) -> bool {
        self.0[place / 64 % W] >> (place % 64) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }

    #[inline(always)]
    pub(super) fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Each place moved one up.
    #[inline(always)]
    pub(super) fn up(self) -> Self {
        Self::from_words(|index| {
            self.0[index] << 1
                | if index == 0 {
                    0
                } else {
                    self.0[index - 1] >> 63
                }
        })
    }

    /// The least member, of a set that has one.
    #[inline(always)]
    pub(super) fn first(self) -> usize {
        let mut first = 0;
        for (index, word) in self.0.into_iter().enumerate().rev() {
            first = select_unpredictable(
                word == 0,
                first,
                64 * index + word.trailing_zeros() as usize,
            );
        }
        first
    }

    /// The greatest member, of a set that has one.
    #[inline(always)]
    pub(super) fn last(self) -> usize {
        let mut last = 0;
        for (index, word) in self.0.into_iter().enumerate() {
            last = select_unpredictable(word == 0, last, 64 * index + (word | 1).ilog2() as usize);
        }
        last
    }

    /// The runs of neighbouring members that begin at one of `starts`. Adding a start carries through its run.
    #[inline(always)]
    pub(super) fn runs_from(self, starts: Self) -> Self {
        let mut carry = 0;
        Self::from_words(|index| {
            let sum = u128::from(self.0[index]) + u128::from(starts.0[index]) + carry;
            carry = sum >> 64;
            self.0[index] & !(sum as u64)
        })
    }

    /// Member number `rank`, counting from 0.
    #[inline(always)]
    pub(super) fn nth(self, mut rank: usize) -> usize {
        let mut word = self.0[0];
        let mut base = 0;
        for &later in &self.0[1..] {
            let count = word.count_ones() as usize;
            let passed = rank >= count;
            word = select_unpredictable(passed, later, word);
            rank -= select_unpredictable(passed, count, 0);
            base += 64 * usize::from(passed);
        }
        base + nth_bit(word, rank)
    }

    #[inline(always)]
    pub(super) fn for_each(self, mut visit: impl FnMut(usize)) {
        for (index, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                visit(64 * index + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

impl<const W: usize> BitAnd for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self::from_words(|index| self.0[index] & other.0[index])
    }
}

impl<const W: usize> BitOr for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self::from_words(|index| self.0[index] | other.0[index])
    }
}

impl<const W: usize> Not for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self::from_words(|index| !self.0[index])
    }
}
