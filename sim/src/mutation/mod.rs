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
/// Most mutants die within this many subframes, after which a faster simulator has only the rest.
const FIRST_RUN: u64 = 1_000;
/// Later runs are this long, so that a mutant also meets several power-ups.
const RUN: u64 = 10_000;
/// Each proof of equivalence, and the runs before it. A dear one comes when most others are dead.
const PROOFS: [(Likeness, usize); 3] =
    [(Likeness::Logic, 1), (Likeness::Everything, 2), (Likeness::Outputs, 5)];

/// A mutant that outlasts every run gets one more proof, with this many times the time.
const LAST_PROOF: (Likeness, u32) = (Likeness::Everything, 3);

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

impl Default for Effort {
    fn default() -> Self {
        Self { mutants: 500, seed: 1, subframes: 100_000, seconds: 2 }
    }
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
    /// The mutants of several runs with one effort, if there are any.
    pub fn together<'a>(runs: impl Iterator<Item = &'a Self>) -> Option<Self> {
        runs.cloned().reduce(|mut all, run| {
            all.mutants.extend(run.mutants);
            Self { effort: Effort { mutants: all.mutants.len() as u32, ..all.effort }, ..all }
        })
    }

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
    let (runs, done) = (runs(effort.subframes), AtomicU64::new(0));
    let mut fates = vec![Fate::Survived; netlist.count() as usize];
    for stage in [0..1, 1..runs.len()] {
        let numbered = fates.iter_mut().zip(1..);
        let (mut living, numbers): (Vec<_>, Vec<_>) =
            numbered.filter(|(fate, _)| **fate == Fate::Survived).unzip();
        if stage.is_empty() || living.is_empty() {
            break;
        }
        let simulator = netlist.simulator(sources, &numbers)?;
        expect_agreement(sources, simulator, &runs[stage.clone()])?;
        let fate_of = |number: u32| {
            for index in stage.clone() {
                if cosimulate(sources, simulator, number, runs[index])?.is_some() {
                    return Ok(Fate::Killed);
                }
                for (likeness, _) in
                    PROOFS.into_iter().filter(|(_, after)| runs.len().min(*after) == index + 1)
                {
                    if netlist.is_equivalent(number, likeness, effort.seconds)? {
                        return Ok(Fate::Equivalent);
                    }
                }
            }
            let (likeness, times) = LAST_PROOF;
            let is_equivalent = stage.end == runs.len()
                && netlist.is_equivalent(number, likeness, times * effort.seconds)?;
            Ok(if is_equivalent { Fate::Equivalent } else { Fate::Survived })
        };
        living.par_iter_mut().zip(numbers).with_max_len(1).try_for_each(|(fate, number)| {
            **fate = fate_of(number)?;
            if **fate != Fate::Survived || stage.end == runs.len() {
                on_mutant(done.fetch_add(1, Ordering::Relaxed) + 1);
            }
            Ok::<_, Error>(())
        })?;
    }
    let mutant = |(fate, number)| {
        let (place, change) = netlist.describe(number);
        Mutant { place, change, fate }
    };
    Ok(Mutation { effort, mutants: fates.into_iter().zip(1..).map(mutant).collect() })
}

/// A mismatch that the block has anyway would pass for a kill.
fn expect_agreement(sources: &Sources, simulator: Simulator, runs: &[(u64, u64)]) -> Result<()> {
    runs.par_iter().try_for_each(|&run| match cosimulate(sources, simulator, 0, run)? {
        Some(mismatch) => {
            let cause = format!("the block fails without any mutant: {mismatch}");
            Err(Error::new(cause, "make `harqgen cosim` pass first"))
        }
        None => Ok(()),
    })
}
