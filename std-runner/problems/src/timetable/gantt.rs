//! A timetable as a Gantt chart: a row for each machine, and a colour for each family, or else for each job.

use std::collections::BTreeSet;

use permevo_engine::text::shortened;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Notation, Operation, Timetable};
use crate::Names;
use crate::drawing::{Area, Drawn, TimeAxis};

/// With more, the bars would be thinner than a pixel, so a machine's busy stretches are drawn instead.
const MOST_BARS: usize = 10_000;
const MOST_FAMILIES_IN_KEY: usize = 24;
/// Turns of the colour wheel from one family to the next, which never brings a colour back.
const HUE_STEP: f64 = 0.381_966;
const LATE: RGBColor = RGBColor(0xc0, 0x00, 0x00);
const CHANGEOVER: RGBColor = RGBColor(0x50, 0x50, 0x50);

// All of these are in pixels.
const FONT_SIZE: i32 = 13;
const LETTER_WIDTH: i32 = 8;
const LEFT: i32 = 120;
const RIGHT: i32 = 45;
const TITLE_HEIGHT: i32 = 50;
const AXIS_HEIGHT: i32 = 60;
const KEY_LINE: i32 = 24;
const KEY_ENTRY: i32 = 170;
const WIDTHS: [f64; 2] = [1100.0, 4400.0];

impl Timetable<'_> {
    fn span(&self) -> std::ops::Range<f64> {
        let first = self
            .operations
            .iter()
            .map(|it| it.start)
            .fold(f64::INFINITY, f64::min);
        // A day's plan does not begin at midnight.
        let start = if self.calendar.notation == Notation::Numbers {
            0.0
        } else {
            first
        };
        start..self.makespan().max(start + 1e-9 * start.max(1.0))
    }

    /// Tall enough for a name on its side, unless there are very many machines.
    fn row_height(&self) -> i32 {
        (1300 / self.machines as i32).clamp(6, 110)
    }

    fn distinct_families(&self) -> Vec<&str> {
        Vec::from_iter(BTreeSet::from_iter(
            self.families.iter().map(String::as_str),
        ))
    }

    /// Wide enough that nearly every bar has room for its name.
    pub fn picture_size(&self) -> (u32, u32) {
        let mut durations: Vec<_> = self.operations.iter().map(|it| it.end - it.start).collect();
        durations.retain(|&it| it > 0.0);
        durations.sort_by(f64::total_cmp);
        let short = durations
            .get(durations.len() / 20)
            .copied()
            .unwrap_or(f64::INFINITY);
        let span = self.span();
        let wanted = f64::from(FONT_SIZE) * (span.end - span.start) / short;
        let width = (wanted + f64::from(LEFT + RIGHT)).clamp(WIDTHS[0], WIDTHS[1]) as i32;
        let entries = 2 + self.distinct_families().len().min(MOST_FAMILIES_IN_KEY) as i32;
        let key_lines = 1 + entries / ((width - LEFT) / KEY_ENTRY);
        let rows = self.machines as i32 * self.row_height();
        (
            width as u32,
            (TITLE_HEIGHT + rows + AXIS_HEIGHT + key_lines * KEY_LINE) as u32,
        )
    }

    pub fn draw(&self, area: &Area<'_>, names: &Names) -> Drawn {
        let width = area.dim_in_pixel().0 as i32;
        let bottom = self.machines as i32 * self.row_height();
        let axis = TimeAxis {
            calendar: self.calendar,
            span: self.span(),
            pixels: LEFT..width - RIGHT,
        };
        let caption = match (self.calendar.spell(axis.span.start), &self.calendar.unit) {
            (Some(start), _) => format!("time, from {start}"),
            (None, Some((unit, _))) => format!("time ({unit})"),
            (None, None) => "time".into(),
        };
        axis.draw(area, 0..bottom, &caption)?;
        let step = (FONT_SIZE as usize).div_ceil(self.row_height() as usize);
        for machine in (0..self.machines).step_by(step) {
            let name = match self.machine_names {
                Names::Numbers { .. } => format!("machine {}", self.machine_names.get(machine)),
                Names::Given(names) => shortened(&names[machine], 13),
            };
            let middle = machine as i32 * self.row_height() + self.row_height() / 2;
            area.draw(&Text::new(name, (8, middle), style(HPos::Left)))?;
        }
        let families = self.distinct_families();
        let passes_several = self.operations.iter().any(|it| it.machine > 0)
            && self.operations.iter().filter(|it| it.job == 0).count() > 1;
        for operation in self.bars() {
            let colour = match self.families.get(operation.job) {
                Some(family) => family_colour(family, &families),
                None if passes_several && self.operations.len() <= MOST_BARS => {
                    colour(operation.job)
                }
                None => colour(0),
            };
            let name = (self.operations.len() <= MOST_BARS).then(|| names.get(operation.job));
            self.draw_bar(area, &axis, operation, colour, name.as_deref())?;
        }
        self.draw_key(area, bottom + AXIS_HEIGHT, &families)
    }

    fn bars(&self) -> Vec<Operation> {
        let mut bars = self.operations.clone();
        if bars.len() > MOST_BARS {
            bars.sort_by_key(|it| it.machine);
            bars.dedup_by(|next, kept| {
                let touches = next.machine == kept.machine && next.start == kept.end;
                if touches {
                    kept.end = next.end;
                }
                touches
            });
        }
        bars
    }

    fn draw_bar(
        &self,
        area: &Area<'_>,
        axis: &TimeAxis<'_>,
        operation: Operation,
        colour: HSLColor,
        name: Option<&str>,
    ) -> Drawn {
        let margin = self.row_height() / 10;
        let top = operation.machine as i32 * self.row_height() + margin;
        let bottom = top + self.row_height() - 2 * margin;
        let middle = (top + bottom) / 2;
        let left = axis.pixel(operation.start);
        let right = axis.pixel(operation.end).max(left + 1);
        if operation.changeover > 0.0 {
            let begin = axis
                .pixel(operation.start - operation.changeover)
                .min(left - 1);
            let corners = [(begin, middle - margin), (left, middle + margin)];
            area.draw(&Rectangle::new(corners, CHANGEOVER.filled()))?;
        }
        let corners = [(left, top), (right, bottom)];
        area.draw(&Rectangle::new(corners, colour.filled()))?;
        if right - left > 3 {
            area.draw(&Rectangle::new(corners, WHITE))?;
        }
        if operation.is_late() {
            let corners = [(left, bottom), (right, bottom + margin.max(1))];
            area.draw(&Rectangle::new(corners, LATE.filled()))?;
        }
        let Some(name) = name else { return Ok(()) };
        let centre = ((left + right) / 2, middle);
        let letters = |pixels: i32| (pixels / LETTER_WIDTH).max(0) as usize;
        let length = name.chars().count();
        if bottom - top < FONT_SIZE {
            Ok(())
        } else if letters(right - left) >= length || right - left > bottom - top {
            area.draw(&Text::new(
                shortened(name, letters(right - left)),
                centre,
                style(HPos::Center),
            ))
        } else if right - left >= FONT_SIZE - 4 {
            let upright = style(HPos::Center).transform(FontTransform::Rotate270);
            area.draw(&Text::new(
                shortened(name, letters(bottom - top)),
                centre,
                upright,
            ))
        } else {
            Ok(())
        }
    }

    fn draw_key(&self, area: &Area<'_>, top: i32, families: &[&str]) -> Drawn {
        let has = |test: fn(&Operation) -> bool| self.operations.iter().any(test);
        let mut entries = Vec::new();
        entries.extend(has(|it| it.changeover > 0.0).then(|| ("changeover", CHANGEOVER.filled())));
        entries.extend(has(Operation::is_late).then(|| ("late", LATE.filled())));
        if families.len() <= MOST_FAMILIES_IN_KEY {
            entries.extend(
                families
                    .iter()
                    .map(|&name| (name, family_colour(name, families).filled())),
            );
        }
        let in_line = (area.dim_in_pixel().0 as i32 - LEFT) / KEY_ENTRY;
        for ((name, fill), index) in entries.into_iter().zip(0..) {
            let left = LEFT + index % in_line * KEY_ENTRY;
            let middle = top + index / in_line * KEY_LINE + KEY_LINE / 2;
            area.draw(&Rectangle::new(
                [(left, middle - 7), (left + 18, middle + 7)],
                fill,
            ))?;
            area.draw(&Text::new(
                shortened(name, 17),
                (left + 24, middle),
                style(HPos::Left),
            ))?;
        }
        Ok(())
    }
}

