//! A generation's swaps. They are drawn in lanes and made one at a time.

use bytemuck::{Pod, Zeroable, cast, cast_slice, cast_slice_mut};

use super::columns::LANES;
use super::draws::{Draws, INDEXES};
use super::rows::Gene;
use super::simd::{Block, Lane, Operation, Simd};

/// A row that is its parent with two places exchanged.
#[derive(Clone, Copy)]
pub(super) struct Swapped {
    pub(super) row: u32,
    pub(super) low: usize,
    pub(super) high: usize,
}

/// The element at a place, and those beside it in a round trip.
#[derive(Clone, Copy)]
pub(super) struct Neighbourhood {
    pub(super) before: i32,
    pub(super) own: i32,
    pub(super) after: i32,
}

impl Neighbourhood {
    #[inline(always)]
    pub(super) fn of<G: Gene>(row: &[G], place: usize) -> Self {
        let before = if place == 0 { row.len() } else { place } - 1;
        let after = if place + 1 == row.len() { 0 } else { place + 1 };
        let [before, own, after] = [before, place, after].map(|it| row[it].index() as i32);
        Self { before, own, after }
    }

    /// From a word whose first three bytes they are.
    #[inline(always)]
    pub(super) fn unpacked(word: u32) -> Self {
        let [before, own, after] = [0, 8, 16].map(|shift| (word >> shift & 0xff) as i32);
        Self { before, own, after }
    }
}

/// The word for [`Neighbourhood::unpacked`], which is one load unless the place is at an end of the row.
#[inline(always)]
fn packed_neighbourhood(row: &[u8], place: usize) -> u32 {
    #[cold]
    fn at_an_end(row: &[u8], place: usize) -> u32 {
        let Neighbourhood { before, own, after } = Neighbourhood::of(row, place);
        (before | own << 8 | after << 16) as u32
    }
    match row
        .get(place.wrapping_sub(1)..)
        .and_then(<[u8]>::first_chunk)
    {
        Some(&bytes) => u32::from_le_bytes(bytes),
        None => at_an_end(row, place),
    }
}

/// As many swaps as a block has 32-bit lanes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct SwapGroup {
    pub(super) lows: [u32; INDEXES],
    pub(super) highs: [u32; INDEXES],
    /// In rows of bytes, the packed neighbourhoods of those places before the swap.
    pub(super) around_lows: [u32; INDEXES],
    pub(super) around_highs: [u32; INDEXES],
}

#[derive(Default)]
pub(super) struct SwapList {
    count: usize,
    rows: Vec<u32>,
    groups: Vec<SwapGroup>,
    /// The swaps that are all that has happened to their rows, and how many those are.
    sole: Vec<u32>,
    sole_count: usize,
}

impl SwapList {
    pub(super) fn new(most: usize) -> Self {
        Self {
            count: 0,
            rows: vec![0; most + LANES],
            groups: vec![SwapGroup::zeroed(); most.div_ceil(INDEXES)],
            sole: (0..most as u32).collect(),
            sole_count: 0,
        }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.count = 0;
        self.sole_count = 0;
    }

    /// Where the rows are listed, before [`draw`](Self::draw).
    #[inline(always)]
    pub(super) fn room(&mut self) -> &mut [u32] {
        &mut self.rows
    }

    /// Every swap, in groups with their rows, of which the last may have fewer.
    #[inline(always)]
    pub(super) fn groups(&self) -> impl Iterator<Item = (&[u32], &SwapGroup)> {
        self.rows[..self.count].chunks(INDEXES).zip(&self.groups)
    }

    /// The swaps that are all that has happened to their rows.
    #[inline(always)]
    pub(super) fn sole(&self) -> impl ExactSizeIterator<Item = Swapped> {
        self.sole[..self.sole_count].iter().map(|&index| {
            let index = index as usize;
            let group = &self.groups[index / INDEXES];
            Swapped {
                row: self.rows[index],
                low: group.lows[index % INDEXES] as usize,
                high: group.highs[index % INDEXES] as usize,
            }
        })
    }

    #[inline(always)]
    pub(super) fn push(&mut self, row: u32, first: usize, second: usize) {
        let group = &mut self.groups[self.count / INDEXES];
        group.lows[self.count % INDEXES] = first.min(second) as u32;
        group.highs[self.count % INDEXES] = first.max(second) as u32;
        self.rows[self.count] = row;
        self.count += usize::from(first != second);
        self.sole_count = self.count;
    }

    /// Draws two different places for each of the first `count` rows.
    #[inline(always)]
    pub(super) fn draw(&mut self, simd: impl Simd, count: usize, len: usize, draws: &mut Draws) {
        self.count = count;
        self.sole_count = count;
        let [firsts, others] = draws.index_pairs(simd, count, [len, len - 1]);
        for (group, (&firsts, &others)) in self.groups.iter_mut().zip(firsts.iter().zip(others)) {
            // The other place skips the first, so it is one more unless it is the lower.
            let raised = simd.combine::<i32>(Operation::Add, cast(others), 1_i32.splat());
            group.lows = cast(simd.combine::<i32>(Operation::Least, cast(firsts), cast(others)));
            group.highs = cast(simd.combine::<i32>(Operation::Greatest, cast(firsts), raised));
        }
    }

    #[inline(always)]
    pub(super) fn apply<G: Gene>(&mut self, genes: &mut [Block], stride: usize, len: usize) {
        for (rows, group) in self.rows[..self.count]
            .chunks(INDEXES)
            .zip(&mut self.groups)
        {
            for (lane, &row) in (0..INDEXES).zip(rows) {
                let row =
                    &mut cast_slice_mut::<_, G>(&mut genes[row as usize * stride..][..stride])
                        [..len];
                let low = group.lows[lane] as usize;
                let high = group.highs[lane] as usize;
                if size_of::<G>() == 1 {
                    group.around_lows[lane] = packed_neighbourhood(cast_slice(row), low);
                    group.around_highs[lane] = packed_neighbourhood(cast_slice(row), high);
                }
                row.swap(low, high);
            }
        }
    }

    /// A run that crosses must call this in every generation. In any other, every swap is a sole change.
    #[inline(always)]
    pub(super) fn find_sole(&mut self, is_crossed: impl Fn(u32) -> bool) {
        let mut count = 0;
        for (index, &row) in (0..).zip(&self.rows[..self.count]) {
            self.sole[count] = index;
            count += usize::from(!is_crossed(row));
        }
        self.sole_count = count;
    }
}
