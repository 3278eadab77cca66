//! The commands and their flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, value_parser};
use permevo::catalog::Feature;

use super::reading::Reading;
use super::values::{feature, finite, seconds};
use crate::study::Shard;
use crate::{Backend, Method};

/// Evolutionary search over permutations: reproduce and extend Cicirello's 2023 study of
/// operators, solve a tour, assignment, scheduling or flow shop problem, or minimize your own cost.
#[derive(Parser)]
#[command(name = "permevo", version)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run the paper's study, and compare it with the published results
    Reproduce(Run),
    /// Run any study; each setting defaults to the paper's
    #[command(
        after_help = "Examples:\n  permevo study --crossover none,uobx:u=0.1..0.9/0.1 --generations 1000\n  \
        permevo study --crossover none --mutation all --runs 20\n  permevo study --instance stops.csv\n  \
        permevo study --instance tours/ --method ga,anneal,minimize --crossover ox --mutation two-change --evaluations 20000"
    )]
    Study(Design),
    /// Measure a landscape: fitness-distance correlation, and each operator's autocorrelation and inheritance
    #[command(alias = "analyze")]
    Analyse(super::analyse::Options),
    /// Join the folders of a study's shards
    Merge {
        /// One folder for each shard
        #[arg(required = true, value_name = "DIR")]
        folders: Vec<PathBuf>,
        /// The folder for the whole study
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
    /// Rebuild the summary, figures and report of a study
    Report(Reporting),
    /// List the operators, and what the paper finds each good for
    Operators {
        /// Only those that suit this feature
        #[arg(long = "for", value_parser = feature())]
        feature: Option<Feature>,
        /// Print a Markdown table
        #[arg(long)]
        markdown: bool,
    },
    /// Optimise a tour, a job sheet, a flow shop, an assignment or an ordering, from a sheet or a benchmark file
    #[command(
        after_help = "A CSV file holds points (name,x,y or name,lat,lon), a matrix of costs, or edges (from,to,cost).\n\
        With --as flow-shop it holds a row for each job and a column for each machine."
    )]
    Solve(Solve),
    /// Find the best order for a cost that a program of yours works out
    #[command(
        after_help = "The program reads one order a line, as numbers from 0 with spaces between. For each it prints\n\
        one number on a line, and flushes its output. It prints inf for an order that is not allowed.\n\n\
        Example:\n  permevo minimize --length 30 --evaluations 20000 -- python3 cost.py"
    )]
    Minimize(super::minimize::Options),
    /// Give the cost of a solution, or say what is wrong with it
    Evaluate {
        /// The problem
        file: PathBuf,
        /// A solution file, or a plain list of the items
        solution: PathBuf,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        reading: Reading,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Reporting {
    /// A results folder, or one with the paper's haystack.xover.*.txt files
    #[arg(value_name = "DIR")]
    pub(super) folder: PathBuf,
    /// Write here instead of in that folder
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    /// Compare the algorithms at this checkpoint: 1, 2, 5, 10, 20 and so on, or the last
    #[arg(long, value_name = "N")]
    pub(super) generation: Option<u64>,
    /// The same, for a study whose budget is in evaluations
    #[arg(long, value_name = "N", conflicts_with = "generation")]
    pub(super) evaluations: Option<u64>,
    /// Give gaps to the costs in this file, which has a name and a cost on each line
    #[arg(long, value_name = "FILE")]
    pub(super) best_known: Option<PathBuf>,
    #[command(flatten)]
    pub(super) showing: Showing,
}

#[derive(Args)]
pub(super) struct Showing {
    /// Test this algorithm against each of the others
    #[arg(long, value_name = "NAME")]
    pub(super) baseline: Option<String>,
    /// Draw costs on a logarithmic axis
    #[arg(long)]
    pub(super) log_cost: bool,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Run {
    /// The results folder; the same command resumes in it [default: under results/]
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    /// Runs of each algorithm on each landscape [default: 100, or 20 on an instance]
    #[arg(long, value_name = "N")]
    pub(super) runs: Option<usize>,
    /// Generations in a run [default: 10000, or 1000 on an instance]
    #[arg(long, value_name = "N")]
    pub(super) generations: Option<u64>,
    /// The seed of every run's stream
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(super) seed: u64,
    /// [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub(super) threads: Option<u16>,
    /// auto, scalar, portable, avx2, avx512 or neon; all give the same results
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub(super) backend: Backend,
    /// Run part K of N, from 1, to be joined by `permevo merge`
    #[arg(long, value_name = "K/N")]
    pub(super) shard: Option<Shard>,
    #[command(flatten)]
    pub(super) showing: Showing,
}

#[derive(Args)]
pub(super) struct Design {
    /// A comma list of the paper's features, or of distances such as reinsertion and k-cycle:k=3; or
    /// all-distances [default: all, the paper's five]
    #[arg(long, value_name = "LIST")]
    pub(super) landscape: Vec<String>,
    /// A comma list of evolve, ga, anneal, climb and minimize [default: evolve, the paper's EA]
    ///
    /// ga is a conventional GA. It takes parameters, as in ga:selection=rank:pm=0.5, and numbers may be swept:
    ///   selection=tournament (k=2), rank (pressure=2), truncation (share=0.5) or proportional
    ///   replacement=generational (elite=1) or plus (lambda=the population)
    ///   pc=0.9 and pm=0.2, the rates of crossover and mutation
    #[arg(long, value_name = "LIST", verbatim_doc_comment)]
    pub(super) method: Vec<String>,
    /// A comma list of none, NAME, NAME:KEY=VALUE, or sweeps such as uobx:u=0.1..0.9/0.1 [default: all]
    #[arg(long, value_name = "LIST")]
    pub(super) crossover: Vec<String>,
    /// The same for mutations, or all; see `permevo operators` [default: swap]
    #[arg(long, value_name = "LIST")]
    pub(super) mutation: Vec<String>,
    /// The length of the permutations, or a list or a sweep such as 20..100/20 [default: 100]
    #[arg(long, value_name = "LIST")]
    pub(super) length: Vec<String>,
    /// The number of members, or a list or a sweep [default: 100]
    #[arg(long, value_name = "LIST")]
    pub(super) population: Vec<String>,
    /// A problem file or a folder of them; it may be given again. With one file and no lists, screen
    /// all operators and pair the leaders
    #[arg(long, value_name = "PATH", num_args = 1.., conflicts_with_all = ["landscape", "length"])]
    pub(super) instance: Vec<PathBuf>,
    /// Give gaps to the costs in this file, which has an instance's name and a cost on each line
    #[arg(long, value_name = "FILE", requires = "instance")]
    pub(super) best_known: Option<PathBuf>,
    /// Evaluations in a run, in place of generations
    #[arg(long, value_name = "N", conflicts_with = "generations")]
    pub(super) evaluations: Option<u64>,
    #[command(flatten)]
    pub(super) run: Run,
    #[command(flatten)]
    pub(super) reading: Reading,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Solve {
    /// The problem; its format is told from its content
    pub(super) file: PathBuf,
    /// [default: 10, or none with --generations or --evaluations]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) time_limit: Option<Duration>,
    /// Stop at this cost or better
    #[arg(long, value_name = "COST", value_parser = finite)]
    pub(super) target: Option<f64>,
    /// Stop after this many generations, which makes the result repeatable
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub(super) generations: Option<u64>,
    /// The seed of the search
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(super) seed: u64,
    /// [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub(super) threads: Option<u16>,
    /// auto, scalar, portable, avx2, avx512 or neon; all give the same results
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub(super) backend: Backend,
    /// How to search [default: tailored, or evolve if an operator is given]
    #[arg(long, value_name = "NAME")]
    pub(super) method: Option<Method>,
    /// The budget of anneal, climb or minimize, which makes the result repeatable
    #[arg(long, alias = "moves", value_name = "N", value_parser = value_parser!(u64).range(1..=1 << 62))]
    pub(super) evaluations: Option<u64>,
    /// The crossover of evolve or ga [default: none]
    #[arg(long, value_name = "NAME")]
    pub(super) crossover: Option<String>,
    /// The mutation [default: swap in the EA, and else one that suits the problem]
    #[arg(long, value_name = "NAME")]
    pub(super) mutation: Option<String>,
    /// Start from this solution, and never return a worse one
    #[arg(long, value_name = "SOLUTION")]
    pub(super) from: Option<PathBuf>,
    /// Write the format's own solution file; for CSV, the rows in order
    #[arg(long, value_name = "FILE")]
    pub(super) out: Option<PathBuf>,
    /// Draw the solution
    #[arg(long, value_name = "FILE.svg")]
    pub(super) plot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) reading: Reading,
}
