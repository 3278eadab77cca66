//! One machine's weighted tardiness, with setups that depend on the job before.

use permevo::Element;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Job {
    pub(crate) duration: i64,
    pub(crate) weight: i64,
    pub(crate) due: i64,
}

impl Job {
    #[inline]
    pub(crate) fn cost(&self, finish: i64) -> i64 {
        self.weight * (finish - self.due).max(0)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub(crate) jobs: Vec<Job>,
    /// A row for each job before, and a last one for the start.
    pub(crate) setups: Vec<i32>,
}

impl Schedule {
    /// The number of jobs, which also stands for the start as a job before.
    pub(crate) fn len(&self) -> usize {
        self.jobs.len()
    }

    #[inline]
    pub(crate) fn setup(&self, before: usize, job: usize) -> i64 {
        self.setups[before * self.len() + job].into()
    }

    /// Each job with the time that it finishes.
    pub(crate) fn finishes<E: Element>(&self, order: &[E]) -> impl Iterator<Item = (usize, i64)> {
        order.iter().scan((self.len(), 0), |(before, now), job| {
            *now += self.setup(*before, job.index()) + self.jobs[job.index()].duration;
            *before = job.index();
            Some((*before, *now))
        })
    }

    pub(crate) fn cost<E: Element>(&self, order: &[E]) -> i64 {
        self.finishes(order)
            .map(|(job, finish)| self.jobs[job].cost(finish))
            .sum()
    }
}
