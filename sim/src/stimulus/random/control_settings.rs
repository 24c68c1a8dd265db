//! Random settings of uplink control and sounding that suit the cells.

use fastrand::Rng;
use harqgen_model::internal::{Hardware, LAST_FDD_INDEX, LAST_FDD_REQUEST_INDEX};
use harqgen_model::{AckMode, Cell, Config, Duplex, Pucch};

use super::dice::{chance, pick};

/// Moves a new cell's sounding within its tables, and mostly to where it is often heard.
pub(super) fn fit_sounding(rng: &mut Rng, hardware: Hardware, cell: &mut Cell) {
    cell.srs = hardware.srs && (cell.srs || rng.bool());
    let is_tdd = cell.duplex == Duplex::Tdd;
    let last_index = if chance(rng, 700) { pick(rng, &[9, 24, 44]) } else { LAST_FDD_INDEX };
    cell.srs_config_index = cell
        .srs_config_index
        .map(|it| if is_tdd && it > LAST_FDD_INDEX { it } else { it % (last_index + 1) });
    cell.srs_request_index = cell
        .srs_request_index
        .map(|it| if is_tdd { it.max(1) } else { it % (LAST_FDD_REQUEST_INDEX + 1) });
    cell.srs_subframe_config = cell.srs_subframe_config.filter(|&it| !is_tdd || it < 14);
    cell.srs_single &= chance(rng, 300);
    if cell.srs_antenna_selection && rng.bool() {
        (cell.srs_hopping, cell.srs_bandwidth) = (0, 3);
    }
    // Only narrow cells have bands that do not fit.
    let narrowest = match cell.n_rb {
        6 => 7,
        15 => 5,
        25 => 2,
        _ => 0,
    };
    if cell.srs_bandwidth_config < narrowest {
        cell.srs_bandwidth_config = rng.u8(narrowest..8);
    }
}

/// Gives the PUCCH a mode that the cells allow, if there is one.
pub(super) fn fit_pucch(rng: &mut Rng, hardware: Hardware, config: &mut Config, current: &Config) {
    let pucch = &mut config.pucch;
    if !hardware.pucch {
        *pucch = Pucch::default();
        return;
    }
    if *pucch != current.pucch {
        pucch.enabled |= rng.bool();
        pucch.simultaneous_pusch &= chance(rng, 600);
        pucch.sr_prohibit_timer *= u8::from(rng.bool());
        if chance(rng, 500) {
            pucch.sr_config_index = Some(if rng.bool() { rng.u8(..15) } else { rng.u8(155..158) });
        }
    }
    let repetition = if rng.bool() { pucch.ack_repetition } else { 1 };
    // The later a mode is listed, the more cells it suits, so the earlier ones are mostly tried first.
    let first = if *pucch == current.pucch {
        pucch.ack_mode as usize
    } else {
        pick(rng, &[0, 0, 1, 1, 2, 3])
    };
    for &mode in AckMode::ALL.iter().cycle().skip(first).take(AckMode::ALL.len()) {
        config.pucch.ack_mode = mode;
        config.pucch.ack_repetition = if mode == AckMode::Bundling { repetition } else { 1 };
        if config.validate().is_ok() {
            return;
        }
    }
    config.pucch.enabled = false;
}
