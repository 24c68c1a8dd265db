//! Measurement gaps (TS 36.331 5.5.2.9, TS 36.133 8.1.2.1).

use crate::declare::Probe;
use crate::frame::{SubframeKind, is_kind};
use crate::setup::Setup;
use crate::{Gap, Time};

/// How the gaps bear on one uplink subframe.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Effect {
    /// The UE may not transmit in it.
    pub silent: bool,
    /// The UE cannot hear the PHICH that would answer it.
    pub misses_phich: bool,
}

impl Gap {
    /// Subframes from the start of the last gap to `time`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn phase(&self, time: Time) -> u16 {
        let period = u16::from(self.period);
        (time.count() + period - u16::from(self.offset)) % period
    }
}

/// The effect on a PUSCH at `air` that is answered `phich_delay` subframes later.
#[inline(always)]
pub(crate) fn effect(setup: &Setup, air: Time, phich_delay: u8, probe: &mut impl Probe) -> Effect {
    let gap = &setup.gap;
    if !gap.enabled {
        return Effect::default();
    }
    let (period, length) = (u16::from(gap.period), u16::from(gap.length));
    let phase = gap.phase(air);
    // Timing advance pulls the subframe after a gap into it. An all-TDD UE that was already
    // transmitting when the gap began may use that subframe, and this one does.
    let before_gap = (air.subframe() + 9 - gap.length) % 10;
    let overlapped = phase == length
        && (!setup.is_all_tdd
            || is_kind(setup.cell.tdd_config, before_gap, SubframeKind::Downlink, probe));
    Effect {
        silent: phase < length || overlapped,
        misses_phich: (phase + u16::from(phich_delay)) % period < length,
    }
}
