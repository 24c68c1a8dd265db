//! Trace files: one event a row, as CSV or JSON Lines.

mod blocks;
mod cancellation;
mod cells;
mod columns;
pub(crate) mod kinds;
mod lines;
mod members;
mod order;
mod reader;
mod record;
mod row;
mod table;
mod writer;

pub(crate) use cancellation::settle;
pub(crate) use lines::Lines;
pub(crate) use order::{Place, arrange};
pub(crate) use reader::MOST_EVENTS_PER_SUBFRAME;
pub use reader::origins::Violation;
pub use reader::{Survey, TraceFile, TraceReader};
pub(crate) use record::{Logged, Record, What};
pub use row::{Row, Value};
pub(crate) use row::{air_time, meaningful_bits};
pub use writer::{Format, TraceWriter};
