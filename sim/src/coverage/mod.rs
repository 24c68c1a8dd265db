//! Coverage: of the model's declarations, of the RTL's lines and bits, and of the rules.

mod code;
mod control;
mod evidence;
mod exclusions;
mod orders;
mod plan;
mod recorder;

pub use code::{CodeCounts, read_code_coverage};
pub use evidence::{EVIDENCE, RuleEvidence};
pub use exclusions::{line_exclusion, toggle_exclusion};
pub use plan::{Point, plan};
pub use recorder::Recorder;
