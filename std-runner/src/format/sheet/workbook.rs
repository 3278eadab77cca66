//! The cells of one worksheet of an `.xlsx` or `.ods` workbook.

use std::io::{self, Cursor, Read};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx};
use permevo_engine::error::catching;
use permevo_engine::text::{Quoted, quoted};
use unicode_normalization::UnicodeNormalization;
use zip::ZipArchive;

use super::cells::Table;
use crate::Error;
use crate::format::decode::{MAX_BYTES, ZIP};
use crate::format::pick::{Part, pick};
use crate::format::{DecimalMark, Format, ReadOptions};

/// As many as the largest matrix has.
const MAX_CELLS: usize = 101_000_000;
const SECONDS_IN_DAY: f64 = 86_400.0;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("this is an archive, and no .xlsx or .ods workbook; unpack it, or save it as CSV")]
    NoWorkbook,
    #[error("the workbook cannot be read: {0}")]
    Damaged(String),
    #[error("unpacked, the workbook is past the limit of 1 GiB")]
    TooLarge,
    #[error("the worksheet is past the limit of {MAX_CELLS} cells")]
    TooManyCells,
    #[error("a workbook holds points, a matrix, edges or jobs, and not {0}")]
    OtherFormat(Format),
    #[error(
        "column {0} has a formula whose value was never saved; open the workbook in a spreadsheet, and save it"
    )]
    NoValue(usize),
}

fn damaged(cause: impl ToString) -> Error {
    Error::failure(Fault::Damaged(permevo_engine::text::printable(
        &cause.to_string(),
    )))
}

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP)
}

enum Workbook<'a> {
    Excel(Box<Xlsx<Cursor<&'a [u8]>>>),
    OpenDocument(Box<Ods<Cursor<&'a [u8]>>>),
}

/// The table and the name of the worksheet that is picked, or else of the only one with any cells.
pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<(Table, Quoted), Error> {
    if let Some(format @ (Format::Tsplib | Format::Qaplib | Format::Wtsds)) = options.format {
        return Err(Error::usage(Fault::OtherFormat(format)));
    }
    // The parsers are not ours, and a damaged file is no reason to crash.
    catching(|| {
        let mut workbook = Workbook::open(bytes)?;
        let mut sheets = workbook.sheets();
        if options.pick.is_none() {
            let is_shown = |it: &&calamine::Sheet| it.visible == SheetVisible::Visible;
            let mut only = None;
            let mut count = 0;
            for sheet in sheets.iter().filter(is_shown) {
                let table = workbook.table(&sheet.name, options);
                if count < 2 && !table.as_ref().is_ok_and(|it| it.len() == 0) {
                    only = Some((table, quoted(&sheet.name)));
                    count += 1;
                }
                if count > 1 {
                    break;
                }
            }
            match only {
                Some((table, name)) if count == 1 => return Ok((table?, name)),
                None => return Err(Error::failure(super::fault::Fault::NoNumbers)),
                Some(_) => {}
            }
        }
        let part = |sheet: &calamine::Sheet| Part {
            name: Some(sheet.name.clone()),
            remark: String::new(),
        };
        let parts: Vec<_> = sheets.iter().map(part).collect();
        let sheet = sheets.swap_remove(pick(&parts, "worksheet", options.pick.as_deref())?);
        Ok((workbook.table(&sheet.name, options)?, quoted(&sheet.name)))
    })
}

impl<'a> Workbook<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let has = |name| archive.index_for_name(name).is_some();
        let is_open_document = has("content.xml");
        if !is_open_document && !has("xl/workbook.xml") {
            return Err(Error::failure(Fault::NoWorkbook));
        }
        check_size(&mut archive)?;
        Ok(if is_open_document {
            Self::OpenDocument(Ods::new(Cursor::new(bytes)).map_err(damaged)?.into())
        } else {
            Self::Excel(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?.into())
        })
    }

    fn sheets(&self) -> Vec<calamine::Sheet> {
        let all = match self {
            Self::Excel(workbook) => workbook.sheets_metadata(),
            Self::OpenDocument(workbook) => workbook.sheets_metadata(),
        };
        all.iter()
            .filter(|it| it.typ == SheetType::WorkSheet)
            .cloned()
            .collect()
    }

    fn table(&mut self, name: &str, options: &ReadOptions) -> Result<Table, Error> {
        let mut rows = Rows::new(options.decimal.unwrap_or(DecimalMark::Point));
        match self {
            // Cell by cell, since two cells far apart would make a whole range enormous.
            Self::Excel(workbook) => {
                let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
                    let [row, column] = [cell.pos.0, cell.pos.1].map(|it| it as usize);
                    let value = Data::from(cell.value);
                    if value == Data::Empty && cell.formula.is_some() {
                        return Err(Error::on_line(row + 1, Fault::NoValue(column + 1)));
                    }
                    rows.add(row, column, &value)?;
                }
            }
            Self::OpenDocument(workbook) => {
                let range = workbook.worksheet_range(name).map_err(damaged)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, value) in range.used_cells() {
                    rows.add(top as usize + row, left as usize + column, value)?;
                }
            }
        }
        Ok(rows.finish())
    }
}

