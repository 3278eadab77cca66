//! Whether a trip returns, and where it must start and end.

use std::fmt;

use permevo::Element;

use crate::setting::Setting;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// It is written from its `first` stop.
    Round {
        first: usize,
    },
    Open(Pins),
}

#[derive(Clone, Copy, Debug)]
pub enum End {
    Start,
    Finish,
}

impl End {
    pub fn setting(self) -> Setting {
        match self {
            Self::Start => Setting::Start,
            Self::Finish => Setting::End,
        }
    }
}

/// As a verb.
impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Start => "start",
            Self::Finish => "end",
        })
    }
}

/// The ends of a path. One that is not pinned may be any stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pins {
    pub start: Option<usize>,
    pub end: Option<usize>,
}

impl Pins {
    pub(super) const NONE: Self = Self {
        start: None,
        end: None,
    };

    pub(super) fn holds(self, stop: usize) -> bool {
        self.start == Some(stop) || self.end == Some(stop)
    }

    pub(super) fn free_ends(self) -> usize {
        usize::from(self.start.is_none()) + usize::from(self.end.is_none())
    }
}

impl Shape {
    /// The stops as they are visited. A pinned stop goes to its end from wherever it stands in
    /// `order`, so every order is a trip, and no operator needs to know of the pins.
    #[inline(always)]
    pub(super) fn visits<E: Element>(self, order: &[E]) -> impl Iterator<Item = usize> + Clone {
        let pins = match self {
            Self::Open(pins) => pins,
            Self::Round { .. } => Pins {
                start: None,
                end: (order.len() > 1).then(|| order[0].index()),
            },
        };
        let is_round = matches!(self, Self::Round { .. });
        let stops = order.iter().map(|stop| stop.index());
        let between = stops.filter(move |&stop| is_round || !pins.holds(stop));
        pins.start.into_iter().chain(between).chain(pins.end)
    }

    pub(crate) fn edges<E: Element>(self, order: &[E]) -> impl Iterator<Item = (usize, usize)> {
        let visits = self.visits(order);
        visits.clone().zip(visits.skip(1))
    }

    /// Makes `order` read as the trip goes.
    pub(super) fn tidy(self, order: &mut [u32]) {
        let place_of = |order: &[u32], wanted| order.iter().position(|stop| stop.index() == wanted);
        match self {
            Self::Round { first } => order.rotate_left(place_of(order, first).unwrap_or(0)),
            Self::Open(Pins { start, end }) => {
                if let Some(place) = start.and_then(|start| place_of(order, start)) {
                    order[..=place].rotate_right(1);
                }
                if let Some(place) = end.and_then(|end| place_of(order, end)) {
                    order[place..].rotate_left(1);
                }
            }
        }
    }
}
