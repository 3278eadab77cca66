//! Counts the inversions of a permutation by a radix sort, for vectors that can compress their lanes.
//!
//! The length is a power of two. Sorting stably by the top bit halves it, the next bit quarters it,
//! and so on. In each group, just half the elements have the next bit. An element without it is
//! inverted with each one before it that has it, so the count follows from where those without stand:
//!
//! ```text
//! group     2  0  3  1
//! top bit   1  0  1  0      the zeros stand at 1 and 3, and would stand at 0 and 1: three inversions
//! halves    0  1 │ 2  3     and none within these
//! ```
//!
//! All the zeros go before all the ones, whatever their groups, which keeps each group together.

use bytemuck::{cast, cast_slice, cast_slice_mut};

use super::simd::{Block, Lane, Operation, Simd};

/// The elements that two blocks of bytes hold.
const GROUP: usize = 128;
const WORDS: usize = 32;

/// What the places of the zeros add up to, in `len` elements, when groups of `group` are sorted.
const fn sorted_places(len: usize, group: usize) -> usize {
    len / group * (group / 2 * (group / 2 - 1) / 2)
}

#[inline(always)]
fn and(a: Block, b: Block) -> Block {
    let [a, b]: [[u64; 8]; 2] = cast([a, b]);
    cast::<[u64; 8], _>(std::array::from_fn(|word| a[word] & b[word]))
}

/// The lanes of both blocks that are in the masks, which have 64 bits between them.
#[inline(always)]
fn compress(simd: impl Simd, blocks: &[Block; 2], masks: [u64; 2]) -> Block {
    let [mut first, mut second] = *blocks;
    simd.pack(&blocks[0], masks[0], &mut first.0);
    simd.pack(&blocks[1], masks[1], &mut second.0);
    simd.unpack(
        &second.0,
        u64::MAX.unbounded_shl(masks[0].count_ones()),
        &mut first,
    );
    first
}

/// The inversions of a permutation of 128, by the low seven bits of each byte.
#[inline(always)]
pub(super) fn of_group(simd: impl Simd, mut blocks: [Block; 2]) -> u32 {
    let zero = simd.splat(0);
    let places = [
        Block::LANE_NUMBERS,
        simd.add(Block::LANE_NUMBERS, simd.splat(64)),
    ];
    // A lane adds up at most 127 + 63 + … + 1.
    let mut sums = [zero; 2];
    let mut sorted = 0;
    for level in (0..GROUP.ilog2()).rev() {
        let group = 2_usize << level;
        let mut zeros = [0; 2];
        for half in 0..2 {
            zeros[half] = simd.equal(and(blocks[half], simd.splat(1 << level)), zero);
            let in_group = and(places[half], simd.splat((group - 1) as u8));
            sums[half] = simd.select(zeros[half], simd.add(sums[half], in_group), sums[half]);
        }
        sorted += sorted_places(GROUP, group) as u32;
        blocks = [
            compress(simd, &blocks, zeros),
            compress(simd, &blocks, [!zeros[0], !zeros[1]]),
        ];
    }
    simd.sum(sums[0]) + simd.sum(sums[1]) - sorted
}

/// The blocks of `spare` that [`of_row`] takes.
fn spare_blocks(len: usize) -> usize {
    2 * (len.next_power_of_two() / WORDS + 2)
}

/// The inversions of a permutation of over 128. `spare` is at least five times as long as the row.
#[inline(always)]
pub(super) fn of_row(simd: impl Simd, row: &[u16], spare: &mut [Block]) -> u32 {
    let len = row.len().next_power_of_two();
    let blocks = len / WORDS;
    let (mut from, mut to) = spare[..spare_blocks(len)].split_at_mut(blocks + 2);
    let (own, padding) = cast_slice_mut::<_, u16>(&mut from[..blocks]).split_at_mut(row.len());
    own.copy_from_slice(row);
    for (offset, slot) in padding.iter_mut().enumerate() {
        *slot = (row.len() + offset) as u16;
    }

    let mut total = 0;
    // The ones start a block after the zeros end, since packing writes a whole block.
    let halves = |list: &'_ [Block], index: usize| list[index + usize::from(index >= blocks / 2)];
    from.copy_within(blocks / 2..blocks, blocks / 2 + 1);
    for level in (GROUP.ilog2()..len.ilog2()).rev() {
        let group = 2_usize << level;
        let bit = i16::wrap(1 << level).splat();
        let list: &mut [u8] = cast_slice_mut(to);
        let mut ends = [0, 64 * (blocks / 2 + 1)];
        let mut places = 0;
        let mut lanes = 0_i16.splat();
        for index in 0..blocks {
            let block = halves(from, index);
            let in_bytes = simd.equal(and(block, bit), simd.splat(0));
            let even = in_bytes & in_bytes >> 1 & 0x5555_5555_5555_5555;
            let zeros = even * 3;
            for (end, mask) in ends.iter_mut().zip([zeros, !zeros]) {
                simd.pack(&block, mask, &mut list[*end..].as_chunks_mut().0[0]);
                *end += mask.count_ones() as usize;
            }
            places += even.count_ones() as usize * (WORDS * index % group);
            lanes = simd.select(
                zeros,
                simd.combine::<i16>(Operation::Add, lanes, LANE_NUMBERS),
                lanes,
            );
        }
        places += cast::<_, [u16; WORDS]>(lanes)
            .into_iter()
            .map(usize::from)
            .sum::<usize>();
        total += (places - sorted_places(len, group)) as u32;
        std::mem::swap(&mut from, &mut to);
    }
    for first in (0..blocks).step_by(GROUP / WORDS) {
        let words: &[u16] =
            cast_slice(&from[first + usize::from(first >= blocks / 2)..][..GROUP / WORDS]);
        total += of_group(
            simd,
            cast::<[u8; GROUP], _>(std::array::from_fn(|place| words[place] as u8)),
        );
    }
    total
}

/// As 16-bit lanes. A lane of their sum over the longest row still fits.
const LANE_NUMBERS: Block = {
    let mut block = Block([0; 64]);
    let mut lane = 0;
    while lane < WORDS {
        block.0[2 * lane] = lane as u8;
        lane += 1;
    }
    block
};
