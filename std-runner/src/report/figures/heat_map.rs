//! The mean cost of every crossover with every mutation, on one task.

use permevo_engine::text::{abridged, compact};
use permevo_problems::drawing::render;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{FONT, Figure};
use crate::Error;
use crate::report::summary::Summary;
use crate::study::Algorithm;

const CELL: (i32, i32) = (54, 24);
/// Fewer cells read well as lines, and more would not fit a page.
const SIDES: std::ops::RangeInclusive<usize> = 3..=60;

/// Three significant figures.
fn rounded(value: f64) -> String {
    compact(format!("{value:.2e}").parse().unwrap_or(value))
}

/// None unless the study is a grid of one method and one population.
pub(super) fn draw(summary: &Summary<'_>, task: usize) -> Option<Result<Figure, Error>> {
    let crossovers = &summary.settings.crossovers;
    let mutations = &summary.settings.mutations;
    let is_grid = summary.settings.algorithm_count() == crossovers.len() * mutations.len()
        && summary.settings.methods.len() == 1;
    if !is_grid || !SIDES.contains(&crossovers.len()) || !SIDES.contains(&mutations.len()) {
        return None;
    }
    let mean = |algorithm| summary.at_judged(task, algorithm).mean;
    let means: Vec<_> = summary.ranked(task).into_iter().map(mean).collect();
    let widest = |names: &[String]| {
        names
            .iter()
            .map(|it| abridged(it).chars().count())
            .max()
            .unwrap_or(0) as i32
    };
    let left = 16 + 8 * widest(mutations);
    let top = 70;
    let cell_width = CELL.0.max(8 + 7 * widest(crossovers));
    let width = left + cell_width * crossovers.len() as i32 + 8;
    let height = top + CELL.1 * mutations.len() as i32 + 8;
    let title = format!(
        "{}, at {}",
        abridged(&summary.title(task)),
        summary.in_unit(summary.judged_at(task))
    );

    let svg = render((width.max(520) as u32, height as u32), |area| {
        let style = |side| TextStyle::from((FONT, 17)).pos(Pos::new(side, VPos::Center));
        let centre = |column: usize, row: i32| {
            (
                left + cell_width * column as i32 + cell_width / 2,
                top + CELL.1 * row + CELL.1 / 2,
            )
        };
        area.draw(&Text::new(title.as_str(), (8, 12), (FONT, 22)))?;
        for (column, crossover) in crossovers.iter().enumerate() {
            area.draw(&Text::new(
                abridged(crossover),
                centre(column, -1),
                style(HPos::Center),
            ))?;
        }
        for (row, mutation) in (0..).zip(mutations) {
            area.draw(&Text::new(
                abridged(mutation),
                (left - 8, centre(0, row).1),
                style(HPos::Right),
            ))?;
            for (column, crossover) in crossovers.iter().enumerate() {
                let pair = Algorithm {
                    crossover: Some(crossover),
                    mutation: Some(mutation),
                    ..summary.algorithm(0)
                };
                let Some(own) = summary.find(pair).map(mean) else {
                    continue;
                };
                // Shading by rank shows the differences among the best, whatever the worst cost.
                let beaten = means.len() - means.partition_point(|&other| other < own);
                let depth = (beaten as f64 / means.len() as f64).powi(3);
                let channel = |darkest: f64| (255.0 - depth * (255.0 - darkest)) as u8;
                let shade = RGBColor(channel(8.0), channel(81.0), channel(156.0));
                let (x, y) = centre(column, row);
                let corners = [
                    (x - cell_width / 2, y - CELL.1 / 2),
                    (x + cell_width / 2 - 1, y + CELL.1 / 2 - 1),
                ];
                area.draw(&Rectangle::new(corners, shade.filled()))?;
                let ink = if depth > 0.6 { &WHITE } else { &BLACK };
                area.draw(&Text::new(
                    rounded(own),
                    (x, y),
                    style(HPos::Center).color(ink),
                ))?;
            }
        }
        Ok(())
    });
    let file_stem = format!("{}-grid", summary.settings.task_stem(task));
    Some(svg.map(|svg| Figure {
        file_stem,
        html: format!("<figure class=\"wide\" style=\"max-width:{width}px\">{svg}</figure>\n"),
        svg,
    }))
}
