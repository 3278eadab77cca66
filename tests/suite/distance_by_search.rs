//! Distances that count moves, against a search of every permutation; and each greatest value.

use std::collections::{HashMap, VecDeque};

use permevo::distance::{
    AnyDistance, Distance, Edit, Ignoring, KCycle, ReversalDistance, ScrambleDistance, Symmetry,
    WeightedKendallTau,
};
use permevo::{Haystack, Permutation, PermutationView, Scratch};

type Order = Vec<u8>;

fn identity(len: usize) -> Order {
    (0..len as u8).collect()
}

fn measured(distance: &impl Distance, a: &[u8], b: &[u8]) -> u64 {
    let [a, b] = [a, b].map(|order| PermutationView::new(order).unwrap());
    distance.between(a, b, &mut Scratch::<256>::new()).unwrap()
}

/// The fewest `moves` from the identity to each order. A move lists where each place takes from.
fn breadth_first(len: usize, moves: &[Order]) -> HashMap<Order, u64> {
    let mut depths = HashMap::from([(identity(len), 0)]);
    let mut queue = VecDeque::from([identity(len)]);
    while let Some(order) = queue.pop_front() {
        let depth = depths[&order] + 1;
        for sources in moves {
            let next: Order = sources.iter().map(|&it| order[usize::from(it)]).collect();
            depths.entry(next.clone()).or_insert_with(|| {
                queue.push_back(next);
                depth
            });
        }
    }
    depths
}

fn reversals(len: usize) -> Vec<Order> {
    let blocks = (0..len).flat_map(|last| (0..last).map(move |first| first..=last));
    let reversed = |block| {
        let mut order = identity(len);
        <[u8]>::reverse(&mut order[block]);
        order
    };
    blocks.map(reversed).collect()
}

fn all_orders(len: usize) -> Vec<Order> {
    let mut orders: Vec<_> = breadth_first(len, &reversals(len)).into_keys().collect();
    orders.sort();
    orders
}

fn assert_greatest(distance: &impl Distance, len: usize) {
    let orders = all_orders(len);
    let found = orders
        .iter()
        .map(|order| measured(distance, order, &orders[0]));
    assert_eq!(distance.greatest(len), found.max(), "at length {len}");
}

#[test]
fn the_reversal_distance_is_the_fewest_reversals() {
    for len in 0..=8 {
        for (order, fewest) in breadth_first(len, &reversals(len)) {
            assert_eq!(
                measured(&ReversalDistance, &order, &identity(len)),
                fewest,
                "{order:?}"
            );
        }
    }
    // Gollan's permutation is the hardest of its length (Bafna and Pevzner 1996).
    let gollan = [2, 0, 4, 1, 6, 3, 8, 5, 10, 7, 11, 9];
    assert_eq!(measured(&ReversalDistance, &gollan, &identity(12)), 11);

    let long = Permutation::<13>::identity();
    let ignoring = Ignoring::new(Symmetry::Reversal, ReversalDistance);
    assert!(
        ignoring
            .between(&long, &long, &mut Scratch::<13>::new())
            .is_err()
    );
    assert!(Haystack::new(ReversalDistance, &long, &mut [0; 13]).is_err());
    assert_eq!(ReversalDistance.greatest(13), None);
}

#[test]
fn the_k_cycle_distance_is_the_fewest_short_cycles() {
    for (len, k) in (0..=7).flat_map(|len| (2..=4).map(move |k| (len, k))) {
        let mut moves = all_orders(len);
        moves.retain(|order| {
            measured(&AnyDistance::Cycle, order, &identity(len)) == 1
                && measured(&AnyDistance::ExactMatch, order, &identity(len)) <= k as u64
        });
        let distance = KCycle::new(k).unwrap();
        for (order, fewest) in breadth_first(len, &moves) {
            assert_eq!(
                measured(&distance, &order, &identity(len)),
                fewest,
                "{k} {order:?}"
            );
        }
        assert_greatest(&distance, len);
    }
    assert!(KCycle::new(1).is_err());
}

