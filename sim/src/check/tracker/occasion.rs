//! What the log says of one occasion, reduced to what tells its cases apart.

use harqgen_model::internal::{CSI_ONLY_MAX_RB, Field, HIGHEST_SIZING_MCS, WIDE_CSI_MAX_RB};
use harqgen_model::{Grant, Pusch, Rnti, Transmission};

use crate::check::fields::{grant, pusch};
use crate::trace::Logged;

/// The lowest block, the number of blocks and the DMRS field, as far as they are known.
pub(super) type Allocation = [Option<u8>; 3];

pub(super) const ALLOCATION_FIELDS: [Field; 3] = [pusch::RB_START, pusch::N_RB, pusch::DMRS];

/// Where an allocation comes from. The model carries this in place of the lowest block.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Kept,
    Granted,
    Unknown,
}

/// A DCI 0. Each value stands for all that have the same effect.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub ndi: Option<bool>,
    pub mcs: Option<u8>,
    pub csi: Option<bool>,
    pub n_rb: Option<u8>,
    pub is_temporary: Option<bool>,
    pub no_pdu: bool,
    pub wide_csi: bool,
}

impl Shape {
    pub fn of(row: &Logged, dci: &Grant) -> Self {
        let sizes = [CSI_ONLY_MAX_RB, WIDE_CSI_MAX_RB, u8::MAX];
        Self {
            ndi: row.get(grant::NDI).map(|_| dci.ndi),
            mcs: row.get(grant::MCS).map(|it| if it <= HIGHEST_SIZING_MCS { 0 } else { it }),
            csi: row.get(grant::CSI).map(|_| dci.csi),
            n_rb: row.get(grant::N_RB).and_then(|it| sizes.into_iter().find(|&size| it <= size)),
            is_temporary: row.get(grant::RNTI).map(|_| dci.rnti == Rnti::Temporary),
            no_pdu: dci.no_pdu,
            wide_csi: dci.wide_csi,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Occasion {
    pub grant: Option<Shape>,
    /// Whether it may have any DCI, or none.
    pub has_any_grant: bool,
    /// Whether the response that grants it, if one does, is for Msg3.
    pub response: Option<bool>,
    pub may_respond: bool,
    pub may_be_configured: bool,
    /// Whether MAC may have thrown away the PDU and the grant.
    pub may_be_flushed: bool,
    pub may_be_suppressed: bool,
    /// The PHICH of the last occasion.
    pub ack: Option<bool>,
    pub in_gap: bool,
    pub misses_phich: Option<bool>,
}

/// What the device did on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sight {
    Unknown,
    Silence,
    Pusch(Sent),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Sent {
    /// The row's values of `CELLS`.
    pub cells: [Option<u8>; 4],
    /// Whether its allocation can be the one of each `Origin`.
    pub allocations: [bool; 3],
}

impl Sent {
    pub const CELLS: [Field; 4] = [pusch::RV, pusch::TX_NB, pusch::TX, pusch::MSG3];

    pub fn of(row: &Logged, kept: Allocation, granted: Allocation) -> Self {
        let own = ALLOCATION_FIELDS.map(|field| row.get(field));
        let fits = |other: Allocation| {
            own.into_iter()
                .zip(other)
                .all(|(own, other)| own.zip(other).is_none_or(|(a, b)| a == b))
        };
        Self {
            cells: Self::CELLS.map(|it| row.get(it)),
            allocations: [fits(kept), fits(granted), true],
        }
    }

    pub fn cells_of(pusch: &Pusch) -> [u8; 4] {
        [pusch.rv, pusch.tx_nb, pusch.tx as u8, pusch.msg3.into()]
    }
}

impl Sight {
    pub fn fits(&self, pusch: Option<&Pusch>) -> bool {
        match (self, pusch) {
            (Self::Pusch(sent), Some(pusch)) => {
                // A row that says it has only CSI may have anything for its RV and its count.
                let is_report = sent.cells[2] == Some(Transmission::CsiOnly as u8);
                // Any other with those cells has a transport block.
                let has_block = !is_report && sent.cells[..2] != [None; 2];
                if has_block && pusch.tx == Transmission::CsiOnly {
                    return false;
                }
                let cells = sent.cells.into_iter().zip(Sent::cells_of(pusch));
                sent.allocations[usize::from(pusch.rb_start)]
                    && cells
                        .skip(2 * usize::from(is_report))
                        .all(|(it, own)| it.is_none_or(|it| it == own))
            }
            (Self::Unknown, _) | (Self::Silence, None) => true,
            _ => false,
        }
    }
}
