//! What the receiver and MAC tell the uplink.

use crate::declare::Domain;

const FIRST_RB: Domain = Domain::Range(0, 109);
const RB_COUNT: Domain = Domain::Range(1, 110);

choice! {
    /// The format of a DCI that bears on the uplink (TS 36.212 5.3.3.1, 6.4.3.1).
    #[non_exhaustive]
    pub enum Dci {
        /// One transport block.
        Format0 = "0",
        /// Transmission mode 2.
        Format4 = "4",
        /// LAA, one subframe.
        Format0A = "0A",
        /// LAA, several subframes.
        Format0B = "0B",
        /// PUSCH enhancements.
        Format0C = "0C",
        /// LAA in mode 2, one subframe.
        Format4A = "4A",
        /// LAA in mode 2, several subframes.
        Format4B = "4B",
        /// CE mode A.
        Format60A = "6-0A",
        /// CE mode B.
        Format60B = "6-0B",
        /// Short TTI.
        Format70A = "7-0A",
        /// Short TTI in mode 2.
        Format70B = "7-0B",
        /// NB-IoT.
        FormatN0 = "N0",
        /// A PDCCH order.
        Format1A = "1A",
        /// A PDCCH order in CE mode A.
        Format61A = "6-1A",
        /// A PDCCH order in CE mode B.
        Format61B = "6-1B",
        /// Power control with two bits.
        Format3 = "3",
        /// Power control with one bit.
        Format3A = "3A",
        /// Power control of sounding.
        Format3B = "3B",
        /// A PDCCH order in NB-IoT.
        FormatN1 = "N1",
    }
}

choice! {
    /// The identity that scrambled a DCI's CRC (TS 36.321 7.1).
    #[non_exhaustive]
    pub enum Rnti {
        /// C-RNTI.
        Cell = "c",
        /// Temporary C-RNTI.
        Temporary = "tc",
        /// Semi-persistent scheduling C-RNTI.
        SemiPersistent = "sps",
        /// UL-SPS-V-RNTI.
        Vehicular = "sps_v",
        /// TPC-PUCCH-RNTI.
        TpcPucch = "tpc_pucch",
        /// TPC-PUSCH-RNTI.
        TpcPusch = "tpc_pusch",
        /// SRS-TPC-RNTI.
        SrsTpc = "srs_tpc",
        /// AUL C-RNTI.
        Autonomous = "aul",
        /// PUR-RNTI.
        Preconfigured = "pur",
    }
}

impl Rnti {
    /// Whether it is one of the two that semi-persistent scheduling can have.
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_persistent(self) -> bool {
        matches!(self, Self::SemiPersistent | Self::Vehicular)
    }
}

choice! {
    /// The channel that carried a DCI (TS 36.213 9.1).
    #[non_exhaustive]
    pub enum ControlChannel {
        /// PDCCH.
        Pdcch = "pdcch",
        /// EPDCCH.
        Epdcch = "epdcch",
        /// MPDCCH, of a BL/CE UE.
        Mpdcch = "mpdcch",
        /// SPDCCH, of short TTI.
        Spdcch = "spdcch",
        /// NPDCCH, of NB-IoT.
        Npdcch = "npdcch",
    }
}

choice! {
    /// The transport blocks that a DCI has fields for. Any other is disabled.
    #[non_exhaustive]
    pub enum Blocks {
        /// The first.
        First = "first",
        /// The second.
        Second = "second",
        /// Both, though an I_MCS may still disable either.
        Both = "both",
    }
}

choice! {
    /// Where a DCI was found (TS 36.213 9.1.1).
    #[non_exhaustive]
    pub enum SearchSpace {
        /// The UE-specific search space.
        UeSpecific = "ue",
        /// The common search space.
        Common = "common",
        /// The Type0 common search space of the MPDCCH.
        Type0 = "type0",
        /// The Type2 common search space of the MPDCCH or the NPDCCH.
        Type2 = "type2",
    }
}

choice! {
    /// The UL index of TDD configuration 0, and of 6 with PUSCH in UpPTS (TS 36.213 8.0).
    #[non_exhaustive]
    pub enum UlIndex {
        /// No bit set, which schedules nothing.
        Neither = "00",
        /// The PUSCH in n+7, or in n+6 in configuration 6.
        Lsb = "01",
        /// The PUSCH in n+k.
        Msb = "10",
        /// Both of them.
        Both = "11",
    }
}

