//! The library's settings, as this command's flags.

use permevo_problems::setting::Wording;

pub(super) const FLAGS: Wording = Wording(flag);

fn flag(name: &str, value: &str) -> String {
    if value.is_empty() {
        return format!("--{name}");
    }
    let gap = if value.starts_with('-') { '=' } else { ' ' };
    format!("--{name}{gap}{value}")
}
