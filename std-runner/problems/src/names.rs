//! What the user calls a problem's items.

use std::borrow::Cow;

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

/// A name as it would be read from a file: trimmed, and with its accents composed.
pub fn normalised(name: &str) -> String {
    let letters = name.trim().chars();
    #[cfg(feature = "unicode")]
    let letters = unicode_normalization::UnicodeNormalization::nfc(letters);
    letters.collect()
}
