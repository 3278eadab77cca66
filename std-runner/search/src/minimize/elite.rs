//! The best results of earlier rounds, and children of them for later rounds to start from.

use permevo::Element;
use permevo::catalog::Feature;
use permevo::internal::{below, two_below};
use rand_pcg::Pcg64Mcg;

use super::cooling::Start;
use super::position::{Change, Position};
use super::rules::Space;
use super::score::Score;
use super::walk::Candidate;

const MOST_MEMBERS: usize = 16;
/// A child takes about one place in this many from its second parent.
const BORROWED: usize = 4;

/// Best first, and no two of the same cost, since those are nearly always the same order.
#[derive(Clone)]
pub(super) struct Elite<V, E>(Vec<Candidate<V, E>>);

impl<V: Score, E: Element> Elite<V, E> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    /// A child that beats the best takes the place of that parent, so that the others stay varied.
    pub(super) fn add(&mut self, result: Candidate<V, E>, start: Start) {
        let members = &mut self.0;
        let place = members.partition_point(|member| member.cost < result.cost);
        if members.get(place).is_some_and(|it| it.cost == result.cost) {
            return;
        }
        let most = match start {
            Start::Cold => MOST_MEMBERS,
            Start::Warm => members.len().max(1),
        };
        if start == Start::Warm && place == 0 && !members.is_empty() {
            members.remove(0);
        }
        members.insert(place, result);
        members.truncate(most);
    }

    /// The best member, with a part of another. The crossover passes on the `feature` that matters.
    pub(super) fn child(
        &self,
        feature: Option<Feature>,
        space: &mut Space<E>,
        rng: &mut Pcg64Mcg,
    ) -> Option<Vec<E>> {
        let (best, others) = self.0.split_first()?;
        let (first, second) = two_below(rng, others.len(), others.len());
        let other = &others.get(first.min(second)).unwrap_or(best).order;
        let child = match feature {
            Some(Feature::Positions) => with_places_of(&best.order, other, rng),
            _ => with_block_ordered_as(&best.order, other, rng),
        };
        let is_allowed = space.allows(&child, 0..child.len());
        Some(if is_allowed {
            child
        } else {
            best.order.clone()
        })
    }
}

/// One child of uniform partially matched crossover.
fn with_places_of<E: Element>(order: &[E], other: &[E], rng: &mut Pcg64Mcg) -> Vec<E> {
    let mut child = Position::new(order.into());
    for (place, item) in other.iter().enumerate() {
        let found = child.place_of(item.index());
        if found != place && below(rng, BORROWED) == 0 {
            child.take(Change::Swap(place.min(found), place.max(found)));
        }
    }
    child.order().into()
}

/// One child of two-point order crossover.
fn with_block_ordered_as<E: Element>(order: &[E], other: &[E], rng: &mut Pcg64Mcg) -> Vec<E> {
    let length = below(rng, 2 * order.len() / BORROWED + 1);
    let start = below(rng, order.len() - length + 1);
    let places = Position::new(other.into());
    let mut child = order.to_vec();
    child[start..start + length].sort_by_key(|item| places.place_of(item.index()));
    child
}
