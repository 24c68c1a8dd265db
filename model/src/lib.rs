//! Golden model of the LTE UE's uplink timing and HARQ (3GPP TS 36.213, TS 36.321).
//!
//! Push the events of one subframe, then step. A step returns what the UE will do
//! [`LEAD_SUBFRAMES`] later, or one subframe sooner with PUSCH in UpPTS or eIMTA.
//!
//! ```
//! use harqgen_model::{Config, Grant, Input, Model, Output, Time, Transmission};
//!
//! let mut ue = Model::new(Config::default(), Time::from_count(100))?;
//! let mut grant = Grant::default();
//! grant.mcs = 10;
//! ue.push(Input::Grant(grant))?;
//!
//! let Output::Pusch(pusch) = ue.step()[0] else { panic!("a grant leads to a PUSCH") };
//! assert_eq!((pusch.time.count(), pusch.tx), (104, Transmission::New));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The model does no I/O and never allocates while it steps.

#![forbid(unsafe_code)]

#[macro_use]
mod declare;

mod activation;
mod admission;
mod block;
mod bundling;
mod cases;
mod cell_state;
mod config;
mod eimta;
mod entity;
mod frame;
mod gap;
mod hardware;
mod input;
mod legality;
mod output;
mod phich;
mod process;
mod pusch_timing;
mod random_access;
mod redundancy;
mod rules;
mod setup;
mod spatial;
mod sps;
mod time;
mod ue;

pub use admission::Rejection;
pub use config::{
    Cell, Config, ConfigError, CyclicPrefix, Duplex, EimtaPeriod, Gap, Mac, PhichNg, Sps,
    SpsInterval,
};
pub use input::{
    Blocks, BufferStatus, ControlChannel, Dci, Eimta, Grant, Input, Phich, Rar, Rnti, Scell,
    SearchSpace, UlIndex,
};
pub use output::{
    DropReason, Dropped, Flush, FlushReason, Output, PhichDue, Pusch, Rejected, Scheme,
    Transmission,
};
pub use pusch_timing::LEAD_SUBFRAMES;
pub use time::Time;
pub use ue::Model;

/// The declarations behind the model, for the other harqgen crates. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::activation::{ACTIVATION_DELAY, MACHINE as ACTIVATION};
    pub use crate::admission::CHECKS;
    pub use crate::block::*;
    pub use crate::bundling::{BUNDLE_SIZE, Claim, FIRST_BUNDLE, shape as bundle_shape};
    pub use crate::cases::{CASES, Case};
    pub use crate::cell_state::CellState;
    pub use crate::config::{
        CONSTRAINTS, Constraint, Key, LIVE_SETTINGS, SHARED_TABLES, SettingWords,
        UPPTS_SPECIAL_SUBFRAME,
    };
    pub use crate::declare::*;
    pub use crate::eimta::{is_allowed as is_allowed_pattern, is_command_frame};
    pub use crate::entity::{
        CSI_ONLY_MAX_RB, CSI_ONLY_MCS, GrantKind, GrantSlot, MACHINE as ENTITY, WIDE_CSI_MAX_RB,
    };
    pub use crate::frame::{DwPts, SubframeKind, is_uplink, is_uppts};
    pub use crate::hardware::{Feature, Hardware};
    pub use crate::legality::Purpose;
    pub use crate::phich::CROSS_DUPLEX_DELAY;
    pub use crate::process::{Buffer, MACHINE as PROCESS, State as ProcessState};
    pub use crate::pusch_timing::{FDD_DELAY, SHORT_LEAD};
    pub use crate::random_access::{MACHINE as RANDOM_ACCESS, Response};
    pub use crate::redundancy::HIGHEST_SIZING_MCS;
    pub use crate::rules::{ALL as RULES, Rule};
    pub use crate::sps::{
        HIGHEST_ACTIVATION_MCS, MACHINE as SPS, OFFSET_BIAS, RELEASE_MCS, Schedule,
    };
    pub use crate::ue::Target;

    /// Every rule by name.
    pub mod rules {
        pub use crate::rules::*;
    }

    /// Every lookup table of the model. Each becomes a ROM.
    pub const TABLES: &[Table] = &[
        crate::frame::SUBFRAME_KIND,
        crate::frame::DWPTS,
        crate::frame::PROCESS_COUNT,
        crate::frame::UPLINK_RANK,
        crate::frame::FRAME_STEP,
        crate::pusch_timing::GRANT_DELAY,
        crate::pusch_timing::LSB_DELAY,
        crate::pusch_timing::FIRST_SET_DELAY,
        crate::pusch_timing::SECOND_SET_DELAY,
        crate::phich::PHICH_DELAY,
        crate::phich::PHICH_SET,
        crate::phich::PHICH_GROUPS,
        crate::pusch_timing::UPPTS_GRANT_DELAY,
        crate::pusch_timing::UPPTS_LSB_DELAY,
        crate::phich::UPPTS_PHICH_DELAY,
        crate::bundling::BUNDLE_COUNT,
        crate::bundling::BUNDLE_ROUND,
        crate::bundling::FDD_BUNDLE_COUNT,
        crate::sps::SPS_FRAMES,
        crate::sps::SPS_SUBFRAMES,
        crate::sps::SPS_OFFSET,
        crate::legality::PLACE,
        crate::legality::DCI_PLACES,
        crate::legality::DCI_MODES,
        crate::legality::DCI_PURPOSE,
        crate::spatial::PRECODING_VALUES,
        crate::spatial::RANK,
        crate::spatial::PRECODER,
        crate::setup::UL_REFERENCE,
        crate::phich::PHICH_SETS,
        crate::eimta::NESTING,
        crate::redundancy::MCS_RV,
        crate::redundancy::RV_SEQUENCE,
        crate::redundancy::RV_POSITION,
    ];

    /// The state machines that the model executes. The block adds [`SEQUENCER`].
    pub const MACHINES: &[Machine] = &[ENTITY, PROCESS, RANDOM_ACCESS, SPS, ACTIVATION];
}
