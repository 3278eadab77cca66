//! Settles a sheet's decimal mark, and reads its numbers by that.

use std::fmt::Display;

use permevo_engine::text::{Quoted, quoted};
use permevo_problems::setting::Setting;

use super::cells::Cell;
use super::fault::Fault;
use super::value::{Quantity, Unit};
use crate::Error;
use crate::format::DecimalMark;

/// With fewer cells like `1,234`, their three decimals may be chance.
const TELLING_COUNT: usize = 3;

/// What the numbers of one quantity say, when none of them settles the mark.
#[derive(Default)]
struct Tally {
    /// Cells such as `1,234`.
    doubtful: usize,
    /// Whether there are cells such as `870`, and such as `1234`.
    has_hundreds: bool,
    has_bare_thousands: bool,
}

fn number(text: &str, mark: DecimalMark) -> Option<f64> {
    Some(Quantity::parse(text, mark)?.value)
}

/// The mark of a sheet whose numbers are `quantities`: each a column, or a whole matrix.
pub(super) fn settle<'a>(
    quantities: Vec<Box<dyn Iterator<Item = Cell<'a>> + 'a>>,
    separator: u8,
    notes: &mut Vec<String>,
) -> Result<DecimalMark, Error> {
    let mut example = None;
    let mut tallies = Vec::new();
    for cells in quantities {
        let mut tally = Tally::default();
        for cell in cells {
            let readings = match cell.text.parse::<u32>() {
                Ok(whole) => [Some(whole.into()); 2],
                Err(_) => {
                    [DecimalMark::Point, DecimalMark::Comma].map(|mark| number(cell.text, mark))
                }
            };
            match readings {
                [Some(_), None] => return Ok(DecimalMark::Point),
                [None, Some(_)] => return Ok(DecimalMark::Comma),
                [Some(one), Some(other)] if one != other => {
                    example.get_or_insert(cell);
                    tally.doubtful += 1;
                }
                [Some(whole), _] => {
                    tally.has_hundreds |= (100.0..1000.0).contains(&whole.abs());
                    tally.has_bare_thousands |= (1e3..1e6).contains(&whole.abs());
                }
                [None, None] => {}
            }
        }
        tallies.push(tally);
    }
    let Some(example) = example else {
        return Ok(DecimalMark::Point);
    };
    let written = if example.text.contains('.') {
        DecimalMark::Point
    } else {
        DecimalMark::Comma
    };
    let is_grouped =
        |tally: &Tally| tally.doubtful > 0 && tally.has_hundreds && !tally.has_bare_thousands;
    let looks_grouped = tallies.iter().any(is_grouped);
    let is_telling = tallies.iter().map(|tally| tally.doubtful).sum::<usize>() >= TELLING_COUNT;
    let found = quoted(example.text);

    let mark = match (written, separator) {
        // Where commas part the cells, a point starts the decimals.
        (_, b',') => DecimalMark::Point,
        _ if !looks_grouped => written,
        (DecimalMark::Comma, _) | (_, b';') if is_telling => written.other(),
        (DecimalMark::Point, _) if separator != b';' && !is_telling => written,
        _ => return Err(Error::on_line(example.line, Fault::DoubtfulMark { found })),
    };
    let is_usual = written == DecimalMark::Point && separator == b',' && !looks_grouped;
    if !is_usual {
        let [taken, other] =
            [mark, mark.other()].map(|mark| number(example.text, mark).unwrap_or_default());
        notes.push(format!(
            "read {found} as {taken}; if it is {other}, use {}",
            Setting::Decimal.to(mark.other())
        ));
    }
    Ok(mark)
}

/// Reads the numbers of one sheet, which must all be in one unit.
pub(super) struct Numbers {
    mark: DecimalMark,
    /// The first number other than 0, as it is written and as it was read.
    first: Option<(Quoted, Quantity)>,
    /// Tells of the first number whose thousands were grouped by the other mark.
    grouped: Option<String>,
}

impl Numbers {
    pub(super) fn new(mark: DecimalMark) -> Self {
        Self {
            mark,
            first: None,
            grouped: None,
        }
    }

    /// A cell that is no number is refused as not what was `expected`.
    pub(super) fn read(&mut self, cell: Cell<'_>, expected: impl Display) -> Result<f64, Error> {
        let Some(quantity) = Quantity::parse(cell.text, self.mark) else {
            if number(cell.text, self.mark.other()).is_none() {
                return Err(cell.refusal(expected));
            }
            let fault = Fault::OtherMark {
                column: cell.column + 1,
                found: quoted(cell.text),
                mark: self.mark,
            };
            return Err(Error::on_line(cell.line, fault));
        };
        let Quantity { value, unit } = quantity;
        if value != 0.0 {
            let (written, first) = self
                .first
                .get_or_insert_with(|| (quoted(cell.text), quantity));
            if first.unit != unit {
                let fault = Fault::MixedUnits(written.clone(), quoted(cell.text));
                return Err(Error::on_line(cell.line, fault));
            }
        }
        let is_grouped = value.abs() >= 1e3 && cell.text.contains(self.mark.other().letter());
        if is_grouped && self.grouped.is_none() {
            self.grouped = Some(format!("read {} as {value}", quoted(cell.text)));
        }
        Ok(value)
    }

    /// Says that a unit or thousands marks were dropped, unless a note does already. Returns the unit.
    pub(super) fn finish(self, notes: &mut Vec<String>) -> Unit {
        let unit = self
            .first
            .as_ref()
            .map_or(Unit::None, |(_, first)| first.unit);
        let is_new = |grouped: &String| !notes.iter().any(|note| note.starts_with(grouped));
        if let Some(read) = self.grouped.filter(is_new) {
            let mark = self.mark;
            let setting = Setting::Decimal;
            notes.push(format!(
                "{read}, with `{mark}` as the decimal mark ({setting})"
            ));
        }
        if let Some((written, first)) = self.first.filter(|(_, it)| it.unit != Unit::None) {
            notes.push(format!(
                "read {written} as {}, and the cost is in that unit",
                first.value
            ));
        }
        unit
    }
}
