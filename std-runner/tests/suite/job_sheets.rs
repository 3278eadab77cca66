//! How planners' sheets are read, and their plans read back.

use permevo_runner::{Problem, Solver, Stop};

use crate::common::Sandbox;

#[test]
fn times_in_any_notation_give_one_plan() {
    let sandbox = Sandbox::new();
    sandbox.write("minutes.csv", "from,a,b\na,0,30\nb,90,0\n");
    sandbox.write("stated.csv", "min;a;b\na;0;30\nb;90;0\n");
    for (sheet, flags, cost) in [
        (
            "job,duration,release,due,family\nA,90,480,540,a\nB,60,510,600,b\n",
            "minutes.csv",
            90.0,
        ),
        (
            "job,duration,release,due,family\nA,1:30,8:00,9:00,a\nB,1:00,8:30 am,10:00,b\n",
            "minutes.csv",
            90.0,
        ),
        (
            "Task;Hours;Ready;Deadline;Colour\nA;1,5;8:00;9:00;a\nB;1;8:30;10:00;b\n",
            "stated.csv",
            1.5,
        ),
        (
            "job,duration,due,family\nA,1.5 h,26.05.2025 9:00,a\nB,60 min,26.05.2025 10:00,b\n",
            "stated.csv --begin 2025-05-26T8:00",
            1.5,
        ),
        (
            "job,duration,release,due,family\nA,1.5,5/26/25 23:00,5/27/25 0:00,a\nB,1,5/26/25 23:30,5/27/25 1:00,b\n",
            "stated.csv --time-unit h",
            1.5,
        ),
    ] {
        sandbox.write("jobs.csv", sheet);
        let best = sandbox.json(&format!(
            "solve jobs.csv --out plan.csv --plot plan.svg --changeovers {flags}"
        ));
        assert_eq!(best["cost"], cost, "{sheet}");
        assert_eq!(best["timetable"][1]["job"], "B");
        assert!(sandbox.read("plan.svg").contains("changeover"));
        assert_eq!(
            sandbox.json(&format!("evaluate jobs.csv plan.csv --changeovers {flags}"))["cost"],
            cost
        );
        assert_eq!(
            sandbox.json(&format!("solve plan.csv --changeovers {flags}"))["cost"],
            cost
        );
    }
    assert!(
        sandbox
            .read("plan.csv")
            .ends_with("b,1,2025-05-27 01:00:00,2025-05-27 02:00:00,1\n")
    );
}

#[test]
fn a_plan_of_the_users_keeps_its_machines() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "job,duration,after\nA,4,\nB,3,\nC,2,B\n");
    sandbox.write("plan.csv", "job,machine\nC,Lathe\nA,Lathe\nB,Mill\n");
    assert_eq!(
        sandbox.json("evaluate jobs.csv plan.csv --machines 2")["cost"],
        9
    );
    let best = sandbox.json("solve jobs.csv --machines 2 --from plan.csv");
    assert_eq!((&best["from_cost"], &best["cost"]), (&9.into(), &5.into()));
    sandbox.assert_refuses("evaluate jobs.csv plan.csv", 1, "--machines");
    sandbox.write("plan.csv", "job,machine\nC,1\nB,1\nA,2\n");
    sandbox.assert_refuses("evaluate jobs.csv plan.csv --machines 2", 1, "form a cycle");
    sandbox.run("study --instance jobs.csv --machines 2 --runs 2 --generations 5 --crossover ox --mutation swap --out study");
    assert!(sandbox.read("study/study.json").contains("machines"));
}

#[test]
fn a_plan_that_is_on_time_is_left_as_it_is() {
    let rows = String::from_iter((0..20).map(|job| format!("j{job},{},{}\n", 20 - job, 900 - job)));
    let problem = Problem::parse("early", format!("job,duration,due\n{rows}").as_bytes()).unwrap();
    let best = Solver::new().solve(&problem).unwrap();
    assert!(best.order().indexes().eq(0..20));
    assert_eq!(best.stop(), Some(Stop::Optimal));
}

#[test]
fn a_doubtful_sheet_is_refused_with_what_settles_it() {
    let sandbox = Sandbox::new();
    sandbox.write("changeovers.csv", "from,a,b\na,0,1\nb,2,0\n");
    for (sheet, flags, code, cause) in [
        (
            "job,duration,due,priority\nA,1,2,1\nB,1,1,2\n",
            "",
            1,
            "--columns weight=priority",
        ),
        (
            "job,duration,setup\nA,1,2\nB,1,1\n",
            "",
            1,
            "--columns ignore=setup",
        ),
        (
            "job,duration,due,deadline\nA,1,2,3\nB,1,1,2\n",
            "",
            1,
            "--columns due=",
        ),
        (
            "job,duration (h),due\nA,1,2025-05-06\nB,1,2025-05-07\n",
            "",
            2,
            "--begin",
        ),
        (
            "job,duration,release\nA,1,2025-05-06\nB,1,2025-05-07\n",
            "",
            1,
            "--time-unit",
        ),
        (
            "job,hours,release\nA,1,05/06/2025\nB,1,06/06/2025\n",
            "",
            1,
            "--dates",
        ),
        (
            "job,duration,due\nA,,2\nB,1,1\n",
            "",
            1,
            "line 2: column 2 needs a duration",
        ),
        ("job,duration,after\nA,1,B\nB,1,A\n", "", 1, "cycle"),
        (
            "job,duration,after\nA,1,\nB,1,Z\n",
            "",
            1,
            "no job is named `Z`",
        ),
        (
            "job,duration\nA,1\nB,2\n",
            " --objective late-jobs",
            2,
            "needs due dates",
        ),
        (
            "job,duration,family\nJ,1,a\nK,2,c\n",
            " --changeovers changeovers.csv",
            1,
            "no row for the family `c`",
        ),
        (
            "job,duration,Precursor\nA,1,\nB,2,A\n",
            "",
            1,
            "--columns after=Precursor",
        ),
        (
            "job,hours,Termin\nA,1,2025-05-06\nB,2,2025-05-07\n",
            "",
            1,
            "--columns due=Termin",
        ),
        (
            "task,size,deadline\nA,1,x\nB,2,y\n",
            "",
            1,
            "--columns duration=",
        ),
        (
            "name,x,y\na,0,0\nb,1,1\n",
            " --machines 2",
            2,
            "applies to a job sheet",
        ),
    ] {
        sandbox.write("jobs.csv", sheet);
        sandbox.assert_refuses(&format!("solve jobs.csv{flags}"), code, cause);
    }
}

#[test]
fn changeovers_in_any_layout_and_common_headings_give_one_plan() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "jobs.csv",
        "CaseID,PT,AT,tardiness_cost,DD,type,deps,,\n101,2,0,3,2,1,,,\n7,3,1,2,0,0,101,,remark\n",
    );
    for changeovers in [
        ",0,1\n0,0,4\n1,9,0\n",
        "0,1\n0,4\n9,0\n",
        "from_family,to_family,setup time\n0,1,4\n1,0,9\n",
    ] {
        sandbox.write("changeovers.csv", changeovers);
        let best = sandbox.json("solve jobs.csv --changeovers changeovers.csv");
        assert_eq!(
            (&best["cost"], &best["order"][0]),
            (&28.into(), &"101".into()),
            "{changeovers}"
        );
    }
    sandbox.write(
        "line.csv",
        "job,arrival time,cut,sew,due\nA,10,1,1,2\nB,10,1,1,3\n",
    );
    assert_eq!(
        sandbox.json("solve line.csv --as flow-shop --objective tardiness")["cost"],
        0
    );
}
