//! A segment list: a tour that differs from the shared array in a few edges, held as the segments of
//! the array that it runs through.
//!
//! Cut `c` lies just before place `c` of the array. A segment is two cuts, and runs backwards if the
//! first is the greater.
//!
//! ```text
//! array   a b c d e f g        cuts  0 7
//! list    a b|e d c|f g        cuts  0 2   5 2   5 7
//! ```
//!
//! Reversing a run of cuts reverses those segments and their order. So a reversal takes a few steps
//! however many cities it turns, and a search that fails has nothing to undo.

use wide::i32x8;

const MAX_CUTS: usize = 192;
/// The cuts that are compared at once.
const GROUP: usize = 16;

/// A place of the array, and the segment that holds it.
#[derive(Clone, Copy)]
pub(super) struct Position {
    /// The index of the segment's first cut.
    segment: usize,
    pub(super) place: usize,
}

/// The index of a segment's first cut, or the end of the segment list.
#[derive(Clone, Copy)]
pub(super) struct Boundary(usize);

#[derive(Clone)]
pub(super) struct SegmentList {
    cuts: [i32; MAX_CUTS],
    len: usize,
}

impl SegmentList {
    /// The array as it stands.
    pub(super) fn whole(cities: usize) -> Self {
        Self::of_cuts(&[0, cities])
    }

    /// Exchanges the first and the third of the segments between four rising places.
    pub(super) fn double_bridge(cities: usize, places: [usize; 4]) -> Self {
        let [a, b, c, d] = places.map(|place| place + 1);
        let cuts = [0, a, c, d, b, c, a, b, d, cities];
        let empty_cuts = if d == cities { 2 } else { 0 };
        Self::of_cuts(&cuts[..cuts.len() - empty_cuts])
    }

    fn of_cuts(given: &[usize]) -> Self {
        let mut cuts = [0; MAX_CUTS];
        for (cut, &given) in cuts.iter_mut().zip(given) {
            *cut = given as i32;
        }
        Self {
            cuts,
            len: given.len(),
        }
    }

    #[inline(always)]
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.len = other.len;
        self.cuts[..other.len].copy_from_slice(&other.cuts[..other.len]);
    }

    pub(super) fn has_room_for(&self, segments: usize) -> bool {
        self.len + 2 * segments <= MAX_CUTS
    }

    /// The segment with one cut above `place` and one not. Stale cuts come after all the true ones.
    #[inline(always)]
    pub(super) fn find(&self, place: usize) -> Position {
        const FIRST_CUTS: u32 = 0x5555;
        let wanted = i32x8::splat(place as i32);
        for (group, &cuts) in self.cuts.as_chunks::<GROUP>().0.iter().enumerate() {
            let halves: [i32x8; 2] = bytemuck::cast(cuts);
            let [low, high] = halves.map(|half| half.simd_gt(wanted).to_bitmask());
            let is_above = low | high << 8;
            let differs_from_next = is_above ^ (is_above >> 1);
            let holders = differs_from_next & FIRST_CUTS;
            if holders != 0 {
                let segment = GROUP * group + holders.trailing_zeros() as usize;
                return Position { segment, place };
            }
        }
        unreachable!("the segments cover the array")
    }

    #[inline(always)]
    fn runs_forwards(&self, segment: usize) -> bool {
        self.cuts[segment] < self.cuts[segment + 1]
    }

    #[inline(always)]
    fn first_of(&self, segment: usize) -> usize {
        self.cuts[segment] as usize - usize::from(!self.runs_forwards(segment))
    }

    #[inline(always)]
    fn last_of(&self, segment: usize) -> usize {
        self.cuts[segment + 1] as usize - usize::from(self.runs_forwards(segment))
    }

    /// The place at which the segment list begins.
    pub(super) fn first(&self) -> usize {
        self.first_of(0)
    }

    #[inline(always)]
    pub(super) fn after(&self, Position { segment, place }: Position) -> usize {
        if place == self.last_of(segment) {
            self.first_of(if segment + 2 == self.len {
                0
            } else {
                segment + 2
            })
        } else {
            place + 2 * usize::from(self.runs_forwards(segment)) - 1
        }
    }

    #[inline(always)]
    pub(super) fn before(&self, Position { segment, place }: Position) -> usize {
        if place == self.first_of(segment) {
            self.last_of(if segment == 0 { self.len } else { segment } - 2)
        } else {
            place + 1 - 2 * usize::from(self.runs_forwards(segment))
        }
    }

    /// Whether `later` comes after `earlier`, which is another position.
    #[inline(always)]
    pub(super) fn is_in_order(&self, earlier: Position, later: Position) -> bool {
        if earlier.segment == later.segment {
            (earlier.place < later.place) == self.runs_forwards(earlier.segment)
        } else {
            earlier.segment < later.segment
        }
    }

    /// Makes a segment end at `place`. Boundaries further on are then out of date.
    #[inline(always)]
    pub(super) fn cut_after(&mut self, place: usize) -> Boundary {
        let Position { segment, .. } = self.find(place);
        if place != self.last_of(segment) {
            let cut = place as i32 + i32::from(self.runs_forwards(segment));
            self.cuts.copy_within(segment + 1..self.len, segment + 3);
            self.cuts[segment + 1] = cut;
            self.cuts[segment + 2] = cut;
            self.len += 2;
        }
        Boundary(segment + 2)
    }

    pub(super) fn end(&self) -> Boundary {
        Boundary(self.len)
    }

    #[inline(always)]
    pub(super) fn reverse(&mut self, from: Boundary, to: Boundary) {
        self.cuts[from.0..to.0].reverse();
    }

    pub(super) fn reverse_all(&mut self) {
        self.reverse(Boundary(0), self.end());
    }

    /// The same cycle, read so that `place` comes last.
    pub(super) fn rotate_to_end(&mut self, place: usize) {
        let Boundary(next) = self.cut_after(place);
        self.cuts[..self.len].rotate_left(next);
    }

    /// Joins the segments that run on into each other.
    pub(super) fn merge_adjacent(&mut self) {
        let mut kept = 2;
        for segment in (2..self.len).step_by(2) {
            let runs_on = self.cuts[segment] == self.cuts[kept - 1];
            if !runs_on {
                self.cuts[kept] = self.cuts[segment];
                kept += 2;
            }
            self.cuts[kept - 1] = self.cuts[segment + 1];
        }
        if kept > 2 && self.cuts[kept - 1] == self.cuts[0] {
            self.cuts[0] = self.cuts[kept - 2];
            kept -= 2;
        }
        self.len = kept;
    }

    /// For each segment, its last place and the first of the next.
    pub(super) fn joints(&self) -> impl Iterator<Item = [usize; 2]> {
        let joint = |segment| {
            [
                self.last_of(segment),
                self.first_of((segment + 2) % self.len),
            ]
        };
        (0..self.len).step_by(2).map(joint)
    }

    /// For each segment, its lowest place.
    pub(super) fn lowest_places(&self) -> impl Iterator<Item = usize> {
        let segments = self.cuts[..self.len].as_chunks().0.iter();
        segments.map(|&[from, to]| from.min(to) as usize)
    }
}
