//! A move as one look-up: each lane works out the place that its element comes from.

use permevo::mutation::Move;

use super::Short;
use super::bits::Bits;
use super::row::Row;
use crate::simd::Simd;

impl<S: Simd, const W: usize> Short<S, W> {
    /// For each place, the one that `change` brings its element from. None for a list of swaps.
    #[inline(always)]
    pub(super) fn sources(self, change: &Move<'_, u8>) -> Option<Row<W>> {
        match *change {
            Move::Reverse { start, len } => Some(self.mirror(Row::IDENTITY, start, len)),
            Move::Exchange([a, b, c, d]) => {
                // From the right, each part of the result overwrites what lies before its end.
                let mut shifts = self.splat(0);
                for (end, shift) in [
                    (d, b.wrapping_sub(d)),
                    (a + (d - b), (b - a).wrapping_sub(d - c)),
                    (a + (d - c), c - a),
                    (a, 0),
                ] {
                    shifts = self.select(self.before(end), self.splat(shift), shifts);
                }
                Some(self.add(Row::IDENTITY, shifts))
            }
            Move::Reconnect { starts, reversed } => {
                let ends = [starts[1], starts[2], starts[0] + self.len];
                let mut sources = Row::IDENTITY;
                for block in 0..3 {
                    let count = usize::from(reversed[block]) * (ends[block] - starts[block]);
                    sources = self.mirror(sources, starts[block], count);
                }
                Some(sources)
            }
            _ => None,
        }
    }

    /// The places before `end`, which is at most 256.
    #[inline(always)]
    fn before(self, end: usize) -> Bits<W> {
        if W < 4 {
            self.less(Row::IDENTITY, self.splat(end))
        } else {
            Bits::below(end)
        }
    }

    /// Sets the sources of `count` places from `start`, which may wrap round, to their mirror images.
    #[inline(always)]
    fn mirror(self, sources: Row<W>, start: usize, count: usize) -> Row<W> {
        let len = self.len;
        let end = start + count;
        // Counted on past the end, a place and its image add up to this.
        let sum = (start + end).saturating_sub(1);
        let wrapped = end.saturating_sub(len);
        let in_block = self.before(end.min(len)) & !self.before(start) | self.before(wrapped);
        // Modulo the length they add up to `least`, or to that plus the length.
        let least = sum - len * usize::from(sum >= len);
        let least = least - len * usize::from(least >= len);
        let sums = self.select(
            self.before(least + 1),
            self.splat(least),
            self.splat(least + len),
        );
        self.select(in_block, self.sub(sums, Row::IDENTITY), sources)
    }
}
