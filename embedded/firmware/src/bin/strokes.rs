//! Counts the instructions that a plotter's job takes, for `embedded/measure --strokes`.
//!
//! It prints a line for each job: its pattern, whether its strokes are one-way, their number, and then the instructions of the first
//! route, of the longest step and of the longest `take_next`, with the travel after the first route and after improving it.

#![cfg_attr(target_os = "none", no_std, no_main)]

#[path = "../measuring.rs"]
mod measuring;

use measuring::{Counter, distance};
use permevo::Error;
use permevo::route::{Located, Map, Planner, Slot, Stroke, slots_for};
use permevo_firmware::{println, start};

const SIZES: [usize; 3] = [100, 500, 2000];
/// The last is where the pen starts.
const POINTS: usize = 2 * 2000 + 1;
const SIDE: u32 = 60_000;
const STEPS_A_POINT: usize = 12;
/// The steps between two strokes that are drawn.
const STEPS_A_STROKE: usize = 5;

struct Memory {
    slots: [Slot; slots_for(POINTS)],
    points: [[u16; 2]; POINTS],
}

start!(
    run,
    Memory = Memory {
        slots: [Slot::EMPTY; slots_for(POINTS)],
        points: [[0; 2]; POINTS]
    }
);

#[derive(Clone, Copy, Debug)]
enum Pattern {
    Scattered,
    /// Short strokes in ten small patches.
    Clustered,
    /// Diagonal lines that fill a square.
    Hatching,
    Rows,
    Columns,
    /// Rows of short strokes, as in a halftone picture.
    Dashes,
}

impl Pattern {
    const ALL: [Self; 6] = [
        Self::Scattered,
        Self::Clustered,
        Self::Hatching,
        Self::Rows,
        Self::Columns,
        Self::Dashes,
    ];

    fn stroke(self, index: u32, count: u32, random: &mut impl FnMut(u32) -> u32) -> [[u32; 2]; 2] {
        let along = index * SIDE / count;
        let mut near = |[x, y]: [u32; 2], reach| [x + random(reach), y + random(reach)];
        match self {
            Self::Scattered => {
                let corner = near([0, 0], SIDE);
                [near(corner, 2000), near(corner, 2000)]
            }
            Self::Clustered => {
                let patch = index % 10;
                let corner = near([patch * 6000, patch * 7 % 10 * 6000], 1500);
                [near(corner, 100), near(corner, 100)]
            }
            Self::Hatching if 2 * along < SIDE => [[0, 2 * along + 1], [2 * along + 1, 0]],
            Self::Hatching => [[2 * along - SIDE, SIDE], [SIDE, 2 * along - SIDE]],
            Self::Rows => [[0, along], [SIDE, along]],
            Self::Columns => [[along, 0], [along, SIDE]],
            Self::Dashes => {
                let [x, y] = [index % 20 * 3000, index / 20 * 20 * SIDE / count];
                [[x, y], [x + 1 + random(2500), y]]
            }
        }
    }
}

fn counted<T>(work: impl FnOnce() -> T) -> (T, u32) {
    let counter = Counter::start();
    (work(), counter.instructions())
}

fn step(planner: &mut Planner<'_>, map: &impl Map, longest: &mut u32) -> u32 {
    let ((), instructions) = counted(|| planner.advance(map, 1));
    *longest = instructions.max(*longest);
    instructions
}

fn measure(
    Memory { slots, points }: &mut Memory,
    pattern: Pattern,
    stroke: Stroke,
    count: usize,
) -> Result<(), Error> {
    /// A prime, so that stepping by it shuffles the strokes.
    const STRIDE: usize = 1237;
    let mut state = 1_u32;
    let mut random = |bound: u32| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 8) % bound
    };
    for (index, ends) in points.chunks_exact_mut(2).take(count).enumerate() {
        let made = pattern.stroke((index * STRIDE % count) as u32, count as u32, &mut random);
        ends.copy_from_slice(&made.map(|point| point.map(|it| it as u16)));
    }
    let map = Located::new(points, distance);
    let (planner, mut first_route) = counted(|| {
        let mut planner = Planner::path(&mut slots[..slots_for(2 * count)])?;
        planner.set_start(Some(POINTS - 1))?;
        (0..count)
            .try_for_each(|it| planner.add_stroke(2 * it, 2 * it + 1, stroke))
            .map(|()| planner)
    });
    let mut planner = planner?;
    let mut longest_step = 0;
    while planner.is_placing() {
        first_route += step(&mut planner, &map, &mut longest_step);
    }
    let first_travel = planner.length(&map)?;
    for _ in 0..2 * STEPS_A_POINT * count {
        step(&mut planner, &map, &mut longest_step);
    }
    let travel = planner.length(&map)?;
    let mut longest_take = 0;
    for _ in 0..count {
        let (taken, instructions) = counted(|| planner.take_next());
        taken?;
        longest_take = instructions.max(longest_take);
        for _ in 0..STEPS_A_STROKE {
            step(&mut planner, &map, &mut longest_step);
        }
    }
    println!(
        "{pattern:?} {stroke:?} {count} {first_route} {longest_step} {longest_take} {first_travel} {travel}"
    );
    Ok(())
}

fn run(memory: &mut Memory) -> Result<(), Error> {
    for count in SIZES {
        for pattern in Pattern::ALL {
            measure(memory, pattern, Stroke::Reversible, count)?;
            measure(memory, pattern, Stroke::OneWay, count)?;
        }
    }
    Ok(())
}
