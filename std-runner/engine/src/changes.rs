//! The offspring that have changed in a generation, listed by what is known of the change.

use permevo::mutation::Move;

use super::swap::SwapList;

/// A row that is its parent after one move.
#[derive(Clone, Copy)]
pub(super) struct Moved {
    pub(super) row: u32,
    pub(super) change: Move<'static, u16>,
}

/// A changed row is a sole swap, or in one of the other lists. Each has room for all.
pub(super) struct Changes {
    pub(super) swapped: SwapList,
    pub(super) moved: Vec<Moved>,
    /// Crossed, or changed in some other way that only comparing them with their parents shows.
    pub(super) rearranged: Vec<u32>,
    is_pair_crossed: Vec<bool>,
}

impl Changes {
    pub(super) fn new(rows: usize) -> Self {
        Self {
            swapped: SwapList::new(rows),
            moved: Vec::with_capacity(rows),
            rearranged: Vec::with_capacity(rows),
            is_pair_crossed: vec![false; rows.div_ceil(2)],
        }
    }

    /// For rows that have no parents. It has no room for other changes.
    pub(super) fn of_all(rows: usize) -> Self {
        Self {
            swapped: SwapList::default(),
            moved: Vec::new(),
            rearranged: (0..rows as u32).collect(),
            is_pair_crossed: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        if !self.rearranged.is_empty() {
            self.is_pair_crossed.fill(false);
        }
        self.swapped.clear();
        self.moved.clear();
        self.rearranged.clear();
    }

    #[inline(always)]
    pub(super) fn add_crossed(&mut self, pairs: &[u32]) {
        for &pair in pairs {
            self.rearranged.extend([2 * pair, 2 * pair + 1]);
            self.is_pair_crossed[pair as usize] = true;
        }
    }

    #[inline(always)]
    pub(super) fn is_crossed(&self, row: u32) -> bool {
        self.is_pair_crossed[row as usize / 2]
    }

    /// A row that was crossed too is no longer one swap from its parent.
    #[inline(never)]
    pub(super) fn find_sole_swaps(&mut self) {
        self.swapped
            .find_sole(|row| self.is_pair_crossed[row as usize / 2]);
    }

    /// How many rows may have changed.
    pub(super) fn count(&self) -> usize {
        self.swapped.sole().len() + self.moved.len() + self.rearranged.len()
    }
}

/// The same move for another type of element, unless it borrows a list.
#[inline(always)]
pub(super) fn detached<From, To>(change: &Move<'_, From>) -> Option<Move<'static, To>> {
    Some(match *change {
        Move::Stay => Move::Stay,
        Move::Swap(first, second) => Move::Swap(first, second),
        Move::Reverse { start, len } => Move::Reverse { start, len },
        Move::Exchange(cuts) => Move::Exchange(cuts),
        Move::Reconnect { starts, reversed } => Move::Reconnect { starts, reversed },
        _ => return None,
    })
}
