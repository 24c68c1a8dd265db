//! The declarations behind the model, for the other harqgen crates. Not a stable interface.

pub use crate::activation::{ACTIVATION_DELAY, MACHINE as ACTIVATION};
pub use crate::admission::CHECKS;
pub use crate::asynchronous::MOST_PROCESSES;
pub use crate::asynchronous::autonomous::{AulGrant, AulRetx, AulShared, DMTC_LENGTH};
pub use crate::asynchronous::grant_ext::{GrantExt, HIGHEST_MODE_B_MCS, Validity};
pub use crate::asynchronous::grant_queue::Bookings;
use crate::asynchronous::job::MACHINE as LAUNCH;
pub use crate::asynchronous::job::{BURST, BURST_PERIOD, Job, Lookahead};
pub use crate::asynchronous::laa::{LAA_DISABLING_MCS, Occupation, Triggers};
pub use crate::asynchronous::levels::count_of as repetitions_of;
pub use crate::asynchronous::narrowband::{
    HIGHEST_NPUSCH_MCS, HOLD_OFF, MSG3_DELAY, MSG3_WAIT, REST, Wait,
};
pub use crate::asynchronous::short::{Progress, SLOT_DELAY, Sharing, Skips, SttiState, sr_ranges};
pub use crate::asynchronous::short_ack::SLOT_CAPACITY;
pub use crate::asynchronous::timing::{LSB_DELAYS, PAIR_MODULUS, Pace, RESPONSE_DELAY};
pub use crate::block::*;
pub use crate::bundling::{BUNDLE_SIZE, Claim, FIRST_BUNDLE, shape as bundle_shape};
pub use crate::cases::{CASES, Case};
pub use crate::cell_state::CellState;
pub use crate::config::{
    EXCLUSIONS, Exclusion, Key, SHARED_TABLES, SettingWords, Subject, Test, UPPTS_SPECIAL_SUBFRAME,
    is_live_setting,
};
pub use crate::control::Control;
pub use crate::control::arbiter::MACHINE as ARBITER;
pub use crate::control::association::LONGEST_DELAY;
pub use crate::control::cadence::{
    FDD_SHORT_PERIODS, FIRST_SHORT_PERIOD_SR, LAST_FDD_INDEX, LAST_FDD_REQUEST_INDEX, SR_BIAS,
    TDD_SHORT_PERIODS,
};
pub use crate::control::codebook::{CAPACITY, JOINT_CAPACITY, TDD_CAPACITY};
pub use crate::control::feedback::Form;
pub use crate::control::request::MACHINE as REQUEST;
pub use crate::control::selection::{Arrangement, MACHINE as SELECTION};
pub use crate::control::sounding::lost_subframes;
pub use crate::control::window::{Reception, most_subframes};
pub use crate::declare::*;
pub use crate::eimta::{is_allowed as is_allowed_pattern, is_command_frame};
pub use crate::entity::{
    CSI_ONLY_MAX_RB, CSI_ONLY_MCS, GrantKind, MACHINE as ENTITY, PendingGrant, WIDE_CSI_MAX_RB,
};
pub use crate::frame::{DwPts, SubframeKind, carries_pusch, is_uplink, is_uppts, subframe_kind};
pub use crate::hardware::{Feature, Hardware};
pub use crate::legality::{DCI_SPACES, Purpose, SPACE_BIT};
pub use crate::output::control::MOST_ACK_BITS;
pub use crate::phich::CROSS_DUPLEX_DELAY;
pub use crate::process::{Buffer, MACHINE as PROCESS, State as ProcessState};
pub use crate::pusch_timing::{FDD_DELAY, LEAD_SUBFRAMES, SHORT_LEAD, lead};
pub use crate::random_access::{MACHINE as RANDOM_ACCESS, Response};
pub use crate::redundancy::HIGHEST_SIZING_MCS;
pub use crate::rules::{ALL as RULES, Rule};
pub use crate::spatial::{SHORT_VALUES, TWO_LAYERS};
pub use crate::sps::{
    HIGHEST_ACTIVATION_MCS, MACHINE as SPS, OFFSET_BIAS, RELEASE_I_SC, RELEASE_MCS, Schedule,
};
pub use crate::ue::{Target, queries, trial};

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
    SPACE_BIT,
    DCI_SPACES,
    crate::legality::DCI_MODES,
    crate::legality::DCI_PURPOSE,
    crate::spatial::PRECODING_VALUES,
    crate::spatial::RANK,
    crate::spatial::PRECODER,
    crate::setup::UL_REFERENCE,
    crate::phich::PHICH_SETS,
    crate::eimta::NESTING,
    crate::control::association::ACK_DELAY,
    crate::control::association::ACK_PLACE,
    crate::control::association::ACK_WINDOW,
    crate::control::association::FDD_ACK_DELAY,
    crate::control::association::DL_REFERENCE,
    crate::control::association::EIMTA_PLACE,
    crate::control::association::EIMTA_WINDOW,
    crate::control::association::EIMTA_ORDER,
    crate::control::feedback::ACK_COUNT,
    crate::control::resource::CCE_BOUND,
    crate::control::cadence::SRS_PAIR,
    crate::control::sounding::FDD_SRS_SUBFRAME,
    crate::control::sounding::TDD_SRS_SUBFRAME,
    crate::control::sounding::UPPTS_SYMBOLS,
    crate::control::sounding::SRS_BAND,
    crate::control::sounding::SRS_BRANCHES[0],
    crate::control::sounding::SRS_BRANCHES[1],
    crate::control::sounding::SRS_BRANCHES[2],
    crate::asynchronous::timing::SPT_DELAY,
    crate::asynchronous::timing::SPT_LSB_DELAY,
    crate::asynchronous::timing::SPT_UPPTS_DELAY,
    crate::asynchronous::timing::SPT_UPPTS_LSB_DELAY,
    crate::asynchronous::timing::NEXT_GRANT_DELAY,
    crate::control::association::SPT_ACK_DELAY,
    crate::control::association::SPT_ACK_PLACE,
    crate::asynchronous::short::LONG_DWPTS_DELAY,
    crate::asynchronous::short::SHORT_DWPTS_DELAY,
    crate::asynchronous::short::UPPTS_SLOT_DELAY,
    crate::asynchronous::short::SLOT_ACK_DELAY,
    crate::asynchronous::short::LATE_SLOT_ACK_DELAY,
    crate::sps::SPS_STTI,
    crate::asynchronous::job::PATTERN_RV,
    crate::asynchronous::levels::ENHANCED_LEVEL,
    crate::asynchronous::levels::MODE_A_LEVEL,
    crate::asynchronous::levels::MODE_B_LEVEL,
    crate::asynchronous::levels::MODE_A_SET,
    crate::asynchronous::levels::MODE_B_SET,
    crate::asynchronous::laa::UL_OFFSET,
    crate::asynchronous::laa::UL_DURATION,
    crate::asynchronous::laa::VALIDITY,
    crate::asynchronous::narrowband::NPUSCH_WAIT,
    crate::asynchronous::narrowband::FURTHER_UNITS,
    crate::asynchronous::narrowband::MSG3_UNITS,
    crate::redundancy::MCS_RV,
    crate::redundancy::RV_SEQUENCE,
    crate::redundancy::RV_POSITION,
];

/// The state machines that the model executes. The block adds [`SEQUENCER`] and [`SIGNALLING`].
pub const MACHINES: &[Machine] =
    &[ENTITY, PROCESS, RANDOM_ACCESS, SPS, ACTIVATION, REQUEST, SELECTION, ARBITER, LAUNCH];
