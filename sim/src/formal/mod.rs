//! Unbounded proofs of the block's assertions, and the checks that make them mean something.

pub(crate) mod abc;
pub(crate) mod aiger;
mod circuit;
mod process;
mod witness;

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};

use harqgen_codegen::internal::{Assertions, Property, formal_wrapper};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::rtl::Sources;
use crate::tool::{scratch_directory, yosys};
use crate::{Error, Result};
use abc::Answer;
pub use process::{ProcessCheck, compare_process};

/// The time for each proof; several times what the slowest takes.
pub const DEFAULT_SECONDS: u32 = 300;

/// Lowers a flat design to the gates that AIGER has.
const TO_GATES: &str = "memory_map; opt_expr -keepdc; opt_clean; async2sync; techmap; dffunmap; setundef -undriven -anyseq; aigmap";

/// What is known of one property.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "status", rename_all = "snake_case")]
pub enum Status {
    /// The assertion holds for ever.
    Proved,
    /// It holds for this many clocks, and time ran out before more was known.
    Bounded {
        /// The clocks after the reset that were searched.
        clocks: u64,
    },
    /// Some input breaks it.
    Failed {
        /// The clock in which it breaks.
        clock: u64,
    },
    /// The cover statement holds in some clock.
    Reached {
        /// That clock.
        clock: u64,
    },
    /// No input was found that makes it hold.
    Unreached,
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Proved => write!(f, "proved"),
            Self::Bounded { clocks } => write!(f, "BOUNDED to {clocks} clocks"),
            Self::Failed { clock } => write!(f, "FAILED in clock {clock}"),
            Self::Reached { clock } => write!(f, "reached in clock {clock}"),
            Self::Unreached => write!(f, "NOT REACHED"),
        }
    }
}

/// One property and its status.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    /// Its label in the assertions.
    pub name: String,
    /// What it says.
    pub claim: String,
    /// What is known.
    #[serde(flatten)]
    pub status: Status,
}

impl Finding {
    /// Whether it is proved or reached.
    pub fn passed(&self) -> bool {
        matches!(self.status, Status::Proved | Status::Reached { .. })
    }
}

/// All that `prove` found.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proofs {
    /// The assertions, then the cover statements.
    pub properties: Vec<Finding>,
    /// One HARQ process, compared with the model in every state.
    pub process: ProcessCheck,
}

impl Proofs {
    /// Whether everything holds, without bound.
    pub fn passed(&self) -> bool {
        self.properties.iter().all(Finding::passed) && self.process.difference.is_none()
    }
}

impl std::fmt::Display for Proofs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let count =
            |is: fn(&Status) -> bool| self.properties.iter().filter(|it| is(&it.status)).count();
        let covers = count(|it| matches!(it, Status::Reached { .. } | Status::Unreached));
        let (proved, claims) = (count(|it| *it == Status::Proved), self.properties.len() - covers);
        let reached = count(|it| matches!(it, Status::Reached { .. }));
        write!(
            f,
            "{proved} of {claims} assertions proved without bound, {reached} of {covers} covers reached; "
        )?;
        let ProcessCheck { states, transitions, difference } = &self.process;
        match difference {
            None if *states == 0 => write!(f, "there is no synchronous process to compare"),
            None => {
                write!(f, "one process agrees in all {states} states and {transitions} transitions")
            }
            Some(_) => write!(f, "one process DIFFERS from the model"),
        }
    }
}

/// Proves the assertions of `sources`, giving each attempt `seconds`.
///
/// `on_progress` is told how many steps are done, and how many there are.
pub fn prove(
    sources: &Sources,
    seconds: u32,
    on_progress: impl Fn(u64, u64) + Sync,
) -> Result<Proofs> {
    let prover = Prover::new(sources, seconds)?;
    let (covers, claims): (Vec<_>, Vec<_>) =
        prover.properties.iter().cloned().partition(|it| it.is_cover);
    let done = AtomicU64::new(0);
    let step = || on_progress(done.fetch_add(1, Ordering::Relaxed) + 1, claims.len() as u64 + 2);

    let hinted = |claim: &Property| prover.attempt(claim).inspect(|_| step());
    let mut statuses: Vec<_> =
        claims.par_iter().with_max_len(1).map(hinted).collect::<Result<_>>()?;
    // A failure under hints may be the hints' fault, and a proof falls with what it assumed.
    let mut stands = HashSet::new();
    for (claim, status) in claims.iter().zip(&statuses) {
        if *status == Status::Proved && claim.given.iter().all(|name| stands.contains(name)) {
            stands.insert(&claim.name);
        }
    }
    let retry = |(claim, status): (&Property, &mut Status)| {
        if !stands.contains(&claim.name)
            && claim.needs.len() + claim.free.len() + claim.given.len() > 0
        {
            *status = prover.attempt_plainly(&claim.name)?;
        }
        Ok::<_, Error>(())
    };
    claims.par_iter().zip(&mut statuses).with_max_len(1).try_for_each(retry)?;

    let (reached, process) = rayon::join(
        || {
            witness::reach(prover.work.path(), &sources.design, &covers, seconds)
                .inspect(|_| step())
        },
        || compare_process(sources).inspect(|_| step()),
    );
    let statuses = statuses.into_iter().chain(reached?);
    let finding = |(it, status): (Property, _)| Finding { name: it.name, claim: it.doc, status };
    Ok(Proofs {
        properties: claims.into_iter().chain(covers).zip(statuses).map(finding).collect(),
        process: process?,
    })
}

