//! A generation's random events, drawn for a whole column at once.

use bytemuck::cast;
use permevo::internal::rates;
use permevo::rand_core::Rng;
use rand_pcg::Pcg64Mcg;

use super::columns::LANES;
use super::simd::{Block, Simd};

/// Draws sixteen bits for each of the first `count` items.
#[inline(never)]
pub(super) fn deal(quarters: &mut [u16], count: usize, shared_rng: &mut Pcg64Mcg) {
    let mut rng = shared_rng.clone();
    for four in &mut quarters.as_chunks_mut().0[..count.div_ceil(4)] {
        *four = cast::<_, [u16; 4]>(rng.next_u64().to_le_bytes()).map(u16::from_le);
    }
    *shared_rng = rng;
}

/// Lists those of the first `count` items whose event happens. Item `i` has rate number `i * STEP`.
/// It also sets them in `masks`.
#[inline(always)]
pub(super) fn choose<'a, const STEP: usize>(
    simd: impl Simd,
    rates: &[i16],
    quarters: &[u16],
    count: usize,
    masks: &mut [u64],
    chosen: &'a mut [u32],
) -> &'a mut [u32] {
    let mut listed = 0;
    let rates = rates.as_chunks::<STEP>().0.as_chunks::<LANES>().0;
    for ((rates, quarters), first) in rates
        .iter()
        .zip(quarters.as_chunks::<LANES>().0)
        .zip((0..count).step_by(LANES))
    {
        let mut events = simd.splat(0);
        for (lane, event) in events.0.iter_mut().enumerate() {
            *event = u8::from(rates::happens(rates[lane][0], quarters[lane])).wrapping_neg();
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
