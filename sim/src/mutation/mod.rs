//! Measures the regression by planting faults: Yosys mutants of the block, one at a time.

mod miter;
mod netlist;

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::cosim::{Mismatch, Source, lockstep};
use crate::rtl::{Driver, Simulator, Sources};
use crate::{Error, Result};
use miter::Likeness;
use netlist::Netlist;

/// The share of the mutants not proved equivalent that must be killed, in per cent.
pub const KILL_TARGET: f64 = 95.0;
/// Most mutants die within this many subframes, which is cheaper than trying for a proof.
const FIRST_RUN: u64 = 2_000;
/// Later runs are this long, so that a mutant also meets several power-ups.
const RUN: u64 = 10_000;

/// How hard to try.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effort {
    /// The number of mutants.
    pub mutants: u32,
    /// Decides which they are.
    pub seed: u32,
    /// The random subframes that a mutant must last to survive.
    pub subframes: u64,
    /// The time for each proof of equivalence.
    pub seconds: u32,
}

/// What became of a mutant.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fate {
    /// The co-simulation found a mismatch.
    Killed,
    /// No input can make its outputs differ.
    Equivalent,
    /// Neither.
    Survived,
}

/// One planted fault.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mutant {
    /// The source line of the logic that it changes.
    pub place: String,
    /// The change.
    pub change: String,
    /// What became of it.
    pub fate: Fate,
}

/// The result of a mutation run.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mutation {
    /// How hard it tried.
    pub effort: Effort,
    /// Every mutant.
    pub mutants: Vec<Mutant>,
}

impl Mutation {
    /// The mutants with this fate.
    pub fn with(&self, fate: Fate) -> impl Iterator<Item = &Mutant> {
        self.mutants.iter().filter(move |mutant| mutant.fate == fate)
    }

    /// The share of the mutants not proved equivalent that were killed, in per cent.
    pub fn score(&self) -> f64 {
        let killed = self.with(Fate::Killed).count() as f64;
        100.0 * killed / (killed + self.with(Fate::Survived).count() as f64).max(1.0)
    }

    /// Whether the score meets its target.
    pub fn passed(&self) -> bool {
        self.score() >= KILL_TARGET
    }
}

impl std::fmt::Display for Mutation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [killed, equivalent, survived] =
            [Fate::Killed, Fate::Equivalent, Fate::Survived].map(|fate| self.with(fate).count());
        let (total, score) = (self.mutants.len(), self.score());
        write!(
            f,
            "{score:.1}% of {total} mutants: {killed} killed, {equivalent} proved equivalent, {survived} survived"
        )
    }
}

fn cosimulate(
    sources: &Sources,
    simulator: Simulator,
    mutant: u32,
    (subframes, seed): (u64, u64),
) -> Result<Option<Mismatch>> {
    let design = &sources.design;
    let mut driver =
        Driver::new(simulator.start_with(seed, mutant, None), design.hardware(), Some(seed));
    Ok(lockstep(design, &mut driver, (Source::Random(subframes), seed), (), |_| {})?.mismatch)
}

/// The length and the seed of each run.
fn runs(subframes: u64) -> Vec<(u64, u64)> {
    let first = subframes.min(FIRST_RUN);
    let later = (first..subframes).step_by(RUN as usize).map(|start| RUN.min(subframes - start));
    [first].into_iter().chain(later).zip(1..).collect()
}

/// Mutates `sources`. `on_mutant` is told how many mutants are done.
pub fn mutate(
    sources: &Sources,
    effort: Effort,
    on_mutant: impl Fn(u64) + Sync,
) -> Result<Mutation> {
    let netlist = Netlist::mutate(sources, effort.mutants, effort.seed)?;
    let (simulator, runs) = (netlist.simulator, runs(effort.subframes));
    // A mismatch that the block has anyway would pass for a kill.
    let unmutated: Vec<_> = runs
        .par_iter()
        .map(|&run| cosimulate(sources, simulator, 0, run))
        .collect::<Result<_>>()?;
    if let Some(mismatch) = unmutated.into_iter().flatten().next() {
        let cause = format!("the block fails without any mutant: {mismatch}");
        return Err(Error::new(cause, "make `harqgen cosim` pass first"));
    }

    let fate = |number: u32| {
        for (index, &run) in runs.iter().enumerate() {
            if cosimulate(sources, simulator, number, run)?.is_some() {
                return Ok(Fate::Killed);
            }
            let is_like = |likeness| netlist.is_equivalent(number, likeness, effort.seconds);
            // The cheap proof comes after the first run, and the dear one after the second.
            let likeness = [Likeness::Everything, Likeness::Outputs].get(index).copied();
            if likeness.map(is_like).transpose()? == Some(true) {
                return Ok(Fate::Equivalent);
            }
        }
        Ok(Fate::Survived)
    };
    let done = AtomicU64::new(0);
    let mutant = |number| {
        let (place, change) = netlist.describe(number);
        let fate = fate(number).inspect(|_| on_mutant(done.fetch_add(1, Ordering::Relaxed) + 1))?;
        Ok(Mutant { place, change, fate })
    };
    let mutants = (1..netlist.count() + 1)
        .into_par_iter()
        .with_max_len(1)
        .map(mutant)
        .collect::<Result<_>>()?;
    Ok(Mutation { effort, mutants })
}
