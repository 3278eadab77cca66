//! Sheets of rules as people write them: their headings, units, clock times and dates.

use crate::common::Sandbox;

/// The shortest trip, of 40 minutes, reaches `c` after 20. Going there first takes 44 minutes.
const MINUTES: &str = "from,to,minutes\na,b,10\nb,c,10\nc,d,10\nd,a,10\na,c,12\nb,d,12";

fn sandbox(rules: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("roads.csv", MINUTES);
    sandbox.write("rules.csv", rules);
    sandbox
}

#[test]
fn a_deadline_binds_however_it_is_written() {
    for (rules, flags) in [
        ("stop,Due Date\nc,19", ""),
        ("stop,due (s)\nc,1199", ""),
        ("stop,tw_end_h\nc,0.3", ""),
        ("stop,ready,close\na,9:00,\nc,,9:19", ""),
        ("stop,window\na,9:00-17:00\nc,9:00 - 9:19", ""),
        ("stop,open,close\na,0900,1700\nc,0900,0919", ""),
        ("stop,open,close\na,23:50,3:00\nc,0:00,0:09", ""),
        (
            "stop,open,close\na,2025-05-31 23:50,\nc,,2025-06-01T00:09",
            "",
        ),
        (
            "stop,open,close\na,1/2/2025 23:50,\nc,,2/2/2025 0:09",
            " --dates day-first",
        ),
        ("stop,latest,service_min\nb,,5\nd,,5\nc,24,", ""),
        (
            "stop,bis,ordered\nc,19,8:00",
            " --columns latest=bis,ignore=ordered",
        ),
    ] {
        let found = sandbox(rules).json(&format!("solve roads.csv --rules rules.csv{flags}"));
        assert_eq!(found["cost"], 44.0, "{rules}");
    }
}

#[test]
fn an_unclear_sheet_is_refused_with_what_settles_it() {
    for (rules, cause) in [
        (
            "stop,latest,ordered\nc,9:19,8:00",
            "--columns ignore=ordered",
        ),
        (
            "stop,open,close\na,1/2/2025 9:00,\nc,,2/2/2025 9:00",
            "--dates day-first",
        ),
        ("stop,open,close\na,9:00,5:00", "add pm"),
        ("stop,latest,deadline\nc,19,30", "--columns"),
    ] {
        sandbox(rules).assert_refuses("solve roads.csv --rules rules.csv", 1, cause);
    }
}

#[test]
fn one_changed_way_back_does_not_turn_every_road_one_way() {
    let sandbox = Sandbox::new();
    sandbox.write("roads.csv", "from,to,km\na,b,1\nb,a,9\nc,b,2\nc,a,4");
    sandbox.assert_refuses("solve roads.csv", 1, "--direction two-way");
    assert_eq!(
        sandbox.json("solve roads.csv --direction two-way")["cost"],
        7.0
    );
    sandbox.assert_refuses("solve roads.csv --direction one-way", 1, "`c`");
}

const CUSTOMERS: &str = "CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n\n\
    1 0 0 0 0 99 0\n2 0 3 0 0 99 0\n3 4 3 0 0 5 0\n4 4 0 0 0 99 0\n";

#[test]
fn the_layout_of_dumas_is_read_and_that_of_solomon_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "dumas.txt",
        format!("!! n3w20.001\n\n{CUSTOMERS}999 0 0 0 0 0 0\n"),
    );
    assert_eq!(sandbox.json("solve dumas.txt")["cost"], 16.0);
    let fleet = "C101\n\nVEHICLE\nNUMBER CAPACITY\n25 200\n\nCUSTOMER\n";
    sandbox.write("solomon.txt", format!("{fleet}{CUSTOMERS}"));
    sandbox.assert_refuses("solve solomon.txt", 1, "Solomon");
}

#[test]
fn two_sheets_of_rules_both_hold() {
    let sandbox = sandbox("stop,latest\nc,24");
    sandbox.write("stays.csv", "stop,service\nb,5\nd,5");
    assert_eq!(
        sandbox.json("solve roads.csv --rules rules.csv")["cost"],
        40.0
    );
    assert_eq!(
        sandbox.json("solve roads.csv --rules rules.csv --rules stays.csv")["cost"],
        44.0
    );
}

#[test]
fn a_day_that_is_too_short_for_the_service_is_proved_so() {
    let rules = |closing| format!("stop,latest,service\na,{closing},\nb,,100\nc,,100\nd,,100");
    let arguments = "solve roads.csv --rules rules.csv";
    sandbox(&rules(339)).assert_refuses(arguments, 1, "no order exists for one vehicle");
    assert_eq!(sandbox(&rules(340)).json(arguments)["cost"], 40.0);
}
