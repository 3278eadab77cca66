//! The steps of the paper's generation, on either side of its costs.

use rand_core::Rng;

use super::rates::{self, draw_u16s};
use super::storage::{Buffers, Generation, Member};
use crate::crossover::Crossover;
use crate::mutation::{Move, Mutation};
use crate::view::trusted_mut;
use crate::{Element, Error, ScratchView, random};

/// Draws each member's rates and, unless it was given, its order.
pub(super) fn populate<C, E: Element>(buffers: &mut Buffers<'_, C, E>, rng: &mut impl Rng) {
    for row in 0..buffers.current.members.len() {
        if row >= buffers.given {
            let order = buffers.current.order_mut(row);
            order.set_identity();
            order.shuffle(rng);
        }
        let [crossover_rate, mutation_rate, sigma] = rates::initial(rng);
        buffers.current.members[row] = Member {
            cost: None,
            crossover_rate,
            mutation_rate,
            sigma,
            chosen: false,
        };
    }
    buffers.elite.cost = None;
}

/// Selects, crosses and mutates the next generation. Returns how many have changed.
pub(super) fn offspring<C: Ord + Copy, E: Element>(
    buffers: &mut Buffers<'_, C, E>,
    crossover: &impl Crossover<E>,
    mutation: &impl Mutation<E>,
    rng: &mut impl Rng,
) -> Result<usize, Error> {
    let Buffers {
        current,
        next,
        scratch,
        ..
    } = buffers;
    select(current, next, rng);
    if crossover.is_active() {
        cross(next, crossover, scratch, rng)?;
    }
    mutate(next, mutation, scratch, rng)
}

/// All but the last row, which is the elite's.
fn children<C>(members: &mut [Member<C>]) -> &mut [Member<C>] {
    let count = members.len() - 1;
    &mut members[..count]
}

fn select<C: Ord + Copy, E: Element>(
    current: &Generation<'_, C, E>,
    next: &mut Generation<'_, C, E>,
    rng: &mut impl Rng,
) {
    let population = current.members.len();
    for row in 0..population - 1 {
        let (first, second) = random::two_below(rng, population, population);
        let second_wins = current.members[second].cost < current.members[first].cost;
        let winner = core::hint::select_unpredictable(second_wins, second, first);
        next.members[row].copy_from(&current.members[winner]);
        next.order_mut(row).0.copy_from_slice(current.order(winner));
    }
}

fn cross<C, E: Element>(
    next: &mut Generation<'_, C, E>,
    crossover: &impl Crossover<E>,
    scratch: &mut ScratchView<E>,
    rng: &mut impl Rng,
) -> Result<(), Error> {
    let len = next.len;
    let (pairs, _) = children(next.members).as_chunks_mut();
    draw_u16s(pairs, rng, |[first, _], draw| {
        first.chosen = rates::happens(first.crossover_rate, draw);
    });
    for (pair, [first, second]) in pairs.iter_mut().enumerate() {
        if first.chosen {
            let (a, b) = next.genes[2 * pair * len..][..2 * len].split_at_mut(len);
            crossover.cross(trusted_mut(a), trusted_mut(b), scratch, rng)?;
            first.cost = None;
            second.cost = None;
        }
    }
    Ok(())
}

/// Returns how many have changed, by this or by crossing.
fn mutate<C, E: Element>(
    next: &mut Generation<'_, C, E>,
    mutation: &impl Mutation<E>,
    scratch: &mut ScratchView<E>,
    rng: &mut impl Rng,
) -> Result<usize, Error> {
    let len = next.len;
    let members = children(next.members);
    draw_u16s(members, rng, |member, draw| {
        member.chosen = rates::happens(member.mutation_rate, draw);
    });
    let mut changed = 0;
    for (row, member) in members.iter_mut().enumerate() {
        if member.chosen {
            let order = trusted_mut(&mut next.genes[row * len..][..len]);
            if !matches!(mutation.mutate(order, scratch, rng)?, Move::Stay) {
                member.cost = None;
            }
        }
        changed += usize::from(member.cost.is_none());
    }
    Ok(changed)
}

/// Adapts the offspring's rates, and makes them the population.
pub(super) fn replace<C: Copy, E: Element>(buffers: &mut Buffers<'_, C, E>, rng: &mut impl Rng) {
    let Buffers {
        current,
        next,
        elite,
        elite_genes,
        ..
    } = buffers;
    let members = children(next.members);
    draw_u16s(members, rng, |it, draw| {
        it.crossover_rate = rates::perturb_rate(it.crossover_rate, it.sigma, draw);
    });
    draw_u16s(members, rng, |it, draw| {
        it.mutation_rate = rates::perturb_rate(it.mutation_rate, it.sigma, draw);
    });
    draw_u16s(members, rng, |it, draw| {
        it.sigma = rates::perturb_sigma(it.sigma, draw);
    });

    // The old elite joins the offspring before a better one replaces it. The paper's results
    // depend on this order.
    let last = members.len();
    next.members[last].copy_from(elite);
    next.order_mut(last).0.copy_from_slice(elite_genes);
    core::mem::swap(current, next);
}

/// The first member of lowest cost becomes the elite, if it is strictly better.
pub(super) fn update_elite<C: Ord + Copy, E: Element>(buffers: &mut Buffers<'_, C, E>) {
    let Buffers {
        current,
        elite,
        elite_genes,
        ..
    } = buffers;
    let mut best = None;
    for (row, member) in current.members.iter().enumerate() {
        if elite.cost.is_none() || member.cost < elite.cost {
            elite.copy_from(member);
            best = Some(row);
        }
    }
    if let Some(row) = best {
        elite_genes.copy_from_slice(current.order(row));
    }
}
