//! Runs every check, and gathers the results into the regression's report.

use std::path::Path;

use crate::mutation::{Effort, mutate};
use crate::regress::{self, Plan, Shard, matrix};
use crate::report::{Report, SignOff};
use crate::rtl::Sources;
use crate::tool::{ABC, CXX, IVERILOG, VERILATOR, VVP, YOSYS};
use crate::{Result, formal, four_state};

/// A block with every synchronous feature, whose further cells would only repeat the second; one with
/// LTE-M and NB-IoT; and the smallest one.
const PROVED: [&str; 3] = ["programmable-synchronous-2-cells", "programmable-iot", "fixed-fdd"];
/// These have every synchronous feature between them, and share the mutants. Each simulates several
/// times faster than a block with all, and its stimulus is not spread over the other's features.
const MUTATED: [&str; 2] = ["programmable-uplink-2-cells", "programmable-control-2-cells"];
const FOUR_STATE_SUBFRAMES: u64 = 1000;

fn blocks(names: &[&str]) -> impl Iterator<Item = (String, Sources)> {
    let matrix = matrix();
    names.iter().map(move |&name| {
        let block = matrix.iter().find(|it| it.0 == name);
        let (_, design) = block.unwrap_or_else(|| panic!("the matrix has no block {name}"));
        (name.to_owned(), Sources::generated(design))
    })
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
    let mut signoff = SignOff::default();
    for (name, sources) in blocks(&PROVED) {
        let stage = format!("proof steps, {name}");
        let proofs = formal::prove(&sources, formal::DEFAULT_SECONDS, |done, all| {
            on_progress(&stage, done, all)
        })?;
        signoff.proofs.insert(name.clone(), proofs);
        signoff.four_state.insert(name, four_state::replay(&sources, FOUR_STATE_SUBFRAMES)?);
    }
    // Mutants tell nothing about a block that fails by itself.
    let effort = Effort { mutants: effort.mutants.div_ceil(MUTATED.len() as u32), ..effort };
    for (name, sources) in blocks(&MUTATED).filter(|_| report.passed()) {
        let stage = format!("mutants, {name}");
        let mutation =
            mutate(&sources, effort, |done| on_progress(&stage, done, effort.mutants.into()))?;
        signoff.mutation.insert(name, mutation);
    }
    report.signoff = Some(signoff);
    report.write(out).map(|()| report)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_blocks_to_prove_and_to_mutate_are_in_the_matrix() {
        assert_eq!(blocks(&PROVED).chain(blocks(&MUTATED)).count(), PROVED.len() + MUTATED.len());
    }
}
