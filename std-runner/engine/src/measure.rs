//! Any of the core's distances, with its parameters, chosen by name.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use permevo::catalog::Feature;
use permevo::distance::{
    AnyDistance, Distance, Edit, Ignoring, KCycle, ReversalDistance, ScrambleDistance, Symmetry,
    WeightedKendallTau,
};
use permevo::{Element, Haystack, PermutationView, ScratchView};

use crate::Error;
use crate::parameters::{BadParameter, Parameters};
use crate::text::{Listed, Quoted, quoted};

/// The names that [`AnyDistance`] lacks.
const OTHERS: [&str; 5] = [
    "edit",
    "k-cycle",
    "scramble",
    "weighted-kendall-tau",
    "reversal",
];
const SYMMETRIES: [(&str, Symmetry); 3] = [
    ("rotation", Symmetry::Rotation),
    ("reversal", Symmetry::Reversal),
    ("both", Symmetry::RotationAndReversal),
];

/// Element `e` weighs `e + 1`.
static WEIGHTS: LazyLock<Vec<u16>> = LazyLock::new(|| (1..=u16::MAX).collect());

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("there is no distance {0}; choose from {choices}", choices = names())]
    Unknown(Quoted),
    #[error("{0} has no known greatest value, so it cannot be normalised")]
    NoGreatest(Quoted),
}

fn names() -> Listed<&'static str> {
    let features = Feature::ALL.iter().map(|feature| feature.name());
    let plain = AnyDistance::ALL.iter().map(|distance| distance.name());
    features.chain(plain).chain(OTHERS).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Base {
    Plain(AnyDistance),
    /// The costs to insert, to delete and to change.
    Edit([u8; 3]),
    KCycle(usize),
    Scramble,
    WeightedKendallTau,
    Reversal,
}

/// A distance between permutations, as it is named on the command line.
///
/// | Name | Distance |
/// |---|---|
/// | that of an [`AnyDistance`] or a [`Feature`] | that one |
/// | `edit`, or `edit:insert=1:delete=1:change=2` | [`Edit`] |
/// | `k-cycle:k=3` | [`KCycle`] |
/// | `scramble`, `reversal` | [`ScrambleDistance`], [`ReversalDistance`] |
/// | `weighted-kendall-tau` | [`WeightedKendallTau`], in which element `e` weighs `e + 1` |
///
/// A name may end in `:ignore=rotation`, `:ignore=reversal` or `:ignore=both`, as for [`Ignoring`]. Or
/// it may end in `:normalised`, which divides by the [greatest](Distance::greatest) value.
///
/// ```
/// use permevo::Permutation;
/// use permevo_runner::DistanceMeasure;
///
/// let distance: DistanceMeasure = "kendall-tau:normalised".parse()?;
/// let shifted = Permutation::<4>::new([1, 2, 3, 0])?;
/// assert_eq!(distance.between(&Permutation::<4>::identity(), &shifted)?, 0.5);
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DistanceMeasure {
    base: Base,
    ignored: Option<Symmetry>,
    is_normalised: bool,
}

/// Evaluates `$body` with `$distance` as the core's own type. It returns early with an error.
macro_rules! with_distance {
    ($measure:expr, $len:expr, |$distance:ident| $body:expr) => {
        match $measure.base {
            Base::Plain(plain) => with_distance!(@ $measure, plain, $distance, $body),
            Base::Edit([insert, delete, change]) => with_distance!(@ $measure, Edit::new(insert, delete, change)?, $distance, $body),
            Base::KCycle(k) => with_distance!(@ $measure, KCycle::new(k)?, $distance, $body),
            Base::Scramble => with_distance!(@ $measure, ScrambleDistance, $distance, $body),
            Base::Reversal => with_distance!(@ $measure, ReversalDistance, $distance, $body),
            Base::WeightedKendallTau => {
                let weights = WEIGHTS.get(..$len).ok_or(permevo::Error::Overflow)?;
                with_distance!(@ $measure, WeightedKendallTau::new(weights)?, $distance, $body)
            }
        }
    };
    (@ $measure:expr, $base:expr, $distance:ident, $body:expr) => {{
        let $distance = $base;
        match $measure.ignored {
            Some(symmetry) => {
                let $distance = Ignoring::new(symmetry, $distance);
                $body
            }
            None => $body,
        }
    }};
}

impl DistanceMeasure {
    /// The distance between `a` and `b`.
    ///
    /// # Errors
    /// If their lengths differ, or the distance does not take that length.
    pub fn between<E: Element>(
        &self,
        a: &PermutationView<E>,
        b: &PermutationView<E>,
    ) -> Result<f64, Error> {
        let mut scratch = vec![E::default(); ScratchView::<E>::required(a.len())];
        let scratch = ScratchView::new(&mut scratch);
        let whole = with_distance!(self, a.len(), |distance| distance.between(a, b, scratch)?);
        Ok(whole as f64 / self.divisor(a.len())?)
    }

