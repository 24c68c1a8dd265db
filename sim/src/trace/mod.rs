//! Trace files: one event a row, as CSV or JSON Lines.

mod blocks;
mod cancellation;
mod columns;
mod defaults;
mod lines;
mod members;
mod reader;
mod row;
mod table;
mod writer;

pub(crate) use cancellation::add_output;
pub use reader::origins::Violation;
pub use reader::{Survey, TraceFile, TraceReader};
pub use row::{Row, Value};
pub use writer::{Format, TraceWriter};
