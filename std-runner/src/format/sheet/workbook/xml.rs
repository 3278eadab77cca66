//! The XML parts of a workbook's archive.

use std::io::{BufRead, BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use super::damaged;
use crate::Error;

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Hands each event of a part to `take`. An empty element comes as a start and an end.
pub(super) fn scan(
    archive: &mut Archive<'_>,
    part: &str,
    take: &mut dyn FnMut(Event<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut input = BufReader::new(archive.by_name(part).map_err(damaged)?);
    let mut reader = Reader::from_reader(&mut input as &mut dyn BufRead);
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            event => take(event)?,
        }
    }
}

/// The first attribute of this name, in any namespace.
pub(super) fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut all = element.attributes().flatten();
    let found = all.find(|it| it.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}

pub(super) fn is_set(element: &BytesStart<'_>, name: &str) -> bool {
    matches!(attribute(element, name).as_deref(), Some("1" | "true"))
}
