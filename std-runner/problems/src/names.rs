//! What the user calls a problem's items.

use std::borrow::Cow;
use std::collections::HashMap;

use permevo_engine::text::{Listed, Quoted, abridged, evenly_spaced, quoted};

/// How many names are offered in place of an unknown one.
const SUGGESTIONS: usize = 3;

#[derive(Clone, Debug)]
pub enum Names {
    Numbers { first: usize },
    Given(Vec<String>),
}

impl Names {
    pub const FROM_0: Self = Self::Numbers { first: 0 };
    pub const FROM_1: Self = Self::Numbers { first: 1 };

    pub fn get(&self, item: usize) -> Cow<'_, str> {
        match self {
            Self::Numbers { first } => (first + item).to_string().into(),
            Self::Given(names) => names[item].as_str().into(),
        }
    }

    /// Whether each is a plain word, so that they can be listed with spaces between.
    pub fn are_words(&self) -> bool {
        let is_word = |name: &String| {
            name.starts_with(char::is_alphanumeric)
                && name
                    .chars()
                    .all(|letter| letter.is_alphanumeric() || "_-.".contains(letter))
        };
        match self {
            Self::Numbers { .. } => true,
            Self::Given(names) => names.iter().all(is_word),
        }
    }

    pub fn quoted(&self, item: usize) -> Quoted {
        quoted(&self.get(item))
    }

    /// Which of `len` items has this name. Letter case and spacing may differ, if that leaves no doubt.
    pub fn find(&self, len: usize, name: &str) -> Option<usize> {
        let name: &str = &normalised(name);
        (0..len).find(|&item| self.get(item) == name).or_else(|| {
            let loosely = |name: &str| evenly_spaced(name).to_lowercase();
            let name = loosely(name);
            let mut alike = (0..len).filter(|&item| loosely(&self.get(item)) == name);
            let first = alike.next()?;
            alike.next().is_none().then_some(first)
        })
    }

    /// The names most like `name`: first those that hold it, then those the fewest edits away.
    pub fn nearest(&self, len: usize, name: &str) -> Listed<Quoted> {
        let wanted = abridged(name.trim()).to_lowercase();
        let number = wanted.parse::<usize>().ok();
        let unlikeness = |item: usize| match (self, number) {
            (Self::Numbers { first }, Some(number)) => (true, number.abs_diff(first + item)),
            _ => {
                let own = abridged(&self.get(item)).to_lowercase();
                (!own.contains(&wanted), strsim::osa_distance(&own, &wanted))
            }
        };
        let mut items: Vec<_> = (0..len).collect();
        items.sort_by_cached_key(|&item| unlikeness(item));
        items
            .into_iter()
            .take(SUGGESTIONS)
            .map(|item| self.quoted(item))
            .collect()
    }
}

/// Finds many names among a problem's, each in constant time if it is spelt as they are.
pub struct NameIndex<'a> {
    names: &'a Names,
    len: usize,
    items: HashMap<String, usize>,
}

impl<'a> NameIndex<'a> {
    pub fn new(names: &'a Names, len: usize) -> Self {
        let evened = (0..len).map(|item| (evenly_spaced(&names.get(item)).into_owned(), item));
        // A later spelling replaces an earlier one, so the exact names come last.
        let exact = (0..len).map(|item| (names.get(item).into_owned(), item));
        Self {
            names,
            len,
            items: evened.chain(exact).collect(),
        }
    }

    /// Only the spaces may differ.
    pub fn find_quickly(&self, name: &str) -> Option<usize> {
        // pandas writes the stop 7 as `7.0` in a column that has gaps.
        let spellings = [
            name.into(),
            evenly_spaced(name),
            name.strip_suffix(".0").unwrap_or(name).into(),
        ];
        spellings
            .iter()
            .find_map(|it: &Cow<'_, str>| self.items.get(&**it))
            .copied()
    }

    /// As [`Names::find`].
    pub fn find(&self, name: &str) -> Option<usize> {
        self.find_quickly(name)
            .or_else(|| self.names.find(self.len, name))
    }
}

/// A name as it would be read from a file: trimmed, and with its accents composed.
pub fn normalised(name: &str) -> String {
    let letters = name.trim().chars();
    #[cfg(feature = "unicode")]
    let letters = unicode_normalization::UnicodeNormalization::nfc(letters);
    letters.collect()
}