    /// Every distance that takes any length.
    #[doc(hidden)]
    pub fn all() -> impl Iterator<Item = Self> {
        let plain = AnyDistance::ALL.iter().copied().map(Base::Plain);
        let others = [
            Base::Edit([1; 3]),
            Base::KCycle(3),
            Base::Scramble,
            Base::WeightedKendallTau,
        ];
        plain.chain(others).map(Self::of)
    }

    fn of(base: Base) -> Self {
        Self {
            base,
            ignored: None,
            is_normalised: false,
        }
    }

    /// The whole number from `a` to the permutation that has element `e` at `places[e]`. The length
    /// must have passed [`check`](Self::check), and `work` be a whole scratch.
    #[doc(hidden)]
    pub fn whole<E: Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> Result<u64, Error> {
        fn measure<E: Element>(
            distance: impl Distance,
            a: &[E],
            places: &[E],
            work: &mut [E],
        ) -> u64 {
            distance.measure(a, places, work)
        }
        Ok(with_distance!(self, a.len(), |distance| measure(
            distance, a, places, work
        )))
    }

    /// What the whole number is divided by.
    #[doc(hidden)]
    pub fn divisor(&self, len: usize) -> Result<f64, Error> {
        if !self.is_normalised {
            return Ok(1.0);
        }
        let greatest = with_distance!(self, len, |distance| distance.greatest(len));
        let unknown = || Error::usage(Fault::NoGreatest(quoted(&self.to_string())));
        Ok(greatest.ok_or_else(unknown)?.max(1) as f64)
    }

    /// Refuses a length that it cannot measure.
    #[doc(hidden)]
    pub fn check(&self, len: usize) -> Result<(), Error> {
        let mut places = vec![0_u32; len];
        let mut target = places.clone();
        let target = PermutationView::identity_in(&mut target)?;
        with_distance!(self, len, |distance| Haystack::new(
            distance,
            target,
            &mut places
        )
        .map(drop)?);
        self.divisor(len).map(drop)
    }

    /// The same, if it is one of the fourteen as it stands, normalised or not.
    #[doc(hidden)]
    pub fn plain(&self) -> Option<AnyDistance> {
        match (self.base, self.ignored) {
            (Base::Plain(distance), None) => Some(distance),
            _ => None,
        }
    }

    /// The feature that it is the paper's distance for.
    #[doc(hidden)]
    pub fn feature(&self) -> Option<Feature> {
        let mut features = Feature::ALL.iter().copied();
        features.find(|feature| Some(feature.distance()) == self.plain())
    }

    /// Whether renaming the elements of both permutations alike leaves it the same.
    #[doc(hidden)]
    pub fn ignores_names(&self) -> bool {
        self.base != Base::WeightedKendallTau
    }
}

impl From<AnyDistance> for DistanceMeasure {
    fn from(distance: AnyDistance) -> Self {
        Self::of(Base::Plain(distance))
    }
}

impl From<Feature> for DistanceMeasure {
    fn from(feature: Feature) -> Self {
        feature.distance().into()
    }
}

impl FromStr for DistanceMeasure {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut parameters = Parameters::new(text);
        let name = parameters.name();
        let base = match name {
            "edit" => {
                let mut cost =
                    |key| Ok::<_, BadParameter>(parameters.number(key, 0..=u8::MAX)?.unwrap_or(1));
                Base::Edit([cost("insert")?, cost("delete")?, cost("change")?])
            }
            "k-cycle" => Base::KCycle(parameters.number("k", 2..=super::MAX_LENGTH)?.unwrap_or(3)),
            "scramble" => Base::Scramble,
            "weighted-kendall-tau" => Base::WeightedKendallTau,
            "reversal" => Base::Reversal,
            _ => {
                let plain =
                    AnyDistance::named(name).or(Feature::named(name).map(Feature::distance));
                Base::Plain(plain.ok_or_else(|| Error::usage(Fault::Unknown(quoted(name))))?)
            }
        };
        let measure = Self {
            base,
            ignored: parameters.choice("ignore", &SYMMETRIES)?,
            is_normalised: parameters.switch("normalised") | parameters.switch("normalized"),
        };
        parameters.finish()?;
        measure.check(2).map(|()| measure)
    }
}

impl fmt::Display for DistanceMeasure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.base {
            Base::Plain(distance) => write!(f, "{distance}"),
            Base::Edit([1, 1, 1]) => write!(f, "edit"),
            Base::Edit([insert, delete, change]) => {
                write!(f, "edit:insert={insert}:delete={delete}:change={change}")
            }
            Base::KCycle(k) => write!(f, "k-cycle:k={k}"),
            Base::Scramble => write!(f, "scramble"),
            Base::WeightedKendallTau => write!(f, "weighted-kendall-tau"),
            Base::Reversal => write!(f, "reversal"),
        }?;
        if let Some((name, _)) = SYMMETRIES.iter().find(|it| Some(it.1) == self.ignored) {
            write!(f, ":ignore={name}")?;
        }
        if self.is_normalised {
            write!(f, ":normalised")?;
        }
        Ok(())
    }
}
