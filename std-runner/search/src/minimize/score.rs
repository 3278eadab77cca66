//! What a cost may be: a number, a number to maximise, or a count of violations before either.

use std::cmp::{Ordering, Reverse};
use std::fmt::Debug;

use crate::state::{Rank, State};
use crate::value::NotANumber;
use crate::value::sealed::Ranked;
use crate::{CostValue, Error};

/// A cost that [`minimize`](crate::minimize()) can compare and subtract. The trait is sealed.
///
/// It is an integer of up to 64 bits, a float, [`Reverse`] of one, or a pair `(violations, cost)`
/// in which fewer violations always come first. An infinity marks an order that is not allowed.
pub trait Score: sealed::Parts + Copy + Debug + Send + Sync + 'static {}

pub(super) mod sealed {
    /// One number, and the way in which it is better.
    pub trait Scalar: Copy + PartialOrd {
        fn above(self, base: Self) -> f64;

        fn height(self) -> f64;

        fn write(self) -> String;

        fn read(text: &str) -> Option<Self>;

        fn zero() -> Self;
    }

    pub trait Parts: Copy {
        type Violations: Scalar;
        type Cost: Scalar;

        fn parts(self) -> (Self::Violations, Self::Cost);

        fn of_parts(violations: Self::Violations, cost: Self::Cost) -> Self;
    }
}

use sealed::{Parts, Scalar};

impl<T: CostValue> Scalar for T {
    #[inline]
    fn above(self, base: Self) -> f64 {
        Ranked::minus(self, base)
    }

    #[inline]
    fn height(self) -> f64 {
        self.to_f64()
    }

    fn write(self) -> String {
        self.to_text()
    }

    fn read(text: &str) -> Option<Self> {
        Self::from_text(text)
    }

    fn zero() -> Self {
        Self::default()
    }
}

impl<T: CostValue> Scalar for Reverse<T> {
    #[inline]
    fn above(self, base: Self) -> f64 {
        base.0.above(self.0)
    }

    #[inline]
    fn height(self) -> f64 {
        -self.0.height()
    }

    fn write(self) -> String {
        self.0.write()
    }

    fn read(text: &str) -> Option<Self> {
        T::read(text).map(Self)
    }

    fn zero() -> Self {
        Self(T::zero())
    }
}

impl<T: CostValue + Debug> Score for T {}

impl<T: CostValue> Parts for T {
    type Violations = u8;
    type Cost = Self;

    #[inline]
    fn parts(self) -> (u8, Self) {
        (0, self)
    }

    fn of_parts(_: u8, cost: Self) -> Self {
        cost
    }
}

impl<T: CostValue + Debug> Score for Reverse<T> {}

impl<T: CostValue> Parts for Reverse<T> {
    type Violations = u8;
    type Cost = Self;

    #[inline]
    fn parts(self) -> (u8, Self) {
        (0, self)
    }

    fn of_parts(_: u8, cost: Self) -> Self {
        cost
    }
}

impl<A: CostValue + Debug, B: Scalar + Score> Score for (A, B) {}

impl<A: CostValue, B: Scalar> Parts for (A, B) {
    type Violations = A;
    type Cost = B;

    #[inline]
    fn parts(self) -> Self {
        self
    }

    fn of_parts(violations: A, cost: B) -> Self {
        (violations, cost)
    }
}

/// The cost, after the violations and a comma if it is a pair. Python marks a plain cost by violations of -0.
pub(super) fn to_text<V: Score>(value: V) -> String {
    let (violations, cost) = value.parts();
    match violations.write() {
        text if text == "-0.0" || size_of::<V>() == size_of::<V::Cost>() => cost.write(),
        text => format!("{text},{}", cost.write()),
    }
}

pub(super) fn from_text<V: Score>(text: &str) -> Option<V> {
    let Some((violations, cost)) = text.split_once(',') else {
        return Some(V::of_parts(
            Scalar::read("-0.0").unwrap_or(Scalar::zero()),
            Scalar::read(text)?,
        ));
    };
    let is_pair = size_of::<V>() > size_of::<V::Cost>();
    is_pair.then_some(V::of_parts(Scalar::read(violations)?, Scalar::read(cost)?))
}

/// Which way the cost is better. Violations are always better fewer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Least,
    Greatest,
}

/// A score that is no NaN, ordered so that the best is the least.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scored<V> {
    pub(super) value: V,
    goal: Goal,
}

/// How much worse one score is than another, in each part.
#[derive(Clone, Copy)]
pub(super) struct Difference {
    pub(super) violations: f64,
    pub(super) cost: f64,
}

impl Goal {
    /// Refuses a NaN.
    #[inline]
    pub(super) fn scored<V: Score>(self, value: V) -> Result<Scored<V>, Error> {
        let (violations, cost) = value.parts();
        if violations.height().is_nan() || cost.height().is_nan() {
            Err(Error::of_cost(NotANumber))
        } else {
            Ok(Scored { value, goal: self })
        }
    }

    /// Whether either part is the infinity that is worse than any number.
    #[inline]
    pub(super) fn forbids(self, value: impl Score) -> bool {
        let (violations, cost) = value.parts();
        violations.height() == f64::INFINITY || self.signed(cost.height()) == f64::INFINITY
    }

    /// Orders that are not allowed are level with each other, and infinitely above the rest.
    #[inline]
    pub(super) fn difference<V: Score>(self, value: V, base: V) -> Difference {
        let (violations, cost) = match (self.forbids(value), self.forbids(base)) {
            (false, false) => {
                let value = value.parts();
                let base = base.parts();
                (value.0.above(base.0), self.signed(value.1.above(base.1)))
            }
            (true, true) => (0.0, 0.0),
            (true, false) => (0.0, f64::INFINITY),
            (false, true) => (0.0, f64::NEG_INFINITY),
        };
        Difference { violations, cost }
    }

    #[inline]
    fn signed(self, cost: f64) -> f64 {
        match self {
            Self::Least => cost,
            Self::Greatest => -cost,
        }
    }
}

impl<V: Score> Rank for Scored<V> {
    /// Whether it is allowed, and as good as `target`. An infinity in that only leaves its part free.
    fn reaches(self, target: Self) -> bool {
        !self.goal.forbids(self.value) && self.by_parts(&target).is_some_and(Ordering::is_le)
    }
}

/// The counts and the best order of a search.
pub(super) type Run<V, E> = State<Scored<V>, E>;

impl<V: Score> Scored<V> {
    /// It stands in for a cost that has not come yet.
    pub(super) fn placeholder(goal: Goal) -> Self {
        Self {
            value: V::of_parts(Scalar::zero(), Scalar::zero()),
            goal,
        }
    }

    #[inline]
    fn by_parts(&self, other: &Self) -> Option<Ordering> {
        let own = self.value.parts();
        let others = other.value.parts();
        match self.goal {
            Goal::Least => own.partial_cmp(&others),
            Goal::Greatest => (own.0, others.1).partial_cmp(&(others.0, own.1)),
        }
    }

    #[inline]
    pub(super) fn has_violations(&self) -> bool {
        self.value.parts().0.height() > 0.0
    }
}

impl<V: Score> PartialEq for Scored<V> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<V: Score> PartialOrd for Scored<V> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let forbidden = (
            self.goal.forbids(self.value),
            self.goal.forbids(other.value),
        );
        if forbidden.0 || forbidden.1 {
            return Some(forbidden.0.cmp(&forbidden.1));
        }
        self.by_parts(other)
    }
}
