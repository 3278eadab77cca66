//! Leaves a local optimum by a double bridge (Martin, Otto and Felten, 1991), and returns if that
//! led to nothing better.

use super::{Map, Planner};

/// The most places in each of the three blocks that change order.
const LONGEST_BLOCK: usize = 25;

impl Planner<'_> {
    /// Marsaglia's xorshift, which suits a core with no long multiplication. The bound is under 2¹⁶.
    #[inline(never)]
    pub(super) fn random_below(&mut self, bound: usize) -> usize {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 17;
        self.random ^= self.random << 5;
        (((self.random >> 16) * bound as u32) >> 16) as usize
    }

    pub(super) fn kick(&mut self, map: &impl Map) {
        self.accept_or_revert();
        self.double_bridge(map);
        // A short route has so few double bridges that all of them may lead back to it.
        if self.places.len() < LONGEST_BLOCK && self.random.is_multiple_of(2) {
            self.double_bridge(map);
        }
    }

    /// The blocks B C D become D C B, each running as it did.
    #[inline(never)]
    fn double_bridge(&mut self, map: &impl Map) {
        let stops = self.stop_places();
        let mut cuts = [0; 4];
        for index in 1..4 {
            cuts[index] =
                cuts[index - 1] + 1 + self.random_below((stops.len() / 2).min(LONGEST_BLOCK));
        }
        // Blocks may reach past either end, and are then cut short.
        let overhang = cuts[1];
        let first = self.random_below(stops.len() + overhang);
        for cut in &mut cuts {
            *cut = stops.start + (first + *cut).saturating_sub(overhang).min(stops.len());
            let splits_stroke = stops.start < *cut
                && *cut < stops.end
                && self.mate(self.at(*cut)) == self.at(*cut - 1);
            *cut += usize::from(splits_stroke);
        }
        let [a, b, c, d] = cuts;
        self.excess -= self.cost_of_cuts(map, cuts);
        for block in cuts.windows(2) {
            self.reverse(block[0]..block[1]);
        }
        self.reverse(a..d);
        self.renumber(a..d);
        self.excess += self.cost_of_cuts(map, [a, a + d - c, a + d - b, d]);
    }

    /// Counts each edge once, and queues its nodes.
    #[inline(never)]
    fn cost_of_cuts(&mut self, map: &impl Map, cuts: [usize; 4]) -> i32 {
        let mut total = 0;
        for (index, &cut) in cuts.iter().enumerate() {
            let is_again =
                index > 0 && (cut == cuts[index - 1] || cut - cuts[0] == self.places.len());
            if !is_again {
                total += self.cost_at(map, cut);
                self.enqueue_at(cut);
            }
        }
        total
    }
}
