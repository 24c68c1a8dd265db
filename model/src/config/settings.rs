//! The settings. Each struct is a TOML table and a group of registers at once.

use super::asynchronous::{RvPattern, ShortInterval, ShortTti};
use crate::Rnti;
use crate::declare::Domain::{self, Optional, Range, Set};

/// The one special subframe configuration whose UpPTS is long enough for a PUSCH.
pub const UPPTS_SPECIAL_SUBFRAME: u8 = 10;
pub(crate) const BANDWIDTHS: &[u8] = &[6, 15, 25, 50, 75, 100];
const TRANSMISSION_LIMITS: Domain = Set(&[1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 24, 28]);

choice! {
    /// The frame structure of a cell (TS 36.211 4).
    #[non_exhaustive]
    pub enum Duplex {
        /// Frame structure type 1.
        Fdd = "fdd",
        /// Frame structure type 2.
        Tdd = "tdd",
        /// Frame structure type 3: a secondary cell in unlicensed spectrum.
        Laa = "laa",
    }
}

choice! {
    /// The length of the cyclic prefix.
    #[non_exhaustive]
    pub enum CyclicPrefix {
        /// Seven symbols in a slot.
        Normal = "normal",
        /// Six symbols in a slot.
        Extended = "extended",
    }
}

choice! {
    /// N_g, which scales the number of PHICH groups (TS 36.211 6.9).
    #[non_exhaustive]
    pub enum PhichNg {
        /// N_g = 1/6.
        OneSixth = "1/6",
        /// N_g = 1/2.
        Half = "1/2",
        /// N_g = 1.
        One = "1",
        /// N_g = 2.
        Two = "2",
    }
}

record! {
    /// Transmission limits and bundling (TS 36.321 5.4.2).
    pub struct Mac = "mac" {
        /// Occasions that a PDU may use (maxHARQ-Tx).
        max_harq_tx: u8 = 5, [0, 5] in TRANSMISSION_LIMITS;
        /// Occasions that Msg3 may use (maxHARQ-Msg3Tx).
        max_harq_msg3_tx: u8 = 4, [8, 4] in Range(1, 8);
        /// Whether each transmission is a bundle of four (ttiBundling).
        tti_bundling: bool = false, [16, 1];
        /// Whether FDD bundles recur after 12 subframes, not 16 (e-HARQ-Pattern).
        e_harq_pattern: bool = false, [17, 1];
    }
}

record! {
    /// Measurement gaps (TS 36.331 5.5.2.9).
    pub struct Gap = "gap" {
        /// Whether there are gaps (measGapConfig).
        enabled: bool = false, [0, 1];
        /// Subframes in a gap (MGL, set by the choice of gapOffset).
        length: u8 = 6, [4, 3] in Set(&[3, 6]);
        /// Subframes from gap to gap (MGRP, set by the choice of gapOffset).
        period: u8 = 40, [8, 7] in Set(&[40, 80]);
        /// Where in the period a gap starts (gapOffset).
        offset: u8 = 0, [16, 7] in Range(0, 79);
    }
}

choice! {
    /// Subframes from one configured grant to the next. TDD rounds 10 or more down to whole frames.
    #[non_exhaustive]
    pub enum SpsInterval {
        /// 1 ms.
        Sf1 = "1",
        /// 2 ms.
        Sf2 = "2",
        /// 3 ms.
        Sf3 = "3",
        /// 4 ms.
        Sf4 = "4",
        /// 5 ms.
        Sf5 = "5",
        /// 10 ms.
        Sf10 = "10",
        /// 20 ms.
        Sf20 = "20",
        /// 32 ms.
        Sf32 = "32",
        /// 40 ms.
        Sf40 = "40",
        /// 64 ms.
        Sf64 = "64",
        /// 80 ms.
        Sf80 = "80",
        /// 128 ms.
        Sf128 = "128",
        /// 160 ms.
        Sf160 = "160",
        /// 320 ms.
        Sf320 = "320",
        /// 640 ms.
        Sf640 = "640",
    }
}

