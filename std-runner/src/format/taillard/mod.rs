//! Flow shop benchmarks: Taillard's (1993) and OR-Library's, one or many to a file.

mod instance;
mod recognise;

use std::sync::Arc;

use instance::Instance;
use permevo_engine::text::counted;
use permevo_problems::flow_shop::FlowShop;
use permevo_problems::setting::Setting;

use super::order::{CostAndOrder, spaced};
use super::pick::{Part, pick, title};
use super::{Content, Format, ReadOptions, Reader, sheet};
use crate::Error;
use crate::problem::{Names, Source};

pub(super) const READER: Reader = Reader {
    format: Format::FlowShop,
    is_one: recognise::is_one,
    read,
};

/// Where the format is given, the text may be a planner's sheet instead.
fn read(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    let mut instances = if options.describe_sheet() {
        return sheet::read(text, options);
    } else if recognise::is_one(text) {
        instance::all_in(text)?
    } else if let Some(instances) = loosely_written(text, options) {
        instances
    } else {
        return sheet::read(text, options);
    };
    options.allow(&[Setting::Pick], "a flow shop benchmark")?;
    let parts: Vec<_> = instances.iter().map(Instance::part).collect();
    // A file of job shops alone is refused as that, not listed.
    let is_plain = parts.len() == 1 || instances.iter().all(|it| it.times.is_err());
    let index = match options.pick.as_deref() {
        None if is_plain => 0,
        wanted => pick(&parts, "instance", wanted, Setting::Pick)?,
    };
    let instance = instances.swap_remove(index);
    let which = match parts.len() {
        1 => String::new(),
        count => format!(" (instance {} of {count})", title(&parts, index)),
    };
    let reading = format!(
        "a flow shop of {} on {}{which}, with a row for each {} and times in whole units",
        counted(instance.jobs, "job"),
        counted(instance.machines, "machine"),
        instance.layout.row_name(),
    );
    Ok(Content {
        kind: Arc::new(FlowShop::new(
            instance.machines,
            Names::FROM_1,
            instance.times?,
        )),
        names: Names::FROM_1,
        source: Source {
            reading,
            notes: instance.notes,
            solution_file: Some(Arc::new(CostAndOrder)),
            ..Source::default()
        },
    })
}

/// A benchmark that is not told from its content, such as one saved as CSV.
fn loosely_written(text: &str, options: &ReadOptions) -> Option<Vec<Instance>> {
    let text = spaced(text);
    let may_be_one = options.labels.is_none() && recognise::starts_with_sizes(&text);
    may_be_one.then(|| instance::all_in(&text).ok())?
}

impl Instance {
    fn part(&self) -> Part {
        let jobs = counted(self.jobs, "job");
        Part {
            name: self.name.clone(),
            remark: format!(": {jobs} on {}", counted(self.machines, "machine")),
        }
    }
}
