//! The route planner, against brute force and under any edits.

use permevo::internal::below;
use permevo::route::{Located, MAX_DISTANCE, Map, Planner, Slot, Stroke, slots_for};
use rand_pcg::Pcg64Mcg;

use crate::common::digest::Digest;

const POINTS: usize = 40;
/// The points that a path may start and end at, which need no slots.
const ENDS: [usize; 2] = [POINTS, POINTS + 1];

struct World {
    points: Vec<[i32; 2]>,
    /// Added to each distance, and so not the same both ways.
    tolls: Option<Vec<Vec<u32>>>,
    has_positions: bool,
}

impl Map for World {
    fn distance(&self, from: usize, to: usize) -> u32 {
        let ([x, y], [u, v]) = (self.points[from], self.points[to]);
        let toll = self.tolls.as_ref().map_or(0, |tolls| tolls[from][to]);
        ((x - u).pow(2) + (y - v).pow(2)).isqrt() as u32 + toll
    }

    fn position(&self, point: usize) -> Option<[i32; 2]> {
        self.has_positions.then(|| self.points[point])
    }
}

#[derive(Clone, Copy, Debug)]
struct Item {
    ends: [usize; 2],
    stroke: Option<Stroke>,
}

struct Job {
    world: World,
    /// None for a round trip.
    ends: Option<[Option<usize>; 2]>,
    items: Vec<Item>,
}

impl Job {
    fn random(rng: &mut Pcg64Mcg) -> Self {
        let side = [3, 1000, 1000][below(rng, 3)];
        let points = (0..POINTS + 2)
            .map(|_| [0; 2].map(|_| below(rng, side) as i32 - 500))
            .collect();
        let is_asymmetric = below(rng, 4) == 0;
        let row = |_| (0..POINTS + 2).map(|_| below(rng, 1000) as u32).collect();
        let tolls = is_asymmetric.then(|| (0..POINTS + 2).map(row).collect());
        let ends = (below(rng, 4) > 0).then(|| ENDS.map(|end| (below(rng, 2) == 0).then_some(end)));
        let has_positions = below(rng, 2) == 0;
        Self {
            world: World {
                points,
                tolls,
                has_positions,
            },
            ends,
            items: Vec::new(),
        }
    }

    fn planner<'a>(&self, slots: &'a mut [Slot]) -> Planner<'a> {
        let mut planner = match self.ends {
            None => Planner::round_trip(slots).unwrap(),
            Some(_) => Planner::path(slots).unwrap(),
        };
        if let Some([start, end]) = self.ends {
            planner.set_start(start).and(planner.set_end(end)).unwrap();
        }
        if self.world.tolls.is_some() {
            planner.asymmetric().unwrap()
        } else {
            planner
        }
    }

    /// Adds a stop or a stroke, of one of the first `kinds` kinds, unless its points are taken.
    fn add(&mut self, planner: &mut Planner<'_>, kinds: usize, rng: &mut Pcg64Mcg) {
        let stroke = [None, Some(Stroke::Reversible), Some(Stroke::OneWay)][below(rng, kinds)];
        let stroke = stroke.filter(|_| self.world.tolls.is_none());
        let from = below(rng, POINTS);
        let to = stroke.map_or(from, |_| (from + 1 + below(rng, POINTS - 1)) % POINTS);
        let is_free = self
            .items
            .iter()
            .all(|it| !it.ends.contains(&from) && !it.ends.contains(&to));
        let added = match stroke {
            None => planner.add(from),
            Some(stroke) => planner.add_stroke(from, to, stroke),
        };
        assert_eq!(added.is_ok(), is_free);
        self.items.extend(is_free.then_some(Item {
            ends: [from, to],
            stroke,
        }));
    }

    fn travel(&self, visits: &[[usize; 2]]) -> u64 {
        let [start, end] = self.ends.unwrap_or([visits.last().map(|it| it[1]), None]);
        let exits = [start]
            .into_iter()
            .chain(visits.iter().map(|it| Some(it[1])));
        let entries = visits.iter().map(|it| Some(it[0])).chain([end]);
        let hops = exits.zip(entries).filter_map(|(from, to)| from.zip(to));
        hops.filter(|hop| hop.0 != hop.1)
            .map(|(from, to)| u64::from(self.world.distance(from, to)))
            .sum()
    }

    /// Checks that the route has each item once and whole, and returns its length.
    fn checked_length(&self, planner: &Planner<'_>) -> u64 {
        let mut route = planner.route();
        let mut left = self.items.clone();
        let mut visits = Vec::new();
        while let Some(entry) = route.next() {
            let item =
                left.swap_remove(left.iter().position(|it| it.ends.contains(&entry)).unwrap());
            let exit = item.stroke.map_or(entry, |_| route.next().unwrap());
            let is_turned = [exit, entry] == item.ends && item.stroke == Some(Stroke::Reversible);
            assert!([entry, exit] == item.ends || is_turned);
            visits.push([entry, exit]);
        }
        assert!(left.is_empty());
        assert_eq!(planner.length(&self.world), Ok(self.travel(&visits)));
        self.travel(&visits)
    }

    fn optimum(&self, left: &[Item], visits: &mut Vec<[usize; 2]>) -> u64 {
        let mut least = if left.is_empty() {
            self.travel(visits)
        } else {
            u64::MAX
        };
        for (
            index,
            &Item {
                ends: [from, to],
                stroke,
            },
        ) in left.iter().enumerate()
        {
            let rest = [&left[..index], &left[index + 1..]].concat();
            for visit in [[from, to], [to, from]]
                .into_iter()
                .take(1 + usize::from(stroke == Some(Stroke::Reversible)))
            {
                visits.push(visit);
                least = least.min(self.optimum(&rest, visits));
                visits.pop();
            }
        }
        least
    }
}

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
fn the_route_is_whole_after_any_edit_and_a_step_never_lengthens_it() {
    let rng = &mut Pcg64Mcg::new(2);
    for trial in 0..300 {
        let mut job = Job::random(rng);
        let mut slots =
            vec![Slot::EMPTY; slots_for(POINTS << usize::from(job.world.tolls.is_some()))];
        let mut planner = job.planner(&mut slots);
        for _ in 0..150 {
            match (below(rng, 4 + trial % 4), &mut job.ends) {
                (0, _) if !job.items.is_empty() => {
                    let item = job.items.swap_remove(below(rng, job.items.len()));
                    planner.remove(item.ends[below(rng, 2)]).unwrap();
                    assert!(planner.remove(item.ends[0]).is_err());
                }
                (1, Some([start, _])) => {
                    *start = [None, Some(ENDS[0]), Some(ENDS[1])][below(rng, 3)];
                    planner.set_start(*start).unwrap();
                }
                (2, _) => {
                    planner.advance(&job.world, 3 * job.items.len());
                    let mut before = job.checked_length(&planner);
                    for _ in 0..below(rng, 80) {
                        planner.advance(&job.world, 1);
                        let after = job.checked_length(&planner);
                        assert!(after <= std::mem::replace(&mut before, after));
                    }
                }
                _ => job.add(&mut planner, 1 + trial % 3, rng),
            }
            planner.advance(&job.world, below(rng, 2));
            job.checked_length(&planner);
        }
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
    assert_eq!(digest.0, 2_732_018_497);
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
    assert!(planner.add(2).is_ok() && planner.add(3).is_err());
}
