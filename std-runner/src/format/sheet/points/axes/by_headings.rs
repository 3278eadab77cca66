//! Finds coordinates by their headings.

use permevo_engine::text::Listed;
use permevo_problems::setting::Setting;

use super::{Axes, Axis, Space};
use crate::Error;
use crate::format::Role;
use crate::format::sheet::heading::{Coordinate, Part, Wording};
use crate::format::sheet::value::{Angle, Unit, is_coordinate, is_value};
use crate::format::sheet::{Fault, List};

/// More columns than this for one coordinate would make too many couples to compare.
const MAX_CANDIDATES: usize = 50;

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

    fn has_values(&self, list: &List<'_>) -> bool {
        let [one, other] = self.columns();
        list.holds(one, is_coordinate) && list.holds(other, is_coordinate)
    }

    fn columns(&self) -> [usize; 2] {
        self.members.each_ref().map(|member| member.column)
    }
}

/// The surest first.
fn candidates(headings: &[&str], role: Role) -> Vec<Candidate> {
    let candidate = |(column, heading): (usize, &&str)| {
        Coordinate::named(heading).map(|heading| Candidate { column, heading })
    };
    let all = headings.iter().enumerate().filter_map(candidate);
    let mut all: Vec<_> = all.collect();
    all.retain(|it| it.heading.roles == [role] && it.heading.part == Part::Whole);
    all.sort_by_key(|it| it.heading.wording);
    all.truncate(MAX_CANDIDATES);
    all
}

fn couples(headings: &[&str]) -> Vec<Couple> {
    let mut couples = Vec::new();
    for space in [Space::Globe, Space::Plane] {
        let [firsts, seconds] = space.roles().map(|role| candidates(headings, role));
        for first in &firsts {
            let members = seconds.iter().map(|it| [first.clone(), it.clone()]);
            couples.extend(members.map(|members| Couple { space, members }));
        }
    }
    let are_kin = |[one, other]: &[Candidate; 2]| one.heading.family == other.heading.family;
    couples.retain(|it| are_kin(&it.members) || it.wording() <= Wording::Remarked);
    couples
}

/// A row with a number in it, such as the road `x,y,5`, names coordinates only above them.
pub(crate) fn is_header(list: &List<'_>) -> bool {
    let is_text = !list.headings.iter().any(|heading| is_value(heading));
    are_headed(list) || (is_text && !couples(&list.headings).is_empty())
}

/// Whether the headings name two coordinates, and the cells below hold them.
pub(crate) fn are_headed(list: &List<'_>) -> bool {
    let names_both =
        |&it: &usize| Coordinate::named(list.heading(it)).is_some_and(|it| it.roles.len() > 1);
    couples(&list.headings).iter().any(|it| it.has_values(list))
        || super::by_cells::pair_columns(list).iter().any(names_both)
}

/// The column whose heading most surely names `role`.
pub(super) fn surest(list: &List<'_>, role: Role) -> Option<usize> {
    Some(candidates(&list.headings, role).first()?.column)
}

pub(super) fn find(list: &List<'_>, notes: &mut Vec<String>) -> Option<Result<Axes, Error>> {
    let mut couples = couples(&list.headings);
    if are_headed(list) {
        couples.retain(|couple| couple.has_values(list));
    } else {
        // The cells will be refused, which is right only if the headings leave no doubt.
        couples.retain(|couple| couple.wording() <= Wording::Neutral);
    }
    couples.sort_by_key(Couple::rank);
    let (best, others) = couples.split_first()?;
    if let Some(rival) = others.first().filter(|rival| rival.rank() == best.rank()) {
        let side = usize::from(best.columns()[0] == rival.columns()[0]);
        let numbered = |column| format!("{} (column {})", list.describe(column), column + 1);
        let columns = [best, rival].map(|it| numbered(it.columns()[side]));
        let fault = Fault::SeveralColumns(best.space.roles()[side], Listed(columns.into()));
        return Some(Err(list.error(fault)));
    }

    if best.wording() > Wording::Neutral {
        let [one, other] = best.columns().map(|column| list.describe(column));
        let setting = Setting::Columns;
        notes.push(format!(
            "took {one} and {other} for the coordinates; {setting} chooses others"
        ));
    }
    Some(axes_of(best, list, notes))
}

fn axes_of(couple: &Couple, list: &List<'_>, notes: &mut Vec<String>) -> Result<Axes, Error> {
    let [first, second] = couple.columns();
    let is_angle = |text: &str| Angle::parse(text).is_some_and(|angle| angle.is_marked);
    if couple.space == Space::Globe {
        return Ok(Axes::new(Space::Globe, [first, second]));
    }
    if list.holds(first, is_angle) {
        notes.push("x and y are in degrees, so they were taken for longitude and latitude".into());
        return Ok(Axes::new(Space::Globe, [second, first]));
    }
    let columns = [first, second].into_iter().chain(height(couple, list));
    let axes = Axes::new(Space::Plane, columns);
    let with_unit = |axis: &Axis| {
        let heading = list.heading(axis.column);
        Some((heading, Unit::named(&Coordinate::named(heading)?.unit?)?))
    };
    list.check_units(&Vec::from_iter(axes.all.iter().filter_map(with_unit)))?;
    Ok(axes)
}

/// A third coordinate must be worded like the other two.
fn height(couple: &Couple, list: &List<'_>) -> Option<usize> {
    let family = &couple.members[0].heading.family;
    let mut candidates = candidates(&list.headings, Role::Z);
    candidates.retain(|it| it.heading.family == *family && list.holds(it.column, is_coordinate));
    Some(candidates.first()?.column)
}
