//! Draws lines. A line is known by its colour and its mark together.

use permevo_engine::text::{abridged, escaped, shortened};
use permevo_problems::drawing::{Area, Drawn, render};
use plotters::prelude::*;

use super::axis::{Axis, Scale};
use super::{FONT, Figure, WIDTH};
use crate::Error;
use crate::report::summary::Prominence;

const HEIGHT: u32 = 400;
const LONGEST_NAME: usize = 70;

/// Neighbours differ in hue and in mark, and each mark's three hues are far apart.
const COLOURS: [u32; 12] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x882255, 0x999933, 0x6a3d9a,
    0x117733, 0xe41a1c, 0x8c510a,
];
const MARKS: [Mark; 4] = [Mark::Circle, Mark::Triangle, Mark::Square, Mark::Cross];

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
    /// Half the height of the band.
    pub(super) margin: f64,
}

impl Point {
    /// The band of a few runs may be vast, and must not flatten the lines.
    fn shown_range(&self) -> [f64; 2] {
        let reach = self.margin.min(self.y.abs() / 2.0);
        [self.y - reach, self.y + reach]
    }
}

pub(super) struct Line {
    pub(super) name: String,
    pub(super) points: Vec<Point>,
    /// With more lines than colours, those that sort last are grey. It is the same in every chart, and so the colours are.
    pub(super) prominence: Prominence,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// A mark at every point, and a band.
    Means,
    /// Per cent, with one mark and no band.
    Steps,
}

pub(super) struct LineChart {
    pub(super) file_stem: String,
    pub(super) title: String,
    pub(super) x: (String, Scale),
    pub(super) y: (String, Scale),
    pub(super) shape: Shape,
    /// Drawn in black.
    pub(super) baseline: Option<Line>,
    pub(super) lines: Vec<Line>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    None,
    Circle,
    Triangle,
    Square,
    Cross,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Style {
    colour: u32,
    mark: Mark,
    width: u32,
}

impl Style {
    const BASELINE: Self = Self {
        colour: 0,
        mark: Mark::None,
        width: 3,
    };
    const OTHER: Self = Self {
        colour: 0xc8c8c8,
        mark: Mark::None,
        width: 1,
    };

    fn rgb(self) -> RGBColor {
        let [_, red, green, blue] = self.colour.to_be_bytes();
        RGBColor(red, green, blue)
    }

    fn draw_mark(self, area: &Area<'_>, (x, y): (i32, i32)) -> Drawn {
        let filled = self.rgb().filled();
        match self.mark {
            Mark::Circle => area.draw(&Circle::new((x, y), 3, filled)),
            Mark::Triangle => area.draw(&TriangleMarker::new((x, y), 5, filled)),
            Mark::Square => area.draw(&Rectangle::new([(x - 3, y - 3), (x + 3, y + 3)], filled)),
            Mark::Cross => area.draw(&Cross::new((x, y), 3, self.rgb().stroke_width(2))),
            Mark::None => Ok(()),
        }
    }

    fn in_html(self, name: &str) -> String {
        let mark = match self.mark {
            Mark::None => '━',
            Mark::Circle => '●',
            Mark::Triangle => '▲',
            Mark::Square => '■',
            Mark::Cross => '✕',
        };
        format!(
            "<span><i style=\"color:#{:06x}\">{mark}</i> {}</span> ",
            self.colour,
            escaped(name)
        )
    }
}

impl LineChart {
    /// The lines with their styles, in the order of the legend.
    fn styled(&self) -> Vec<(&Line, Style)> {
        let mut lines: Vec<_> = self.lines.iter().collect();
        if lines.len() > COLOURS.len() {
            lines.sort_by_key(|line| line.prominence);
        }
        let style = |(colour, mark)| Style {
            colour,
            mark,
            width: 1 + u32::from(self.shape == Shape::Steps),
        };
        let styles = COLOURS
            .into_iter()
            .zip(MARKS.into_iter().cycle())
            .map(style);
        let styles = styles.chain(std::iter::repeat(Style::OTHER));
        let baseline = self.baseline.iter().map(|line| (line, Style::BASELINE));
        baseline.chain(lines.into_iter().zip(styles)).collect()
    }

