//! Runs every check, and gathers the results into the regression's report.

use std::path::Path;

use harqgen_codegen::Design;

use crate::mutation::{Effort, mutate};
use crate::regress::{self, Plan, Shard, matrix};
use crate::report::{Report, SignOff};
use crate::rtl::Sources;
use crate::tool::{ABC, CXX, IVERILOG, VERILATOR, VVP, YOSYS};
use crate::{Result, formal, four_state};

/// A block with every feature, and the smallest one. Further cells only repeat the second.
const PROVED: [&str; 2] = ["programmable-all-2-cells", "fixed-fdd"];
const MUTATED: &str = PROVED[0];
const FOUR_STATE_SUBFRAMES: u64 = 3000;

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
    let is_proved = |(name, _): &(String, Design)| PROVED.contains(&name.as_str());
    for (name, design) in matrix().into_iter().filter(is_proved) {
        let sources = Sources::generated(&design);
        let stage = format!("proof steps, {name}");
        let proofs = formal::prove(&sources, formal::DEFAULT_SECONDS, |done, all| {
            on_progress(&stage, done, all)
        })?;
        signoff.proofs.insert(name.clone(), proofs);
        signoff
            .four_state
            .insert(name.clone(), four_state::replay(&sources, FOUR_STATE_SUBFRAMES)?);
        // Mutants tell nothing about a block that fails by itself.
        if name == MUTATED && report.passed() {
            let mutation = mutate(&sources, effort, |done| {
                on_progress("mutants", done, effort.mutants.into())
            })?;
            signoff.mutation.insert(name, mutation);
        }
    }
    report.signoff = Some(signoff);
    report.write(out).map(|()| report)
}
