//! The crossovers as their definitions read, with no thought for speed. Each makes child 1.

use crate::common::place;

pub fn cx(a: &[usize], b: &[usize], start: usize) -> Vec<usize> {
    let mut child = a.to_vec();
    let mut here = start;
    while child[here] != b[here] {
        child[here] = b[here];
        here = place(a, b[here]);
    }
    child
}

/// A on the mask; the rest in B's order, written from `start`.
pub fn order(a: &[usize], b: &[usize], mask: &[usize], start: usize) -> Vec<usize> {
    let mut rest = b
        .iter()
        .filter(|&&element| !mask.contains(&place(a, element)));
    let mut child = a.to_vec();
    for at in (start..a.len())
        .chain(0..start)
        .filter(|at| !mask.contains(at))
    {
        child[at] = *rest.next().unwrap();
    }
    child
}

pub fn ox2(a: &[usize], b: &[usize], mask: &[usize]) -> Vec<usize> {
    let mut chosen = mask.iter().map(|&at| b[at]);
    let moves = |element| mask.contains(&place(b, element));
    a.iter()
        .map(|&element| {
            if moves(element) {
                chosen.next().unwrap()
            } else {
                element
            }
        })
        .collect()
}

pub fn uppx(a: &[usize], b: &[usize], mask: &[usize]) -> Vec<usize> {
    let mut child = Vec::new();
    let mut used = vec![false; a.len()];
    for at in 0..a.len() {
        let next = *if mask.contains(&at) { a } else { b }
            .iter()
            .find(|&&element| !used[element])
            .unwrap();
        used[next] = true;
        child.push(next);
    }
    child
}

pub fn pmx(a: &[usize], b: &[usize], mask: &[usize]) -> Vec<usize> {
    let mut child = a.to_vec();
    for &at in mask {
        let from = place(&child, b[at]);
        child.swap(at, from);
    }
    child
}

pub fn pbx(a: &[usize], b: &[usize], order: &[usize], heads: &[usize]) -> Vec<usize> {
    let mut child = vec![None; a.len()];
    let mut waiting = order.to_vec();
    for first_round in [true, false] {
        waiting.retain(|&element| {
            let wish = place(
                if heads.contains(&element) == first_round {
                    b
                } else {
                    a
                },
                element,
            );
            *child[wish].get_or_insert(element) != element
        });
    }
    let mut waiting = waiting.into_iter();
    child
        .into_iter()
        .map(|slot| slot.or_else(|| waiting.next()).unwrap())
        .collect()
}

/// The elements that ER, or EER, may put after `child`.
pub fn edge_candidates(
    a: &[usize],
    b: &[usize],
    child: &[usize],
    shared_first: bool,
) -> Vec<usize> {
    let len = a.len();
    let mut unused = vec![true; len];
    child.iter().for_each(|&element| unused[element] = false);
    let listed = |element: usize| -> Vec<usize> {
        let beside =
            |tour: &[usize]| [1, len - 1].map(|step| tour[(place(tour, element) + step) % len]);
        [beside(a), beside(b)]
            .concat()
            .into_iter()
            .filter(|&other| unused[other])
            .collect()
    };
    let distinct = |mut elements: Vec<usize>| {
        elements.sort_unstable();
        elements.dedup();
        elements
    };
    let near = listed(child[child.len() - 1]);
    let shared: Vec<_> = near
        .iter()
        .copied()
        .filter(|x| shared_first && near.iter().filter(|y| *y == x).count() > 1)
        .collect();
    let all = (0..len).filter(|&element| unused[element]).collect();
    let candidates = distinct(
        [shared, near, all]
            .into_iter()
            .find(|set| !set.is_empty())
            .unwrap(),
    );
    let degree = |element| distinct(listed(element)).len();
    let least = candidates.iter().map(|&element| degree(element)).min();
    candidates
        .into_iter()
        .filter(|&element| Some(degree(element)) == least)
        .collect()
}
