//! Problem and solution files, clean and otherwise.

use permevo::PermutationView;
use permevo_runner::Problem;

use crate::common::{data, reference_data};

fn sample(name: &str) -> String {
    std::fs::read_to_string(data(name)).unwrap()
}

/// The cost of the file's own order.
fn cost(bytes: impl AsRef<[u8]>) -> f64 {
    let problem = Problem::parse("file", bytes.as_ref()).unwrap();
    let order: Vec<u32> = (0..problem.length() as u32).collect();
    problem
        .evaluate(PermutationView::new(&order).unwrap())
        .unwrap()
        .cost()
        .to_f64()
}

#[test]
fn every_tsplib_metric_rounds_as_defined() {
    for (metric, far_point, edge) in [
        ("EUC_2D", "1.5 2", 3),
        ("CEIL_2D", "1 1", 2),
        ("ATT", "10 0", 4),
        ("MAN_2D", "1.2 -2.3", 4),
        ("MAX_2D", "1 -2.4", 2),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_3D", "2 3 6", 11),
        ("MAX_3D", "2 3 6e0", 6),
        // Half a degree of the equator, and a degree and a half south.
        ("GEO", "0 0.30", 56),
        ("GEO", "-1.30 0", 167),
    ] {
        let origin = if metric.ends_with("3D") {
            "0 0 0"
        } else {
            "0 0"
        };
        let file = format!(
            "DIMENSION : 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION:\n002\t{far_point} \n1 {origin}\n  EOF"
        );
        assert_eq!(cost(file), f64::from(2 * edge), "{metric}");
    }
}

#[test]
fn every_tsplib_layout_gives_one_matrix() {
    // The edges 12, 13, 14, 23, 24 and 34 cost 1, 2, 4, 8, 16 and 32.
    for (layouts, weights) in [
        (
            &["FULL_MATRIX"][..],
            "1e30 1 2 4 1 -9 8 16\n2 8 0 32 4 16 32 9999",
        ),
        (&["UPPER_ROW", "LOWER_COL"], "1 2 4 8 16 32"),
        (&["LOWER_ROW", "UPPER_COL"], "1 2 8 4 16 32"),
        (
            &["UPPER_DIAG_ROW", "LOWER_DIAG_COL"],
            "0 1 2 4 0 8 16 0 32 0",
        ),
        (
            &["LOWER_DIAG_ROW", "UPPER_DIAG_COL"],
            "0 1 0 2 8 0 4 16 32 0",
        ),
    ] {
        for layout in layouts {
            let head =
                "TYPE: TSP (remark)\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT:";
            let problem = Problem::parse(
                "file",
                format!("{head} {layout}\nEDGE_WEIGHT_SECTION\n{weights}").as_bytes(),
            )
            .unwrap();
            let costs = [b"1 2 3 4", b"1 3 2 4", b"4 3 1 2"]
                .map(|tour| problem.parse_solution(tour).unwrap().cost().to_i64());
            assert_eq!(costs, [45, 30, 51].map(Some), "{layout}");
        }
    }
}

#[test]
fn the_samples_cost_what_arithmetic_says() {
    assert_eq!(
        cost(sample("rooms.dat")),
        f64::from(2 * (5 * 8 + 2 * 15 + 3 * 13))
    );
    // The jobs finish at 5, 10 and 17.
    assert_eq!(cost(sample("jobs.instance")), f64::from(3 * 7 + 2 * 9));
    assert_eq!(cost(sample("changeovers.csv")), 1.5 + 1.25 + 2.25 + 12.5);
    assert!(
        (cost("name,lat,lon\npole,90,0\nequator,0,7\n") - 6371.0088 * std::f64::consts::PI).abs()
            < 1e-6
    );
    for matrix in [
        "0,1,9\n9,0,2\n4,9,0",
        "a,b,c\n0,1,9\n9,0,2\n4,9,0",
        "a,0,1,9\nb,9,0,2\nc,4,9,0",
        ",1,2,3\n1,,1,9\n2,9,,2\n3,4,9,",
        "to,z,X,y\nx,9,-,1\ny,2,9,-\nz,-,4,9",
    ] {
        assert_eq!(cost(matrix), 7.0, "{matrix}");
    }
}

