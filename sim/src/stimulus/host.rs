//! What the modem around the block does to it: register traffic, resets and faulty strobes.

use fastrand::Rng;
use harqgen_codegen::Design;
use harqgen_model::internal::{
    ADDRESS_BITS, Block, CONTROL_ADDRESS, Domain, ERROR_ADDRESS, Hardware, Layout, REGISTERS,
    SETTING_ADDRESSES, UPPTS_SPECIAL_SUBFRAME,
};
use harqgen_model::{Config, CyclicPrefix, Duplex, Sps, SpsInterval};

use super::random::{chance, pick};
use super::{Stimulus, noise};

fn legal_code(rng: &mut Rng, domain: Domain) -> u32 {
    match domain {
        Domain::Range(low, high) => rng.u32(low..=high),
        Domain::Set(values) => pick(rng, values).into(),
        Domain::Choice(names) => rng.u32(..names.len() as u32),
        Domain::Flag | Domain::Time => rng.u32(..2),
    }
}

/// A value with each field in its range. The fields may still conflict.
fn legal_value(rng: &mut Rng, layout: &Layout) -> u32 {
    layout.fields.iter().fold(0, |word, field| field.write(word, legal_code(rng, field.domain)))
        as u32
}

/// Settings that differ from those in force in a random part, and that the block can run.
fn legal_settings(rng: &mut Rng, design: &Design, current: &Config) -> Config {
    loop {
        let mut words = current.to_words();
        for (word, layout) in words.iter_mut().zip(&Config::LAYOUTS) {
            let field = pick(rng, layout.fields);
            *word = match rng.u8(..5) {
                0 | 1 => *word,
                2 => field.write((*word).into(), legal_code(rng, field.domain)) as u32,
                _ => legal_value(rng, layout),
            };
        }
        let Some(mut config) = Config::from_words(words) else { continue };
        if !design.hardware().tdd {
            config.primary.duplex = Duplex::Fdd;
        } else if config.primary != current.primary && rng.bool() {
            // Keep coming back to the frame structure that the user asked about.
            let home = design.config().primary;
            (config.primary.duplex, config.primary.tdd_config) = (home.duplex, home.tdd_config);
        }
        make_consistent(rng, design.hardware(), &mut config, current);
        if config.validate().is_ok() {
            return config;
        }
    }
}

/// Turns off what cannot go with the rest, since few random settings would be legal by chance.
fn make_consistent(rng: &mut Rng, hardware: Hardware, config: &mut Config, current: &Config) {
    let Config { mac, sps, primary: cell, .. } = config;
    let is_tdd = cell.duplex == Duplex::Tdd;
    cell.uppts_pusch &= hardware.uppts && is_tdd;
    if cell.uppts_pusch {
        (cell.special_subframe, cell.cp) = (UPPTS_SPECIAL_SUBFRAME, CyclicPrefix::Normal);
    }
    // Bundling hides the ordinary processes, so it gets less than half of the time.
    mac.tti_bundling &= hardware.bundling && (current.mac.tti_bundling || chance(rng, 700));
    mac.e_harq_pattern &= mac.tti_bundling && !is_tdd;
    if !hardware.sps {
        *sps = Sps::default();
    } else if *sps != current.sps && rng.bool() {
        // A long interval rarely recurs often enough for an implicit release.
        (sps.enabled, sps.interval) = (true, SpsInterval::Sf10);
    }
    sps.enabled &= !(mac.tti_bundling && is_tdd);
    sps.two_intervals &= is_tdd;
}

type Settings = [u32; SETTING_ADDRESSES.len()];

fn stage(words: Settings, stimuli: &mut Vec<Stimulus>) {
    let writes = SETTING_ADDRESSES.into_iter().zip(words);
    stimuli.extend(writes.map(|(address, value)| Stimulus::write(address, value)));
}

fn apply(words: Settings, stimuli: &mut Vec<Stimulus>) {
    stage(words, stimuli);
    stimuli.push(Stimulus::write(CONTROL_ADDRESS, 1));
}

/// Adds a legal reconfiguration, if the block is programmable.
pub(super) fn reconfigure(rng: &mut Rng, design: &Design, ue: &Block, stimuli: &mut Vec<Stimulus>) {
    if design.hardware().programmable {
        apply(legal_settings(rng, design, ue.ue().config()).to_words(), stimuli);
    }
}

/// Adds something that a careful host would rarely or never do.
pub(super) fn disturb(rng: &mut Rng, design: &Design, ue: &Block, stimuli: &mut Vec<Stimulus>) {
    let clear_errors =
        Stimulus::Write { address: ERROR_ADDRESS, value: rng.u32(..), lanes: rng.u8(..16) };
    match rng.u8(..20) {
        0 => stimuli.push(Stimulus::Reset),
        1 => stimuli.push(Stimulus::BadStrobe),
        2 => stimuli.push(Stimulus::DoubleStrobe),
        3 => stimuli.push(Stimulus::LateWord),
        _ if !design.hardware().programmable => stimuli.push(clear_errors),
        4..=6 => stimuli.push(clear_errors),
        7 => reconfigure(rng, design, ue, stimuli),
        8 => {
            stage(legal_settings(rng, design, ue.ue().config()).to_words(), stimuli);
            stimuli.push(Stimulus::LateApply);
        }
        9..=14 => {
            let mut words = legal_settings(rng, design, ue.ue().config()).to_words();
            let index = rng.usize(..words.len());
            let field = pick(rng, Config::LAYOUTS[index].fields);
            words[index] = noise::spoil(rng, &field, words[index].into()) as u32;
            // A sticky error that is already set would hide the verdict.
            stimuli.push(Stimulus::write(ERROR_ADDRESS, u32::MAX));
            apply(words, stimuli);
        }
        _ => {
            for _ in 0..rng.u8(1..6) {
                stimuli.push(stray_transfer(rng));
            }
        }
    }
}

fn stray_transfer(rng: &mut Rng) -> Stimulus {
    let mut address = pick(rng, REGISTERS).address;
    if chance(rng, 300) {
        address ^= 1 << rng.u32(..ADDRESS_BITS);
    }
    if rng.bool() {
        Stimulus::Read { address }
    } else {
        Stimulus::Write { address, value: rng.u32(..), lanes: rng.u8(..16) }
    }
}
