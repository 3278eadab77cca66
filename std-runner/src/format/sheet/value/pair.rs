//! Several coordinates in one cell: `60.98, 0.72`, `(3 4)`, `60°N 1°W` or `POINT (0.72 60.98)`.

use super::angle::Angle;

#[derive(Clone, Debug)]
pub(crate) struct Pair<'a> {
    /// Two or three.
    pub(crate) parts: Vec<&'a str>,
    /// Well-known text, which puts the longitude first.
    pub(crate) is_wkt: bool,
    is_bracketed: bool,
}

impl Pair<'_> {
    /// Whether this can hardly be anything but coordinates, as `12 34` can.
    pub(crate) fn is_plain(&self) -> bool {
        let is_precise =
            |part: &&str| part.contains('.') || Angle::parse(part).is_some_and(|it| it.is_marked);
        self.is_bracketed || self.parts.iter().any(is_precise)
    }
}

pub(crate) fn split_pair(text: &str) -> Option<Pair<'_>> {
    let (tag, inside) = match text.strip_suffix([')', ']']) {
        Some(open) => open.split_once(['(', '['])?,
        None => ("", text),
    };
    // PostGIS puts `SRID=4326;` first.
    let tag = tag.rsplit(';').next()?.replace(' ', "").to_uppercase();
    let is_wkt = matches!(&*tag, "POINT" | "POINTZ");
    if !is_wkt && !tag.is_empty() {
        return None;
    }
    let inside = inside.trim();
    let is_part = |part: &&str| Angle::parse(part).is_some();
    let parts =
        cuts(inside).find(|parts| matches!(parts.len(), 2 | 3) && parts.iter().all(is_part))?;
    Some(Pair {
        parts,
        is_wkt,
        is_bracketed: inside.len() < text.trim().len(),
    })
}

/// The ways to cut `text` up, the surest first.
fn cuts(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let at_gap = move |gap: &str| {
        text.split(gap)
            .map(str::trim)
            .filter(|part| !part.is_empty())
            .collect()
    };
    let at_hemisphere = text
        .get(1..)
        .and_then(|rest| rest.find(['N', 'S', 'E', 'W']))
        .map(|at| {
            // The letter ends the first angle, unless each angle starts with its own.
            let is_prefixed = text.starts_with(|first: char| first.is_alphabetic());
            let (first, second) = text.split_at(at + if is_prefixed { 1 } else { 2 });
            [first, second]
                .map(|part| part.trim_matches([' ', ',', ';']))
                .into()
        });
    let has_exponent = text.contains("E+") || text.contains("E-");
    let at_hemisphere = if has_exponent { None } else { at_hemisphere };
    at_hemisphere
        .into_iter()
        .chain([";", ", ", " ", ","].into_iter().map(at_gap))
}
