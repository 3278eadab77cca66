//! Searches on a cost of your own: seat 60 guests in a row, so that friends sit close together.

use permevo::PermutationView;
use permevo_runner::{Error, minimize};

fn main() -> Result<(), Error> {
    let friends: Vec<_> = (0..60).map(|guest| (guest, (7 * guest + 3) % 60)).collect();
    let distance = |row: &PermutationView| -> f64 {
        let mut seat = [0.0_f64; 60];
        for (place, guest) in row.indexes().enumerate() {
            seat[guest] = place as f64;
        }
        friends
            .iter()
            .map(|&(a, b)| (seat[a] - seat[b]).abs().sqrt())
            .sum()
    };

    let found = minimize(60, distance).run()?;
    println!(
        "{:?} costs {:.2} ({})",
        found.order(),
        found.cost(),
        found.stop()
    );
    Ok(())
}
