//! Tours over few roads, where the hard part is to find any.
//!
//! Forced edges are settled first. Backtracking and rotations then take turns to find a tour. A large
//! neighbourhood search improves it: the edges round one node are freed, and chosen again by branch and bound.

mod branch;
mod network;
mod rotation;

use std::collections::HashMap;

use branch::{Branching, State};
use network::{Edge, Layout, Network};
use permevo::internal::below;
use permevo_search::{Algorithm, CONTINUE, Clock, Executor, FINISHED, Step, Stop};
use rand_pcg::Pcg64Mcg;
use rotation::Rotations;

use super::{Tour, Trip};

/// The neighbourhoods that are searched in a generation, and how often each may backtrack.
const BATCH: usize = 20;
const BACKTRACK_LIMIT: usize = 200;
/// The nodes in the first neighbourhood.
const FIRST_SIZE: usize = 20;
/// The generations that may go to finding a first tour, where another search is to follow.
const FIRST_TOUR_GENERATIONS: usize = 8;

/// How much of the search this is to do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    None,
    /// The other searches improve a tour better, but may not find one.
    FirstTour,
    All,
}

pub(super) fn role_for(tour: &Tour) -> Role {
    if !tour.lacks_roads() || tour.len() < 3 {
        return Role::None;
    }
    let roads = (0..tour.len()).flat_map(|from| tour.edges_from(from));
    match roads.take(40 * tour.len()).count() / tour.len() {
        ..5 => Role::All,
        _ if matches!(tour.weights, super::Weights::Sparse) && !tour.is_symmetric() => Role::All,
        5..40 => Role::FirstTour,
        _ => Role::None,
    }
}

/// Breaks unless another search should follow, from the executor's start.
pub(super) fn solve(trip: &Trip, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Step {
    let role = role_for(&trip.tour);
    if role == Role::None {
        return CONTINUE;
    }
    let layout = Layout::of(trip);
    let whole = layout.network();
    let Some(root) = Branching::new(&whole) else {
        executor.end(Stop::Optimal);
        return FINISHED;
    };
    let possible = whole
        .edges
        .iter()
        .zip(&root.states)
        .filter(|it| *it.1 != State::Dropped);
    let settled = |(&edge, &state): (&Edge, &State)| Edge {
        is_forced: state == State::Taken,
        ..edge
    };
    let network = &Network::new(whole.len(), possible.map(settled).collect());

    let mut cycle = executor.start().map(|order| layout.cycle(order));
    if cycle.is_none()
        && let Some(branching) = Branching::new(network)
    {
        executor.run(&mut FirstCycle {
            network,
            rotations: trip
                .tour
                .is_symmetric()
                .then(|| Rotations::new(network, &branching.states)),
            branching,
            round: 0,
            most_rounds: (role == Role::FirstTour).then_some(FIRST_TOUR_GENERATIONS),
            found: &mut cycle,
            rng,
        })?;
    }
    let Some(cycle) = cycle else {
        return if executor.is_done() {
            FINISHED
        } else {
            CONTINUE
        };
    };
    let order = layout.order(&cycle);
    executor.offer(trip.length(&order), &order);
    if role == Role::FirstTour && !executor.is_done() {
        executor.start_from(trip.length(&order), &order);
        return CONTINUE;
    }
    executor.run(&mut Neighbourhoods {
        trip,
        layout: &layout,
        network,
        cycle,
        size: FIRST_SIZE,
        rng,
    })?;
    FINISHED
}

/// Looks for any cycle, or shows that there is none.
struct FirstCycle<'a> {
    network: &'a Network,
    branching: Branching<'a>,
    /// They need roads that run both ways.
    rotations: Option<Rotations>,
    round: usize,
    most_rounds: Option<usize>,
    found: &'a mut Option<Vec<usize>>,
    rng: &'a mut Pcg64Mcg,
}

impl FirstCycle<'_> {
    fn backtrack(&mut self, limit: usize, executor: &mut Executor<'_>) {
        if self.found.is_some() {
            return;
        }
        let outcome = self.branching.search(None, limit, executor.clock, self.rng);
        *self.found = outcome
            .best
            .map(|edges| self.network.cycle_of(edges.into_iter()));
        if self.found.is_none() && outcome.is_complete {
            executor.end(Stop::Optimal);
        }
    }
}

impl Algorithm for FirstCycle<'_> {
    fn step(&mut self, executor: &mut Executor<'_>) -> Step {
        let clock = executor.clock;
        self.round += 1;
        if let Some(rotations) = &mut self.rotations {
            *self.found = rotations
                .advance(20 * self.network.len(), clock, self.rng)
                .map(<[_]>::to_vec);
        }
        // Most restarts are short, and now and then one is twice as long as any before.
        let limit = BACKTRACK_LIMIT << self.round.trailing_zeros();
        self.branching.sweep.clear();
        self.backtrack(limit, executor);
        // In a narrow graph, choices that are made far apart clash only much later. A sweep meets its mistakes at once.
        if self.found.is_none() && self.round > 1 {
            self.branching.sweep = self.network.sweep_from(below(self.rng, self.network.len()));
            self.backtrack(limit + self.network.len(), executor);
        }
        if self.found.is_some() || Some(self.round) == self.most_rounds {
            FINISHED
        } else {
            CONTINUE
        }
    }
}

