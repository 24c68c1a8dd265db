//! Random settings that a block can run.

use fastrand::Rng;
use harqgen_codegen::Design;
use harqgen_model::internal::{
    Domain, Hardware, Layout, UPPTS_SPECIAL_SUBFRAME, Word, is_allowed_pattern,
};
use harqgen_model::{Cell, Config, CyclicPrefix, Duplex, Sps, SpsInterval};

use super::async_settings::{fit_async, forget_unkept, repair};
use super::control_settings::{fit_pucch, fit_sounding};
use super::dice::{chance, pick};

pub(super) fn legal_code(rng: &mut Rng, domain: Domain) -> u32 {
    match domain {
        Domain::Range(low, high) => rng.u32(low..=high),
        Domain::Optional(low, high) => (rng.u32(low..=high) << 1 | 1) * u32::from(chance(rng, 700)),
        Domain::Set(values) => pick(rng, values).into(),
        Domain::Choice(names) => rng.u32(..names.len() as u32),
        Domain::Flag | Domain::Time => rng.u32(..2),
    }
}

/// `word` as it is, with one field changed, or with all. The fields may conflict.
fn vary(rng: &mut Rng, layout: &Layout, word: Word) -> Word {
    let fields = match rng.u8(..5) {
        0 | 1 => &[],
        2 => &layout.fields[rng.usize(..layout.fields.len())..][..1],
        _ => layout.fields,
    };
    fields.iter().fold(word, |word, field| field.write(word, legal_code(rng, field.domain)))
}

/// Settings that differ from `current` in a random part.
pub(super) fn legal(rng: &mut Rng, design: &Design, current: &Config) -> Config {
    let hardware = design.hardware();
    // Without any feature the model takes a path of its own.
    if hardware.lte && chance(rng, 40) {
        return Config::default();
    }
    loop {
        let mut words = current.to_words();
        for (word, layout) in words.iter_mut().zip(Config::LAYOUTS) {
            *word = vary(rng, layout, *word);
        }
        forget_unkept(hardware, &mut words);
        let Some(mut config) = Config::from_words(words) else { continue };
        let home = design.config().primary();
        if config.primary() != current.primary() && chance(rng, 300) {
            // Keep coming back to the frame structure that the user asked about.
            (config.cells[0].duplex, config.cells[0].tdd_config) = (home.duplex, home.tdd_config);
        }
        arrange_cells(rng, hardware, &mut config, current);
        make_consistent(rng, hardware, &mut config, current);
        fit_async(rng, hardware, &mut config, current);
        repair(&mut config);
        fit_pucch(rng, hardware, &mut config, current);
        if config.validate().is_ok() && hardware.can_run(&config) {
            return config;
        }
    }
}

/// Decides which cells there are, and which schedules which.
fn arrange_cells(rng: &mut Rng, hardware: Hardware, config: &mut Config, current: &Config) {
    // Each cell takes time to simulate, so there are mostly few.
    let presence = pick(rng, &[0, 0, 250, 250, 500, 1000]) * if hardware.cells > 2 { 1 } else { 3 };
    let is_unlicensed = hardware.laa && chance(rng, if hardware.pucch { 150 } else { 400 });
    let (keeps_cells, primary_config) = (chance(rng, 300), config.primary().tdd_config);
    for (index, (cell, old)) in config.cells.iter_mut().zip(&current.cells).enumerate() {
        let is_wanted = if keeps_cells { old.enabled } else { chance(rng, presence) };
        cell.enabled = index == 0 || index < hardware.cells && is_wanted;
        // TDD has most of the tables.
        if cell != old && cell.duplex == Duplex::Laa && !(hardware.laa && index > 0) {
            cell.duplex = pick(rng, &[Duplex::Fdd, Duplex::Tdd]);
        }
        if cell != old && index > 0 && is_unlicensed {
            (cell.duplex, cell.scheduled_by) = (Duplex::Laa, None);
        }
        if cell != old && cell.duplex != Duplex::Laa && chance(rng, 300) {
            cell.duplex = Duplex::Tdd;
        }
        if cell != old && index > 0 && chance(rng, 80) {
            cell.tdd_config = primary_config;
        }
        if cell.duplex == Duplex::Tdd && !hardware.tdd {
            cell.duplex = Duplex::Fdd;
        }
        if cell != old || index == 0 {
            cell.uplink |= index == 0 || chance(rng, 800);
            cell.activated |= index == 0 || chance(rng, 700);
            fit_cell(rng, hardware, cell);
        }
        if cell != old {
            fit_sounding(rng, hardware, cell);
        }
    }
    for index in 0..Config::MOST_CELLS {
        let scheduler = config.scheduler(index);
        let is_sound = config.cells[scheduler].enabled && config.scheduler(scheduler) == scheduler;
        if !is_sound || index == 0 && scheduler != 0 {
            config.cells[index].scheduled_by = Some(0);
        }
    }
}

/// Turns off what the block lacks, and what the cell's other settings rule out.
fn fit_cell(rng: &mut Rng, hardware: Hardware, cell: &mut Cell) {
    let is_tdd = cell.duplex == Duplex::Tdd;
    cell.uppts_pusch &= hardware.uppts && is_tdd;
    cell.eimta &= hardware.eimta && is_tdd;
    if cell.uppts_pusch {
        (cell.special_subframe, cell.cp) = (UPPTS_SPECIAL_SUBFRAME, CyclicPrefix::Normal);
    } else if is_tdd && cell.cp == CyclicPrefix::Extended && cell.special_subframe > 7 {
        cell.special_subframe = rng.u8(..8);
    }
    if cell.eimta && !is_allowed_pattern(cell, cell.tdd_config, &mut ()) {
        cell.eimta_reference = 5;
    }
    if !hardware.mimo {
        cell.ul_transmission_mode = 1;
    }
}

/// Turns off what cannot go with the rest, since few random settings would be legal by chance.
fn make_consistent(rng: &mut Rng, hardware: Hardware, config: &mut Config, current: &Config) {
    let Config { mac, sps, cells, .. } = config;
    let is_tdd = cells[0].duplex == Duplex::Tdd;
    // Bundling hides the ordinary processes and most other features, so it gets less time.
    mac.tti_bundling &=
        hardware.bundling && chance(rng, if current.mac.tti_bundling { 600 } else { 700 });
    mac.e_harq_pattern &= mac.tti_bundling && !is_tdd;
    if mac.tti_bundling {
        for (index, cell) in cells.iter_mut().enumerate() {
            (cell.eimta, cell.ul_transmission_mode, cell.uplink) = (false, 1, index == 0);
        }
    }
    if !hardware.sps {
        *sps = Sps::default();
    } else if *sps != current.sps && rng.bool() {
        // A long interval rarely recurs often enough for an implicit release.
        (sps.enabled, sps.interval) = (true, SpsInterval::Sf10);
    }
    sps.enabled &= !(mac.tti_bundling && is_tdd);
    sps.two_intervals &= is_tdd;
}
