//! Orders the cuts of a sheet of brackets, each of whose holes must be cut before its outline frees it.
//!
//! The planner orders the holes, each outline follows its last hole, and dynamic programming chooses where to enter each contour.

use std::ops::Range;

use permevo::Error;
use permevo::route::{Located, Planner, Slot, choose_entries, slots_for};

type Point = [i32; 2];

/// Closed contours are ranges of the sheet's points.
struct Hole {
    contour: Range<usize>,
    centre: Point,
    part: usize,
}

#[derive(Default)]
struct Sheet {
    points: Vec<Point>,
    holes: Vec<Hole>,
    outlines: Vec<Range<usize>>,
}

const HOME: Point = [0, 0];

impl Sheet {
    fn add_square(&mut self, [x, y]: Point, half_side: i32) -> Range<usize> {
        let first = self.points.len();
        let corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]];
        self.points
            .extend(corners.map(|[dx, dy]| [x + dx * half_side, y + dy * half_side]));
        first..self.points.len()
    }

    fn add_bracket(&mut self, [x, y]: Point) {
        let part = self.outlines.len();
        for centre in [[x - 25, y - 20], [x + 25, y - 20], [x, y + 25]] {
            let contour = self.add_square(centre, 6);
            self.holes.push(Hole {
                contour,
                centre,
                part,
            });
        }
        let outline = self.add_square([x, y], 45);
        self.outlines.push(outline);
    }
}

fn travel(from: Point, to: Point) -> u32 {
    (from[0].abs_diff(to[0]).pow(2) + from[1].abs_diff(to[1]).pow(2)).isqrt()
}

fn order_of_cuts(sheet: &Sheet) -> Result<Vec<Range<usize>>, Error> {
    let count = sheet.holes.len();
    let centres: Vec<_> = sheet
        .holes
        .iter()
        .map(|hole| hole.centre)
        .chain([HOME])
        .collect();
    let mut slots = vec![Slot::EMPTY; slots_for(count)];
    let mut planner = Planner::path(&mut slots)?;
    planner.set_start(Some(count))?;
    (0..count).try_for_each(|hole| planner.add(hole))?;
    planner.advance(&Located::new(&centres, travel), 100 * count);

    let mut holes_left = vec![0; sheet.outlines.len()];
    sheet
        .holes
        .iter()
        .for_each(|hole| holes_left[hole.part] += 1);
    let plain_parts = (0..holes_left.len()).filter(|&part| holes_left[part] == 0);
    let mut cuts: Vec<_> = plain_parts
        .map(|part| sheet.outlines[part].clone())
        .collect();
    for hole in planner.route().map(|stop| &sheet.holes[stop]) {
        cuts.push(hole.contour.clone());
        holes_left[hole.part] -= 1;
        if holes_left[hole.part] == 0 {
            cuts.push(sheet.outlines[hole.part].clone());
        }
    }
    Ok(cuts)
}

fn main() -> Result<(), Error> {
    let mut sheet = Sheet::default();
    (0..12).for_each(|part| sheet.add_bracket([50 + 100 * (part % 4), 50 + 100 * (part / 4)]));
    let home = sheet.points.len();
    sheet.points.push(HOME);

    let cuts = order_of_cuts(&sheet)?;
    let map = Located::new(&sheet.points, travel);
    let mut scratch = vec![0; sheet.points.len()];
    let mut entries = vec![0; cuts.len()];
    let total = choose_entries(&map, [Some(home), None], cuts, &mut scratch, &mut entries)?;
    for entry in entries {
        println!("pierce at {:?}", sheet.points[entry]);
    }
    println!("travel {total}");
    Ok(())
}
