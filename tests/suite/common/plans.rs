//! Random jobs for the planner, and a plain model of their routes.

use permevo::internal::below;
use permevo::route::{Map, Planner, Slot, Stroke};
use rand_pcg::Pcg64Mcg;

pub const POINTS: usize = 40;
/// The points that a path may start and end at, which need no slots.
pub const ENDS: [usize; 2] = [POINTS, POINTS + 1];

pub struct World {
    points: Vec<[i32; 2]>,
    /// Added to each distance, and so not the same both ways.
    pub tolls: Option<Vec<Vec<u32>>>,
    has_positions: bool,
    /// Positions are the points times this, as far as an `i32` goes.
    scale: i32,
}

impl Map for World {
    fn distance(&self, from: usize, to: usize) -> u32 {
        assert_ne!(from, to, "a table's diagonal may hold anything");
        let [x, y] = self.points[from];
        let [u, v] = self.points[to];
        let toll = self.tolls.as_ref().map_or(0, |tolls| tolls[from][to]);
        ((x - u).pow(2) + (y - v).pow(2)).isqrt() as u32 + toll
    }

    fn position(&self, point: usize) -> Option<[i32; 2]> {
        self.has_positions
            .then(|| self.points[point].map(|it| it.saturating_mul(self.scale)))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub ends: [usize; 2],
    stroke: Option<Stroke>,
}

#[derive(Clone, Copy)]
pub enum Placing {
    Add,
    Append,
}

pub struct Job {
    pub world: World,
    /// None for a round trip.
    pub ends: Option<[Option<usize>; 2]>,
    pub items: Vec<Item>,
    /// Its stops are numbered below this.
    pub capacity: usize,
}

impl Job {
    pub fn random(rng: &mut Pcg64Mcg) -> Self {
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
                scale: [1, 1, i32::MAX / 300][below(rng, 3)],
            },
            ends,
            items: Vec::new(),
            capacity: POINTS,
        }
    }

    pub fn planner<'a>(&self, slots: &'a mut [Slot]) -> Planner<'a> {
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
    pub fn add(&mut self, planner: &mut Planner<'_>, kinds: usize, rng: &mut Pcg64Mcg) {
        self.enter(planner, Placing::Add, kinds, rng);
    }

    /// Returns the points that have joined the route.
    pub fn enter(
        &mut self,
        planner: &mut Planner<'_>,
        placing: Placing,
        kinds: usize,
        rng: &mut Pcg64Mcg,
    ) -> Vec<usize> {
        let stroke = [None, Some(Stroke::Reversible), Some(Stroke::OneWay)][below(rng, kinds)];
        let stroke = if self.world.tolls.is_some() {
            None
        } else {
            stroke
        };
        let from = below(rng, self.capacity);
        let to = stroke.map_or(from, |_| {
            (from + 1 + below(rng, self.capacity - 1)) % self.capacity
        });
        let is_free = self
            .items
            .iter()
            .all(|it| !it.ends.contains(&from) && !it.ends.contains(&to));
        let added = match (placing, stroke) {
            (Placing::Add, None) => planner.add(from),
            (Placing::Add, Some(stroke)) => planner.add_stroke(from, to, stroke),
            (Placing::Append, None) => planner.append(from),
            (Placing::Append, Some(stroke)) => planner.append_stroke(from, to, stroke),
        };
        assert_eq!(added.is_ok(), is_free);
        self.items.extend(is_free.then_some(Item {
            ends: [from, to],
            stroke,
        }));
        let count = if is_free {
            1 + usize::from(from != to)
        } else {
            0
        };
        [from, to][..count].to_vec()
    }

    pub fn travel(&self, visits: &[[usize; 2]]) -> u64 {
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
    pub fn checked_length(&self, planner: &Planner<'_>) -> u64 {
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

    pub fn optimum(&self, left: &[Item], visits: &mut Vec<[usize; 2]>) -> u64 {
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
