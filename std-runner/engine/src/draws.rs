//! Random choices for a whole column at once, from a generator that has lanes.

use bytemuck::{Zeroable, cast, cast_slice, cast_slice_mut};
use permevo::internal::{rates, two_below, word};
use permevo::rand_core::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::columns::LANES;
use super::simd::{Block, Lane, Operation, PACKING, Simd};

/// The 16-bit lanes of a block.
pub(super) const WORDS: usize = <i16 as Lane>::COUNT;
/// Its 32-bit lanes.
pub(super) const INDEXES: usize = <i32 as Lane>::COUNT;

/// Up to this many members, most of a block would be wasted, and words are quicker drawn one at a time.
const MOST_BY_WORDS: usize = 16;

enum Generator {
    /// Eight xoshiro256++ generators (Blackman and Vigna 2021), side by side.
    Lanes(Box<[Block; 4]>),
    Words(Pcg64Mcg),
}

pub(super) struct Draws {
    generator: Generator,
    /// What was drawn last.
    drawn: Vec<Block>,
}

/// Overwrites each block with the next word of each generator, after `convert`.
#[inline(always)]
fn xoshiro(
    simd: impl Simd,
    state: &mut [Block; 4],
    blocks: &mut [Block],
    convert: impl Fn(Block) -> Block,
) {
    #[inline(always)]
    fn rotated(simd: impl Simd, words: Block, bits: u32) -> Block {
        simd.xor(
            simd.shift_words_left(words, bits),
            simd.shift_words_right(words, 64 - bits),
        )
    }
    let [mut a, mut b, mut c, mut d] = *state;
    for block in blocks {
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
    *state = [a, b, c, d];
}

impl Draws {
    /// It has room for 64 bits for each of `members`.
    pub(super) fn new(members: usize, rng: &mut Pcg64Mcg) -> Self {
        let generator = if members <= MOST_BY_WORDS {
            Generator::Words(Pcg64Mcg::from_rng(rng))
        } else {
            let words: [u64; 32] = std::array::from_fn(|_| word(rng));
            Generator::Lanes(Box::new(cast(words)))
        };
        Self {
            generator,
            drawn: vec![Block::zeroed(); 2 * members.next_multiple_of(LANES) / INDEXES],
        }
    }

    /// Sixteen bits for each of `count` items, `COLUMNS` times over. Lanes past those are not new.
    #[inline(always)]
    pub(super) fn u16s<const COLUMNS: usize>(&mut self, simd: impl Simd, count: usize) -> &[Block] {
        let blocks = &mut self.drawn[..COLUMNS * count.div_ceil(WORDS)];
        match &mut self.generator {
            Generator::Lanes(state) => xoshiro(simd, state, blocks, |bits| bits),
            Generator::Words(rng) => {
                for words in cast_slice_mut::<_, [u64; 8]>(blocks) {
                    words[..count.div_ceil(4)].fill_with(|| word(rng));
                }
            }
        }
        &self.drawn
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
            let blocks = &mut self.drawn[side * blocks..][..blocks];
            match &mut self.generator {
                Generator::Lanes(state) => xoshiro(
                    simd,
                    state,
                    blocks,
                    #[inline(always)]
                    |bits| simd.scale(bits, bound as u32),
                ),
                Generator::Words(rng) => {
                    for pair in &mut cast_slice_mut::<_, [u32; 2]>(blocks)[..count.div_ceil(2)] {
                        *pair = <[_; 2]>::from(two_below(rng, bound, bound)).map(|it| it as u32);
                    }
                }
            }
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
    let draws = cast_slice::<_, [u16; LANES]>(draws.u16s::<1>(simd, count));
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
    use permevo::rand_core::Rng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::Backend;
    use crate::simd::Task;

    struct Stream([Block; 4]);

    impl Task for Stream {
        type Output = [[u64; 8]; 11];

        fn run<S: Simd>(mut self, simd: S) -> Self::Output {
            let mut blocks = [Block::zeroed(); 11];
            for part in blocks.chunks_mut(4) {
                simd.run(|| xoshiro(simd, &mut self.0, part, |bits| bits));
            }
            cast(blocks)
        }
    }

    #[test]
    fn each_lane_is_a_xoshiro_generator() {
        let rng = &mut Pcg64Mcg::seed_from_u64(1);
        let state: [[u64; 8]; 4] = [(); 4].map(|()| [(); 8].map(|()| word(rng)));
        for backend in Backend::available() {
            let drawn = backend.dispatch(Stream(cast(state)));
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
