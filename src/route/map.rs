//! What a planner knows of the world.

/// The distances between points, which are numbered from 0.
///
/// A closure `|from: usize, to: usize| -> u32` is one. Implement the trait, or use [`Located`], to
/// give positions too.
#[diagnostic::on_unimplemented(
    note = "a map is a closure `|from: usize, to: usize| -> u32` with the arguments' types written out"
)]
pub trait Map {
    /// The cost of going from one point to another, up to [`MAX_DISTANCE`](super::MAX_DISTANCE). From a point to itself, it is never asked.
    fn distance(&self, from: usize, to: usize) -> u32;

    /// Where a point lies, in any unit that is the same on both axes. Give it for all points or none.
    ///
    /// Positions only guide the search, so they need not match the distances exactly. Without
    /// them, setting up asks for about n² distances.
    #[inline]
    fn position(&self, point: usize) -> Option<[i32; 2]> {
        let _ = point;
        None
    }
}

impl<F: Fn(usize, usize) -> u32> Map for F {
    #[inline]
    fn distance(&self, from: usize, to: usize) -> u32 {
        self(from, to)
    }
}

/// A [`Map`] of points in a plane, from their coordinates and a distance between two of those.
#[derive(Clone, Copy, Debug)]
pub struct Located<'a, T, F> {
    points: &'a [[T; 2]],
    distance: F,
}

impl<'a, T: Copy + Into<i32>, F: Fn([T; 2], [T; 2]) -> u32> Located<'a, T, F> {
    /// Each stop, start and end of the planner must be an index of `points`. Any other is taken
    /// to be too far away, which [`Planner::length`](super::Planner::length) reports.
    pub const fn new(points: &'a [[T; 2]], distance: F) -> Self {
        Self { points, distance }
    }
}

impl<T: Copy + Into<i32>, F: Fn([T; 2], [T; 2]) -> u32> Map for Located<'_, T, F> {
    #[inline]
    fn distance(&self, from: usize, to: usize) -> u32 {
        match (self.points.get(from), self.points.get(to)) {
            (Some(&from), Some(&to)) => (self.distance)(from, to),
            _ => u32::MAX,
        }
    }

    #[inline]
    fn position(&self, point: usize) -> Option<[i32; 2]> {
        Some(
            self.points
                .get(point)
                .map_or([0; 2], |&[x, y]| [x.into(), y.into()]),
        )
    }
}
