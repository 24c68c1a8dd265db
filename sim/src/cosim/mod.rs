//! Co-simulation: the model and the RTL in lockstep, and what is left behind when they differ.

mod evidence;
mod lockstep;
mod scoreboard;
mod shrink;

pub use evidence::{Evidence, Failure};
pub use lockstep::{Outcome, Source, Watcher, lockstep};
pub use scoreboard::Mismatch;
