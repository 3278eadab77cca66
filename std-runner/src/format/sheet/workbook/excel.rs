//! An `.xlsx` workbook. `calamine` reads its cells, and what that does not tell is looked up here.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx};
use quick_xml::events::Event;

use super::rows::{Merged, Rows};
use super::xml::{Archive, attribute, is_set, scan};
use super::{Fault, Workbook, Worksheet, cleaned, damaged};
use crate::Error;

pub(super) const MAIN_PART: &str = "xl/workbook.xml";
const RELATIONS: &str = "xl/_rels/workbook.xml.rels";
const SECONDS_IN_DAY: f64 = 86_400.0;

pub(super) struct Excel<'a> {
    cells: Xlsx<Cursor<&'a [u8]>>,
    archive: Archive<'a>,
    /// The part of the archive for each worksheet's name.
    parts: HashMap<String, String>,
    /// Programs that write formulas without working them out ask for this, and save 0 as each value.
    wants_calculating: bool,
}

impl<'a> Excel<'a> {
    pub(super) fn open(bytes: &'a [u8], mut archive: Archive<'a>) -> Result<Self, Error> {
        let cells = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut targets = HashMap::new();
        scan(&mut archive, RELATIONS, &mut |event| {
            if let Event::Start(element) = event {
                targets.extend(attribute(&element, "Id").zip(attribute(&element, "Target")));
            }
            Ok(())
        })?;
        let part = |id: String| {
            let target = targets.get(&id)?;
            Some(
                target
                    .strip_prefix('/')
                    .map_or_else(|| format!("xl/{target}"), String::from),
            )
        };
        let mut parts = HashMap::new();
        let mut wants_calculating = false;
        scan(&mut archive, MAIN_PART, &mut |event| {
            if let Event::Start(element) = event {
                parts.extend(
                    attribute(&element, "name").zip(attribute(&element, "id").and_then(part)),
                );
                wants_calculating |= is_set(&element, "fullCalcOnLoad");
            }
            Ok(())
        })?;
        Ok(Self {
            cells,
            archive,
            parts,
            wants_calculating,
        })
    }

    /// From 0.
    fn hidden_rows(&mut self, name: &str) -> Result<HashSet<usize>, Error> {
        let mut hidden = HashSet::new();
        let Some(part) = self
            .parts
            .get(name)
            .filter(|it| self.archive.index_for_name(it).is_some())
        else {
            return Ok(hidden);
        };
        let mut line = 0;
        scan(&mut self.archive, part, &mut |event| {
            if let Event::Start(element) = event
                && element.local_name().as_ref() == "row"
            {
                line = attribute(&element, "r")
                    .and_then(|it| it.parse::<u32>().ok())
                    .map_or(line + 1, |it| it as usize);
                if is_set(&element, "hidden") {
                    hidden.extend(line.checked_sub(1));
                }
            }
            Ok(())
        })?;
        Ok(hidden)
    }
}

impl Workbook for Excel<'_> {
    fn worksheets(&self) -> Vec<Worksheet> {
        let sheets = self.cells.sheets_metadata().iter();
        let worksheet = |sheet: &calamine::Sheet| Worksheet {
            name: sheet.name.clone(),
            is_shown: sheet.visible == SheetVisible::Visible,
        };
        sheets
            .filter(|it| it.typ == SheetType::WorkSheet)
            .map(worksheet)
            .collect()
    }

    /// Cell by cell, since two cells far apart would make a whole range enormous.
    fn read(&mut self, name: &str, rows: &mut Rows) -> Result<(), Error> {
        let hidden = self.hidden_rows(name)?;
        let by_corner = |it: calamine::Dimensions| {
            let merged = Merged {
                rows: it.start.0 as usize..=it.end.0 as usize,
                columns: it.start.1 as usize..=it.end.1.max(it.start.1) as usize,
            };
            (it.start, merged)
        };
        let merged = self
            .cells
            .merge_cells_by_sheet_name(name)
            .map_err(damaged)?;
        let mut merged: HashMap<_, _> = merged.into_iter().map(by_corner).collect();
        let mut first_formula = None;
        let mut are_all_zero = true;
        let mut cells = self.cells.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
            let [row, column] = [cell.pos.0, cell.pos.1].map(|it| it as usize);
            let value = Data::from(cell.value);
            if cell.formula.is_some() {
                let refusal = || Error::on_line(row + 1, Fault::NoValue(column + 1));
                if value == Data::Empty {
                    return Err(refusal());
                }
                first_formula.get_or_insert_with(refusal);
                are_all_zero &= is_zero(&value);
            }
            if value != Data::Empty {
                rows.start(row, hidden.contains(&row))?;
                let text = text_of(&value, rows);
                rows.add(column, text, merged.remove(&cell.pos))?;
            }
        }
        match first_formula {
            Some(refusal) if self.wants_calculating && are_all_zero => Err(refusal),
            _ => Ok(()),
        }
    }
}

fn is_zero(value: &Data) -> bool {
    match value {
        Data::DateTime(time) => time.as_f64() == 0.0,
        Data::Int(whole) => *whole == 0,
        Data::Float(real) => *real == 0.0,
        _ => false,
    }
}

fn text_of(value: &Data, rows: &mut Rows) -> String {
    match value {
        Data::Float(number) => rows.number(*number),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 2.0 => {
            rows.clock(time.as_f64() * SECONDS_IN_DAY)
        }
        Data::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        other => cleaned(&other.to_string()),
    }
}
