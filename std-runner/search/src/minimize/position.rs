//! The order that a walk stands at, and the changes that it tries there.

use std::ops::Range;

use permevo::Element;
use permevo::mutation::Move;

/// The three shapes of [`Move`] that a walk makes. None wraps round.
#[derive(Clone, Copy, Debug)]
pub(super) enum Change {
    /// Two places, in order.
    Swap(usize, usize),
    /// The block `start..end`.
    Reverse(usize, usize),
    /// The blocks `start..middle` and `middle..end`.
    Exchange(usize, usize, usize),
}

/// An item, and the one after it round the ring.
pub(super) type Edge = [usize; 2];

/// The edges that a change breaks and makes, which are equally many.
#[derive(Clone, Copy)]
pub(super) struct Rewiring {
    count: usize,
    broken: [Edge; 4],
    made: [Edge; 4],
}

impl Rewiring {
    #[inline]
    fn new<const N: usize>(broken: [Edge; N], made: [Edge; N]) -> Self {
        let padded = |edges: [Edge; N]| std::array::from_fn(|index| edges[index.min(N - 1)]);
        Self {
            count: N,
            broken: padded(broken),
            made: padded(made),
        }
    }

    pub(super) fn broken(&self) -> &[Edge] {
        &self.broken[..self.count]
    }

    pub(super) fn made(&self) -> &[Edge] {
        &self.made[..self.count]
    }
}

impl Change {
    #[inline]
    pub(super) fn span(self) -> Range<usize> {
        match self {
            Self::Swap(first, second) => first..second + 1,
            Self::Reverse(start, end) | Self::Exchange(start, _, end) => start..end,
        }
    }

    #[inline]
    pub(super) fn as_move<'s, E>(self) -> Move<'s, E> {
        match self {
            Self::Swap(first, second) => Move::Swap(first, second),
            Self::Reverse(start, end) => Move::Reverse {
                start,
                len: end - start,
            },
            Self::Exchange(start, middle, end) => Move::Exchange([start, middle, middle, end]),
        }
    }

    /// The inverse of [`as_move`](Self::as_move), for what a `MoveKind` makes.
    #[inline]
    pub(super) fn of(change: Move<'_>) -> Self {
        match change {
            Move::Swap(first, second) => Self::Swap(first, second),
            Move::Reverse { start, len } => Self::Reverse(start, start + len),
            Move::Exchange([start, middle, _, end]) => Self::Exchange(start, middle, end),
            _ => unreachable!("no kind of move has another shape"),
        }
    }
}

/// Up to this many bytes, copying a whole order is quicker than finding out how much has changed.
const SHORT_ORDER: usize = 256;

pub(super) struct Position<E> {
    order: Vec<E>,
    /// The place of each item.
    places: Vec<E>,
    /// The order after the change that was last previewed, and as much room again.
    trial: Vec<E>,
    /// Where `trial` differs from a long order: two places, and a span.
    previewed: ([usize; 2], Range<usize>),
    /// For a short order: it, its reverse, and as much room again. Otherwise it is empty.
    mirrored: Vec<E>,
}

impl<E: Element> Position<E> {
    pub(super) fn new(order: Vec<E>) -> Self {
        let mut places = order.clone();
        for (place, item) in order.iter().enumerate() {
            places[item.index()] = E::from_index(place);
        }
        let is_short = size_of_val(order.as_slice()) <= SHORT_ORDER;
        let mut position = Self {
            trial: order.repeat(if is_short { 2 } else { 1 }),
            mirrored: order.repeat(if is_short { 3 } else { 0 }),
            order,
            places,
            previewed: Default::default(),
        };
        position.mirror();
        position
    }

    #[inline]
    fn mirror(&mut self) {
        let len = self.order.len();
        if let Some(both) = self.mirrored.get_mut(..2 * len) {
            let (forwards, backwards) = both.split_at_mut(len);
            forwards.copy_from_slice(&self.order);
            copy_reversed(&self.order, backwards);
        }
    }

    #[inline]
    pub(super) fn order(&self) -> &[E] {
        &self.order
    }

    #[inline]
    pub(super) fn place_of(&self, item: usize) -> usize {
        self.places[item].index()
    }

    /// The item at a place, which may be one past the last.
    #[inline]
    pub(super) fn at(&self, place: usize) -> usize {
        self.order[if place == self.order.len() { 0 } else { place }].index()
    }

    /// The item before a place, round the ring.
    #[inline]
    pub(super) fn before(&self, place: usize) -> usize {
        self.order[if place == 0 { self.order.len() } else { place } - 1].index()
    }

    /// The order as it would be after `change`.
    #[inline(always)]
    pub(super) fn preview(&mut self, change: Change) -> &[E] {
        if self.mirrored.is_empty() {
            self.preview_long(change);
        } else {
            self.preview_short(change);
        }
        &self.trial[..self.order.len()]
    }

