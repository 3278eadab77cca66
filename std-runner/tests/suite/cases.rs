//! Files as people and programs save them: each is read rightly, or refused by its cause.

use permevo_runner::{DecimalMark, Format, Labels, Problem, ReadOptions, Role, Solver};

use crate::common::{Sandbox, data};

/// Whether `text` holds one of the choices in `a|b`, in any letter case.
fn mentions(text: &str, choices: &str) -> bool {
    let text = text.to_lowercase();
    choices
        .split('|')
        .any(|choice| text.contains(&choice.to_lowercase()))
}

#[test]
fn every_sample_gets_its_answer_and_its_route_reads_back() {
    let sandbox = Sandbox::new();
    let expected = std::fs::read_to_string(data("cases/expected.tsv")).unwrap();
    for row in expected.lines().skip(1) {
        let fields: Vec<_> = row.split('\t').collect();
        let [file, flags, cost, size, note, refusal, _] = fields[..] else {
            panic!("{row}");
        };
        for name in [file].into_iter().chain(flags.strip_prefix("--from ")) {
            sandbox.write(name, std::fs::read(data("cases").join(name)).unwrap());
        }
        let problem = format!("{file} {flags}");
        let solve = format!("solve {} --generations 50 --out route", problem.trim());
        let is_refused =
            ["own-headings.csv", "keyed-times.txt"].contains(&file) && !refusal.is_empty();
        if cost.is_empty() || is_refused {
            let output = sandbox.command(&solve).output().unwrap();
            let message = String::from_utf8_lossy(&output.stderr);
            assert!(
                output.status.code() == Some(1)
                    && mentions(&message, &refusal.replace(r"\w=\d", "row1=57")),
                "{row}"
            );
            continue;
        }
        let found = sandbox.json(&solve);
        let ratio = (1.0 + found["cost"].as_f64().unwrap()) / (1.0 + cost.parse::<f64>().unwrap());
        assert!((ratio - 1.0).abs() < 1e-5, "{row}: {found}");
        assert_eq!(
            found["order"].as_array().unwrap().len().to_string(),
            size,
            "{row}"
        );
        assert!(
            mentions(&found["notes"].to_string(), note),
            "{row}: {found}"
        );
        let read_back = sandbox.json(&format!(
            "evaluate {} route",
            problem.split("--from").next().unwrap().trim()
        ));
        assert_eq!(read_back["cost"], found["cost"], "{row}");
    }
}

fn read(file: &str) -> Problem {
    read_with(file, &ReadOptions::new())
}

fn read_with(file: &str, options: &ReadOptions) -> Problem {
    Problem::parse_with("file", file.as_bytes(), options)
        .unwrap_or_else(|error| panic!("{file}\n{error}"))
}

fn best(problem: &Problem) -> f64 {
    Solver::new()
        .generations(200)
        .solve(problem)
        .unwrap()
        .cost()
        .to_f64()
}

fn refusal(file: &str, options: &ReadOptions) -> String {
    Problem::parse_with("file", file.as_bytes(), options)
        .expect_err(file)
        .to_string()
}

/// Degrees of a great circle, in kilometres.
fn kilometres(degrees: f64) -> f64 {
    6371.0088 * degrees.to_radians()
}