#[test]
fn a_spreadsheets_ways_of_saving_change_nothing() {
    for name in [
        "stops.csv",
        "holes.csv",
        "changeovers.csv",
        "square.tsp",
        "rooms.dat",
        "jobs.instance",
    ] {
        let clean = sample(name);
        let utf16 = |order: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{clean}")
                .encode_utf16()
                .flat_map(order)
                .collect::<Vec<_>>()
        };
        let mut saved = vec![
            format!("\u{feff}{clean}").into_bytes(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            clean.chars().map(|letter| letter as u8).collect(),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\n\n").into_bytes(),
            clean.to_uppercase().into_bytes(),
        ];
        if name.ends_with("csv") {
            let european = format!(
                "sep=;\nOur list;;\n;;\n{}",
                clean.replace(',', ";").replace('.', ",")
            );
            let joined = format!("Our list\n\u{feff}{clean}");
            saved.extend([european, joined, clean.replace(',', "\t")].map(String::into_bytes));
        }
        for (index, bytes) in saved.iter().enumerate() {
            assert_eq!(cost(bytes), cost(&clean), "{name}, form {index}");
        }
    }
    assert_eq!(cost("name,x,y\na;1,0,0\nb;2,3,4\n"), 10.0);
    assert_eq!(cost("Y (mm),note,Name,X (mm)\n0,,a,0\n4,far,b,3\n"), 10.0);
}

