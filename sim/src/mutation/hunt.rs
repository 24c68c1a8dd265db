//! Runs mutants against the random stimulus.
//!
//! Few of those that outlive a first run die in any one later run, so they all share one simulation,
//! and only a mismatch makes it look for the culprit. A mutant counts as killed only by itself.

use harqgen_codegen::Design;
use harqgen_model::internal::{Block, Probe};

use crate::cosim::{Outcome, Watcher, lockstep};
use crate::engine::Observation;
use crate::rtl::{Driver, Simulator, Switches};
use crate::stimulus::{Source, Subframe};
use crate::{Error, Result};

/// A co-simulation of random stimulus.
#[derive(Debug, Clone, Copy)]
pub(super) struct Run {
    pub subframes: u64,
    pub seed: u64,
}

/// Ends a run after this many subframes. A shorter run would have other stimulus.
struct Countdown(u64);

impl Probe for Countdown {}

impl Watcher for Countdown {
    fn agreed(&mut self, _: &Subframe, _: &Observation, _: &Block) {
        self.0 -= 1;
    }

    fn has_seen_enough(&self) -> bool {
        self.0 == 0
    }
}

/// A simulator, and the mutant behind each of its switches.
pub(super) struct Hunt<'a> {
    pub design: &'a Design,
    pub simulator: Simulator,
    pub planted: &'a [u32],
}

impl Hunt<'_> {
    fn play(&self, mutants: &[u32], run: Run, limit: u64) -> Result<Outcome<Countdown>> {
        let mut switches = Switches::ZERO;
        for (switch, mutant) in self.planted.iter().enumerate() {
            switches.set(switch, mutants.contains(mutant));
        }
        let device = self.simulator.start_mutated(run.seed, switches);
        let mut driver = Driver::new(device, self.design.hardware(), Some(run.seed));
        let stimulus = (Source::Random(run.subframes), run.seed);
        lockstep(self.design, &mut driver, stimulus, Countdown(limit), |_| {})
    }

    /// A mismatch that the block has anyway would pass for a kill.
    pub fn expect_agreement(&self, run: Run) -> Result<()> {
        self.play(&[], run, u64::MAX)?.mismatch.map_or(Ok(()), |mismatch| {
            let cause = format!("the block fails without any mutant: {mismatch}");
            Err(Error::new(cause, "make `harqgen cosim` pass first"))
        })
    }

    /// The subframes of `run` that it takes to show a mismatch with all these switched on, if `limit` do.
    pub fn subframes_to_fail(&self, mutants: &[u32], run: Run, limit: u64) -> Result<Option<u64>> {
        let Outcome { subframes, mismatch, .. } = self.play(mutants, run, limit)?;
        Ok(mismatch.map(|_| subframes + 1))
    }

    /// Those of `mutants` that `run` kills.
    pub fn victims(&self, mutants: &[u32], run: Run) -> Result<Vec<u32>> {
        let victims =
            single_out(mutants, &|mutants, limit| self.subframes_to_fail(mutants, run, limit))?;
        if !victims.is_empty() {
            self.expect_agreement(run)?;
        }
        Ok(victims)
    }
}

/// Those of `group` that fail alone, found by halving. `time_to_fail` tries some of them for a while.
fn single_out(
    group: &[u32],
    time_to_fail: &impl Fn(&[u32], u64) -> Result<Option<u64>>,
) -> Result<Vec<u32>> {
    if group.is_empty() {
        return Ok(Vec::new());
    }
    let Some(time) = time_to_fail(group, u64::MAX)? else { return Ok(Vec::new()) };
    let mut suspects = group;
    while suspects.len() > 1 {
        let (first, second) = suspects.split_at(suspects.len() / 2);
        suspects = if time_to_fail(first, time)?.is_some() { first } else { second };
    }
    if group.len() == 1 || time_to_fail(suspects, time)?.is_some() {
        let others: Vec<_> = group.iter().copied().filter(|it| !suspects.contains(it)).collect();
        return Ok([suspects, &single_out(&others, time_to_fail)?].concat());
    }
    // Some fail only together, as when each takes away one of two guards.
    let (first, second) = group.split_at(group.len() / 2);
    Ok([single_out(first, time_to_fail)?, single_out(second, time_to_fail)?].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_mutant_that_fails_by_itself_is_a_victim() {
        let faults: [(&[u32], u64); 4] = [(&[3], 50), (&[2, 7], 10), (&[9], 20), (&[5, 6], 90)];
        let time_to_fail = |on: &[u32], limit| {
            let shown = faults.iter().filter(|(all, _)| all.iter().all(|it| on.contains(it)));
            Ok(shown.map(|&(_, time)| time).filter(|&time| time <= limit).min())
        };
        let group: Vec<_> = (1..=10).collect();
        let mut victims = single_out(&group, &time_to_fail).unwrap();
        victims.sort_unstable();
        assert_eq!(victims, [3, 9]);
    }
}