#[test]
fn every_way_to_write_an_angle_gives_one_distance() {
    // From 10.5 south to 20.25 north, on the meridian of 1.5 west.
    for file in [
        "lat,lon\n-10.5,-1.5\n20.25,-1.5",
        "lat;lon\n10,5 S;1,5 W\n20,25 N;1,5 W",
        "lat,lon\nS 10.5,W1.5\n20.25 north,1.5 west",
        "lat,lon\n10°30'S,1°30'W\n20°15′00″N,1º 30' 0'' W",
        "lat,lon\n-10:30:00,-1:30\n20 15 0,-1d30m00s",
        "Breite,Laenge\n10°30.0'S,1°30'W\n20°15'N,1°30'W",
        "10.5,S,1.5,W\n20.25,N,1.5,W",
        "lat_deg,lat_min,lat_sec,NS,lon_deg,lon_min,lon_sec,EW\n10,30,0,S,1,30,0,W\n20,14,60,N,1,29,60,W",
        "LatRef,GPSLatitude,LonRef,GPSLongitude\nS,10.5,W,1.5\nN,20.25,W,1.5",
        "name,where\na,10°30'S 1°30'W\nb,N 20° 15' W 1° 30'",
        "name,lon/lat\na,\"(-1.5, -10.5)\"\nb,\"(-1.5, 20.25)\"",
        "id,geometry\n1,SRID=4326;POINT Z (-1.5 -10.5 7)\n2,Point(-1.5 20.25)",
        "decimalLongitude,decimalLatitude,long_name,lat_error\n-1.5,-10.5,a,1\n-1.5,20.25,b,2",
        "x,y\n1.5°W,10.5°S\n1.5°W,20.25°N",
    ] {
        let cost = best(&read(file));
        assert!(
            (cost - kilometres(2.0 * 30.75)).abs() < 1e-6,
            "{file}\n{cost}"
        );
    }
}

#[test]
fn coordinates_are_found_among_other_columns() {
    for (file, note) in [
        ("Ref,PosX,PosY,Rot\na,0,0,90\nb,3,4,0", "`Rot`"),
        ("id,xcoord,ycoord,z_score\n1,0,0,9\n2,3,4,1", "z_score"),
        (
            "Easting,Northing,size_x,size_y\n0,0,1,1\n3,4,2,2",
            "`size_y`",
        ),
        ("x,y,depot_x,depot_y\n0,0,1,1\n3,4,2,2", "depot_x"),
        ("hole_x,hole_y,drill_z\n0,0,1\n3,4,2", "drill_z"),
        ("X (mm),Y (mm),Z (mm)\n0,0,0\n0,3,4", ""),
        (
            "name,x,y\n,mm,mm\na,0,0\nb,3,4\nTotal,3,4\n\nSource: a survey",
            "a total",
        ),
        ("name,\"x,y\"\na,\"0,0\"\nb,\"3,4\"", ""),
        ("a,0,0\nb,3,4", "ReadOptions::column"),
        ("Made: 1 May 2024\n0.5,0.5\n3.5,4.5", "columns 1 and 2"),
        ("2\n0 0\n3 4", "line 1"),
        ("1 0.5 0.5\n2 3.5 4.5", "columns 2 and 3"),
        ("# x y\n0.0e+00 0.0e+00\n3.0e+00 4.0e+00", ""),
        (",0,1\n0,0.5,0.5\n1,3.5,4.5\n2,0.5,0.5", "columns 2 and 3"),
        ("x,y\n0,0\n3,4\n0,0", "the first stop"),
    ] {
        let problem = read(file);
        assert_eq!((best(&problem), problem.length()), (10.0, 2), "{file}");
        assert_eq!(
            problem.notes().is_empty(),
            note.is_empty(),
            "{file}\n{:?}",
            problem.notes()
        );
        assert!(
            problem.notes().concat().contains(note),
            "{file}\n{:?}",
            problem.notes()
        );
    }
}

