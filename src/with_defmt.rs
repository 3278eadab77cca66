//! A permutation is logged as the list of its elements.

use defmt::{Format, Formatter};

use crate::{Permutation, PermutationVec, PermutationView};

impl<E: Format> Format for PermutationView<E> {
    fn format(&self, f: Formatter<'_>) {
        defmt::write!(f, "{=[?]}", &self.0);
    }
}

impl<const N: usize, E: Format> Format for Permutation<N, E> {
    fn format(&self, f: Formatter<'_>) {
        (**self).format(f);
    }
}

impl<const N: usize, E: Format> Format for PermutationVec<N, E> {
    fn format(&self, f: Formatter<'_>) {
        (**self).format(f);
    }
}