/// Tries every way to align the two.
fn cheapest_edit(a: &[u8], b: &[u8], costs @ [insert, delete, change]: [u64; 3]) -> u64 {
    let ([from, a_rest @ ..], [to, b_rest @ ..]) = (a, b) else {
        return delete * a.len() as u64 + insert * b.len() as u64;
    };
    let inserting = insert + cheapest_edit(a, b_rest, costs);
    let deleting = delete + cheapest_edit(a_rest, b, costs);
    let changing = change * u64::from(from != to) + cheapest_edit(a_rest, b_rest, costs);
    inserting.min(deleting).min(changing)
}

#[test]
fn the_edit_distance_is_the_cheapest_alignment() {
    for costs in [
        [1, 1, 1],
        [1, 2, 5],
        [3, 1, 1],
        [200, 55, 255],
        [0, 1, 1],
        [2, 2, 0],
    ] {
        let distance = Edit::new(costs[0], costs[1], costs[2]).unwrap();
        for orders in (0..=6).map(all_orders) {
            let other = &orders[orders.len() / 3];
            for order in &orders {
                let expected = cheapest_edit(order, other, costs.map(u64::from));
                assert_eq!(
                    measured(&distance, order, other),
                    expected,
                    "{costs:?} {order:?}"
                );
            }
        }
    }
    assert_eq!(Edit::new(1, 1, 1), Ok(Edit::default()));
    assert!(Edit::new(200, 56, 1).is_err());
}

#[test]
fn weighted_kendall_tau_adds_up_the_inverted_pairs() {
    let weights = [3, 0, 65_535, 7, 1, 65_535, 20];
    for len in 0..=weights.len() {
        let distance = WeightedKendallTau::new(&weights[..len]).unwrap();
        let orders = all_orders(len);
        let other = &orders[orders.len() / 3];
        let place = |element| other.iter().position(|&it| it == element);
        let weight = |element: u8| u64::from(weights[usize::from(element)]);
        for order in &orders {
            let pairs = (0..len).flat_map(|late| (0..late).map(move |early| (early, late)));
            let pairs = pairs.map(|(early, late)| (order[early], order[late]));
            let inverted = pairs.filter(|&(early, late)| place(early) > place(late));
            let expected: u64 = inverted
                .map(|(early, late)| weight(early) * weight(late))
                .sum();
            assert_eq!(measured(&distance, order, other), expected, "{order:?}");
        }
        assert_greatest(&distance, len);
        assert_eq!(distance.greatest(len + 1), None);
    }
    assert!(WeightedKendallTau::new(&vec![1; 65_536]).is_ok());
    assert!(WeightedKendallTau::new(&vec![1; 65_537]).is_err());
}

#[test]
fn a_symmetry_is_ignored_by_taking_the_nearest_image() {
    let rotations = |order: &Order| -> Vec<Order> {
        let rotated = |by| [&order[by..], &order[..by]].concat();
        (0..=order.len()).map(rotated).collect()
    };
    for orders in (0..=5).map(all_orders) {
        let a = &orders[orders.len() / 3];
        for b in &orders {
            let reversed: Order = b.iter().rev().copied().collect();
            for (symmetry, images) in [
                (Symmetry::Rotation, rotations(b)),
                (Symmetry::Reversal, vec![b.clone(), reversed.clone()]),
                (
                    Symmetry::RotationAndReversal,
                    [rotations(b), rotations(&reversed)].concat(),
                ),
            ] {
                for &distance in AnyDistance::ALL {
                    let nearest = images
                        .iter()
                        .map(|image| measured(&distance, a, image))
                        .min();
                    let found = measured(&Ignoring::new(symmetry, distance), a, b);
                    assert_eq!(Some(found), nearest, "{symmetry:?} {distance} {b:?}");
                }
            }
            assert_eq!(measured(&ScrambleDistance, a, b), u64::from(a != b));
        }
    }
}

#[test]
fn each_greatest_value_is_reached_and_never_passed() {
    for len in 0..=7 {
        AnyDistance::ALL
            .iter()
            .for_each(|distance| assert_greatest(distance, len));
        assert_greatest(&ScrambleDistance, len);
        assert_greatest(&ReversalDistance, len);
    }
    assert_eq!(Edit::default().greatest(5), None);
}
