//! The library's settings, as this command's flags.

use crate::setting::Choice;

pub(super) fn flag(Choice { setting, value }: &Choice) -> String {
    let name = setting.key();
    if value.is_empty() {
        return format!("--{name}");
    }
    let gap = if value.starts_with('-') { '=' } else { ' ' };
    format!("--{name}{gap}{value}")
}
