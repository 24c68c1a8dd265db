//! Coverage: of the model's declarations, of the RTL's lines and bits, and of the rules.

mod async_grants;
mod code;
mod control;
mod evidence;
mod exclusions;
mod plan;
mod recorder;

pub use code::CodeCounts;
pub(crate) use code::read_code_coverage;
pub use evidence::{EVIDENCE, RuleEvidence};
pub(crate) use exclusions::{line_exclusion, toggle_exclusion};
pub use plan::{Point, plan};
pub(crate) use recorder::Recorder;