#[test]
fn a_bad_file_gets_its_line_and_cause() {
    for (name, from, to, cause) in [
        (
            "square.tsp",
            "5 10 0\nEOF\n",
            "",
            "line 9: the file ends before the id of node 5 of 5",
        ),
        (
            "square.tsp",
            "EOF",
            "6 1 1",
            "line 11: NODE_COORD_SECTION has more numbers than DIMENSION 5",
        ),
        (
            "square.tsp",
            "4 30.5",
            "2 30.5",
            "line 9: node 2 is repeated",
        ),
        (
            "square.tsp",
            "5 10",
            "5 NaN",
            "line 10: the coordinate `NaN`",
        ),
        ("square.tsp", "5 10", "5 3e9", "would overflow"),
        (
            "square.tsp",
            ": 5",
            ": 99999999999",
            "line 3: expected DIMENSION (a whole number from 1 to 1000000)",
        ),
        (
            "square.tsp",
            ": TSP",
            ": CVRP",
            "line 2: TYPE `CVRP` is not supported",
        ),
        (
            "square.tsp",
            "NODE_COORD",
            "FIXED_EDGES",
            "line 5: FIXED_EDGES_SECTION is not supported",
        ),
        (
            "rooms.dat",
            "15 13 0\n",
            "",
            "line 8: the file ends before row 3 of 3, column 1 of matrix B",
        ),
        (
            "rooms.dat",
            "15 13 0",
            "15 13 0 1 1",
            "line 9: there are more numbers",
        ),
        (
            "rooms.dat",
            "5 2\n5 0 3\n2 3 0\n\n0 8",
            "5 2\n5 0 3\n2 3 999999999\n\n0 999999999",
            "line 7: with the entry 999999999, a cost could overflow",
        ),
        ("rooms.dat", "3\n\n", "3000\n\n", "from 1 to 1000"),
        (
            "jobs.instance",
            "Size: 3",
            "Size: 2",
            "line 7: expected `Weights`, found a number",
        ),
        (
            "jobs.instance",
            "Duedates:",
            "Due dates:",
            "line 12: expected `Duedates`, found `Due dates`",
        ),
        (
            "jobs.instance",
            "2\t1\t4\n",
            "",
            "without the one from 2 to 1",
        ),
        (
            "jobs.instance",
            "2\t1\t4",
            "2\t0\t4",
            "line 25: the setup from 2 to 0 is repeated",
        ),
        (
            "holes.csv",
            "d,",
            "\n\na,",
            "line 7: the name `a` is repeated from line 2",
        ),
        (
            "holes.csv",
            "1.25",
            "inf",
            "line 6: column 2: `inf` is not a plain number",
        ),
        (
            "holes.csv",
            "1.25",
            "1,25",
            "line 6: found 4 cells under a header of 3",
        ),
        ("holes.csv", "1.25", "\"1,25\"", "use one decimal mark"),
        (
            "stops.csv",
            "47.3769",
            "147.3769",
            "line 2: the latitude `147.3769` is outside -90 to 90",
        ),
        (
            "changeovers.csv",
            "black,12.5,11.5,10.5,0\n",
            "",
            "no square matrix",
        ),
        (
            "changeovers.csv",
            "\nred",
            "\nblue",
            "line 1: the column `red`",
        ),
    ] {
        assert!(sample(name).contains(from), "{from}");
        let message = Problem::parse(name, sample(name).replacen(from, to, 1).as_bytes())
            .unwrap_err()
            .to_string();
        assert!(
            message.starts_with(name) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn a_doubtful_sheet_is_refused_and_a_clear_one_is_not() {
    for (file, cause) in [
        (
            "name;x;y\na;1.200;0\nb;950;0\n",
            "line 2: the mark in `1.200` could be for thousands",
        ),
        ("3 218\n1 2 3\n", "cannot tell which columns"),
        (
            "name,x,y,note\na,0,0,\"open\nb,3,4,\n",
            "line 2: a quote opens here",
        ),
        ("Dear all\nhere are the stops\n", "found no rows of numbers"),
    ] {
        let message = Problem::parse("file", file.as_bytes())
            .unwrap_err()
            .to_string();
        assert!(message.contains(cause), "{message}");
    }
    let problem = Problem::parse("file", b"driver,stop,x,y\nBo,a,0,0\nBo,b,3,4\n").unwrap();
    for list in [b"b, a", b"b  a"] {
        assert_eq!(
            problem.parse_solution(list).unwrap().order().as_slice(),
            [1, 0]
        );
    }
}

#[test]
fn a_written_sheet_reads_back_whatever_its_text() {
    for heading in ["PK\x03\x04", "Straße"] {
        let problem = Problem::parse(
            "file",
            format!("\n{heading},x,y\n +a,0,0\nb,3,4\n").as_bytes(),
        )
        .unwrap();
        let solution = problem.parse_solution(b"b +a").unwrap();
        let mut written = Vec::new();
        problem.write_solution(&solution, &mut written).unwrap();
        assert!(written.starts_with("\u{feff}".as_bytes()));
        assert_eq!(problem.parse_solution(&written).unwrap(), solution);
    }
}

#[test]
fn a_written_sheet_reads_back_when_the_heading_of_its_names_is_repeated() {
    for heading in ["", "stop"] {
        let file = format!("x,{heading},{heading},y\n0,a,b,0\n3,a,a,4\n0,b,c,4\n");
        let problem = Problem::parse("file", file.as_bytes()).unwrap();
        let solution = problem.parse_solution(b"c\nb\na").unwrap();
        let mut written = Vec::new();
        assert_eq!(solution.order().as_slice(), [2, 0, 1]);
        problem.write_solution(&solution, &mut written).unwrap();
        assert_eq!(problem.parse_solution(&written).unwrap(), solution);
    }
}

#[test]
fn a_solution_is_explained() {
    let assignment = Problem::parse("file", b"3\n0 1 0 0 0 0 0 0 0\n0 1 2 3 0 4 5 6 0").unwrap();
    for (file, cost, note) in [
        ("3 4\n2,3,1", 4, ""),
        ("3 4\n1 2 0", 4, "counts from 0"),
        ("3 5\n2 3 1", 5, "inverse"),
        ("3 9\n2 3 1", 4, "misstates"),
    ] {
        let solution = assignment.parse_solution(file.as_bytes()).unwrap();
        assert_eq!(
            (solution.cost().to_i64(), solution.notes().is_empty()),
            (Some(cost), note.is_empty()),
            "{file}"
        );
        assert!(solution.notes().concat().contains(note));
    }
    for (name, file, cause) in [
        (
            "square.tsp",
            "TOUR_SECTION\n1 2 3\n2 5 -1",
            "line 3: 2 is repeated from line 2",
        ),
        ("square.tsp", "1 2 3 5", "4 is missing"),
        ("square.tsp", "1 2 3 9 5", "line 1: 9 is outside 1 to 5"),
        ("rooms.dat", "4 10\n1 2 3 4", "solves another problem"),
        (
            "jobs.instance",
            "0 1 two",
            "expected a whole number, found `two`",
        ),
        (
            "holes.csv",
            "name\na\nb\nz",
            "line 4: the problem has no stop named `z`",
        ),
    ] {
        let message = Problem::read(data(name))
            .unwrap()
            .parse_solution(file.as_bytes())
            .unwrap_err()
            .to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
#[ignore = "needs PERMEVO_REFERENCE_DATA"]
fn every_public_solution_has_its_known_cost() {
    let mut checked = 0;
    for (set, problems, solutions) in [
        ("tsplib", &["tsp", "atsp"][..], "opt.tour"),
        ("qaplib", &["dat"], "sln"),
        ("wtsds", &["instance"], ""),
    ] {
        let folder = reference_data().join("instances").join(set);
        let samples =
            std::fs::read_to_string(folder.join("sample_solutions.csv")).unwrap_or_default();
        for (name, optimum) in std::fs::read_to_string(folder.join("optima.tsv"))
            .unwrap()
            .lines()
            .filter_map(|line| line.split_once('\t'))
        {
            let file = problems
                .iter()
                .map(|ending| folder.join(format!("{name}.{ending}")))
                .find(|path| path.exists());
            let problem = Problem::read(file.unwrap()).unwrap();
            let own = folder.join(format!("{name}.{solutions}"));
            let is_sampled = samples
                .lines()
                .any(|row| row.starts_with(&format!("{},", name.trim_start_matches("wt_sds_"))));
            if own.exists() || is_sampled {
                let solution = problem
                    .read_solution(if is_sampled {
                        folder.join("sample_solutions.csv")
                    } else {
                        own
                    })
                    .unwrap();
                assert_eq!(solution.cost().to_string(), optimum, "{name}");
                checked += 1;
            }
        }
    }
    assert_eq!(checked, 40);
}
