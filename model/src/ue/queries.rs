//! What the log checker asks of a model beside its outputs.

use super::Model;
use crate::bundling::{self, Claim, FIRST_BUNDLE};
use crate::control::cadence;
use crate::entity::GrantKind;
use crate::{Config, Time};

/// Whether `time` is an instant of the SR resource of whole subframes.
pub fn is_sr_instant(config: &Config, time: Time) -> bool {
    config.pucch.sr_config_index.is_some_and(|index| cadence::is_sr_instant(index, time))
}

/// Whether the cell `index` is in use.
pub fn is_active(ue: &Model, index: usize) -> bool {
    ue.is_active(index as u8)
}

/// Whether the UE has a configured grant.
pub fn has_configured_grant(ue: &Model) -> bool {
    ue.schedule.is_running()
}

/// Whether a grant for the next subframe to be decided would cost another bundle its PDU.
pub fn would_evict_bundle(ue: &Model) -> bool {
    let (count, _) = bundling::shape(&ue.config.mac, ue.config.primary(), &mut ());
    let buffers = ue.cells[0].blocks[0][FIRST_BUNDLE..][..count].iter().map(|it| &it.buffer);
    bundling::allot(buffers, GrantKind::Dynamic).is_some_and(|(_, claim)| claim == Claim::Parked)
}
