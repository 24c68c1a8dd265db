//! What the PUSCH of all cells mean for control information and sounding (TS 36.213 10.1).

use crate::cases::Case;
use crate::declare::Probe;
use crate::{Config, Pusch, Transmission};

/// The PUSCH that can carry control information.
#[derive(Debug, Clone, Copy)]
pub(crate) struct UciPusch {
    pub cell: u8,
    /// The DAI of its grant, if it has either.
    pub dai: Option<u8>,
    pub has_csi: bool,
}

/// The PUSCH of the subframe being decided. One in UpPTS counts only as an UL-SCH.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Occupancy {
    /// A HARQ-ACK is repeated, so no PUSCH may be sent.
    pub is_repeating: bool,
    /// A PUSCH stands that leaves no room for a scheduling request.
    pub bars_request: bool,
    pub has_msg3: bool,
    /// The primary cell's PUSCH is one of several repetitions.
    pub has_repetition: bool,
    uci_pusch: Option<UciPusch>,
    /// Each cell's last PUSCH.
    pub sent: [Option<Pusch>; Config::MOST_CELLS],
    /// A CSI-only PUSCH that is not announced yet, since a scheduling request may displace it.
    pub held: Option<Pusch>,
}

impl Occupancy {
    /// Notes a PUSCH. `is_optional` says that a scheduling request can go with it or displace it.
    pub fn note(
        &mut self,
        pusch: &Pusch,
        dai: Option<u8>,
        (in_uppts, is_optional): (bool, bool),
        probe: &mut impl Probe,
    ) {
        self.bars_request |= pusch.tx != Transmission::CsiOnly || !is_optional;
        if in_uppts {
            return;
        }
        self.sent[usize::from(pusch.cell)] = Some(*pusch);
        self.has_msg3 |= pusch.msg3;
        if !pusch.msg3 && self.uci_pusch.is_none_or(|it| pusch.csi && !it.has_csi) {
            if self.uci_pusch.is_some() {
                probe.case(Case::AperiodicCarrier);
            }
            self.uci_pusch = Some(UciPusch { cell: pusch.cell, dai, has_csi: pusch.csi });
        }
    }

    /// The one with aperiodic CSI, or else the lowest cell's. With Msg3 there is no other.
    pub fn uci_pusch(&self) -> Option<UciPusch> {
        self.uci_pusch.filter(|it| it.has_csi || !self.has_msg3)
    }

    /// Whether Msg3 keeps control information off the PUSCH.
    pub fn is_taken_by_msg3(&self) -> bool {
        self.has_msg3 && self.uci_pusch().is_none()
    }
}
