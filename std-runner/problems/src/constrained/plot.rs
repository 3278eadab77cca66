//! The route, and under it each stop's window with the time of its visit.

use permevo_engine::text::shortened;
use plotters::prelude::*;

use super::Constrained;
use crate::drawing::{Area, BLUE, Drawn, MAX_LABELS, ORANGE, TimeAxis};
use crate::timetable::Calendar;
use crate::{Names, Presenting};

pub(super) fn draw(problem: &Constrained, area: &Area<'_>, order: &[u32], names: &Names) -> Drawn {
    let order: Vec<_> = problem.stops(order).map(|stop| stop as u32).collect();
    let Some(windows) = &problem.windows else {
        return problem.trip.draw(area, &order, names);
    };
    let (map, chart) = area.split_vertically(area.dim_in_pixel().1 * 9 / 20);
    problem.trip.draw(&map, &order, names)?;

    let mut visits = Vec::new();
    problem.follow(&order, |stop, arrival, departure| {
        visits.push((stop, arrival, departure));
    });
    let first = visits[0].1;
    let last = visits[visits.len() - 1]
        .2
        .max(first + 1e-6 * first.max(1.0));
    let last = last + (last - first) / 20.0;
    let mut plot = ChartBuilder::on(&chart)
        .margin(16)
        .margin_left(130)
        .x_label_area_size(44)
        .build_cartesian_2d(first..last, visits.len() as f64..0.0)?;
    let calendar = Calendar {
        notation: windows.given.notation,
        ..Calendar::NUMBERS.clone()
    };
    let (across, down) = plot.plotting_area().get_pixel_range();
    let (left, top) = chart.get_base_pixel();
    let axis = TimeAxis {
        calendar: &calendar,
        span: first..last,
        pixels: across.start - left..across.end - left,
    };
    let caption = "time: windows in grey, and the trip's arrivals and stays in colour";
    axis.draw(&chart, down.start - top..down.end - top, caption)?;
    let at = |time: f64, row: f64| (time.clamp(first, last), row);
    let mut line = Vec::new();
    for (row, &(stop, arrival, departure)) in visits.iter().enumerate() {
        let row = row as f64;
        let window = problem.window(stop);
        if window.earliest > 0.0 || window.latest.is_finite() {
            let corners = [
                at(window.earliest, row + 0.15),
                at(window.latest, row + 0.85),
            ];
            plot.draw_series([Rectangle::new(corners, BLACK.mix(0.15).filled())])?;
        }
        line.extend([at(arrival, row + 0.5), at(departure, row + 0.5)]);
        plot.draw_series([Circle::new(at(arrival, row + 0.5), 2, ORANGE.filled())])?;
        if 2 * visits.len() <= MAX_LABELS {
            let y = plot.backend_coord(&at(first, row + 0.5)).1 - chart.get_base_pixel().1;
            chart.draw(&Text::new(
                shortened(&names.get(stop), 16),
                (6, y - 6),
                ("sans-serif", 15),
            ))?;
        }
    }
    plot.draw_series([PathElement::new(line, BLUE)]).map(drop)
}
