//! The HARQ entity: what a grant asks of its process (TS 36.321 5.4.2.1).

use crate::declare::{Machine, Outcome, Outline, Probe, Storage};
use crate::process::Buffer;
use crate::setup::Setup;
use crate::spatial::Mapping;
use crate::sps::{self, Schedule};
use crate::{Class, Dai, Dci, DropReason, Grant, Rnti, Sps};

/// The I_MCS of a CSI-only grant (TS 36.213 8.6.2).
pub const CSI_ONLY_MCS: u8 = 29;
/// The most resource blocks of a CSI-only grant for one cell (TS 36.213 8.6.2).
pub const CSI_ONLY_MAX_RB: u8 = 4;
/// The same for a report on several cells.
pub const WIDE_CSI_MAX_RB: u8 = 20;

choice! {
    /// What an occasion was granted by.
    pub enum GrantKind {
        /// There is no grant.
        Ungranted = "none",
        /// A DCI to the C-RNTI.
        Dynamic = "dynamic",
        /// Always a retransmission, whatever the NDI, such as a DCI to the temporary C-RNTI.
        RetxOnly = "retx_only",
        /// A DCI that asks for CSI alone.
        CsiOnly = "csi_only",
        /// A random access response.
        Response = "rar",
        /// A DCI that activates SPS or autonomous uplink, or with I_MCS 31 releases it.
        Activation = "activation",
        /// The configured grant.
        Configured = "configured",
        /// A DCI to the SPS C-RNTI with NDI 1.
        SpsRetransmission = "sps_retransmission",
        /// A DCI that enables only the other block.
        Disabled = "disabled",
        /// A preconfigured uplink resource.
        Preconfigured = "preconfigured",
        /// Autonomous uplink, for new data.
        Autonomous = "autonomous",
    }
}

/// Kinds of grant that several rules treat alike.
pub struct GrantSet {
    /// The name of the block's function.
    pub name: &'static str,
    /// What they have in common.
    pub doc: &'static str,
    /// Whether a kind is one of them.
    pub has: fn(GrantKind) -> bool,
}

impl GrantKind {
    /// The sets that the block tests for too.
    pub const SETS: [GrantSet; 3] = [
        GrantSet {
            name: "uses_sps_resource",
            doc: "A grant for new data on the SPS resource.",
            has: Self::is_configured,
        },
        GrantSet {
            name: "is_semi_persistent",
            doc: "Any grant of SPS.",
            has: Self::is_semi_persistent,
        },
        GrantSet {
            name: "is_standing",
            doc: "A grant that recurs without a DCI.",
            has: Self::is_standing,
        },
    ];

    /// Whether it recurs without a DCI.
    pub(crate) fn is_standing(self) -> bool {
        matches!(self, Self::Configured | Self::Preconfigured)
    }

    /// Whether it is for new data on the SPS resource.
    #[inline(always)]
    pub(crate) fn is_configured(self) -> bool {
        matches!(self, Self::Activation | Self::Configured)
    }

    #[inline(always)]
    pub(crate) fn is_semi_persistent(self) -> bool {
        self.is_configured() || self == Self::SpsRetransmission
    }

    /// Whether it asks the process for a PDU.
    #[inline(always)]
    pub(crate) fn is_for_pdu(self) -> bool {
        !matches!(self, Self::Ungranted | Self::CsiOnly | Self::Disabled)
    }

    /// Whether a DCI gave it.
    pub(crate) fn is_from_dci(self) -> bool {
        !matches!(self, Self::Ungranted | Self::Response) && !self.is_standing()
    }

    /// Whether it is autonomous, given that it is on an LAA cell.
    pub(crate) fn is_autonomous(self) -> bool {
        matches!(self, Self::Autonomous | Self::RetxOnly)
    }

    /// Whether bundling applies to it. Msg3 and a CSI report stay single.
    pub(crate) fn is_bundled(self) -> bool {
        self == Self::Dynamic || self.is_semi_persistent()
    }
}

