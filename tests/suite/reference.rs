//! Agreement with outputs observed from Chips-n-Salsa 6.4.0 and JavaPermutationTools 5.1.0.
//! `PERMEVO_REFERENCE_DATA` names the folder that holds them.

use std::collections::BTreeMap;

use permevo::ScratchView;
use permevo::distance::{AnyDistance, Distance};

use crate::common::*;

const NEEDS: &str = "set PERMEVO_REFERENCE_DATA to the folder of reference data";

fn rows(file: &str) -> Vec<Vec<String>> {
    let path = format!(
        "{}/reference/{file}",
        std::env::var("PERMEVO_REFERENCE_DATA").expect(NEEDS)
    );
    let text = std::fs::read_to_string(path).expect(NEEDS);
    text.lines()
        .map(|line| line.split(',').map(str::to_owned).collect())
        .collect()
}

fn elements(text: &str) -> Vec<usize> {
    text.split(' ')
        .map(|element| element.parse().unwrap())
        .collect()
}

/// Draws as many outcomes as each experiment of `file` has, and compares the two samples.
fn assert_outcomes(file: &str, experiments: usize, mut draw: impl FnMut(&[String]) -> Vec<usize>) {
    let mut observed = BTreeMap::<_, Counts>::new();
    for row in &rows(file)[1..] {
        let [setting @ .., outcome, count] = &row[..] else {
            panic!("short row")
        };
        observed
            .entry(setting.to_vec())
            .or_default()
            .insert(elements(outcome), count.parse().unwrap());
    }
    assert!(observed.len() >= experiments);
    for (setting, theirs) in observed {
        let ours = count((0..theirs.values().sum::<f64>() as usize).map(|_| draw(&setting)));
        assert!(
            ours.keys().eq(theirs.keys()),
            "{setting:?} has other outcomes"
        );
        let chi_square = ours
            .values()
            .zip(theirs.values())
            .map(|(x, y)| (x - y).powi(2) / (x + y))
            .sum();
        assert_chi_square(chi_square, ours.len(), &format!("{setting:?}"));
    }
}

#[test]
#[ignore = "needs PERMEVO_REFERENCE_DATA"]
fn crossover_outcomes_match() {
    let rng = &mut rng(1);
    assert_outcomes("crossover-outcomes.csv", 48, |setting| {
        let [first, second] = cross(
            &setting[0],
            &elements(&setting[1]),
            &elements(&setting[2]),
            rng,
        );
        if setting[3] == "1" { first } else { second }
    });
}

#[test]
#[ignore = "needs PERMEVO_REFERENCE_DATA"]
fn mutation_outcomes_match() {
    let rng = &mut rng(2);
    assert_outcomes("mutation-outcomes.csv", 13, |setting| {
        mutate(&setting[0], &elements(&setting[1]), rng)
    });
}

#[test]
#[ignore = "needs PERMEVO_REFERENCE_DATA"]
fn all_fourteen_distances_match() {
    let rows = rows("distances.csv");
    assert!(rows.len() > 1 && rows[0].len() == 2 + 14);
    for row in &rows[1..] {
        let a = typed::<u16>(&elements(&row[0]));
        let b = typed(&elements(&row[1]));
        for (name, expected) in rows[0].iter().zip(row).skip(2) {
            let distance = AnyDistance::named(&name.replace('_', "-")).unwrap();
            let found = distance.between(
                view(&a),
                view(&b),
                ScratchView::new(&mut vec![0; 8 * a.len()]),
            );
            assert_eq!(
                found,
                Ok(expected.parse().unwrap()),
                "{name} at length {}",
                a.len()
            );
        }
    }
}
