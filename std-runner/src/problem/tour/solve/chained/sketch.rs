//! A tour that differs from the ring in a few edges, as the pieces of the ring that it runs through.
//!
//! Cut `c` lies just before place `c` of the ring. A piece is two cuts, and runs backwards if the
//! first is the greater.
//!
//! ```text
//! ring     a b c d e f g        cuts  0 7
//! sketch   a b|e d c|f g        cuts  0 2   5 2   5 7
//! ```
//!
//! Reversing a run of cuts reverses those pieces and their order. So a reversal takes a few steps
//! however many cities it turns, and a search that fails has nothing to undo.

use wide::i32x8;

const MAX_CUTS: usize = 192;
/// The cuts that are compared at once.
const GROUP: usize = 16;

/// A place of the ring, and the piece that holds it.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    /// The index of the piece's first cut.
    piece: usize,
    pub(super) place: usize,
}

/// The index of a piece's first cut, or the end of the sketch.
#[derive(Clone, Copy)]
pub(super) struct Joint(usize);

#[derive(Clone)]
pub(super) struct Sketch {
    cuts: [i32; MAX_CUTS],
    len: usize,
}

impl Sketch {
    /// The ring as it stands.
    pub(super) fn whole(cities: usize) -> Self {
        Self::of_cuts(&[0, cities])
    }

    /// Exchanges the first and the third of the stretches between four rising places.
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

    pub(super) fn has_room_for(&self, pieces: usize) -> bool {
        self.len + 2 * pieces <= MAX_CUTS
    }

    /// The piece with one cut above `place` and one not. Stale cuts come after all the true ones.
    #[inline(always)]
    pub(super) fn find(&self, place: usize) -> Spot {
        const FIRST_CUTS: u32 = 0x5555;
        let wanted = i32x8::splat(place as i32);
        for (group, &cuts) in self.cuts.as_chunks::<GROUP>().0.iter().enumerate() {
            let halves: [i32x8; 2] = bytemuck::cast(cuts);
            let [low, high] = halves.map(|half| half.simd_gt(wanted).to_bitmask());
            let above = low | high << 8;
            let holders = (above ^ above >> 1) & FIRST_CUTS;
            if holders != 0 {
                let piece = GROUP * group + holders.trailing_zeros() as usize;
                return Spot { piece, place };
            }
        }
        unreachable!("the pieces cover the ring")
    }

    #[inline(always)]
    fn runs_forwards(&self, piece: usize) -> bool {
        self.cuts[piece] < self.cuts[piece + 1]
    }

    #[inline(always)]
    fn first_of(&self, piece: usize) -> usize {
        self.cuts[piece] as usize - usize::from(!self.runs_forwards(piece))
    }

    #[inline(always)]
    fn last_of(&self, piece: usize) -> usize {
        self.cuts[piece + 1] as usize - usize::from(self.runs_forwards(piece))
    }

    /// The place at which the sketch begins.
    pub(super) fn first(&self) -> usize {
        self.first_of(0)
    }

    #[inline(always)]
    pub(super) fn after(&self, Spot { piece, place }: Spot) -> usize {
        if place == self.last_of(piece) {
            self.first_of(if piece + 2 == self.len { 0 } else { piece + 2 })
        } else {
            place + 2 * usize::from(self.runs_forwards(piece)) - 1
        }
    }

    #[inline(always)]
    pub(super) fn before(&self, Spot { piece, place }: Spot) -> usize {
        if place == self.first_of(piece) {
            self.last_of(if piece == 0 { self.len } else { piece } - 2)
        } else {
            place + 1 - 2 * usize::from(self.runs_forwards(piece))
        }
    }

    /// Whether `later` comes after `earlier`, which is another spot.
    #[inline(always)]
    pub(super) fn is_in_order(&self, earlier: Spot, later: Spot) -> bool {
        if earlier.piece == later.piece {
            (earlier.place < later.place) == self.runs_forwards(earlier.piece)
        } else {
            earlier.piece < later.piece
        }
    }

    /// Makes a piece end at `place`. Joints further on are then out of date.
    #[inline(always)]
    pub(super) fn cut_after(&mut self, place: usize) -> Joint {
        let Spot { piece, .. } = self.find(place);
        if place != self.last_of(piece) {
            let cut = place as i32 + i32::from(self.runs_forwards(piece));
            self.cuts.copy_within(piece + 1..self.len, piece + 3);
            self.cuts[piece + 1] = cut;
            self.cuts[piece + 2] = cut;
            self.len += 2;
        }
        Joint(piece + 2)
    }

    pub(super) fn end(&self) -> Joint {
        Joint(self.len)
    }

    #[inline(always)]
    pub(super) fn reverse(&mut self, from: Joint, to: Joint) {
        self.cuts[from.0..to.0].reverse();
    }

    pub(super) fn turn_round(&mut self) {
        self.reverse(Joint(0), self.end());
    }

    /// The same cycle, read so that `place` comes last.
    pub(super) fn rotate_to_end(&mut self, place: usize) {
        let Joint(next) = self.cut_after(place);
        self.cuts[..self.len].rotate_left(next);
    }

    /// Joins the pieces that run on into each other.
    pub(super) fn tidy(&mut self) {
        let mut kept = 2;
        for piece in (2..self.len).step_by(2) {
            let runs_on = self.cuts[piece] == self.cuts[kept - 1];
            if !runs_on {
                self.cuts[kept] = self.cuts[piece];
                kept += 2;
            }
            self.cuts[kept - 1] = self.cuts[piece + 1];
        }
        if kept > 2 && self.cuts[kept - 1] == self.cuts[0] {
            self.cuts[0] = self.cuts[kept - 2];
            kept -= 2;
        }
        self.len = kept;
    }

    /// For each piece, its last place and the first of the next.
    pub(super) fn joints(&self) -> impl Iterator<Item = [usize; 2]> {
        let joint = |piece| [self.last_of(piece), self.first_of((piece + 2) % self.len)];
        (0..self.len).step_by(2).map(joint)
    }

    /// For each piece, its lowest place.
    pub(super) fn lowest_places(&self) -> impl Iterator<Item = usize> {
        let pieces = self.cuts[..self.len].as_chunks().0.iter();
        pieces.map(|&[from, to]| from.min(to) as usize)
    }
}