record! {
    /// The grant that waits for a process's next occasion.
    pub struct PendingGrant = "pending" {
        /// What the grant came from.
        kind: GrantKind = GrantKind::Ungranted, [0, 4];
        /// The new data indicator.
        ndi: bool = false, [4, 1];
        /// Whether MAC has no PDU for the grant.
        no_pdu: bool = false, [5, 1];
        /// Whether aperiodic CSI is requested.
        csi: bool = false, [6, 1];
        /// Whether the grant is for Msg3.
        msg3: bool = false, [7, 1];
        /// The lowest resource block.
        rb_start: u8 = 0, [8, 7];
        /// The number of resource blocks.
        n_rb: u8 = 0, [15, 7];
        /// I_MCS.
        mcs: u8 = 0, [22, 5];
        /// The cyclic shift field for the DMRS.
        dmrs: u8 = 0, [27, 3];
        /// Whether the DCI is of format 4.
        spatial: bool = false, [30, 1];
        /// Whether the DCI enables both blocks.
        paired: bool = false, [31, 1];
        /// The precoding field of the DCI.
        precoding: u8 = 0, [32, 6];
        /// The DAI, if the UE has HARQ-ACK.
        dai: Dai = Dai::One, [38, 2];
        /// Whether the block is too large for the cell's short TTI.
        oversized: bool = false, [40, 1];
    }
}

impl PendingGrant {
    /// What an accepted DCI grants each block. `enabled` says which it enables.
    #[inline(always)]
    pub(crate) fn of(grant: &Grant, setup: &Setup, spatial: bool, enabled: [bool; 2]) -> [Self; 2] {
        let Grant { ndi, no_pdu, rb_start, n_rb, mcs, dmrs, .. } = *grant;
        let csi = grant.csi && setup.can_report_csi();
        let paired = enabled == [true; 2];
        let precoding = if spatial { crate::spatial::precoding(&setup.cell, grant) } else { 0 };
        let is_wide = grant.wide_csi && setup.is_aggregated;
        let has_report_size = match grant.dci {
            Dci::Format0 | Dci::Format4 => {
                n_rb <= if is_wide { WIDE_CSI_MAX_RB } else { CSI_ONLY_MAX_RB }
            }
            Dci::Format0C | Dci::Format60A => false,
            _ => true,
        };
        let is_csi_only = csi
            && if enabled[0] { mcs } else { grant.mcs2 } == CSI_ONLY_MCS
            && has_report_size
            && (!spatial || Mapping::of(0, paired, precoding, &mut ()).rank == 1);
        let kind = match grant.rnti {
            Rnti::Temporary => GrantKind::RetxOnly,
            Rnti::SemiPersistent | Rnti::Vehicular if ndi => GrantKind::SpsRetransmission,
            Rnti::SemiPersistent | Rnti::Vehicular | Rnti::Autonomous => GrantKind::Activation,
            Rnti::Preconfigured if ndi => GrantKind::RetxOnly,
            Rnti::Preconfigured => GrantKind::Preconfigured,
            _ if is_csi_only => GrantKind::CsiOnly,
            _ => GrantKind::Dynamic,
        };
        let oversized = grant.oversized && kind == GrantKind::Dynamic && setup.cell.has_short_tti();
        let [kind, second_kind] = enabled.map(|it| if it { kind } else { GrantKind::Disabled });
        // The repetition engine must know Msg3 when it is resent too.
        let msg3 = grant.rnti == Rnti::Temporary && setup.ue.class != Class::Lte;
        let dai = if setup.pucch.enabled { grant.dai } else { Dai::One };
        let first = Self {
            kind,
            ndi,
            no_pdu,
            csi,
            msg3,
            rb_start,
            n_rb,
            mcs,
            dmrs,
            spatial,
            paired,
            precoding,
            dai,
            oversized,
        };
        let Grant { ndi2: ndi, no_pdu2: no_pdu, mcs2: mcs, .. } = *grant;
        [first, Self { kind: second_kind, ndi, no_pdu, mcs, ..first }]
    }

    /// Whether a grant waits in it.
    #[inline(always)]
    pub fn is_taken(&self) -> bool {
        self.kind != GrantKind::Ungranted
    }
}

type Event = GrantKind;

choice! {
    /// The entity remembers nothing.
    pub enum State {
        /// The only state.
        Any = "any",
    }
}

