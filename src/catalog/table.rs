//! The operators of the survey, with the verdicts of its Table 2.

use super::{AnyCrossover, AnyMutation, Operator};
use crate::crossover::{Cx, Eer, Er, Nwox, Ox, Ox2, Pbx, Pmx, Ppx, Uobx, Upmx, Uppx};
use crate::mutation::{
    AdjacentSwap, BlockMove, BlockSwap, CycleAlpha, CycleKmax, Insertion, Reversal, Rotation,
    Scramble, Swap, ThreeOpt, TwoChange, UniformScramble, Windowed,
};
use crate::{Error, Probability};

/// Makes an operator from the text of its parameter, if one was given.
#[derive(Clone, Copy, Debug)]
pub(super) enum Build {
    Crossover(fn(Option<&str>) -> Result<AnyCrossover, Error>),
    Mutation(fn(Option<&str>) -> Result<AnyMutation, Error>),
    NeedsProblem,
}

const SURVEY: &str = "Cicirello 2023 (survey)";

fn required(value: Option<&str>) -> Result<&str, Error> {
    value.ok_or(Error::Invalid(
        "write it as cycle:kmax=VALUE or cycle:alpha=VALUE",
    ))
}

/// Text that is no number becomes 0, which every constructor refuses in its own words.
fn whole(value: Option<&str>) -> Result<usize, Error> {
    Ok(required(value)?.parse().unwrap_or(0))
}

macro_rules! build {
    (needs problem) => {
        (None, Build::NeedsProblem)
    };
    ($kind:ident $operator:ident) => {
        (None, Build::$kind(|_| Ok($operator.into())))
    };
    ($kind:ident $operator:ident u) => {
        (
            Some("u"),
            Build::$kind(|u| {
                Ok(u.map(Probability::parse)
                    .transpose()?
                    .map_or_else($operator::default, $operator::new)
                    .into())
            }),
        )
    };
    ($kind:ident $operator:ident w) => {
        (
            Some("w"),
            Build::$kind(|w| Ok(Windowed::new($operator, whole(w)?)?.into())),
        )
    };
    ($kind:ident $operator:ident kmax) => {
        (
            Some("kmax"),
            Build::$kind(|kmax| Ok($operator::new(whole(kmax)?)?.into())),
        )
    };
    ($kind:ident $operator:ident alpha) => {
        (
            Some("alpha"),
            Build::$kind(|alpha| Ok($operator::new(required(alpha)?.parse()?)?.into())),
        )
    };
}

macro_rules! operators {
    ($($name:literal [$($build:tt)*] $verdicts:literal $title:literal $complexity:literal $source:expr;)*) => {
        &[$({
            let (parameter, build) = build!($($build)*);
            Operator { name: $name, parameter, title: $title, verdicts: $verdicts, complexity: $complexity, source: $source, build }
        }),*]
    };
}

// A row is the name; the kind, type and parameter; a verdict for each of `Feature::ALL`; the title; the
// cost; and the source. A verdict is `y` for effective, `t` if tuned, `?` for unclear, or `-`.
/// Every operator: the crossovers, then the mutations.
pub static OPERATORS: &[Operator] = operators! {
    "cx"    [Crossover Cx]     b"y--yy" "cycle crossover" "O(n)" "Oliver et al. 1987";
    "er"    [Crossover Er]     b"-y---" "edge recombination" "O(n)" "Whitley et al. 1989";
    "eer"   [Crossover Eer]    b"-y---" "enhanced edge recombination" "O(n)" "Starkweather et al. 1991";
    "ox"    [Crossover Ox]     b"-yy--" "order crossover" "O(n)" "Davis 1985";
    "nwox"  [Crossover Nwox]   b"---yy" "non-wrapping order crossover" "O(n)" "Cicirello 2006";
    "uobx"  [Crossover Uobx u] b"tttyy" "uniform order-based crossover" "O(n)" "Syswerda 1991";
    "ox2"   [Crossover Ox2 u]  b"tttyy" "order crossover 2" "O(n)" "Syswerda 1991";
    "ppx"   [Crossover Ppx]    b"---y-" "precedence-preserving crossover" "O(n)" "Bierwirth et al. 1996";
    "uppx"  [Crossover Uppx u] b"-tty-" "uniform precedence-preserving crossover" "O(n)" "Bierwirth et al. 1996";
    "pmx"   [Crossover Pmx]    b"y--yy" "partially matched crossover" "O(n)" "Goldberg and Lingle 1985";
    "upmx"  [Crossover Upmx u] b"yttyy" "uniform partially matched crossover" "O(n)" "Cicirello and Smith 2000";
    "pbx"   [Crossover Pbx]    b"y--yy" "position-based crossover" "O(n)" "Barecke and Detyniecki 2007";
    "heurx" [needs problem]    b"---y-" "heuristic sequencing crossover" "O(Mn)" "Cicirello 2010";
    "eax"   [needs problem]    b"-yy--" "edge assembly crossover" "O(n) + merges" "Nagata and Kobayashi 2013";

    "swap"             [Mutation Swap]              b"yyyyy" "swap" "O(1)" SURVEY;
    "adjacent-swap"    [Mutation AdjacentSwap]      b"-----" "adjacent swap" "O(1)" SURVEY;
    "insertion"        [Mutation Insertion]         b"-yyyy" "insertion" "O(n)" SURVEY;
    "reversal"         [Mutation Reversal]          b"-y---" "reversal" "O(n)" SURVEY;
    "two-change"       [Mutation TwoChange]         b"-y---" "2-change" "O(n)" "Lin 1965";
    "three-opt"        [Mutation ThreeOpt]          b"-y---" "3-opt" "O(n)" "Lin 1965";
    "block-move"       [Mutation BlockMove]         b"-yy--" "block move" "O(n)" SURVEY;
    "block-swap"       [Mutation BlockSwap]         b"-yy--" "block swap" "O(n)" SURVEY;
    "cycle"            [Mutation CycleKmax kmax]    b"ytttt" "cycle of bounded length" "O(kmax)" "Cicirello 2022";
    "cycle"            [Mutation CycleAlpha alpha]  b"ytttt" "cycle of geometric length" "mean O(1/(1-alpha))" "Cicirello 2022";
    "scramble"         [Mutation Scramble]          b"---y-" "scramble" "O(n)" SURVEY;
    "uniform-scramble" [Mutation UniformScramble u] b"ttttt" "uniform scramble" "mean O(un)" "Cicirello 2022";
    "rotation"         [Mutation Rotation]          b"-----" "rotation" "O(n)" SURVEY;
    "swap"             [Mutation Swap w]            b"?????" "windowed swap" "O(1)" "Cicirello 2014";
    "insertion"        [Mutation Insertion w]       b"?????" "windowed insertion" "O(w)" "Cicirello 2014";
    "reversal"         [Mutation Reversal w]        b"?????" "windowed reversal" "O(w)" "Cicirello 2014";
    "block-move"       [Mutation BlockMove w]       b"?????" "windowed block move" "O(w)" "Cicirello 2014";
    "scramble"         [Mutation Scramble w]        b"?????" "windowed scramble" "O(w)" "Cicirello 2014";
};
