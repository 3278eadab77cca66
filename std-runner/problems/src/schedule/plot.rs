//! A schedule as a picture: a row for each job, along the time.

use permevo_engine::text::compact;
use plotters::prelude::*;

use super::Schedule;
use crate::drawing::{Area, BLUE, Drawn, MAX_LABELS, ORANGE};

const GREY: RGBColor = RGBColor(190, 190, 190);
const KEY: &str = "time (grey: setup; blue: on time; orange: late; ✕: due)";

pub(super) fn draw(schedule: &Schedule, area: &Area<'_>, order: &[u32]) -> Drawn {
    let rows = order.len() as f64;
    let end = schedule
        .finishes(order)
        .last()
        .map_or(1, |(_, finish)| finish.max(1)) as f64;
    let right = 1.05 * end;
    let mut chart = ChartBuilder::on(area)
        .margin(20)
        .x_label_area_size(50)
        .build_cartesian_2d(0.0..right, 0.0..rows)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .x_desc(KEY)
        .x_label_formatter(&|&x| compact(x / schedule.time_factor))
        .label_style(("sans-serif", 18))
        .draw()?;

    let mut free = 0.0;
    for (place, (number, finish)) in schedule.finishes(order).enumerate() {
        let job = schedule.jobs[number];
        let top = rows - place as f64;
        let bar = |from: f64, to: f64, colour: RGBColor| {
            Rectangle::new([(from, top), (to, top - 0.9)], colour.filled())
        };
        let start = (finish - job.duration) as f64;
        let colour = if finish > job.due { ORANGE } else { BLUE };
        chart.draw_series([bar(free, start, GREY), bar(start, finish as f64, colour)])?;
        free = finish as f64;
        chart.draw_series([Cross::new(
            ((job.due as f64).clamp(0.0, right), top - 0.45),
            3,
            BLACK,
        )])?;
        if order.len() <= MAX_LABELS {
            chart.draw_series([Text::new(
                number.to_string(),
                (free + end / 200.0, top),
                ("sans-serif", 14),
            )])?;
        }
    }
    Ok(())
}
