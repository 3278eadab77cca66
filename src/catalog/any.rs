//! Operators chosen at run time. Using one links every operator that it can hold.

use rand_core::Rng;

use crate::crossover::{self as x, Crossover};
use crate::mutation::{self as m, Move, Mutation, Windowed};
use crate::{Element, Error, PermutationView, ScratchView};

macro_rules! any_crossover {
    ($($variant:ident($operator:ty),)*) => {
        /// Any crossover that needs no problem data, or none.
        ///
        /// ```
        /// use permevo::{catalog::AnyCrossover, crossover::Uobx, probability};
        ///
        /// let crossover: AnyCrossover = "uobx:u=0.3".parse()?;
        /// assert_eq!(crossover, Uobx::new(probability!(0.3)).into());
        /// # Ok::<(), permevo::catalog::ParseError>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        #[allow(missing_docs, reason = "each variant is the operator that it holds")]
        pub enum AnyCrossover {
            $($variant($operator),)*
        }

        $(impl From<$operator> for AnyCrossover {
            fn from(operator: $operator) -> Self {
                Self::$variant(operator)
            }
        })*

        impl<E: Element> Crossover<E> for AnyCrossover {
            fn cross<R: Rng + ?Sized>(
                &self,
                a: &mut PermutationView<E>,
                b: &mut PermutationView<E>,
                scratch: &mut ScratchView<E>,
                rng: &mut R,
            ) -> Result<(), Error> {
                match self {
                    $(Self::$variant(operator) => operator.cross(a, b, scratch, rng),)*
                }
            }

            fn is_active(&self) -> bool {
                !matches!(self, Self::None(_))
            }
        }
    };
}

any_crossover! {
    None(x::NoCrossover),
    Cx(x::Cx),
    Er(x::Er),
    Eer(x::Eer),
    Ox(x::Ox),
    Nwox(x::Nwox),
    Uobx(x::Uobx),
    Ox2(x::Ox2),
    Ppx(x::Ppx),
    Uppx(x::Uppx),
    Pmx(x::Pmx),
    Upmx(x::Upmx),
    Pbx(x::Pbx),
}

macro_rules! any_mutation {
    ($($variant:ident($operator:ty),)*) => {
        /// Any mutation.
        ///
        /// ```
        /// use permevo::{catalog::AnyMutation, mutation::CycleKmax};
        ///
        /// assert_eq!("cycle:kmax=4".parse(), Ok(AnyMutation::from(CycleKmax::new(4)?)));
        /// # Ok::<(), permevo::Error>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        #[allow(missing_docs, reason = "each variant is the operator that it holds")]
        pub enum AnyMutation {
            $($variant($operator),)*
        }

        $(impl From<$operator> for AnyMutation {
            fn from(operator: $operator) -> Self {
                Self::$variant(operator)
            }
        })*

        impl<E: Element> Mutation<E> for AnyMutation {
            fn draw<'s, R: Rng + ?Sized>(
                &self,
                len: usize,
                scratch: &'s mut ScratchView<E>,
                rng: &mut R,
            ) -> Result<Move<'s, E>, Error> {
                match self {
                    $(Self::$variant(operator) => operator.draw(len, scratch, rng),)*
                }
            }
        }
    };
}

any_mutation! {
    Swap(m::Swap),
    AdjacentSwap(m::AdjacentSwap),
    Insertion(m::Insertion),
    Reversal(m::Reversal),
    TwoChange(m::TwoChange),
    ThreeOpt(m::ThreeOpt),
    BlockMove(m::BlockMove),
    BlockSwap(m::BlockSwap),
    CycleKmax(m::CycleKmax),
    CycleAlpha(m::CycleAlpha),
    Scramble(m::Scramble),
    UniformScramble(m::UniformScramble),
    Rotation(m::Rotation),
    WindowedSwap(Windowed<m::Swap>),
    WindowedInsertion(Windowed<m::Insertion>),
    WindowedReversal(Windowed<m::Reversal>),
    WindowedBlockMove(Windowed<m::BlockMove>),
    WindowedScramble(Windowed<m::Scramble>),
}

impl AnyMutation {
    /// Its moves in turn, for a mutation whose moves can be listed.
    pub fn neighbourhood(self) -> Option<m::AnyNeighbourhood> {
        Some(match self {
            Self::Swap(it) => it.into(),
            Self::AdjacentSwap(it) => it.into(),
            Self::Insertion(it) => it.into(),
            Self::Reversal(it) => it.into(),
            Self::TwoChange(it) => it.into(),
            Self::BlockMove(it) => it.into(),
            Self::BlockSwap(it) => it.into(),
            Self::Rotation(it) => it.into(),
            Self::WindowedSwap(it) => it.into(),
            Self::WindowedInsertion(it) => it.into(),
            Self::WindowedReversal(it) => it.into(),
            Self::WindowedBlockMove(it) => it.into(),
            _ => return None,
        })
    }
}
