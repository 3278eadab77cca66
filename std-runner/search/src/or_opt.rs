//! What the local searches over sequences have in common.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::ops::{Add, Sub};

/// The cuts of an exchange of two adjacent segments (or-3opt) in rising order, given in the order in
/// which its new edges reach them. None if those edges would split the sequence.
#[inline(always)]
fn exchange_cuts(first: usize, second: usize, third: usize) -> Option<[usize; 3]> {
    if first < second && second < third {
        Some([first, second, third])
    } else if second < third && third < first {
        Some([second, third, first])
    } else if third < first && first < second {
        Some([third, first, second])
    } else {
        None
    }
}

/// Cuts a list of possible neighbours down to the `count` that come first, in no order.
pub fn keep_nearest<T>(items: &mut Vec<T>, count: usize, compare: impl FnMut(&T, &T) -> Ordering) {
    if items.len() > count {
        items.select_nth_unstable_by(count, compare);
        items.truncate(count);
        items.shrink_to_fit();
    }
}

/// The first exchange that cuts at `first` and `is_wanted`, with what it gains. As in Lin-Kernighan, the gain starts
/// from `tolerance`, and no new edge may take it below zero.
///
/// `edge` is the cost of joining what is before one cut to what is after another. `candidates` gives the cuts
/// that are worth joining one to, with those costs, cheapest first.
#[inline(always)]
pub fn find_exchange<C, I>(
    first: usize,
    tolerance: C,
    edge: impl Fn(usize, usize) -> C,
    candidates: impl Fn(usize) -> I,
    is_wanted: impl Fn([usize; 3], C) -> bool,
) -> Option<([usize; 3], C)>
where
    C: Copy + Default + PartialOrd + Add<Output = C> + Sub<Output = C>,
    I: Iterator<Item = (usize, C)>,
{
    let gain = tolerance + edge(first, first);
    for (second, cost) in candidates(first) {
        if cost > gain {
            break;
        }
        let gain = gain - cost + edge(second, second);
        for (third, cost) in candidates(second) {
            if cost > gain {
                break;
            }
            let Some(cuts) = exchange_cuts(first, second, third) else {
                continue;
            };
            let gain = gain - cost + edge(third, third) - edge(third, first);
            if gain >= C::default() && is_wanted(cuts, gain - tolerance) {
                return Some((cuts, gain - tolerance));
            }
        }
    }
    None
}

/// The items whose don't-look bit is off (Bentley 1992), in the order in which they were activated.
pub struct ActiveQueue {
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

impl ActiveQueue {
    /// An empty queue for the items below `len`.
    pub fn new(len: usize) -> Self {
        Self {
            queue: VecDeque::with_capacity(len),
            is_queued: vec![false; len],
        }
    }

    #[inline]
    pub fn activate(&mut self, item: usize) {
        if !std::mem::replace(&mut self.is_queued[item], true) {
            self.queue.push_back(item);
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        self.queue
            .pop_front()
            .inspect(|&item| self.is_queued[item] = false)
    }

    /// Takes the item that was activated last, and not first.
    #[inline]
    pub fn pop_latest(&mut self) -> Option<usize> {
        self.queue
            .pop_back()
            .inspect(|&item| self.is_queued[item] = false)
    }
}
