//! Whether a road that is listed one way only may be travelled the other way too.

use permevo_engine::text::counted;
use permevo_problems::setting::Setting;

use super::{Road, way_back};
use crate::Error;
use crate::format::Direction::{self, OneWay, TwoWay};
use crate::format::sheet::Fault;

/// `roads` are in the order of their ends.
pub(super) fn of(roads: &[Road], notes: &mut Vec<String>) -> Result<Direction, Error> {
    let single = roads
        .iter()
        .filter(|road| way_back(roads, road).is_none())
        .count();
    if single == 0 {
        return Ok(OneWay);
    }
    let [one_way, two_way] = [OneWay, TwoWay].map(|it| Setting::Direction.to(it));
    let pairs = counted(single, "pair");
    let is_rule = roads.len() - single >= 2 * single;
    let backs = roads
        .iter()
        .filter_map(|road| Some((road, way_back(roads, road)?)));
    let mut unlike = backs.filter(|(road, back)| road.cost != back.cost);
    if is_rule || unlike.clone().any(|(road, _)| road.cost.is_infinite()) {
        notes.push(format!(
            "{pairs} of stops listed one way only, while others have both: taken as one-way roads; if they are not, use {two_way}"
        ));
        return Ok(OneWay);
    }
    if let Some((road, back)) = unlike.next() {
        let doubt = format!(
            "line {} lists the way back at another cost, so the {pairs} of stops listed only once may be one-way roads",
            back.line
        );
        let choices = [one_way, two_way].map(|it| it.to_string());
        return Err(Error::on_line(
            road.line,
            Fault::TwoReadings { doubt, choices },
        ));
    }
    notes.push(format!("roads are listed one way, so they were taken as symmetric; for one-way roads, use {one_way}"));
    Ok(TwoWay)
}
