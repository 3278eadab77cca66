//! A picture of a solution.

use std::f64::consts::TAU;

use plotters::prelude::*;

use super::schedule::Schedule;
use super::tour::{Point, Tour, bounds};
use super::{Kind, Problem, Solution};
use crate::Error;
use crate::drawing::{Area, Drawn, render};
use crate::text::abridged;

const LINE: RGBColor = RGBColor(0x00, 0x72, 0xb2);
const LATE: RGBColor = RGBColor(0xd5, 0x5e, 0x00);

/// More labels than this would hide the picture.
const MAX_LABELS: usize = 60;

pub(super) fn draw(problem: &Problem, solution: &Solution) -> Result<String, Error> {
    let side = if problem.length() > 2000 { 2400 } else { 900 };
    render((side, side), |area| {
        let title = format!("{}: cost {}", abridged(problem.name()), solution.cost());
        let area = area.titled(&title, ("sans-serif", side / 36))?;
        match &problem.kind {
            Kind::Tour(tour) => draw_tour(&area, problem, tour, solution.order()),
            Kind::Schedule(schedule) => draw_schedule(&area, schedule, solution.order()),
            Kind::Assignment(_) => draw_assignment(&area, solution.order()),
        }
    })
}

fn draw_tour(area: &Area<'_>, problem: &Problem, tour: &Tour, order: &[u32]) -> Drawn {
    let known = tour.drawing();
    // Cities with no coordinates stand on a circle, in the tour's order.
    let on_circle = |place: usize| (TAU * place as f64 / order.len() as f64).sin_cos();
    let locate = |(place, &city): (usize, &u32)| {
        known
            .get(city as usize)
            .copied()
            .unwrap_or_else(|| [on_circle(place).0, on_circle(place).1, 0.0])
    };
    let points: Vec<Point> = order.iter().enumerate().map(locate).collect();
    let ([low, high], (width, height)) = (bounds(&points), area.dim_in_pixel());
    let zoom = f64::from(height - 140) / (high[0] - low[0]).max(high[1] - low[1]).max(1e-100);
    let from_centre = |point: &Point, axis: usize| {
        (zoom * (point[axis] - f64::midpoint(low[axis], high[axis]))) as i32
    };
    let pixels: Vec<_> = points
        .iter()
        .map(|it| {
            (
                width as i32 / 2 + from_centre(it, 0),
                height as i32 / 2 - from_centre(it, 1),
            )
        })
        .collect();

    area.draw(&PathElement::new(
        [&pixels[..], &pixels[..1]].concat(),
        LINE.stroke_width(1),
    ))?;
    for (place, &(x, y)) in pixels.iter().enumerate().filter(|_| order.len() <= 2000) {
        area.draw(&Circle::new(
            (x, y),
            if place == 0 { 5 } else { 2 },
            if place == 0 { LATE } else { BLACK }.filled(),
        ))?;
        if let Some(label) = problem
            .label(order[place] as usize)
            .filter(|_| order.len() <= MAX_LABELS)
        {
            area.draw(&Text::new(
                abridged(&label),
                (x + 5, y - 14),
                ("sans-serif", 15),
            ))?;
        }
    }
    Ok(())
}

fn draw_schedule(area: &Area<'_>, schedule: &Schedule, order: &[u32]) -> Drawn {
    let (finishes, rows): (Vec<_>, _) = (schedule.finishes(order).collect(), order.len() as f64);
    let end = finishes.last().map_or(1, |last| last.1.max(1)) as f64;
    let mut chart = ChartBuilder::on(area)
        .margin(20)
        .x_label_area_size(50)
        .build_cartesian_2d(0.0..1.05 * end, 0.0..rows)?;
    let key = "time (grey: setup; blue: on time; orange: late; ✕: due)";
    chart
        .configure_mesh()
        .disable_mesh()
        .x_desc(key)
        .x_label_formatter(&|&x| crate::text::compact(x))
        .label_style(("sans-serif", 18))
        .draw()?;
    let mut free = 0.0;
    for (place, &(number, finish)) in finishes.iter().enumerate() {
        let (job, top) = (schedule.jobs[number], rows - place as f64);
        let bar = |from: f64, to: f64, colour: RGBColor| {
            Rectangle::new([(from, top), (to, top - 0.9)], colour.filled())
        };
        let (start, colour) = (
            (finish - job.duration) as f64,
            if finish > job.due { LATE } else { LINE },
        );
        chart.draw_series([
            bar(free, start, RGBColor(190, 190, 190)),
            bar(start, finish as f64, colour),
        ])?;
        free = finish as f64;
        chart.draw_series([Cross::new(
            ((job.due as f64).clamp(0.0, 1.05 * end), top - 0.45),
            3,
            BLACK,
        )])?;
        chart.draw_series((order.len() <= MAX_LABELS).then(|| {
            Text::new(
                number.to_string(),
                (free + end / 200.0, top),
                ("sans-serif", 14),
            )
        }))?;
    }
    Ok(())
}

fn draw_assignment(area: &Area<'_>, order: &[u32]) -> Drawn {
    let axis = 0..order.len() as u32 + 1;
    let mut chart = ChartBuilder::on(area)
        .margin(20)
        .set_left_and_bottom_label_area_size(60)
        .build_cartesian_2d(axis.clone(), axis)?;
    chart
        .configure_mesh()
        .x_desc("i")
        .y_desc("p(i)")
        .label_style(("sans-serif", 18))
        .draw()?;
    chart
        .draw_series(
            order
                .iter()
                .zip(1..)
                .map(|(&place, item)| Circle::new((item, place + 1), 5, LINE.filled())),
        )
        .map(drop)
}
