//! An assignment as a picture: a dot for each item and its place, counting from 1.

use plotters::prelude::*;

use crate::drawing::{Area, BLUE, Drawn};

pub(super) fn draw(area: &Area<'_>, order: &[u32]) -> Drawn {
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
    let dot = |(&place, item): (&u32, u32)| Circle::new((item, place + 1), 5, BLUE.filled());
    chart.draw_series(order.iter().zip(1..).map(dot)).map(drop)
}
