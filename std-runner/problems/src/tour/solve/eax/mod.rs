//! The EAX genetic algorithm of Nagata and Kobayashi (2013), with restarts.
//!
//! The edges that two parents do not share fall into AB-cycles, which take an edge of A and one of B by
//! turns. A child is A with B's edges in place of its own along some of those cycles, and with any
//! subtours then joined.
//!
//! Each member is crossed with the next, and gives way to the child that gains most for the
//! diversity that it costs the population. A member is an order and its cost; the [`Entropy`] counts
//! how many members have each edge.
//!
//! ```text
//! A × B  →  child   gains 30, and adds edges that most members have     loses much diversity
//!           child   gains 20, and adds edges that few have              replaces A
//! ```

mod crossover;
mod entropy;
mod initial;
mod or_opt;
mod restarts;

pub(super) use crossover::TripEax;
use entropy::Entropy;
use permevo::crossover::Eax;
use permevo::internal::{Assembly, Edit, below, decompose, shuffle, trusted, trusted_mut};
use permevo::{Error, ScratchView};
use permevo_search::Clock;
use permevo_search::memetic::Member;
use permevo_search::multi_start::streams;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
pub(super) use restarts::solve;

use crate::tour::Tour;
use crate::tour::solve::candidates::Candidates;

/// The most children of a pair that are considered: of one AB-cycle each, and of several.
const CHILDREN: usize = 40;
const BLOCK_CHILDREN: usize = 15;

/// How many sizes a block may have, counting from two AB-cycles.
const BLOCK_SIZES: usize = 6;

/// Pairs that breed at once, from the population as it stood before them.
const BATCH: usize = 16;

/// How the E-set is chosen: the AB-cycles that a child takes from its second parent.
#[derive(Clone, Copy)]
enum Strategy {
    /// One AB-cycle.
    Single,
    /// Several that lie close together.
    Block,
}

/// A child, and the edges that it gains and loses.
struct Child {
    member: Member,
    changes: Vec<(usize, usize, Edit)>,
}

/// The AB-cycles of a child, and the merit that it is not expected to pass.
struct ESet {
    cycles: Vec<usize>,
    merit_bound: f64,
}

type TourAssembly<'a> = Assembly<'a, u16, &'a Candidates<'a, u16>>;

/// The gain in cost for the entropy lost.
fn merit(change: i64, loss: f64) -> f64 {
    -change as f64 / loss.max(1e-9)
}

fn operator<'a>(candidates: &'a Candidates<'a, u16>) -> Eax<&'a Candidates<'a, u16>> {
    if candidates.distances.is_symmetric() {
        Eax::undirected(candidates)
    } else {
        Eax::directed(candidates)
    }
}

struct Population<'a> {
    candidates: &'a Candidates<'a, u16>,
    members: Vec<Member>,
    entropy: Entropy,
}

impl<'a> Population<'a> {
    fn new(candidates: &'a Candidates<'a, u16>, members: Vec<Member>) -> Self {
        let mut entropy = Entropy::new(
            candidates.distances.len(),
            members.len(),
            candidates.distances.is_symmetric(),
        );
        for (from, to) in members.iter().flat_map(|member| Tour::edges(&member.order)) {
            entropy.count(from, to, Edit::Added);
        }
        Self {
            candidates,
            members,
            entropy,
        }
    }

    /// Single cycles, the most promising first. Merges seldom gain, so a cycle is judged by itself.
    fn singles(&self, assembly: &TourAssembly<'_>, cycles: &[usize]) -> Vec<ESet> {
        let gaining = cycles
            .iter()
            .map(|&cycle| (cycle, assembly.cycle_change(cycle)))
            .filter(|it| it.1 < 0);
        let e_set = |(cycle, change): (usize, i64)| {
            let edges = assembly.cycle(cycle);
            let [_, mut previous] = edges[edges.len() - 1];
            let mut loss = 0.0;
            for &[from, to] in edges {
                loss -= self.entropy.change(from.into(), to.into(), Edit::Removed);
                loss -= self
                    .entropy
                    .change(from.into(), previous.into(), Edit::Added);
                previous = to;
            }
            ESet {
                cycles: vec![cycle],
                merit_bound: merit(change, loss),
            }
        };
        let mut e_sets: Vec<_> = gaining.take(CHILDREN).map(e_set).collect();
        e_sets.sort_by(|a, b| b.merit_bound.total_cmp(&a.merit_bound));
        e_sets
    }