record! {
    /// Semi-persistent scheduling of the uplink (TS 36.321 5.10.2).
    pub struct Sps = "sps" {
        /// Whether the UE has an SPS C-RNTI (sps-ConfigUL).
        enabled: bool = false, [0, 1];
        /// Whether every other TDD occasion is moved (twoIntervalsConfig).
        two_intervals: bool = false, [1, 1];
        /// Whether an occasion without data stays silent (skipUplinkTxSPS).
        skip_uplink: bool = false, [2, 1];
        /// Whether, with skipping, non-adaptive retransmissions keep RV 0 (fixedRV-NonAdaptive).
        fixed_rv: bool = false, [3, 1];
        /// Whether the UL-SPS-V-RNTI takes the place of the SPS C-RNTI (ul-V-SPS-RNTI).
        vehicular: bool = false, [4, 1];
        /// Empty PDUs in a row that release the grant (implicitReleaseAfter).
        implicit_release_after: u8 = 2, [8, 4] in Set(&[2, 3, 4, 8]);
        /// The interval (semiPersistSchedIntervalUL).
        interval: SpsInterval = SpsInterval::Sf20, [16, 4];
        /// The interval in slots or subslots, if SPS uses those (semiPersistSchedIntervalUL-STTI).
        short_interval: ShortInterval = ShortInterval::None, [20, 4];
        /// How often each PDU is sent (totalNumberPUSCH-SPS-UL-Repetitions, and its STTI form).
        repetitions: u8 = 1, [32, 3] in Set(&[1, 2, 3, 4, 6]);
        /// The RVs of the repetitions (rv-SPS-UL-Repetitions, and its STTI form).
        rv_pattern: RvPattern = RvPattern::Full, [36, 2];
        /// The processes that SPS uses where HARQ is asynchronous (numberOfConfUlSPS-Processes).
        processes: u8 = 1, [40, 4] in Range(1, 12);
        /// The first asynchronous process (harq-ProcID-offset).
        first_process: u8 = 0, [44, 4];
    }
}

choice! {
    /// How HARQ-ACK is reported (TS 36.213 10.1.2, 10.1.3).
    #[non_exhaustive]
    pub enum AckMode {
        /// Format 1a or 1b, for one cell; in TDD, one result for all subframes.
        Bundling = "bundling",
        /// One TDD cell, with Tables 10.1.3-2 to 10.1.3-4.
        Multiplexing = "multiplexing",
        /// Format 1b with channel selection, for up to two cells.
        ChannelSelection = "channel_selection",
        /// Format 3.
        Format3 = "format3",
    }
}

record! {
    /// HARQ-ACK and scheduling requests (TS 36.213 10.1).
    pub struct Pucch = "pucch" {
        /// Whether the UE sends HARQ-ACK and scheduling requests (pucch-ConfigDedicated).
        enabled: bool = false, [0, 1];
        /// The kind of HARQ-ACK (tdd-AckNackFeedbackMode, pucch-Format).
        ack_mode: AckMode = AckMode::Bundling, [1, 2];
        /// How often each HARQ-ACK is sent (ackNackRepetition).
        ack_repetition: u8 = 1, [4, 3] in Set(&[1, 2, 4, 6]);
        /// Whether a PUCCH can go with a PUSCH (simultaneousPUCCH-PUSCH).
        simultaneous_pusch: bool = false, [8, 1];
        /// Whether format 2 can carry HARQ-ACK (simultaneousAckNackAndCQI).
        ack_with_csi: bool = false, [9, 1];
        /// Whether format 3 can carry CSI (simultaneousAckNackAndCQI-Format3).
        format3_with_csi: bool = false, [10, 1];
        /// Whether a PUCCH is shortened for sounding (ackNackSRS-SimultaneousTransmission).
        ack_with_srs: bool = false, [11, 1];
        /// The first resource that follows from a CCE (n1PUCCH-AN).
        n1_pucch_an: u16 = 0, [16, 11];
        /// When a scheduling request can be sent (sr-ConfigIndex).
        sr_config_index: Option<u8> = None, [32, 9] in Optional(0, 157);
        /// The antenna ports of a scheduling request (sr-PUCCH-ResourceIndexP1).
        sr_ports: u8 = 1, [42, 2] in Range(1, 2);
        /// Periods from one request to the next, at least (sr-ProhibitTimer).
        sr_prohibit_timer: u8 = 0, [44, 3];
        /// Requests before random access (dsr-TransMax).
        dsr_trans_max: u8 = 64, [48, 7] in Set(&[4, 8, 16, 32, 64]);
        /// The first PUCCH resource of the subframes which eIMTA or short processing time adds (nkaPUCCH-AN, n1PUCCH-AN-SPT).
        nka_pucch_an: u16 = 0, [64, 11];
    }
}

