//! The one report on a block: jobs, coverage, rules, proofs and mutation.

mod metric;
mod render;

use std::collections::BTreeMap;

use harqgen_model::Config;
use harqgen_model::internal::Hardware;
use serde::{Deserialize, Serialize};

use crate::cosim::{Evidence, Mismatch};
use crate::coverage::{self, CodeCounts, EVIDENCE, RuleEvidence, line_exclusion, toggle_exclusion};
use crate::formal::Proofs;
use crate::four_state::FourState;
use crate::mutation::Mutation;
use crate::regress::{Job, JobResult, Plan, Shard};
pub use metric::{Exclusion, Metric};

/// The version of `report.json`.
const FORMAT: u32 = 1;

/// How a job ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum JobStatus {
    /// Model and RTL agreed throughout.
    Passed,
    /// They differed, or an assertion failed.
    Failed,
    /// It should have run, and there is no result.
    Lost,
    /// It belongs to another shard, which has left no result here.
    Elsewhere,
}

/// One job in a report.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct JobRow {
    /// The name of its block.
    pub block: String,
    /// Its seed.
    pub seed: u64,
    /// How it ended.
    pub status: JobStatus,
    /// Subframes in which model and RTL agreed.
    pub subframes: u64,
    /// Output words in those.
    pub words: u64,
    /// The first difference.
    pub mismatch: Option<Mismatch>,
    /// The files that show it.
    pub evidence: Option<Evidence>,
}

/// One block of the matrix.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BlockRow {
    /// What it is built with.
    pub hardware: Hardware,
    /// Its settings after a reset.
    pub config: Config,
}

/// One rule, and why it can be trusted.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RuleRow {
    /// Its identifier, by which scenarios name it.
    pub id: String,
    /// Specification and clause.
    pub clause: String,
    /// The rule.
    pub rule: String,
    /// Tests whose expected values did not come from the model.
    pub tests: Vec<String>,
    /// The other stack or the real device that confirms it.
    pub outside_source: Option<String>,
    /// Its functional points.
    pub points: usize,
    /// How many of them were hit.
    pub hit: usize,
}

/// The checks beyond the regression, each by the name of its block.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct SignOff {
    /// The formal proofs.
    pub proofs: BTreeMap<String, Proofs>,
    /// The mutation scores.
    pub mutation: BTreeMap<String, Mutation>,
    /// The replays in a four-state simulator.
    pub four_state: BTreeMap<String, FourState>,
}

/// The contents of `report.json`. It holds no dates or durations, so equal runs give equal bytes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// The version of this format.
    pub format: u32,
    /// The version of harqgen.
    pub harqgen: String,
    /// What was to be run.
    pub plan: Plan,
    /// The blocks, by name.
    pub blocks: BTreeMap<String, BlockRow>,
    /// Every job of the plan.
    pub jobs: Vec<JobRow>,
    /// Coverage of the model's declarations and of the named crosses.
    pub functional: Metric,
    /// Verilator's line coverage.
    pub line: Metric,
    /// Verilator's toggle coverage.
    pub toggle: Metric,
    /// How often each functional point was hit.
    pub hits: BTreeMap<String, u64>,
    /// Every rule of the model.
    pub rules: Vec<RuleRow>,
    /// Present only after `harqgen signoff`.
    pub signoff: Option<SignOff>,
}

/// One line of a report's summary.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Check {
    /// What was checked.
    pub name: String,
    /// What was found.
    pub result: String,
    /// Whether that meets the target.
    pub passed: bool,
    /// Whether a miss fails the run. Coverage does so only in a sign-off.
    pub is_gate: bool,
}