    pub(super) fn draw(&self) -> Result<Figure, Error> {
        let lines = self.styled();
        let named = lines.iter().filter(|line| line.1 != Style::OTHER);
        let mut legend: Vec<_> = named
            .map(|&(line, style)| (shortened(&line.name, LONGEST_NAME), style))
            .collect();
        if legend.len() < lines.len() {
            legend.push((
                format!("the other {}", lines.len() - legend.len()),
                Style::OTHER,
            ));
        }
        let longest = legend.iter().map(|(name, _)| name.chars().count()).max();
        let width = WIDTH + 60 + 8 * longest.unwrap_or(0) as u32;
        let svg = render((width, HEIGHT), |area| {
            let (plot, side) = area.split_horizontally(WIDTH);
            self.draw_plot(&plot, &lines)?;
            for ((name, style), y) in legend.iter().zip((50..).step_by(23)) {
                side.draw(&PathElement::new(
                    [(0, y), (32, y)],
                    style.rgb().stroke_width(2),
                ))?;
                style.draw_mark(&side, (16, y))?;
                side.draw(&Text::new(name.as_str(), (40, y - 6), (FONT, 17)))?;
            }
            Ok(())
        })?;
        // In the page, the legend is text that can wrap.
        let bare = render((WIDTH, HEIGHT), |area| self.draw_plot(area, &lines))?;
        let caption: String = legend
            .iter()
            .map(|(name, style)| style.in_html(name))
            .collect();
        Ok(Figure {
            file_stem: self.file_stem.clone(),
            svg,
            html: format!("<figure>{bare}<figcaption>{caption}</figcaption></figure>\n"),
        })
    }

    fn draw_plot(&self, area: &Area<'_>, lines: &[(&Line, Style)]) -> Drawn {
        let points = lines.iter().flat_map(|(line, _)| &line.points);
        let x_axis = Axis::over(points.clone().map(|point| point.x), self.x.1);
        let (x_axis, y_axis) = match self.shape {
            Shape::Steps => (
                x_axis.padded(),
                Axis::over([0.0, 100.0].into_iter(), self.y.1),
            ),
            Shape::Means => (
                x_axis,
                Axis::over(points.flat_map(Point::shown_range), self.y.1),
            ),
        };
        let y_axis = y_axis.padded();
        let mut plot = ChartBuilder::on(area)
            .caption(shortened(&self.title, 48), (FONT, 22))
            .margin(8)
            .margin_right(26)
            .x_label_area_size(46)
            .y_label_area_size(70)
            .build_cartesian_2d(x_axis, y_axis)?;
        plot.configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .x_labels(9)
            .y_labels(9)
            .x_desc(abridged(&self.x.0))
            .y_desc(&self.y.0)
            .label_style((FONT, 18))
            .draw()?;

        let origin = area.get_base_pixel();
        for &(line, style) in lines.iter().rev() {
            let edge = |sign: f64| {
                line.points
                    .iter()
                    .map(move |it| (it.x, y_axis.clamp(it.y + sign * it.margin)))
            };
            if self.shape == Shape::Means && style != Style::OTHER {
                let band: Vec<_> = edge(1.0).chain(edge(-1.0).rev()).collect();
                plot.draw_series([Polygon::new(band, style.rgb().mix(0.2))])?;
            }
            plot.draw_series(LineSeries::new(
                edge(0.0),
                style.rgb().stroke_width(style.width),
            ))?;
            // Lines of steps end alike at the top, so each is marked halfway.
            let halfway = line.points.len() / 2;
            for (index, point) in edge(0.0).enumerate() {
                if self.shape == Shape::Means || index == halfway {
                    let (x, y) = plot.backend_coord(&point);
                    style.draw_mark(area, (x - origin.0, y - origin.1))?;
                }
            }
        }
        Ok(())
    }
}
