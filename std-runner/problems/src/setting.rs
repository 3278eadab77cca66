//! The settings that a message may tell the user to give.
//!
//! A message names the method to call. A front end that offers the settings under other names,
//! as the command does with its flags, makes its calls under a [`Wording`].

use std::cell::Cell;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Format,
    Columns,
    Labels,
    Header,
    Rows,
    JobsIn,
    Decimal,
    Forbid,
    Pick,
    RulesPick,
    Direction,
    Dates,
    HiddenRows,
    Open,
    Rules,
    Speed,
    Revisit,
    Machines,
    Changeovers,
    Objective,
    Begin,
    TimeUnit,
    Start,
    End,
    Method,
    /// The evaluations of a solver.
    Budget,
    Generations,
    Crossover,
    Mutation,
    TimeLimit,
    Instance,
    Shard,
    Evaluations,
    Folder,
}

/// A setting, and the value to give it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    pub setting: Setting,
    /// Empty where any value will do.
    pub value: String,
}

/// How a front end spells a setting, given its key and its value.
#[derive(Clone, Copy, Debug)]
pub struct Wording(pub fn(&str, &str) -> String);

thread_local! {
    /// `Display` takes no argument, so this carries the wording to it for the length of one call.
    static IN_USE: Cell<Option<Wording>> = const { Cell::new(None) };
}

impl Wording {
    /// The notes that `work` makes on this thread, and the errors that it displays, are worded so.
    pub fn apply<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<Wording>);
        impl Drop for Restore {
            fn drop(&mut self) {
                IN_USE.set(self.0);
            }
        }
        let _restore = Restore(IN_USE.replace(Some(self)));
        work()
    }
}

impl Setting {
    pub fn to(self, value: impl fmt::Display) -> Choice {
        Choice {
            setting: self,
            value: value.to_string(),
        }
    }

    /// What a results folder records it as.
    pub fn key(self) -> &'static str {
        self.names().0
    }

    fn method(self) -> &'static str {
        self.names().1
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Format => ("as", "ReadOptions::format"),
            Self::Columns => ("columns", "ReadOptions::column"),
            Self::Labels => ("labels", "ReadOptions::labels"),
            Self::Header => ("header", "ReadOptions::header"),
            Self::Rows => ("rows", "ReadOptions::rows"),
            Self::JobsIn => ("jobs-in", "ReadOptions::jobs_in"),
            Self::Decimal => ("decimal", "ReadOptions::decimal"),
            Self::Forbid => ("forbid", "ReadOptions::forbid"),
            Self::Pick => ("pick", "ReadOptions::pick"),
            Self::RulesPick => ("rules-pick", "ReadOptions::rules_pick"),
            Self::Direction => ("direction", "ReadOptions::direction"),
            Self::Dates => ("dates", "ReadOptions::dates"),
            Self::HiddenRows => ("hidden-rows", "ReadOptions::hidden_rows"),
            Self::Rules => ("rules", "Problem::with_rules"),
            Self::Speed => ("speed", "Rules::speed"),
            Self::Revisit => ("revisit", "Problem::revisiting"),
            Self::Machines => ("machines", "Problem::with_machines"),
            Self::Changeovers => ("changeovers", "Problem::with_changeovers"),
            Self::Objective => ("objective", "Problem::with_objective"),
            Self::Begin => ("begin", "ReadOptions::begin"),
            Self::TimeUnit => ("time-unit", "ReadOptions::time_unit"),
            Self::Open => ("open", "Ends::open"),
            Self::Start => ("start", "Ends::start"),
            Self::End => ("end", "Ends::end"),
            Self::Method => ("method", "Solver::method"),
            Self::Budget => ("evaluations", "Solver::evaluations"),
            Self::Generations => ("generations", "Solver::generations"),
            Self::Crossover => ("crossover", "Solver::crossover"),
            Self::Mutation => ("mutation", "Solver::mutation"),
            Self::TimeLimit => ("time-limit", "Solver::time_limit"),
            Self::Instance => ("instance", "Study::of_problem"),
            Self::Evaluations => ("evaluations", "Study::evaluations"),
            Self::Shard => ("shard", "Study::shard"),
            Self::Folder => ("out", "the folder argument"),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to("").fmt(f)
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match IN_USE.get() {
            Some(Wording(spelling)) => f.write_str(&spelling(self.setting.key(), &self.value)),
            None if self.value.is_empty() => f.write_str(self.setting.method()),
            None => write!(f, "{}({})", self.setting.method(), self.value),
        }
    }
}

/// Several choices that go together.
pub fn spelt(choices: &[Choice]) -> String {
    let each: Vec<_> = choices.iter().map(Choice::to_string).collect();
    each.join(" ")
}
