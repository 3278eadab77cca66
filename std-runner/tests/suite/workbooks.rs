//! Workbooks give the cells that their CSV files would.

use std::io::{Cursor, Write};

use permevo_runner::Problem;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::common::{Sandbox, data};

#[test]
fn each_worksheet_is_read_as_its_cells_are() {
    let sandbox = Sandbox::new();
    for file in ["plans.xlsx", "plans.ods"] {
        sandbox.write(file, std::fs::read(data(file)).unwrap());
        sandbox.assert_refuses(&format!("solve {file}"), 1, "2 Drive times");
        sandbox.assert_refuses(&format!("solve {file} --pick 9"), 2, "no such worksheet");
        for (flags, cost) in [
            ("--pick stops", 14.808),
            ("--pick stops --decimal ,", 14.808),
            ("--pick 2", 4290.0),
            ("--pick jobs --as flow-shop", 24.0),
        ] {
            let found = sandbox.json(&format!("solve {file} {flags} --out best.csv"));
            assert_eq!(found["cost"], cost, "{file} {flags}");
            assert_eq!(
                sandbox.json(&format!("evaluate {file} best.csv {flags}"))["cost"],
                cost
            );
        }
    }
    sandbox.assert_refuses(
        "solve plans.xlsx --pick unsaved",
        1,
        "line 2: column 3 has a formula",
    );
    sandbox.assert_refuses(
        "solve plans.xlsx --pick 1 --out best.xlsx",
        2,
        "ends in .csv",
    );
}

/// An archive with one part of 1,000 bytes, which says that it has `stated`.
fn archive(name: &str, stated: u32) -> Vec<u8> {
    const SIZE_IN_DIRECTORY: usize = 24;
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    writer
        .start_file(name, SimpleFileOptions::default())
        .unwrap();
    writer.write_all(&[b' '; 1000]).unwrap();
    let mut bytes = writer.finish().unwrap().into_inner();
    let directory = bytes.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
    bytes[directory + SIZE_IN_DIRECTORY..][..4].copy_from_slice(&stated.to_le_bytes());
    bytes
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_or_its_word_is_refused() {
    for (bytes, cause) in [
        (
            archive("xl/workbook.xml", 2 << 30),
            "past the limit of 1 GiB",
        ),
        (archive("content.xml", 10), "cannot be read"),
        (archive("stops.csv", 1000), "this is an archive"),
        (b"\xd0\xcf\x11\xe0".into(), ".xls workbook"),
    ] {
        let message = Problem::parse("file", &bytes).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

/// An OpenDocument workbook. Each worksheet is a name and the XML of its rows.
fn workbook(worksheets: &[(&str, String)]) -> Vec<u8> {
    let table = |(name, rows): &(&str, String)| {
        format!(r#"<table:table table:name="{name}">{rows}</table:table>"#)
    };
    let tables: String = worksheets.iter().map(table).collect();
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    writer
        .start_file("content.xml", SimpleFileOptions::default())
        .unwrap();
    write!(writer, "<office:spreadsheet>{tables}</office:spreadsheet>").unwrap();
    writer.finish().unwrap().into_inner()
}

/// The cells are parted by commas, and one that starts with `<` is its own XML.
fn row(attributes: &str, cells: &str) -> String {
    let cell = |text: &str| {
        if text.starts_with('<') {
            return text.to_owned();
        }
        format!(
            r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
        )
    };
    let cells: String = cells.split(',').map(cell).collect();
    format!("<table:table-row {attributes}>{cells}</table:table-row>")
}

fn rows(lines: &[&str]) -> String {
    lines.iter().map(|it| row("", it)).collect()
}

const TRIANGLE: [&str; 4] = ["name,x,y", "a,0,0", "b,0,3", "c,4,3"];

#[test]
fn hidden_rows_count_only_as_a_flag_says() {
    let sandbox = Sandbox::new();
    let hidden = row(r#"table:visibility="filter""#, "d,4,0");
    sandbox.write("a.ods", workbook(&[("stops", rows(&TRIANGLE) + &hidden)]));
    sandbox.assert_refuses("solve a.ods", 1, "line 5: this row is hidden");
    assert_eq!(sandbox.json("solve a.ods --hidden-rows keep")["cost"], 14.0);
    assert_eq!(sandbox.json("solve a.ods --hidden-rows skip")["cost"], 12.0);
}

#[test]
fn a_merged_deadline_holds_for_each_of_its_rows_on_the_picked_worksheet() {
    let sandbox = Sandbox::new();
    let merged = r#"b,<table:table-cell table:number-rows-spanned="2" office:value-type="float" office:value="6"/>"#;
    let rules = rows(&["name,latest", merged, "c,<table:covered-table-cell/>"]);
    sandbox.write(
        "a.ods",
        workbook(&[("stops", rows(&TRIANGLE)), ("times", rules)]),
    );
    let arguments = "solve a.ods --pick stops --rules a.ods --rules-pick times";
    sandbox.assert_refuses(arguments, 1, "no order exists");
}

#[test]
fn a_formula_that_was_never_calculated_is_refused() {
    let formula = r#"d,4,<table:table-cell table:formula="of:=1+1"/>"#;
    let bytes = workbook(&[("stops", rows(&TRIANGLE) + &row("", formula))]);
    let message = Problem::parse("file", &bytes).unwrap_err().to_string();
    assert!(
        message.contains("line 5: column 3 has a formula"),
        "{message}"
    );
}
