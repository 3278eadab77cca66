//! The SVG canvas that figures and plots share.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::Error;
use crate::timetable::Calendar;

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

/// Time from left to right.
pub(crate) struct TimeAxis<'a> {
    pub(crate) calendar: &'a Calendar,
    pub(crate) span: Range<f64>,
    pub(crate) pixels: Range<i32>,
}

impl TimeAxis<'_> {
    pub(crate) fn pixel(&self, time: f64) -> i32 {
        let share = (time - self.span.start) / (self.span.end - self.span.start);
        self.pixels.start + (share * self.pixels.len() as f64).round() as i32
    }

    /// A line across `rows` at each round time, with its label and the caption below.
    pub(crate) fn draw(&self, area: &Area<'_>, rows: Range<i32>, caption: &str) -> Drawn {
        const LABEL_WIDTH: usize = 90;
        let style = TextStyle::from(("sans-serif", 15)).pos(Pos::new(HPos::Center, VPos::Top));
        for (time, label) in self
            .calendar
            .ticks(self.span.clone(), self.pixels.len() / LABEL_WIDTH)
        {
            let x = self.pixel(time);
            area.draw(&PathElement::new(
                [(x, rows.start), (x, rows.end + 5)],
                BLACK.mix(0.2),
            ))?;
            area.draw(&Text::new(label, (x, rows.end + 9), &style))?;
        }
        area.draw(&PathElement::new(
            [(self.pixels.start, rows.end), (self.pixels.end, rows.end)],
            BLACK,
        ))?;
        let middle = self.pixels.start.midpoint(self.pixels.end);
        area.draw(&Text::new(caption, (middle, rows.end + 32), &style))
    }
}