#[test]
fn a_triangle_may_lack_its_diagonal_and_its_padding() {
    // The shortest trip is 1 + 2 + 4 + 8.
    for file in [
        "1\n50,2\n8,60,4",
        "1,50,8\n2,60\n4",
        "0 1 50 8\n0 2 60\n0 4\n0",
        ",1,50,8\n,,2,60\n,,,4\n,,,",
        "a\nb,1\nc,50,2\nd,8,60,4",
        "a,,1,50,8\nb,,,2,60\nc,,,,4\nd",
        ",a,b,c\nb,1\nc,50,2\nd,8,60,4",
        ",b,c,d\na,1,50,8\nb,,2,60\nc,,,4",
        "a,b,c,d\n,,,\n1,,,\n50,2,,\n8,60,4,",
        "4\na 0\nb 1 0\nc 50 2 0\nd 8 60 4 0",
        "[[0, 1, 50, 8], [1, 0, 2, 60], [50, 2, 0, 4], [8, 60, 4, 0]]",
        ",name,a,b,c,d\n0,a,0,1,50,8\n1,b,1,0,2,60\n2,c,50,2,0,4\n3,d,8,60,4,0",
    ] {
        let problem = read(file);
        assert_eq!((best(&problem), problem.length()), (15.0, 4), "{file}");
    }
}

#[test]
fn stops_on_a_line_are_not_labels_unless_the_user_says_so() {
    let file = "0,1,2,3\n1,0,1,2\n2,1,0,1\n3,2,1,0";
    assert_eq!(best(&read(file)), 6.0);
    assert!(read(file).notes()[0].contains("ReadOptions::labels(both)"));
    assert_eq!(
        best(&read_with(file, &ReadOptions::new().labels(Labels::Both))),
        4.0
    );
}

#[test]
fn a_list_of_edges_may_be_sparse_or_one_way() {
    for (file, cost, note) in [
        (
            "from,to,km\na,b,1\nb,c,2\nc,d,4\nd,a,8\na,c,0.5",
            15.0,
            "symmetric",
        ),
        (
            "from,to,km\na,b,1\nb,a,9\nb,c,2\nc,b,9\nc,a,4",
            7.0,
            "one-way",
        ),
        (
            "```\nfrom,to,km\né,b,1\nb,c,2\nc,e\u{301},4\n```",
            7.0,
            "a remark",
        ),
        ("a,b,5\nb,c,2\nc,a,4\na,b,1", 7.0, "cheapest"),
        ("1 2 1\n1 3 4\n2 3 2", 7.0, "took each row for a road"),
        (
            ",origin_id,dest_id,cost,lanes\n0,7,8,1,2\n1,8,9,2,2\n2,9,7,4,1",
            7.0,
            "symmetric",
        ),
    ] {
        let problem = read(file);
        assert_eq!(best(&problem), cost, "{file}");
        assert!(
            problem.notes().concat().contains(note),
            "{file}\n{:?}",
            problem.notes()
        );
    }
}

#[test]
fn huge_costs_leave_the_others_their_precision() {
    for huge in [
        "1e9",
        "1e15",
        "1e30",
        "1e99",
        "2147483647",
        "1.7976931348623157e308",
        "inf",
    ] {
        let file = format!(
            "0,1.001,{huge},1.002,1.003\n9,0,1.001,1e12,1.002\n9,9,0,1.001,1.002\n1.001,9,9,0,1.001\n1.001,9,9,1.001,0"
        );
        assert_eq!(best(&read(&file)), 5.005, "{huge}");
    }
    let scales = "0,74000,21,0.082,1e30\n74000,0,0.075,67000,35\n21,0.075,0,62,0.088\n\
        0.082,67000,62,0,61000\n1e30,35,0.088,61000,0";
    assert_eq!(best(&read(scales)), 61056.157);
    // The lesser of two huge costs is taken when one has to be.
    let problem = read("0,1,1,1e15\n1,0,1,1e11\n1,1,0,1e11\n1e15,1e11,1e11,0");
    let solution = Solver::new().solve(&problem).unwrap();
    assert_eq!(solution.cost().to_f64(), 2e11 + 2.0);
    assert!(solution.notes()[0].contains("`4`"));
}

