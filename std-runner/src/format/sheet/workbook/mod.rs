//! The cells of one worksheet of an `.xlsx` or `.ods` workbook.

mod excel;
mod open_document;
mod rows;
mod xml;

use std::io::{self, Cursor, Read};

use excel::Excel;
use open_document::OpenDocument;
use permevo_engine::error::catching;
use permevo_engine::text::{Quoted, printable, quoted};
use permevo_problems::setting::Setting;
use rows::Rows;
use unicode_normalization::UnicodeNormalization;
use xml::Archive;
use zip::ZipArchive;

use super::cells::Table;
use crate::Error;
use crate::format::ReadOptions;
use crate::format::decode::{MAX_BYTES, ZIP};
use crate::format::pick::{Part, pick};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("this is an archive, and no .xlsx or .ods workbook; unpack it, or save it as CSV")]
    NoWorkbook,
    #[error("the workbook cannot be read: {0}")]
    Damaged(String),
    #[error("unpacked, the workbook is past the limit of 1 GiB")]
    TooLarge,
    #[error(
        "column {0} has a formula whose value was never worked out; open the workbook in a spreadsheet, and save it"
    )]
    NoValue(usize),
}

fn damaged(cause: impl ToString) -> Error {
    Error::failure(Fault::Damaged(printable(&cause.to_string())))
}

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP)
}

#[derive(Clone)]
struct Worksheet {
    name: String,
    is_shown: bool,
}

trait Workbook {
    fn worksheets(&self) -> Vec<Worksheet>;

    fn read(&mut self, name: &str, rows: &mut Rows) -> Result<(), Error>;
}

/// The cells of a worksheet, and what was noticed in reading them.
pub(super) struct Found {
    pub(super) table: Table,
    pub(super) name: Quoted,
    pub(super) notes: Vec<String>,
}

/// Which worksheet to read.
pub(super) struct Wanted<'a> {
    /// What the user gave for `setting`.
    pub(super) picked: Option<&'a str>,
    pub(super) setting: Setting,
    /// Without that, it is the only one that has cells, or else the only one of those that passes this.
    pub(super) test: &'a dyn Fn(&Table) -> bool,
}

pub(super) fn read(
    bytes: &[u8],
    wanted: &Wanted<'_>,
    options: &ReadOptions,
) -> Result<Found, Error> {
    // The parsers are not ours, and a damaged file is no reason to crash.
    catching(|| {
        let mut workbook = open(bytes)?;
        let sheets = workbook.worksheets();
        let mut read = |name: &str| {
            let mut rows = Rows::new(options);
            workbook.read(name, &mut rows)?;
            let mut notes = Vec::new();
            Ok(Found {
                table: rows.finish(&mut notes)?,
                name: quoted(name),
                notes,
            })
        };
        if wanted.picked.is_none() {
            let shown = sheets
                .iter()
                .filter(|it| it.is_shown)
                .map(|it| read(&it.name));
            let mut filled = shown
                .filter(|it: &Result<_, Error>| !it.as_ref().is_ok_and(|it| it.table.len() == 0))
                .peekable();
            let first = filled
                .next()
                .ok_or_else(|| Error::failure(super::Fault::NoNumbers))?;
            if filled.peek().is_none() {
                return first;
            }
            let passes =
                |it: &Result<Found, _>| it.as_ref().map_or(true, |it| (wanted.test)(&it.table));
            let mut passing = [first].into_iter().chain(filled).filter(passes);
            if let (Some(only), None) = (passing.next(), passing.next()) {
                return only;
            }
        }
        let part = |sheet: &Worksheet| Part {
            name: Some(sheet.name.clone()),
            remark: String::new(),
        };
        let parts: Vec<_> = sheets.iter().map(part).collect();
        read(&sheets[pick(&parts, "worksheet", wanted.picked, wanted.setting)?].name)
    })
}

fn open(bytes: &[u8]) -> Result<Box<dyn Workbook + '_>, Error> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let has = |name| archive.index_for_name(name).is_some();
    let is_open_document = has(open_document::MAIN_PART);
    if !is_open_document && !has(excel::MAIN_PART) {
        return Err(Error::failure(Fault::NoWorkbook));
    }
    check_size(&mut archive)?;
    Ok(if is_open_document {
        Box::new(OpenDocument::open(archive)?)
    } else {
        Box::new(Excel::open(bytes, archive)?)
    })
}

/// The sizes that the archive states refuse most at once, and unpacking shows whether they are true.
fn check_size(archive: &mut Archive<'_>) -> Result<(), Error> {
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

/// Text as it would come from a file: with its accents composed, and no NUL.
fn cleaned(text: &str) -> String {
    text.replace('\0', "").nfc().collect()
}
