//! Flow shops: their costs, their files and their search.

use permevo::PermutationView;
use permevo::rand_core::{Rng, SeedableRng};
use permevo_runner::{Backend, Format, Problem, ReadOptions, Role, Solver};
use rand_pcg::Pcg64Mcg;

use crate::common::Sandbox;

const MACHINE_ROWS: &str = "4 3 873654221 30 20\n5 2 7 1\n3 8 2 4\n6 1 3 9\n";
const PAIRS: &str = "4 3\n0 5 1 3 2 6\n0 2 1 8 2 1\n0 7 1 2 2 3\n0 1 1 4 2 9\n";
const SHEET: &str = "Job,Cut,Sew,Pack\nshirt,5,3,6\ncoat,2,8,1\nhat,7,2,3\nsock,1,4,9\n";
const TIMES: [[f64; 3]; 4] = [
    [5.0, 3.0, 6.0],
    [2.0, 8.0, 1.0],
    [7.0, 2.0, 3.0],
    [1.0, 4.0, 9.0],
];

/// The recurrence, as it is defined.
fn makespan(times: &[impl AsRef<[f64]>], order: &[u32]) -> f64 {
    let machines = times[0].as_ref().len();
    let mut ends = vec![vec![0.0_f64; machines + 1]; order.len() + 1];
    for (place, &job) in order.iter().enumerate() {
        for (machine, time) in times[job as usize].as_ref().iter().enumerate() {
            ends[place + 1][machine + 1] =
                ends[place][machine + 1].max(ends[place + 1][machine]) + time;
        }
    }
    ends[order.len()][machines]
}

fn random_times(jobs: usize, machines: usize, unit: f64, rng: &mut Pcg64Mcg) -> Vec<Vec<f64>> {
    let mut row = |_| {
        (0..machines)
            .map(|_| f64::from(rng.next_u32() % 100) * unit)
            .collect()
    };
    (0..jobs).map(&mut row).collect()
}

fn assert_has_times(problem: &Problem, times: &[impl AsRef<[f64]>], file: &str) {
    assert_eq!(problem.length(), times.len(), "{file}");
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    let mut order: Vec<_> = (0..times.len() as u32).collect();
    for _ in 0..20 {
        let order = PermutationView::new_mut(&mut order).unwrap();
        order.shuffle(rng);
        assert_eq!(
            problem.evaluate(order).unwrap().cost().to_f64(),
            makespan(times, order),
            "{file}"
        );
    }
}

fn as_flow_shop(file: &str) -> Result<Problem, permevo_runner::Error> {
    Problem::parse_with(
        "shop",
        file.as_bytes(),
        &ReadOptions::new().format(Format::FlowShop),
    )
}

#[test]
fn a_search_gives_the_recurrence_s_cost_on_every_back_end() {
    let rng = &mut Pcg64Mcg::seed_from_u64(2);
    for (jobs, machines, unit) in [
        (1, 1, 1.0),
        (9, 1, 1.0),
        (12, 4, 0.25),
        (40, 7, 1e4),
        (35, 3, 1e7),
    ] {
        let times = random_times(jobs, machines, unit, rng);
        let problem = Problem::from_flow_shop("random", &times).unwrap();
        assert_has_times(&problem, &times, "");
        let solve = |backend| {
            Solver::new()
                .generations(1)
                .backend(backend)
                .solve(&problem)
                .unwrap()
        };
        let found: Vec<_> = Backend::available().skip(1).map(solve).collect();
        assert_eq!(found[0].cost().to_f64(), makespan(&times, found[0].order()));
        assert!(found.iter().all(|it| *it == found[0]));
    }
}

#[test]
fn two_machines_get_the_makespan_of_johnson_s_rule() {
    let times = random_times(60, 2, 1.0, &mut Pcg64Mcg::seed_from_u64(3));
    let mut order: Vec<_> = (0..60).collect();
    order.sort_by_key(|&job| match times[job as usize][..] {
        [first, second] if first < second => first as i64 - 1000,
        [_, second] => -second as i64,
        _ => unreachable!(),
    });
    let problem = Problem::from_flow_shop("two", &times).unwrap();
    let found = Solver::new().generations(1).solve(&problem).unwrap();
    assert_eq!(found.cost().to_f64(), makespan(&times, &order));
}

