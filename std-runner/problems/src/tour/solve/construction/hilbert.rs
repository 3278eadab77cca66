//! The order of points along a Hilbert curve: a fair tour, in the time of one sort.

use rayon::prelude::*;

use crate::tour::{Point, bounds};

/// Each side of the square is cut into 2 to this power.
const LEVELS: u32 = 24;

/// How far along the curve the cell at `[x, y]` is.
fn distance_along([mut x, mut y]: [u32; 2]) -> u64 {
    let mut distance = 0;
    for level in (0..LEVELS).rev() {
        let right = x >> level & 1;
        let up = y >> level & 1;
        distance = 4 * distance + u64::from((3 * right) ^ up);
        // The curve is turned in the two lower quarters, so the cell is turned to match.
        let mirror = right.wrapping_neg();
        [x, y] = std::hint::select_unpredictable(up == 1, [x, y], [y ^ mirror, x ^ mirror]);
    }
    distance
}

/// Uses the first two coordinates.
pub(crate) fn curve_order(points: &[Point]) -> Vec<u32> {
    let [low, high] = bounds(points);
    let side = (high[0] - low[0]).max(high[1] - low[1]);
    let cells = f64::from((1 << LEVELS) - 1);
    let key = |point: &Point| {
        distance_along([0, 1].map(|axis| ((point[axis] - low[axis]) / side * cells) as u32))
    };
    let mut keyed: Vec<_> = points
        .par_iter()
        .map(key)
        .zip(0..points.len() as u32)
        .collect();
    keyed.par_sort_unstable();
    keyed.into_iter().map(|(_, city)| city).collect()
}
