//! From a file's bytes to text with plain line ends.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use permevo_engine::error::InFile;

use crate::Error;

pub(super) const MAX_BYTES: u64 = 1 << 30;
const GZIP: &[u8] = b"\x1f\x8b";
/// The container of Excel's old files, and of any that has a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";
pub(super) const ZIP: &[u8] = b"PK\x03\x04";
const BYTE_ORDER_MARK: char = '\u{feff}';
/// Ctrl-Z, with which DOS ends a file.
const END_MARK: char = '\u{1a}';

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("the file is past the limit of 1 GiB")]
    TooLarge,
    #[error("this is an archive or a workbook; unpack it, or save it as CSV")]
    Archive,
    #[error(
        "this is an .xls workbook, or one with a password; save it as .xlsx or CSV, without one"
    )]
    OldWorkbook,
    #[error("this is not {0} text")]
    NotText(&'static str),
}

pub(crate) struct Text {
    pub(crate) content: String,
    /// Says that the encoding is a guess, if it is.
    pub(super) note: Option<String>,
}

pub(crate) fn read_text(path: &Path) -> Result<Text, Error> {
    decode(&read_bytes(path)?).in_file(path)
}

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let file = std::fs::File::open(path).in_file(path)?;
    if file.metadata().in_file(path)?.len() > MAX_BYTES {
        return Err(Error::in_file(path, Fault::TooLarge));
    }
    // A pipe has no size to check, so the read is bounded too.
    let mut bytes = Vec::new();
    file.take(MAX_BYTES + 1)
        .read_to_end(&mut bytes)
        .in_file(path)?;
    Ok(bytes)
}

/// UTF-8 with a stray byte is an error to report, not another encoding.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        invalid += chunk.invalid().len();
    }
    valid >= invalid
}

pub(super) fn decode(bytes: &[u8]) -> Result<Text, Error> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::failure(Fault::TooLarge));
    }
    if bytes.starts_with(GZIP) || bytes.starts_with(ZIP) {
        return Err(Error::failure(Fault::Archive));
    }
    if bytes.starts_with(COMPOUND_FILE) {
        return Err(Error::failure(Fault::OldWorkbook));
    }
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        (_, [1..=255, 0, _, 0, ..]) => UTF_16LE,
        (_, [0, 1..=255, 0, _, ..]) => UTF_16BE,
        _ if is_mostly_utf8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    };
    let (mut text, _, has_errors) = encoding.decode(bytes);
    let is_bad = |letter| letter == '\0' || (has_errors && letter == char::REPLACEMENT_CHARACTER);
    if let Some(at) = text.find(is_bad) {
        let line = 1 + text[..at].matches('\n').count();
        return Err(Error::on_line(line, Fault::NotText(encoding.name())));
    }
    // Files joined end to end have byte order marks inside, which would hide a heading.
    if text.contains(BYTE_ORDER_MARK) {
        text = text.replace(BYTE_ORDER_MARK, "").into();
    }
    let text = text.trim_end_matches(END_MARK);
    let content = if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into()
    };
    let note = "the file is not UTF-8, and was read as Windows-1252; if names look wrong, save it as UTF-8";
    Ok(Text {
        content,
        note: (encoding == WINDOWS_1252).then(|| note.into()),
    })
}
