//! Where to enter each closed contour, by dynamic programming.

use core::ops::Range;

use super::{MAX_DISTANCE, Map};
use crate::Error;
use crate::error::Buffer;

/// Chooses the point at which each closed contour is entered and left, so that the travel between them is the least
/// that there is for their order. Returns that travel.
///
/// A contour is a range of the map's points, and `contours` are in the order in which they are cut. The path has this `start`
/// and `end`, or free ones. `scratch` needs a place for every point of every contour. It asks for a distance from each
/// point of a contour to each of the next, so give a long contour only some of its points.
///
/// ```
/// use permevo::route::choose_entries;
///
/// // A start, and two contours of three points, all on one line.
/// let x: [u32; 7] = [0, 30, 10, 20, 60, 25, 40];
/// let map = |from: usize, to: usize| x[from].abs_diff(x[to]);
/// let mut entries = [0; 2];
/// let travel = choose_entries(&map, [Some(0), None], [1..4, 4..7], &mut [0; 6], &mut entries)?;
/// assert_eq!((entries, travel), ([2, 5], 25));
/// # Ok::<(), permevo::Error>(())
/// ```
///
/// # Errors
/// If a contour is empty, `scratch` or `entries` is too short, or a chosen distance is past [`MAX_DISTANCE`].
pub fn choose_entries(
    map: &impl Map,
    [start, end]: [Option<usize>; 2],
    contours: impl IntoIterator<Item = Range<usize>, IntoIter: DoubleEndedIterator + Clone>,
    scratch: &mut [u32],
    entries: &mut [usize],
) -> Result<u64, Error> {
    let contours = contours.into_iter();
    if contours.clone().any(|contour| contour.is_empty()) {
        return Err(Error::Invalid("a contour needs a point"));
    }
    let points = contours.clone().fold(0_usize, |total, contour| {
        total.saturating_add(contour.len())
    });
    Buffer::Scratch.must_have_room(points, scratch.len())?;
    Buffer::Order.must_have_room(contours.clone().count(), entries.len())?;
    let distance = |from: Option<usize>, to: Option<usize>| match (from, to) {
        (Some(from), Some(to)) if from != to => map.distance(from, to).min(MAX_DISTANCE + 1),
        _ => 0,
    };
    // The best point of a contour to come to from `from`, with all the travel from there on.
    let best = |from: Option<usize>, contour: &Range<usize>, onward: &[u32]| {
        let totals = contour
            .clone()
            .zip(onward)
            .map(|(point, onward)| (distance(from, Some(point)) + onward, point));
        totals.min().unwrap_or_default()
    };

    // Each point's travel to the end, less the least of its contour, which keeps the numbers small.
    let mut first = points;
    let mut next = None;
    for contour in contours.clone().rev() {
        let (before, after) = scratch.split_at_mut(first);
        first -= contour.len();
        let own = &mut before[first..];
        for (point, travel) in contour.clone().zip(&mut *own) {
            *travel = next.as_ref().map_or_else(
                || distance(Some(point), end),
                |next| best(Some(point), next, after).0,
            );
        }
        let least = own.iter().copied().min().unwrap_or(0);
        own.iter_mut().for_each(|travel| *travel -= least);
        next = Some(contour);
    }

    let mut at = start;
    let mut total = 0;
    let mut go_to = |to: Option<usize>, at: &mut Option<usize>| {
        let step = distance(core::mem::replace(at, to), to);
        total += u64::from(step);
        if step > MAX_DISTANCE {
            Err(Error::Overflow)
        } else {
            Ok(())
        }
    };
    for (contour, entry) in contours.zip(entries) {
        *entry = best(at, &contour, &scratch[first..]).1;
        first += contour.len();
        go_to(Some(*entry), &mut at)?;
    }
    go_to(end, &mut at)?;
    Ok(total)
}
