//! Which inputs the UE refuses, and in which order it looks.

use crate::Cell;
use crate::rules::{self, Rule};

choice! {
    /// Why an input is refused.
    #[non_exhaustive]
    pub enum RejectReason {
        /// The kind of word, or one of its fields, has no meaning.
        Malformed = "malformed",
        /// The cell is not configured, or is the primary one where it must be a secondary one.
        UnknownCell = "unknown_cell",
        /// No table has this format, RNTI, channel, search space and mode together, it enables no block or one too many, or SPS validation fails.
        IllegalDci = "illegal_dci",
        /// It cannot come in this subframe, or its PUSCH would not be in an uplink one.
        WrongSubframe = "wrong_subframe",
        /// The UL index is 00.
        UlIndexZero = "ul_index_zero",
        /// The allocation ends beyond the bandwidth.
        OutsideBand = "outside_band",
        /// The PUSCH has a grant already, another response is waiting, or the period has another pattern.
        Duplicate = "duplicate",
        /// The temporary C-RNTI asks for a retransmission from an empty buffer.
        EmptyBuffer = "empty_buffer",
        /// No PUSCH awaits this PHICH.
        PhichNotDue = "phich_not_due",
        /// CSI is requested on a PUSCH in UpPTS.
        CsiInUpPts = "csi_in_uppts",
        /// It is legal, but for something that the UE or the cell is not configured with.
        NotConfigured = "not_configured",
        /// The cell, or the one that schedules it, is deactivated.
        InactiveCell = "inactive_cell",
        /// The precoding field has a reserved value.
        ReservedPrecoding = "reserved_precoding",
        /// The pattern does not lie between the cell's TDD configuration and its reference.
        IllegalPattern = "illegal_pattern",
        /// A field of an asynchronous grant has a value that the UE's settings do not allow.
        ReservedField = "reserved_field",
        /// A short TTI cannot resend two codewords, or share the DMRS of the last subslot.
        Incompatible = "incompatible",
    }
}

/// The checks, most urgent first: an input that fails several gets the first as its reason.
pub const CHECKS: &[(RejectReason, Rule)] = &[
    (RejectReason::Malformed, rules::INTERFACE),
    (RejectReason::UnknownCell, rules::INTERFACE),
    (RejectReason::IllegalDci, rules::DCI_LEGALITY),
    (RejectReason::NotConfigured, rules::DCI_LEGALITY),
    (RejectReason::InactiveCell, rules::ACTIVATION),
    (RejectReason::WrongSubframe, rules::GRANT_TIMING),
    (RejectReason::ReservedPrecoding, rules::PRECODING),
    (RejectReason::ReservedField, rules::ASYNCHRONOUS),
    (RejectReason::IllegalPattern, rules::EIMTA_PATTERN),
    (RejectReason::UlIndexZero, rules::UL_INDEX),
    (RejectReason::OutsideBand, rules::ALLOCATION),
    (RejectReason::CsiInUpPts, rules::UPPTS_TIMING),
    (RejectReason::Duplicate, rules::GRANT_CONFLICT),
    (RejectReason::Incompatible, rules::SHORT_COLLISION),
    (RejectReason::EmptyBuffer, rules::TEMPORARY_RNTI),
    (RejectReason::PhichNotDue, rules::PHICH_TIMING),
];

impl RejectReason {
    /// The rule that the input broke.
    #[doc(hidden)]
    pub fn rule(self) -> Rule {
        CHECKS.iter().find(|check| check.0 == self).map_or(rules::INTERFACE, |check| check.1)
    }
}

/// Takes checks in the order of [`CHECKS`], each with whether it failed, and gives the first failure.
#[inline(always)]
pub(crate) fn judge<const N: usize>(
    results: [(RejectReason, bool); N],
) -> Result<(), RejectReason> {
    debug_assert!(
        results.is_sorted_by_key(|(check, _)| CHECKS.iter().position(|it| it.0 == *check))
    );
    for (check, failed) in results {
        if failed {
            std::hint::cold_path();
            return Err(check);
        }
    }
    Ok(())
}

#[inline(always)]
pub(crate) fn fits(cell: &Cell, rb_start: u8, n_rb: u8) -> bool {
    u16::from(rb_start) + u16::from(n_rb) <= cell.n_rb.into()
}
