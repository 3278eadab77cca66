//! Where the rules' times meet the costs, and all are brought to one unit.

use permevo_problems::constrained::{MAX_TIME, Notation};
use permevo_problems::setting::Setting;

use super::in_memory::checked;
use super::rules::{Rules, Time};
use super::unit::{HOUR, MINUTE, Measure, Speed, Unit};
use crate::Error;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "the rules have clock times, and the costs are distances; give the distance per hour with {}",
        Setting::Speed
    )]
    NoSpeed,
    #[error(
        "the {0} times have no unit, and other times are in both {1} and {2}; put a unit in their heading, as in `{0} ({2})`"
    )]
    Unitless(&'static str, Measure, Measure),
    #[error("the rules are in both {0} and {1}, and the costs have no unit of time; say how far the trip gets with such as {speed}", speed = Setting::Speed.to(format_args!("1/{}", .1)))]
    UnitlessCosts(Measure, Measure),
    #[error("{} has a unit of time, and the rules have none; give a plain number: the distance covered in one of the rules' units", Setting::Speed.to(.0))]
    UnitlessRules(Speed),
}

/// What the costs of a tour are.
#[derive(Clone, Copy)]
pub(super) struct Costs {
    pub(super) unit: Unit,
    pub(super) are_of_points: bool,
}

impl Costs {
    fn are_distances(self) -> bool {
        self.are_of_points || self.unit.length().is_some()
    }
}

/// The unit of the timetable, and how travel is turned into it.
pub(super) struct Conversion {
    /// None if nothing says what the times are in.
    unit: Option<Measure>,
    is_clock: bool,
    /// The cost that is covered in an hour with clock times, and otherwise in the unit. None if the
    /// costs are the times.
    pub(super) speed: Option<f64>,
}

impl Conversion {
    /// Says in `notes` whatever it has to assume.
    pub(super) fn new(rules: &Rules, costs: Costs, notes: &mut Vec<String>) -> Result<Self, Error> {
        let is_clock = rules.notation != Notation::Numbers;
        let stated = if is_clock {
            vec![MINUTE]
        } else {
            stated_units(rules)
        };
        let of_costs = rules.speed.map_or(costs.unit.time(), |_| None);
        let unit = stated.first().copied().or(of_costs);
        let unitless = rules
            .times
            .iter()
            .find(|it| it.unit.is_none() && it.value.is_normal());
        if let Some((unit, rule)) = unit.zip(unitless)
            && !is_clock
        {
            let kind = rule.kind.name();
            if let Some(&other) = stated.iter().chain(&of_costs).find(|&&it| it != unit) {
                return Err(Error::failure(Fault::Unitless(kind, unit, other)));
            }
            notes.push(format!(
                "the {kind} times have no unit, and were taken to be in {unit} like the others"
            ));
        }

        let period = if is_clock { Some(HOUR) } else { unit };
        let speed = match (rules.speed, of_costs, &stated[..]) {
            (Some(speed), ..) => Some(covered(speed, costs, period, notes)?),
            (None, Some(own), _) if Some(own) == unit => None,
            (None, Some(own), _) => period.map(|period| period.in_units_of(own)),
            _ if is_clock && costs.are_distances() => return Err(Error::usage(Fault::NoSpeed)),
            (None, None, &[one, other, ..]) => {
                return Err(Error::usage(Fault::UnitlessCosts(one, other)));
            }
            _ => {
                notes.extend(costs_as_times_note(costs, unit));
                None
            }
        };
        Ok(Self {
            unit,
            is_clock,
            speed,
        })
    }

    /// A time in the unit of the timetable.
    pub(super) fn time(&self, value: f64, unit: Option<Measure>) -> f64 {
        match (unit, self.unit) {
            (Some(own), Some(common)) => value * own.in_units_of(common),
            _ => value,
        }
    }

    pub(super) fn time_per_cost(&self) -> f64 {
        match self.speed {
            Some(speed) if self.is_clock => HOUR.in_units_of(MINUTE) / speed,
            speed => 1.0 / speed.unwrap_or(1.0),
        }
    }
}

/// Each unit that the rules state, those of the windows first.
fn stated_units(rules: &Rules) -> Vec<Measure> {
    let of_windows = rules.times.iter().filter(|it| it.kind != Time::Service);
    let mut units = Vec::new();
    for unit in of_windows.chain(&rules.times).filter_map(|it| it.unit) {
        if !units.contains(&unit) {
            units.push(unit);
        }
    }
    units
}

/// The cost that is covered in one `period`.
fn covered(
    speed: Speed,
    costs: Costs,
    period: Option<Measure>,
    notes: &mut Vec<String>,
) -> Result<f64, Error> {
    let mut value = checked("the speed", speed.value, 1e-9..=MAX_TIME)?;
    match (speed.length, costs.unit.length()) {
        (Some(given), Some(own)) => value *= given.in_units_of(own),
        (Some(given), None) => notes.push(format!(
            "the costs were taken to be in {given}, as the speed is"
        )),
        (None, _) => {}
    }
    match (speed.per, period) {
        (Some(per), Some(period)) => value *= period.in_units_of(per),
        (Some(_), None) => return Err(Error::usage(Fault::UnitlessRules(speed))),
        (None, Some(period)) if period != HOUR => notes.push(format!(
            "the speed was taken as {speed} in each {period}, the unit of the rules; if it is per hour, use {}",
            Setting::Speed.to(format_args!("{speed}/h"))
        )),
        (None, _) => {}
    }
    if let Some(own) = costs.unit.time() {
        notes.push(format!(
            "the costs are already times, in {own}, and were yet divided by the speed"
        ));
    }
    Ok(value)
}

fn costs_as_times_note(costs: Costs, unit: Option<Measure>) -> Option<String> {
    let example = if unit.is_some() { "50km/h" } else { "1.5" };
    let speed = format!("a speed, as in {}", Setting::Speed.to(example));
    let unit = unit.map(|it| {
        if it == MINUTE {
            "minutes".into()
        } else {
            format!("times in {it}")
        }
    });
    match (costs.unit.length(), unit) {
        (Some(length), _) => Some(format!(
            "the distances in {length} were taken as travel times; if they are not, give {speed}"
        )),
        (None, Some(unit)) => Some(format!(
            "the costs were taken as {unit}; if they are distances, give {speed}"
        )),
        (None, None) => None,
    }
}
