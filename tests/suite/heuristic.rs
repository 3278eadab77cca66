//! HeurX and EAX.

use std::cell::RefCell;

use permevo::crossover::{Crossover, Eax, EdgeCosts, HeurX, Heuristic};
use permevo::internal::Edit;
use permevo::internal::decompose;
use permevo::{Element, Permutation, Scratch, ScratchView};

use crate::common::*;

/// Depends on the state, on the sequence and on the candidate, and often ties.
struct Mixed;

fn mixed(sum: usize, placed: usize, candidate: usize) -> usize {
    (sum * 7 + placed * 3 + candidate * 5) % 11
}

impl<E: Element> Heuristic<E> for Mixed {
    type State = usize;
    type Priority = usize;

    fn priority(&self, sum: &usize, sequence: &[E], candidate: E) -> usize {
        mixed(*sum, sequence.len(), candidate.index())
    }

    fn advance(&self, sum: &mut usize, _: &[E], chosen: E) {
        *sum += chosen.index();
    }
}

fn naive_heurx(parents: &[Vec<usize>]) -> Vec<usize> {
    let mut child = Vec::new();
    let mut rests = parents.to_vec();
    while !rests[0].is_empty() {
        let offers = rests.iter().rev().map(|rest| rest[0]);
        let chosen = offers
            .max_by_key(|&offer| mixed(child.iter().sum(), child.len(), offer))
            .unwrap();
        rests
            .iter_mut()
            .for_each(|rest| rest.retain(|&element| element != chosen));
        child.push(chosen);
    }
    child
}

fn heurx_follows_its_definition<E: Element>() {
    let rng = &mut rng(1);
    for (a, b) in pairs::<E>(rng) {
        let len = a.len();
        let parents: Vec<_> = [a, b]
            .into_iter()
            .chain((0..below(rng, 4)).map(|_| random(len, rng)))
            .collect();
        let mut stored: Vec<_> = parents.iter().map(|parent| typed::<E>(parent)).collect();
        let mut child = stored[0].clone();
        let mut scratch = dirty_scratch(len, rng);
        let scratch = ScratchView::new(&mut scratch);
        let views: Vec<_> = stored.iter().map(|parent| view(parent)).collect();
        HeurX::new(Mixed)
            .offspring(&views, view_mut(&mut child), scratch)
            .unwrap();
        let child = plain(&child);
        assert_eq!(child, naive_heurx(&parents));

        let places: Vec<Vec<_>> = parents
            .iter()
            .map(|parent| child.iter().map(|&it| place(parent, it)).collect())
            .collect();
        for (early, late) in (0..len).flat_map(|late| (0..late).map(move |early| (early, late))) {
            assert!(
                places.iter().any(|places| places[early] < places[late]),
                "a shared precedence was lost"
            );
        }

        let [first, second, ..] = &mut stored[..] else {
            unreachable!()
        };
        HeurX::new(Mixed)
            .cross(view_mut(first), view_mut(second), scratch, rng)
            .unwrap();
        assert_eq!(plain(first), naive_heurx(&parents[..2]));
        assert_eq!(
            plain(second),
            naive_heurx(&[parents[1].clone(), parents[0].clone()])
        );
    }
}

#[test]
fn heurx_keeps_shared_precedences_and_follows_the_heuristic() {
    heurx_follows_its_definition::<u8>();
    heurx_follows_its_definition::<u16>();
}

#[test]
fn heurx_ranks_a_repeated_offer_once_and_checks_its_arguments() {
    let ranked = RefCell::new(0);
    let heurx = HeurX::new(|_: &[u8], _: u8| *ranked.borrow_mut() += 1);
    let mut child = Permutation::<4>::identity();
    let scratch = &mut Scratch::<4>::new();
    let parents = vec![Permutation::<4>::new([3, 1, 0, 2]).unwrap(); 25];
    assert!(heurx.offspring(&parents[..1], &mut child, scratch).is_err());
    assert!(heurx.offspring(&parents, &mut child, scratch).is_err());
    assert!(
        heurx
            .offspring(&parents[..2], &mut Permutation::<3>::identity(), scratch)
            .is_err()
    );
    assert_eq!(child, Permutation::identity());
    heurx
        .offspring(&parents[..24], &mut child, scratch)
        .unwrap();
    assert_eq!((&child, ranked.take()), (&parents[0], 4));
}

struct Map<E> {
    costs: Vec<Vec<i32>>,
    near: Vec<Vec<E>>,
}

impl<E: Element> Map<E> {
    fn new(len: usize, directed: bool, near: usize, rng: &mut Rng) -> Self {
        let drawn: Vec<Vec<_>> = (0..len)
            .map(|_| (0..len).map(|_| below(rng, 1 << 24) as i32).collect())
            .collect();
        let cost = |from: usize, to: usize| {
            if directed {
                drawn[from][to]
            } else {
                drawn[from.min(to)][from.max(to)]
            }
        };
        let nearest = |from| {
            let mut others: Vec<_> = (0..len).filter(|&to| to != from).collect();
            others.sort_by_key(|&to| cost(from, to));
            typed(&others[..near.min(others.len())])
        };
        Self {
            costs: (0..len)
                .map(|from| (0..len).map(|to| cost(from, to)).collect())
                .collect(),
            near: (0..len).map(nearest).collect(),
        }
    }

