//! Cases of the procedures that coverage must see, and that no table or transition tells apart.

use crate::rules::{self, Rule};

macro_rules! cases {
    ($($(#[doc = $doc:literal])+ $case:ident ($rule:ident),)+) => {
        /// One such case.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Case { $($(#[doc = $doc])+ $case,)+ }

        /// Every case, with its description and its rule.
        pub const CASES: &[(Case, &str, Rule)] =
            &[$((Case::$case, concat!($($doc),+).trim_ascii(), rules::$rule)),+];
    };
}

cases! {
    /// Both blocks are resent without a DCI
    BothBlocksResent (SPATIAL_RETRANSMISSION),
    /// The first block is resent alone
    FirstBlockResentAlone (SPATIAL_RETRANSMISSION),
    /// The second block is resent alone
    SecondBlockResentAlone (SPATIAL_RETRANSMISSION),
    /// The second block yields to another PDU of the first
    SecondBlockYields (GRANT_CONFLICT),
    /// A response takes the second block's grant
    SecondBlockOverruled (GRANT_CONFLICT),
    /// An FDD cell is scheduled from a TDD cell
    FddFromTdd (CROSS_DUPLEX),
    /// A TDD cell is scheduled from an FDD cell
    TddFromFdd (CROSS_DUPLEX),
    /// The scheduling cell transmits no PHICH in that subframe
    NoPhichSubframe (MISSING_PHICH),
    /// The scheduling cell transmits only the first set of groups
    NoSecondPhichSet (MISSING_PHICH),
    /// The scheduling cell is deactivated
    SchedulerInactive (MISSING_PHICH),
    /// A response grants a secondary cell
    ResponseOnSecondary (MSG3_TIMING),
    /// A command governs its own frame
    PatternAtOnce (EIMTA_PATTERN),
    /// A command governs the next period
    PatternNextPeriod (EIMTA_PATTERN),
    /// A period without a command follows one with
    PatternLapses (EIMTA_PATTERN),
    /// Format 3 bundles spatially to make room for CSI
    BundledForCsi (ACK_WITH_CSI),
    /// Format 3 bundles spatially because its codebook is too long
    BundledForRoom (FORMAT3),
    /// The grant's DAI alone tells of HARQ-ACK
    AllMissed (ACK_ON_PUSCH),
    /// A PUSCH with aperiodic CSI takes HARQ-ACK from one on a lower cell
    AperiodicCarrier (UCI_ROUTE),
    /// A HARQ-ACK is repeated on the resource of SPS
    RepeatedOnSps (ACK_REPETITION),
    /// A PUSCH is shortened for the cell's band
    ShortenedForCell (SHORTENING),
    /// A PUSCH is shortened for an occasion of type 1
    ShortenedForRequest (SHORTENING),
    /// An SRS is in the first of two UpPTS symbols
    FirstSymbol (SRS_PERIODIC),
    /// The antenna follows a hopping pattern whose K is a multiple of 4
    AntennaByQuotient (SRS_ANTENNA),
    /// Without an eIMTA command, type 0 is sent because a PUSCH is
    SoundedWithPusch (SRS_COLLISION),
    /// A synchronous retransmission yields to an asynchronous PUSCH
    SynchronousYields (SPT_FALLBACK),
    /// An asynchronous grant takes over the process whose occasion it is
    Superseded (SPT_FALLBACK),
    /// An asynchronous PUSCH yields to a synchronous one
    AsynchronousYields (GRANT_CONFLICT),
    /// The second block of an asynchronous grant is served
    AsynchronousSecondBlock (TWO_BLOCKS),
    /// A HARQ-ACK keeps the ordinary timing in spite of short processing time
    FallbackAck (SPT_CONTROL),
    /// An SRS is requested with short processing time
    SptSrs (SPT_CONTROL),
    /// One short grant schedules three slots
    ThreeSlots (SHORT_TIMING),
    /// A subslot shares the DMRS of the one before
    SharedDmrs (SHORT_COLLISION),
    /// A short grant would resend a block that is too large for it
    TooLarge (SHORT_COLLISION),
    /// A short TTI carries the HARQ-ACK of its subframe
    CarriedAck (SHORT_COLLISION),
    /// That is of several cells, and has more than two bits
    CarriedCodebook (SHORT_COLLISION),
    /// It goes on the short PUSCH of a secondary cell
    CarriedOnSecondary (SHORT_COLLISION),
    /// It goes on a short PUSCH in spite of simultaneous transmission
    DisplacesBoth (SHORT_COLLISION),
    /// A slot bundles its two codewords
    BundledInSlot (SHORT_COLLISION),
    /// A secondary cell's short TTI cancels its subframe
    ShortOnSecondary (SHORT_COLLISION),
    /// A subslot cancels the slots of other cells
    SubslotOverSlot (SHORT_COLLISION),
    /// A short TTI has another transmission mode than its cell
    OwnShortMode (DCI_LEGALITY),
    /// A PUSCH is scrambled by the UL-SPS-V-RNTI
    Vehicular (SPS_GRANT),
    /// A short HARQ-ACK shows a missed assignment
    ShortMissed (SHORT_CONTROL),
    /// A configured grant is for a short TTI
    ShortSps (ASYNCHRONOUS_SPS),
    /// A DCI 0 gets the process of a special subframe
    SpecialProcess (ENHANCEMENTS),
    /// A repetition is postponed for the bitmap
    PostponedByBitmap (REPETITION),
    /// A repetition is postponed for a reserved subframe
    PostponedByReservation (REPETITION),
    /// Blocks are interleaved
    Interleaved (MULTI_TB),
    /// One of several blocks is acknowledged early
    PartlyAcknowledged (EARLY_TERMINATION),
    /// A grant's MPDCCH began too soon to end the repetitions
    MpdcchTooSoon (EARLY_TERMINATION),
    /// Msg3 waits for as long as its repetitions take
    Msg3Deferred (REPEATED_MSG3),
    /// A grant with trigger A expires
    TriggerExpires (LAA_TRIGGER),
    /// One trigger B releases several grants
    SeveralTriggered (LAA_TRIGGER),
    /// A PUSCH follows trigger B within two subframes
    PromptTrigger (LAA_TRIGGER),
    /// The two blocks of an autonomous PUSCH are not both new or both resent
    AutonomousBlocksDiffer (AUTONOMOUS),
    /// Two cells draw their start offset for one subframe
    CommonOffset (AUTONOMOUS),
    /// A busy channel ends an autonomous burst
    BurstBroken (AUTONOMOUS),
    /// An autonomous PUSCH is resent
    AutonomousRetransmission (AUTONOMOUS),
    /// One uses a subframe that the eNB shares
    AutonomousShared (AUTONOMOUS),
    /// One keeps out of the DMTC window
    AutonomousInDmtc (AUTONOMOUS),
    /// An NPUSCH is postponed for an NPRACH
    PostponedByPrach (NPUSCH_POSTPONEMENT),
    /// The first subframe of SPS in LTE-M or NB-IoT is postponed
    PostponedSps (ASYNCHRONOUS_SPS),
    /// An NPUSCH is postponed for the gap
    PostponedByGap (NPUSCH_POSTPONEMENT),
    /// An NPUSCH of 3.75 kHz waits for the start of a slot
    WaitsForSlot (NPUSCH_TIMING),
    /// The lead time shortens without a MAC reset
    LeadShortens (INTERFACE),
}
