//! Tours over few roads, and walks that pass a stop again.

use std::collections::{BTreeMap, BTreeSet};

use permevo::internal::{below, shuffle};
use permevo_runner::{Problem, Solver};
use rand_pcg::Pcg64Mcg;

use crate::common::Sandbox;

type Roads = BTreeSet<(usize, usize)>;

fn road(a: usize, b: usize) -> (usize, usize) {
    (a.min(b), a.max(b))
}

/// The solver's tour keeps to the roads, and costs what they add up to.
fn assert_has_tour(roads: &Roads, rng: &mut Pcg64Mcg) {
    let costs: BTreeMap<_, _> = roads.iter().map(|&it| (it, 1 + below(rng, 100))).collect();
    let rows = costs
        .iter()
        .map(|((a, b), cost)| format!("s{a},s{b},{cost}\n"));
    let sheet = format!("from,to,cost\n{}", String::from_iter(rows));
    let problem = Problem::parse("roads", sheet.as_bytes()).unwrap();
    let tour = Solver::new().generations(20).solve(&problem).unwrap();
    let number = |&stop: &u32| problem.label(stop as usize).unwrap()[1..].parse().unwrap();
    let stops: Vec<usize> = tour.order().iter().map(number).collect();
    let steps = stops.iter().zip(stops.iter().cycle().skip(1));
    let total: usize = steps.map(|(&from, &to)| costs[&road(from, to)]).sum();
    assert_eq!(tour.cost().to_f64(), total as f64);
}

#[test]
fn rings_with_chords_have_a_tour() {
    let rng = &mut Pcg64Mcg::new(1);
    for (len, chords) in [
        (200, 100),
        (500, 500),
        (1000, 300),
        (1000, 500),
        (1000, 1000),
    ] {
        let mut ring = Vec::from_iter(0..len);
        shuffle(&mut ring, rng);
        let mut roads: Roads = (0..len)
            .map(|at| road(ring[at], ring[(at + 1) % len]))
            .collect();
        roads.extend((0..chords).map(|_| road(below(rng, len), below(rng, len))));
        roads.retain(|(a, b)| a != b);
        assert_has_tour(&roads, rng);
    }
}

#[test]
fn a_ring_with_short_chords_has_a_tour() {
    const LEN: usize = 1000;
    for seed in 0..3 {
        let rng = &mut Pcg64Mcg::new(2 * seed + 1);
        let mut ring = Vec::from_iter(0..LEN);
        shuffle(&mut ring, rng);
        let chords = Vec::from_iter((0..LEN).map(|_| (below(rng, LEN), 2 + below(rng, 6))));
        let steps = (0..LEN).map(|at| (at, 1)).chain(chords);
        assert_has_tour(
            &steps
                .map(|(at, step)| road(ring[at], ring[(at + step) % LEN]))
                .collect(),
            rng,
        );
    }
}

#[test]
fn a_grid_has_a_tour() {
    const SIDE: usize = 70;
    let across = (0..SIDE * SIDE)
        .filter(|at| at % SIDE > 0)
        .map(|at| road(at - 1, at));
    let down = (SIDE..SIDE * SIDE).map(|at| road(at - SIDE, at));
    assert_has_tour(&across.chain(down).collect(), &mut Pcg64Mcg::new(1));
}

#[test]
fn a_star_is_walked_through_its_hub() {
    let sandbox = Sandbox::new();
    sandbox.write("star.csv", "from,to,cost\nHub,A,1\nHub,B,2\nHub,C,4\n");
    sandbox.assert_refuses("solve star.csv", 1, "--revisit");
    let best = sandbox.json("solve star.csv --revisit --out walk.csv");
    assert_eq!(best["cost"], 14.0);
    let walk = best["walk"].as_array().unwrap();
    assert_eq!(walk.len(), 7);
    assert!(walk.iter().step_by(2).all(|stop| stop == "Hub"));
    assert_eq!(
        sandbox.json("evaluate star.csv walk.csv --revisit")["cost"],
        14.0
    );
}
