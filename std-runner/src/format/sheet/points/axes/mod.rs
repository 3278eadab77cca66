//! Which columns hold the coordinates: by the user's word, by their headings, or by their cells.

mod by_cells;
mod by_headings;
mod companions;

pub(crate) use by_cells::{are_bare, are_marked};
pub(crate) use by_headings::{are_headed, is_header};

use crate::Error;
use crate::format::sheet::heading::Coordinate;
use crate::format::sheet::{Fault, List};
use crate::format::{ReadOptions, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    Plane,
    Globe,
}

impl Space {
    /// The two coordinates that it needs.
    pub(crate) fn roles(self) -> [Role; 2] {
        match self {
            Self::Plane => [Role::X, Role::Y],
            Self::Globe => [Role::Lat, Role::Lon],
        }
    }

    fn of(role: Role) -> Self {
        match role {
            Role::Lat | Role::Lon => Self::Globe,
            _ => Self::Plane,
        }
    }
}

/// Where one coordinate is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axis {
    pub(crate) role: Role,
    pub(crate) column: usize,
    /// Its place in the cell, if that holds several.
    pub(crate) part: Option<usize>,
    /// Columns that complete an angle.
    pub(crate) minutes: Option<usize>,
    pub(crate) seconds: Option<usize>,
    pub(crate) hemisphere: Option<usize>,
    pub(crate) is_in_radians: bool,
}

impl Axis {
    fn new(role: Role, column: usize) -> Self {
        Self {
            role,
            column,
            part: None,
            minutes: None,
            seconds: None,
            hemisphere: None,
            is_in_radians: false,
        }
    }

    fn columns(&self) -> impl Iterator<Item = usize> {
        let companions = [self.minutes, self.seconds, self.hemisphere];
        std::iter::once(self.column).chain(companions.into_iter().flatten())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axes {
    pub(crate) space: Space,
    /// Latitude and longitude; or x, y and perhaps z.
    pub(crate) all: Vec<Axis>,
}

impl Axes {
    /// A third column is a height.
    fn new(space: Space, columns: impl IntoIterator<Item = usize>) -> Self {
        let all = space.roles().into_iter().chain([Role::Z]).zip(columns);
        Self {
            space,
            all: all.map(|(role, column)| Axis::new(role, column)).collect(),
        }
    }

    /// All in one column, in the order of `roles`.
    fn in_one_cell(column: usize, roles: &[Role]) -> Self {
        let axis = |role| {
            let part = roles.iter().position(|&other| other == role)?;
            Some(Axis {
                part: Some(part),
                ..Axis::new(role, column)
            })
        };
        let all = [Role::Lat, Role::Lon, Role::X, Role::Y, Role::Z].map(axis);
        let all = all.into_iter().flatten();
        Self {
            space: Space::of(roles[0]),
            all: all.collect(),
        }
    }

    /// Each coordinate and its column; those in one cell come in that cell's order.
    pub(crate) fn roles(&self) -> Vec<(Role, usize)> {
        let mut axes = self.all.clone();
        axes.sort_by_key(|axis| axis.part);
        axes.iter().map(|axis| (axis.role, axis.column)).collect()
    }

    /// The columns that hold one length each. An angle has no thousands, so any mark is its decimal mark.
    pub(crate) fn length_columns(&self) -> Vec<usize> {
        let is_length = |axis: &&Axis| axis.part.is_none() && self.space == Space::Plane;
        let lengths = self.all.iter().filter(is_length);
        lengths.map(|axis| axis.column).collect()
    }

    pub(crate) fn uses(&self, column: usize) -> bool {
        let mut used = self.all.iter().flat_map(Axis::columns);
        used.any(|it| it == column)
    }

    /// The columns used, and the units of a cost.
    pub(crate) fn describe(&self, list: &List<'_>) -> String {
        let describe = |axis: &Axis| {
            let columns: Vec<_> = axis.columns().map(|column| list.describe(column)).collect();
            let part = axis.part.map(|part| format!("number {} in ", part + 1));
            let part = part.unwrap_or_default();
            format!("{} from {part}{}", axis.role, columns.join(" and "))
        };
        let columns: Vec<_> = self.all.iter().map(describe).collect();
        let unit =
            Coordinate::named(list.heading(self.all[0].column)).and_then(|heading| heading.unit);
        let unit = unit.as_deref().unwrap_or("the file's units");
        let costs = match self.space {
            Space::Globe => "great-circle kilometres".into(),
            Space::Plane => format!("straight lines, in {unit}"),
        };
        format!("{}; costs are {costs}", columns.join(", "))
    }
}

pub(crate) fn find(
    list: &List<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Axes, Error> {
    let axes = match given(list, options)? {
        Some(given) => given,
        None => by_headings::find(list, notes).unwrap_or_else(|| by_cells::find(list, notes))?,
    };
    Ok(companions::complete(axes, list, notes))
}

/// The axes, if the options name any. One that they leave out is found by its heading.
fn given(list: &List<'_>, options: &ReadOptions) -> Result<Option<Axes>, Error> {
    let roles = options.columns.iter().map(|&(role, _)| role);
    let roles: Vec<_> = roles.filter(|&role| role != Role::Name).collect();
    let Some(&first) = roles.iter().min_by_key(|&&role| role == Role::Z) else {
        return Ok(None);
    };
    let space = Space::of(first);
    if let Some(&other) = roles.iter().find(|&&role| Space::of(role) != space) {
        return Err(Error::usage(Fault::RolesClash(first, other)));
    }
    let column = |role| {
        let given = list.given(role, options)?;
        list.only(given.or(by_headings::surest(list, role)).as_slice(), role)
    };
    let [one, other] = space.roles().map(column);
    let columns = [one?, other?];
    let height = list.given(Role::Z, options)?;

    let mut axes = Axes::new(space, columns);
    if columns[0] == columns[1] {
        let mut order = space.roles().to_vec();
        order.sort_by_key(|&role| role != first);
        let stated = by_cells::stated_order(list, columns[0], space);
        axes = Axes::in_one_cell(columns[0], &stated.unwrap_or(order));
    }
    axes.all.extend(height.map(|column| Axis {
        part: (columns == [column; 2]).then_some(2),
        ..Axis::new(Role::Z, column)
    }));
    Ok(Some(axes))
}
