//! The five distances from the identity, as loops that the compiler vectorises.

use std::ops::Range;

use permevo::catalog::Feature;
use wide::u16x16;

/// What the element at `place` adds to a distance that is a sum over places.
#[inline(always)]
fn share(feature: Feature, last: u16, place: u16, element: u16, next: u16) -> u16 {
    let moved = element.abs_diff(place);
    let step = element.abs_diff(next);
    match feature {
        Feature::Positions => u16::from(moved != 0),
        Feature::UndirectedEdges => u16::from((step != 1) & (step != last)),
        Feature::DirectedEdges => u16::from(
            next != if element == last {
                0
            } else {
                element.wrapping_add(1)
            },
        ),
        _ => moved.min((last - moved).wrapping_add(1)),
    }
}

#[inline(always)]
pub(super) fn of(feature: Feature, row: &[u16]) -> u32 {
    let Some((&closing, open)) = row.split_last() else {
        return 0;
    };
    let last = open.len() as u16;
    let shares = open
        .iter()
        .zip(&row[1..])
        .scan(0_u16, |place, (&element, &next)| {
            Some(share(
                feature,
                last,
                std::mem::replace(place, place.wrapping_add(1)),
                element,
                next,
            ))
        });
    let total = match feature {
        Feature::Precedences => {
            return match row.len() {
                0..=1024 => inversions::<16, 0>(row),
                1025..=16_384 => inversions::<256, 2>(row),
                _ => inversions::<1024, 3>(row),
            };
        }
        Feature::CyclicPrecedences => shares.map(u32::from).sum(),
        // These are ones and zeros, so 16 bits hold them, and twice as many fit a vector.
        _ => u32::from(shares.sum::<u16>()),
    };
    total + u32::from(share(feature, last, last, closing, row[0]))
}

/// As [`DistanceKernel::inversions_among`](crate::kernel::DistanceKernel::inversions_among).
#[inline(always)]
pub(super) fn inversions_among(
    row: &[u16],
    earlier: Range<usize>,
    later: Range<usize>,
) -> Option<u32> {
    /// About as many elements as a loop compares in the time that it takes to start and to end.
    const OVERHEAD: usize = 256;
    /// And in the time that a whole distance spends on each element.
    const PER_ELEMENT: usize = 16;
    let shorter = earlier.len().min(later.len());
    let longer = earlier.len().max(later.len());
    if shorter * (longer + OVERHEAD) > PER_ELEMENT * row.len() {
        return None;
    }
    let mut count = 0;
    if later.len() < earlier.len() {
        for &own in &row[later] {
            count += u32::from(
                row[earlier.clone()]
                    .iter()
                    .map(|&it| u16::from(it > own))
                    .sum::<u16>(),
            );
        }
    } else {
        for place in earlier {
            let rest = &row[later.start.max(place)..later.end];
            count += u32::from(
                rest.iter()
                    .map(|&it| u16::from(it < row[place]))
                    .sum::<u16>(),
            );
        }
    }
    Some(count)
}

/// For each lane, a one in the lanes before it, and all ones in that lane alone.
static LANE_MASKS: [[[u16; 16]; 2]; 16] = {
    let mut table = [[[0; 16]; 2]; 16];
    let mut entry = 0;
    while entry < 16 * 16 {
        table[entry / 16][0][entry % 16] = (entry % 16 < entry / 16) as u16;
        table[entry / 16][1][entry / 16] = u16::MAX;
        entry += 1;
    }
    table
};

/// Keeps a bit for each element seen, under `LEVELS` of nodes that count, for each of sixteen
/// branches, the elements seen in later ones. With no levels, a lone node stays in registers.
#[inline(always)]
fn inversions<const WORDS: usize, const LEVELS: usize>(row: &[u16]) -> u32 {
    let mut seen = [0_u64; WORDS];
    let mut nodes = [[u16x16::ZERO; 64]; LEVELS];
    let mut lone = u16x16::ZERO;
    let mut at_lone = u16x16::ZERO;
    let mut total = 0;
    for &element in row {
        let mut branch = usize::from(element / 64) % WORDS;
        let bit = element % 64;
        total += (seen[branch] >> bit).count_ones();
        seen[branch] |= 1 << bit;
        if LEVELS == 0 {
            // A lane adds up 64 counts of at most 960.
            let [before, alone] = LANE_MASKS[branch % 16].map(u16x16::from_array);
            at_lone += lone & alone;
            lone += before;
        }
        for level in &mut nodes {
            let node = &mut level[branch / 16 % 64];
            total += u32::from(node.as_array()[branch % 16]);
            *node += u16x16::from_array(LANE_MASKS[branch % 16][0]);
            branch /= 16;
        }
    }
    total + at_lone.to_array().into_iter().map(u32::from).sum::<u32>()
}