#[test]
fn a_missing_road_is_never_a_result() {
    let bow_tie = read("from,to,cost\na,b,1\nb,c,1\nc,a,1\nc,d,1\nd,e,1\ne,c,1");
    let message = Solver::new().solve(&bow_tie).unwrap_err().to_string();
    assert!(
        message.contains("no tour exists that keeps to the roads"),
        "{message}"
    );
    let message = bow_tie
        .parse_solution(b"a b c d e")
        .unwrap_err()
        .to_string();
    assert!(
        message.contains("from `e` to `a`, where there is no road"),
        "{message}"
    );
    let dead_end = read("from,to,cost\na,b,1\nb,c,1\nc,a,1\nc,d,1");
    assert!(
        Solver::new()
            .solve(&dead_end)
            .unwrap_err()
            .to_string()
            .contains("`d` has roads with `c` alone")
    );

    let tsplib = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n0 1 2 4 8 0";
    let solution = Solver::new()
        .solve(&read_with(tsplib, &ReadOptions::new().forbid(0)))
        .unwrap();
    assert_eq!(solution.cost().to_i64(), Some(15));
}

#[test]
fn a_refusal_names_the_flag_that_helps() {
    let none = ReadOptions::new();
    for (file, cause) in [
        (
            "from,to,km,minutes\na,b,1,2\nb,a,3,4",
            "`km`, `minutes` could each be the cost; choose with ReadOptions::column(cost=",
        ),
        (
            "a_lat,a_lon,b_lat,b_lon\n1,2,3,4\n5,6,7,8",
            "could each be the lat",
        ),
        (
            "4,7,1\n2,9,5\n8,8,3\n6,1,1",
            "The columns are 1 (such as `4`)",
        ),
        (
            "0,1,2,3,4\n1,0,5,6,7\n2,5,0,closed,8\n3,6,9,0,1\n9,7,8,1,0",
            "line 3: column 4: `closed` is not a cost",
        ),
        (
            ",a,b,c\na,0,1,2\nb,1,0\nc,2,3,0",
            "line 3: found 2 costs where the matrix needs 3",
        ),
        (
            ",a,b,c,Total\na,0,1,2,3\nb,1,0,4,5\nc,2,4,0,6\nTotal,3,5,6,14",
            "no square matrix",
        ),
        (
            "0,9,2,3,4\n9,0,5,6,7\n2,5,0,9,8\n3,6,9,0,1",
            "no square matrix",
        ),
    ] {
        assert!(
            refusal(file, &none).contains(cause),
            "{}",
            refusal(file, &none)
        );
    }
    let points = "name,x,y\na,0,0\nb,3,4";
    for (options, cause) in [
        (
            none.clone().column(Role::X, "width"),
            "ReadOptions::column(x=width): there is no such column",
        ),
        (
            none.clone().column(Role::Lat, "x"),
            "found no column for lon",
        ),
        (
            none.clone().column(Role::X, "x").column(Role::Cost, "y"),
            "does not go with",
        ),
        (
            none.clone().forbid(0),
            "ReadOptions::forbid does not apply to a sheet of points",
        ),
        (none.clone().format(Format::Qaplib), "expected the size"),
    ] {
        assert!(
            refusal(points, &options).contains(cause),
            "{}",
            refusal(points, &options)
        );
    }
    let commas = none.decimal(DecimalMark::Comma);
    assert!(refusal("x;y\n1.5;2\n3;4", &commas).contains("does not fit `,` as the decimal mark"));
}

#[test]
fn benchmarks_may_carry_extras() {
    for (extras, note) in [
        (["2 8 8", ""], "after the size"),
        (["2", "8"], "after the matrices"),
    ] {
        let problem = read(&format!(
            "{}\n0 1\n1 0\n\n0 4\n4 0\n{}",
            extras[0], extras[1]
        ));
        assert!(
            best(&problem) == 8.0 && problem.notes()[0].contains(note),
            "{extras:?}"
        );
    }
    let square = Problem::read(data("square.tsp")).unwrap();
    let solution = square
        .parse_solution(b"TOUR_SECTION\n1 5 4 2 3 -1\n1 2 3 4 5 -1\n-1\nEOF")
        .unwrap();
    assert!(solution.cost().to_i64() == Some(142) && solution.notes()[0].contains("2 tours"));
    let mut written = Vec::new();
    square.write_solution(&solution, &mut written).unwrap();
    assert!(written.ends_with(b"3\n-1\nEOF\n"));
}

