//! The route planner, against brute force and under any edits.

use permevo::internal::below;
use permevo::route::{
    Located, MAX_DISTANCE, Map, Planner, Slot, Stroke, choose_entries, slots_for,
};
use rand_pcg::Pcg64Mcg;

use crate::common::digest::Digest;
use crate::common::plans::{ENDS, Job, POINTS, Placing};

#[test]
fn strokes_ends_and_asymmetric_costs_equal_brute_force() {
    let rng = &mut Pcg64Mcg::new(1);
    for trial in 0..3000 {
        let mut job = Job::random(rng);
        let mut slots = [Slot::EMPTY; slots_for(2 * POINTS)];
        let mut planner = job.planner(&mut slots);
        while job.items.len() < trial % 7 {
            job.add(&mut planner, 1 + trial % 3, rng);
        }
        planner.advance(&job.world, 3000);
        let optimum = job.optimum(&job.items, &mut Vec::new());
        assert_eq!(
            job.checked_length(&planner),
            optimum,
            "{trial} {:?} {:?} {}",
            job.ends,
            job.items,
            job.world.tolls.is_some()
        );
    }
}

#[test]
fn every_promise_holds_after_every_call() {
    let rng = &mut Pcg64Mcg::new(2);
    for trial in 0..1200 {
        let mut job = Job::random(rng);
        job.capacity = [3, 6, POINTS, POINTS][below(rng, 4)];
        let mut slots = vec![Slot::EMPTY; slots_for(job.capacity)];
        let mut planner = job.planner(&mut slots);
        let kinds = 1 + trial % 3;
        for _ in 0..200 {
            let mut route: Vec<_> = planner.route().collect();
            let was_placing = planner.is_placing();
            match (below(rng, 8 + trial % 11), &mut job.ends) {
                (0, _) if !job.items.is_empty() => {
                    let item = job.items.swap_remove(below(rng, job.items.len()));
                    planner.remove(item.ends[below(rng, 2)]).unwrap();
                    assert!(planner.remove(item.ends[0]).is_err());
                    route.retain(|point| !item.ends.contains(point));
                    assert!(planner.route().eq(route));
                }
                (1, Some(ends)) => {
                    // An end may be the same point as a stop.
                    ends[below(rng, 2)] =
                        [None, Some(ENDS[0]), Some(below(rng, POINTS))][below(rng, 3)];
                    planner
                        .set_start(ends[0])
                        .and(planner.set_end(ends[1]))
                        .unwrap();
                    assert!(planner.route().eq(route));
                }
                (2, Some([start, _])) if !route.is_empty() => {
                    let [entry, exit] = planner.take_next().unwrap().unwrap();
                    let count = 1 + usize::from(entry != exit);
                    assert_eq!([entry, exit], [route[0], route[count - 1]]);
                    assert!(planner.route().eq(route.drain(count..)));
                    job.items.retain(|item| !item.ends.contains(&entry));
                    *start = Some(exit);
                }
                (3, _) if trial % 2 == 0 => {
                    let points = job.enter(&mut planner, Placing::Append, kinds, rng);
                    assert!(points.is_empty() || !planner.is_placing());
                    assert!(planner.route().eq(route.into_iter().chain(points)));
                }
                (4, _) if trial % 5 == 0 => planner.set_group([0, 1, 2, u8::MAX][below(rng, 4)]),
                (5 | 6, _) => {
                    let mut before = job.checked_length(&planner);
                    for _ in 0..below(rng, 60) {
                        let may_lengthen = planner.is_placing();
                        planner.advance(&job.world, 1);
                        let after = job.checked_length(&planner);
                        assert!(after <= before || may_lengthen);
                        before = after;
                    }
                    assert!(was_placing || !planner.is_placing());
                }
                (7, _) => planner.advance(&job.world, 1),
                _ => job.add(&mut planner, kinds, rng),
            }
            job.checked_length(&planner);
        }
    }
}

