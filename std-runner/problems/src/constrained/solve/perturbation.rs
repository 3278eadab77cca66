//! The ways out of a local optimum: a random 3-exchange, or ruin and recreate by removing strings
//! (Christiaens and Vanden Berghe 2020).

use permevo::internal::{below, shuffle};
use rand_pcg::Pcg64Mcg;

use super::descent::Descent;
use super::model::Model;
use super::route::Route;

/// An insertion overlooks one in this many of the places that would be best.
const BLINK: usize = 50;
/// The cost of a tick of warp in an insertion, and at the start of an annealing.
pub(super) const WARP_PENALTY: f64 = 10.0;
/// The per cent of perturbations that are random exchanges, and how many each makes.
const EXCHANGE_PERCENT: usize = 30;
const EXCHANGES: usize = 2;
/// The longest string that is removed, or exchanged under time windows.
const LONGEST_STRING: usize = 10;
const MOST_STRINGS: usize = 3;

pub(super) fn perturb(
    model: &Model<'_>,
    route: &mut Route,
    descent: &mut Descent<'_>,
    rng: &mut Pcg64Mcg,
) {
    if below(rng, 100) >= EXCHANGE_PERCENT || !random_exchange(model, route, descent, rng) {
        let removed = ruin(model, route, rng);
        recreate(model, route, &removed, rng);
        for node in removed {
            descent.activate(route.path[route.places[node] - 1]);
            descent.activate(node);
        }
    }
}

/// A double bridge would cut a fourth edge, but here each exchange that keeps the precedences serves.
fn random_exchange(
    model: &Model<'_>,
    route: &mut Route,
    descent: &mut Descent<'_>,
    rng: &mut Pcg64Mcg,
) -> bool {
    const TRIES: usize = 40;
    let last = route.path.len() - 2;
    let longest = if model.has_windows {
        LONGEST_STRING
    } else {
        last / 2
    };
    let mut made = 0;
    for _ in 0..TRIES {
        let reach = 1 + below(rng, longest.max(1));
        let h = below(rng, last);
        let i = h + 1 + below(rng, reach);
        let cuts = [h, i, i + 1 + below(rng, reach)];
        if cuts[2] <= last && descent.keeps_precedences(route, cuts) {
            descent.exchange(route, cuts, descent.exchange_change(route, cuts));
            made += 1;
            if made == EXCHANGES {
                break;
            }
        }
    }
    made > 0
}

/// Removes a few strings of nodes that lie near each other, and lists those nodes in a random order.
fn ruin(model: &Model<'_>, route: &mut Route, rng: &mut Pcg64Mcg) -> Vec<usize> {
    let last = route.path.len() - 2;
    let late = (1..route.prefixes.len())
        .filter(|&it| route.prefixes[it].warp > route.prefixes[it - 1].warp);
    let late: Vec<_> = late.collect();
    let mut centre = late
        .get(below(rng, 2 * late.len()))
        .map_or(1 + below(rng, last), |&place| place.min(last));
    let seed = route.path[centre];
    let mut removed = Vec::new();
    for _ in 0..=below(rng, MOST_STRINGS) {
        let length = 1 + below(rng, LONGEST_STRING);
        let first = centre.saturating_sub(below(rng, length)).max(1);
        for &node in &route.path[first..(first + length).min(last + 1)] {
            if !removed.contains(&node) {
                removed.push(node);
            }
        }
        let near = &model.candidates[seed];
        centre = near
            .get(below(rng, near.len()))
            .map_or(centre, |it| route.places[it.0].min(last));
    }
    removed
        .iter()
        .for_each(|&node| route.path[route.places[node]] = usize::MAX);
    route.path.retain(|&node| node != usize::MAX);
    route.rebuild(model);
    shuffle(&mut removed, rng);
    removed
}

/// Inserts each node where it adds least, counting warp at a high price.
pub(super) fn recreate(model: &Model<'_>, route: &mut Route, nodes: &[usize], rng: &mut Pcg64Mcg) {
    for &node in nodes {
        let path = &route.path[..];
        let mut places = 1..path.len();
        if !model.precedences.is_empty() {
            places.end = places
                .clone()
                .find(|&it| model.requires(node, path[it]))
                .map_or(path.len(), |it| it + 1);
            places.start = (1..places.end - 1)
                .rfind(|&it| model.requires(path[it], node))
                .map_or(1, |it| it + 1);
        }
        let mut best = (f64::INFINITY, places.start);
        for place in places {
            let to = model.cost(path[place - 1], node);
            let from = model.cost(node, path[place]);
            let mut added = to + from - model.cost(path[place - 1], path[place]);
            if model.has_windows && added < best.0 {
                let head = route.prefixes[place - 1].then(to, model.segments[node]);
                added +=
                    WARP_PENALTY * (head.then(from, route.suffixes[place]).warp - route.warp());
            }
            if added < best.0 && (best.0.is_infinite() || below(rng, BLINK) > 0) {
                best = (added, place);
            }
        }
        route.insert(model, best.1, node);
    }
    // Summing afresh keeps rounding from building up.
    route.rebuild(model);
}
