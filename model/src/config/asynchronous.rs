//! The settings of the features that bring asynchronous HARQ.

use crate::Time;
use crate::declare::Domain::{self, Optional, Range, Set};

const FRAME_BITMAP: Domain = Optional(0, 1023);
/// Each set of start offsets that has neither 16 nor 25 us (TS 36.331 6.3.2).
const INSIDE_OFFSETS: [u8; 31] = {
    let (mut sets, mut index) = ([0; 31], 0);
    while index < sets.len() {
        sets[index] = (index as u8 + 1) << 2;
        index += 1;
    }
    sets
};

choice! {
    /// The kind of UE.
    #[non_exhaustive]
    pub enum Class {
        /// An ordinary one.
        Lte = "lte",
        /// LTE-M in coverage enhancement mode A.
        CeModeA = "ce_mode_a",
        /// LTE-M in mode B.
        CeModeB = "ce_mode_b",
        /// NB-IoT.
        NbIot = "nb_iot",
    }
}

choice! {
    /// The row of Table 8-2b or 8-2c.
    #[non_exhaustive]
    pub enum MaxRepetitions {
        /// Not configured: 8 in mode A, 512 in mode B.
        None = "none",
        /// 16, for mode A.
        R16 = "16",
        /// 32, for mode A.
        R32 = "32",
        /// 192. This and the following are for mode B.
        R192 = "192",
        /// 256.
        R256 = "256",
        /// 384.
        R384 = "384",
        /// 512.
        R512 = "512",
        /// 768.
        R768 = "768",
        /// 1024.
        R1024 = "1024",
        /// 1536.
        R1536 = "1536",
        /// 2048.
        R2048 = "2048",
    }
}

choice! {
    /// The subcarrier spacing of an NPUSCH, in kHz.
    #[non_exhaustive]
    pub enum Spacing {
        /// Slots of 0.5 ms.
        Khz15 = "15",
        /// Slots of 2 ms, and one tone.
        Khz3p75 = "3.75",
    }
}

record! {
    /// The kind of UE, its speed in LAA, and what LTE-M and NB-IoT are configured with (TS 36.331 6.3.2, 6.7.3).
    pub struct Ue = "ue" {
        /// The kind of UE (ce-Mode).
        class: Class = Class::Lte, [0, 2];
        /// Whether an FDD UE of LTE-M cannot send while it receives (halfDuplex).
        half_duplex: bool = false, [3, 1];
        /// The most repetitions (pusch-maxNumRepetitionCEmodeA, pusch-maxNumRepetitionCEmodeB).
        max_repetitions: MaxRepetitions = MaxRepetitions::None, [4, 4];
        /// Whether mode A has the levels of Table 8-2k (ce-pdsch-puschEnhancement-config).
        enhanced: bool = false, [8, 1];
        /// Whether a DCI can schedule several blocks (ce-PUSCH-MultiTB-Config, npusch-MultiTB-Config).
        multi_tb: bool = false, [9, 1];
        /// Whether the repetitions of several blocks alternate (interleaving).
        interleaving: bool = false, [10, 1];
        /// Whether LTE-M can be given part of a resource block (ce-PUSCH-SubPRB-Config).
        sub_prb: bool = false, [11, 1];
        /// Whether the eNB can end a PUSCH early (mpdcch-UL-HARQ-ACK-FeedbackConfig).
        early_termination: bool = false, [12, 1];
        /// Whether the UE has a preconfigured uplink resource (pur-Config).
        pur: bool = false, [13, 1];
        /// Whether mode B pauses for 40 ms after each 256 ms in FDD (ue-CE-NeedULGaps).
        ul_gaps: bool = false, [14, 1];
        /// Whether subframes can be reserved (resourceReservationDedicatedUL).
        reservation: bool = false, [15, 1];
        /// The spacing that the random access response gave an NB-IoT UE.
        subcarrier_spacing: Spacing = Spacing::Khz15, [16, 1];
        /// Whether NB-IoT has two processes (twoHARQ-ProcessesConfig).
        two_processes: bool = false, [17, 1];
        /// The lead time of LAA cells, and so the least l + k after trigger B (twoStepSchedulingTimingInfo).
        trigger_lead: u8 = 1, [18, 2] in Range(1, 3);
        /// The BL/CE subframes, subframe 0 lowest (fdd-UplinkSubframeBitmapBR, fdd-DownlinkOrTddSubframeBitmapBR).
        valid_subframes: u16 = 1023, [32, 10] in Range(1, 1023);
        /// The BL/CE subframes of frames with SFN mod 4 = 1, if they differ (subframePattern40).
        valid_subframes_1: Option<u16> = None, [48, 11] in FRAME_BITMAP;
        /// The BL/CE subframes of frames with SFN mod 4 = 2, if they differ.
        valid_subframes_2: Option<u16> = None, [64, 11] in FRAME_BITMAP;
        /// The BL/CE subframes of frames with SFN mod 4 = 3, if they differ.
        valid_subframes_3: Option<u16> = None, [80, 11] in FRAME_BITMAP;
    }
}

