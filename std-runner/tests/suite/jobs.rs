//! Job sheets, and flow shops by other objectives, against a plain model in the user's own numbers.

use permevo::internal::below;
use permevo_runner::{Format, Objective, Operation, Problem, ReadOptions, Solver, Stop};
use rand_pcg::Pcg64Mcg;

use crate::common::Sandbox;

const OBJECTIVES: [Objective; 5] = [
    Objective::Tardiness,
    Objective::LateJobs,
    Objective::Completion,
    Objective::MaxLateness,
    Objective::Makespan,
];
const FAMILIES: [&str; 3] = ["red", "green", "blue"];

/// Its numbers are tenths, so that the model is exact where floats are not.
#[derive(Debug)]
struct Job {
    duration: i64,
    release: i64,
    due: Option<i64>,
    weight: i64,
    family: usize,
    after: Vec<usize>,
}

#[derive(Debug)]
struct Plant {
    jobs: Vec<Job>,
    changeovers: [[i64; 3]; 3],
    machines: usize,
    objective: Objective,
}

fn tenths(value: i64) -> f64 {
    value as f64 / 10.0
}

/// In hundredths.
fn plain_cost(objective: Objective, jobs: &[Job], ends: &[i64]) -> i64 {
    let lateness = jobs
        .iter()
        .zip(ends)
        .filter_map(|(job, end)| Some((job, end - job.due?)));
    match objective {
        Objective::Tardiness => lateness.map(|(job, late)| job.weight * late.max(0)).sum(),
        Objective::LateJobs => 100 * lateness.filter(|it| it.1 > 0).count() as i64,
        Objective::Completion => jobs
            .iter()
            .zip(ends)
            .map(|(job, end)| job.weight * end)
            .sum(),
        Objective::MaxLateness => 10 * lateness.map(|it| it.1).max().unwrap(),
        _ => 10 * ends.iter().max().unwrap(),
    }
}

fn hundredths(cost: f64) -> i64 {
    assert!(
        (cost * 100.0 - (cost * 100.0).round()).abs() < 1e-6,
        "{cost}"
    );
    (cost * 100.0).round() as i64
}

impl Plant {
    /// Each bit of `mix` adds a column, or fractions.
    fn random(len: usize, mix: usize, objective: Objective, rng: &mut Pcg64Mcg) -> Self {
        let [
            has_releases,
            has_weights,
            has_families,
            has_precedences,
            has_fractions,
        ] = std::array::from_fn(|bit| mix >> bit & 1 == 1);
        let step = if has_fractions { 1 } else { 10 };
        let machines = 1 + below(rng, 3);
        let horizon = 1 + 6 * len / machines;
        let mut draw = |bound: usize| below(rng, bound) as i64;
        let job = |index: usize| Job {
            duration: step * draw(12),
            release: if has_releases {
                step * draw(horizon)
            } else {
                0
            },
            due: (index == 0 || draw(6) > 0).then(|| step * (draw(horizon + 4) - 2)),
            weight: if has_weights { step * draw(6) } else { 10 },
            family: draw(3) as usize,
            after: (index + 1..len)
                .filter(|_| has_precedences && draw(len) == 0)
                .collect(),
        };
        Self {
            jobs: (0..len).map(job).collect(),
            changeovers: [[(); 3]; 3]
                .map(|row| row.map(|()| if has_families { step * draw(9) } else { 0 })),
            machines,
            objective,
        }
    }

    fn problem(&self) -> Problem {
        let row = |(job, index): (&Job, usize)| {
            let [duration, release, weight] = [job.duration, job.release, job.weight].map(tenths);
            let due = job.due.map_or(String::new(), |it| tenths(it).to_string());
            let after = Vec::from_iter(job.after.iter().map(|it| format!("j{it}"))).join(" ");
            format!(
                "j{index},{duration},{release},{due},{weight},{},{after}\n",
                FAMILIES[job.family]
            )
        };
        let rows = String::from_iter(self.jobs.iter().zip(0..).map(row));
        let sheet = format!("job,duration,release,due,weight,family,after\n{rows}");
        Problem::parse("plant", sheet.as_bytes())
            .and_then(|it| it.with_machines(self.machines))
            .and_then(|it| it.with_objective(self.objective))
            .and_then(|it| {
                it.with_changeovers(&FAMILIES, &self.changeovers.map(|row| row.map(tenths)))
            })
            .unwrap()
    }

    fn start(&self, job: usize, before: Option<usize>, ends: &[Option<i64>]) -> Option<i64> {
        let Job {
            release,
            family,
            after,
            ..
        } = &self.jobs[job];
        let is_free = before.map_or(Some(0), |it| {
            Some(ends[it]? + self.changeovers[self.jobs[it].family][*family])
        })?;
        after.iter().try_fold(is_free.max(*release), |start, &it| {
            Some(start.max(ends[it]?))
        })
    }

    /// Puts every job that is left on every machine, in the order of their starts.
    fn brute_force(
        &self,
        since: i64,
        latest: &mut [Option<usize>],
        ends: &mut [Option<i64>],
    ) -> i64 {
        if let Some(ends) = ends.iter().copied().collect::<Option<Vec<_>>>() {
            return plain_cost(self.objective, &self.jobs, &ends);
        }
        let mut least = i64::MAX;
        let in_use = latest.iter().flatten().count();
        for job in 0..ends.len() {
            for machine in 0..self.machines.min(in_use + 1) {
                let before = latest[machine];
                if let (None, Some(start)) = (ends[job], self.start(job, before, ends))
                    && start >= since
                {
                    ends[job] = Some(start + self.jobs[job].duration);
                    latest[machine] = Some(job);
                    least = least.min(self.brute_force(start, latest, ends));
                    latest[machine] = before;
                    ends[job] = None;
                }
            }
        }
        least
    }

