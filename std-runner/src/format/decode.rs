//! From a file's bytes to text with plain line ends.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Parsed;
use crate::Error;
use crate::error::InFile;

const MAX_BYTES: u64 = 1 << 30;

pub(crate) fn read_text(path: &Path) -> Result<String, Error> {
    let (file, mut bytes) = (std::fs::File::open(path).in_file(path)?, Vec::new());
    // A pipe has no size to check, so the read is bounded too.
    if file.metadata().in_file(path)?.len() > MAX_BYTES
        || file
            .take(MAX_BYTES + 1)
            .read_to_end(&mut bytes)
            .in_file(path)? as u64
            > MAX_BYTES
    {
        return Err(Error::in_file(path, "the file is past the limit of 1 GiB"));
    }
    decode(&bytes).in_file(path)
}

/// UTF-8 with a stray byte is an error to report, not another encoding.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        invalid += chunk.invalid().len();
    }
    valid >= invalid
}

pub(super) fn decode(bytes: &[u8]) -> Parsed<String> {
    if bytes.starts_with(&[0x1f, 0x8b]) || bytes.starts_with(b"PK\x03\x04") {
        return Err("this is an archive or a workbook; unpack it, or save it as CSV".into());
    }
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        (_, [1..=255, 0, _, 0, ..]) => UTF_16LE,
        (_, [0, 1..=255, 0, _, ..]) => UTF_16BE,
        _ if is_mostly_utf8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    };
    let (text, _, has_errors) = encoding.decode(bytes);
    if let Some(at) =
        text.find(|letter| letter == '\0' || (has_errors && letter == char::REPLACEMENT_CHARACTER))
    {
        return Err(format!(
            "line {}: this is not {} text",
            1 + text[..at].matches('\n').count(),
            encoding.name()
        ));
    }
    // Files joined end to end have byte order marks inside, which would hide a heading.
    let text = if text.contains('\u{feff}') {
        text.replace('\u{feff}', "").into()
    } else {
        text
    };
    let text = text.trim_end_matches('\u{1a}');
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into()
    })
}
