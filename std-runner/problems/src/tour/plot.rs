//! A tour as a picture.

use std::f64::consts::TAU;

use permevo_engine::text::abridged;
use plotters::prelude::*;

use super::shape::Shape;
use super::{Point, Tour, bounds};
use crate::Names;
use crate::drawing::{Area, BLUE, Drawn, MAX_LABELS, ORANGE};

/// More dots than this would hide the line.
const MAX_DOTS: usize = 2000;
/// The pixels kept free round the tour, for labels.
const MARGIN: u32 = 70;

pub(super) fn draw(
    tour: &Tour,
    shape: Shape,
    area: &Area<'_>,
    order: &[u32],
    names: &Names,
) -> Drawn {
    let pixels = fitted(&located(tour, order), area);
    let is_round = matches!(shape, Shape::Round { .. });
    let way_back = &pixels[..usize::from(is_round)];
    area.draw(&PathElement::new(
        [&pixels, way_back].concat(),
        BLUE.stroke_width(1),
    ))?;
    if order.len() > MAX_DOTS {
        return Ok(());
    }
    for (place, (&(x, y), &stop)) in pixels.iter().zip(order).enumerate() {
        area.draw(&match place {
            0 => Circle::new((x, y), 5, ORANGE.filled()),
            _ if !is_round && place + 1 == order.len() => Circle::new((x, y), 5, BLUE.filled()),
            _ => Circle::new((x, y), 2, BLACK.filled()),
        })?;
        if order.len() <= MAX_LABELS {
            area.draw(&Text::new(
                abridged(&names.get(stop as usize)),
                (x + 5, y - 14),
                ("sans-serif", 15),
            ))?;
        }
    }
    Ok(())
}

/// Stops with no coordinates stand on a circle, in the tour's order.
fn located(tour: &Tour, order: &[u32]) -> Vec<Point> {
    let known = tour.drawing();
    let locate = |(place, &stop): (usize, &u32)| {
        let angle = TAU * place as f64 / order.len() as f64;
        known
            .get(stop as usize)
            .copied()
            .unwrap_or([angle.sin(), angle.cos(), 0.0])
    };
    order.iter().enumerate().map(locate).collect()
}

fn fitted(points: &[Point], area: &Area<'_>) -> Vec<(i32, i32)> {
    let [low, high] = bounds(points);
    let (width, height) = area.dim_in_pixel();
    let zoom =
        f64::from(height - 2 * MARGIN) / (high[0] - low[0]).max(high[1] - low[1]).max(1e-100);
    let from_centre = |point: &Point, axis: usize| {
        (zoom * (point[axis] - f64::midpoint(low[axis], high[axis]))) as i32
    };
    let pixel = |point| {
        (
            width as i32 / 2 + from_centre(point, 0),
            height as i32 / 2 - from_centre(point, 1),
        )
    };
    points.iter().map(pixel).collect()
}
