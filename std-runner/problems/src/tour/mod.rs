//! Tours, and the costs of their edges.

mod coincident;
mod graph;
mod kind;
mod metric;
mod objective;
#[cfg(feature = "plot")]
mod plot;
mod revisit;
mod roads;
mod scale;
mod shape;
mod solve;
mod sparse;

pub use graph::Graph;
pub use kind::Trip;
use metric::bounds;
pub use metric::{Metric, Point};
use permevo::Element;
use permevo_engine::text::Listed;
use scale::{Scale, narrow_factor};
pub use shape::{End, Pins, Shape};

use super::{Names, SolutionCost, hash};

pub const MAX_POINTS: usize = 1_000_000;
pub const MAX_MATRIX: usize = 10_000;
pub const MAX_COORDINATE: f64 = 1e15;
pub const MAX_LATITUDE: f64 = 90.0;
/// Some count all the way round to the east.
pub const MAX_LONGITUDE: f64 = 360.0;
pub const MAX_COST: f64 = 1e100;

const MAX_TABULATED: usize = 500;
const MAX_TABULATED_GRAPH: usize = 2000;
/// A graph is sparse if it has one in this many of the edges that it could have.
const SPARSITY: usize = 20;
const MAX_TABULATED_ON_SPHERE: usize = 2500;

/// What searches see: whole numbers, with a table's row by row.
#[derive(Clone, Debug)]
enum Weights {
    Points {
        metric: Metric,
        factor: f64,
    },
    Narrow(Vec<i32>),
    Wide(Vec<i64>),
    /// Worked out from the given costs, which are few.
    Sparse,
}

#[derive(Clone, Debug)]
enum Costs {
    /// Row by row, and infinite where there is no road.
    Table(Vec<f64>),
    Sparse(Graph),
}

/// The costs as the user gave them.
#[derive(Clone, Debug)]
struct Given {
    costs: Costs,
    scale: Scale,
    /// What a study counts for a missing road: more than any tour without one.
    missing_cost: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Tour {
    len: usize,
    weights: Weights,
    is_symmetric: bool,
    /// A table may have points just for display.
    points: Vec<Point>,
    given: Option<Given>,
    /// Whether the format's costs are whole numbers.
    is_whole: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("the points are so far apart that an edge would overflow {}", i32::MAX)]
pub struct TooFarApart;

/// The extremes of the costs of the roads from one stop, in the user's units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgeRange {
    pub(crate) least: f64,
    pub(crate) greatest_size: f64,
    /// Among those that are not huge.
    pub(crate) greatest_ordinary: f64,
    pub(crate) least_huge: f64,
}

/// The weight of a distance.
#[inline(always)]
fn rounded(distance: f64, factor: f64) -> i64 {
    i64::from((distance * factor + 0.5) as i32)
}

/// A round number that is well above `most`.
pub(crate) fn penalty_above(most: f64) -> f64 {
    10_f64.powf((2.0 * most).log10().ceil())
}

/// More than any tour costs that takes no missing road, if any is missing.
fn missing_cost(len: usize, costs: &[f64]) -> Option<f64> {
    costs.contains(&f64::INFINITY).then(|| {
        let roads = costs.iter().filter(|cost| cost.is_finite());
        let largest = roads.fold(1.0, |most, cost| cost.abs().max(most));
        penalty_above(len as f64 * largest)
    })
}

impl Tour {
    pub fn of_points(metric: Metric, points: Vec<Point>) -> Result<Self, TooFarApart> {
        let longest = metric.longest(&points);
        let factor = if metric.is_rounded() {
            1.0
        } else {
            narrow_factor(longest)
        };
        if longest * factor >= f64::from(i32::MAX) {
            return Err(TooFarApart);
        }
        Ok(Self {
            len: points.len(),
            weights: Weights::Points { metric, factor },
            is_symmetric: true,
            points,
            given: None,
            is_whole: metric.is_rounded(),
        })
    }

    /// A table of whole numbers. The diagonal is not asked for.
    pub fn of_weights(len: usize, weight: impl Fn(usize, usize) -> i64) -> Self {
        let row = |from| (0..len).map(move |to| (from, to));
        let all = || {
            let pairs = (0..len).flat_map(row);
            pairs.map(|(from, to)| if from == to { 0 } else { weight(from, to) })
        };
        let narrow: Result<_, _> = all().map(i32::try_from).collect();
        let mut tour = Self {
            len,
            weights: narrow.map_or_else(|_| Weights::Wide(all().collect()), Weights::Narrow),
            is_symmetric: false,
            points: Vec::new(),
            given: None,
            is_whole: true,
        };
        let is_mirrored = |from| (0..from).all(|to| tour.cost(from, to) == tour.cost(to, from));
        tour.is_symmetric = (0..len).all(is_mirrored);
        tour
    }

    /// A table of decimals, row by row, with zeros on its diagonal and infinity for a missing road.
    pub fn of_costs(len: usize, costs: Vec<f64>) -> Self {
        let scale = Scale::new(len, &costs, costs.chunks(len));
        let tour = Self::of_weights(len, |from, to| scale.weight(costs[from * len + to]));
        let missing_cost = missing_cost(len, &costs);
        Self {
            given: Some(Given {
                costs: Costs::Table(costs),
                scale,
                missing_cost,
            }),
            is_whole: false,
            ..tour
        }
    }