/// The sizes that the archive states refuse most at once, and unpacking shows whether they are true.
fn check_size(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<(), Error> {
    let mut total = 0_u64;
    for index in 0..archive.len() {
        total = total.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    if total > MAX_BYTES {
        return Err(Error::failure(Fault::TooLarge));
    }
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let stated = entry.size();
        if io::copy(&mut entry.take(stated + 1), &mut io::sink()).map_err(damaged)? > stated {
            return Err(damaged("a part is larger than it says"));
        }
    }
    Ok(())
}

/// Gathers cells, row by row, into a table.
struct Rows {
    table: Table,
    mark: DecimalMark,
    row: usize,
    cells: Vec<String>,
    cell_count: usize,
}

impl Rows {
    fn new(mark: DecimalMark) -> Self {
        Self {
            table: Table::empty(b','),
            mark,
            row: 0,
            cells: Vec::new(),
            cell_count: 0,
        }
    }

    fn add(&mut self, row: usize, column: usize, value: &Data) -> Result<(), Error> {
        if *value == Data::Empty {
            return Ok(());
        }
        if row < self.row {
            return Err(damaged("its rows are out of order"));
        }
        if row > self.row {
            self.end_row();
            self.row = row;
        }
        if self.cell_count + column >= MAX_CELLS || self.table.text().len() as u64 > MAX_BYTES {
            return Err(Error::failure(Fault::TooManyCells));
        }
        if matches!(value, Data::Float(number) if number.fract() != 0.0) {
            self.table.mark = Some(self.mark);
        }
        if column >= self.cells.len() {
            self.cells.resize(column + 1, String::new());
        }
        self.cells[column] = text_of(value, self.mark);
        Ok(())
    }

    /// A worksheet's rows have no ends, so none is shorter than those before it.
    fn end_row(&mut self) {
        self.cell_count += self.cells.len();
        self.table
            .push(self.row + 1, self.cells.iter().map(String::as_str));
        self.cells.iter_mut().for_each(String::clear);
    }

    fn finish(mut self) -> Table {
        self.end_row();
        self.table
    }
}

/// As a spreadsheet would save it in a CSV file, but with every digit.
fn text_of(value: &Data, mark: DecimalMark) -> String {
    let with_mark = |number: String| number.replace('.', &mark.letter().to_string());
    match value {
        Data::Float(number) => with_mark(number.to_string()),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 2.0 => {
            with_mark(clock(time.as_f64() * SECONDS_IN_DAY))
        }
        Data::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        Data::DurationIso(text) => {
            iso_seconds(text).map_or(text.clone(), |it| with_mark(clock(it)))
        }
        Data::String(text) => text.replace('\0', "").nfc().collect(),
        other => other.to_string(),
    }
}

/// Hours, minutes and seconds, to the millisecond.
fn clock(seconds: f64) -> String {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let millis = (seconds.abs() * 1000.0).round() as u64;
    let whole = millis / 1000;
    let text = format!(
        "{sign}{}:{:02}:{:02}",
        whole / 3600,
        whole / 60 % 60,
        whole % 60
    );
    match millis % 1000 {
        0 => text,
        rest => format!("{text}.{rest:03}"),
    }
}

/// The seconds in a duration as OpenDocument writes one: `PT01H06M49S`.
fn iso_seconds(text: &str) -> Option<f64> {
    let (hours, rest) = text.strip_prefix("PT")?.split_once('H')?;
    let (minutes, seconds) = rest.strip_suffix('S')?.split_once('M')?;
    let [hours, minutes, seconds] = [hours, minutes, seconds].map(|it| it.parse::<f64>().ok());
    Some(3600.0 * hours? + 60.0 * minutes? + seconds?)
}
