//! The stops in an order that finds near ones quickly: by group, then in bands from south to north, and in each band by columns.
//!
//! A band is a few times as high as the stops are far apart, so a search looks at a short stretch of two or three bands.
//! The columns slant, so that the edge of a raster does not lie in one of them. Each entry holds its group, band and column as one key.
//!
//! Many new stops are sorted by Shell's method, which can be cut into steps. A few are inserted one by one.

use super::slot::{INDEXED, LISTED, NONE, PRESENT};
use super::{Map, Planner};

/// The entries that a step gathers, gives keys, or moves in one pass of the sort.
const ENTRIES_A_STEP: usize = 64;
/// All are sorted afresh once there has been an edit for every so many.
const ENTRIES_AN_EDIT: u16 = 4;
/// The stops whose positions decide the frame.
const SAMPLE: usize = 16;
/// Ciura's (2001), and then by a factor of 2.25.
const GAPS: [u16; 12] = [1, 4, 10, 23, 57, 132, 301, 701, 1577, 3548, 7983, 17961];
const KEY_BITS: u8 = 16;
/// The logarithm of how many times higher a band is than the stops are far apart.
const BAND_BITS: u8 = 1;

/// One coordinate of a key: a stretch of the axis in equal parts, of which the first and the last go on for ever.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    /// The logarithms of a part's length, and of their number.
    pub(super) shift: u8,
    pub(super) bits: u8,
}

impl Axis {
    const EMPTY: Self = Self { shift: 0, bits: 0 };

    /// Returns its first part, counted from 0 on the axis.
    #[inline(never)]
    fn cover(&mut self, [low, high]: [i32; 2], bits: u8) -> i32 {
        let shift = bit_length(high.abs_diff(low)).saturating_sub(bits).min(31);
        *self = Self { shift, bits };
        (((low >> 1) + (high >> 1)) >> shift).wrapping_sub(1 << bits >> 1)
    }

    pub(super) fn last(self) -> u32 {
        (1 << self.bits) - 1
    }

    /// A value that wraps is only put in a part that guides the search badly.
    fn part(self, first: i32, value: i32) -> u32 {
        ((value >> self.shift).wrapping_sub(first).max(0) as u32).min(self.last())
    }
}

#[inline(never)]
pub(super) fn bit_length(value: u32) -> u8 {
    (u32::BITS - value.leading_zeros()) as u8
}

/// The coordinate that the columns go by. Two points are nearly twice as far apart as they are in it, or further.
fn slanted([x, y]: [i32; 2]) -> i32 {
    (x >> 1) + (y >> 2)
}

#[derive(Debug)]
pub(super) struct Index {
    pub(super) bands: Axis,
    pub(super) columns: Axis,
    /// In an axis, their padding would not fit the memory that C programs give.
    first_band: i32,
    first_column: i32,
    len: u16,
    /// The nodes that have no entry yet, none of which is below `first_missing`.
    missing: u16,
    first_missing: u16,
    /// The nodes that have come or gone since the last sort.
    edits: u16,
    /// The next entry in this pass.
    cursor: u16,
    /// Those of the sort, which follow one that gives the keys.
    passes_left: u8,
    has_keys: bool,
    greatest_group: u8,
    /// Whether some entries are of nodes that have been removed.
    has_stale: bool,
    /// While a first route is built, so many entries lead to the next that is waiting.
    pub(super) linked: u16,
}

impl Index {
    pub(super) const EMPTY: Self = Self {
        bands: Axis::EMPTY,
        columns: Axis::EMPTY,
        first_band: 0,
        first_column: 0,
        len: 0,
        missing: 0,
        first_missing: NONE,
        edits: 0,
        cursor: 0,
        passes_left: 0,
        has_keys: true,
        greatest_group: 0,
        has_stale: false,
        linked: 0,
    };

    pub(super) fn len(&self) -> usize {
        self.len.into()
    }

    pub(super) fn band(&self, [_, y]: [i32; 2]) -> u32 {
        self.bands.part(self.first_band, y)
    }

    pub(super) fn column(&self, position: [i32; 2]) -> u32 {
        self.columns.part(self.first_column, slanted(position))
    }

    pub(super) fn key(&self, group: u8, band: u32, column: u32) -> u16 {
        ((u32::from(group) << self.bands.bits | band) << self.columns.bits | column) as u16
    }

    fn needs_sorting(&self) -> bool {
        self.edits > self.len / ENTRIES_AN_EDIT
    }

    /// Notes `count` new nodes of this group, from `first` on.
    pub(super) fn expect(&mut self, first: usize, count: u16, group: u8) {
        self.missing += count;
        self.first_missing = self.first_missing.min(first as u16);
        self.edits = self.edits.saturating_add(count);
        if self.passes_left > 0 || group > self.greatest_group {
            self.greatest_group = self.greatest_group.max(group);
            self.edits = u16::MAX;
        }
    }

    /// Notes that the node with these flags is being removed.
    pub(super) fn forget(&mut self, flags: u16) {
        if flags & INDEXED != 0 {
            self.has_stale = true;
            self.edits = self.edits.saturating_add(1);
        } else if flags & PRESENT != 0 {
            self.missing -= 1;
        }
    }
}

