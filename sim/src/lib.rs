//! Traces, stimulus and co-simulation behind the `harqgen` program.
//!
//! This crate serves that program and its testbench. It is not a stable interface: programs use
//! `harqgen-model` and `harqgen-codegen`.

#![doc(hidden)]

pub mod chart;
pub mod check;
mod citation;
pub mod cosim;
pub mod coverage;
pub mod engine;
pub mod explain;
pub mod formal;
pub mod four_state;
mod history;
pub mod mutation;
pub mod regress;
pub mod report;
pub mod rtl;
pub mod run;
pub mod signoff;
pub mod stimulus;
pub mod synth;
pub mod tool;
pub mod trace;
pub mod vectors;

pub use harqgen_codegen::Error;
pub use harqgen_codegen::internal::Result;

/// Subframes in one SFN cycle, as wide as the times of a run.
const CYCLE: u64 = harqgen_model::Time::CYCLE as u64;

/// The first time from `start` on that has the place of `time` in the SFN cycle.
fn at_or_after(start: u64, time: u64) -> u64 {
    start + (time + CYCLE - start % CYCLE) % CYCLE
}

/// `letter`, unless XML cannot hold it even escaped.
fn printable(letter: char) -> char {
    if letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}') {
        '\u{fffd}'
    } else {
        letter
    }
}
