//! Finds coordinates by their headings.

use super::{Axes, Axis, Space};
use crate::Error;
use crate::format::Role;
use crate::format::sheet::fault::Fault;
use crate::format::sheet::guess::Evidence;
use crate::format::sheet::heading::{Coordinate, Part, Wording, words};
use crate::format::sheet::list::List;
use crate::format::sheet::value::{Angle, is_coordinate};

#[derive(Clone)]
struct Candidate {
    column: usize,
    heading: Coordinate,
}

/// Two columns that could be one place's coordinates.
struct Couple {
    space: Space,
    members: [Candidate; 2],
}

impl Couple {
    fn wording(&self) -> Wording {
        let [one, other] = &self.members;
        one.heading.wording.max(other.heading.wording)
    }

    /// Lower is likelier. A unit is no reason to prefer the plane to the globe.
    fn rank(&self) -> (Wording, bool, [Wording; 2]) {
        let mut wordings = self.members.each_ref().map(|member| member.heading.wording);
        wordings.sort_by(|a, b| b.cmp(a));
        (
            self.wording().max(Wording::WithUnit),
            self.space == Space::Plane,
            wordings,
        )
    }

    fn columns(&self) -> [usize; 2] {
        self.members.each_ref().map(|member| member.column)
    }
}

fn candidates(headings: &[&str], role: Role) -> Vec<Candidate> {
    let candidate = |(column, heading): (usize, &&str)| {
        Some(Candidate {
            column,
            heading: Coordinate::named(heading)?,
        })
    };
    let all = headings.iter().enumerate().filter_map(candidate);
    all.filter(|it| it.heading.roles == [role] && it.heading.part == Part::Whole)
        .collect()
}

fn couples(headings: &[&str]) -> Vec<Couple> {
    let mut couples = Vec::new();
    for space in [Space::Globe, Space::Plane] {
        let [firsts, seconds] = space.roles().map(|role| candidates(headings, role));
        for (first, second) in firsts
            .iter()
            .flat_map(|first| seconds.iter().map(move |it| (first, it)))
        {
            let couple = Couple {
                space,
                members: [first.clone(), second.clone()],
            };
            if first.heading.family == second.heading.family
                || couple.wording() <= Wording::Remarked
            {
                couples.push(couple);
            }
        }
    }
    couples
}

/// Whether these headings name coordinates.
pub(crate) fn is_header(headings: &[&str]) -> bool {
    !couples(headings).is_empty()
}

/// The column whose heading most surely names `role`.
pub(super) fn surest(list: &List<'_>, role: Role) -> Option<usize> {
    let candidates = candidates(&list.headings, role).into_iter();
    candidates
        .min_by_key(|it| it.heading.wording)
        .map(|it| it.column)
}

pub(super) fn find(
    list: &List<'_>,
    notes: &mut Vec<String>,
) -> Option<(Evidence, Result<Axes, Error>)> {
    let has_values = |couple: &Couple| {
        couple
            .columns()
            .iter()
            .all(|&it| list.holds(it, is_coordinate))
    };
    let mut couples = couples(&list.headings);
    let evidence = if couples.iter().any(has_values) {
        couples.retain(has_values);
        Evidence::Headings
    } else {
        // The cells will be refused, which is right only if the headings leave no doubt.
        couples.retain(|couple| couple.wording() <= Wording::Neutral);
        Evidence::Faint
    };
    couples.sort_by_key(Couple::rank);
    let (best, others) = couples.split_first()?;
    if let Some(rival) = others.first().filter(|rival| rival.rank() == best.rank()) {
        let side = usize::from(best.columns()[0] == rival.columns()[0]);
        let numbered = |couple: &Couple| {
            let column = couple.columns()[side];
            format!("{} (column {})", list.describe(column), column + 1)
        };
        let columns = [best, rival].into_iter().map(numbered).collect();
        let fault = Fault::SeveralColumns {
            role: best.space.roles()[side],
            columns,
        };
        return Some((Evidence::Shape, Err(list.error(fault))));
    }

    let both = |couple: &Couple| {
        couple
            .columns()
            .map(|column| list.describe(column))
            .join(" and ")
    };
    if let Some(rival) = others.first() {
        notes.push(format!(
            "took {} for the coordinates, not {}; --columns chooses others",
            both(best),
            both(rival)
        ));
    } else if best.wording() > Wording::Neutral {
        notes.push(format!(
            "took {} for the coordinates; --columns chooses others",
            both(best)
        ));
    }
    Some((evidence, Ok(axes_of(best, list, notes))))
}

fn axes_of(couple: &Couple, list: &List<'_>, notes: &mut Vec<String>) -> Axes {
    let [first, second] = couple.columns();
    let has_angles = list.holds(first, |text| {
        Angle::parse(text).is_some_and(|angle| angle.is_marked)
    });
    if couple.space == Space::Globe {
        return Axes::new(Space::Globe, [first, second]);
    }
    if has_angles {
        notes.push("x and y are in degrees, so they were taken for longitude and latitude".into());
        return Axes::new(Space::Globe, [second, first]);
    }
    let mut axes = Axes::new(Space::Plane, [first, second]);
    axes.all
        .extend(height(couple, list, notes).map(|column| Axis::new(Role::Z, column)));
    let units = axes
        .all
        .iter()
        .filter_map(|axis| Coordinate::named(list.heading(axis.column))?.unit);
    let mut units: Vec<_> = units.collect();
    units.dedup();
    if units.len() > 1 {
        notes.push(format!(
            "the coordinates are in {}, and were not converted",
            units.join(" and ")
        ));
    }
    axes
}

/// A third coordinate must be worded like the other two.
fn height(couple: &Couple, list: &List<'_>, notes: &mut Vec<String>) -> Option<usize> {
    let family = &couple.members[0].heading.family;
    let mut candidates = candidates(&list.headings, Role::Z);
    candidates.retain(|it| it.heading.family == *family && list.holds(it.column, is_coordinate));
    let found = candidates
        .iter()
        .min_by_key(|it| it.heading.wording)
        .map(|it| it.column);
    let has_z = |heading: &&str| words(heading).contains(&"z".into());
    if let Some(column) = list
        .headings
        .iter()
        .position(has_z)
        .filter(|_| found.is_none())
    {
        let heading = list.describe(column);
        notes.push(format!(
            "{heading} was not taken for a height; if it is one, use --columns z={}",
            column + 1
        ));
    }
    found
}
