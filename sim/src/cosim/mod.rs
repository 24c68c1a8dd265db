//! Co-simulation: the model and the RTL in lockstep, and what is left behind when they differ.

mod evidence;
mod lockstep;
mod oracle;
mod scoreboard;
mod shrink;

pub use evidence::{Evidence, Failure};
pub use lockstep::{Outcome, lockstep, lockstep_ahead};
pub use oracle::Watcher;
pub use scoreboard::Mismatch;
