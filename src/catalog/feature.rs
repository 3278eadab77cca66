//! The features of a permutation that a cost can depend on.

use crate::distance::AnyDistance;

/// What about a permutation decides its cost. Each names one of the paper's landscapes.
///
/// ```
/// use permevo::{catalog::Feature, distance::AnyDistance};
///
/// let feature = Feature::named("precedences").unwrap();
/// assert_eq!(feature.distance(), AnyDistance::KendallTau);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// Which element is at which place, as in assignment.
    Positions,
    /// Which elements are neighbours, as in a tour with symmetric costs.
    UndirectedEdges,
    /// Which element follows which, as in a tour with asymmetric costs.
    DirectedEdges,
    /// Which elements come before which, as in scheduling.
    Precedences,
    /// Precedences round a ring.
    CyclicPrecedences,
}

impl Feature {
    /// Every feature, in the paper's order.
    pub const ALL: &'static [Self] = &[
        Self::Positions,
        Self::UndirectedEdges,
        Self::DirectedEdges,
        Self::Precedences,
        Self::CyclicPrecedences,
    ];

    /// Its name on the command line and in result files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Positions => "positions",
            Self::UndirectedEdges => "undirected-edges",
            Self::DirectedEdges => "directed-edges",
            Self::Precedences => "precedences",
            Self::CyclicPrecedences => "cyclic-precedences",
        }
    }

    /// The feature with this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|feature| feature.name() == name)
    }

    /// The distance that sees this feature alone.
    pub const fn distance(self) -> AnyDistance {
        match self {
            Self::Positions => AnyDistance::ExactMatch,
            Self::UndirectedEdges => AnyDistance::CyclicEdge,
            Self::DirectedEdges => AnyDistance::CyclicRType,
            Self::Precedences => AnyDistance::KendallTau,
            Self::CyclicPrecedences => AnyDistance::Lee,
        }
    }
}

impl core::fmt::Display for Feature {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.pad(self.name())
    }
}
