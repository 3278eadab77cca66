//! How much of each feature a child takes from its parents.

use permevo::catalog::Feature;
use permevo::internal::below;
use rand_pcg::Pcg64Mcg;

/// Where an order has each element.
fn places_in(order: &[u32]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    for (place, &element) in order.iter().enumerate() {
        places[element as usize] = place;
    }
    places
}

/// Three different places, in order, for a length of 3 or more.
fn three_places(len: usize, rng: &mut Pcg64Mcg) -> [usize; 3] {
    loop {
        let mut places = [(); 3].map(|()| below(rng, len));
        places.sort_unstable();
        if places[0] < places[1] && places[1] < places[2] {
            return places;
        }
    }
}

/// For each of [`Feature::ALL`], the share of the child's instances of it that some parent has.
///
/// Those are its elements at their places, its edges round the cycle, the order of each two elements,
/// and the order round the cycle of each three. The last two are sampled.
pub(super) fn shares(child: &[u32], parents: &[&[u32]], rng: &mut Pcg64Mcg) -> [f64; 5] {
    let len = child.len();
    let parents: Vec<_> = parents.iter().map(|parent| places_in(parent)).collect();
    let mut counts = [0_u32; 5];
    for place in 0..len {
        let triple = three_places(len, rng);
        // Leaving out one of three at random gives a uniform pair.
        let pair = [[0, 1], [0, 2], [1, 2]][below(rng, 3)].map(|it| triple[it]);
        for (count, &feature) in counts.iter_mut().zip(Feature::ALL) {
            let has_it = |places: &Vec<usize>| {
                let in_parent = |place: usize| places[child[place % len] as usize];
                let step = (len + in_parent(place + 1) - in_parent(place)) % len;
                match feature {
                    Feature::Positions => in_parent(place) == place,
                    Feature::UndirectedEdges => step == 1 || step == len - 1,
                    Feature::DirectedEdges => step == 1,
                    Feature::Precedences => in_parent(pair[0]) < in_parent(pair[1]),
                    _ => {
                        let [first, second, third] = triple.map(in_parent);
                        (len + second - first) % len < (len + third - first) % len
                    }
                }
            };
            *count += u32::from(parents.iter().any(has_it));
        }
    }
    counts.map(|count| f64::from(count) / len as f64)
}
