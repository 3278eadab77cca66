//! A row of `64 * W` bytes, and the vector operations on whole rows.

use std::ops::{Index, IndexMut, Range};

use bytemuck::{Pod, Zeroable, bytes_of, bytes_of_mut, pod_read_unaligned};

use super::Short;
use super::bits::Bits;
use crate::simd::{Block, Simd, opaque};

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Row<const W: usize>(pub(super) [Block; W]);

impl<const W: usize> Row<W> {
    pub(super) const IDENTITY: Self = {
        let mut blocks = [Block([0; 64]); W];
        let mut place = 0;
        while place < 64 * W {
            blocks[place / 64].0[place % 64] = place as u8;
            place += 1;
        }
        Self(blocks)
    };
}

/// Places wrap, which spares the bounds check.
impl<const W: usize, I: Into<usize>> Index<I> for Row<W> {
    type Output = u8;

    #[inline(always)]
    fn index(&self, place: I) -> &u8 {
        &bytes_of(self)[place.into() % (64 * W)]
    }
}

impl<const W: usize, I: Into<usize>> IndexMut<I> for Row<W> {
    #[inline(always)]
    fn index_mut(&mut self, place: I) -> &mut u8 {
        &mut bytes_of_mut(self)[place.into() % (64 * W)]
    }
}

/// An entry for every byte, so that a look-up needs no mask. Only its front is in use.
pub(super) type Table = Row<4>;

impl Table {
    /// Writes the place of each element that stands in `places`, and of a few on either side.
    // Inlined, it runs out of registers.
    #[inline(never)]
    pub(super) fn locate<const W: usize>(&mut self, row: &Row<W>, places: Range<usize>) {
        let eights = bytes_of(row).as_chunks::<8>().0;
        let wanted = places.start / 8..places.end.div_ceil(8);
        for (index, eight) in wanted.clone().zip(&eights[wanted]) {
            let first = opaque(8 * index as u64) as u8;
            for (offset, &element) in eight.iter().enumerate() {
                self[element] = first.wrapping_add(offset as u8);
            }
        }
    }

    #[inline(always)]
    pub(super) fn front<const W: usize>(&self) -> Row<W> {
        Row(self.0.as_chunks().0[0])
    }

    #[inline(always)]
    pub(super) fn set_front<const W: usize>(&mut self, row: Row<W>) {
        self.0.as_chunks_mut().0[0] = row.0;
    }
}

/// Room for two rows, so that a whole row can be read or written from any place of the first.
#[derive(Clone, Copy)]
pub(super) struct List<const W: usize>(pub(super) [Row<W>; 2]);

impl<const W: usize> List<W> {
    #[inline(always)]
    pub(super) fn of(row: Row<W>) -> Self {
        Self([row; 2])
    }

    /// The `N` bytes from `place`, which wraps at the end of the first row.
    #[inline(always)]
    pub(super) fn at<const N: usize>(&self, place: usize) -> &[u8; N] {
        &bytemuck::cast_slice(&self.0)[place % (64 * W)..]
            .as_chunks()
            .0[0]
    }

    /// A row's worth from `place`, which wraps at the end of the first row.
    #[inline(always)]
    pub(super) fn row_at(&self, place: usize) -> Row<W> {
        pod_read_unaligned(&bytemuck::cast_slice(&self.0)[place % (64 * W)..][..64 * W])
    }

    /// Writes a row from `place`, which is at most the end of the first.
    #[inline(always)]
    pub(super) fn put(&mut self, place: usize, row: Row<W>) {
        bytemuck::cast_slice_mut(&mut self.0)[place.min(64 * W)..][..64 * W]
            .copy_from_slice(bytes_of(&row));
    }

    /// As [`put`](Self::put), with the first half of a block.
    #[inline(always)]
    pub(super) fn put_half(&mut self, place: usize, block: &Block) {
        bytemuck::cast_slice_mut(&mut self.0)[place.min(64 * W)..][..32]
            .copy_from_slice(&block.0[..32]);
    }

    #[inline(always)]
    pub(super) fn at_mut<const N: usize>(&mut self, place: usize) -> &mut [u8; N] {
        &mut bytemuck::cast_slice_mut(&mut self.0)[place % (64 * W)..]
            .as_chunks_mut()
            .0[0]
    }
}

/// A row, from an expression for each of its blocks.
macro_rules! blocks {
    (|$index:ident| $block:expr) => {{
        let mut row = Row::<W>::IDENTITY;
        for $index in 0..W {
            row.0[$index] = $block;
        }
        row
    }};
}

