//! The SVG canvas that figures and plots share.

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::Error;

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub const BLUE: RGBColor = RGBColor(0x00, 0x72, 0xb2);
pub(crate) const ORANGE: RGBColor = RGBColor(0xd5, 0x5e, 0x00);

/// More labels than this would hide a picture.
pub(crate) const MAX_LABELS: usize = 60;

#[derive(Debug, thiserror::Error)]
#[error("cannot draw a figure: {0}")]
struct NotDrawn(DrawingAreaErrorKind<std::io::Error>);

pub fn render(size: (u32, u32), draw: impl FnOnce(&Area<'_>) -> Drawn) -> Result<String, Error> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    let drawn = area
        .fill(&WHITE)
        .and_then(|()| draw(&area))
        .and_then(|()| area.present());
    drop(area);
    drawn
        .map(|()| svg)
        .map_err(|cause| Error::failure(NotDrawn(cause)))
}