    fn blocks(
        &self,
        assembly: &TourAssembly<'_>,
        cycles: &[usize],
        rng: &mut Pcg64Mcg,
    ) -> Vec<ESet> {
        let block = |&centre: &usize| {
            let city =
                usize::from(assembly.cycle(centre)[below(rng, assembly.cycle(centre).len())][0]);
            let mut near = cycles.to_vec();
            near.sort_by_cached_key(|&cycle| {
                assembly
                    .cycle(cycle)
                    .iter()
                    .map(|edge| self.candidates.distances.cost(city, edge[0].into()))
                    .min()
            });
            near.truncate(2 + below(rng, near.len().min(BLOCK_SIZES)));
            ESet {
                cycles: near,
                merit_bound: f64::INFINITY,
            }
        };
        cycles.iter().take(BLOCK_CHILDREN).map(block).collect()
    }

    /// The best child of a member and the next.
    fn breed(
        &self,
        index: usize,
        strategy: Strategy,
        scratch: &mut [u16],
        rng: &mut Pcg64Mcg,
    ) -> Result<Option<Child>, Error> {
        let a = &self.members[index];
        let b = &self.members[(index + 1) % self.members.len()];
        let eax = operator(self.candidates);
        let mut assembly = decompose(
            &eax,
            trusted(&a.order),
            trusted(&b.order),
            ScratchView::new(scratch),
            rng,
        )?;
        let mut cycles: Vec<_> = (0..assembly.cycle_count()).collect();
        shuffle(&mut cycles, rng);

        let e_sets = match strategy {
            Strategy::Single => self.singles(&assembly, &cycles),
            Strategy::Block => self.blocks(&assembly, &cycles, rng),
        };
        let mut best = None;
        for ESet {
            cycles: set,
            merit_bound,
        } in &e_sets
        {
            if best.is_some_and(|(highest, _)| *merit_bound < highest) {
                break;
            }
            // A child that costs what B does is most likely B.
            let Some(change) = assembly
                .assemble(set.iter().copied(), 0)
                .filter(|&change| a.cost + change != b.cost)
            else {
                continue;
            };
            let mut loss = 0.0;
            assembly.edge_changes(|from, to, edit| loss -= self.entropy.change(from, to, edit));
            let merit = merit(change, loss);
            if best.is_none_or(|(highest, _)| merit > highest) {
                best = Some((merit, set));
            }
        }
        let Some(change) =
            best.and_then(|(_, set)| assembly.assemble(set.iter().copied(), i64::MAX))
        else {
            return Ok(None);
        };
        let mut child = Child {
            member: Member {
                cost: a.cost + change,
                order: a.order.clone(),
            },
            changes: Vec::new(),
        };
        assembly.write_child(trusted_mut(&mut child.member.order));
        assembly.edge_changes(|from, to, edit| child.changes.push((from, to, edit)));
        Ok(Some(child))
    }

    fn generation(
        &mut self,
        strategy: Strategy,
        clock: Clock<'_>,
        rng: &mut Pcg64Mcg,
    ) -> Result<(), Error> {
        shuffle(&mut self.members, rng);
        let size = self.members.len();
        let room = ScratchView::<u16>::required(2 * self.candidates.distances.len());
        for first in (0..size).step_by(BATCH) {
            let tasks = streams(BATCH.min(size - first), rng)
                .into_par_iter()
                .enumerate();
            let children = tasks.map_init(
                || vec![0; room],
                |scratch, (at, mut rng)| self.breed(first + at, strategy, scratch, &mut rng),
            );
            for (index, child) in (first..).zip(children.collect::<Result<Vec<_>, _>>()?) {
                let Some(Child { member, changes }) = child else {
                    continue;
                };
                for (from, to, edit) in changes {
                    self.entropy.count(from, to, edit);
                }
                self.members[index] = member;
            }
            if clock.is_up() {
                break;
            }
        }
        Ok(())
    }

    fn best(&self) -> Option<&Member> {
        self.members.iter().min_by_key(|member| member.cost)
    }
}
