//! The library's settings, as this command's flags.

pub(super) fn flag(name: &str, value: &str) -> String {
    if value.is_empty() {
        return format!("--{name}");
    }
    let gap = if value.starts_with('-') { '=' } else { ' ' };
    format!("--{name}{gap}{value}")
}