signals! { CONDITIONS {
    /// The grant's NDI counts as toggled.
    TOGGLED,
    /// The buffer holds no PDU.
    EMPTY,
    /// MAC has no PDU, and no CSI request forces one (5.4.3.1).
    NO_DATA,
    /// The process owes a retransmission of Msg3.
    MSG3_DUE,
    /// The UE may not transmit on the occasion.
    PHY_BLOCKED,
    /// The interval is short, and the process owes a retransmission.
    SPS_RETX_OWED,
}}

signals! { ACTIONS {
    /// Ask for a new transmission.
    NEW_TX,
    /// Ask for an adaptive retransmission.
    ADAPTIVE_TX,
    /// Ask for the buffer to be flushed.
    FLUSH_BUFFER,
    /// Remember the grant's NDI.
    STORE_NDI,
    /// Announce a CSI-only PUSCH.
    SEND_CSI,
    /// Give up the grant because the UE may not transmit.
    DROP_FOR_PHY,
    /// Give up the grant for Msg3.
    DROP_FOR_MSG3,
    /// Give up the grant for want of a PDU.
    DROP_FOR_EMPTY,
    /// Tell the process that its PDU is acknowledged.
    SUSPEND,
    /// Toggle the stored NDI.
    FLIP_NDI,
}}

/// The entity's decision at an occasion. Asking for nothing means a non-adaptive retransmission.
pub const MACHINE: Machine = Machine {
    name: "entity",
    doc: "What the grant of an occasion asks of its HARQ process",
    storage: Storage::Stateless,
    states: State::NAMES,
    outline: Outline { is_by_grant: true, ..Outline::NONE },
    events: Event::NAMES,
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |_| true,
    transitions: transitions! {
        no_grant (NON_ADAPTIVE): Any on Ungranted => Any;
        /// A response always starts a new PDU
        new_by_response (NEW_DATA): Any on Response => Any does NEW_TX;
        /// A toggled NDI asks for new data
        new_by_ndi (NEW_DATA): Any on Dynamic when TOGGLED unless NO_DATA
            => Any does NEW_TX & STORE_NDI;
        /// There is nothing to resend, whatever the NDI says
        new_by_empty_buffer (NEW_DATA): Any on Dynamic when EMPTY unless TOGGLED | NO_DATA
            => Any does NEW_TX & STORE_NDI;
        /// The old PDU is done with, and there is no new one
        no_data_after_toggle (NO_PDU): Any on Dynamic when TOGGLED & NO_DATA => Any does FLUSH_BUFFER;
        no_data_when_empty (NO_PDU): Any on Dynamic when EMPTY & NO_DATA unless TOGGLED => Any;
        /// The same NDI asks for the PDU again
        same_ndi (ADAPTIVE): Any on Dynamic unless TOGGLED | EMPTY => Any does ADAPTIVE_TX;
        /// The NDI of such a grant is ignored
        temporary (TEMPORARY_RNTI): Any on RetxOnly unless EMPTY => Any does ADAPTIVE_TX;
        /// The PDU has been flushed since the grant came
        temporary_too_late (TEMPORARY_RNTI): Any on RetxOnly when EMPTY
            => Any does DROP_FOR_EMPTY;
        /// The report has no transport block, so the process is left alone
        csi_report (CSI_ONLY): Any on CsiOnly unless MSG3_DUE | PHY_BLOCKED => Any does SEND_CSI;
        /// The report is lost with the occasion
        csi_in_gap (GAP): Any on CsiOnly when PHY_BLOCKED unless MSG3_DUE => Any does DROP_FOR_PHY;
        /// The retransmission of Msg3 goes first
        csi_against_msg3 (GRANT_CONFLICT): Any on CsiOnly when MSG3_DUE => Any does DROP_FOR_MSG3;
        /// The activation is also the first occasion
        activation (SPS_GRANT): Any on Activation => Any does NEW_TX;
        /// A configured grant counts as a toggled NDI
        configured (SPS_GRANT): Any on Configured unless SPS_RETX_OWED | NO_DATA => Any does NEW_TX;
        /// The grant is skipped for want of data
        configured_skipped (SPS_SKIP): Any on Configured when NO_DATA unless SPS_RETX_OWED
            => Any does FLUSH_BUFFER;
        configured_yields (SPS_SKIP): Any on Configured when SPS_RETX_OWED => Any;
        /// NDI 1 to the SPS C-RNTI asks for the PDU again
        sps_retransmission (SPS_GRANT): Any on SpsRetransmission unless EMPTY => Any does ADAPTIVE_TX;
        /// The PDU is gone, or was never built
        sps_retransmission_too_late (SPS_SKIP): Any on SpsRetransmission when EMPTY
            => Any does DROP_FOR_EMPTY;
        /// A disabled block counts as acknowledged
        disabled (TWO_BLOCKS): Any on Disabled => Any does SUSPEND;
        /// A preconfigured resource always has a new PDU
        preconfigured (PRECONFIGURED): Any on Preconfigured => Any does NEW_TX;
        /// The UE toggles the NDI itself
        autonomous (AUTONOMOUS): Any on Autonomous => Any does NEW_TX & FLIP_NDI;
    },
};

