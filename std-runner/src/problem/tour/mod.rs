//! The costs of a tour's edges.

use permevo::Element;

pub(super) const MAX_POINTS: usize = 1_000_000;
pub(super) const MAX_MATRIX: usize = 10_000;

/// The mean radius of the Earth in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;

pub(crate) type Point = [f64; 3];

/// TSPLIB's distances, and the two for a user's points, which are not rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Metric {
    Euclidean,
    Ceiling,
    Manhattan,
    Maximum,
    Att,
    Geo,
    Straight,
    GreatCircle,
}

#[derive(Clone, Debug)]
enum Weights {
    Points(Metric),
    /// Row by row, with the user's decimals beside them if they were scaled.
    Matrix {
        whole: Vec<i32>,
        exact: Vec<f64>,
        is_symmetric: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Tour {
    len: usize,
    weights: Weights,
    /// Latitude and longitude in radians on a sphere. A matrix may have points just for display.
    points: Vec<Point>,
    /// Search cost per unit of distance between points.
    scale: f64,
}

/// The power of ten that gives `largest` as many digits as an edge's cost can hold.
fn scale_for(largest: f64) -> f64 {
    10_f64.powi((2e9 / largest).log10().floor().min(200.0) as i32)
}

impl Metric {
    #[inline(always)]
    fn measure(self, from: &Point, to: &Point) -> f64 {
        let gaps = [from[0] - to[0], from[1] - to[1], from[2] - to[2]];
        let squared = gaps[0] * gaps[0] + gaps[1] * gaps[1] + gaps[2] * gaps[2];
        match self {
            Self::Euclidean | Self::Straight => squared.sqrt(),
            _ => self.measure_rarer(from, to, squared),
        }
    }

    #[inline(never)]
    fn measure_rarer(self, from: &Point, to: &Point, squared: f64) -> f64 {
        let gaps = [from[0] - to[0], from[1] - to[1], from[2] - to[2]];
        match self {
            Self::Euclidean | Self::Straight => squared.sqrt(),
            Self::Ceiling => squared.sqrt().ceil(),
            Self::Manhattan => gaps.iter().map(|gap| gap.abs()).sum(),
            Self::Maximum => gaps.iter().fold(0.0, |most, gap| gap.abs().max(most)),
            Self::Att => (squared / 10.0).sqrt().ceil(),
            Self::Geo => {
                let (along, across, mirrored) =
                    (gaps[1].cos(), gaps[0].cos(), (from[0] + to[0]).cos());
                let cosine = 0.5 * ((1.0 + along) * across - (1.0 - along) * mirrored);
                (6378.388 * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
            }
            Self::GreatCircle => {
                let haversine = (gaps[0] / 2.0).sin().powi(2)
                    + from[0].cos() * to[0].cos() * (gaps[1] / 2.0).sin().powi(2);
                2.0 * EARTH_RADIUS * haversine.clamp(0.0, 1.0).sqrt().asin()
            }
        }
    }

    fn is_spherical(self) -> bool {
        matches!(self, Self::Geo | Self::GreatCircle)
    }
}

/// The least and the greatest of each coordinate.
pub(crate) fn bounds(points: &[Point]) -> [Point; 2] {
    [f64::min, f64::max].map(|pick| {
        [0, 1, 2].map(|axis| {
            points
                .iter()
                .map(|point| point[axis])
                .reduce(pick)
                .unwrap_or(0.0)
        })
    })
}

impl Tour {
    /// None if an edge could cost more than 32 bits hold.
    pub(super) fn of_points(metric: Metric, points: Vec<Point>) -> Option<Self> {
        let [low, high] = bounds(&points);
        let longest = match metric {
            Metric::Geo | Metric::GreatCircle => {
                6400.0 * (high[0] - low[0] + high[1] - low[1]).min(std::f64::consts::PI)
            }
            _ => metric.measure(&low, &high),
        };
        let scale = if matches!(metric, Metric::Straight | Metric::GreatCircle) {
            scale_for(longest)
        } else {
            1.0
        };
        (longest * scale < f64::from(i32::MAX)).then_some(Self {
            len: points.len(),
            weights: Weights::Points(metric),
            points,
            scale,
        })
    }

    /// `whole` has zeros on its diagonal.
    pub(crate) fn of_matrix(len: usize, whole: Vec<i32>, display: Vec<Point>) -> Self {
        let is_symmetric = (0..len)
            .all(|from| (0..from).all(|to| whole[from * len + to] == whole[to * len + from]));
        Self {
            len,
            weights: Weights::Matrix {
                whole,
                exact: Vec::new(),
                is_symmetric,
            },
            points: display,
            scale: 1.0,
        }
    }

    /// None if the costs span so many digits that the search could not tell the small ones apart.
    pub(super) fn of_decimals(len: usize, decimals: Vec<f64>) -> Option<Self> {
        let largest_below = |bound: f64| {
            decimals
                .iter()
                .filter(|&&cost| cost < bound)
                .fold(0.0, |most, cost| cost.abs().max(most))
        };
        // One huge cost often stands for "no way". Any cost above every other tour's does the same.
        let largest = largest_below(f64::INFINITY);
        let ceiling = Some(2.0 * len as f64 * largest_below(largest))
            .filter(|&it| it > 0.0)
            .map_or(largest, |it| it.min(largest));
        let scale = scale_for(ceiling);
        let is_blurred = |cost: &&f64| {
            ((*cost * scale).round() - *cost * scale).abs() > 0.01 * (*cost * scale).abs()
        };
        if decimals.iter().filter(is_blurred).count() > decimals.len() / 10 {
            return None;
        }
        let whole = decimals
            .iter()
            .map(|cost| (cost.min(ceiling) * scale).round() as i32)
            .collect();
        let mut tour = Self::of_matrix(len, whole, Vec::new());
        if let Weights::Matrix { exact, .. } = &mut tour.weights {
            *exact = decimals;
        }
        Some(tour)
    }

    /// The same costs as a matrix, if that is small and quicker than working them out.
    pub(crate) fn tabulated(&self) -> Option<Self> {
        let Weights::Points(metric) = self.weights else {
            return None;
        };
        let (len, most) = (self.len, if metric.is_spherical() { 2500 } else { 500 });
        let costs = || {
            (0..len * len)
                .map(|at| {
                    if at / len == at % len {
                        0
                    } else {
                        self.cost(at / len, at % len)
                    }
                })
                .collect()
        };
        (len <= most).then(|| Self::of_matrix(len, costs(), Vec::new()))
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        !matches!(
            self.weights,
            Weights::Matrix {
                is_symmetric: false,
                ..
            }
        )
    }

    #[inline(always)]
    pub(crate) fn cost(&self, from: usize, to: usize) -> i32 {
        match &self.weights {
            Weights::Points(metric) => {
                (metric.measure(&self.points[from], &self.points[to]) * self.scale + 0.5) as i32
            }
            Weights::Matrix { whole, .. } => whole[from * self.len + to],
        }
    }

    pub(crate) fn edges<E: Element>(order: &[E]) -> impl Iterator<Item = (usize, usize)> {
        let closing = order.last().zip(order.first()).filter(|_| order.len() > 1);
        order
            .iter()
            .zip(order.iter().skip(1))
            .chain(closing)
            .map(|(from, to)| (from.index(), to.index()))
    }

    pub(crate) fn length<E: Element>(&self, order: &[E]) -> i64 {
        Self::edges(order)
            .map(|(from, to)| i64::from(self.cost(from, to)))
            .sum()
    }

    /// The length in the user's units, with no edge rounded.
    pub(super) fn exact_length<E: Element>(&self, order: &[E]) -> f64 {
        let cost = |(from, to): (usize, usize)| match &self.weights {
            Weights::Points(metric) => metric.measure(&self.points[from], &self.points[to]),
            Weights::Matrix { exact, .. } => exact[from * self.len + to],
        };
        let mut costs: Vec<_> = Self::edges(order).map(cost).collect();
        // Adding in one order gives a tour one cost, wherever it starts.
        costs.sort_by(f64::total_cmp);
        costs.iter().sum()
    }

    /// Points whose straight distances rank the cities as the costs do, or nearly.
    pub(crate) fn positions(&self) -> Option<Vec<Point>> {
        let Weights::Points(metric) = self.weights else {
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
    pub(super) fn drawing(&self) -> Vec<Point> {
        if !matches!(self.weights, Weights::Points(metric) if metric.is_spherical()) {
            return self.points.clone();
        }
        let [low, high] = bounds(&self.points);
        let narrowing = f64::midpoint(low[0], high[0]).cos().abs().max(0.1);
        self.points
            .iter()
            .map(|&[north, east, _]| [east * narrowing, north, 0.0])
            .collect()
    }
}
