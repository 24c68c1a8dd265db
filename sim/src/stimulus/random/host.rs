//! What the modem around the block does to it: register traffic, resets and faulty strobes.

use fastrand::Rng;
use harqgen_codegen::Design;
use harqgen_model::Config;
use harqgen_model::internal::{
    ADDRESS_BITS, Block, CONTROL_ADDRESS, ERROR_ADDRESS, Field, Hardware, SHARED_TABLES,
    SettingWords, is_live_setting, register_map, setting_writes,
};

use super::dice::{chance, pick};
use super::wishes::Wish;
use super::{async_settings, noise, settings};
use crate::stimulus::Stimulus;

const MOST_TRIES: usize = 60;

fn legal_words(rng: &mut Rng, design: &Design, ue: &Block) -> SettingWords {
    settings::legal(rng, design, ue.ue().config()).to_words()
}

fn stage(design: &Design, words: SettingWords, stimuli: &mut Vec<Stimulus>) {
    let writes = setting_writes(design.hardware(), words);
    stimuli.extend(writes.map(|(address, value)| Stimulus::write(address, value)));
}

fn apply(design: &Design, words: SettingWords, stimuli: &mut Vec<Stimulus>) {
    stage(design, words, stimuli);
    stimuli.push(Stimulus::write(CONTROL_ADDRESS, 1));
}

/// Adds a legal reconfiguration, if the block is programmable. It grants the `wish` if it soon can.
pub(super) fn reconfigure(
    rng: &mut Rng,
    design: &Design,
    ue: &Block,
    wish: Option<Wish>,
    stimuli: &mut Vec<Stimulus>,
) {
    if design.hardware().programmable {
        let current = ue.ue().config();
        let mut tries = std::iter::repeat_with(|| settings::legal(rng, design, current));
        let is_new = |it: &Config| {
            it.primary().tdd_config != current.primary().tdd_config || it.ue != current.ue
        };
        let wished =
            wish.and_then(|wish| tries.by_ref().take(MOST_TRIES).find(|it| is_new(it) && wish(it)));
        apply(design, wished.or_else(|| tries.next()).unwrap_or(*current).to_words(), stimuli);
    }
}

/// Changes one setting of one cell that does not restart it, if the result is legal. Amid the many
/// changes of a reconfiguration, some other would mostly hide what this one does.
pub(super) fn tweak(rng: &mut Rng, design: &Design, ue: &Block, stimuli: &mut Vec<Stimulus>) {
    let (hardware, layout) = (design.hardware(), &Config::LAYOUTS[SHARED_TABLES]);
    let is_live = |it: &&Field| is_live_setting(it.name) && hardware.keeps(layout.name, it.name);
    let field = pick(rng, &Vec::from_iter(layout.fields.iter().filter(is_live)));
    let mut words = ue.ue().config().to_words();
    let word = &mut words[SHARED_TABLES + rng.usize(..hardware.cells)];
    *word = field.write(*word, settings::legal_code(rng, field.domain));
    let is_legal = |it: Config| it.validate().is_ok() && hardware.can_run(&it);
    if hardware.programmable && Config::from_words(words).is_some_and(is_legal) {
        apply(design, words, stimuli);
    }
}

/// Changes one field that the block keeps. It may be out of its range, or conflict with another.
fn spoil_setting(rng: &mut Rng, hardware: Hardware, words: &mut SettingWords) {
    let tables = Config::LAYOUTS.iter().enumerate().take(SHARED_TABLES + hardware.cells);
    let fields = tables.flat_map(|(table, layout)| {
        let kept =
            layout.fields.iter().filter(move |field| hardware.keeps(layout.name, field.name));
        // A wider field has more ways to be wrong.
        kept.flat_map(move |field| std::iter::repeat_n((table, field), field.width as usize))
    });
    let (table, field) = pick(rng, &fields.collect::<Vec<_>>());
    words[table] = noise::spoil(rng, field, words[table]);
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
        7 => reconfigure(rng, design, ue, None, stimuli),
        8 => {
            stage(design, legal_words(rng, design, ue), stimuli);
            stimuli.push(Stimulus::LateApply);
        }
        9..=16 => {
            // From the settings in force, a change that is legal shows what that field alone does.
            let mut words =
                if rng.bool() { ue.ue().config().to_words() } else { legal_words(rng, design, ue) };
            if design.hardware().has_async() && rng.bool() {
                async_settings::provoke(rng, design.hardware(), &mut words);
            } else {
                spoil_setting(rng, design.hardware(), &mut words);
            }
            // A sticky error that is already set would hide the verdict.
            stimuli.push(Stimulus::write(ERROR_ADDRESS, u32::MAX));
            apply(design, words, stimuli);
        }
        _ => {
            for _ in 0..rng.u8(1..6) {
                let transfer = stray_transfer(rng, design.hardware());
                stimuli.push(transfer);
                // The next settings would overwrite what a write has done to the lanes that it leaves out.
                if let Stimulus::Write { address, .. } = transfer {
                    stimuli.push(Stimulus::Read { address });
                }
            }
        }
    }
}

fn stray_transfer(rng: &mut Rng, hardware: Hardware) -> Stimulus {
    let mut address =
        pick(rng, &register_map(hardware).map(|(address, ..)| address).collect::<Vec<_>>());
    if chance(rng, 300) {
        address ^= 1 << rng.u32(..ADDRESS_BITS);
    }
    if rng.bool() {
        Stimulus::Read { address }
    } else {
        Stimulus::Write { address, value: rng.u32(..), lanes: rng.u8(..16) }
    }
}