#[test]
fn the_command_says_how_it_read_and_a_study_remembers() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "orte.csv",
        std::fs::read(data("cases/own-headings.csv")).unwrap(),
    );
    let output = sandbox
        .command("solve orte.csv --columns lat=2,lon=Laenge")
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stderr),
        "read orte.csv as 7 points, named by `Ort`; lat from `Breite`, lon from `Laenge`; costs are great-circle kilometres\n"
    );
    sandbox.assert_refuses(
        "solve orte.csv --columns height=2",
        2,
        "the roles are name, x, y",
    );
    sandbox.assert_refuses("study --decimal ,", 2, "need --instance");

    let study = "study --instance orte.csv --crossover ox --runs 1 --generations 1 --out out";
    sandbox.run(&format!("{study} --columns lat=2,lon=3"));
    sandbox.assert_refuses(
        &format!("{study} --columns x=2,y=3"),
        1,
        "a different study",
    );
    assert!(
        sandbox
            .read("out/report.html")
            .contains("--columns=lat=2 --columns=lon=3")
    );
}

#[test]
fn costs_may_have_one_unit_throughout() {
    let list = |[a, b, c]: [&str; 3]| format!("from;to;cost\nA;B;{a}\nB;C;{b}\nC;A;{c}");
    let square = |[a, b, c]: [&str; 3]| format!("0;{a};{c}\n{a};0;{b}\n{c};{b};0");
    for (costs, total) in [
        (["$1,200.50", "$2", "-$3"], 1199.5),
        (["1,5 €", "2 €", "3€"], 6.5),
        (["1 min", "2 mins", "3 Minutes"], 6.0),
        (["0:00:30", "1:00:00", "00:02:00"], 3750.0),
        (["1:30", "0:05", "10:00"], 695.0),
    ] {
        for file in [list(costs), square(costs)] {
            assert_eq!(best(&read(&file)), total, "{file}");
        }
    }
    for (costs, cause) in [
        (
            ["900 m", "1.2 km", "3 km"],
            "`900 m` and `1.2 km` are in different units",
        ),
        (
            ["5 mins", "1 hour 5 mins", "9 mins"],
            "`1 hour 5 mins` is not a cost",
        ),
        (
            ["5 furlongs", "6 furlongs", "7 furlongs"],
            "furlongs` is not a cost",
        ),
    ] {
        for file in [
            list(costs),
            square(costs).replace("1.2 km;0", "1.2 km;0 km"),
        ] {
            let message = refusal(&file, &ReadOptions::new());
            assert!(
                message.contains(cause.split(" and ").next().unwrap()),
                "{file}\n{message}"
            );
        }
    }
}

#[test]
fn a_first_road_is_kept_and_a_name_is_one_however_it_is_spaced() {
    for file in [
        "Start,End,1\nEnd,Inn,2\nInn,Start,4",
        "x,y,1\ny,z,2\nz,x,4",
        "a,b,1\nb,c,2\nc,a,4\n",
        "level_0,level_1,0\na,b,1\nb,c,2\nc,a,4",
        "from,to,cost\nOld Town,b,1\nb,c,2\nc,Old\u{202f}Town,4",
        "from,to,cost\nOld  Town,b\u{200b},1\nb,c,2\nc,Old Town,4",
        ",0,1,2\n0,0,1,1\n1,0,2,4\n2,1,2,2\n3,1,0,1\n4,2,0,4\n5,2,1,2",
        "from,to,cost\n0,1.0,1\n1,2.0,2\n2,0.0,4",
        "3 3\n1 2 1\n2 3 2\n3 1 4",
    ] {
        let problem = read(file);
        assert_eq!((best(&problem), problem.length()), (7.0, 3), "{file}");
    }
    let missing_first = read("a,d,NA\na,b,1\nb,c,2\nc,a,4");
    assert_eq!(missing_first.length(), 4);
}

