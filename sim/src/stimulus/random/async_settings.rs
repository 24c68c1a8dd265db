//! Random settings of asynchronous HARQ. Few would be legal by chance, so it aims for one family.

use fastrand::Rng;
use harqgen_model::internal::{EXCLUSIONS, Feature, Hardware, SHARED_TABLES, SettingWords};
use harqgen_model::{
    Cell, Class, Config, CyclicPrefix, Duplex, MaxRepetitions, ShortInterval, ShortTti, SpsInterval,
};

use super::dice::{chance, pick};

/// Gives each setting that the block does not keep its default.
pub(super) fn forget_unkept(hardware: Hardware, words: &mut SettingWords) {
    for (word, layout) in words.iter_mut().zip(Config::LAYOUTS) {
        for field in layout.fields.iter().filter(|field| !hardware.keeps(layout.name, field.name)) {
            *word = field.write(*word, field.read((layout.default)()));
        }
    }
}

/// Chooses the kind of UE, and which of the other features it has.
pub(super) fn fit_async(rng: &mut Rng, hardware: Hardware, config: &mut Config, current: &Config) {
    let classes = [
        (Class::Lte, 6 * usize::from(hardware.lte)),
        (Class::CeModeA, 2 * usize::from(hardware.lte_m)),
        (Class::CeModeB, usize::from(hardware.lte_m)),
        (Class::NbIot, usize::from(hardware.nb_iot)),
    ];
    let choices: Vec<_> = classes.into_iter().flat_map(|(it, weight)| vec![it; weight]).collect();
    config.ue.class = if config.ue == current.ue { current.ue.class } else { pick(rng, &choices) };
    if config.ue.class != Class::Lte {
        fit_iot(rng, config, current);
    }
    let mut wants = |feature| {
        hardware.has(feature) && chance(rng, if feature.is_used_by(current) { 800 } else { 500 })
    };
    let [spt, short_tti, repetitions] =
        [Feature::Spt, Feature::ShortTti, Feature::Repetitions].map(&mut wants);
    for cell in &mut config.cells {
        cell.short_processing_time &= spt;
        cell.pusch_enhancements &= repetitions;
        cell.short_tti = if short_tti { cell.short_tti } else { ShortTti::None };
        if cell.short_tti != ShortTti::None && cell.duplex != Duplex::Laa {
            cell.cp = CyclicPrefix::Normal;
            cell.short_tti =
                if cell.duplex == Duplex::Tdd { ShortTti::Slot } else { cell.short_tti };
        }
    }
    if !repetitions {
        config.sps.repetitions = 1;
    }
    fit_primary(rng, config, current);
    share_pucch(rng, hardware, config);
    if config.ue.class == Class::NbIot {
        config.sps.interval = SpsInterval::Sf128;
    }
    if hardware.laa && config.aul != current.aul {
        config.aul.enabled |= rng.bool();
        let longest = pick(rng, &[20, 37, 84, 132, 324, 324]);
        config.aul.timer = pick(rng, &[4, 5, 6, 8, 10, 12, longest]);
    }
}

fn fit_iot(rng: &mut Rng, config: &mut Config, current: &Config) {
    config.cells[1..].iter_mut().for_each(|cell| cell.enabled = false);
    let ue = &mut config.ue;
    if *ue == current.ue {
        return;
    }
    ue.max_repetitions =
        pick(rng, &MaxRepetitions::ALL[if ue.class == Class::CeModeA { 0..3 } else { 2..11 }]);
    ue.two_processes |= ue.multi_tb;
    if rng.bool() {
        ue.valid_subframes = 1023;
        (ue.valid_subframes_1, ue.valid_subframes_2, ue.valid_subframes_3) = (None, None, None);
    }
    if ue.class == Class::NbIot && config.cells[0].duplex == Duplex::Tdd {
        config.cells[0].tdd_config = rng.u8(1..6);
    }
}

/// Lets the features that crowd each other out take turns.
fn fit_primary(rng: &mut Rng, config: &mut Config, current: &Config) {
    let Config { cells: [primary, ..], sps, short, mac, .. } = config;
    if primary.pusch_enhancements && chance(rng, 400) {
        (primary.short_processing_time, primary.short_tti) = (false, ShortTti::None);
    } else if (primary.short_processing_time || primary.short_tti != ShortTti::None)
        && chance(rng, 700)
    {
        primary.pusch_enhancements = false;
    }
    if *sps != current.sps && rng.bool() {
        sps.short_interval = ShortInterval::None;
    } else if *sps != current.sps && chance(rng, 300) {
        (sps.interval, sps.skip_uplink) = (pick(rng, &SpsInterval::ALL[..5]), true);
    }
    if *short != current.short && rng.bool() {
        short.sr_index = short.sr_index.map(|index| index % 16);
    }
    if mac.tti_bundling && rng.bool() {
        (primary.short_processing_time, primary.short_tti) = (false, ShortTti::None);
        (primary.pusch_enhancements, sps.repetitions) = (false, 1);
    }
}

/// Mostly lets the other cells share the PUCCH of a primary FDD cell with short TTI.
fn share_pucch(rng: &mut Rng, hardware: Hardware, config: &mut Config) {
    let [primary, others @ ..] = &mut config.cells;
    let is_short = primary.duplex == Duplex::Fdd && primary.short_tti != ShortTti::None;
    if !(hardware.pucch && is_short && chance(rng, 800)) {
        return;
    }
    for cell in others.iter_mut().filter(|it| it.enabled && it.duplex != Duplex::Laa) {
        if cell.duplex == Duplex::Tdd {
            let mut plain = Cell::default();
            (plain.enabled, plain.dl_transmission_mode) = (true, cell.dl_transmission_mode);
            *cell = plain;
        } else if cell.short_tti != ShortTti::None {
            (cell.short_tti, cell.scheduled_by) = (primary.short_tti, None);
        }
    }
}

/// Answers each exclusion that `config` meets with the default of a setting in it, where that helps.
pub(super) fn repair(config: &mut Config) {
    let mut words = config.to_words();
    // One repair can call for another.
    for _ in 0..2 {
        for (cell, _) in config.serving() {
            for exclusion in EXCLUSIONS {
                for test in exclusion.tests {
                    if exclusion.applies(&words, cell) {
                        let word = &mut words[test.word(cell)];
                        *word = test.field.write(*word, test.default_code());
                    }
                }
            }
        }
    }
    *config = Config::from_words(words).unwrap_or(*config);
}

/// Makes `words` meet a random exclusion, which must then be refused.
pub(super) fn provoke(rng: &mut Rng, hardware: Hardware, words: &mut SettingWords) {
    let (exclusion, cell) =
        (&EXCLUSIONS[rng.usize(..EXCLUSIONS.len())], rng.usize(..hardware.cells));
    // With one test left out, it shows that each of them is needed.
    let spared = rng.usize(..2 * exclusion.tests.len());
    let enabled = Config::LAYOUTS[SHARED_TABLES].field("enabled").expect("a cell can be left out");
    words[SHARED_TABLES + cell] = enabled.write(words[SHARED_TABLES + cell], 1);
    for (index, test) in exclusion.tests.iter().enumerate() {
        for _ in 0..16 {
            if test.holds(words, cell) == (index == spared) {
                let code = super::settings::legal_code(rng, test.field.domain);
                words[test.word(cell)] = test.field.write(words[test.word(cell)], code);
            }
        }
    }
}