fn style(side: HPos) -> TextStyle<'static> {
    TextStyle::from(("sans-serif", FONT_SIZE)).pos(Pos::new(side, VPos::Center))
}

/// Pale, so that a name can be read on it. The first is a blue, since red marks the late jobs.
fn colour(shade: usize) -> HSLColor {
    const BLUE_HUE: f64 = 0.57;
    let lightness = if shade % 6 < 3 { 0.76 } else { 0.66 };
    HSLColor(
        (BLUE_HUE + shade as f64 * HUE_STEP).fract(),
        0.55,
        lightness,
    )
}

/// Families that are all named for colours, as paints are, get those.
fn family_colour(family: &str, families: &[&str]) -> HSLColor {
    const NAMED: [(&str, HSLColor); 10] = [
        ("red", HSLColor(0.0, 0.7, 0.75)),
        ("orange", HSLColor(0.08, 0.9, 0.72)),
        ("yellow", HSLColor(0.15, 0.9, 0.72)),
        ("green", HSLColor(0.33, 0.5, 0.72)),
        ("blue", HSLColor(0.58, 0.6, 0.75)),
        ("purple", HSLColor(0.77, 0.5, 0.76)),
        ("brown", HSLColor(0.07, 0.35, 0.6)),
        ("white", HSLColor(0.0, 0.0, 0.93)),
        ("grey", HSLColor(0.0, 0.0, 0.78)),
        ("black", HSLColor(0.0, 0.0, 0.58)),
    ];
    let named = |name: &str| {
        NAMED
            .iter()
            .find(|it| it.0.eq_ignore_ascii_case(name))
            .map(|it| it.1)
    };
    match named(family) {
        Some(colour) if families.iter().all(|it| named(it).is_some()) => colour,
        _ => colour(families.partition_point(|&it| it < family)),
    }
}