choice! {
    /// The value of a downlink assignment index (TS 36.213 Table 7.3-X).
    #[non_exhaustive]
    pub enum Dai {
        /// 1, 5 or 9 subframes.
        One = "1",
        /// 2, 6 or 10.
        Two = "2",
        /// 3 or 7.
        Three = "3",
        /// 0, 4 or 8.
        Four = "4",
    }
}

impl Dai {
    pub(crate) fn value(self) -> u8 {
        self as u8 + 1
    }
}

choice! {
    /// What the downlink has that needs a HARQ-ACK.
    #[non_exhaustive]
    pub enum Assignment {
        /// A PDSCH with a DCI.
        Dynamic = "dynamic",
        /// A semi-persistent PDSCH, which has none.
        SemiPersistent = "sps",
        /// A DCI that releases downlink SPS. It is always acknowledged.
        Release = "release",
    }
}

choice! {
    /// The subcarriers of an LTE-M allocation within one resource block (TS 36.213 8.1.6).
    #[non_exhaustive]
    pub enum SubPrb {
        /// It has whole blocks.
        None = "none",
        /// Two of three, with pi/2-BPSK.
        Two = "2",
        /// Three.
        Three = "3",
        /// Six.
        Six = "6",
    }
}

record! {
    /// An uplink DCI, a PDCCH order or a TPC command.
    pub struct Grant = "grant" {
        /// The scheduled cell, which a carrier indicator names.
        cell: u8 = 0, [8, 3];
        /// The transport blocks.
        blocks: Blocks = Blocks::First, [11, 2];
        /// The subframes of a DCI 0B or 4B, or the blocks of LTE-M or NB-IoT, beyond the first.
        further: u8 = 0, [13, 3];
        /// The lowest resource block.
        rb_start: u8 = 0, [16, 7] in FIRST_RB;
        /// The number of resource blocks.
        n_rb: u8 = 1, [24, 7] in RB_COUNT;
        /// I_MCS.
        mcs: u8 = 0, [32, 5];
        /// The cyclic shift field for the DMRS, as sent.
        dmrs: u8 = 0, [37, 3];
        /// Whether aperiodic CSI is requested.
        csi: bool = false, [40, 1];
        /// Whether that report covers several cells.
        wide_csi: bool = false, [41, 1];
        /// The DAI, where the DCI has one.
        dai: Dai = Dai::One, [42, 2];
        /// The SRS request field, as sent.
        srs_request: u8 = 0, [44, 2];
        /// The RV field, where HARQ is asynchronous. Where it has one bit, any value but 0 is RV 2.
        rv: u8 = 0, [46, 2];
        /// The new data indicator.
        ndi: bool = false, [48, 1];
        /// Whether MAC has no PDU, should the grant ask for a new one.
        no_pdu: bool = false, [49, 1];
        /// The UL index, where the DCI has one.
        ul_index: UlIndex = UlIndex::Msb, [50, 2];
        /// The DCI format.
        dci: Dci = Dci::Format0, [52, 5];
        /// The RNTI.
        rnti: Rnti = Rnti::Cell, [57, 4];
        /// The search space.
        space: SearchSpace = SearchSpace::UeSpecific, [61, 3];
        /// The control channel.
        control: ControlChannel = ControlChannel::Pdcch, [64, 3];
        /// The field for the number of repetitions.
        i_rep: u8 = 0, [68, 3];
        /// Whether the PUSCH avoids reserved subframes.
        reservation: bool = false, [71, 1];
        /// I_MCS of the second block.
        mcs2: u8 = 0, [72, 5];
        /// The second block's new data indicator.
        ndi2: bool = false, [77, 1];
        /// Whether MAC has no PDU for the second block.
        no_pdu2: bool = false, [78, 1];
        /// Whether its transport block is larger than any that a slot or subslot can carry.
        oversized: bool = false, [79, 1];
        /// The field for precoding and layers of a DCI 4, as sent.
        precoding: u8 = 0, [80, 6];
        /// I_Delay of a DCI N0.
        i_delay: u8 = 0, [86, 2];
        /// The HARQ process, where HARQ is asynchronous. For several blocks of LTE-M, the index of their set.
        process: u8 = 0, [88, 7];
        /// Whether an LAA grant waits for trigger B.
        trigger_a: bool = false, [95, 1];
        /// I_sc of a DCI N0.
        i_sc: u8 = 0, [96, 6];
        /// The subcarriers of LTE-M.
        sub_prb: SubPrb = SubPrb::None, [102, 2];
        /// The field for the number of resource units.
        i_ru: u8 = 0, [104, 3];
        /// The timing offset field of LAA.
        timing_offset: u8 = 0, [107, 4];
        /// The NDIs of the further ones, the next lowest. Those of the second block of a DCI 4B start at bit 4.
        later_ndi: u8 = 0, [111, 7];
        /// The RV bits of the further subframes, the next lowest.
        later_rv: u8 = 0, [118, 3];
        /// The DMRS pattern field of a subslot.
        dmrs_pattern: u8 = 0, [121, 2];
        /// The TPC field of a subslot.
        tpc: u8 = 0, [123, 2];
    }
}

