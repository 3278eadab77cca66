//! The tour that all threads read, as an array of cities with each city's place,
//! and the patches that change it.

use super::segment_list::SegmentList;

/// From one city to another.
type Edge = [u32; 2];

/// A change in terms of cities, so that it can outlast other changes.
pub(super) struct Patch {
    removed: Vec<Edge>,
    added: Vec<Edge>,
}

/// Places of the array, which may run past its end.
#[derive(Clone, Copy)]
struct Segment {
    first: usize,
    len: usize,
    is_reversed: bool,
}

pub(super) struct ArrayTour {
    order: Vec<u32>,
    places: Vec<u32>,
    is_symmetric: bool,
}

impl ArrayTour {
    pub(super) fn new(order: Vec<u32>, is_symmetric: bool) -> Self {
        let mut places = vec![0; order.len()];
        for (&city, place) in order.iter().zip(0..) {
            places[city as usize] = place;
        }
        Self {
            order,
            places,
            is_symmetric,
        }
    }

    pub(super) fn order(&self) -> &[u32] {
        &self.order
    }

    pub(super) fn len(&self) -> usize {
        self.order.len()
    }

    #[inline(always)]
    pub(super) fn city(&self, place: usize) -> u32 {
        self.order[place]
    }

    #[inline(always)]
    pub(super) fn place(&self, city: u32) -> usize {
        self.places[city as usize] as usize
    }

    /// The city at a place that may be past the end.
    pub(super) fn city_wrapping(&self, place: usize) -> u32 {
        self.order[place % self.len()]
    }

    /// The place just after the edge, if the array has that edge.
    fn cut_of(&self, [from, to]: Edge) -> Option<usize> {
        let leads =
            |from, to| (self.city_wrapping(self.place(from) + 1) == to).then(|| self.place(to));
        match leads(from, to) {
            None if self.is_symmetric => leads(to, from),
            forwards => forwards,
        }
    }

    /// None if the segment list is the array's own tour.
    pub(super) fn patch_to(&self, list: &SegmentList) -> Option<Patch> {
        let joints = list
            .joints()
            .map(|joint| joint.map(|place| self.city(place)));
        let (kept, added): (Vec<_>, Vec<_>) = joints.partition(|&edge| self.cut_of(edge).is_some());
        let is_removed = |&cut: &usize| kept.iter().all(|&edge| self.cut_of(edge) != Some(cut));
        let edge_at = |cut| [self.city_wrapping(cut + self.len() - 1), self.city(cut)];
        (!added.is_empty()).then(|| Patch {
            removed: list
                .lowest_places()
                .filter(is_removed)
                .map(edge_at)
                .collect(),
            added,
        })
    }

    /// The segments of the patched tour, from the longest. None if an edge to remove has gone
    /// since, or the patch would now split the tour.
    fn segments(&self, patch: Patch) -> Option<Vec<Segment>> {
        let Patch { removed, mut added } = patch;
        let cuts = removed.into_iter().map(|edge| self.cut_of(edge));
        let mut cuts: Vec<_> = cuts.collect::<Option<_>>()?;
        cuts.sort_unstable();
        let count = cuts.len();
        let segment = |index: usize| Segment {
            first: cuts[index],
            len: (cuts[(index + 1) % count] + self.len() - cuts[index]) % self.len(),
            is_reversed: false,
        };

        let longest = (0..count).map(segment).max_by_key(|segment| segment.len)?;
        let mut segments = vec![longest];
        let mut exit = self.city_wrapping(longest.first + longest.len - 1);
        while segments.len() < count {
            let leaves = |&[from, to]: &Edge| from == exit || (self.is_symmetric && to == exit);
            let [from, to] = added.swap_remove(added.iter().position(leaves)?);
            let entry = self.place(if from == exit { to } else { from });
            let mut next = segment((cuts.partition_point(|&cut| cut <= entry) + count - 1) % count);
            if next.first == longest.first {
                return None;
            }
            next.is_reversed = entry != next.first;
            exit = self.city_wrapping(next.first + if next.is_reversed { 0 } else { next.len - 1 });
            segments.push(next);
        }
        Some(segments)
    }

    /// Applies the patch if it still fits, and moves at most `most_moved` cities. The longest
    /// segment stays where it is.
    pub(super) fn apply(&mut self, patch: Patch, most_moved: usize) {
        let len = self.len();
        let Some(segments) = self
            .segments(patch)
            .filter(|it| len - it[0].len <= most_moved)
        else {
            return;
        };
        let mut moved = Vec::with_capacity(len - segments[0].len);
        for segment in &segments[1..] {
            let start = moved.len();
            let end = segment.first + segment.len;
            moved.extend(&self.order[segment.first..end.min(len)]);
            moved.extend(&self.order[..end.saturating_sub(len)]);
            if segment.is_reversed {
                moved[start..].reverse();
            }
        }
        let first = (segments[0].first + segments[0].len) % len;
        let (before_end, after_end) = moved.split_at(moved.len().min(len - first));
        self.write(first, before_end);
        self.write(0, after_end);
    }

    fn write(&mut self, first: usize, cities: &[u32]) {
        self.order[first..][..cities.len()].copy_from_slice(cities);
        for (&city, place) in cities.iter().zip(first as u32..) {
            self.places[city as usize] = place;
        }
    }
}
