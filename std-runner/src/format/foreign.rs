//! Formats that hold stops and are not read. Their numbers might otherwise pass for a sheet's.

use crate::Error;

/// A format shows itself within this many bytes.
const HEAD: usize = 4096;

#[derive(Debug, thiserror::Error)]
#[error("this is {0}, which is not read; save the stops as CSV, with the columns {1}")]
struct Foreign(&'static str, &'static str);

pub(super) fn refuse(text: &str) -> Result<(), Error> {
    const GLOBE: &str = "name,lat,lon";
    const PLANE: &str = "name,x,y";
    let head = String::from_utf8_lossy(&text.as_bytes()[..text.len().min(HEAD)]);
    let packed: String = head.split_whitespace().collect();
    let is_json = packed.trim_start_matches('[').starts_with("{\"");
    let is_xml = packed.starts_with("<?xml");
    let found = if is_json && (packed.contains("\"Feature") || packed.contains("\"coordinates\"")) {
        Foreign("GeoJSON", GLOBE)
    } else if is_json {
        Foreign("JSON", PLANE)
    } else if packed.starts_with("<gpx") || (is_xml && packed.contains("<gpx")) {
        Foreign("GPX", GLOBE)
    } else if packed.starts_with("<kml") || (is_xml && packed.contains("<kml")) {
        Foreign("KML", GLOBE)
    } else if is_xml {
        Foreign("XML", PLANE)
    } else if is_excellon(&head) {
        Foreign("an Excellon drill file", PLANE)
    } else {
        return Ok(());
    };
    Err(Error::failure(found))
}

/// It opens with `M48` after any comments, or has holes such as `X0125Y-0300`.
fn is_excellon(head: &str) -> bool {
    let is_hole = |line: &&str| {
        let numbers = line.strip_prefix('X').and_then(|it| it.split_once('Y'));
        numbers.is_some_and(|(x, y)| x.parse::<f64>().is_ok() && y.parse::<f64>().is_ok())
    };
    let lines = head.lines().map(str::trim);
    let first = lines
        .clone()
        .find(|line| !line.starts_with([';', '%']) && !line.is_empty());
    first == Some("M48") || lines.filter(is_hole).count() > 1
}
