//! What each operator is good for, and operators chosen by name at run time.
//!
//! The verdicts are those of Table 2 in Cicirello (2023).
//!
//! ```
//! use permevo::catalog::{Feature, Kind, OPERATORS, Verdict};
//!
//! let for_tours = OPERATORS.iter().filter(|operator| {
//!     operator.kind() == Kind::Crossover
//!         && operator.verdict(Feature::DirectedEdges) == Verdict::Effective
//! });
//! assert!(for_tours.map(|operator| operator.name()).eq(["ox", "eax"]));
//! ```

mod any;
mod feature;
mod parse;
mod table;

pub use any::{AnyCrossover, AnyMutation};
pub use feature::Feature;
pub use parse::ParseError;
pub use table::OPERATORS;

/// What an operator does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// It recombines parents.
    Crossover,
    /// It changes one permutation.
    Mutation,
}

/// The paper's judgement of an operator on one feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// It is effective.
    Effective,
    /// It may be effective if its parameter is tuned.
    IfTuned,
    /// It is not listed as effective.
    Ineffective,
    /// The paper calls its strengths unclear.
    Unclear,
}

/// One entry of [`OPERATORS`].
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    name: &'static str,
    parameter: Option<&'static str>,
    title: &'static str,
    /// One letter for each of [`Feature::ALL`]: `y`es, if `t`uned, `?` or `-`.
    verdicts: &'static [u8; 5],
    complexity: &'static str,
    source: &'static str,
    build: table::Build,
}

impl Operator {
    /// Its name on the command line. Entries with one name differ in their parameter.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The key of its parameter, as in `name:key=value`.
    pub const fn parameter(&self) -> Option<&'static str> {
        self.parameter
    }

    /// Its name in full.
    pub const fn title(&self) -> &'static str {
        self.title
    }

    /// Whether it is a crossover or a mutation.
    pub const fn kind(&self) -> Kind {
        match self.build {
            table::Build::Mutation(_) => Kind::Mutation,
            table::Build::Crossover(_) | table::Build::NeedsProblem => Kind::Crossover,
        }
    }

    /// The paper's judgement of it where `feature` decides the cost.
    pub const fn verdict(&self, feature: Feature) -> Verdict {
        match self.verdicts[feature as usize] {
            b'y' => Verdict::Effective,
            b't' => Verdict::IfTuned,
            b'?' => Verdict::Unclear,
            _ => Verdict::Ineffective,
        }
    }

    /// How its time grows with the length n.
    pub const fn complexity(&self) -> &'static str {
        self.complexity
    }

    /// Where it was published.
    pub const fn source(&self) -> &'static str {
        self.source
    }
}