/// The bit of `time` in a bitmap of four frames, of which the later ones may repeat the first.
fn is_marked(first: u16, later: [Option<u16>; 3], time: Time) -> bool {
    let own = usize::from(time.sfn() % 4).checked_sub(1).and_then(|frame| later[frame]);
    own.unwrap_or(first) >> time.subframe() & 1 == 1
}

impl Ue {
    #[inline(always)]
    pub(crate) fn is_lte_m(&self) -> bool {
        matches!(self.class, Class::CeModeA | Class::CeModeB)
    }

    /// Whether it cannot send while it receives, as NB-IoT never can.
    #[doc(hidden)]
    pub fn is_half_duplex(&self) -> bool {
        self.half_duplex || self.class == Class::NbIot
    }

    pub(crate) fn is_valid(&self, time: Time) -> bool {
        let later = [self.valid_subframes_1, self.valid_subframes_2, self.valid_subframes_3];
        is_marked(self.valid_subframes, later, time)
    }
}

choice! {
    /// The lengths of a short TTI.
    #[non_exhaustive]
    pub enum ShortTti {
        /// There is none.
        None = "none",
        /// Slots on both links.
        Slot = "slot",
        /// Subslots on both links.
        Subslot = "subslot",
        /// Subslots on the downlink, and slots on the uplink.
        SubslotSlot = "subslot_slot",
    }
}

record! {
    /// What the short TTI of each cell is configured with (TS 36.331 6.3.2).
    pub struct Short = "short" {
        /// X_p, the subslots from a DCI to its PUSCH or HARQ-ACK (proc-Timeline).
        timeline: u8 = 4, [0, 4] in Set(&[4, 6, 8]);
        /// W_UL, the subframes in which a short grant voids an ordinary one (skipSubframeProcessing).
        skipping: u8 = 0, [4, 2];
        /// Whether other cells can send subframes during a short TTI (simultaneousTx-differentTx-duration).
        mixed_lengths: bool = false, [8, 1];
        /// Whether TPC commands add up (accumulationEnabledSTTI).
        tpc_accumulation: bool = true, [9, 1];
        /// Whether a slot bundles the two codewords of its subframe's HARQ-ACK, as a subslot does (spatialBundlingPUCCH).
        spatial_bundling: bool = false, [10, 1];
        /// When a scheduling request can be sent in a slot or subslot (sr-ConfigIndexSlot, sr-ConfigIndexSubslot).
        sr_index: Option<u8> = None, [16, 8] in Optional(0, 122);
    }
}

choice! {
    /// Slots or subslots from one configured grant to the next.
    #[non_exhaustive]
    pub enum ShortInterval {
        /// SPS uses subframes.
        None = "none",
        /// 1.
        Tti1 = "1",
        /// 2.
        Tti2 = "2",
        /// 3.
        Tti3 = "3",
        /// 4.
        Tti4 = "4",
        /// 6.
        Tti6 = "6",
        /// 8.
        Tti8 = "8",
        /// 12.
        Tti12 = "12",
        /// 16.
        Tti16 = "16",
        /// 20.
        Tti20 = "20",
        /// 40.
        Tti40 = "40",
        /// 60.
        Tti60 = "60",
        /// 80.
        Tti80 = "80",
        /// 120.
        Tti120 = "120",
        /// 240.
        Tti240 = "240",
    }
}

