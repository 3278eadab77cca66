//! Variable neighbourhood descent for a schedule: insert a block of jobs elsewhere, or swap two jobs.
//!
//! Good orders have short setups, so a move that adds more than a tolerance to them is not tried
//! (Subramanian and Farias 2017).

use permevo_search::Clock;

use super::timeline::Timeline;

const LONGEST_BLOCK: usize = 12;

/// Improves the order until no move does.
pub(super) fn descend(timeline: &mut Timeline<'_>, tolerance: i64, clock: Clock<'_>) {
    let len = timeline.len();
    let longest = LONGEST_BLOCK.min(len - 1);
    let mut length = 1;
    let mut failed_lengths = 0;
    while failed_lengths < longest && timeline.cost() > 0 && !clock.is_up() {
        failed_lengths += 1;
        for start in 0..=len - length {
            let has_moved = timeline
                .reinsert(start..start + length, tolerance)
                .is_some()
                || length == 1 && swap_with_later(timeline, start, tolerance);
            if has_moved {
                failed_lengths = 0;
            }
        }
        // Short blocks are the likeliest to gain, so a gain goes back to them.
        length = if failed_lengths == 0 {
            1
        } else {
            length % longest + 1
        };
    }
}

fn swap_with_later(timeline: &mut Timeline<'_>, place: usize, tolerance: i64) -> bool {
    let improves = |&other: &usize| timeline.swap_improves(place, other, tolerance);
    let Some(other) = (place + 2..timeline.len()).find(improves) else {
        return false;
    };
    timeline.swap(place, other);
    true
}