    fn total(&self, edges: &[(usize, usize)]) -> i64 {
        edges
            .iter()
            .map(|&(from, to)| i64::from(self.costs[from][to]))
            .sum()
    }

    fn eax(&self, directed: bool) -> Eax<&Self> {
        if directed {
            Eax::directed(self)
        } else {
            Eax::undirected(self)
        }
    }
}

impl<E: Element> EdgeCosts<E> for &Map<E> {
    fn cost(&self, from: usize, to: usize) -> i32 {
        self.costs[from][to]
    }

    fn neighbours(&self, city: usize) -> &[E] {
        &self.near[city]
    }
}

type Edges = Vec<(usize, usize)>;

fn subtours(len: usize, edges: &Edges) -> Vec<Vec<usize>> {
    let mut tours: Vec<_> = (0..len).map(|city| vec![city]).collect();
    for &(from, to) in edges {
        let other = tours.swap_remove(tours.iter().position(|tour| tour.contains(&to)).unwrap());
        match tours.iter_mut().find(|tour| tour.contains(&from)) {
            Some(tour) => tour.extend(other),
            None => tours.push(other),
        }
    }
    tours
}

/// Every tour that merging may give: subtours of one size can go in any order.
fn naive_merges<E: Element>(map: &Map<E>, directed: bool, edges: Edges) -> Vec<Edges> {
    let tours = subtours(map.costs.len(), &edges);
    if tours.len() == 1 {
        return vec![edges];
    }
    let least = tours.iter().map(Vec::len).min().unwrap();
    let merge = |tour: &Vec<usize>| {
        let (inside, outside): (Edges, Edges) =
            edges.iter().partition(|edge| tour.contains(&edge.0));
        let mut exchanges = Vec::new();
        for (&(a, b), &(c, d)) in inside
            .iter()
            .flat_map(|own| outside.iter().map(move |other| (own, other)))
        {
            exchanges.push(([(a, b), (c, d)], [(a, d), (c, b)]));
            exchanges.extend((!directed).then_some(([(a, b), (c, d)], [(a, c), (b, d)])));
        }
        let (removed, added) = exchanges
            .into_iter()
            .min_by_key(|(removed, added)| map.total(added) - map.total(removed))
            .unwrap();
        naive_merges(map, directed, exchanged(&edges, &removed, &added, directed))
    };
    tours
        .iter()
        .filter(|tour| tour.len() == least)
        .flat_map(merge)
        .collect()
}

fn exchanged(
    edges: &Edges,
    removed: &[(usize, usize)],
    added: &[(usize, usize)],
    directed: bool,
) -> Edges {
    let tidy = |&(from, to): &(usize, usize)| {
        if directed || from < to {
            (from, to)
        } else {
            (to, from)
        }
    };
    let removed: Edges = removed.iter().map(tidy).collect();
    let mut edges: Edges = edges
        .iter()
        .copied()
        .filter(|edge| !removed.contains(edge))
        .chain(added.iter().map(tidy))
        .collect();
    edges.sort_unstable();
    edges
}

