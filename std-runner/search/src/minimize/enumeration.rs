//! Every order that keeps the rules, in turn.

use permevo::Element;
use rand_pcg::Pcg64Mcg;

use super::rules::{Constraint, Rules, Space};
use crate::Error;

/// Counting the orders under rules is given up after looking at this many items.
const COUNTING_WORK: u64 = 1 << 21;

/// A depth-first search, which can be left and taken up again.
pub(super) struct Enumeration<E> {
    constraints: Vec<Constraint>,
    order: Vec<E>,
    /// How many of each item's predecessors are not in `order`, and one more if it is itself.
    waits: Vec<usize>,
    /// The least item that the next place has not been tried with.
    candidate: usize,
    work: u64,
}

/// Where a stretch of the search has led.
#[derive(PartialEq, Eq)]
enum Reached {
    Order,
    End,
    WorkLimit,
}

impl<E: Element> Enumeration<E> {
    pub(super) fn new(space: &Space<E>) -> Self {
        Self {
            constraints: space.constraints().to_vec(),
            order: Vec::new(),
            waits: space.predecessor_counts(),
            candidate: 0,
            work: 0,
        }
    }

    /// The number of orders, if it is small enough to find.
    pub(super) fn count(space: &Space<E>) -> Option<u64> {
        if space.constraints().is_empty() {
            return (1..=space.len() as u64).try_fold(1, u64::checked_mul);
        }
        let mut all = Self::new(space);
        let mut count = 0;
        loop {
            match all.advance(COUNTING_WORK) {
                Reached::Order => count += 1,
                Reached::End => return Some(count),
                Reached::WorkLimit => return None,
            }
        }
    }

    pub(super) fn next_order(&mut self) -> Option<&[E]> {
        (self.advance(u64::MAX) == Reached::Order).then_some(&self.order)
    }

    fn advance(&mut self, most_work: u64) -> Reached {
        let len = self.waits.len();
        // With no items there is one order, which is empty.
        if len == 0 && self.work == 0 {
            self.work = 1;
            return Reached::Order;
        }
        while self.work < most_work {
            self.work += 1;
            let item = self.candidate;
            self.candidate += 1;
            if item >= len {
                let Some(last) = self.order.pop() else {
                    return Reached::End;
                };
                self.take_back(last.index());
            } else if self.fits_next(item) {
                self.place(item);
                if self.order.len() == len {
                    self.candidate = len;
                    return Reached::Order;
                }
            }
        }
        Reached::WorkLimit
    }

    fn fits_next(&self, item: usize) -> bool {
        let constraint = self.constraints.get(item);
        self.waits[item] == 0 && constraint.is_none_or(|it| it.window.contains(&self.order.len()))
    }

    fn place(&mut self, item: usize) {
        self.order.push(E::from_index(item));
        self.waits[item] += 1;
        for &next in successors(&self.constraints, item) {
            self.waits[next] -= 1;
        }
        self.candidate = 0;
    }

    fn take_back(&mut self, item: usize) {
        self.waits[item] -= 1;
        for &next in successors(&self.constraints, item) {
            self.waits[next] += 1;
        }
        self.candidate = item + 1;
    }
}

fn successors(constraints: &[Constraint], item: usize) -> &[usize] {
    constraints.get(item).map_or(&[], |it| &it.successors)
}

/// Visits every order of `len` items, or those that keep one item at one place.
#[doc(hidden)]
pub fn for_each_order(
    len: usize,
    pin: Option<(usize, usize)>,
    visit: &mut dyn FnMut(&[u32]),
) -> Result<(), Error> {
    let rules = Rules {
        pins: pin.into_iter().collect(),
        ..Rules::default()
    };
    // Nothing is drawn without precedences.
    let mut space = Space::new(len, &rules, &mut Pcg64Mcg::new(0))?;
    let mut all = Enumeration::new(&space);
    while let Some(order) = all.next_order() {
        visit(space.expanded(order));
    }
    Ok(())
}
