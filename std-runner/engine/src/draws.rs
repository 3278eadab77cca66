//! A generation's random events, drawn for a whole column at once.

use bytemuck::cast;
use permevo::internal::rates;
use rand_pcg::Pcg64Mcg;

use super::columns::LANES;
use super::simd::{Block, Simd, opaque};

/// Each state of a `Pcg64Mcg` is the last one times this.
const MULTIPLIER: u128 = 0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645;
/// A multiplication has to wait for the last, so this many run side by side, each leaping over the others.
const CHAINS: usize = 4;

/// The generator's output function, XSL RR (O'Neill 2014).
#[inline(always)]
fn output(state: u128) -> u64 {
    let folded = (state >> 64) as u64 ^ state as u64;
    folded.rotate_right((state >> 122) as u32)
}

/// Hands each of `items` the generator's next word.
#[inline(always)]
pub(super) fn draw_each<T>(items: &mut [T], rng: &mut Pcg64Mcg, mut take: impl FnMut(&mut T, u64)) {
    const LEAP: u128 = MULTIPLIER.wrapping_pow(CHAINS as u32);
    let mut last = rng.state();
    let mut states = [0; CHAINS];
    for (state, power) in states.iter_mut().zip(1..) {
        *state = last.wrapping_mul(MULTIPLIER.wrapping_pow(power));
    }
    let (groups, rest) = items.as_chunks_mut::<CHAINS>();
    for group in groups {
        last = states[CHAINS - 1];
        for (item, state) in group.iter_mut().zip(&mut states) {
            take(item, output(*state));
            *state = state.wrapping_mul(LEAP);
        }
    }
    for (item, state) in rest.iter_mut().zip(states) {
        take(item, output(state));
        last = state;
    }
    *rng = Pcg64Mcg::new(last);
}

/// Draws sixteen bits for each of `count` items, in whole words.
#[inline(always)]
pub(super) fn draw_u16s(simd: impl Simd, draws: &mut [u16], count: usize, rng: &mut Pcg64Mcg) {
    let fours = &mut draws.as_chunks_mut().0[..count.div_ceil(4)];
    simd.run(
        #[inline(always)]
        || {
            draw_each(fours, rng, |four, word| {
                *four = cast::<_, [u16; 4]>(opaque(word).to_le_bytes()).map(u16::from_le);
            });
        },
    );
}

/// Lists those of the first `count` items whose event happens. Item `i` has rate number `i * STEP`.
/// It also sets them in `masks`.
#[inline(always)]
pub(super) fn choose<'a, const STEP: usize>(
    simd: impl Simd,
    rates: &[i16],
    draws: &[u16],
    count: usize,
    masks: &mut [u64],
    chosen: &'a mut [u32],
) -> &'a mut [u32] {
    let mut listed = 0;
    let rates = rates.as_chunks::<STEP>().0.as_chunks::<LANES>().0;
    for ((rates, draws), first) in rates
        .iter()
        .zip(draws.as_chunks::<LANES>().0)
        .zip((0..count).step_by(LANES))
    {
        let mut events = simd.splat(0);
        for (lane, event) in events.0.iter_mut().enumerate() {
            *event = u8::from(rates::happens(rates[lane][0], draws[lane])).wrapping_neg();
        }
        let mask = simd.equal(events, simd.splat(u8::MAX))
            & u64::MAX >> LANES.saturating_sub(count - first);
        masks[first / LANES] = mask;
        let mut lanes = [0; LANES];
        simd.pack(&Block::LANE_NUMBERS, mask, &mut lanes);
        for (item, lane) in chosen[listed..][..LANES].iter_mut().zip(lanes) {
            *item = first as u32 + u32::from(lane);
        }
        listed += mask.count_ones() as usize;
    }
    &mut chosen[..listed]
}
