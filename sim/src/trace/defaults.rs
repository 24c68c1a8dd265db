//! What an empty cell of a grant means, where that follows from its other cells.

use harqgen_model::{ControlChannel, Dci, Grant, Rnti, SearchSpace};

/// The only control channel that can carry the format, or else the PDCCH.
pub(super) fn control(grant: &Grant) -> ControlChannel {
    match grant.dci {
        Dci::Format60A | Dci::Format60B | Dci::Format61A | Dci::Format61B => ControlChannel::Mpdcch,
        Dci::FormatN0 | Dci::FormatN1 => ControlChannel::Npdcch,
        _ => ControlChannel::Pdcch,
    }
}

/// The UE's own space, unless the RNTI is never sent there (TS 36.213 Tables 8-6 to 8-8B).
pub(super) fn space(grant: &Grant) -> SearchSpace {
    let is_iot = matches!(grant.control, ControlChannel::Mpdcch | ControlChannel::Npdcch);
    match grant.rnti {
        Rnti::Temporary if is_iot => SearchSpace::Type2,
        Rnti::TpcPucch | Rnti::TpcPusch if is_iot => SearchSpace::Type0,
        Rnti::Temporary | Rnti::TpcPucch | Rnti::TpcPusch | Rnti::SrsTpc => SearchSpace::Common,
        _ => SearchSpace::UeSpecific,
    }
}