    /// As [`of_costs`](Self::of_costs), from the roads that exist. A large graph with few stays sparse.
    pub fn of_graph(graph: Graph) -> Self {
        let len = graph.len();
        if len <= MAX_TABULATED_GRAPH || SPARSITY * graph.costs().len() > len * len {
            return Self::of_costs(len, graph.into_table());
        }
        let costs = [graph.costs(), &[f64::INFINITY]].concat();
        let scale = Scale::new(len, &costs, (0..len).map(|from| graph.costs_from(from)));
        let is_mirrored = |from| {
            graph
                .edges_from(from)
                .all(|(to, cost)| graph.cost(to, from) == cost)
        };
        Self {
            len,
            weights: Weights::Sparse,
            is_symmetric: (0..len).all(is_mirrored),
            points: Vec::new(),
            given: Some(Given {
                costs: Costs::Sparse(graph),
                scale,
                missing_cost: missing_cost(len, &costs),
            }),
            is_whole: false,
        }
    }

    /// For a table from a format whose costs are whole numbers, with any points to draw.
    pub fn of_whole_format(self, points: Vec<Point>) -> Self {
        Self {
            points,
            is_whole: true,
            ..self
        }
    }

    /// Whether a table of the weights is small, and quicker than working them out.
    fn is_worth_tabulating(&self) -> bool {
        match self.weights {
            Weights::Points { metric, .. } if metric.is_spherical() => {
                self.len <= MAX_TABULATED_ON_SPHERE
            }
            Weights::Points { .. } => self.len <= MAX_TABULATED,
            _ => false,
        }
    }

    /// No edge's weight is of greater size.
    fn greatest_weight(&self) -> i64 {
        match &self.weights {
            Weights::Points { metric, factor } => {
                (metric.longest(&self.points) * factor) as i64 + 2
            }
            Weights::Narrow(table) => table
                .iter()
                .fold(0, |most, &it| i64::from(it).abs().max(most)),
            Weights::Wide(table) => table.iter().fold(0, |most, it| it.abs().max(most)),
            Weights::Sparse => self.scaled(f64::INFINITY),
        }
    }

    #[inline(never)]
    fn scaled(&self, cost: f64) -> i64 {
        self.given
            .as_ref()
            .map_or(0, |given| given.scale.weight(cost))
    }