    /// Every copy has the same length, which the processor can predict, and the next overwrites its excess.
    #[inline(always)]
    fn preview_short(&mut self, change: Change) {
        let len = self.order.len();
        let mut copy = |from: usize, to: usize| {
            self.trial[to..to + len].copy_from_slice(&self.mirrored[from..from + len]);
        };
        copy(0, 0);
        match change {
            Change::Swap(first, second) => self.trial.swap(first, second),
            Change::Reverse(start, end) => {
                copy(2 * len - end, start);
                copy(end, end);
            }
            Change::Exchange(start, middle, end) => {
                copy(middle, start);
                copy(start, start + end - middle);
                copy(end, end);
            }
        }
    }

    #[inline(always)]
    fn preview_long(&mut self, change: Change) {
        let Self { order, trial, .. } = self;
        let differs = match change {
            Change::Swap(first, second) => ([first, second], 0..0),
            _ => ([0, 0], change.span()),
        };
        let ([first, second], span) = std::mem::replace(&mut self.previewed, differs);
        trial.swap(first, second);
        trial[span.clone()].copy_from_slice(&order[span]);
        match change {
            Change::Swap(first, second) => trial.swap(first, second),
            Change::Reverse(start, end) => {
                copy_reversed(&order[start..end], &mut trial[start..end]);
            }
            Change::Exchange(start, middle, end) => {
                let (front, back) = trial[start..end].split_at_mut(end - middle);
                front.copy_from_slice(&order[middle..end]);
                back.copy_from_slice(&order[start..middle]);
            }
        }
    }

    #[inline(always)]
    pub(super) fn take(&mut self, change: Change) {
        self.preview(change);
        self.previewed = Default::default();
        let order = &mut *self.order;
        let places = &mut *self.places;
        if let Change::Swap(first, second) = change {
            places.swap(order[first].index(), order[second].index());
            order.swap(first, second);
        } else {
            let changed = &self.trial[change.span()];
            order[change.span()].copy_from_slice(changed);
            for (item, place) in changed.iter().zip(change.span()) {
                places[item.index()] = E::from_index(place);
            }
        }
        self.mirror();
    }

    /// A reversal's inner edges, which only turn round, are left out.
    #[inline(always)]
    pub(super) fn rewiring(&self, change: Change) -> Rewiring {
        match change {
            Change::Swap(first, second) if second > first + 1 => {
                let ([a, b], c) = (self.cut(first), self.at(first + 1));
                let ([d, e], f) = (self.cut(second), self.at(second + 1));
                Rewiring::new(
                    [[a, b], [b, c], [d, e], [e, f]],
                    [[a, e], [e, c], [d, b], [b, f]],
                )
            }
            Change::Swap(first, second) => self.exchanged([first, second, second + 1]),
            Change::Reverse(start, end) => {
                let [[a, b], [c, d]] = [self.cut(start), self.cut(end)];
                Rewiring::new([[a, b], [c, d]], [[a, c], [b, d]])
            }
            Change::Exchange(start, middle, end) => self.exchanged([start, middle, end]),
        }
    }

    /// The change that makes the same edges here as `change` did in another order, where it had this `rewiring`.
    pub(super) fn relocated(&self, change: Change, rewiring: &Rewiring) -> Option<Change> {
        let broken = rewiring.broken();
        let place = |edge: usize, end: usize| self.place_of(broken[edge][end]);
        let cut = |edge: usize, old: usize| match old {
            0 => 0,
            _ if old == self.order.len() => old,
            _ => place(edge, 0).max(place(edge, 1)),
        };
        let moved = match change {
            Change::Swap(..) => {
                let places = [place(0, 1), place(broken.len() - 1, 0)];
                Change::Swap(places[0].min(places[1]), places[0].max(places[1]))
            }
            Change::Reverse(start, end) => {
                let cuts = [cut(0, start), cut(1, end)];
                Some(Change::Reverse(cuts[0].min(cuts[1]), cuts[0].max(cuts[1])))
                    .filter(|it| it.span().len() > 1)?
            }
            Change::Exchange(start, middle, end) => {
                let mut cuts = [cut(0, start), cut(1, middle), cut(2, end)];
                cuts.sort_unstable();
                (cuts[0] < cuts[1] && cuts[1] < cuts[2])
                    .then_some(Change::Exchange(cuts[0], cuts[1], cuts[2]))?
            }
        };
        let here = self.rewiring(moved);
        let has_all = |own: &[Edge], others: &[Edge]| {
            others
                .iter()
                .all(|&[a, b]| own.contains(&[a, b]) || own.contains(&[b, a]))
        };
        (has_all(here.broken(), broken) && has_all(here.made(), rewiring.made())).then_some(moved)
    }

    /// The edge that leads to a place.
    #[inline]
    fn cut(&self, place: usize) -> Edge {
        [self.before(place), self.at(place)]
    }

    #[inline]
    fn exchanged(&self, [start, middle, end]: [usize; 3]) -> Rewiring {
        let [[a, b], [c, d], [e, f]] = [self.cut(start), self.cut(middle), self.cut(end)];
        Rewiring::new([[a, b], [c, d], [e, f]], [[a, d], [e, b], [c, f]])
    }
}

#[inline]
fn copy_reversed<E: Copy>(source: &[E], target: &mut [E]) {
    for (slot, &item) in target.iter_mut().zip(source.iter().rev()) {
        *slot = item;
    }
}
