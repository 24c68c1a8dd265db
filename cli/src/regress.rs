//! `harqgen regress` and `harqgen signoff`.

use std::path::{Path, PathBuf};

use clap::value_parser;
use harqgen_sim::mutation::Effort;
use harqgen_sim::regress::{self, Plan, Shard, Subject};
use harqgen_sim::report::{Check, Report};
use harqgen_sim::signoff::sign_off;
use harqgen_sim::{Error, Result};

use crate::Verdict;
use crate::console::{self, Progress};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  harqgen regress --out report
  harqgen regress --config harq.toml --rtl block --seeds 100
  harqgen regress --shard 1/2 --out a; harqgen regress --shard 2/2 --out b
  harqgen regress --merge a b --out report")]
pub struct Arguments {
    /// Where the reports and the evidence of failures go
    #[arg(short, long, default_value = "harqgen-out/regress", value_name = "DIR")]
    out: PathBuf,
    /// Seeds for each block
    #[arg(long, default_value_t = 2, value_name = "N", value_parser = value_parser!(u64).range(1..=100_000))]
    seeds: u64,
    /// The length of each job; blocks with less to cover get a part of it
    #[arg(long, default_value_t = 50_000, value_name = "N", value_parser = value_parser!(u64).range(1..1 << 40))]
    subframes: u64,
    /// Run only the blocks whose names contain this; may be repeated
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Run this configuration in place of the matrix
    #[arg(long, value_name = "CONFIG", conflicts_with = "only")]
    config: Option<PathBuf>,
    /// Take its sources from this directory, edited or not
    #[arg(long, value_name = "DIR", requires = "config")]
    rtl: Option<PathBuf>,
    /// Run only every Nth job, from the Ith
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Keep the results that an interrupted run of the same jobs left in --out
    #[arg(long)]
    resume: bool,
    /// Submit the shards with sbatch as a job array, wait, and merge them
    #[arg(long, conflicts_with_all = ["shard", "resume"])]
    slurm: bool,
    /// The most tasks in that array
    #[arg(long, default_value_t = 8, value_name = "N", requires = "slurm", value_parser = value_parser!(u16).range(1..))]
    tasks: u16,
    /// Run nothing: merge the results of shards from these directories
    #[arg(long, num_args = 1.., value_name = "DIR",
        conflicts_with_all = ["seeds", "subframes", "only", "config", "shard", "resume", "slurm"])]
    merge: Vec<PathBuf>,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  harqgen signoff --out signoff")]
pub struct SignOffArguments {
    /// Where the reports and the evidence of failures go
    #[arg(short, long, default_value = "harqgen-out/signoff", value_name = "DIR")]
    out: PathBuf,
    /// Seeds for each block of the regression
    #[arg(long, default_value_t = 4, value_name = "N", value_parser = value_parser!(u64).range(1..=100_000))]
    seeds: u64,
    /// The length of its longest jobs
    #[arg(long, default_value_t = 100_000, value_name = "N", value_parser = value_parser!(u64).range(1..1 << 40))]
    subframes: u64,
    /// The number of mutants
    #[arg(long, default_value_t = Effort::default().mutants, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000))]
    mutants: u32,
    /// Decides which mutants Yosys picks
    #[arg(long, default_value_t = Effort::default().seed, value_name = "N", value_parser = value_parser!(u32).range(..1 << 31))]
    mutant_seed: u32,
}

pub fn execute(arguments: Arguments) -> Result<Verdict> {
    let Arguments { ref out, seeds, subframes, only, config, rtl, .. } = arguments;
    // Absolute, so that other shards and the commands in the report find them.
    let absolute = |path: PathBuf| std::path::absolute(&path).map_err(Error::reading(&path));
    let (config, rtl) = (config.map(absolute).transpose()?, rtl.map(absolute).transpose()?);
    let plan =
        Plan { seeds, subframes, only, subject: config.map(|config| Subject { config, rtl }) };
    let report = if !arguments.merge.is_empty() {
        regress::merge(&arguments.merge, out)?
    } else if arguments.slurm {
        console::note("submitting the job array, and waiting for it");
        regress::submit(&plan, arguments.tasks.into(), out)?
    } else {
        let (progress, shard) = (Progress::default(), arguments.shard.unwrap_or(Shard::WHOLE));
        regress::run(&plan, shard, out, arguments.resume, |done, all| {
            progress.show("jobs", done, all)
        })?
    };
    print(&report, out)
}

pub fn execute_signoff(arguments: &SignOffArguments) -> Result<Verdict> {
    let plan = Plan {
        seeds: arguments.seeds,
        subframes: arguments.subframes,
        only: Vec::new(),
        subject: None,
    };
    let progress = Progress::default();
    let effort =
        Effort { mutants: arguments.mutants, seed: arguments.mutant_seed, ..Effort::default() };
    let report =
        sign_off(&plan, effort, &arguments.out, |unit, done, all| progress.show(unit, done, all))?;
    drop(progress);
    print(&report, &arguments.out)
}

fn print(report: &Report, out: &Path) -> Result<Verdict> {
    for job in &report.jobs {
        if let (Some(mismatch), Some(evidence)) = (&job.mismatch, &job.evidence) {
            let (block, seed, directory) = (&job.block, job.seed, out.display());
            console::result(format_args!("{block}, seed {seed}: {mismatch}"))?;
            console::result(format_args!(
                "reproduce, in {directory}, with:\n  {}\n",
                evidence.command
            ))?;
        }
    }
    for Check { name, result, passed, is_gate } in report.checks() {
        let mark = if passed {
            "met"
        } else if is_gate {
            "MISSED"
        } else {
            "below"
        };
        console::result(format_args!("{mark:6} {name}: {result}"))?;
    }
    console::note(format_args!("wrote {}", out.join("report.html").display()));
    Ok(Verdict::of(report.passed()))
}
