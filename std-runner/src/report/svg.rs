//! Draws charts. A line is known by its colour and its mark together.

use plotters::prelude::*;

use super::charts::{Chart, Line};
use crate::Error;
use crate::drawing::{Area, Drawn, render};
use crate::text::{abridged, compact};

const WIDTH: u32 = 520;
const HEIGHT: u32 = 400;

/// Neighbours differ in hue and in mark, and each mark's three hues are far apart.
const COLOURS: [u32; 12] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x882255, 0x999933, 0x6a3d9a,
    0x117733, 0xe41a1c, 0x777777,
];
const MARKS: [&str; 4] = ["●", "▲", "■", "✕"];

/// How one line looks.
pub(super) struct Style {
    pub(super) colour: u32,
    pub(super) mark: &'static str,
}

impl Style {
    fn rgb(&self) -> RGBColor {
        let [_, red, green, blue] = self.colour.to_be_bytes();
        RGBColor(red, green, blue)
    }

    fn draw_mark(&self, area: &Area<'_>, (x, y): (i32, i32)) -> Drawn {
        let filled = self.rgb().filled();
        match self.mark {
            "●" => area.draw(&Circle::new((x, y), 3, filled)),
            "▲" => area.draw(&TriangleMarker::new((x, y), 5, filled)),
            "■" => area.draw(&Rectangle::new([(x - 3, y - 3), (x + 3, y + 3)], filled)),
            "✕" => area.draw(&Cross::new((x, y), 3, self.rgb().stroke_width(2))),
            _ => Ok(()),
        }
    }
}

/// The lines of a panel with their styles, the baseline first.
pub(super) fn styled<'a>(chart: &'a Chart, panel: &'a [Line]) -> Vec<(&'a Line, Style)> {
    let others = panel
        .iter()
        .zip(COLOURS.into_iter().zip(MARKS.into_iter().cycle()));
    let baseline = chart.baseline.iter().map(|line| (line, (0, "")));
    baseline
        .chain(others)
        .map(|(line, (colour, mark))| (line, Style { colour, mark }))
        .collect()
}

/// One panel alone, for a page that sets the legend itself.
pub(super) fn bare(chart: &Chart, panel: &[Line]) -> Result<String, Error> {
    render((WIDTH, HEIGHT), |area| draw_panel(area, chart, panel))
}

/// Every panel, each with its legend to the right.
pub(super) fn with_legends(chart: &Chart) -> Result<String, Error> {
    let panels = chart.panels();
    let longest = chart
        .lines
        .iter()
        .chain(&chart.baseline)
        .map(|line| abridged(&line.name).chars().count())
        .max();
    let size = (
        WIDTH + 60 + 8 * longest.unwrap_or(0) as u32,
        HEIGHT * panels.len() as u32,
    );
    render(size, |area| {
        for (area, panel) in area.split_evenly((panels.len(), 1)).iter().zip(&panels) {
            let (plot, legend) = area.split_horizontally(WIDTH);
            draw_panel(&plot, chart, panel)?;
            for ((line, style), y) in styled(chart, panel).iter().zip((50..).step_by(23)) {
                legend.draw(&PathElement::new(
                    [(0, y), (32, y)],
                    style.rgb().stroke_width(2),
                ))?;
                style.draw_mark(&legend, (16, y))?;
                legend.draw(&Text::new(
                    abridged(&line.name),
                    (40, y - 6),
                    ("sans-serif", 17),
                ))?;
            }
        }
        Ok(())
    })
}

fn span(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let least = values.clone().fold(f64::INFINITY, f64::min);
    let most = values.fold(f64::NEG_INFINITY, f64::max);
    (
        least,
        // Ticks on a narrower span would round to the same number, and never reach its end.
        if most - least > (1e-9 * least.abs()).max(1e-200) {
            most
        } else {
            least + least.abs().max(1.0)
        },
    )
}

fn draw_panel(area: &Area<'_>, chart: &Chart, panel: &[Line]) -> Drawn {
    // All panels of a chart share their axes.
    let points = chart
        .lines
        .iter()
        .chain(&chart.baseline)
        .flat_map(|line| &line.points);
    let (left, right) = span(points.clone().map(|point| point.0));
    let (low, high) = span(points.clone().map(|(_, it)| it.mean));
    let pad = 0.04 * (high - low);
    let low = if low >= 0.0 {
        (low - pad).max(0.0)
    } else {
        low - pad
    };
    let high = high + pad;
    let mut plot = ChartBuilder::on(area)
        .caption(abridged(&chart.title), ("sans-serif", 22))
        .margin(8)
        .margin_right(26)
        .x_label_area_size(46)
        .y_label_area_size(70)
        .build_cartesian_2d(left..right, low..high)?;
    let x_label = |&x: &f64| match chart.parameter {
        Some(_) => compact(x),
        None if x.fract() == 0.0 => compact(10_f64.powf(x)),
        None => String::new(),
    };
    plot.configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .x_labels(if chart.parameter.is_some() {
            10
        } else {
            right as usize + 2
        })
        .y_labels(8)
        .x_label_formatter(&x_label)
        .y_label_formatter(&|&y| compact(y))
        .x_desc(chart.parameter.unwrap_or("generations"))
        .y_desc(&chart.y_label)
        .label_style(("sans-serif", 18))
        .draw()?;

    let lines = styled(chart, panel);
    let origin = area.get_base_pixel();
    for (line, style) in lines.iter().rev() {
        let edge = |sign: f64| {
            line.points
                .iter()
                .map(move |(x, it)| (*x, (it.mean + sign * it.margin).clamp(low, high)))
        };
        plot.draw_series([Polygon::new(
            edge(1.0).chain(edge(-1.0).rev()).collect::<Vec<_>>(),
            style.rgb().mix(0.2),
        )])?;
        let width = if style.colour == 0 { 3 } else { 1 };
        plot.draw_series(LineSeries::new(edge(0.0), style.rgb().stroke_width(width)))?;
        for (x, y) in edge(0.0).map(|point| plot.backend_coord(&point)) {
            style.draw_mark(area, (x - origin.0, y - origin.1))?;
        }
    }
    Ok(())
}