choice! {
    /// Subframes for which an eIMTA command holds.
    #[non_exhaustive]
    pub enum EimtaPeriod {
        /// One frame.
        Sf10 = "10",
        /// Two frames.
        Sf20 = "20",
        /// Four frames.
        Sf40 = "40",
        /// Eight frames.
        Sf80 = "80",
    }
}

record! {
    /// A serving cell (TS 36.331 6.3.2).
    pub struct Cell = "cell" {
        /// Frame structure (tdd-Config present or absent).
        duplex: Duplex = Duplex::Fdd, [0, 2];
        /// TDD uplink-downlink configuration (subframeAssignment).
        tdd_config: u8 = 0, [4, 3] in Range(0, 6);
        /// TDD special subframe configuration (specialSubframePatterns).
        special_subframe: u8 = 7, [8, 4] in Range(0, 10);
        /// Cyclic prefix of both links (ul-CyclicPrefixLength).
        cp: CyclicPrefix = CyclicPrefix::Normal, [12, 1];
        /// Whether special subframes carry a PUSCH too (symPUSCH-UpPTS).
        uppts_pusch: bool = false, [13, 1];
        /// N_g (phich-Resource).
        phich_ng: PhichNg = PhichNg::One, [14, 2];
        /// Resource blocks of both links (dl-Bandwidth, ul-Bandwidth).
        n_rb: u8 = 100, [16, 7] in Set(BANDWIDTHS);
        /// Whether the pattern can change from frame to frame (eimta-MainConfigServCell).
        eimta: bool = false, [24, 1];
        /// How often the pattern can change (eimta-CommandPeriodicity).
        eimta_period: EimtaPeriod = EimtaPeriod::Sf10, [25, 2];
        /// The pattern with the fewest uplink subframes (eimta-HARQ-ReferenceConfig).
        eimta_reference: u8 = 5, [28, 3] in Set(&[2, 4, 5]);
        /// Whether the cell is configured at all (sCellToAddModList).
        enabled: bool = true, [32, 1];
        /// Whether the cell has an uplink (ul-Configuration).
        uplink: bool = true, [33, 1];
        /// Whether the cell is activated from the start (sCellState).
        activated: bool = true, [34, 1];
        /// The cell that carries this one's grants and PHICH, if that is another (schedulingCellId).
        scheduled_by: Option<u8> = None, [36, 4] in Optional(0, 4);
        /// The uplink transmission mode (transmissionModeUL).
        ul_transmission_mode: u8 = 1, [40, 2] in Range(1, 2);
        /// Antenna ports of the PUSCH in mode 2 (fourAntennaPortActivated).
        ul_ports: u8 = 2, [44, 3] in Set(&[2, 4]);
        /// Whether the cell has DCI 0C, and asynchronous HARQ throughout (pusch-EnhancementsConfig).
        pusch_enhancements: bool = false, [47, 1];
        /// The downlink transmission mode (transmissionMode).
        dl_transmission_mode: u8 = 1, [48, 4] in Range(1, 10);
        /// Whether DCIs in the UE's own space on the PDCCH are served sooner (shortProcessingTime).
        short_processing_time: bool = false, [52, 1];
        /// The TTI that the cell has beside the subframe (dl-STTI-Length, ul-STTI-Length).
        short_tti: ShortTti = ShortTti::None, [53, 2];
        /// Whether the cell has sounding (soundingRS-UL-ConfigCommon).
        srs: bool = false, [56, 1];
        /// The uplink transmission mode of slots and subslots, if that differs (transmissionModeUL-STTI).
        ul_short_mode: Option<u8> = None, [57, 3] in Optional(1, 2);
        /// The most subframes of a DCI 0B (maxNumberOfSchedSubframes-Format0B).
        laa_subframes: u8 = 4, [60, 3] in Range(2, 4);
        /// The subframes that the cell keeps for sounding (srs-SubframeConfig).
        srs_subframe_config: Option<u8> = None, [64, 5] in Optional(0, 14);
        /// C_SRS, the band that the cell keeps for sounding (srs-BandwidthConfig).
        srs_bandwidth_config: u8 = 7, [72, 3];
        /// B_SRS, the part of the band that the UE sounds (srs-Bandwidth).
        srs_bandwidth: u8 = 0, [76, 2];
        /// b_hop, the part of the band that the SRS hops over (srs-HoppingBandwidth).
        srs_hopping: u8 = 3, [78, 2];
        /// When the UE sounds by trigger type 0 (srs-ConfigIndex).
        srs_config_index: Option<u16> = None, [80, 11] in Optional(0, 644);
        /// Whether trigger type 0 sounds only once (duration).
        srs_single: bool = false, [92, 1];
        /// Whether the SRS switches between two antennas (ue-TransmitAntennaSelection).
        srs_antenna_selection: bool = false, [93, 1];
        /// When the UE can sound by trigger type 1 (srs-ConfigIndexAp).
        srs_request_index: Option<u8> = None, [96, 6] in Optional(0, 24);
        /// Whether DCI 0 has an SRS parameter set (srs-ConfigApDCI-Format0).
        srs_set_dci0: bool = true, [104, 1];
        /// Whether downlink DCIs have an SRS parameter set (srs-ConfigApDCI-Format1a2b2c).
        srs_set_downlink: bool = true, [105, 1];
        /// The SRS parameter sets of DCI 4 (srs-ConfigApDCI-Format4).
        srs_sets_dci4: u8 = 3, [106, 2];
        /// The most subframes of a DCI 4B, if that differs (maxNumberOfSchedSubframes-Format4B).
        laa_subframes_4b: Option<u8> = None, [112, 4] in Optional(2, 4);
    }
}

