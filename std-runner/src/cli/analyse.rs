//! `permevo analyse`.

use std::path::PathBuf;

use clap::{Args, value_parser};

use super::reading::Reading;
use super::{STOP, in_pool, instances, print, spinner};
use crate::output::{check_writable, write_whole};
use crate::{Analysis, DistanceMeasure, Error, LandscapeAnalysis};

#[derive(Debug, thiserror::Error)]
#[error("--optimum goes with one instance")]
struct SeveralInstances;

#[derive(Args)]
pub(super) struct Options {
    /// A comma list of features or distances, as for `study` [default: all, the paper's five]
    #[arg(long, value_name = "LIST")]
    landscape: Vec<String>,
    /// The length of the permutations
    #[arg(long, value_name = "N", default_value_t = 100)]
    length: usize,
    /// A problem file or a folder of them; it may be given again
    #[arg(long, value_name = "PATH", num_args = 1.., conflicts_with_all = ["landscape", "length"])]
    instance: Vec<PathBuf>,
    /// The solution that distances are measured from [default: the best that a short search finds]
    #[arg(long, value_name = "SOLUTION", requires = "instance")]
    optimum: Option<PathBuf>,
    /// A comma list, as for `study`
    #[arg(long, value_name = "LIST", default_value = "all")]
    crossover: Vec<String>,
    /// The same for mutations
    #[arg(long, value_name = "LIST", default_value = "all")]
    mutation: Vec<String>,
    /// The random orders behind each figure
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    samples: usize,
    /// The seed of the samples
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Also write the figures as CSV
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

fn subjects(options: &Options) -> Result<Vec<LandscapeAnalysis>, Error> {
    let problems = instances::read(&options.instance, &options.reading, None)?;
    match (&problems[..], &options.optimum) {
        ([], _) => {
            let list = if options.landscape.is_empty() {
                "all".into()
            } else {
                options.landscape.join(",")
            };
            let of_name = |name: &String| {
                Ok(LandscapeAnalysis::of_haystack(
                    name.parse::<DistanceMeasure>()?,
                    options.length,
                ))
            };
            crate::study::landscapes(&list)?
                .iter()
                .map(of_name)
                .collect()
        }
        (_, None) => Ok(problems.iter().map(LandscapeAnalysis::of_problem).collect()),
        ([problem], Some(path)) => {
            let optimum = problem.read_solution(path)?;
            Ok(vec![
                LandscapeAnalysis::of_problem(problem).optimum(optimum.order()),
            ])
        }
        _ => Err(Error::usage(SeveralInstances)),
    }
}

pub(super) fn analyse(options: &Options) -> Result<(), Error> {
    options.out.as_deref().map(check_writable).transpose()?;
    let mut analyses = Vec::new();
    for subject in subjects(options)? {
        let subject = subject
            .crossovers(&options.crossover.join(","))
            .mutations(&options.mutation.join(","))
            .samples(options.samples)
            .seed(options.seed);
        let spinner = spinner();
        let analysis = in_pool(options.threads, || subject.run_until(&STOP));
        spinner.finish_and_clear();
        let analysis = analysis?;
        let gap = if analyses.is_empty() { "" } else { "\n" };
        print(format!("{gap}{analysis}"))?;
        analyses.push(analysis);
    }
    match &options.out {
        Some(path) => write_whole(path, |output| Analysis::write_csv(&analyses, output)),
        None => Ok(()),
    }
}