impl Planner<'_> {
    pub(super) fn entry(&self, rank: usize) -> usize {
        self.slots[rank].entry.into()
    }

    fn position(&self, map: &impl Map, node: usize) -> [i32; 2] {
        let is_present = self.slots[node].flags & PRESENT != 0;
        if is_present {
            map.position(node).unwrap_or_default()
        } else {
            [0; 2]
        }
    }

    #[inline(never)]
    fn key(&self, map: &impl Map, node: usize) -> u16 {
        let position = self.position(map, node);
        self.index.key(
            self.slots[node].group(),
            self.index.band(position),
            self.index.column(position),
        )
    }

    /// How many entries are before `key`.
    #[inline(never)]
    pub(super) fn rank(&self, key: u16) -> usize {
        self.slots[..self.index.len()].partition_point(|slot| slot.key < key)
    }

    /// Does one step of whatever the index needs, and returns whether there was any.
    pub(super) fn update_index(&mut self, map: &impl Map) -> bool {
        let has_work =
            self.index.missing > 0 || self.index.passes_left > 0 || self.index.needs_sorting();
        if has_work {
            self.index_step(map);
        }
        has_work
    }

    #[inline(never)]
    fn index_step(&mut self, map: &impl Map) {
        self.index.linked = 0;
        if self.index.missing == 0 && !self.index.needs_sorting() {
            self.sort(map);
        } else if self.index.has_stale {
            self.drop_stale();
        } else if self.index.missing > 0 {
            self.gather(map);
        } else {
            self.begin_sort(map);
        }
    }

    fn drop_stale(&mut self) {
        let mut len = 0;
        for rank in 0..self.index.len() {
            let node = self.entry(rank);
            self.slots[len].entry = node as u16;
            self.slots[len].key = self.slots[rank].key;
            len += usize::from(self.slots[node].flags & INDEXED != 0);
        }
        self.index.len = len as u16;
        self.index.has_stale = false;
    }

    /// Puts many new nodes at the end if all are to be sorted, and otherwise one in its place.
    fn gather(&mut self, map: &impl Map) {
        let is_sorted = !self.index.needs_sorting();
        let mut count = 0;
        while count < ENTRIES_A_STEP && self.index.missing > 0 {
            let node = usize::from(self.index.first_missing);
            self.index.first_missing += 1;
            if self.slots[node].flags & (PRESENT | INDEXED) != PRESENT {
                continue;
            }
            let len = self.index.len();
            let mut carried = [node as u16, 0];
            let mut rank = len;
            count += 1;
            if is_sorted {
                carried[1] = self.key(map, node);
                rank = self.rank(carried[1]);
                count = ENTRIES_A_STEP;
            } else {
                self.index.edits = u16::MAX;
            }
            for slot in &mut self.slots[rank..=len] {
                [slot.entry, slot.key, carried[0], carried[1]] =
                    [carried[0], carried[1], slot.entry, slot.key];
            }
            self.slots[node].flags |= INDEXED;
            self.index.len += 1;
            self.index.missing -= 1;
        }
    }

    fn begin_sort(&mut self, map: &impl Map) {
        let len = self.index.len();
        let mut spans = [[i32::MAX, i32::MIN]; 2];
        // `step_by` would link a routine for division.
        let mut rank = 0;
        while rank < len {
            let position = self.position(map, self.entry(rank));
            for (span, value) in spans.iter_mut().zip([slanted(position), position[1]]) {
                *span = [span[0].min(value), span[1].max(value)];
            }
            rank += 1 + len / SAMPLE;
        }
        // The stops are about √(width · height / n) apart.
        let [width, height] = spans.map(|[low, high]| bit_length(high.abs_diff(low)));
        let group_bits = bit_length(self.index.greatest_group.into());
        let bits = KEY_BITS - group_bits;
        let count = bit_length(len as u32).saturating_sub(group_bits);
        let band_bits = (height + count).saturating_sub(width + 2 * BAND_BITS + 1) / 2;
        let band_bits = band_bits.min(bits / 2);
        self.index.first_band = self.index.bands.cover(spans[1], band_bits);
        self.index.first_column = self.index.columns.cover(spans[0], bits - band_bits);
        self.index.passes_left = 1 + GAPS[1..]
            .iter()
            .take_while(|&&gap| gap < self.index.len)
            .count() as u8;
        self.index.has_keys = false;
        self.index.cursor = 0;
        self.index.edits = 0;
    }

    fn sort(&mut self, map: &impl Map) {
        let first = usize::from(self.index.cursor);
        let end = (first + ENTRIES_A_STEP).min(self.index.len());
        if !self.index.has_keys {
            for rank in first..end {
                let node = self.entry(rank);
                self.slots[rank].key = self.key(map, node);
                // After so many edits, every list of neighbours is out of date.
                self.slots[node].flags &= !LISTED;
            }
        } else {
            let gap = usize::from(GAPS[usize::from(self.index.passes_left - 1)]);
            let slots = &mut self.slots[..end];
            for mut rank in first.max(gap)..end {
                let [entry, key] = [slots[rank].entry, slots[rank].key];
                while rank >= gap && key < slots[rank - gap].key {
                    slots[rank].entry = slots[rank - gap].entry;
                    slots[rank].key = slots[rank - gap].key;
                    rank -= gap;
                }
                [slots[rank].entry, slots[rank].key] = [entry, key];
            }
        }
        self.index.cursor = end as u16;
        if end == self.index.len() {
            self.index.cursor = 0;
            self.index.passes_left -= u8::from(self.index.has_keys);
            self.index.has_keys = true;
        }
    }
}
