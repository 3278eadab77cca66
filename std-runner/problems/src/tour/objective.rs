//! A tour's weight for the engine: n look-ups, or only the edges that a child has changed.

use permevo::Cost;
use permevo::cost::Route;
use permevo::internal::trusted;
use permevo::mutation::Move;
use permevo_engine::simd::Simd;
use permevo_engine::{Gene, ObjectiveSource, RowCost, Whole, WholeCost};

use super::shape::Shape;
use super::{Tour, Weights};

pub(super) fn of(tour: &Tour, shape: Shape) -> Box<dyn ObjectiveSource + '_> {
    let len = tour.len;
    let table = tour
        .is_worth_tabulating()
        .then(|| Tour::of_weights(len, |from, to| tour.cost(from, to)).weights);
    let table = match (table, &tour.weights) {
        (Some(Weights::Narrow(table)), _) => table,
        (_, Weights::Narrow(table)) if len <= SMALL => table.clone(),
        _ => return with_weight(tour, shape, |from, to| tour.cost(from, to)),
    };
    with_weight(tour, shape, move |from, to| table[from * len + to].into())
}

fn with_weight<'a>(
    tour: &Tour,
    shape: Shape,
    weight: impl Fn(usize, usize) -> i64 + Send + Sync + 'a,
) -> Box<dyn ObjectiveSource + 'a> {
    match shape {
        Shape::Open(_) => Box::new(Whole(Path { shape, weight })),
        Shape::Round { .. } => Box::new(Edges {
            len: tour.len,
            is_symmetric: tour.is_symmetric,
            weight,
        }),
    }
}

/// Past this, a table is out of the cache, and how it is asked hardly matters.
const SMALL: usize = 2500;

struct Path<F> {
    shape: Shape,
    weight: F,
}

impl<F: Fn(usize, usize) -> i64 + Send + Sync> WholeCost for Path<F> {
    fn of<G: Gene>(&self, row: &[G]) -> i64 {
        let mut visits = self.shape.visits(row);
        let mut last = visits.next().unwrap_or_default();
        visits
            .map(|stop| (self.weight)(std::mem::replace(&mut last, stop), stop))
            .sum()
    }
}

/// A round trip.
struct Edges<F> {
    len: usize,
    is_symmetric: bool,
    weight: F,
}

impl<F: Fn(usize, usize) -> i64 + Send + Sync> RowCost for Edges<F> {
    #[inline(always)]
    fn whole<G: Gene>(&self, _: impl Simd, row: &[G]) -> i64 {
        if row.len() == 1 {
            return 0;
        }
        let mut from = row[row.len() - 1].index();
        let mut total = 0;
        for stop in row {
            total += (self.weight)(from, stop.index());
            from = stop.index();
        }
        total
    }

    #[inline(always)]
    fn move_change<G: Gene>(
        &self,
        _: impl Simd,
        parent: &[G],
        change: &Move<'_, G>,
    ) -> Option<i64> {
        let mut trip = Route::round_trip(&self.weight);
        if self.is_symmetric {
            trip.symmetric().cost_after(trusted(parent), 0, change)
        } else {
            trip.cost_after(trusted(parent), 0, change)
        }
    }

    fn most_places(&self) -> usize {
        self.len / 5
    }

    #[inline(always)]
    fn places_change<G: Gene>(
        &self,
        _: impl Simd,
        parent: &[G],
        child: &[G],
        places: &[u16],
    ) -> i64 {
        let edge_change = |from: usize, to: usize| {
            (self.weight)(child[from].index(), child[to].index())
                - (self.weight)(parent[from].index(), parent[to].index())
        };
        let mut change = 0;
        for &place in places {
            let place = usize::from(place);
            let before = if place == 0 { self.len - 1 } else { place - 1 };
            let after = if place + 1 == self.len { 0 } else { place + 1 };
            // If the place before differs too, it counts the edge between them.
            change += edge_change(place, after)
                + i64::from(child[before] == parent[before]) * edge_change(before, place);
        }
        change
    }
}