choice! {
    /// The RVs of the repetitions of SPS (TS 36.213 Table 8.6.1-0).
    #[non_exhaustive]
    pub enum RvPattern {
        /// Always 0.
        Zero = "0000",
        /// 0, 2, 3, 1.
        Full = "0231",
        /// 0 and 3 in turn.
        Alternating = "0303",
    }
}

choice! {
    /// Subframes from one window of discovery signals to the next.
    #[non_exhaustive]
    pub enum DmtcPeriod {
        /// There is no window.
        None = "none",
        /// 40 ms.
        Sf40 = "40",
        /// 80 ms.
        Sf80 = "80",
        /// 160 ms.
        Sf160 = "160",
    }
}

choice! {
    /// Microseconds by which an autonomous PUSCH starts late (TS 36.213 8.0).
    #[non_exhaustive]
    pub enum StartOffset {
        /// It goes on from the last subframe, or is not autonomous.
        None = "none",
        /// 16.
        Us16 = "16",
        /// 25.
        Us25 = "25",
        /// 34.
        Us34 = "34",
        /// 43.
        Us43 = "43",
        /// 52.
        Us52 = "52",
        /// 61.
        Us61 = "61",
        /// One symbol.
        Symbol = "symbol",
    }
}

record! {
    /// Autonomous uplink, on each LAA cell where it is activated (TS 36.321 5.23).
    pub struct Aul = "aul" {
        /// Whether the UE has an AUL C-RNTI (aul-Config).
        enabled: bool = false, [0, 1];
        /// The number of usable processes, from 0 on (aul-HARQ-Processes).
        processes: u8 = 16, [1, 5] in Range(1, 16);
        /// The period of the discovery window, which has no autonomous PUSCH (dmtc-PeriodOffset).
        dmtc_period: DmtcPeriod = DmtcPeriod::None, [6, 2];
        /// Where in the period the window's 6 subframes start (dmtc-PeriodOffset).
        dmtc_offset: u8 = 0, [8, 8] in Range(0, 159);
        /// Subframes for which a process waits after its PUSCH (aul-RetransmissionTimer).
        timer: u16 = 20, [16, 9] in Range(4, 324);
        /// The transmission mode (transmissionModeUL-AUL).
        transmission_mode: u8 = 1, [26, 2] in Range(1, 2);
        /// The start offsets on the whole band within the eNB's occupancy, as bits from 16 us up (aul-StartingFullBW-InsideMCOT).
        full_inside: u8 = 0b111_1100, [32, 7] in Set(&INSIDE_OFFSETS);
        /// The start offsets on the whole band outside the eNB's occupancy (aul-StartingFullBW-OutsideMCOT).
        full_outside: u8 = 0b111_1111, [40, 7] in Range(1, 127);
        /// The start offset on part of the band, within the eNB's occupancy (aul-StartingPartialBW-InsideMCOT).
        partial_inside: StartOffset = StartOffset::Us34, [48, 3];
        /// The start offset on part of the band, outside the eNB's occupancy (aul-StartingPartialBW-OutsideMCOT).
        partial_outside: StartOffset = StartOffset::Us16, [52, 3];
        /// The usable subframes, subframe 0 lowest (aul-Subframes).
        subframes: u16 = 1023, [64, 10];
        /// The subframes of frames with SFN mod 4 = 1, if they differ.
        subframes_1: Option<u16> = None, [80, 11] in FRAME_BITMAP;
        /// The subframes of frames with SFN mod 4 = 2, if they differ.
        subframes_2: Option<u16> = None, [96, 11] in FRAME_BITMAP;
        /// The subframes of frames with SFN mod 4 = 3, if they differ.
        subframes_3: Option<u16> = None, [112, 11] in FRAME_BITMAP;
    }
}

impl Aul {
    pub(crate) fn has_two_blocks(&self) -> bool {
        self.transmission_mode == 2
    }

    pub(crate) fn allows(&self, time: Time) -> bool {
        is_marked(self.subframes, [self.subframes_1, self.subframes_2, self.subframes_3], time)
    }
}
