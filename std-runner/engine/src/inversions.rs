//! Delta evaluation of Kendall tau: only the pairs whose order a change has turned round count.

use permevo::mutation::Move;

use super::kernel::DistanceKernel;
use super::simd::Block;

/// What `change` adds to the inversions of `parent`, if that is quicker than a whole distance.
#[inline(always)]
pub(super) fn after_move(
    kernel: impl DistanceKernel,
    parent: &[Block],
    len: usize,
    change: &Move<'_, u16>,
) -> Option<i64> {
    let (turned, inverted) = match *change {
        Move::Reverse { start, len: count } if start + count <= len => {
            let block = start..start + count;
            (
                count * (count - 1) / 2,
                kernel.inversions_among(parent, block.clone(), block)?,
            )
        }
        Move::Exchange([a, b, c, d]) => {
            let mut inverted = kernel.inversions_among(parent, a..b, b..d)?;
            if b < c {
                inverted += kernel.inversions_among(parent, b..c, c..d)?;
            }
            ((b - a) * (d - b) + (c - b) * (d - c), inverted)
        }
        _ => return None,
    };
    Some(turned as i64 - 2 * i64::from(inverted))
}

/// The same for a `child` that differs from `parent` only within a short block.
#[inline(always)]
pub(super) fn by_comparing(
    kernel: impl DistanceKernel,
    parent: &[Block],
    child: &[Block],
) -> Option<i64> {
    let block = kernel.short_difference(parent, child)?;
    let before = kernel.inversions_among(parent, block.clone(), block.clone())?;
    let after = kernel.inversions_among(child, block.clone(), block)?;
    Some(i64::from(after) - i64::from(before))
}