/// The large neighbourhood search.
struct Neighbourhoods<'a> {
    trip: &'a Trip,
    layout: &'a Layout<'a>,
    network: &'a Network,
    cycle: Vec<usize>,
    /// It grows while a neighbourhood can be searched to the end.
    size: usize,
    rng: &'a mut Pcg64Mcg,
}

impl Algorithm for Neighbourhoods<'_> {
    fn step(&mut self, executor: &mut Executor<'_>) -> Step {
        let Self { network, size, .. } = self;
        let mut is_optimal = false;
        for _ in 0..BATCH {
            if is_optimal || executor.clock.is_up() {
                break;
            }
            let region = region(network, *size, self.rng);
            if improve(network, &mut self.cycle, &region, executor.clock, self.rng) {
                *size = (*size + 1 + *size / 50).min(network.len());
                is_optimal = region.len() == network.len();
            } else {
                *size = (*size - 1 - *size / 50).max(8);
            }
        }
        let order = self.layout.order(&self.cycle);
        executor.offer(self.trip.length(&order), &order);
        if is_optimal {
            executor.end(Stop::Optimal);
        }
        CONTINUE
    }
}

/// Up to `size` nodes near a random one, each with its number among them.
fn region(network: &Network, size: usize, rng: &mut Pcg64Mcg) -> HashMap<usize, usize> {
    let mut nodes = vec![below(rng, network.len())];
    let mut numbers = HashMap::from([(nodes[0], 0)]);
    let mut next = 0;
    while let Some(&node) = nodes.get(next) {
        for other in network.incident[node]
            .iter()
            .map(|&edge| network.edges[edge].across(node))
        {
            if nodes.len() < size && !numbers.contains_key(&other) {
                numbers.insert(other, nodes.len());
                nodes.push(other);
            }
        }
        next += 1;
    }
    numbers
}

/// Chooses the edges among the `region` again. Each stretch of the cycle outside it becomes one
/// more node, with two forced edges. Tells whether the search was complete.
fn improve(
    network: &Network,
    cycle: &mut Vec<usize>,
    region: &HashMap<usize, usize>,
    clock: Clock<'_>,
    rng: &mut Pcg64Mcg,
) -> bool {
    let mut numbers = vec![None; network.len()];
    let mut nodes = vec![0; region.len()];
    for (&node, &number) in region {
        numbers[node] = Some(number);
        nodes[number] = node;
    }
    let first = cycle.iter().position(|&node| numbers[node].is_some());
    cycle.rotate_left(first.unwrap_or(0));
    let mut edges = Vec::new();
    for (own, &node) in nodes.iter().enumerate() {
        for &edge in network.incident[node]
            .iter()
            .map(|&edge| &network.edges[edge])
        {
            edges.extend(
                numbers[edge.across(node)]
                    .filter(|&other| other < own)
                    .map(|other| Edge {
                        ends: [own, other],
                        ..edge
                    }),
            );
        }
    }
    // Each piece is a node of the region, and the stretch outside that follows it.
    let pieces: Vec<_> = cycle.chunk_by(|_, &next| numbers[next].is_none()).collect();
    let mut stretches = Vec::new();
    let mut weight = 0;
    for (index, piece) in pieces.iter().enumerate() {
        let next = pieces[(index + 1) % pieces.len()][0];
        if piece.len() == 1 {
            weight += network
                .edge_between(piece[0], next)
                .map_or(0, |edge| network.edges[edge].weight);
            continue;
        }
        let own = nodes.len() + stretches.len();
        let ends = [piece[0], next].map(|node| numbers[node].unwrap_or_default());
        edges.extend(ends.map(|end| Edge {
            ends: [own, end],
            weight: 0,
            is_forced: true,
        }));
        stretches.push(*piece);
    }

    let small = Network::new(nodes.len() + stretches.len(), edges);
    let Some(mut branching) = Branching::new(&small) else {
        return false;
    };
    let outcome = branching.search(Some(weight), BACKTRACK_LIMIT, clock, rng);
    if let Some(edges) = outcome.best {
        let mut better: Vec<usize> = Vec::with_capacity(cycle.len());
        for node in small.cycle_of(edges.into_iter()) {
            match node.checked_sub(nodes.len()).map(|it| stretches[it]) {
                None => better.push(nodes[node]),
                Some([from, outside @ ..]) if better.last() == Some(from) => better.extend(outside),
                Some(piece) => better.extend(piece[1..].iter().rev()),
            }
        }
        *cycle = better;
    }
    outcome.is_complete
}