record! {
    /// A decoded PHICH.
    pub struct Phich = "phich" {
        /// The cell of the PUSCH that it answers.
        cell: u8 = 0, [8, 3];
        /// The transport block that the PHICH is for.
        tb: u8 = 0, [11, 1];
        /// ACK rather than NACK.
        ack: bool = false, [48, 1];
        /// I_PHICH, the set of groups in which it came.
        i_phich: u8 = 0, [49, 1];
        /// Where two PHICH are due together: it is that of the bundle, or of the PUSCH in UpPTS.
        second: bool = false, [50, 1];
    }
}

record! {
    /// The grant of a random access response (TS 36.213 6.2).
    pub struct Rar = "rar" {
        /// The cell of its PUSCH.
        cell: u8 = 0, [8, 3];
        /// The lowest resource block.
        rb_start: u8 = 0, [16, 7] in FIRST_RB;
        /// The number of resource blocks.
        n_rb: u8 = 1, [24, 7] in RB_COUNT;
        /// The truncated I_MCS.
        mcs: u8 = 0, [32, 4];
        /// Whether aperiodic CSI is requested; read only when contention-free.
        csi: bool = false, [40, 1];
        /// Whether the PUSCH moves to the next uplink subframe.
        ul_delay: bool = false, [48, 1];
        /// Whether the preamble was dedicated, so that the PDU is not Msg3.
        contention_free: bool = false, [49, 1];
        /// The field for the number of repetitions, in LTE-M and NB-IoT.
        i_rep: u8 = 0, [68, 3];
        /// I_Delay, in NB-IoT.
        i_delay: u8 = 0, [86, 2];
        /// I_sc, in NB-IoT.
        i_sc: u8 = 0, [96, 6];
    }
}

record! {
    /// Whether MAC has data for configured grants, from now on.
    pub struct BufferStatus = "buffer_status" {
        /// Whether MAC has no data.
        empty: bool = false, [48, 1];
    }
}

record! {
    /// A command to activate or deactivate a secondary cell, or the expiry of its timer.
    pub struct Scell = "scell" {
        /// The cell.
        cell: u8 = 0, [8, 3];
        /// Whether the cell is to be activated.
        active: bool = false, [48, 1];
    }
}

record! {
    /// What a DCI 1C to the eIMTA-RNTI says of one cell.
    pub struct Eimta = "eimta" {
        /// The cell.
        cell: u8 = 0, [8, 3];
        /// The cell's TDD configuration for one period.
        tdd_config: u8 = 0, [48, 3] in Domain::Range(0, 6);
    }
}

record! {
    /// A PDSCH, or a release of downlink SPS.
    pub struct Pdsch = "pdsch" {
        /// Its cell.
        cell: u8 = 0, [8, 3];
        /// The DAI, where the DCI has one.
        dai: Dai = Dai::One, [42, 2];
        /// Whether the DCI requests an SRS.
        srs_request: bool = false, [44, 1];
        /// Whether the first codeword was decoded.
        ack: bool = false, [48, 1];
        /// Whether the second was, if the transmission mode has two.
        ack2: bool = false, [49, 1];
        /// Whether only one codeword is enabled.
        one_codeword: bool = false, [50, 1];
        /// The kind of assignment.
        assignment: Assignment = Assignment::Dynamic, [52, 2];
        /// The TPC field, where that picks one of four PUCCH resources.
        ari: u8 = 0, [54, 2];
        /// The first CCE of the DCI.
        n_cce: u8 = 0, [56, 7];
        /// Whether its DCI came in the common space or on an EPDCCH, so that short processing time does not apply.
        fallback: bool = false, [64, 1];
        /// Whether the PDSCH fills a slot or subslot.
        short: bool = false, [65, 1];
    }
}

