//! What the uplink will do, and when.

mod announcements;
mod cancellation;
pub(crate) mod control;

use std::fmt;

use crate::declare::Domain;
use crate::{
    Csi, HarqAck, RandomAccess, RejectReason, Rnti, Shortened, Sr, Srs, StartOffset, Time,
};
pub(crate) use announcements::Announcements;

pub(crate) const SLOTS: Domain = Domain::Optional(0, 1);
pub(crate) const SUBSLOTS: Domain = Domain::Optional(0, 5);

choice! {
    /// The kind of a PUSCH (TS 36.321 5.4.2.2).
    #[non_exhaustive]
    pub enum Transmission {
        /// The first occasion of a PDU.
        New = "new",
        /// A retransmission that a DCI asked for.
        Adaptive = "adaptive",
        /// A retransmission without a DCI, or a repetition.
        NonAdaptive = "non_adaptive",
        /// A CSI report without a transport block.
        CsiOnly = "csi_only",
    }
}

choice! {
    /// Why a buffer was flushed.
    #[non_exhaustive]
    pub enum FlushReason {
        /// The PDU used its last occasion.
        Limit = "limit",
        /// A grant asked for a new PDU, and MAC had none.
        NoPdu = "no_pdu",
    }
}

choice! {
    /// Why something that was due is not sent.
    #[non_exhaustive]
    pub enum DropReason {
        /// A measurement gap covers it.
        Gap = "gap",
        /// A CSI-only PUSCH takes the retransmission's subframe.
        CsiOnly = "csi_only",
        /// Random access takes the subframe.
        RandomAccess = "random_access",
        /// A grant that can only retransmit finds the buffer empty.
        EmptyBuffer = "empty_buffer",
        /// Another PUSCH takes the subframe or the symbol, or no process can take a bundle's grant.
        Collision = "collision",
        /// eIMTA has made the subframe a downlink one, or may have.
        Downlink = "downlink",
        /// A repeated HARQ-ACK takes the subframe.
        Repetition = "repetition",
        /// A scheduling request goes first.
        Sr = "sr",
        /// HARQ-ACK goes first.
        HarqAck = "harq_ack",
        /// Another CSI report goes first, or one on the PUCCH.
        Csi = "csi",
        /// An SRS of trigger type 1 goes first.
        Srs = "srs",
        /// A PUCCH takes the symbol.
        Pucch = "pucch",
        /// A PRACH overlaps it.
        Prach = "prach",
        /// Silence is the report: an assignment was missed, or channel selection has no signal.
        Dtx = "dtx",
        /// It has more bits than its channel can carry.
        Overflow = "overflow",
        /// The eNB has acknowledged the block, which ends its repetitions.
        Acknowledged = "acknowledged",
        /// It lies in the pause of 40 ms that follows 256 ms of transmission.
        UplinkGap = "uplink_gap",
        /// A half-duplex UE must receive, which ends the repetitions.
        HalfDuplex = "half_duplex",
        /// A slot or subslot goes first.
        ShortTti = "short_tti",
        /// A grant for a short TTI came while its own was being processed.
        Skipped = "skipped",
        /// The channel was busy.
        Lbt = "lbt",
    }
}

choice! {
    /// What the UE can transmit.
    #[non_exhaustive]
    pub enum Signal {
        /// A transport block, or a CSI-only PUSCH.
        Pusch = "pusch",
        /// HARQ-ACK.
        HarqAck = "harq_ack",
        /// A scheduling request.
        Sr = "sr",
        /// Periodic CSI.
        Csi = "csi",
        /// A sounding symbol.
        Srs = "srs",
    }
}

choice! {
    /// The transmission scheme of a PUSCH (TS 36.213 8.0.1, 8.0.2).
    #[non_exhaustive]
    pub enum Scheme {
        /// One antenna port.
        SinglePort = "single_port",
        /// Closed-loop spatial multiplexing.
        Spatial = "spatial",
    }
}