fn eax_children_are_assembled_from_cycles<E: Element>(directed: bool, near: usize) {
    let rng = &mut rng(2);
    for (a, b) in pairs::<E>(rng)
        .into_iter()
        .filter(|(a, _)| (1..300).contains(&a.len()))
    {
        let len = a.len();
        let map = Map::<E>::new(a.len(), directed, near, rng);
        let first = typed::<E>(&a);
        let second = typed(&b);
        let mut child = typed(&a);
        let mut scratch = dirty_scratch(2 * len, rng);
        let eax = map.eax(directed);
        let in_a = edges(&a, directed);
        let in_b = edges(&b, directed);
        let mut assembly = decompose(
            &eax,
            view(&first),
            view(&second),
            ScratchView::new(&mut scratch),
            rng,
        )
        .unwrap();
        let all: Vec<_> = (0..assembly.cycle_count()).collect();
        let half: Vec<_> = all.iter().copied().filter(|_| below(rng, 2) == 0).collect();
        for chosen in [&half[..], &all, &all[..all.len().min(1)]] {
            let mut removed = Edges::new();
            let mut added = Edges::new();
            for cycle in chosen.iter().map(|&cycle| assembly.cycle(cycle)) {
                removed.extend(cycle.iter().map(|[from, to]| (from.index(), to.index())));
                added.extend((0..cycle.len()).map(|at| {
                    (
                        cycle[(at + 1) % cycle.len()][0].index(),
                        cycle[at][1].index(),
                    )
                }));
            }
            let unmerged = exchanged(&in_a, &removed, &added, directed);
            assert!(
                unmerged
                    .iter()
                    .all(|edge| in_a.contains(edge) || in_b.contains(edge))
            );
            assert!(
                chosen.len() < all.len() || unmerged == in_b,
                "the cycles must cover every unshared edge"
            );

            let change = assembly.assemble(chosen.iter().copied(), i64::MAX).unwrap();
            assembly.write_child(view_mut(&mut child));
            let in_child = edges(&plain(&child), directed);
            assert_eq!(
                (change, child[0]),
                (map.total(&in_child) - map.total(&in_a), first[0])
            );
            let foreign = in_child
                .iter()
                .filter(|edge| !unmerged.contains(edge))
                .count();
            assert!(foreign <= 2 * (subtours(len, &unmerged).len() - 1));
            if near == 0 && len <= 65 && subtours(len, &unmerged).len() <= 4 {
                assert!(
                    naive_merges(&map, directed, unmerged).contains(&in_child),
                    "{a:?} {b:?} {chosen:?}"
                );
            }

            let mut removed = Edges::new();
            let mut added = Edges::new();
            assembly.edge_changes(|from, to, edit| match edit {
                Edit::Removed => removed.push((from, to)),
                Edit::Added => added.push((from, to)),
            });
            assert_eq!(exchanged(&in_a, &removed, &added, directed), in_child);
            assert!(removed.iter().all(|edge| !in_child.contains(edge)));
            assert!(directed || removed.iter().chain(&added).all(|(from, to)| from < to));
            let before_merges = chosen
                .iter()
                .map(|&cycle| assembly.cycle_change(cycle))
                .sum();
            assert_eq!(
                assembly.assemble(chosen.iter().copied(), before_merges),
                None
            );
            assert_eq!(assembly.assemble(chosen.iter().copied(), change), None);
        }
    }
}

#[test]
fn an_eax_child_is_one_tour_of_its_parents_edges_and_the_cheapest_merges() {
    for (directed, near) in [
        (false, 0),
        (true, 0),
        (false, 1),
        (true, 1),
        (false, 15),
        (true, 15),
    ] {
        eax_children_are_assembled_from_cycles::<u8>(directed, near);
    }
    eax_children_are_assembled_from_cycles::<u16>(false, 10);
}

#[test]
fn eax_reports_its_change_and_crosses_both_ways() {
    let rng = &mut rng(3);
    for (index, (a, b)) in pairs::<u16>(rng)
        .into_iter()
        .filter(|(a, _)| a.len() < 100)
        .enumerate()
    {
        let directed = index % 2 == 0;
        let len = a.len();
        let map = Map::<u16>::new(len, directed, 5, rng);
        let mut scratch = dirty_scratch(2 * len, rng);
        let eax = if index % 3 == 0 {
            map.eax(directed).uniform()
        } else {
            map.eax(directed)
        };
        let scratch = ScratchView::new(&mut scratch);
        let mut replay = rng.clone();
        let children = [(&a, &b), (&b, &a)].map(|(own, other)| {
            let mut child = typed(other);
            let change = eax
                .offspring(
                    view(&typed(own)),
                    view(&typed(other)),
                    view_mut(&mut child),
                    scratch,
                    rng,
                )
                .unwrap();
            assert_eq!(
                change,
                map.total(&edges(&plain(&child), true)) - map.total(&edges(own, true))
            );
            child
        });
        let mut first = typed(&a);
        let mut second = typed(&b);
        eax.cross(
            view_mut(&mut first),
            view_mut(&mut second),
            scratch,
            &mut replay,
        )
        .unwrap();
        assert_eq!([first, second], children);
    }
}

#[test]
fn eax_takes_one_cycle_or_each_by_a_coin() {
    // Three separate detours make three AB-cycles, none of which splits the tour.
    let a = Permutation::<12>::identity();
    let b = Permutation::<12>::new([0, 2, 1, 3, 4, 6, 5, 7, 8, 10, 9, 11]).unwrap();
    let single = Eax::undirected(|_: usize, _: usize| 1);
    let rng = &mut rng(4);
    for (eax, subsets) in [
        (single, vec![1, 2, 4]),
        (single.uniform(), (0..8).collect()),
    ] {
        assert_distribution("eax", &count(subsets), || {
            let mut child = a.clone();
            eax.offspring(&a, &b, &mut child, &mut Scratch::<24>::new(), rng)
                .unwrap();
            (0..3)
                .map(|detour| usize::from(child[4 * detour + 1] == b[4 * detour + 1]) << detour)
                .sum()
        });
    }
    let mut first = a.clone();
    let mut second = b.clone();
    assert!(
        single
            .cross(&mut first, &mut second, &mut Scratch::<23>::new(), rng)
            .is_err()
    );
    assert!(
        single
            .offspring(&a, &b, &mut first, &mut Scratch::<23>::new(), rng)
            .is_err()
    );
    assert!(
        single
            .offspring(
                &a,
                &b,
                &mut Permutation::<11>::identity(),
                &mut Scratch::<24>::new(),
                rng
            )
            .is_err()
    );
    assert_eq!((first, second), (a, b));
}
