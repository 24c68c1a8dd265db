//! Asynchronous HARQ: grants that wait for their TTI, and the one engine that repeats them.

pub mod autonomous;
pub mod grant_ext;
pub mod grant_queue;
pub mod job;
pub mod laa;
pub mod levels;
pub mod narrowband;
pub mod short;
pub mod short_ack;
pub mod timing;

/// The most processes of one transport block.
pub const MOST_PROCESSES: usize = 16;
