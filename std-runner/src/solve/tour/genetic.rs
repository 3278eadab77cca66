//! The EAX genetic algorithm of Nagata and Kobayashi (2013), with restarts.
//!
//! Each member is crossed with the next, and gives way to the child that gains most for the
//! variety that it costs the population.

use permevo::internal::{below, brood, shuffle, trusted, trusted_mut};
use permevo::{Error, ScratchView};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::entropy::Entropy;
use super::greedy::random_walk;
use super::local::LocalSearch;
use super::map::Map;
use crate::solve::control::Control;
use crate::solve::memetic::{Member, streams};

const FIRST_POPULATION: usize = 70;
const LARGEST_POPULATION: usize = 600;
const CHILDREN: usize = 15;

/// Generations without a better best that end a run. Long runs get more.
const PATIENCE: usize = 20;

/// Pairs that breed at once, from the population as it stood before them.
const BATCH: usize = 16;

/// A child, and the edges that it gains and loses.
struct Child {
    member: Member,
    changes: Vec<(usize, usize, bool)>,
}

struct Population<'a> {
    map: &'a Map<'a, u16>,
    members: Vec<Member>,
    entropy: Entropy,
}

impl<'a> Population<'a> {
    fn new(map: &'a Map<'a, u16>, members: Vec<Member>) -> Self {
        let mut entropy = Entropy::new(map.tour.len(), members.len(), map.tour.is_symmetric());
        for Member { order, .. } in &members {
            order
                .iter()
                .zip(order.iter().cycle().skip(1))
                .for_each(|(&from, &to)| entropy.count(from.into(), to.into(), true));
        }
        Self { map, members, entropy }
    }

    /// The best child of a member and the next. Each child takes one AB-cycle or, if `is_wide`,
    /// several that lie close together.
    fn breed(
        &self,
        index: usize,
        is_wide: bool,
        scratch: &mut [u16],
        rng: &mut Pcg64Mcg,
    ) -> Result<Option<Child>, Error> {
        let (a, b, eax) =
            (&self.members[index], &self.members[(index + 1) % self.members.len()], self.map.eax());
        let mut brood = brood(&eax, trusted(&a.order), trusted(&b.order), ScratchView::new(scratch), rng)?;
        let mut cycles: Vec<_> = (0..brood.cycle_count()).collect();
        shuffle(&mut cycles, rng);

        let sets: Vec<Vec<_>> = if is_wide {
            let mut block = |centre: usize| {
                let city = usize::from(brood.cycle(centre)[below(rng, brood.cycle(centre).len())][0]);
                let mut near = cycles.clone();
                near.sort_by_cached_key(|&cycle| {
                    brood.cycle(cycle).iter().map(|edge| self.map.tour.cost(city, edge[0].into())).min()
                });
                near.truncate(2 + below(rng, near.len().min(6)));
                near
            };
            cycles.iter().take(CHILDREN).map(|&centre| block(centre)).collect()
        } else {
            // Merges seldom gain, so a cycle that loses by itself is not worth assembling.
            cycles
                .iter()
                .filter(|&&cycle| brood.cycle_change(cycle) < 0)
                .take(CHILDREN)
                .map(|&cycle| vec![cycle])
                .collect()
        };
        let mut best = None;
        for set in &sets {
            // A child that costs what B does is most likely B.
            let Some(change) =
                brood.assemble(set.iter().copied(), 0).filter(|&change| a.cost + change != b.cost)
            else {
                continue;
            };
            let mut loss = 0.0;
            brood.edge_changes(|from, to, is_added| loss -= self.entropy.change(from, to, is_added));
            let merit = -change as f64 / f64::max(loss, 1e-9);
            if best.is_none_or(|(highest, _)| merit > highest) {
                best = Some((merit, set));
            }
        }
        let Some(change) = best.and_then(|(_, set)| brood.assemble(set.iter().copied(), i64::MAX)) else {
            return Ok(None);
        };
        let mut child =
            Child { member: Member { cost: a.cost + change, order: a.order.clone() }, changes: Vec::new() };
        brood.write_child(trusted_mut(&mut child.member.order));
        brood.edge_changes(|from, to, is_added| child.changes.push((from, to, is_added)));
        Ok(Some(child))
    }

    fn generation(
        &mut self,
        is_wide: bool,
        control: &mut Control<'_>,
        rng: &mut Pcg64Mcg,
    ) -> Result<(), Error> {
        shuffle(&mut self.members, rng);
        let (size, room) = (self.members.len(), ScratchView::<u16>::required(2 * self.map.tour.len()));
        for first in (0..size).step_by(BATCH) {
            let tasks = streams(BATCH.min(size - first), rng).into_par_iter().enumerate();
            let children = tasks.map_init(
                || vec![0; room],
                |scratch, (at, mut rng)| self.breed(first + at, is_wide, scratch, &mut rng),
            );
            for (index, child) in (first..).zip(children.collect::<Result<Vec<_>, _>>()?) {
                let Some(Child { member, changes }) = child else { continue };
                changes.into_iter().for_each(|(from, to, is_added)| self.entropy.count(from, to, is_added));
                self.members[index] = member;
            }
            if control.clock.is_up() {
                break;
            }
        }
        Ok(())
    }

    fn best(&self) -> Option<&Member> {
        self.members.iter().min_by_key(|member| member.cost)
    }

    /// Evolves until neither kind of child helps, and returns the best member.
    fn converge(mut self, control: &mut Control<'_>, rng: &mut Pcg64Mcg) -> Result<Option<Member>, Error> {
        let (mut stalled, mut least, mut age) = (0, i64::MAX, 0);
        while let Some(best) = self.best() {
            control.offer(best.cost, &best.order);
            (stalled, least) = (if best.cost < least { 0 } else { stalled + 1 }, best.cost);
            let patience = PATIENCE + age / 10;
            if stalled >= patience || !control.next_generation() {
                break;
            }
            self.generation(stalled >= patience / 4 && stalled % 2 == 1, control, rng)?;
            age += 1;
        }
        Ok(self.best().cloned())
    }
}

pub(super) fn solve(
    map: &Map<'_, u16>,
    affordable: usize,
    control: &mut Control<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), Error> {
    let (mut size, clock, mut winners) =
        ((map.tour.len() / 8).clamp(30, FIRST_POPULATION), control.clock, Vec::<Member>::new());
    let start = |mut rng: Pcg64Mcg| {
        let mut search = LocalSearch::new(map, map.tour.is_symmetric(), random_walk(map, &mut rng));
        search.descend(clock);
        let order = search.into_order();
        Member { cost: map.length(&order), order }
    };
    // A run that falls just short is mended soonest by the winners of small runs.
    for divisor in [1, 3, 3].into_iter().cycle() {
        if control.is_done() {
            break;
        }
        let members = streams((size.min(affordable) / divisor).max(BATCH), rng)
            .into_par_iter()
            .filter(|_| !clock.is_up())
            .map(start)
            .collect();
        let Some(winner) = Population::new(map, members).converge(control, rng)? else { break };
        control.end_restart(winner.cost);
        // Winners of different restarts are wrong in different places, so their children are better.
        winners.push(winner);
        winners.sort_by_key(|member| member.cost);
        winners.truncate(BATCH);
        if winners.len() > 1 {
            Population::new(map, winners.clone()).converge(control, rng)?;
        }
        if divisor == 1 {
            size = (size * 3 / 2).min(LARGEST_POPULATION.min(map.tour.len().max(size)));
        }
    }
    Ok(())
}
