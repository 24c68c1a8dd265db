//! Asynchronous HARQ: orders, which wait for their TTI, and the one engine that repeats them.

pub mod agenda;
pub mod autonomous;
pub mod job;
pub mod laa;
pub mod levels;
pub mod narrowband;
pub mod short;
pub mod short_ack;
pub mod terms;
pub mod timing;

/// The most processes of one transport block.
pub const MOST_PROCESSES: usize = 16;