macro_rules! lane_by_lane {
    ($($name:ident),* => row; $($test:ident),* => bits) => {
        $(#[inline(always)]
        pub(super) fn $name(self, a: Row<W>, b: Row<W>) -> Row<W> {
            blocks!(|index| self.simd.$name(a.0[index], b.0[index]))
        })*

        $(#[inline(always)]
        pub(super) fn $test(self, a: Row<W>, b: Row<W>) -> Bits<W> {
            let mut bits = Bits::EMPTY;
            for index in 0..W {
                bits.0[index] = self.simd.$test(a.0[index], b.0[index]);
            }
            bits
        })*
    };
}

impl<S: Simd, const W: usize> Short<S, W> {
    lane_by_lane!(add, sub, min, max => row; equal, less => bits);

    /// `value` in every lane, modulo 256.
    #[inline(always)]
    pub(super) fn splat(self, value: usize) -> Row<W> {
        Row([self.simd.splat(value as u8); W])
    }

    #[inline(always)]
    pub(super) fn abs_diff(self, a: Row<W>, b: Row<W>) -> Row<W> {
        let least = self.min(a, b);
        self.add(self.sub(a, least), self.sub(b, least))
    }

    #[inline(always)]
    pub(super) fn select(self, mask: Bits<W>, set: Row<W>, clear: Row<W>) -> Row<W> {
        blocks!(|index| self
            .simd
            .select(mask.0[index], set.0[index], clear.0[index]))
    }

    #[inline(always)]
    pub(super) fn look_up(self, table: &Row<W>, indexes: &Row<W>) -> Row<W> {
        blocks!(|index| self.simd.look_up(&table.0, &indexes.0[index]))
    }

    /// Each lane from the next one.
    #[inline(always)]
    pub(super) fn shift(self, row: Row<W>) -> Row<W> {
        blocks!(|index| self.simd.shift(row.0[index], row.0[(index + 1) % W]))
    }

    /// Each lane from the next place, and the last place from the first.
    #[inline(always)]
    pub(super) fn rotate(self, row: Row<W>) -> Row<W> {
        self.select(self.last, self.splat(row.0[0].0[0].into()), self.shift(row))
    }

    /// All lanes, the padding too, last first.
    #[inline(always)]
    pub(super) fn reverse(self, row: Row<W>) -> Row<W> {
        blocks!(|index| self.simd.reverse(row.0[W - 1 - index]))
    }

    /// The lanes in which two rows differ by one, modulo the length.
    #[inline(always)]
    pub(super) fn adjacent(self, row: Row<W>, other: Row<W>) -> Bits<W> {
        let steps = self.abs_diff(row, other);
        self.equal(steps, self.splat(1)) | self.equal(steps, self.splat(self.len - 1))
    }

    /// Each lane plus one, modulo the length.
    #[inline(always)]
    pub(super) fn successors(self, row: Row<W>) -> Row<W> {
        self.select(
            self.equal(row, self.splat(self.len - 1)),
            self.splat(0),
            self.add(row, self.splat(1)),
        )
    }

    /// Each lane less one, modulo the length.
    #[inline(always)]
    pub(super) fn predecessors(self, row: Row<W>) -> Row<W> {
        self.min(self.sub(row, self.splat(1)), self.splat(self.len - 1))
    }

    /// Lists the masked lanes in order.
    #[inline(always)]
    pub(super) fn pack(self, row: &Row<W>, mask: Bits<W>, list: &mut List<W>) {
        let mut count = 0;
        for index in 0..W {
            self.simd
                .pack(&row.0[index], mask.0[index], list.at_mut(count));
            count += mask.0[index].count_ones() as usize;
        }
    }

    /// Overwrites a range of places with a packed list, from its entry `from`.
    #[inline(always)]
    pub(super) fn splice(
        self,
        list: &mut List<W>,
        from: usize,
        places: Range<usize>,
        row: &mut Row<W>,
    ) {
        list.0[1] = list.0[0];
        let shifted = list.row_at(from.wrapping_sub(places.start));
        *row = self.select(Bits::range(places), shifted, *row);
    }

    /// Overwrites the masked lanes with a packed list.
    #[inline(always)]
    pub(super) fn unpack(self, list: &List<W>, mask: Bits<W>, row: &mut Row<W>) {
        let mut from = 0;
        for index in 0..W {
            self.simd
                .unpack(list.at(from), mask.0[index], &mut row.0[index]);
            from += mask.0[index].count_ones() as usize;
        }
    }
}
