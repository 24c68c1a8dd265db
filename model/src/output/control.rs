//! The announcements of uplink control and sounding.

use crate::Time;
use crate::output::{SLOTS, SUBSLOTS};

choice! {
    /// The channel that carries control information.
    #[non_exhaustive]
    pub enum Channel {
        /// The PUCCH of the primary cell.
        Pucch = "pucch",
        /// The PUSCH of a cell.
        Pusch = "pusch",
    }
}

choice! {
    /// The format of a PUCCH (TS 36.213 10.1.1).
    #[non_exhaustive]
    pub enum PucchFormat {
        /// There is no PUCCH.
        None = "none",
        /// A scheduling request alone.
        Format1 = "1",
        /// One bit.
        Format1a = "1a",
        /// Two bits.
        Format1b = "1b",
        /// Two bits, with channel selection.
        Selection = "1b_cs",
        /// CSI; with the extended cyclic prefix, HARQ-ACK too.
        Format2 = "2",
        /// CSI and one bit.
        Format2a = "2a",
        /// CSI and two bits.
        Format2b = "2b",
        /// A codebook.
        Format3 = "3",
        /// A longer one, in a slot or subslot.
        Format4 = "4",
    }
}

choice! {
    /// Where the resource of a PUCCH comes from, and what `n_pucch` then is.
    #[non_exhaustive]
    pub enum Resource {
        /// There is no PUCCH.
        None = "none",
        /// From a CCE: the resource itself, for the first antenna port.
        Dynamic = "dynamic",
        /// That of downlink SPS: 0 or 1, to be added to it.
        SemiPersistent = "sps",
        /// From n1PUCCH-AN-CS-List: the entry, plus 4 in the second list.
        Listed = "listed",
        /// From n3PUCCH-AN-List: the entry.
        Format3 = "format3",
        /// That of the scheduling request.
        Sr = "sr",
        /// That of periodic CSI.
        Csi = "csi",
        /// n1PUCCH-AN-Rep.
        Repetition = "repetition",
        /// That of the SPUCCH.
        Spucch = "spucch",
    }
}

choice! {
    /// The parameter set of an SRS of trigger type 1 (TS 36.213 8.2, Table 8.1-1).
    #[non_exhaustive]
    pub enum SrsSet {
        /// There is none: trigger type 0.
        None = "none",
        /// The first of DCI 4.
        First = "dci4_1",
        /// Its second.
        Second = "dci4_2",
        /// Its third.
        Third = "dci4_3",
        /// That of DCI 0.
        Dci0 = "dci0",
        /// That of DCI 1A, 2B, 2C and 2D.
        Downlink = "downlink",
    }
}

/// The most bits of HARQ-ACK that a word can hold.
pub const MOST_ACK_BITS: u8 = 24;

record! {
    /// HARQ-ACK to send.
    pub struct HarqAck = "harq_ack" {
        /// The cell that carries it.
        cell: u8 = 0, [8, 3];
        /// Its subslot, if it has no more.
        subslot: Option<u8> = None, [12, 4] in SUBSLOTS;
        /// When it is on the air.
        time: Time = Time::default(), [16, 14];
        /// Its slot, if it has no more.
        slot: Option<u8> = None, [30, 2] in SLOTS;
        /// The channel.
        channel: Channel = Channel::Pucch, [32, 1];
        /// The PUCCH's format.
        format: PucchFormat = PucchFormat::None, [33, 4];
        /// Whether that leaves out its last symbol.
        shortened: bool = false, [37, 1];
        /// The kind of its resource.
        resource: Resource = Resource::None, [40, 4];
        /// The resource's number.
        n_pucch: u16 = 0, [48, 12];
        /// The bits, the first lowest; 1 is ACK. With channel selection, HARQ-ACK(j) or the RM input.
        bits: u32 = 0, [64, MOST_ACK_BITS as u32];
        /// How many they are.
        bit_count: u8 = 0, [88, 5];
        /// With channel selection, which of them are DTX.
        dtx: u8 = 0, [96, 4];
        /// N_bundled, for bundled bits on a PUSCH; else 0.
        n_bundled: u8 = 0, [100, 4];
        /// With channel selection, j of the resource.
        selected: u8 = 0, [104, 2];
        /// With channel selection, b(0).
        b0: bool = false, [106, 1];
        /// With channel selection, b(1).
        b1: bool = false, [107, 1];
        /// Whether format 3 or 4 has an SR bit behind them. It is 1 if there is an `sr`.
        sr_bit: bool = false, [108, 1];
    }
}

record! {
    /// A positive scheduling request. It shares the PUCCH of any HARQ-ACK.
    pub struct Sr = "sr" {
        /// The primary cell.
        cell: u8 = 0, [8, 3];
        /// Its subslot, if it has no more.
        subslot: Option<u8> = None, [12, 4] in SUBSLOTS;
        /// When it is on the air.
        time: Time = Time::default(), [16, 14];
        /// Its slot, if it has no more.
        slot: Option<u8> = None, [30, 2] in SLOTS;
        /// The PUCCH's format.
        format: PucchFormat = PucchFormat::None, [33, 4];
        /// Whether that leaves out its last symbol.
        shortened: bool = false, [37, 1];
        /// SR_COUNTER, which counts this one.
        sr_counter: u8 = 0, [48, 7];
        /// The antenna ports of the SR resource.
        ports: u8 = 1, [56, 2];
    }
}

record! {
    /// Periodic CSI to send.
    pub struct Csi = "csi" {
        /// The cell that carries it.
        cell: u8 = 0, [8, 3];
        /// When it is on the air.
        time: Time = Time::default(), [16, 14];
        /// The channel.
        channel: Channel = Channel::Pucch, [32, 1];
        /// The PUCCH's format.
        format: PucchFormat = PucchFormat::None, [33, 4];
    }
}

record! {
    /// A sounding symbol.
    pub struct Srs = "srs" {
        /// The cell.
        cell: u8 = 0, [8, 3];
        /// When it is on the air.
        time: Time = Time::default(), [16, 14];
        /// The trigger type.
        trigger: u8 = 0, [32, 1];
        /// The parameter set of type 1.
        set: SrsSet = SrsSet::None, [36, 3];
        /// k_SRS: the subframe number, less 1 for the first of two UpPTS symbols.
        k_srs: u8 = 0, [40, 4];
        /// The antenna, if the UE selects one.
        antenna: u8 = 0, [44, 1];
        /// n_SRS, counted with the period of its trigger type.
        n_srs: u16 = 0, [48, 13];
    }
}

record! {
    /// The cell's PUSCH leaves its last symbol to sounding (TS 36.211 5.3.4).
    pub struct Shortened = "shortened" {
        /// The cell.
        cell: u8 = 0, [8, 3];
        /// When it is on the air.
        time: Time = Time::default(), [16, 14];
    }
}

record! {
    /// MAC must start random access, since no scheduling request can be sent.
    pub struct RandomAccess = "random_access" {
        /// The primary cell.
        cell: u8 = 0, [8, 3];
        /// The subframe in which that is found.
        time: Time = Time::default(), [16, 14];
        /// Whether dsr-TransMax was reached, which releases PUCCH, SRS and the configured grant.
        exhausted: bool = false, [32, 1];
    }
}
