//! Single messages with random, legal contents.

use fastrand::Rng;
use harqgen_model::internal::{CSI_ONLY_MAX_RB, HIGHEST_SIZING_MCS, LAA_DISABLING_MCS};
use harqgen_model::{
    Blocks, BufferStatus, Cell, ControlChannel, Dai, Dci, Duplex, Eimta, Grant, Input, Pdsch,
    PeriodicCsi, Prach, Rar, Scell, SearchSpace, SubPrb,
};

use super::dice::{chance, pick};

/// The first block and the length of an allocation.
fn allocation(rng: &mut Rng, cell: &Cell) -> (u8, u8) {
    let longest = pick(rng, &[CSI_ONLY_MAX_RB + 1, cell.n_rb]);
    let n_rb = rng.u8(1..=longest);
    let room = cell.n_rb - n_rb;
    (if chance(rng, 100) { room } else { rng.u8(..=room) }, n_rb)
}

/// A field below `limit` that is mostly small, so that what it orders is soon over.
fn few(rng: &mut Rng, limit: u8) -> u8 {
    let limit = pick(rng, &[1, 2, limit]);
    rng.u8(..limit)
}

/// I_sc, mostly for many tones, which are soon sent.
fn subcarriers(rng: &mut Rng) -> u8 {
    let (lowest, limit) = pick(rng, &[(0, 64), (0, 20), (12, 19), (16, 19)]);
    rng.u8(lowest..limit)
}

/// Fills the fields that only asynchronous HARQ reads.
fn add_extension(rng: &mut Rng, grant: &mut Grant) {
    (grant.process, grant.rv, grant.further) = (rng.u8(..16), rng.u8(..4), few(rng, 8));
    (grant.i_rep, grant.i_delay, grant.i_ru) = (few(rng, 8), few(rng, 4), few(rng, 8));
    (grant.i_sc, grant.sub_prb) = (subcarriers(rng), SubPrb::ALL[usize::from(few(rng, 4))]);
    (grant.timing_offset, grant.later_ndi, grant.later_rv) =
        (few(rng, 16), rng.u8(..128), rng.u8(..8));
    (grant.reservation, grant.trigger_a) = (rng.bool(), chance(rng, 300));
    (grant.dmrs_pattern, grant.tpc) = (rng.u8(..4), rng.u8(..4));
    grant.oversized = chance(rng, 200);
}

pub(super) fn response(rng: &mut Rng, cell: &Cell, index: usize) -> Rar {
    let mut rar = Rar::default();
    (rar.rb_start, rar.n_rb) = allocation(rng, cell);
    (rar.mcs, rar.csi, rar.ul_delay) = (rng.u8(..16), rng.bool(), rng.bool());
    (rar.i_rep, rar.i_delay, rar.i_sc) = (few(rng, 8), few(rng, 4), subcarriers(rng));
    rar.mcs = if rng.bool() { rar.mcs % 4 } else { rar.mcs };
    (rar.cell, rar.contention_free) = (index as u8, index > 0 || chance(rng, 250));
    rar
}

/// A DCI 0 for new data, with a random NDI. Fields that it does not have hold rubbish.
pub(super) fn grant(rng: &mut Rng, cell: &Cell, index: usize) -> Grant {
    let mut grant = Grant::default();
    (grant.rb_start, grant.n_rb) = allocation(rng, cell);
    (grant.mcs, grant.dmrs, grant.ndi) = (rng.u8(..=HIGHEST_SIZING_MCS), rng.u8(..8), rng.bool());
    (grant.csi, grant.wide_csi, grant.no_pdu) = (chance(rng, 200), rng.bool(), chance(rng, 60));
    (grant.cell, grant.mcs2, grant.precoding) = (index as u8, rng.u8(..32), rng.u8(..64));
    (grant.dai, grant.srs_request) =
        (pick(rng, Dai::ALL), rng.u8(..4) * u8::from(chance(rng, 250)));
    add_extension(rng, &mut grant);
    if index == 0 && rng.bool() {
        grant.space = SearchSpace::Common;
    } else {
        grant.control = pick(rng, &[ControlChannel::Pdcch, ControlChannel::Epdcch]);
    }
    grant
}

/// The DCI 4 that grants each block what its own grant would.
pub(super) fn spatial_grant(
    rng: &mut Rng,
    cell: &Cell,
    first: Option<Grant>,
    second: Option<Grant>,
) -> Option<Grant> {
    let mut grant = first.or(second)?;
    (grant.dci, grant.space) = (Dci::Format4, SearchSpace::UeSpecific);
    if let Some(second) = second {
        (grant.mcs2, grant.ndi2, grant.no_pdu2) = (second.mcs, second.ndi, second.no_pdu);
    }
    let disabling = match grant.n_rb {
        _ if cell.duplex == Duplex::Laa => LAA_DISABLING_MCS,
        1 => HIGHEST_SIZING_MCS,
        _ => 0,
    };
    grant.blocks = Blocks::Both;
    match (first, second, rng.bool()) {
        (_, None, true) => grant.blocks = Blocks::First,
        (_, None, false) => grant.mcs2 = disabling,
        (None, _, true) => grant.blocks = Blocks::Second,
        (None, _, false) => grant.mcs = disabling,
        _ => {}
    }
    let values = match (cell.ul_ports, first.and(second)) {
        (2, None) => 6,
        (2, Some(_)) => 1,
        (_, None) => 40,
        (_, Some(_)) => 29,
    };
    grant.precoding = if chance(rng, 20) { values } else { rng.u8(..values) };
    Some(grant)
}

/// A PDSCH with a DCI, each of whose codewords fails `errors` times in a thousand.
pub(super) fn pdsch(rng: &mut Rng, index: usize, errors: u32) -> Pdsch {
    let mut pdsch = Pdsch::default();
    (pdsch.cell, pdsch.dai, pdsch.ari) = (index as u8, pick(rng, Dai::ALL), rng.u8(..4));
    (pdsch.ack, pdsch.ack2) = (!chance(rng, errors), !chance(rng, errors));
    (pdsch.one_codeword, pdsch.srs_request) = (chance(rng, 150), chance(rng, 60));
    pdsch.fallback = chance(rng, 150);
    pdsch.n_cce = rng.u8(..128) >> rng.u8(..4);
    pdsch
}

pub(super) fn periodic_csi(rng: &mut Rng) -> Input {
    let mut report = PeriodicCsi::default();
    report.csi_bits = rng.u8(1..=11);
    Input::PeriodicCsi(report)
}

pub(super) fn prach(cell: usize) -> Input {
    let mut prach = Prach::default();
    prach.cell = cell as u8;
    Input::Prach(prach)
}

pub(super) fn buffer_status(empty: bool) -> Input {
    let mut status = BufferStatus::default();
    status.empty = empty;
    Input::BufferStatus(status)
}

pub(super) fn activation(cell: usize, active: bool) -> Input {
    let mut command = Scell::default();
    (command.cell, command.active) = (cell as u8, active);
    Input::Scell(command)
}

pub(super) fn pattern(cell: usize, tdd_config: u8) -> Input {
    let mut command = Eimta::default();
    (command.cell, command.tdd_config) = (cell as u8, tdd_config);
    Input::Eimta(command)
}
