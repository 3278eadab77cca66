//! A flow shop from the numbers in a program.

use std::sync::Arc;

use permevo_engine::error::within;
use permevo_problems::flow_shop::{FlowShop, MAX_JOBS, MAX_MACHINES, MAX_TIME};

use super::{check_rows, checked};
use crate::problem::Names;
use crate::{Error, Problem};

impl Problem {
    /// Jobs that each pass every machine in turn, for the earliest finish. `times` has a row for
    /// each job, with its time on each machine.
    ///
    /// ```
    /// use permevo_runner::{Problem, Solver};
    ///
    /// let problem = Problem::from_flow_shop("line", &[[4.0, 1.0], [1.0, 3.5]])?;
    /// let best = Solver::new().solve(&problem)?;
    /// assert_eq!(best.order().as_slice(), [1, 0]);
    /// assert_eq!(best.cost().to_f64(), 6.0);
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless there are 1 to 2,000 jobs with the same 1 to 200 machines, and each time is from 0 to 10⁹.
    pub fn from_flow_shop(name: &str, times: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        within("the number of jobs", times.len(), 1..=MAX_JOBS)?;
        let machines = times[0].as_ref().len();
        within("the number of machines", machines, 1..=MAX_MACHINES)?;
        check_rows("the times", times, machines)?;
        let mut given = Vec::new();
        for (job, row) in times.iter().enumerate() {
            for (machine, &time) in row.as_ref().iter().enumerate() {
                let what = format_args!("the time of job {job} on machine {machine}");
                given.push(checked(what, time, 0.0..=MAX_TIME)?);
            }
        }
        Ok(Self::in_memory(
            name,
            Arc::new(FlowShop::new(machines, Names::FROM_0, given)),
        ))
    }
}
