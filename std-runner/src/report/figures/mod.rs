//! The report's figures: what each shows, and how it is drawn.

mod axis;
mod box_plot;
mod heat_map;
mod line_chart;
mod lines;

pub(super) use axis::Scale;

use super::summary::Summary;
use crate::Error;

/// The width of a figure without its legend.
const WIDTH: u32 = 520;
const FONT: &str = "sans-serif";

pub(super) struct Figure {
    pub(super) file_stem: String,
    /// Complete in itself.
    pub(super) svg: String,
    /// As it stands in the page.
    pub(super) html: String,
}

impl Figure {
    fn plain(file_stem: String, svg: String) -> Self {
        Self {
            file_stem,
            html: format!("<figure>{svg}</figure>\n"),
            svg,
        }
    }
}

/// The figures of one kind.
pub(super) struct Section {
    pub(super) heading: &'static str,
    pub(super) explanation: &'static str,
    pub(super) figures: Vec<Figure>,
}

/// `scale` is that of the costs.
pub(super) fn all(summary: &Summary<'_>, scale: Scale) -> Result<Vec<Section>, Error> {
    let section = |heading, explanation, figures: Result<_, Error>| {
        figures.map(|figures| Section {
            heading,
            explanation,
            figures,
        })
    };
    let tasks = || summary.tasks();
    let mut sections = vec![
        section(
            "Every pair of operators",
            "Each cell holds a mean cost. The darkest is the lowest.",
            tasks()
                .filter_map(|task| heat_map::draw(summary, task))
                .collect(),
        )?,
        section(
            "Sweeps",
            "Lower is better. A band is the 95% confidence interval of a mean.",
            lines::sweeps(summary, scale)
                .iter()
                .map(|chart| chart.draw())
                .collect(),
        )?,
        section(
            "Progress",
            "Lower is better. A band is the 95% confidence interval of a mean.",
            tasks()
                .map(|task| lines::progress(summary, task, scale).draw())
                .collect(),
        )?,
        section(
            "The spread of the runs",
            "A box spans the quartiles, with a line at the median. Its whiskers reach the furthest runs \
            within one and a half times its length, and any others are dots.",
            tasks()
                .map(|task| box_plot::draw(summary, task, scale))
                .collect(),
        )?,
        section(
            "Evaluations to a target",
            "Higher is better. Each line is an empirical cumulative distribution (ECDF). The target is the \
            optimum or the best known cost, if some run reached that. Otherwise it is the median final cost \
            of all runs, and a run counts from the first checkpoint at which it had reached it.",
            tasks()
                .filter_map(|task| lines::ecdf(summary, task))
                .map(|chart| chart.draw())
                .collect(),
        )?,
    ];
    sections.retain(|section| !section.figures.is_empty());
    Ok(sections)
}