#[test]
fn groups_keep_the_changes_of_pen_to_the_fewest() {
    const PENS: usize = 4;
    const STROKES: usize = 300;

    struct Plotter(Vec<[i32; 2]>);

    fn pen(point: usize) -> usize {
        point / 2 % PENS
    }

    impl Map for Plotter {
        fn distance(&self, from: usize, to: usize) -> u32 {
            let travel = (0..2).map(|axis| self.0[from][axis].abs_diff(self.0[to][axis]));
            travel.sum::<u32>() + if pen(from) == pen(to) { 0 } else { 5000 }
        }

        fn position(&self, point: usize) -> Option<[i32; 2]> {
            Some(self.0[point])
        }
    }

    let rng = &mut Pcg64Mcg::new(5);
    let map = Plotter(
        (0..2 * STROKES)
            .map(|_| [0; 2].map(|_| below(rng, 1000) as i32))
            .collect(),
    );
    let mut slots = [Slot::EMPTY; slots_for(2 * STROKES)];
    let mut planner = Planner::path(&mut slots).unwrap();
    for from in (0..2 * STROKES).step_by(2) {
        planner.set_group(pen(from) as u8);
        planner
            .add_stroke(from, from + 1, Stroke::Reversible)
            .unwrap();
    }
    for _ in 0..10 {
        planner.advance(&map, 4 * STROKES);
        let mut pens: Vec<_> = planner.route().map(pen).collect();
        pens.dedup();
        assert_eq!(pens.len(), PENS);
    }
}

