//! A k-d tree (Bentley, 1975), for the points nearest to one.
//!
//! The libraries that have one bring more crates than a build without features may have.

use crate::tour::Point;

/// A node with no more points than this is searched point by point.
const LEAF: usize = 12;
/// Halves of more points than this are built on separate threads.
const WORTH_SHARING: usize = 1 << 13;

#[derive(Clone, Copy)]
struct Node {
    point: Point,
    city: u32,
    /// Along which it divides its slice, if it is the middle of one.
    axis: u8,
}

/// Each slice has its median in the middle, and a half on either side.
pub(super) struct KdTree(Vec<Node>);

impl KdTree {
    pub(super) fn new(cities: impl Iterator<Item = (Point, u32)>) -> Self {
        let node = |(point, city)| Node {
            point,
            city,
            axis: 0,
        };
        let mut nodes: Vec<_> = cities.map(node).collect();
        build(&mut nodes);
        Self(nodes)
    }

    /// The `count` cities nearest to `point`, nearest first, with their squared distances.
    pub(super) fn nearest(&self, point: Point, count: usize) -> Vec<(f64, u32)> {
        let mut found = vec![(f64::INFINITY, 0); count];
        search(&self.0, point, &mut found);
        found.truncate(self.0.len());
        found
    }
}

fn build(nodes: &mut [Node]) {
    if nodes.len() <= LEAF {
        return;
    }
    let mut ranges = [(f64::INFINITY, f64::NEG_INFINITY); 3];
    for node in &*nodes {
        for (range, value) in ranges.iter_mut().zip(node.point) {
            *range = (range.0.min(value), range.1.max(value));
        }
    }
    let extent = |axis: usize| ranges[axis].1 - ranges[axis].0;
    let axis = (1..3).fold(0, |widest, axis| {
        if extent(axis) > extent(widest) {
            axis
        } else {
            widest
        }
    });
    let along = |a: &Node, b: &Node| a.point[axis].total_cmp(&b.point[axis]);
    let (low, median, high) = nodes.select_nth_unstable_by(nodes.len() / 2, along);
    median.axis = axis as u8;
    if low.len() > WORTH_SHARING {
        rayon::join(|| build(low), || build(high));
    } else {
        build(low);
        build(high);
    }
}

fn search(nodes: &[Node], point: Point, found: &mut [(f64, u32)]) {
    if nodes.len() <= LEAF {
        return nodes.iter().for_each(|node| consider(node, point, found));
    }
    let middle = nodes.len() / 2;
    let low = &nodes[..middle];
    let median = &nodes[middle];
    let high = &nodes[middle + 1..];
    let axis = usize::from(median.axis);
    let offset = point[axis] - median.point[axis];
    let (near, far) = if offset < 0.0 {
        (low, high)
    } else {
        (high, low)
    };
    search(near, point, found);
    if found.last().is_some_and(|last| offset * offset < last.0) {
        consider(median, point, found);
        search(far, point, found);
    }
}

fn consider(node: &Node, point: Point, found: &mut [(f64, u32)]) {
    let offsets = node.point.iter().zip(point).map(|(a, b)| a - b);
    let distance: f64 = offsets.map(|offset| offset * offset).sum();
    let mut place = found.len();
    while place > 0 && distance < found[place - 1].0 {
        if place < found.len() {
            found[place] = found[place - 1];
        }
        place -= 1;
    }
    if let Some(slot) = found.get_mut(place) {
        *slot = (distance, node.city);
    }
}

#[cfg(test)]
mod tests {
    use permevo::internal::below;

    use super::*;

    #[test]
    fn it_finds_what_sorting_does() {
        let rng = &mut rand_pcg::Pcg64Mcg::new(7);
        for (len, side, count) in [(0, 9, 3), (5, 9, 8), (300, 4, 6), (2000, 1000, 11)] {
            let points: Vec<Point> = (0..len)
                .map(|_| [side, side, 2].map(|bound| below(rng, bound) as f64))
                .collect();
            let tree = KdTree::new(points.iter().copied().zip(0..));
            for &point in points.iter().take(200) {
                let distance =
                    |to: &Point| (0..3).map(|axis| (to[axis] - point[axis]).powi(2)).sum();
                let mut expected: Vec<f64> = points.iter().map(distance).collect();
                expected.sort_by(f64::total_cmp);
                expected.truncate(count);
                let found = tree.nearest(point, count);
                assert!(
                    found
                        .iter()
                        .map(|it| distance(&points[it.1 as usize]))
                        .eq(expected)
                );
            }
        }
    }
}