#[test]
fn benchmarks_of_any_size_are_told_from_their_content() {
    let rng = &mut Pcg64Mcg::seed_from_u64(4);
    for (jobs, machines) in (3..=12).flat_map(|jobs| (2..=24).map(move |machines| (jobs, machines)))
    {
        let times = random_times(jobs, machines, 1.0, rng);
        let row = |machine: usize| {
            times
                .iter()
                .map(|job| format!(" {}", job[machine]))
                .collect::<String>()
                + "\n"
        };
        let pairs = |job: &Vec<f64>| {
            job.iter()
                .zip(0..)
                .map(|(time, machine)| format!("\t{machine}\t{time}"))
                .collect::<String>()
                + "\r\n"
        };
        let rows: String = (0..machines).map(row).collect();
        for file in [
            format!("{jobs} {machines}\n{rows}"),
            format!(
                "number of jobs, number of machines, seed :\n{jobs} {machines} 7\nprocessing times :\n{rows}"
            ),
            format!(
                "{jobs} {machines}\r\n{}",
                times.iter().map(pairs).collect::<String>()
            ),
        ] {
            assert_has_times(
                &Problem::parse("shop", file.as_bytes()).unwrap(),
                &times,
                &file,
            );
        }
    }
}

#[test]
fn a_planner_s_sheets_are_read() {
    for file in [
        MACHINE_ROWS,
        PAIRS,
        SHEET,
        "4 3\n5 3 6\n2 8 1\n7 2 3\n1 4 9\n",
        "4,3,,\n5,2,7,1\n3,8,2,4\n6,1,3,9\n",
        "5,3,6\n2,8,1\n7,2,3\n1,4,9\n",
        "5 3 6\n2 8 1\n7 2 3\n1 4 9\n",
        ",0,1,2\n0,5,3,6\n1,2,8,1\n2,7,2,3\n3,1,4,9\n",
        "Job,1,2,3\nA,5,3,6\nB,2,8,1\nC,7,2,3\nD,1,4,9\n",
        "Week 12\n\nJob no.;M1;M2;M3;Total\n17;5,0;3;6;14\n11;2;8;1;11\n40;7;2;3;12\n8;1;4;9;14\n",
        "Order\tCustomer\tx\ty\tz\tDue\nA1\tLee\t5\t3\t6\t40\nA2\tLee\t2\t8\t1\t9\nA3\tOz\t7\t2\t3\t9\nA4\tOz\t1\t4\t9\t9\n",
        ",1,2,3\n1,5,3,6\n2,2,8,1\n3,7,2,3\n4,1,4,9\n",
        "WO,Print,Label,Pack,Customer ID,Gesamt\n101,5,3,6,7,14\n108,2,8,1,7,11\n104,7,2,3,9,12\n230,1,4,9,3,14\n",
        "job,a,b,c\n,min,min,min\nA,5,3,6\nB,2,8,1\nC,7,2,3\nD,1,4,9\nTotal (min),15,17,19\nAverage,3.75,4.25,4.75\n",
        "job,a,b,c\nA,5,3,6\nB,2,8,1\nC,7,2,3\nD,1,4,9\n,15,17,19\n",
        "machine,J1,J2,J3,J4\nsaw,5,2,7,1\ndrill,3,8,2,4\npack,6,1,3,9\n",
        ",A,B,C,D\nM1,5,2,7,1\nM2,3,8,2,4\nM3,6,1,3,9\n",
        "4\n3\n5 2 7 1\n3 8 2 4\n6 1 3 9\n",
        "Job,Task 1,Task 2,Task 3\nA,5,3,6\nB,2,8,1\nC,7,2,3\nD,1,4,9\n",
        "Job,Cut,Weight check,Sum of Glue,Avg,Due day\nA,5,3,6,4.7,1\nB,2,8,1,3.7,2\nC,7,2,3,4,2\nD,1,4,9,4.7,3\n",
        "Machine/Job,A,B,C,D\nsaw,5,2,7,1\ndrill,3,8,2,4\npack,6,1,3,9\n",
        "4 3 shop4_3\n5 2 7 1\n3 8 2 4\n6 1 3 9\n",
        "shop 4 3\n5 2 7 1\n3 8 2 4\n6 1 3 9\n",
        "3 machines, 4 jobs\n5 2 7 1\n3 8 2 4\n6 1 3 9\n",
        "m=3 n=4\n5 3 6\n2 8 1\n7 2 3\n1 4 9\n",
        "M1: 5 2 7 1\nM2: 3 8 2 4\nM3: 6 1 3 9\n",
        "Job,1,2,3,4\nMachine 1,5,2,7,1\nMachine 2,3,8,2,4\nMachine 3,6,1,3,9\n",
        "Operation,Order A,Order B,Order C,Order D\nsaw,5,2,7,1\ndrill,3,8,2,4\npack,6,1,3,9\n",
        "Job,Minutes,,\n,Cut,Sew,Pack\n7,5,3,6\n9,2,8,1\n8,7,2,3\n2,1,4,9\n",
        "Job,Machine,,\n,1,2,3\n1,5,3,6\n2,2,8,1\n3,7,2,3\n4,1,4,9\n",
        "job,a,b,c\nA,5 min,3 min,6 min\nB,2 min,8 min,1 min\nC,7 min,2 min,3 min\nD,1 min,4 min,9 min\n",
        "job,a,b,c\nA,0:05,0:03,0:06\nB,0:02,0:08,0:01\nC,0:07,0:02,0:03\nD,0:01,0:04,0:09\n",
        "4 3\n0 5 1 3\n2 6\n0 2 1 8\n2 1\n0 7 1 2\n2 3\n0 1 1 4\n2 9\n",
    ] {
        let problem = as_flow_shop(file).unwrap();
        assert_has_times(&problem, &TIMES, file);
        let best = Solver::new().solve(&problem).unwrap();
        let mut written = Vec::new();
        problem.write_solution(&best, &mut written).unwrap();
        assert_eq!(problem.parse_solution(&written).unwrap(), best, "{file}");
    }
    let chosen = ["3", "Release", "2"]
        .into_iter()
        .fold(ReadOptions::new(), |options, column| {
            options.column(Role::Machine, column)
        });
    let file = "job,c,a,Release,x\nA,6,5,3,0\nB,1,2,8,0\nC,3,7,2,0\nD,9,1,4,0\n";
    assert_has_times(
        &Problem::parse_with("shop", file.as_bytes(), &chosen).unwrap(),
        &TIMES,
        file,
    );
    let mixed = as_flow_shop("job,cut (min),weld (h)\nA,5,1\n").unwrap_err();
    assert!(mixed.to_string().contains("different units"));
    let skipping = as_flow_shop("job,a,b\nx,1.5,\ny,-,2\n").unwrap();
    assert_has_times(&skipping, &[[1.5, 0.0], [0.0, 2.0]], "");
    assert!(skipping.notes()[0].contains("2 empty cells"));
}

