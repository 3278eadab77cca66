//! What the user calls a problem's items.

use std::borrow::Cow;

use crate::text::{Quoted, quoted};

#[derive(Clone, Debug)]
pub(crate) enum Names {
    Numbers { first: usize },
    Given(Vec<String>),
}

impl Names {
    pub(crate) const FROM_0: Self = Self::Numbers { first: 0 };
    pub(crate) const FROM_1: Self = Self::Numbers { first: 1 };

    pub(crate) fn get(&self, item: usize) -> Cow<'_, str> {
        match self {
            Self::Numbers { first } => (first + item).to_string().into(),
            Self::Given(names) => names[item].as_str().into(),
        }
    }

    pub(crate) fn quoted(&self, item: usize) -> Quoted {
        quoted(&self.get(item))
    }
}
