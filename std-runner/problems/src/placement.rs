//! An entry of an order, which may also say which machine its item is on.
//!
//! An order alone leaves the machines to a rule, and no rule reaches every schedule. So the entry
//! `item + len * (machine + 1)` fixes one. A permutation is the special case that fixes none.

use permevo::Element;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    pub item: usize,
    pub machine: Option<usize>,
}

impl Placement {
    #[inline]
    pub fn all_in<E: Element>(order: &[E]) -> impl ExactSizeIterator<Item = Self> + Clone {
        let len = order.len();
        order.iter().map(move |entry| match entry.index() {
            item if item < len => Self {
                item,
                machine: None,
            },
            entry => Self {
                item: entry % len,
                machine: Some(entry / len - 1),
            },
        })
    }

    pub fn entry(self, len: usize) -> u32 {
        (self.item + len * self.machine.map_or(0, |it| it + 1)) as u32
    }
}
