//! Measures the regression by planting faults: Yosys mutants of the block, one at a time.

mod hunt;
mod miter;
mod netlist;

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::rtl::{MOST_SWITCHES, Sources};
use hunt::{Hunt, Run};
use netlist::Netlist;

/// The share of the mutants not proved equivalent that must be killed, in per cent.
pub const KILL_TARGET: f64 = 95.0;
/// Most mutants die within this many subframes, so the first run takes them one by one.
const FIRST_RUN: u64 = 400;
/// No run is longer: a mutant meets many power-ups, and a culprit is soon found.
const LONGEST_RUN: u64 = 2_000;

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
        Self { mutants: 500, seed: 1, subframes: 300_000, seconds: 5 }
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

/// The runs after the first, in rounds. Those of one round do not wait for each other, so runs and
/// rounds grow only as kills become rare.
fn rounds(subframes: u64) -> Vec<Vec<Run>> {
    let (mut done, mut seeds) = (FIRST_RUN, 2..);
    let mut next_run = || {
        let length = (done / 16).clamp(FIRST_RUN, LONGEST_RUN).min(subframes.saturating_sub(done));
        done += length;
        seeds.next().filter(|_| length > 0).map(|seed| Run { subframes: length, seed })
    };
    let rounds = (1..).map(|size| std::iter::from_fn(&mut next_run).take(size).collect::<Vec<_>>());
    rounds.take_while(|round| !round.is_empty()).collect()
}

/// Those of `mutants` that outlast every run. `on_kills` is told how many more have died.
fn outlasting(
    (sources, netlist): (&Sources, &Netlist),
    mutants: &[u32],
    subframes: u64,
    on_kills: impl Fn(usize) + Sync,
) -> Result<Vec<u32>> {
    let simulator = netlist.simulator(sources, mutants)?;
    let hunt = Hunt { design: &sources.design, simulator, planted: mutants };
    let first = Run { subframes: subframes.min(FIRST_RUN), seed: 1 };
    hunt.expect_agreement(first)?;
    let outlasts = |&mutant: &u32| {
        let dies = hunt.subframes_to_fail(&[mutant], first, u64::MAX)?.is_some();
        on_kills(dies.into());
        Ok((!dies).then_some(mutant))
    };
    let living = mutants.par_iter().with_max_len(1).map(outlasts).collect::<Result<Vec<_>>>()?;
    let mut living: Vec<_> = living.into_iter().flatten().collect();
    for round in rounds(subframes) {
        let victims = round.par_iter().with_max_len(1).map(|&run| hunt.victims(&living, run));
        let (victims, before) = (victims.collect::<Result<Vec<_>>>()?.concat(), living.len());
        living.retain(|mutant| !victims.contains(mutant));
        on_kills(before - living.len());
    }
    Ok(living)
}

/// Mutates `sources`. `on_mutant` is told how many mutants are done.
pub fn mutate(
    sources: &Sources,
    effort: Effort,
    on_mutant: impl Fn(u64) + Sync,
) -> Result<Mutation> {
    let netlist = Netlist::mutate(sources, effort.mutants, effort.seed)?;
    let (numbers, done): (Vec<_>, _) = ((1..=netlist.count()).collect(), AtomicU64::new(0));
    let on_done =
        |more: usize| on_mutant(done.fetch_add(more as u64, Ordering::Relaxed) + more as u64);
    let mut living = Vec::new();
    for batch in numbers.chunks(MOST_SWITCHES) {
        living.extend(outlasting((sources, &netlist), batch, effort.subframes, on_done)?);
    }
    let mutant = |&number: &u32| {
        let (place, change) = netlist.describe(number);
        let mut fate = Fate::Killed;
        if living.contains(&number) {
            let is_equivalent = netlist.is_equivalent(number, effort.seconds)?;
            fate = if is_equivalent { Fate::Equivalent } else { Fate::Survived };
            on_done(1);
        }
        Ok(Mutant { place, change, fate })
    };
    let mutants = numbers.par_iter().with_max_len(1).map(mutant).collect::<Result<_>>()?;
    Ok(Mutation { effort, mutants })
}