    /// Each other stop that a road leads to, with its cost in the user's units.
    pub fn edges_from(&self, from: usize) -> Box<dyn Iterator<Item = (usize, f64)> + '_> {
        if let Some(Given {
            costs: Costs::Sparse(graph),
            ..
        }) = &self.given
        {
            return Box::new(graph.edges_from(from));
        }
        let all = (0..self.len).map(move |to| (to, self.given_cost(from, to)));
        Box::new(all.filter(move |&(to, cost)| to != from && cost.is_finite()))
    }

    /// One for each stop.
    pub(crate) fn edge_ranges(&self) -> Vec<EdgeRange> {
        let ordinary = self
            .given
            .as_ref()
            .map_or(f64::INFINITY, |it| it.scale.ordinary);
        let range = |from| {
            let mut range = EdgeRange {
                least: f64::INFINITY,
                greatest_size: 0.0,
                greatest_ordinary: 0.0,
                least_huge: f64::INFINITY,
            };
            for to in (0..self.len).filter(|&to| to != from) {
                let cost = self.given_cost(from, to);
                if cost < range.least {
                    range.least = cost;
                }
                if cost.abs() > range.greatest_size && cost.is_finite() {
                    range.greatest_size = cost.abs();
                }
                if cost > ordinary {
                    range.least_huge = range.least_huge.min(cost);
                } else if cost > range.greatest_ordinary {
                    range.greatest_ordinary = cost;
                }
            }
            range
        };
        (0..self.len).map(range).collect()
    }

    /// How far a distance may be out because coordinates are floats: 1000.1 - 1000 is not 0.1.
    pub(crate) fn cost_error(&self) -> f64 {
        if self.is_whole || !self.is_of_points() {
            return 0.0;
        }
        let furthest = bounds(&self.points)
            .as_flattened()
            .iter()
            .fold(0.0, |most, it| it.abs().max(most));
        2.0 * f64::EPSILON * furthest
    }

    fn digest(&self) -> u64 {
        if let Weights::Points { metric, .. } = self.weights {
            let coordinates = self.points.iter().flatten().map(|value| value.to_bits());
            return hash::of_words(coordinates.chain([metric.is_spherical().into()]));
        }
        let row = |from| (0..self.len).map(move |to| self.given_cost(from, to).to_bits());
        hash::of_words((0..self.len).flat_map(row))
    }

    /// Whether every weight is its cost times one factor, with nothing rounded.
    fn is_exact(&self) -> bool {
        let Some(given) = &self.given else {
            return self.is_whole;
        };
        (0..self.len).all(|from| {
            self.edges_from(from)
                .all(|edge| given.scale.is_exact(edge.1))
        })
    }

    /// Whether the weights are the very costs that were given.
    fn has_own_costs(&self) -> bool {
        self.given.is_none() && self.is_whole
    }

    pub fn has_road(&self, from: usize, to: usize) -> bool {
        self.given_cost(from, to).is_finite()
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_symmetric(&self) -> bool {
        self.is_symmetric
    }

    pub fn lacks_roads(&self) -> bool {
        self.missing_cost().is_some()
    }

    /// What a study counts for each missing road, if there are any.
    pub(crate) fn missing_cost(&self) -> Option<f64> {
        self.given.as_ref()?.missing_cost
    }

    /// The weight of an edge.
    #[inline(always)]
    pub fn cost(&self, from: usize, to: usize) -> i64 {
        match &self.weights {
            Weights::Points { metric, factor } => {
                let distance = metric.measure(&self.points[from], &self.points[to]);
                rounded(distance, *factor)
            }
            Weights::Narrow(table) => table[from * self.len + to].into(),
            Weights::Wide(table) => table[from * self.len + to],
            Weights::Sparse => self.scaled(self.given_cost(from, to)),
        }
    }

    /// The cost of an edge in the user's units.
    #[inline]
    pub fn given_cost(&self, from: usize, to: usize) -> f64 {
        match (&self.given, &self.weights) {
            (
                Some(Given {
                    costs: Costs::Table(table),
                    ..
                }),
                _,
            ) => table[from * self.len + to],
            (
                Some(Given {
                    costs: Costs::Sparse(graph),
                    ..
                }),
                _,
            ) => graph.cost(from, to),
            (None, Weights::Points { metric, .. }) if !self.is_whole => {
                metric.measure(&self.points[from], &self.points[to])
            }
            (None, _) => self.cost(from, to) as f64,
        }
    }

    pub fn edges<E: Element>(order: &[E]) -> impl Iterator<Item = (usize, usize)> {
        let closing = match order {
            [first, .., last] => Some((last, first)),
            _ => None,
        };
        let steps = order.iter().zip(order.iter().skip(1));
        steps
            .chain(closing)
            .map(|(from, to)| (from.index(), to.index()))
    }

    /// The length in the user's units, with no edge rounded that the format does not round.
    fn given_length(&self, edges: impl Iterator<Item = (usize, usize)>) -> SolutionCost {
        let missing_cost = self.missing_cost().unwrap_or(f64::INFINITY);
        let costs = edges.map(|(from, to)| self.given_cost(from, to).min(missing_cost));
        if self.is_whole {
            SolutionCost::whole(costs.map(|cost| cost as i64).sum())
        } else {
            SolutionCost::total(costs)
        }
    }

    /// Says which of `edges` has a cost that dwarfs the ordinary ones.
    fn huge_cost_note(
        &self,
        edges: impl Iterator<Item = (usize, usize)>,
        names: &Names,
    ) -> Option<String> {
        let ordinary = self.given.as_ref()?.scale.ordinary;
        let describe = |(from, to)| {
            let cost = Some(self.given_cost(from, to)).filter(|&cost| cost > ordinary)?;
            let [from, to] = [from, to].map(|stop| names.quoted(stop));
            Some(format!("{cost:e} from {from} to {to}"))
        };
        let taken: Listed<_> = edges.filter_map(describe).collect();
        (!taken.0.is_empty()).then(|| format!("the tour takes a huge cost: {taken}"))
    }

    /// Whether the costs are distances between points, and not a table's.
    pub fn is_of_points(&self) -> bool {
        matches!(self.weights, Weights::Points { .. })
    }

    /// Whether the [`drawing`](Self::drawing) shows the costs truly.
    fn is_planar(&self) -> bool {
        let is_straight =
            matches!(self.weights, Weights::Points { metric, .. } if metric.is_straight());
        is_straight
            && self
                .points
                .iter()
                .all(|point| point[2] == self.points[0][2])
    }

    /// Points whose straight distances rank the cities as the costs do, or nearly.
    pub fn positions(&self) -> Option<Vec<Point>> {
        let Weights::Points { metric, .. } = self.weights else {
            return None;
        };
        let on_sphere = |&[north, east, _]: &Point| {
            [
                north.cos() * east.cos(),
                north.cos() * east.sin(),
                north.sin(),
            ]
        };
        Some(if metric.is_spherical() {
            self.points.iter().map(on_sphere).collect()
        } else {
            self.points.clone()
        })
    }

    /// Where to draw the cities: a map if they have coordinates, and else nothing.
    pub fn drawing(&self) -> Vec<Point> {
        if !matches!(self.weights, Weights::Points { metric, .. } if metric.is_spherical()) {
            return self.points.clone();
        }
        let [low, high] = bounds(&self.points);
        let narrowing = f64::midpoint(low[0], high[0]).cos().abs().max(0.1);
        let on_map = |&[north, east, _]: &Point| [east * narrowing, north, 0.0];
        self.points.iter().map(on_map).collect()
    }
}