    fn optimum(&self) -> i64 {
        self.brute_force(
            0,
            &mut vec![None; self.machines],
            &mut vec![None; self.jobs.len()],
        )
    }

    /// Each job starts just when the rule says. Returns the cost.
    fn check(&self, operations: &[Operation]) -> i64 {
        let mut latest = vec![None; self.machines];
        let mut ends = vec![None; self.jobs.len()];
        for operation in operations {
            let job = operation.job();
            let start = self
                .start(job, latest[operation.machine()].replace(job), &ends)
                .unwrap();
            let end = start + self.jobs[job].duration;
            assert_eq!(
                [operation.start(), operation.end()],
                [start, end].map(tenths),
                "{self:?}"
            );
            assert_eq!(
                operation.lateness(),
                self.jobs[job].due.map(|due| tenths(end - due))
            );
            assert_eq!(ends[job].replace(end), None);
        }
        plain_cost(
            self.objective,
            &self.jobs,
            &Vec::from_iter(ends.into_iter().map(Option::unwrap)),
        )
    }

    /// Checks the timetable, and that its file reads back. Returns the cost, and why the search stopped.
    fn solve(&self, solver: &Solver) -> (i64, Stop) {
        let problem = self.problem();
        let best = solver.solve(&problem).unwrap();
        let cost = self.check(&problem.operations(&best).unwrap());
        assert_eq!(hundredths(best.cost().to_f64()), cost, "{self:?}");
        let mut file = Vec::new();
        problem.write_solution(&best, &mut file).unwrap();
        let read = problem.parse_solution(&file).unwrap();
        assert_eq!(
            (read.cost(), read.notes()),
            (best.cost(), &[][..]),
            "{self:?}"
        );
        let again = Solver::new().generations(0).starting_from_solution(&read);
        assert!(again.solve(&problem).unwrap().cost() <= best.cost());
        (cost, best.stop().unwrap())
    }
}

#[test]
fn small_sheets_equal_brute_force_for_every_objective_and_mix_of_columns() {
    let rng = &mut Pcg64Mcg::new(1);
    for mix in 0..32 {
        for objective in OBJECTIVES {
            let plant = Plant::random(1 + below(rng, 7), mix, objective, rng);
            assert_eq!(
                plant.solve(&Solver::new()),
                (plant.optimum(), Stop::Optimal),
                "{plant:?}"
            );
        }
    }
}

#[test]
fn the_annealer_finds_the_optimum_of_eight_jobs() {
    let rng = &mut Pcg64Mcg::new(3);
    for mix in [0, 7, 15, 23, 31] {
        for objective in OBJECTIVES {
            let plant = Plant::random(8, mix, objective, rng);
            assert_eq!(
                plant.solve(&Solver::new().generations(8)).0,
                plant.optimum(),
                "{plant:?}"
            );
        }
    }
}

#[test]
fn every_method_gives_a_true_timetable() {
    use permevo_runner::Method::{Anneal, Evolve, Minimize};
    let rng = &mut Pcg64Mcg::new(5);
    for (mix, objective) in [7, 15, 31, 23, 8].into_iter().zip(OBJECTIVES) {
        let plant = Plant::random(40, mix, objective, rng);
        let tailored = plant.solve(&Solver::new().generations(2)).0;
        for solver in [
            Solver::new().method(Evolve).generations(5),
            Solver::new().method(Anneal).evaluations(500),
            Solver::new().method(Minimize).evaluations(500),
        ] {
            assert!(plant.solve(&solver).0 >= tailored, "{plant:?}");
        }
    }
}

#[test]
fn a_flow_shop_takes_each_objective() {
    let rng = &mut Pcg64Mcg::new(7);
    for (len, objective) in [6, 30]
        .into_iter()
        .flat_map(|len| OBJECTIVES.map(|it| (len, it)))
    {
        let jobs = Plant::random(len, 0b10010, objective, rng).jobs;
        let times = |job: &Job| [job.duration, job.family as i64 + 2];
        let row = |(job, index): (&Job, usize)| {
            let due = job.due.map_or(String::new(), |it| tenths(it).to_string());
            let [cut, sew] = times(job).map(tenths);
            format!("j{index},{cut},{sew},{due},{}\n", tenths(job.weight))
        };
        let sheet = format!(
            "job,cut,sew,due,weight\n{}",
            String::from_iter(jobs.iter().zip(0..).map(row))
        );
        let options = ReadOptions::new()
            .format(Format::FlowShop)
            .objective(objective);
        let problem = Problem::parse_with("line", sheet.as_bytes(), &options).unwrap();
        let cost = |order: &[u32]| {
            let mut ends = vec![0; len];
            let [mut first, mut second] = [0; 2];
            for &job in order {
                let [cut, sew] = times(&jobs[job as usize]);
                first += cut;
                second = second.max(first) + sew;
                ends[job as usize] = second;
            }
            plain_cost(objective, &jobs, &ends)
        };
        let best = Solver::new().generations(2).solve(&problem).unwrap();
        assert_eq!(hundredths(best.cost().to_f64()), cost(best.order()));
        let mut order = best.order().to_vec();
        for _ in 0..2000 {
            order.swap(below(rng, len), below(rng, len));
            assert!(cost(&order) >= cost(best.order()), "{objective}");
        }
    }
}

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
