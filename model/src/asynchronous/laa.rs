//! The offsets of an LAA grant, the grants that wait for a trigger, and the DCI that brings it
//! (TS 36.213 8.0, 13A).

use crate::cases::Case;
use crate::declare::{__, Axis, Probe, Table};
use crate::entity::{GrantKind, PendingGrant};
use crate::pusch_timing::{FDD_DELAY, SHORT_LEAD};
use crate::setup::Setup;
use crate::sps::RELEASE_MCS;
use crate::{Cell, Dci, Grant, Rnti, rules};

/// The I_MCS that disables a block of a DCI 4A or 4B (TS 36.213 8.6.2).
pub const LAA_DISABLING_MCS: u8 = 29;

const UL_FIELD: Axis = Axis::counting("ul_field", 31);
const MEANINGS: [[u8; 31]; 2] = {
    let (mut meanings, mut field) = ([[__; 31]; 2], 1);
    while field < 31 {
        meanings[0][field] = [1, 2, 3, 4, 6][(field - 1) / 6];
        meanings[1][field] = (field as u8 - 1) % 6 + 1;
        field += 1;
    }
    meanings
};

pub(crate) const UL_OFFSET: Table = Table::list(
    "ul_offset",
    "Table 13A-2: l, the subframes to the first uplink one",
    rules::LAA_TRIGGER,
    3,
    UL_FIELD,
    &MEANINGS[0],
)
.needed_if(|it| it.laa);

pub(crate) const UL_DURATION: Table = Table::list(
    "ul_duration",
    "Table 13A-2: d, the number of uplink subframes",
    rules::LAA_TRIGGER,
    3,
    UL_FIELD,
    &MEANINGS[1],
)
.needed_if(|it| it.laa);

pub(crate) const VALIDITY: Table = Table::list(
    "validity",
    "Table 8-2f: v, the subframes for which a grant waits for trigger B",
    rules::LAA_TRIGGER,
    5,
    Axis::counting("field", 4),
    &[8, 12, 16, 20],
)
.giving("subframes")
.needed_if(|it| it.laa);

/// The values of k that a grant with trigger A can have (Table 8-2e).
pub(crate) const TRIGGERED_OFFSETS: usize = 4;

record! {
    /// The grants that wait for trigger B. Two with the same k would collide, so each k has one place.
    pub struct Triggers = "triggers" {
        /// Four times 5 bits: the subframes for which the grant is still valid; 0 if none waits.
        validities: u32 = 0, [0, 20];
        /// Four times 2 bits: p, the subframes since it came, up to 3.
        ages: u8 = 0, [20, 8];
    }
}

/// What trigger B gives a grant.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Trigger {
    /// l.
    pub offset: u8,
    /// p.
    pub age: u8,
}

impl Triggers {
    /// The k of `grant`, which has trigger A.
    pub(crate) fn place(grant: &Grant) -> usize {
        usize::from(grant.timing_offset / 4)
    }

    fn get(&self, k: usize) -> (u8, u8) {
        ((self.validities >> (5 * k)) as u8 % 32, (self.ages >> (2 * k)) % 4)
    }

    fn set(&mut self, k: usize, (validity, age): (u8, u8)) {
        self.validities = self.validities & !(31 << (5 * k)) | u32::from(validity) << (5 * k);
        self.ages = self.ages & !(3 << (2 * k)) | age << (2 * k);
    }

    /// Whether any grant waits.
    pub(crate) fn is_busy(&self) -> bool {
        self.validities != 0
    }

    pub(crate) fn is_taken(&self, grant: &Grant) -> bool {
        self.get(Self::place(grant)).0 > 0
    }

    pub(crate) fn hold(&mut self, grant: &Grant, probe: &mut impl Probe) {
        self.set(Self::place(grant), (VALIDITY.read(grant.timing_offset % 4, 0, probe), 0));
    }

    /// Lets go of the grants of earlier subframes, and returns the p of each.
    pub(crate) fn release(&mut self) -> [Option<u8>; TRIGGERED_OFFSETS] {
        std::array::from_fn(|k| {
            let (validity, age) = self.get(k);
            (validity > 0 && age > 0).then(|| self.set(k, (0, age))).map(|()| age)
        })
    }

    /// Moves on to the next subframe.
    pub(crate) fn age(&mut self, probe: &mut impl Probe) {
        for k in 0..TRIGGERED_OFFSETS {
            match self.get(k) {
                (0, _) => self.set(k, (0, 0)),
                (validity, 0) => self.set(k, (validity, 1)),
                (validity, age) => {
                    (validity == 1).then(|| probe.case(Case::TriggerExpires));
                    self.set(k, (validity - 1, (age + 1).min(3)));
                }
            }
        }
    }
}

record! {
    /// The eNB's channel occupancy. In each mask, the next subframe to be decided is lowest.
    pub struct Occupation = "occupation" {
        /// Its uplink subframes.
        occupied: u16 = 0, [0, 11];
        /// Those that it shares with autonomous uplink.
        shared: u16 = 0, [16, 11];
    }
}

impl Occupation {
    /// Adds the subframes of `span`.
    pub(crate) fn add(&mut self, span: u16, is_shared: bool) {
        self.occupied |= span;
        self.shared = if is_shared { self.shared | span } else { self.shared & !span };
    }

    /// Moves on to the next subframe.
    pub(crate) fn age(&mut self) {
        *self = Self { occupied: self.occupied >> 1, shared: self.shared >> 1 };
    }
}

/// l + k (Tables 8-2d, 8-2e), unless the UE cannot send so soon.
pub(crate) fn first_delay(setup: &Setup, grant: &Grant, trigger: Option<Trigger>) -> Option<u8> {
    // A DCI to the AUL C-RNTI has a fixed pattern in that field.
    let k = grant.timing_offset * u8::from(grant.rnti != Rnti::Autonomous);
    let least = if setup.cell.short_processing_time { SHORT_LEAD } else { FDD_DELAY };
    let Some(Trigger { offset, age }) = trigger else { return Some(least + k) };
    Some(offset + k / 4).filter(|&delay| delay >= setup.ue.trigger_lead && age + delay >= least)
}

/// The most subframes that a DCI 0B or 4B can schedule.
pub(crate) fn most_subframes(cell: &Cell, grant: &Grant) -> u8 {
    cell.laa_subframes_4b.filter(|_| grant.dci == Dci::Format4B).unwrap_or(cell.laa_subframes)
}

/// Whether a DCI to the AUL C-RNTI, whose first block has `pending`, is an activation or a release
/// (Tables 9.2A-1, 9.2A-2).
pub(crate) fn is_valid_activation(grant: &Grant, pending: &PendingGrant) -> bool {
    let is_release = grant.mcs == RELEASE_MCS;
    let has_pattern = match is_release {
        true => grant.timing_offset == 0b1111 && grant.dmrs == 0,
        false => grant.timing_offset == 0,
    };
    let second_agrees = !grant.ndi2 && is_release == (grant.mcs2 == RELEASE_MCS);
    let has_blocks = pending.kind == GrantKind::Activation
        && if pending.paired { second_agrees } else { !(pending.spatial && is_release) };
    has_pattern
        && has_blocks
        && !grant.ndi
        && !grant.trigger_a
        && !grant.csi
        && grant.srs_request == 0
}
