//! Runs every check, and gathers the results into the regression's report.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Mutex;

use rayon::prelude::*;

use crate::mutation::{Effort, mutate};
use crate::regress::{self, Plan, Shard, matrix};
use crate::report::{Report, SignOff};
use crate::rtl::Sources;
use crate::tool::{ABC, CXX, IVERILOG, VERILATOR, VVP, YOSYS};
use crate::{Result, formal, four_state};

/// These have every feature between them; a third cell would only repeat the second. The last is
/// the smallest block.
const PROVED: [&str; 4] = [
    "programmable-synchronous-2-cells",
    "programmable-asynchronous-2-cells",
    "programmable-iot",
    "fixed-fdd",
];
/// These have every feature between them, and share the mutants. Each simulates several times faster
/// than a block with all, and its stimulus is not spread over the others' features.
const MUTATED: [&str; 5] = [
    "programmable-uplink-2-cells",
    "programmable-control-2-cells",
    "programmable-asynchronous-2-cells",
    "programmable-short-3-cells",
    "programmable-iot",
];
const FOUR_STATE_SUBFRAMES: u64 = 400;

fn sources_of(name: &str) -> Sources {
    let block = matrix().into_iter().find(|it| it.0 == name);
    Sources::generated(&block.unwrap_or_else(|| panic!("the matrix has no block {name}")).1)
}

/// Runs `check` on all of these blocks at once, since each has steps that use only one core.
///
/// Each tells of its steps done and their number, and `on_progress` is told the sums.
fn check_each<T: Send>(
    names: &[&str],
    on_progress: impl Fn(u64, u64) + Sync,
    check: impl Fn(&Sources, &(dyn Fn(u64, u64) + Sync)) -> Result<T> + Sync,
) -> Result<BTreeMap<String, T>> {
    let steps = Mutex::new(BTreeMap::new());
    let one = |&name: &&str| {
        let tell = |done, all| {
            let mut steps = steps.lock().expect("no check panics with the lock");
            steps.insert(name.to_owned(), (done, all));
            on_progress(steps.values().map(|it| it.0).sum(), steps.values().map(|it| it.1).sum());
        };
        Ok((name.to_owned(), check(&sources_of(name), &tell)?))
    };
    names.par_iter().with_max_len(1).map(one).collect()
}

/// Signs off the matrix into `out`. `on_progress` is told the stage, its steps done, and their number.
pub fn sign_off(
    plan: &Plan,
    effort: Effort,
    out: &Path,
    on_progress: impl Fn(&str, u64, u64) + Sync,
) -> Result<Report> {
    // A missing tool should show now, not in twenty minutes.
    for tool in [VERILATOR, CXX, YOSYS, ABC, IVERILOG, VVP] {
        tool.attempt(Path::new("."), ["-h"])?;
    }
    let mut report =
        regress::run(plan, Shard::WHOLE, out, false, |done, all| on_progress("jobs", done, all))?;
    let stage = |unit| {
        let on_progress = &on_progress;
        move |done, all| on_progress(unit, done, all)
    };
    let prove = || {
        check_each(&PROVED, stage("proof steps"), |sources, tell| {
            formal::prove(sources, formal::DEFAULT_SECONDS, tell)
        })
    };
    let replay = || {
        check_each(&PROVED, stage("four-state runs"), |sources, tell| {
            tell(0, 1);
            four_state::replay(sources, FOUR_STATE_SUBFRAMES).inspect(|_| tell(1, 1))
        })
    };
    // Mutants tell nothing about a block that fails by itself.
    let mutated = if report.passed() { &MUTATED[..] } else { &[] };
    let effort = Effort { mutants: effort.mutants.div_ceil(MUTATED.len() as u32), ..effort };
    let plant = || {
        check_each(mutated, stage("mutants"), |sources, tell| {
            mutate(sources, effort, |done| tell(done, effort.mutants.into()))
        })
    };
    // Side by side, the last steps of one leave no core idle.
    let (proofs, (mutation, four_state)) = rayon::join(prove, || rayon::join(plant, replay));
    let (proofs, mutation, four_state) = (proofs?, mutation?, four_state?);
    report.signoff = Some(SignOff { proofs, mutation, four_state });
    report.write(out).map(|()| report)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_blocks_to_prove_and_to_mutate_are_in_the_matrix() {
        for name in PROVED.into_iter().chain(MUTATED) {
            assert!(sources_of(name).design.hardware().cells > 0, "{name}");
        }
    }
}
