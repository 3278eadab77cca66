//! Random choices for a whole column at once, from a generator that has lanes.

use std::ops::Range;

use bytemuck::{Zeroable, cast, cast_slice};
use permevo::internal::{rates, word};
use rand_pcg::Pcg64Mcg;

use super::columns::LANES;
use super::simd::{Block, Lane, Operation, PACKING, Simd};

/// The 16-bit lanes of a block.
pub(super) const WORDS: usize = <i16 as Lane>::COUNT;
/// Its 32-bit lanes.
pub(super) const INDEXES: usize = <i32 as Lane>::COUNT;

/// Eight xoshiro256++ generators (Blackman and Vigna 2021), side by side.
pub(super) struct Draws {
    state: Box<[Block; 4]>,
    /// What was drawn last.
    drawn: Vec<Block>,
}

impl Draws {
    /// It has room for 64 bits for each of `members`.
    pub(super) fn new(members: usize, rng: &mut Pcg64Mcg) -> Self {
        let words: [u64; 32] = std::array::from_fn(|_| word(rng));
        Self {
            state: Box::new(cast(words)),
            drawn: vec![Block::zeroed(); 2 * members.next_multiple_of(LANES) / INDEXES],
        }
    }

    #[inline(always)]
    pub(super) fn blocks(&mut self, simd: impl Simd, count: usize) -> &[Block] {
        self.fill(simd, 0..count, |bits| bits);
        &self.drawn[..count]
    }

    #[inline(always)]
    fn fill(&mut self, simd: impl Simd, blocks: Range<usize>, convert: impl Fn(Block) -> Block) {
        #[inline(always)]
        fn rotated(simd: impl Simd, words: Block, bits: u32) -> Block {
            simd.xor(
                simd.shift_words_left(words, bits),
                simd.shift_words_right(words, 64 - bits),
            )
        }
        let [mut a, mut b, mut c, mut d] = *self.state;
        for block in &mut self.drawn[blocks] {
            let sum = simd.combine::<i64>(Operation::Add, a, d);
            *block = convert(simd.combine::<i64>(Operation::Add, rotated(simd, sum, 23), a));
            let shifted = simd.shift_words_left(b, 17);
            c = simd.xor(c, a);
            d = simd.xor(d, b);
            b = simd.xor(b, c);
            a = simd.xor(a, d);
            c = simd.xor(c, shifted);
            d = rotated(simd, d, 45);
        }
        *self.state = [a, b, c, d];
    }

    /// Sixteen bits for each of `count` items. The rest of the last array is not new.
    #[inline(always)]
    fn u16s(&mut self, simd: impl Simd, count: usize) -> &[[u16; LANES]] {
        self.blocks(simd, count.div_ceil(WORDS));
        cast_slice(&self.drawn)
    }

    /// An index below each bound for each of `count` items, or for a few more. Each takes 32 random bits.
    #[inline(always)]
    pub(super) fn index_pairs(
        &mut self,
        simd: impl Simd,
        count: usize,
        bounds: [usize; 2],
    ) -> [&[[u32; INDEXES]]; 2] {
        let blocks = count.div_ceil(INDEXES);
        for (side, bound) in bounds.into_iter().enumerate() {
            self.fill(
                simd,
                side * blocks..(side + 1) * blocks,
                #[inline(always)]
                |bits| simd.scale(bits, bound as u32),
            );
        }
        cast_slice(&self.drawn).split_at(blocks).into()
    }
}

/// Writes `first` plus the number of each masked lane to the front of `list`, and anything to the rest of it.
#[inline(always)]
fn list_lanes<S: Simd>(simd: S, mask: u64, first: u32, list: &mut [u32; LANES]) {
    if S::HAS_COMPRESS {
        let mut lanes = [0; LANES];
        simd.pack(&Block::LANE_NUMBERS, mask, &mut lanes);
        for (item, lane) in list.iter_mut().zip(lanes) {
            *item = first + u32::from(lane);
        }
        return;
    }
    let mut listed = 0;
    for (first, eight) in (first..).step_by(8).zip(mask.to_le_bytes()) {
        let lanes = &PACKING[usize::from(eight)];
        let items: [u32; 8] = std::array::from_fn(|index| first + u32::from(lanes[index]));
        list[listed..][..8].copy_from_slice(&items);
        listed += eight.count_ones() as usize;
    }
}

/// Lists those of the first `count` items whose event happens. Item `i` has rate number `i * STEP`.
/// It also sets them in `masks`.
#[inline(always)]
pub(super) fn choose<'a, const STEP: usize, S: Simd>(
    simd: S,
    rates: &[i16],
    draws: &mut Draws,
    count: usize,
    masks: &mut [u64],
    chosen: &'a mut [u32],
) -> &'a mut [u32] {
    let mut listed = 0;
    let draws = draws.u16s(simd, count);
    let rates = rates.as_chunks::<STEP>().0.as_chunks::<LANES>().0;
    for ((rates, draws), first) in rates.iter().zip(draws).zip((0..count).step_by(LANES)) {
        let mut events = simd.splat(0);
        for (lane, event) in events.0.iter_mut().enumerate() {
            *event = u8::from(rates::happens(rates[lane][0], draws[lane])).wrapping_neg();
        }
        let mask = simd.equal(events, simd.splat(u8::MAX))
            & u64::MAX >> LANES.saturating_sub(count - first);
        masks[first / LANES] = mask;
        list_lanes(
            simd,
            mask,
            first as u32,
            &mut chosen[listed..].as_chunks_mut().0[0],
        );
        listed += mask.count_ones() as usize;
    }
    &mut chosen[..listed]
}

#[cfg(test)]
mod tests {
    use permevo::rand_core::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::Backend;
    use crate::simd::Task;

    struct Words(Draws);

    impl Task for Words {
        type Output = Vec<[u64; 8]>;

        fn run<S: Simd>(mut self, simd: S) -> Self::Output {
            let mut draw = |count| simd.run(|| cast_slice(self.0.blocks(simd, count)).to_vec());
            [draw(3), draw(8)].concat()
        }
    }

    #[test]
    fn each_lane_is_a_xoshiro_generator() {
        for backend in Backend::available() {
            let draws = Draws::new(LANES, &mut Pcg64Mcg::seed_from_u64(1));
            let state: [[u64; 8]; 4] = cast(*draws.state);
            let drawn = backend.dispatch(Words(draws));
            for lane in 0..8 {
                let mut plain =
                    Xoshiro256PlusPlus::from_seed(cast(state.map(|it| it[lane].to_le())));
                assert!(
                    drawn.iter().all(|it| it[lane] == plain.next_u64()),
                    "{backend}"
                );
            }
        }
    }
}
