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