record! {
    /// A periodic CSI report is due 4 subframes from now.
    pub struct PeriodicCsi = "periodic_csi" {
        /// The length of the report.
        csi_bits: u8 = 4, [48, 4] in Domain::Range(1, 11);
    }
}

record! {
    /// 4 subframes from now, a PRACH overlaps the PUSCH of LTE-M or NB-IoT, or format 4 or the band's edge overlaps the SRS.
    pub struct Prach = "prach" {
        /// The cell.
        cell: u8 = 0, [8, 3];
    }
}

record! {
    /// Time has moved on within the subframe, which ends each short TTI before it in every cell.
    pub struct ShortStrobe = "short_strobe" {
        /// The subslot that begins. The second slot begins with subslot 3.
        subslot: u8 = 3, [48, 3] in Domain::Range(1, 5);
    }
}

record! {
    /// A DCI that acknowledges processes: early termination in LTE-M, or the feedback of autonomous uplink.
    pub struct Feedback = "feedback" {
        /// The cell.
        cell: u8 = 0, [8, 3];
        /// A bit for each process that is acknowledged, process 0 lowest.
        acks: u16 = 0, [48, 16];
        /// The same for their second blocks, where autonomous uplink has mode 2.
        acks2: u16 = 0, [64, 16];
    }
}

record! {
    /// A DCI 1C to the CC-RNTI of an LAA cell (TS 36.213 13A).
    pub struct Laa = "laa" {
        /// The cell.
        cell: u8 = 0, [8, 3];
        /// The field for the UL duration and offset, as sent.
        ul_field: u8 = 0, [48, 5] in Domain::Range(0, 30);
        /// Whether the DCI releases the grant that waits for trigger B.
        trigger_b: bool = false, [56, 1];
        /// Whether autonomous uplink may use those subframes.
        shared: bool = false, [57, 1];
    }
}

record! {
    /// The result of listening before the PUSCH of this subframe.
    pub struct Lbt = "lbt" {
        /// The LAA cell.
        cell: u8 = 0, [8, 3];
        /// Whether the channel was busy, so that nothing is sent.
        busy: bool = false, [48, 1];
    }
}

record! {
    /// 4 subframes from now, a half-duplex UE has a PDSCH or its guard subframe.
    pub struct Downlink = "downlink" {
        /// Whether that PDSCH has no DCI.
        semi_persistent: bool = false, [48, 1];
    }
}

events! {
    /// An event of the current subframe.
    pub enum Input {
        /// Nothing.
        Idle = "idle",
        /// An uplink DCI.
        Grant(Grant),
        /// A decoded PHICH.
        Phich(Phich),
        /// A random access response.
        Rar(Rar),
        /// MAC is reset (TS 36.321 5.9).
        MacReset = "mac_reset",
        /// The time alignment timer expired (TS 36.321 5.2).
        TaExpiry = "ta_expiry",
        /// Contention resolution ended, either way (TS 36.321 5.1.5, 5.1.6).
        Msg3Flush = "msg3_flush",
        /// MAC has run out of data, or has some again.
        BufferStatus(BufferStatus),
        /// A secondary cell is activated or deactivated (TS 36.321 5.13).
        Scell(Scell),
        /// A cell gets a TDD pattern (TS 36.213 13.1).
        Eimta(Eimta),
        /// A PDSCH, or a release of downlink SPS.
        Pdsch(Pdsch),
        /// MAC has triggered a scheduling request (TS 36.321 5.4.4).
        SrRequest = "sr_request",
        /// A periodic CSI report is due.
        PeriodicCsi(PeriodicCsi),
        /// A PRACH is in the way.
        Prach(Prach),
        /// RRC sets up the resources for SR, CSI and SRS again (TS 36.331 5.3.13).
        UplinkSetup = "uplink_setup",
        /// A slot or subslot begins.
        ShortStrobe(ShortStrobe),
        /// A DCI acknowledges processes.
        Feedback(Feedback),
        /// An LAA cell announces its uplink subframes.
        Laa(Laa),
        /// The UE has listened before talking.
        Lbt(Lbt),
        /// A half-duplex UE must receive.
        Downlink(Downlink),
        /// The subframe 4 from now is fully reserved (TS 36.213 8.0, 16.5).
        Reserved = "reserved",
        /// The MPDCCH of the next grant begins. Without this, that has only its last subframe.
        Mpdcch = "mpdcch",
    }
}
