//! The rules that an order breaks, in words.

use std::fmt;

use permevo_engine::text::printable;

use super::Constrained;
use super::check::Violation;
use crate::setting::Setting;
use crate::{Names, Provenance};

/// An order that breaks rules, with a line for each.
#[derive(Debug)]
pub(super) struct Broken {
    provenance: Provenance,
    order: String,
    lines: Vec<String>,
    is_only_the_return: bool,
}

impl std::error::Error for Broken {}

impl fmt::Display for Broken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.provenance {
            Provenance::Given => write!(f, "the order breaks the rules:")?,
            Provenance::Found => write!(
                f,
                "found no order that keeps every rule, though one may exist; relax a rule, or search for longer with {}",
                Setting::TimeLimit
            )?,
            Provenance::Proved => write!(
                f,
                "no order exists that keeps every rule, as trying them all has shown"
            )?,
        }
        if self.provenance != Provenance::Given {
            write!(f, ". The least broken order is {}. In it:", self.order)?;
        }
        for line in &self.lines {
            write!(f, "\n  {line}")?;
        }
        if self.is_only_the_return && self.provenance != Provenance::Given {
            write!(f, "\nIf the trip need not return, use {}", Setting::Open)?;
        }
        Ok(())
    }
}

impl Constrained {
    pub(super) fn broken(
        &self,
        order: &[u32],
        names: &Names,
        provenance: Provenance,
    ) -> Option<Broken> {
        let mut lines = Vec::new();
        let mut is_only_the_return = true;
        self.for_each_violation(order, |violation| {
            is_only_the_return &= matches!(
                violation,
                Violation::Late {
                    is_return: true,
                    ..
                }
            );
            lines.push(self.describe(violation, names));
        });
        if lines.is_empty() {
            return None;
        }
        let stops = self.stops(order).map(|stop| printable(&names.get(stop)));
        Some(Broken {
            provenance,
            order: Vec::from_iter(stops).join(", "),
            lines,
            is_only_the_return,
        })
    }

    fn describe(&self, violation: Violation, names: &Names) -> String {
        match violation {
            Violation::Late {
                stop,
                arrival,
                is_return,
            } => {
                let spell = |time| {
                    self.windows
                        .as_ref()
                        .map(|it| it.spell(time))
                        .unwrap_or_default()
                };
                let [arrival, latest] = [arrival, self.window(stop).latest].map(spell);
                let when = if arrival == latest {
                    "just after"
                } else {
                    "at"
                };
                let verb = if is_return { "is back" } else { "arrives" };
                format!(
                    "it {verb} at {} {when} {arrival}, and the latest time there is {latest}",
                    names.quoted(stop)
                )
            }
            Violation::Precedence { first, second } => {
                format!(
                    "{} must come after {}, and comes before it",
                    names.quoted(second),
                    names.quoted(first)
                )
            }
            Violation::MissingEdge { from, to } => {
                format!(
                    "it goes from {} to {}, where there is no road",
                    names.quoted(from),
                    names.quoted(to)
                )
            }
        }
    }
}
