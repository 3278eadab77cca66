//! Tukey's box plots of the algorithms on one task, best first.

use permevo_engine::text::{abridged, shortened};
use permevo_problems::drawing::{BLUE, render};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, Scale};
use super::{FONT, Figure, WIDTH};
use crate::Error;
use crate::report::statistics::quartiles;
use crate::report::summary::Summary;

/// Of more algorithms than this, only the best are drawn, with the plainest and the user's own.
const MOST_BOXES: usize = 20;
const ROW_HEIGHT: u32 = 24;

pub(super) fn draw(summary: &Summary<'_>, task: usize, scale: Scale) -> Result<Figure, Error> {
    let mut algorithms = summary.ranked(task);
    let mut title = abridged(&summary.title(task));
    if algorithms.len() > MOST_BOXES {
        title += &format!(": the best {MOST_BOXES} of {}", algorithms.len());
        let rest = algorithms.split_off(MOST_BOXES);
        let is_kept = |&it: &usize| summary.is_featured(it) || Some(it) == summary.plainest();
        algorithms.extend(rest.into_iter().filter(is_kept).take(MOST_BOXES));
    }
    let names: Vec<_> = algorithms
        .iter()
        .map(|&it| shortened(&summary.name(it), 60))
        .collect();
    let samples: Vec<_> = algorithms
        .iter()
        .map(|&it| summary.costs(task, it))
        .collect();
    let axis = Axis::over(samples.iter().flatten().copied(), scale).padded();
    let longest = names
        .iter()
        .map(|name| name.chars().count())
        .max()
        .unwrap_or(0) as u32;
    let label_width = 16 + 8 * longest;
    let size = (
        WIDTH.max(label_width + 340),
        100 + ROW_HEIGHT * names.len() as u32,
    );

    let svg = render(size, |area| {
        let mut plot = ChartBuilder::on(area)
            .caption(&title, (FONT, 22))
            .margin(8)
            .margin_left(label_width)
            .margin_right(26)
            .x_label_area_size(46)
            .build_cartesian_2d(axis, names.len() as f64..0.0)?;
        plot.configure_mesh()
            .disable_y_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .x_labels(6)
            .x_desc(format!(
                "best cost at {}",
                summary.in_unit(summary.judged_at(task))
            ))
            .label_style((FONT, 18))
            .draw()?;
        let label_style = TextStyle::from((FONT, 17)).pos(Pos::new(HPos::Right, VPos::Center));
        for (row, (name, costs)) in names.iter().zip(&samples).enumerate() {
            let at = |cost: f64, offset: i32| {
                let (x, y) = plot.backend_coord(&(cost, row as f64 + 0.5));
                (x, y + offset)
            };
            let [lower, median, upper] = quartiles(costs);
            let reach = 1.5 * (upper - lower);
            let is_near = |cost: &f64| (lower - reach..=upper + reach).contains(cost);
            let near = costs.iter().copied().filter(is_near);
            let least = near.clone().fold(lower, f64::min);
            let most = near.fold(upper, f64::max);
            area.draw(&PathElement::new([at(least, 0), at(most, 0)], BLACK))?;
            area.draw(&Rectangle::new(
                [at(lower, -7), at(upper, 7)],
                RGBColor(0xb3, 0xd5, 0xe8).filled(),
            ))?;
            area.draw(&Rectangle::new([at(lower, -7), at(upper, 7)], BLUE))?;
            area.draw(&PathElement::new(
                [at(median, -7), at(median, 7)],
                BLACK.stroke_width(2),
            ))?;
            for &cost in costs.iter().filter(|cost| !is_near(cost)) {
                area.draw(&Circle::new(at(cost, 0), 2, BLACK))?;
            }
            area.draw(&Text::new(
                name.as_str(),
                (label_width as i32 - 8, at(median, 0).1),
                &label_style,
            ))?;
        }
        Ok(())
    })?;
    Ok(Figure::plain(
        format!("{}-box", summary.settings.task_stem(task)),
        svg,
    ))
}
