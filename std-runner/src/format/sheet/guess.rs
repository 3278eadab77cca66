//! What each layout answers when it is held against a table.

use std::collections::HashMap;
use std::sync::Arc;

use super::cells::Cell;
use super::route::ItemRows;
use crate::Error;
use crate::format::{DecimalMark, ReadOptions};
use crate::problem::Kind;
use crate::problem::tour::{Tour, Trip};

/// What speaks for a layout, the weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    None,
    /// It does not fit, but comes near enough that its refusal is the one to give.
    NearMiss,
    /// It fits, as it might by chance.
    Faint,
    /// The table has just the columns that it needs.
    Shape,
    /// The cells hold what only it explains: degrees, or the same stops in two columns.
    Content,
    /// A diagonal of placeholders, or a triangle.
    Diagonal,
    /// The headings name its columns.
    Headings,
    /// The same labels stand above and beside.
    Labels,
}

pub(super) struct Guess<'a> {
    pub(super) evidence: Evidence,
    /// A refusal with more evidence beats a reading with less.
    pub(super) layout: Result<Box<dyn Layout + 'a>, Error>,
    pub(super) notes: Vec<String>,
}

impl Guess<'_> {
    pub(super) fn refusal(evidence: Evidence, error: Error) -> Self {
        Self {
            evidence,
            layout: Err(error),
            notes: Vec::new(),
        }
    }
}

/// Where a table's stops and numbers are.
pub(super) trait Layout {
    /// The cells that the decimal mark applies to, by quantity.
    fn quantities(&self) -> Vec<Box<dyn Iterator<Item = Cell<'_>> + '_>>;

    /// The third step.
    fn build(
        &self,
        mark: DecimalMark,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Items, Error>;
}

/// What a sheet holds.
pub(super) struct Items {
    pub(super) kind: Arc<dyn Kind>,
    pub(super) names: Vec<String>,
    pub(super) rows: ItemRows,
    /// How it was read, in one line.
    pub(super) reading: String,
}

pub(super) fn round_trip(tour: Tour) -> Arc<dyn Kind> {
    Arc::new(Trip::round(tour))
}

/// The places of the first text to stand twice in `texts`.
pub(super) fn first_repeat<'a>(texts: impl Iterator<Item = &'a str>) -> Option<[usize; 2]> {
    let mut places = HashMap::with_capacity(texts.size_hint().0);
    texts
        .enumerate()
        .find_map(|(place, text)| Some([places.insert(text, place)?, place]))
}

/// Whether these are whole numbers that go up by one.
pub(super) fn counts_up<'a>(texts: impl Iterator<Item = &'a str>) -> bool {
    let mut previous = None;
    texts.into_iter().all(|text| {
        let number = text
            .parse::<i128>()
            .ok()
            .or_else(|| Some(text.parse::<f64>().ok().filter(|it| it.fract() == 0.0)? as i128));
        let expected =
            std::mem::replace(&mut previous, number).map(|before| before.saturating_add(1));
        number.is_some() && (expected.is_none() || expected == number)
    })
}
