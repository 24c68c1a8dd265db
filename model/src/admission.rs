//! Which inputs the UE refuses, and in which order it looks.

use crate::rules::{self, Rule};
use crate::{Cell, Config, Dci, Grant, Rnti, SearchSpace, sps};

choice! {
    /// Why an input is refused.
    #[non_exhaustive]
    pub enum Rejection {
        /// The kind of word, or one of its fields, has no meaning.
        Malformed = "malformed",
        /// The cell is not configured.
        UnknownCell = "unknown_cell",
        /// The UE does not monitor this DCI format, RNTI, search space and block together, or SPS validation fails.
        IllegalDci = "illegal_dci",
        /// No grant or response can come in this subframe.
        WrongSubframe = "wrong_subframe",
        /// The UL index is 00.
        UlIndexZero = "ul_index_zero",
        /// The allocation ends beyond the bandwidth.
        OutsideBand = "outside_band",
        /// The PUSCH has a grant already, or another response is waiting.
        Duplicate = "duplicate",
        /// The temporary C-RNTI asks for a retransmission from an empty buffer.
        EmptyBuffer = "empty_buffer",
        /// No PUSCH awaits this PHICH.
        PhichNotDue = "phich_not_due",
        /// CSI is requested on a PUSCH in UpPTS.
        CsiInUpPts = "csi_in_uppts",
    }
}

/// The checks, most urgent first: an input that fails several gets the first as its reason.
pub const CHECKS: &[(Rejection, Rule)] = &[
    (Rejection::Malformed, rules::INTERFACE),
    (Rejection::UnknownCell, rules::INTERFACE),
    (Rejection::IllegalDci, rules::DCI_LEGALITY),
    (Rejection::WrongSubframe, rules::GRANT_TIMING),
    (Rejection::UlIndexZero, rules::UL_INDEX),
    (Rejection::OutsideBand, rules::ALLOCATION),
    (Rejection::CsiInUpPts, rules::UPPTS_TIMING),
    (Rejection::Duplicate, rules::GRANT_CONFLICT),
    (Rejection::EmptyBuffer, rules::TEMPORARY_RNTI),
    (Rejection::PhichNotDue, rules::PHICH_TIMING),
];

/// Takes checks in the order of [`CHECKS`], each with whether it failed, and gives the first failure.
#[inline(always)]
pub(crate) fn judge<const N: usize>(results: [(Rejection, bool); N]) -> Result<(), Rejection> {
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

/// Whether transmission mode 1 monitors this DCI (TS 36.213 Tables 8-3, 8-5 and 8-6).
#[inline(always)]
pub(crate) fn is_monitored(grant: &Grant, config: &Config) -> bool {
    let addressed = grant.rnti == Rnti::Cell
        || grant.rnti == Rnti::Temporary && grant.space == SearchSpace::Common
        || grant.rnti == Rnti::SemiPersistent && config.sps.enabled && sps::is_valid(grant);
    grant.dci == Dci::Format0 && grant.tb == 0 && addressed
}

#[inline(always)]
pub(crate) fn fits(cell: &Cell, rb_start: u8, n_rb: u8) -> bool {
    u16::from(rb_start) + u16::from(n_rb) <= cell.n_rb.into()
}