record! {
    /// A PUSCH to send.
    pub struct Pusch = "pusch" {
        /// The cell.
        cell: u8 = 0, [8, 3];
        /// The transport block.
        tb: u8 = 0, [11, 1];
        /// Its subslot, if it has no more.
        subslot: Option<u8> = None, [12, 4] in SUBSLOTS;
        /// When it is on the air.
        time: Time = Time::default(), [16, 14];
        /// Its slot, if it has no more.
        slot: Option<u8> = None, [30, 2] in SLOTS;
        /// The HARQ process.
        process: u8 = 0, [32, 5];
        /// The kind of transmission.
        tx: Transmission = Transmission::New, [40, 3];
        /// The redundancy version; 0 when CSI-only.
        rv: u8 = 0, [44, 2];
        /// CURRENT_TX_NB; 0 when CSI-only or asynchronous.
        tx_nb: u8 = 0, [48, 5];
        /// Whether HARQ is asynchronous.
        asynchronous: bool = false, [53, 1];
        /// If so, the process's NDI, which autonomous uplink signals.
        ndi: bool = false, [54, 1];
        /// Whether the PDU is Msg3.
        msg3: bool = false, [56, 1];
        /// The RNTI that scrambles it.
        rnti: Rnti = Rnti::Cell, [57, 4];
        /// The lowest resource block.
        rb_start: u8 = 0, [64, 7];
        /// The number of resource blocks.
        n_rb: u8 = 0, [72, 7];
        /// The I_MCS that sets the modulation.
        mcs: u8 = 0, [80, 5];
        /// The cyclic shift field for the DMRS.
        dmrs: u8 = 0, [85, 3];
        /// Whether it carries aperiodic CSI.
        csi: bool = false, [88, 1];
        /// The transmission scheme.
        scheme: Scheme = Scheme::SinglePort, [89, 1];
        /// The layers of this block.
        layers: u8 = 1, [90, 3];
        /// The layers of the whole PUSCH.
        rank: u8 = 1, [93, 3];
        /// The codebook index for that rank.
        precoder: u8 = 0, [96, 5];
        /// How late an autonomous PUSCH starts.
        start_offset: StartOffset = StartOffset::None, [101, 3];
        /// Which repetition of the block the subframe belongs to, from 0.
        repetition: u16 = 0, [104, 11];
        /// The lowest subcarrier, in NB-IoT.
        first_sc: u8 = 0, [115, 6];
        /// The number of subcarriers; 0 for whole resource blocks.
        n_sc: u8 = 0, [121, 4];
    }
}

record! {
    /// A PHICH to listen for.
    pub struct PhichDue = "phich_due" {
        /// The cell of the PUSCH that it answers.
        cell: u8 = 0, [8, 3];
        /// The transport block that it answers.
        tb: u8 = 0, [11, 1];
        /// When it is on the air.
        time: Time = Time::default(), [16, 14];
        /// The HARQ process.
        process: u8 = 0, [32, 5];
        /// I_PHICH.
        i_phich: u8 = 0, [56, 1];
        /// Whether it answers a bundle, or a PUSCH in UpPTS.
        second: bool = false, [57, 1];
        /// The cell that carries it.
        scheduled_by: u8 = 0, [60, 3];
        /// The PHICH group.
        n_group: u8 = 0, [64, 7];
        /// The orthogonal sequence.
        n_seq: u8 = 0, [72, 3];
    }
}

record! {
    /// A HARQ buffer that is free again.
    pub struct Flush = "flush" {
        /// The cell.
        cell: u8 = 0, [8, 3];
        /// The transport block.
        tb: u8 = 0, [11, 1];
        /// Its subslot, if it has no more.
        subslot: Option<u8> = None, [12, 4] in SUBSLOTS;
        /// The occasion after which it is empty.
        time: Time = Time::default(), [16, 14];
        /// Its slot, if it has no more.
        slot: Option<u8> = None, [30, 2] in SLOTS;
        /// The HARQ process.
        process: u8 = 0, [32, 5];
        /// Why.
        reason: FlushReason = FlushReason::Limit, [40, 8];
    }
}