impl Sps {
    /// The RNTI of its DCIs and of its PUSCH.
    #[doc(hidden)]
    #[inline(always)]
    pub fn rnti(&self) -> Rnti {
        if self.vehicular { Rnti::Vehicular } else { Rnti::SemiPersistent }
    }
}

impl Cell {
    #[inline(always)]
    pub(crate) fn is_tdd(&self) -> bool {
        self.duplex == Duplex::Tdd
    }

    #[inline(always)]
    pub(crate) fn is_laa(&self) -> bool {
        self.duplex == Duplex::Laa
    }

    #[inline(always)]
    pub(crate) fn has_short_tti(&self) -> bool {
        self.short_tti != ShortTti::None
    }

    #[inline(always)]
    pub(crate) fn has_two_blocks(&self) -> bool {
        self.ul_transmission_mode == 2
    }

    /// The transmission mode of its slots or subslots.
    #[doc(hidden)]
    pub fn short_mode(&self) -> u8 {
        self.ul_short_mode.filter(|_| self.has_short_tti()).unwrap_or(self.ul_transmission_mode)
    }

    /// Whether a PDSCH can have two codewords (TS 36.213 7.1).
    #[doc(hidden)]
    pub fn has_two_codewords(&self) -> bool {
        matches!(self.dl_transmission_mode, 3 | 4 | 8..=10)
    }

    /// The TDD configuration that its HARQ-ACK goes by (TS 36.213 10.2); none in FDD.
    pub(crate) fn ack_frame(&self) -> Option<u8> {
        self.frame().map(|assigned| if self.eimta { self.eimta_reference } else { assigned })
    }

    /// Its TDD configuration; none in FDD.
    #[inline(always)]
    pub(crate) fn frame(&self) -> Option<u8> {
        self.is_tdd().then_some(self.tdd_config)
    }
}
