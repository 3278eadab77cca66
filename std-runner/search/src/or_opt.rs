//! What the local searches over sequences have in common.

use std::collections::VecDeque;

/// The cuts of an exchange of two adjacent segments (or-3opt) in rising order, given in the order in
/// which its new edges reach them. None if those edges would split the sequence.
#[inline(always)]
pub fn exchange_cuts(first: usize, second: usize, third: usize) -> Option<[usize; 3]> {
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
        let item = self.queue.pop_front()?;
        self.is_queued[item] = false;
        Some(item)
    }
}