record! {
    /// Something that was due and is not sent.
    pub struct Dropped = "dropped" {
        /// The cell.
        cell: u8 = 0, [8, 3];
        /// The transport block.
        tb: u8 = 0, [11, 1];
        /// Its subslot, if it has no more.
        subslot: Option<u8> = None, [12, 4] in SUBSLOTS;
        /// When it would have been on the air.
        time: Time = Time::default(), [16, 14];
        /// Its slot, if it has no more.
        slot: Option<u8> = None, [30, 2] in SLOTS;
        /// The HARQ process.
        process: u8 = 0, [32, 5];
        /// Why.
        reason: DropReason = DropReason::Gap, [40, 8];
        /// What it is. Only a PUSCH has a block and a process.
        signal: Signal = Signal::Pusch, [48, 3];
    }
}

choice! {
    /// What a cancellation takes back of whole subframes.
    #[non_exhaustive]
    pub enum Extent {
        /// The cell's PUSCH, and what that carries.
        Pusch = "pusch",
        /// Its PUCCH too.
        Cell = "cell",
        /// Everything of the other cells too.
        All = "all",
    }
}

record! {
    /// Whatever is announced for a whole subframe, before or after this, is not sent.
    pub struct Cancelled = "cancelled" {
        /// The cell.
        cell: u8 = 0, [8, 3];
        /// The subframe.
        time: Time = Time::default(), [16, 14];
        /// The slot whose PUSCH in other cells is not sent either, since a subslot has part of it.
        slot: Option<u8> = None, [30, 2] in SLOTS;
        /// Why.
        reason: DropReason = DropReason::ShortTti, [40, 8];
        /// What it takes back.
        extent: Extent = Extent::Pusch, [56, 2];
    }
}

record! {
    /// An input that is not allowed here. It changed nothing.
    pub struct Rejected = "rejected" {
        /// The cell that the input named; 0 if it is malformed.
        cell: u8 = 0, [8, 3];
        /// When the input came.
        time: Time = Time::default(), [16, 14];
        /// Why.
        reason: RejectReason = RejectReason::Malformed, [40, 8];
    }
}

impl fmt::Display for Rejected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "input rejected at {}: {}", self.time, self.reason)
    }
}

impl std::error::Error for Rejected {}

events! {
    /// An announcement. Each bears its air time.
    pub enum Output {
        /// A PUSCH to send.
        Pusch(Pusch),
        /// A PHICH to listen for.
        PhichDue(PhichDue),
        /// A HARQ buffer that is free again.
        Flush(Flush),
        /// Something that is not sent.
        Dropped(Dropped),
        /// An input that is not allowed. The block announces it; the model returns it from `push` instead.
        Rejected(Rejected),
        /// HARQ-ACK to send.
        HarqAck(HarqAck),
        /// A positive scheduling request.
        Sr(Sr),
        /// Periodic CSI to send.
        Csi(Csi),
        /// A sounding symbol.
        Srs(Srs),
        /// A PUSCH that leaves out its last symbol.
        Shortened(Shortened),
        /// MAC must start random access.
        RandomAccess(RandomAccess),
        /// Earlier announcements are taken back.
        Cancelled(Cancelled),
    }
}

impl Output {
    /// Its air time; for a rejection, when the input came.
    pub fn time(&self) -> Time {
        self.place().0
    }

    /// The cell that it concerns.
    pub fn cell(&self) -> u8 {
        self.place().1
    }

    fn place(&self) -> (Time, u8) {
        match self {
            Self::Pusch(it) => (it.time, it.cell),
            Self::PhichDue(it) => (it.time, it.cell),
            Self::Flush(it) => (it.time, it.cell),
            Self::Dropped(it) => (it.time, it.cell),
            Self::Rejected(it) => (it.time, it.cell),
            Self::HarqAck(it) => (it.time, it.cell),
            Self::Sr(it) => (it.time, it.cell),
            Self::Csi(it) => (it.time, it.cell),
            Self::Srs(it) => (it.time, it.cell),
            Self::Shortened(it) => (it.time, it.cell),
            Self::RandomAccess(it) => (it.time, it.cell),
            Self::Cancelled(it) => (it.time, it.cell),
        }
    }
}