impl Report {
    /// `results` has an entry for each of `jobs`.
    pub(crate) fn of(
        plan: &Plan,
        jobs: &[Job],
        results: &[Option<JobResult>],
        shard: Shard,
    ) -> Self {
        let points = coverage::plan();
        let mut hits: BTreeMap<_, _> = points.iter().map(|point| (point.id(), 0)).collect();
        let mut code = CodeCounts::default();
        for result in results.iter().flatten() {
            result
                .functional
                .iter()
                .for_each(|(id, count)| *hits.entry(id.clone()).or_default() += count);
            code.merge(&result.code);
        }
        let rule_row = |&RuleEvidence { rule, tests, outside }: &RuleEvidence| {
            let own = || points.iter().filter(|point| point.rule == rule);
            let scenarios = format!("scenarios with rule {}", rule.id);
            RuleRow {
                id: rule.id.to_owned(),
                clause: rule.clause.to_owned(),
                rule: rule.text.to_owned(),
                tests: tests.iter().map(|&it| it.to_owned()).chain([scenarios]).collect(),
                outside_source: outside.map(str::to_owned),
                points: own().count(),
                hit: own().filter(|point| hits[&point.id()] > 0).count(),
            }
        };
        let block_row = |job: &Job| {
            (
                job.block.clone(),
                BlockRow { hardware: job.design().hardware(), config: *job.design().config() },
            )
        };
        let job_rows = jobs.iter().zip(results).enumerate();
        Self {
            format: FORMAT,
            harqgen: env!("CARGO_PKG_VERSION").to_owned(),
            plan: plan.clone(),
            blocks: jobs.iter().map(block_row).collect(),
            jobs: job_rows
                .map(|(index, (job, result))| job_row(job, result.as_ref(), shard.has(index)))
                .collect(),
            functional: Metric::of(100.0, hits.iter().map(|(id, &count)| (id, count > 0)), |_| {
                None
            }),
            line: Metric::of(100.0, code.lines.iter().map(|(id, &hit)| (id, hit)), line_exclusion),
            toggle: Metric::of(
                95.0,
                code.toggles.iter().map(|(id, &hit)| (id, hit)),
                toggle_exclusion,
            ),
            rules: EVIDENCE.iter().map(rule_row).collect(),
            hits,
            signoff: None,
        }
    }

    /// The number of jobs that ended so.
    pub fn count(&self, status: JobStatus) -> usize {
        self.jobs.iter().filter(|job| job.status == status).count()
    }

    /// Each kind of coverage, by name.
    pub fn metrics(&self) -> [(&'static str, &Metric); 3] {
        [("functional", &self.functional), ("line", &self.line), ("toggle", &self.toggle)]
    }

    /// The summary: everything that was checked.
    pub fn checks(&self) -> Vec<Check> {
        let gate =
            |name: String, result: String, passed| Check { name, result, passed, is_gate: true };
        let mut checks = vec![self.regression_check()];
        checks.extend(self.metrics().map(|(name, metric)| Check {
            is_gate: self.signoff.is_some(),
            ..gate(format!("{name} coverage"), metric.to_string(), metric.passed())
        }));
        let Some(signoff) = &self.signoff else { return checks };
        for (block, proofs) in &signoff.proofs {
            checks.push(gate(format!("proofs, {block}"), proofs.to_string(), proofs.passed()));
        }
        if let Some(all) = Mutation::together(signoff.mutation.values()) {
            checks.push(gate("mutation".to_owned(), all.to_string(), all.passed()));
        }
        // A block's share is too small a sample to be held to the target alone.
        checks.extend(signoff.mutation.iter().map(|(block, mutation)| Check {
            is_gate: false,
            ..gate(format!("mutation, {block}"), mutation.to_string(), mutation.passed())
        }));
        for (block, FourState { clocks, failure }) in &signoff.four_state {
            let result =
                failure.clone().unwrap_or(format!("no X on any output in {clocks} clocks"));
            checks.push(gate(format!("four-state run, {block}"), result, failure.is_none()));
        }
        checks
    }

    fn regression_check(&self) -> Check {
        use JobStatus::{Elsewhere, Failed, Lost, Passed};
        let subframes: u64 = self.jobs.iter().map(|job| job.subframes).sum();
        let mut result = format!("{} of {} jobs passed", self.count(Passed), self.jobs.len());
        for status in [Failed, Lost, Elsewhere].into_iter().filter(|&it| self.count(it) > 0) {
            result += &format!(", {} {status}", self.count(status));
        }
        result += &format!("; {subframes} subframes compared");
        let passed = self.count(Failed) + self.count(Lost) == 0;
        Check { name: "regression".to_owned(), result, passed, is_gate: true }
    }

    /// Whether every gate holds.
    pub fn passed(&self) -> bool {
        self.checks().iter().all(|check| check.passed || !check.is_gate)
    }
}

impl std::fmt::Display for JobStatus {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::Lost => "lost",
            Self::Elsewhere => "elsewhere",
        })
    }
}

fn job_row(job: &Job, result: Option<&JobResult>, is_own: bool) -> JobRow {
    let (mismatch, evidence) = result.and_then(|it| it.failure.clone()).unzip();
    let status = match (result, &mismatch) {
        (None, _) if is_own => JobStatus::Lost,
        (None, _) => JobStatus::Elsewhere,
        (Some(_), None) => JobStatus::Passed,
        (Some(_), Some(_)) => JobStatus::Failed,
    };
    let (subframes, words) = result.map_or((0, 0), |it| (it.subframes, it.words));
    JobRow {
        block: job.block.clone(),
        seed: job.seed,
        status,
        subframes,
        words,
        mismatch,
        evidence,
    }
}