#[test]
fn the_entries_of_contours_equal_brute_force() {
    let rng = &mut Pcg64Mcg::new(6);
    for trial in 0..300 {
        let mut job = Job::random(rng);
        let ends = *job.ends.get_or_insert_default();
        let contours: Vec<_> = (0..trial % 5)
            .map(|it| 5 * it..5 * it + 1 + below(rng, 6))
            .collect();
        let mut choices = vec![Vec::new()];
        for contour in &contours {
            let longer = |visits: &Vec<_>| {
                contour
                    .clone()
                    .map(|point| [visits, &[[point; 2]][..]].concat())
                    .collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(longer).collect();
        }
        let mut entries = vec![0; contours.len()];
        let travel =
            choose_entries(&job.world, ends, contours, &mut [0; POINTS], &mut entries).ok();
        let visits = entries.iter().map(|&point| [point; 2]).collect();
        assert!(choices.contains(&visits));
        assert_eq!(travel, Some(job.travel(&visits)));
        assert_eq!(
            travel,
            choices.iter().map(|visits| job.travel(visits)).min()
        );
    }
}

#[test]
fn slicing_the_work_changes_no_result() {
    let job = Job::random(&mut Pcg64Mcg::new(3));
    let route = |slice: usize| {
        let mut slots = [Slot::EMPTY; slots_for(2 * POINTS)];
        let mut planner = job.planner(&mut slots);
        (0..POINTS)
            .try_for_each(|point| planner.add(point))
            .unwrap();
        (0..600 / slice).for_each(|_| planner.advance(&job.world, slice));
        planner.route().collect::<Vec<_>>()
    };
    assert_eq!([route(1), route(15)], [route(600), route(600)]);
}

#[test]
fn distances_that_break_a_promise_are_reported() {
    let uphill = |from: usize, to: usize| (from.abs_diff(to) + to) as u32;
    let huge = |from: usize, to: usize| MAX_DISTANCE + (from + to) as u32;
    for map in [&uphill as &dyn Fn(usize, usize) -> u32, &huge] {
        let mut slots = [Slot::EMPTY; slots_for(20)];
        let mut planner = Planner::round_trip(&mut slots).unwrap();
        (0..20).try_for_each(|point| planner.add(point)).unwrap();
        assert!(planner.add(20).is_err() && planner.set_start(Some(0)).is_err());
        planner.advance(&map, 5000);
        assert!(planner.length(&map).is_err());
    }
    assert_eq!(size_of::<Slot>(), 14 * size_of::<u16>());
}

#[test]
fn a_local_search_reports_a_false_promise_of_symmetry() {
    use permevo::local::{Annealer, Climber, Storage};
    use permevo::{Error, cost::Route, mutation::TwoChange};

    let trip = Route::round_trip(|from: usize, to: usize| ((7 * from + 13 * to * to) % 31) as u8);
    let mut storage = Storage::<20>::new();
    let rng = Pcg64Mcg::new(1);
    let annealer = Annealer::new(
        storage.buffers(),
        TwoChange,
        trip.symmetric(),
        rng.clone(),
        3000,
    );
    assert_eq!(annealer.unwrap().finish(), Err(Error::NotSymmetric));
    let climber = Climber::new(storage.buffers(), TwoChange, trip.symmetric(), rng);
    assert_eq!(climber.unwrap().finish(), Err(Error::NotSymmetric));
}

/// As in `streams.rs`: the route after every step counts, so one decision made otherwise shows.
#[test]
fn the_routes_of_a_seed_are_unchanged() {
    let mut digest = Digest::default();
    let rng = &mut Pcg64Mcg::new(4);
    for trial in 0..150 {
        let mut job = Job::random(rng);
        let mut slots = [Slot::EMPTY; slots_for(2 * POINTS)];
        let mut planner = job.planner(&mut slots).seed(trial as u32);
        for round in 0..6 {
            for _ in 0..below(rng, if round == 0 { 2 * POINTS } else { 8 }) {
                job.add(&mut planner, 1 + trial % 3, rng);
            }
            for _ in 0..below(rng, 300) {
                planner.advance(&job.world, 1);
                digest.add(planner.route());
            }
            for _ in 0..below(rng, 4).min(job.items.len()) {
                let item = job.items.swap_remove(below(rng, job.items.len()));
                planner.remove(item.ends[0]).unwrap();
            }
            if job.ends.is_some() {
                let [start, end] = [0; 2].map(|_| ENDS.get(below(rng, 3)).copied());
                planner.set_start(start).and(planner.set_end(end)).unwrap();
            }
        }
    }
    for side in [20, 60_000] {
        let holes = [0; 300].map(|_| [0; 2].map(|_| below(rng, side) as u16));
        let travel = |a: [u16; 2], b: [u16; 2]| a[0].abs_diff(b[0]).max(a[1].abs_diff(b[1])).into();
        let map = Located::new(&holes, travel);
        let mut slots = [Slot::EMPTY; slots_for(300)];
        let mut planner = Planner::round_trip(&mut slots).unwrap();
        (0..300).try_for_each(|hole| planner.add(hole)).unwrap();
        for _ in 0..300 {
            planner.advance(&map, 25);
            digest.add(planner.route());
        }
        let mut planner = Planner::round_trip(&mut slots).unwrap();
        (0..60).try_for_each(|hole| planner.add(hole)).unwrap();
        planner.advance(
            &|from: usize, to: usize| travel(holes[from], holes[to]),
            200,
        );
        digest.add(planner.route());
    }
    assert_eq!(digest.0, 2_879_797_024);
}

#[test]
fn the_limits_are_as_documented() {
    let mut slots = vec![Slot::EMPTY; 32_768];
    assert!(Planner::round_trip(&mut slots).is_err());
    assert!(Planner::round_trip(&mut slots[..1]).is_err());
    let mut planner = Planner::round_trip(&mut slots[1..]).unwrap();
    planner.add(0).and(planner.add(32_764)).unwrap();
    assert!(planner.add_stroke(5, 5, Stroke::Reversible).is_err());
    assert_eq!(planner.length(&|_, _| (1 << 28) - 1), Ok((1 << 29) - 2));
    assert!(planner.length(&|_, _| 1 << 28).is_err());
    assert!(planner.asymmetric().is_err());

    let mut planner = Planner::round_trip(&mut slots[..9]).unwrap();
    planner.add(0).unwrap();
    planner.advance(&|_, _| 1, 10);
    assert!(planner.asymmetric().is_err());
    let mut planner = Planner::round_trip(&mut slots[..9])
        .unwrap()
        .asymmetric()
        .unwrap();
    assert!(planner.add_stroke(0, 1, Stroke::OneWay).is_err());
    assert!(planner.add(6).is_ok() && planner.add(7).is_err());
}