// A constant, so that the compiler can read it wherever a step is inlined.
const LOOKUP: &[Outcome<State>; MACHINE.lookup_size()] = &MACHINE.compile(State::ALL);

/// What the entity weighs beside the grant and the buffer.
pub(crate) struct Circumstances<'a> {
    /// The UE may not transmit on the occasion.
    pub silent: bool,
    /// The process's PDU belongs to another place in the round of bundles.
    pub moved: bool,
    /// The process is served synchronously, so what it owes can bear on the grant.
    pub is_synchronous: bool,
    pub sps: &'a Sps,
    pub schedule: &'a Schedule,
}

/// What the entity decided for one occasion.
#[derive(Clone, Copy)]
pub(crate) struct Decision(Outcome<State>);

impl Decision {
    #[inline(always)]
    pub fn of(
        pending: &PendingGrant,
        buffer: &Buffer,
        circumstances: &Circumstances,
        probe: &mut impl Probe,
    ) -> Self {
        let &Circumstances { silent, moved, is_synchronous, sps, schedule } = circumstances;
        let (mut no_data, mut backlog) = (pending.no_pdu & !pending.csi, false);
        let is_owing = is_synchronous && buffer.owes_retransmission();
        if sps.enabled {
            if pending.kind == GrantKind::Configured {
                no_data = sps.skip_uplink && schedule.no_data;
                backlog = sps::is_short(sps) && is_owing;
            }
            no_data &= !schedule.owes_confirmation();
        }
        let conditions = conditions! {
            TOGGLED: (pending.ndi != buffer.ndi) | buffer.sps_granted | moved,
            EMPTY: buffer.is_empty(),
            NO_DATA: no_data,
            MSG3_DUE: buffer.msg3 && is_owing,
            PHY_BLOCKED: silent,
            SPS_RETX_OWED: backlog,
        };
        Self(MACHINE.step(LOOKUP, (0, pending.kind as u8, conditions), probe))
    }

    #[inline(always)]
    pub fn is_fresh(self) -> bool {
        self.0.does(NEW_TX)
    }

    #[inline(always)]
    pub fn adapts(self) -> bool {
        self.0.does(ADAPTIVE_TX)
    }

    #[inline(always)]
    pub fn vacates(self) -> bool {
        self.0.does(FLUSH_BUFFER)
    }

    #[inline(always)]
    pub fn parks(self) -> bool {
        self.0.does(SUSPEND)
    }

    #[inline(always)]
    pub fn stores_ndi(self) -> bool {
        self.0.does(STORE_NDI)
    }

    #[inline(always)]
    pub fn flips_ndi(self) -> bool {
        self.0.does(FLIP_NDI)
    }

    #[inline(always)]
    pub fn sends_csi(self) -> bool {
        self.0.does(SEND_CSI)
    }

    /// Why the grant is given up, if it is. `silence` is why the UE may not transmit.
    #[inline(always)]
    pub fn drop_reason(self, silence: Option<DropReason>) -> Option<DropReason> {
        if !self.0.does(DROP_FOR_PHY | DROP_FOR_MSG3 | DROP_FOR_EMPTY) {
            None
        } else if self.0.does(DROP_FOR_PHY) {
            silence
        } else if self.0.does(DROP_FOR_MSG3) {
            Some(DropReason::RandomAccess)
        } else {
            Some(DropReason::EmptyBuffer)
        }
    }
}
