//! An `.ods` workbook. It is read as a stream, since it may repeat a row a million times in a few bytes.

use std::collections::HashSet;

use jiff::SignedDuration;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::rows::{Merged, Rows};
use super::xml::{Archive, attribute, scan};
use super::{Fault, Workbook, Worksheet, cleaned, damaged};
use crate::Error;

pub(super) const MAIN_PART: &str = "content.xml";
/// No spreadsheet has more rows or columns, or more spaces in a cell.
const MOST_REPEATS: usize = 1 << 24;
const MOST_SPACES: usize = 100;

pub(super) struct OpenDocument<'a> {
    archive: Archive<'a>,
    worksheets: Vec<Worksheet>,
}

impl<'a> OpenDocument<'a> {
    pub(super) fn open(mut archive: Archive<'a>) -> Result<Self, Error> {
        let mut worksheets = Vec::new();
        let mut style = None;
        let mut hidden_styles = HashSet::new();
        scan(&mut archive, MAIN_PART, &mut |event| {
            let Event::Start(element) = event else {
                return Ok(());
            };
            match element.local_name().as_ref() {
                "style" => style = attribute(&element, "name"),
                "table-properties"
                    if attribute(&element, "display").as_deref() == Some("false") =>
                {
                    hidden_styles.extend(style.take());
                }
                "table" => worksheets.extend(attribute(&element, "name").map(|name| {
                    Worksheet {
                        name,
                        is_shown: attribute(&element, "style-name")
                            .is_none_or(|it| !hidden_styles.contains(&it)),
                    }
                })),
                _ => {}
            }
            Ok(())
        })?;
        if worksheets.is_empty() {
            return Err(damaged("it has no worksheet"));
        }
        Ok(Self {
            archive,
            worksheets,
        })
    }
}

impl Workbook for OpenDocument<'_> {
    fn worksheets(&self) -> Vec<Worksheet> {
        self.worksheets.clone()
    }

    fn read(&mut self, name: &str, rows: &mut Rows) -> Result<(), Error> {
        let mut is_inside = false;
        let mut parser = Parser::default();
        scan(&mut self.archive, MAIN_PART, &mut |event| {
            match &event {
                Event::Start(element) if element.local_name().as_ref() == "table" => {
                    is_inside = attribute(element, "name").as_deref() == Some(name);
                }
                Event::End(element) if element.local_name().as_ref() == "table" => {
                    is_inside = false
                }
                _ if is_inside => parser.take(&event, rows)?,
                _ => {}
            }
            Ok(())
        })
    }
}

#[derive(Default)]
struct Cell {
    column: usize,
    repeats: usize,
    /// How many rows and columns it covers.
    span: [usize; 2],
    text: String,
    /// Whether its attributes gave its value, so that its paragraphs only show that.
    has_value: bool,
    has_formula: bool,
}

#[derive(Default)]
struct Parser {
    row: usize,
    row_repeats: usize,
    is_hidden: bool,
    column: usize,
    cell: Cell,
    filled: Vec<Cell>,
    is_in_paragraph: bool,
    is_in_comment: bool,
}

fn count(element: &BytesStart<'_>, name: &str) -> usize {
    let stated = attribute(element, name).and_then(|it| it.parse().ok());
    stated.unwrap_or(1).clamp(1, MOST_REPEATS)
}

fn value(element: &BytesStart<'_>, rows: &mut Rows) -> Option<String> {
    let of = |name| attribute(element, name);
    if let Some(number) = of("value") {
        return Some(number.parse().map_or(number, |it| rows.number(it)));
    }
    let duration = |text: String| {
        text.parse()
            .map_or(text, |it: SignedDuration| rows.clock(it.as_secs_f64()))
    };
    let text = || of("string-value").filter(|it| !it.is_empty());
    of("time-value")
        .map(duration)
        .or_else(|| of("date-value"))
        .or_else(|| of("boolean-value"))
        .or_else(text)
}

impl Parser {
    fn take(&mut self, event: &Event<'_>, rows: &mut Rows) -> Result<(), Error> {
        match event {
            Event::Start(element) => self.start(element, rows),
            Event::Text(text) => self.write(&text.xml10_content()),
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
                Some(letter) => self.write(&letter.to_string()),
                None => self.write(resolve_predefined_entity(entity).unwrap_or_default()),
            },
            Event::End(element) => match element.local_name().as_ref() {
                "p" => self.is_in_paragraph = false,
                "annotation" => self.is_in_comment = false,
                "table-cell" | "covered-table-cell" => self.end_cell()?,
                "table-row" => self.end_row(rows)?,
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, element: &BytesStart<'_>, rows: &mut Rows) {
        match element.local_name().as_ref() {
            "table-row" => {
                self.row_repeats = count(element, "number-rows-repeated");
                self.is_hidden = attribute(element, "visibility").is_some_and(|it| it != "visible");
                self.column = 0;
            }
            kind @ ("table-cell" | "covered-table-cell") => {
                // What a merged cell covers is not seen.
                let value = if kind == "table-cell" {
                    value(element, rows)
                } else {
                    Some(String::new())
                };
                self.cell = Cell {
                    column: self.column,
                    repeats: count(element, "number-columns-repeated"),
                    span: ["number-rows-spanned", "number-columns-spanned"]
                        .map(|it| count(element, it)),
                    has_value: value.is_some(),
                    has_formula: attribute(element, "formula").is_some(),
                    text: value.unwrap_or_default(),
                };
            }
            "annotation" => self.is_in_comment = true,
            "p" => {
                self.is_in_paragraph = true;
                if !self.cell.text.is_empty() {
                    self.write("\n");
                }
                // A formula may give an empty text, which is then an empty paragraph.
                self.cell.has_formula &= self.is_in_comment;
            }
            "s" => self.write(&" ".repeat(count(element, "c").min(MOST_SPACES))),
            "tab" | "line-break" => self.write(" "),
            _ => {}
        }
    }

    fn write(&mut self, text: &str) {
        if self.is_in_paragraph && !self.is_in_comment && !self.cell.has_value {
            self.cell.text += text;
        }
    }

    fn end_cell(&mut self) -> Result<(), Error> {
        let cell = std::mem::take(&mut self.cell);
        if cell.has_formula && !cell.has_value {
            return Err(Error::on_line(
                self.row + 1,
                Fault::NoValue(cell.column + 1),
            ));
        }
        self.column += cell.repeats;
        if !cell.text.is_empty() {
            self.filled.push(cell);
        }
        Ok(())
    }

    fn end_row(&mut self, rows: &mut Rows) -> Result<(), Error> {
        let filled = std::mem::take(&mut self.filled);
        let repeated = self.row..self.row + self.row_repeats;
        self.row = repeated.end;
        let Some(last) = filled.last() else {
            return Ok(());
        };
        let letters: usize = filled
            .iter()
            .map(|cell| cell.text.len().saturating_mul(cell.repeats))
            .sum();
        rows.check_room(
            (last.column + last.repeats)
                .max(letters / 10)
                .saturating_mul(self.row_repeats),
        )?;
        for row in repeated {
            rows.start(row, self.is_hidden)?;
            for cell in &filled {
                let [height, width] = cell.span;
                for column in cell.column..cell.column + cell.repeats {
                    let merged = Merged {
                        rows: row..=row + height - 1,
                        columns: column..=column + width - 1,
                    };
                    rows.add(
                        column,
                        cleaned(&cell.text),
                        (height * width > 1).then_some(merged),
                    )?;
                }
            }
        }
        Ok(())
    }
}
