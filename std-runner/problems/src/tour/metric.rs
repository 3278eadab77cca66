//! Distances between points.

/// The mean radius of the Earth in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;
/// The radius that TSPLIB defines.
const TSPLIB_RADIUS: f64 = 6378.388;

/// Coordinates in space or, on a sphere, latitude and longitude in radians.
pub type Point = [f64; 3];

/// TSPLIB's distances, and the two for a user's points, which are not rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    Euclidean,
    Ceiling,
    Manhattan,
    Maximum,
    Att,
    Geo,
    Straight,
    GreatCircle,
}

impl Metric {
    #[inline(always)]
    pub fn measure(self, from: &Point, to: &Point) -> f64 {
        let gaps = [from[0] - to[0], from[1] - to[1], from[2] - to[2]];
        let squared = gaps[0] * gaps[0] + gaps[1] * gaps[1] + gaps[2] * gaps[2];
        match self {
            Self::Euclidean | Self::Straight => squared.sqrt(),
            Self::Ceiling => ceiling(squared.sqrt()),
            _ => self.measure_rarer(from, to, squared),
        }
    }

    #[inline(never)]
    fn measure_rarer(self, from: &Point, to: &Point, squared: f64) -> f64 {
        let gaps = [from[0] - to[0], from[1] - to[1], from[2] - to[2]];
        match self {
            Self::Euclidean | Self::Straight => squared.sqrt(),
            Self::Ceiling => ceiling(squared.sqrt()),
            Self::Manhattan => gaps.iter().map(|gap| gap.abs()).sum(),
            Self::Maximum => gaps.iter().fold(0.0, |most, gap| gap.abs().max(most)),
            Self::Att => ceiling((squared / 10.0).sqrt()),
            Self::Geo => {
                let along = gaps[1].cos();
                let across = gaps[0].cos();
                let mirrored = (from[0] + to[0]).cos();
                let cosine = 0.5 * ((1.0 + along) * across - (1.0 - along) * mirrored);
                (TSPLIB_RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
            }
            Self::GreatCircle => {
                let northward = (gaps[0] / 2.0).sin().powi(2);
                let eastward = from[0].cos() * to[0].cos() * (gaps[1] / 2.0).sin().powi(2);
                2.0 * EARTH_RADIUS * (northward + eastward).clamp(0.0, 1.0).sqrt().asin()
            }
        }
    }

    pub fn is_spherical(self) -> bool {
        matches!(self, Self::Geo | Self::GreatCircle)
    }

    pub(super) fn is_straight(self) -> bool {
        matches!(
            self,
            Self::Euclidean | Self::Ceiling | Self::Att | Self::Straight
        )
    }

    /// Whether the format rounds each distance to a whole number.
    pub(super) fn is_rounded(self) -> bool {
        !matches!(self, Self::Straight | Self::GreatCircle)
    }

    /// No two of `points` are further apart than this.
    pub(super) fn longest(self, points: &[Point]) -> f64 {
        let [low, high] = bounds(points);
        if !self.is_spherical() {
            return self.measure(&low, &high);
        }
        let angle = high[0] - low[0] + high[1] - low[1];
        TSPLIB_RADIUS * angle.min(std::f64::consts::PI)
    }
}

/// `f64::ceil` for a distance, without the call that it is on plain x86-64.
#[inline(always)]
fn ceiling(distance: f64) -> f64 {
    /// Adding this leaves no bits for a fraction.
    const ROUNDER: f64 = (1_u64 << 52) as f64;
    let nearest = distance + ROUNDER - ROUNDER;
    nearest + f64::from(nearest < distance)
}

/// The least and the greatest of each coordinate.
pub(crate) fn bounds(points: &[Point]) -> [Point; 2] {
    let first = points.first().copied().unwrap_or_default();
    let mut low = first;
    let mut high = first;
    for point in points {
        for (axis, &value) in point.iter().enumerate() {
            low[axis] = low[axis].min(value);
            high[axis] = high[axis].max(value);
        }
    }
    [low, high]
}
