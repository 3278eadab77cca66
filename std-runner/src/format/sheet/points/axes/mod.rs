//! Which columns hold the coordinates: by the user's word, by their headings, or by their cells.

mod by_cells;
mod by_headings;
mod companions;

pub(crate) use by_headings::is_header;

use crate::Error;
use crate::format::sheet::fault::Fault;
use crate::format::sheet::guess::Evidence;
use crate::format::sheet::heading::Coordinate;
use crate::format::sheet::list::List;
use crate::format::{ReadOptions, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    Plane,
    Globe,
}

impl Space {
    /// The two coordinates that it needs.
    fn roles(self) -> [Role; 2] {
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
#[derive(Clone, Copy, Debug)]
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
        [
            Some(self.column),
            self.minutes,
            self.seconds,
            self.hemisphere,
        ]
        .into_iter()
        .flatten()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Axes {
    pub(crate) space: Space,
    /// Latitude and longitude; or x, y and perhaps z.
    pub(crate) all: Vec<Axis>,
}

impl Axes {
    fn new(space: Space, columns: [usize; 2]) -> Self {
        let all = space.roles().into_iter().zip(columns);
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
        let all = [Role::Lat, Role::Lon, Role::X, Role::Y, Role::Z]
            .into_iter()
            .filter_map(axis);
        Self {
            space: Space::of(roles[0]),
            all: all.collect(),
        }
    }

    pub(crate) fn uses(&self, column: usize) -> bool {
        self.all
            .iter()
            .flat_map(Axis::columns)
            .any(|used| used == column)
    }

    /// The columns used, and the units of a cost.
    pub(crate) fn describe(&self, list: &List<'_>) -> String {
        let describe = |axis: &Axis| {
            let columns: Vec<_> = axis.columns().map(|column| list.describe(column)).collect();
            let part = axis
                .part
                .map_or(String::new(), |part| format!("number {} in ", part + 1));
            format!("{} from {part}{}", axis.role, columns.join(" and "))
        };
        let columns: Vec<_> = self.all.iter().map(describe).collect();
        let unit =
            Coordinate::named(list.heading(self.all[0].column)).and_then(|heading| heading.unit);
        let costs = match self.space {
            Space::Globe => "great-circle kilometres".into(),
            Space::Plane => format!(
                "straight lines, in {}",
                unit.as_deref().unwrap_or("the file's units")
            ),
        };
        format!("{}; costs are {costs}", columns.join(", "))
    }
}

pub(crate) fn find(
    list: &List<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> (Evidence, Result<Axes, Error>) {
    let (evidence, axes) = match given(list, options).transpose() {
        Some(given) => (Evidence::Headings, given),
        None => by_headings::find(list, notes).unwrap_or_else(|| by_cells::find(list, notes)),
    };
    (
        evidence,
        axes.map(|axes| companions::complete(axes, list, notes)),
    )
}

/// The axes, if the options name any. One that they leave out is found by its heading.
fn given(list: &List<'_>, options: &ReadOptions) -> Result<Option<Axes>, Error> {
    let roles = options.columns.iter().map(|&(role, _)| role);
    let roles: Vec<_> = roles.filter(|&role| role != Role::Name).collect();
    let Some(&first) = roles.first() else {
        return Ok(None);
    };
    let space = Space::of(first);
    if let Some(&other) = roles.iter().find(|&&role| Space::of(role) != space) {
        return Err(Error::usage(Fault::RolesClash(first, other)));
    }
    let column = |role| {
        let found = list
            .given(role, options)?
            .or_else(|| by_headings::surest(list, role));
        found.ok_or_else(|| {
            list.error(Fault::NoColumnFor {
                role,
                columns: list.columns(),
            })
        })
    };
    let [one, other] = space.roles().map(column);
    let columns = [one?, other?];
    let height = list.given(Role::Z, options)?;

    let mut axes = Axes::new(space, columns);
    if columns[0] == columns[1] {
        let mut order: Vec<_> = roles.into_iter().filter(|&role| role != Role::Z).collect();
        order.extend(
            space
                .roles()
                .into_iter()
                .filter(|role| options.columns.iter().all(|it| it.0 != *role)),
        );
        axes = Axes::in_one_cell(
            columns[0],
            &by_cells::stated_order(list, columns[0], space).unwrap_or(order),
        );
    }
    axes.all.extend(height.map(|column| Axis {
        part: (columns == [column; 2]).then_some(2),
        ..Axis::new(Role::Z, column)
    }));
    Ok(Some(axes))
}