#[test]
fn labels_may_repeat_or_fill_several_columns() {
    for file in [
        ",a,a,b\na,0,1,4\na,1,0,2\nb,4,2,0",
        "id,name,town,a,b,c\n7,a,X,0,1,4\n3,b,X,1,0,2\n9,c,Y,4,2,0",
        ",,1,2,3\n,,a,b,c\n1,a,0,1,4\n2,b,1,0,2\n3,c,4,2,0",
        "a,1 High St,X,0,1,4\nb,2 High St,X,1,0,2\nc,9 Low Rd,Y,4,2,0",
        "3,104,17,55\n104,0,1,4\n17,1,0,2\n55,4,2,0",
        ",10 mm,12 mm,16 mm\n10 mm,0,1,4\n12 mm,1,0,2\n16 mm,4,2,0",
    ] {
        let problem = read(file);
        assert_eq!((best(&problem), problem.length()), (7.0, 3), "{file}");
    }
}

#[test]
fn two_readings_are_refused_with_flags_that_give_each() {
    let sandbox = Sandbox::new();
    for (file, sizes) in [
        ("0,1,2,3\n1,0,9,4\n2,9,0,6\n3,4,6,0", [4, 3]),
        ("4,2\n0,0\n3,4\n5,5\n9,1", [4, 5]),
    ] {
        sandbox.write("file", file);
        let told = sandbox.command("solve file").output().unwrap().stderr;
        let told = String::from_utf8(told).unwrap();
        let flags = told.trim().split_once("if so, use ").expect(&told).1;
        let flags = flags
            .split(';')
            .next()
            .unwrap()
            .split_once(", and if not, ")
            .unwrap();
        for (flags, size) in [flags.0, flags.1].into_iter().zip(sizes) {
            let found = sandbox.json(&format!("solve file {flags}"));
            assert_eq!(found["order"].as_array().unwrap().len(), size, "{flags}");
            let again = sandbox.json(&format!(
                "solve file {}",
                found["read_with"].as_str().unwrap()
            ));
            assert_eq!(again["cost"], found["cost"]);
        }
    }
}

#[test]
fn other_formats_are_refused_by_name() {
    for (file, name) in [
        (
            "[{\"x\": 1, \"y\": 2},\n{\"x\": 3, \"y\": 4}]",
            "this is JSON",
        ),
        (
            "{\n \"type\": \"FeatureCollection\",\n \"features\": []}",
            "this is GeoJSON",
        ),
        (
            "<?xml version=\"1.0\"?>\n<gpx><wpt lat=\"1\" lon=\"2\"/></gpx>",
            "this is GPX",
        ),
        ("; drills\nM48\nT1C0.8\n%\nT1\nX1.5Y2\nM30", "Excellon"),
        ("%\nT01\nX0125Y-0300\nX0200Y0300\n", "Excellon"),
    ] {
        assert!(refusal(file, &ReadOptions::new()).contains(name), "{file}");
    }
}

#[test]
fn concorde_s_solutions_are_read() {
    let square = Problem::read(data("square.tsp")).unwrap();
    for file in [
        "5\n0 4 3 1 2\n",
        "5 5\n0 4 9\n3 1 9\n3 4 9\n2 0 9\n1 2 9\n",
        "5 4 2 3 1 5",
        "TOUR_SECTION\n5 4 2 3 1 -1",
    ] {
        let solution = square.parse_solution(file.as_bytes()).unwrap();
        assert_eq!(solution.cost().to_i64(), Some(142), "{file}");
    }
    assert!(
        square
            .parse_solution(b"5 5\n0 1 9\n1 2 9\n2 0 9\n3 4 9\n4 3 9")
            .is_err()
    );
}
