//! A table of text, for a terminal, a page or LaTeX.

use permevo_engine::text::{abridged, columns, escaped, printable};

#[derive(Clone, Default)]
pub(super) struct Entry {
    pub(super) text: String,
    pub(super) is_bold: bool,
}

impl<T: Into<String>> From<T> for Entry {
    fn from(text: T) -> Self {
        Self {
            text: text.into(),
            is_bold: false,
        }
    }
}

/// Its first column holds names.
pub(super) struct Table {
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<Vec<Entry>>,
}

impl Table {
    pub(super) fn transposed(&self) -> Self {
        let row = |column: usize| {
            let entries = self.rows.iter().map(|row| row[column].clone());
            [self.header[column].as_str().into()]
                .into_iter()
                .chain(entries)
                .collect()
        };
        let names = self.rows.iter().map(|row| row[0].text.clone());
        Self {
            header: [String::new()].into_iter().chain(names).collect(),
            rows: (1..self.header.len()).map(row).collect(),
        }
    }

    pub(super) fn text(&self) -> String {
        let mut rows = vec![self.header.iter().map(|name| abridged(name)).collect()];
        let texts = |row: &Vec<Entry>| row.iter().map(|entry| printable(&entry.text)).collect();
        rows.extend(self.rows.iter().map(texts));
        columns(&rows, 1)
    }

    pub(super) fn html(&self) -> String {
        let element = |entry: &Entry| {
            let class = if entry.is_bold {
                "figure best"
            } else {
                "figure"
            };
            format!("<td class=\"{class}\">{}</td>", escaped(&entry.text))
        };
        let row = |row: &Vec<Entry>| (row[0].text.clone(), row[1..].iter().map(element).collect());
        html_table(&self.header[1..], self.rows.iter().map(row))
    }

    /// A `tabular` that needs no package.
    pub(super) fn latex(&self) -> String {
        let line = |entries: Vec<String>| format!("  {} \\\\\n", entries.join(" & "));
        let entry = |entry: &Entry| {
            let text = latex_text(&entry.text);
            if entry.is_bold {
                format!("\\textbf{{{text}}}")
            } else {
                text
            }
        };
        let header = line(self.header.iter().map(|name| latex_text(name)).collect());
        let rows: String = self
            .rows
            .iter()
            .map(|row| line(row.iter().map(entry).collect()))
            .collect();
        let figures = "r".repeat(self.header.len() - 1);
        format!(
            "\\begin{{tabular}}{{l{figures}}}\n  \\hline\n{header}  \\hline\n{rows}  \\hline\n\\end{{tabular}}\n"
        )
    }
}

/// Whether pdflatex sets it with no package. It stops at any other letter.
fn is_in_text_font(letter: char) -> bool {
    const MISSING: &str = "«»ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";
    let is_latin = matches!(letter, '¡'..='\u{17f}') && !MISSING.contains(letter);
    letter.is_ascii() || is_latin || "–—‘’“”…€".contains(letter)
}

/// A Greek letter in mathematics. LaTeX has no names for those that look like Latin ones.
fn greek(letter: char) -> Option<&'static str> {
    const SMALL: &str = r"\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \phi \chi \psi \omega";
    const CAPITAL: &str = r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega";
    let (names, first) = match letter {
        'α'..='ω' => (SMALL, 'α'),
        'Α'..='Ω' => (CAPITAL, 'Α'),
        _ => return None,
    };
    names.split(' ').nth(letter as usize - first as usize)
}

fn latex_text(text: &str) -> String {
    let spelt = |letter| match letter {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
        // After a line's end, these would be read as its options.
        '[' | '*' => format!("{{{letter}}}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' | '>' | '|' => format!("${letter}$"),
        '±' => "$\\pm$".into(),
        _ if is_in_text_font(letter) => letter.into(),
        _ => greek(letter).map_or_else(
            || format!("{{[U+{:04X}]}}", u32::from(letter)),
            |it| format!("${it}$"),
        ),
    };
    printable(text).chars().map(spelt).collect()
}

/// A table that scrolls sideways on a narrow screen. Each row is a name and its `td` elements.
pub(super) fn html_table(
    header: impl IntoIterator<Item = impl AsRef<str>>,
    rows: impl Iterator<Item = (String, String)>,
) -> String {
    let header: String = header
        .into_iter()
        .map(|name| format!("<th>{}</th>", escaped(name.as_ref())))
        .collect();
    let rows: String = rows
        .map(|(name, cells)| format!("<tr><th>{}</th>{cells}</tr>\n", escaped(&name)))
        .collect();
    format!(
        "<div class=\"scroll\"><table>\n<thead><tr><th></th>{header}</tr></thead>\n{rows}</table></div>\n"
    )
}

#[cfg(test)]
mod tests {
    use super::latex_text;

    #[test]
    fn latex_gets_only_letters_that_it_can_set() {
        assert_eq!(
            latex_text("(μ+λ)_Ω é 山"),
            r"($\mu$+$\lambda$)\_$\Omega$ é {[U+5C71]}"
        );
    }
}
