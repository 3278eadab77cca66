//! Job sheets, and flow shops by other objectives, against a plain model in the user's own numbers.

use permevo::internal::below;
use permevo_runner::{Format, Objective, Operation, Problem, ReadOptions, Solver, Stop};
use rand_pcg::Pcg64Mcg;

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
