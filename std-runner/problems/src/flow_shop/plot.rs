//! A flow shop as a Gantt chart: a row for each machine, and a colour for each job.

use permevo_engine::text::{abridged, compact};
use plotters::prelude::*;

use super::{FlowShop, Operation};
use crate::Names;
use crate::drawing::{Area, BLUE, Drawn, MAX_LABELS};

/// With more, the bars would be thinner than a pixel, so a machine's busy stretches are drawn instead.
const MAX_COLOURED_JOBS: usize = 500;
/// Turns of the colour wheel from one job to the next, which never brings a colour back.
const HUE_STEP: f64 = 0.381_966;
/// The share of its row that a bar leaves free, above and below.
const GAP: f64 = 0.1;
const FONT: (&str, u32) = ("sans-serif", 14);
/// About the pixels that a letter takes.
const LETTER_WIDTH: i32 = 8;
const NAME_WIDTH: u32 = 110;
const NAME_LETTERS: usize = 13;

pub(super) fn draw(shop: &FlowShop, area: &Area<'_>, order: &[u32], names: &Names) -> Drawn {
    let mut operations = shop.operations(order);
    let end = operations
        .last()
        .map(|last| last.end)
        .filter(|&end| end > 0.0);
    let rows = shop.machines as f64;
    let mut chart = ChartBuilder::on(area)
        .margin(20)
        .margin_left(NAME_WIDTH)
        .x_label_area_size(50)
        .build_cartesian_2d(0.0..end.unwrap_or(1.0), 0.0..rows)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .x_desc("time")
        .x_label_formatter(&|&x| compact(x))
        .label_style(("sans-serif", 18))
        .draw()?;

    let top = |machine: usize| rows - machine as f64;
    let label = |text: String, at, shift| {
        EmptyElement::at(at) + Text::new(text, (shift, -(FONT.1 as i32) / 2), FONT)
    };
    for machine in (0..shop.machines).step_by(shop.machines.div_ceil(MAX_LABELS)) {
        let name = abridged(&shop.machine_names.get(machine))
            .chars()
            .take(NAME_LETTERS)
            .collect();
        chart.draw_series([label(
            name,
            (0.0, top(machine) - 0.5),
            5 - NAME_WIDTH as i32,
        )])?;
    }

    let is_coloured = order.len() <= MAX_COLOURED_JOBS;
    if !is_coloured {
        join_touching(&mut operations);
    }
    for Operation {
        job,
        machine,
        start,
        end,
    } in operations
    {
        let colour = if is_coloured {
            HSLColor((job as f64 * HUE_STEP).fract(), 0.6, 0.7).filled()
        } else {
            BLUE.filled()
        };
        let corners = [(start, top(machine) - GAP), (end, top(machine + 1) + GAP)];
        chart.draw_series((start < end).then(|| Rectangle::new(corners, colour)))?;

        let [left, right] = corners.map(|corner| chart.backend_coord(&corner).0);
        let name = abridged(&names.get(job));
        if is_coloured && LETTER_WIDTH * (name.chars().count() as i32) < right - left {
            chart.draw_series([label(name, (start, top(machine) - 0.5), 1)])?;
        }
    }
    Ok(())
}

fn join_touching(operations: &mut Vec<Operation>) {
    operations.sort_by_key(|operation| operation.machine);
    operations.dedup_by(|next, kept| {
        let touches = next.machine == kept.machine && next.start == kept.end;
        if touches {
            kept.end = next.end;
        }
        touches
    });
}
