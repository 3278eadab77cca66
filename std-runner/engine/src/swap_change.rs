//! What swapping two places adds to a row's distance from the identity.

use std::hint::select_unpredictable;

use permevo::catalog::Feature;

use super::rows::Gene;
use super::swap::Neighbourhood;

/// For the places `low < high`, with what is round each before the swap. It has no branches, so that a loop
/// over swaps is vectorised. Precedences, which alone take over O(1), have [`of_precedences`].
#[inline(always)]
pub(super) fn of(
    feature: Feature,
    len: i32,
    [low, high]: [i32; 2],
    [first, second]: [Neighbourhood; 2],
) -> i32 {
    let by_place = |share: fn(i32, i32) -> i32| {
        share(low - second.own, len) + share(high - first.own, len)
            - share(low - first.own, len)
            - share(high - second.own, len)
    };
    match feature {
        Feature::Positions => by_place(|moved, _| i32::from(moved != 0)),
        Feature::UndirectedEdges => by_edge(first, second, |step| {
            i32::from((step.abs() != 1) & (step.abs() != len - 1))
        }),
        Feature::DirectedEdges => by_edge(first, second, |step| {
            i32::from((step != 1) & (step != 1 - len))
        }),
        _ => by_place(|moved, len| moved.abs().min(len - moved.abs())),
    }
}

/// For a distance that adds up a `share` for the step along each edge of the round trip.
#[inline(always)]
fn by_edge(first: Neighbourhood, second: Neighbourhood, share: impl Fn(i32) -> i32) -> i32 {
    let turned = share(second.own - first.own) - share(first.own - second.own);
    let outer = share(second.own - first.before) + share(second.after - first.own)
        - share(first.own - first.before)
        - share(second.after - second.own);
    let inner = share(first.after - second.own) + share(first.own - second.before)
        - share(first.after - first.own)
        - share(second.own - second.before);
    select_unpredictable(second.after == first.own, turned, outer)
        + select_unpredictable(first.after == second.own, -turned, inner)
}

/// `between` is as [`count_between`] gives it.
#[inline(always)]
pub(super) fn of_precedences<G: Gene>(row: &[G], low: usize, high: usize, between: u32) -> i32 {
    let inversions = 2 * between as i32 + 1;
    select_unpredictable(row[low] < row[high], inversions, -inversions)
}

/// The obvious way to count the elements between two places, in place and in value, which the compiler vectorises.
#[inline(always)]
pub(super) fn count_between<G: Gene>(row: &[G], low: usize, high: usize) -> u32 {
    let least = row[low].min(row[high]);
    let most = row[low].max(row[high]);
    let between = row[low + 1..high]
        .iter()
        .map(|&element| u16::from((least < element) & (element < most)));
    between.sum::<u16>().into()
}