/// The status of the one assertion or cover statement `name`, without any hints.
pub fn prove_one(sources: &Sources, name: &str, seconds: u32) -> Result<Status> {
    let prover = Prover::new(sources, seconds)?;
    match prover.properties.iter().find(|it| it.is_cover && it.name == name) {
        Some(cover) => Ok(witness::reach(
            prover.work.path(),
            &sources.design,
            std::slice::from_ref(cover),
            seconds,
        )?[0]),
        None => prover.attempt_plainly(name),
    }
}

struct Prover {
    /// Holds the block, with its assertions and its first reset, as `design.il`.
    work: TempDir,
    properties: Vec<Property>,
    top: String,
    seconds: u32,
}

impl Prover {
    fn new(sources: &Sources, seconds: u32) -> Result<Self> {
        let (design, mut sources) = (&sources.design, sources.clone());
        let (assertions, wrapper) = (Assertions::of(design), format!("{}_formal", design.name()));
        let properties = assertions.properties();
        // Yosys does not elaborate `bind`, so the instance goes into the top module's text.
        let top = sources.top_file()?;
        let end = top.windows(9).rposition(|word| word == b"endmodule").unwrap_or(top.len());
        top.splice(end..end, assertions.instance.bytes());
        sources.push(assertions.module.path, assertions.module.text);
        sources.push(format!("{wrapper}.sv"), formal_wrapper(design));
        let work = scratch_directory()?;
        // The assertions read wires inside the subsystems, and the hints name the modules there.
        let opened: String = (design.subsystems().iter())
            .map(|it| format!("setattr -mod -unset keep_hierarchy {it}; "))
            .collect();
        let script = format!(
            "hierarchy -check -top {wrapper}; proc -norom; setattr -mod -set keep_hierarchy 1; \
             {opened}flatten; setattr -mod -unset keep_hierarchy; memory -nomap -nordff; \
             opt -keepdc -nodffe -nosdff; wreduce -keepdc; write_rtlil design.il"
        );
        sources.run_yosys(work.path(), &script)?;
        Ok(Self { work, properties, top: design.top(), seconds })
    }

    fn attempt_plainly(&self, name: &str) -> Result<Status> {
        self.attempt(&Property { name: name.to_owned(), ..Property::default() })
    }

    fn attempt(&self, claim: &Property) -> Result<Status> {
        let Property { name, needs, free, given, .. } = claim;
        let mut script = "read_rtlil design.il; ".to_owned();
        if !needs.is_empty() {
            let spared = needs.iter().map(String::as_str).chain(["assertions"]);
            // The name of an instance begins with those of the subsystems and the loop around it.
            let instances = |name: &str| format!("{0}/c:u_{name} {0}/c:*.u_{name} %u", self.top);
            let spared: String = spared.map(|it| format!(" {} %d", instances(it))).collect();
            script += &format!("cutpoint {}{spared}; ", instances("*"));
        }
        let freed = |wire| format!("cutpoint {0}/w:{wire} {0}/w:*.{wire}; ", self.top);
        script.extend(free.iter().map(freed));
        script += "flatten; delete -output; ";
        script.extend(given.iter().map(|it| format!("chformal -assert2assume c:*.{it}; ")));
        script += &format!(
            "delete t:$cover t:$assert c:*.{name} %d; select -assert-count 1 t:$assert; \
             opt_clean -purge; {TO_GATES}; write_aiger -zinit {name}.aig"
        );
        yosys(self.work.path(), &script)?;
        Ok(
            match abc::check(
                self.work.path(),
                &format!("{name}.aig"),
                "scleanup; scorr; dc2;",
                self.seconds,
            )? {
                Answer::Holds => Status::Proved,
                Answer::Breaks { clock } => Status::Failed { clock },
                Answer::Unknown { clocks } => Status::Bounded { clocks },
            },
        )
    }
}