#[test]
fn bad_files_are_refused_with_the_cause() {
    let sandbox = Sandbox::new();
    for (file, flags, cause) in [
        (
            PAIRS.replace("0 2 1 8", "1 2 0 8"),
            "",
            "line 3: this is a job shop",
        ),
        (
            "Nb of jobs, Nb of Machines\n2 2 1 1 9 9\nTimes\n1 2\n3 4\nMachines\n2 1\n1 2\n".into(),
            "",
            "job shop",
        ),
        (
            MACHINE_ROWS.replace("6 1 3 9\n", ""),
            "",
            "ends before a time of machine 3",
        ),
        (
            MACHINE_ROWS.replace("1 3 9", "1 3"),
            "",
            "line 4: found 3 numbers in a row that needs 4",
        ),
        (
            MACHINE_ROWS.replace("8", "-8").replace("-873", "873"),
            "",
            "line 3: expected a time of machine 2",
        ),
        (
            "number of jobs\n2001 5\n1 2 3\n".into(),
            "",
            "from 1 to 2000",
        ),
        (SHEET.into(), "", "--as flow-shop"),
        (
            SHEET.replace("shirt", "Total"),
            " --as flow-shop",
            "if so, use --rows 3..5",
        ),
        (
            SHEET.replace("sock", "Due"),
            " --as flow-shop",
            "if so, use --rows 2..4",
        ),
        (
            format!("{SHEET}together,15,17,19\n"),
            " --as flow-shop",
            "if so, use --rows 2..5, and if not, --rows 2..6",
        ),
        (
            "a,b,c\n1,2,3\n4,4,8\n".into(),
            " --as flow-shop",
            "--columns machine=1,machine=2,",
        ),
        (
            "Kit,a,b\n417,5,3\n802,2,8\n".into(),
            " --as flow-shop",
            "if so, use --labels both",
        ),
        (
            "Job,a,b\nM1,5,3\nM2,2,8\n".into(),
            " --as flow-shop",
            "--jobs-in columns",
        ),
        (
            "job,a,b\nA,5,0:09\nB,9,0:03\n".into(),
            " --as flow-shop",
            "`5` and `0:09` are in different units",
        ),
        (
            "9\n3\n5 2 7 1\n3 8 2 4\n6 1 3 9\n".into(),
            " --as flow-shop",
            "line 1: these numbers stand above",
        ),
        (
            "4 2\n0 5 1 9\n0 9 1 3\n".into(),
            "",
            "ends before a machine of job 3",
        ),
        (
            SHEET.replace("8", "soon"),
            " --as flow-shop",
            "line 3: column 3: `soon` is not a time",
        ),
        (
            SHEET.replace("hat", "coat"),
            " --as flow-shop",
            "repeated from line 3",
        ),
        (
            SHEET.replace("2,8,1", "2,1"),
            " --as flow-shop",
            "line 3: column 4",
        ),
    ] {
        sandbox.write("shop.txt", file);
        sandbox.assert_refuses(&format!("solve shop.txt{flags}"), 1, cause);
    }
    assert!(Problem::from_flow_shop("bad", &[[1.0, f64::NAN]]).is_err());
    assert!(Problem::from_flow_shop("ragged", &[vec![1.0, 2.0], vec![1.0]]).is_err());
}

