//! What swapping two places adds to a row's distance from the identity.

use std::hint::select_unpredictable;

use permevo::catalog::Feature;

use super::rows::Gene;

/// For `low < high`. `count_between` is asked only for precedences, which alone take over O(1).
#[inline(always)]
pub(super) fn change<G: Gene>(
    feature: Feature,
    row: &[G],
    low: usize,
    high: usize,
    count_between: impl FnOnce() -> u32,
) -> i32 {
    let len = row.len() as i32;
    let at = |place: usize| row[place].index() as i32;
    match feature {
        Feature::Positions => by_place(low, high, at, |place, element| i32::from(place != element)),
        Feature::UndirectedEdges => by_edge(low, high, row.len(), at, |from, to| {
            let step = (from - to).abs();
            i32::from((step != 1) & (step != len - 1))
        }),
        Feature::DirectedEdges => by_edge(low, high, row.len(), at, |from, to| {
            i32::from((to - from != 1) & (from - to != len - 1))
        }),
        Feature::Precedences => {
            let inversions = 2 * count_between() as i32 + 1;
            select_unpredictable(at(low) < at(high), inversions, -inversions)
        }
        _ => by_place(low, high, at, |place, element| {
            let moved = (place - element).abs();
            moved.min(len - moved)
        }),
    }
}

/// For a distance that adds up a `share` for each place and its element.
#[inline(always)]
fn by_place(
    low: usize,
    high: usize,
    at: impl Fn(usize) -> i32,
    share: impl Fn(i32, i32) -> i32,
) -> i32 {
    let first = at(low);
    let second = at(high);
    let low = low as i32;
    let high = high as i32;
    share(low, second) + share(high, first) - share(low, first) - share(high, second)
}

/// For one that adds up a `share` for each edge of the round trip.
#[inline(always)]
fn by_edge(
    low: usize,
    high: usize,
    len: usize,
    at: impl Fn(usize) -> i32,
    share: impl Fn(i32, i32) -> i32,
) -> i32 {
    if len == 2 {
        return 0;
    }
    let first = at(low);
    let second = at(high);
    let before_first = at(select_unpredictable(low == 0, len, low) - 1);
    let after_second = at(select_unpredictable(high + 1 == len, 0, high + 1));
    let after_first = at(low + 1);
    let before_second = at(high - 1);
    let outer = if after_second == first {
        share(first, second) - share(second, first)
    } else {
        share(before_first, second) + share(first, after_second)
            - share(before_first, first)
            - share(second, after_second)
    };
    let inner = if after_first == second {
        share(second, first) - share(first, second)
    } else {
        share(second, after_first) + share(before_second, first)
            - share(first, after_first)
            - share(before_second, second)
    };
    outer + inner
}

/// The obvious way to count what [`change`] asks for, which the compiler vectorises.
#[inline(always)]
pub(super) fn count_between<G: Gene>(row: &[G], low: usize, high: usize) -> u32 {
    let least = row[low].min(row[high]);
    let most = row[low].max(row[high]);
    let between = row[low + 1..high]
        .iter()
        .map(|&element| u16::from((least < element) & (element < most)));
    between.sum::<u16>().into()
}
