//! An ordering as a picture: its matrix in that order, with what is gained above the diagonal and what is lost below.

use permevo_engine::text::shortened;
use plotters::prelude::*;

use super::Ordering;
use crate::Names;
use crate::drawing::{Area, BLUE, Drawn, MAX_LABELS, ORANGE};

/// A larger matrix is drawn in blocks of several items.
const MOST_CELLS: usize = 150;
const NAME_WIDTH: i32 = 140;
const KEY: &str = "blue: the row's item gains by coming first; orange: it would have";

pub(super) fn draw(problem: &Ordering, area: &Area<'_>, order: &[u32], names: &Names) -> Drawn {
    let len = order.len();
    let cells = len.min(MOST_CELLS);
    let mut sums = vec![0.0; cells * cells];
    for (row, &first) in order.iter().enumerate() {
        for (column, &second) in order.iter().enumerate() {
            let surplus = problem.surplus[first as usize * len + second as usize];
            sums[row * cells / len * cells + column * cells / len] += surplus.max(0) as f64;
        }
    }
    let greatest = sums.iter().copied().fold(1.0, f64::max);
    let side = area.dim_in_pixel().0 as i32 - NAME_WIDTH - 20;
    let edge = |cell: usize| side * cell as i32 / cells as i32;
    for (at, sum) in sums.into_iter().enumerate().filter(|it| it.1 > 0.0) {
        let [row, column] = [at / cells, at % cells];
        let colour = if row <= column { BLUE } else { ORANGE };
        let corners = [0, 1].map(|step| (NAME_WIDTH + edge(column + step), edge(row + step)));
        area.draw(&Rectangle::new(
            corners,
            colour.mix((sum / greatest).sqrt()).filled(),
        ))?;
    }
    area.draw(&Rectangle::new(
        [(NAME_WIDTH, 0), (NAME_WIDTH + side, side)],
        BLACK,
    ))?;
    if len <= MAX_LABELS {
        for (row, &item) in order.iter().enumerate() {
            let at = (6, (edge(row) + edge(row + 1)) / 2 - 6);
            area.draw(&Text::new(
                shortened(&names.get(item as usize), 16),
                at,
                ("sans-serif", 14),
            ))?;
        }
    }
    area.draw(&Text::new(KEY, (NAME_WIDTH, side + 14), ("sans-serif", 18)))
}