#[test]
fn one_of_several_instances_is_picked() {
    let sandbox = Sandbox::new();
    sandbox.write("set.txt", format!("Two shops, from 1995.\n+++\ninstance tiny\n+++\nA 1x3 shop\n1 3\n0 1 1 1 2 1\n+++\ninstance Big\n{PAIRS}+++ END +++\n"));
    sandbox.assert_refuses("solve set.txt", 1, "2 Big: 4 jobs on 3 machines");
    sandbox.assert_refuses("solve set.txt --pick 3", 2, "1 tiny, 2 Big");
    assert_eq!(sandbox.json("solve set.txt --pick 1")["cost"], 3);
    let found = sandbox.json("solve set.txt --pick big --out best.txt");
    assert_eq!(
        sandbox.json("evaluate set.txt best.txt --pick 2")["cost"],
        found["cost"]
    );
    sandbox
        .run("study --instance set.txt --pick big --crossover ox --runs 2 --generations 5 --out s");
    assert!(sandbox.read("s/report.html").contains("--pick=big"));
}

#[test]
fn a_sheet_is_written_in_order_and_drawn() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", SHEET.replace("Sew", "<Sew>"));
    let found = sandbox.json("solve jobs.csv --as flow-shop --out plan.csv --plot plan.svg");
    assert_eq!(found["cost"], 24);
    assert!(
        sandbox
            .read("plan.csv")
            .starts_with("Job,Cut,<Sew>,Pack\nsock,1,4,9\n")
    );
    assert_eq!(
        sandbox.json("evaluate jobs.csv plan.csv --as flow-shop")["cost"],
        24
    );
    let chart = sandbox.read("plan.svg");
    assert!(chart.contains("&lt;Sew&gt;") && chart.contains("shirt"));
    assert_eq!(
        chart.matches("<rect").count(),
        1 + 2 * 4 * 3,
        "a bar and its outline for each operation"
    );
}
