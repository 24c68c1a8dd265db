//! Input words that no eNB would send: out of place, out of range or without meaning.

use fastrand::Rng;
use harqgen_model::internal::{Coded, DCI_SPACES, Domain, Field, KIND, SPACE_BIT, Table, Word};
use harqgen_model::{
    Assignment, Config, ControlChannel, Grant, Input, Phich, Rnti, SearchSpace, UlIndex,
};

use super::dice::{chance, pick};
use super::settings::legal_code;
use super::{advice, messages};
use crate::stimulus::Stimulus;

/// `word` with any code in `field`; often one at the edge of its domain or one bit away.
pub(super) fn spoil(rng: &mut Rng, field: &Field, word: Word) -> Word {
    let code = match (rng.u8(..4), field.domain) {
        (0, Domain::Range(low, high)) => pick(rng, &[low.wrapping_sub(1), low, high, high + 1]),
        (0, Domain::Optional(_, high)) => pick(rng, &[high, high + 1]) << 1 | 1,
        (1 | 2, _) | (0, Domain::Set(_)) => field.read(word) ^ (1 << rng.u32(..field.width)),
        _ => rng.u32(..),
    };
    field.write(word, code)
}

/// `word` with one field changed: in a grant, mostly one of those that decide whether it is heeded.
pub(super) fn mistake(rng: &mut Rng, word: Word) -> Word {
    let layout = &Input::LAYOUTS[KIND.read(word) as usize];
    let key = layout.field(pick(rng, &["dci", "rnti", "rnti", "space", "control", "n_rb"]));
    match key.filter(|_| chance(rng, 700)) {
        Some(field) if field.name != "n_rb" => field.write(word, legal_code(rng, field.domain)),
        // An allocation that ends with the band then goes just beyond it.
        Some(field) => field.write(word, field.read(word) + 1),
        None if layout.fields.is_empty() => word,
        None => {
            let field = pick(rng, layout.fields);
            spoil(rng, &field, word)
        }
    }
}

/// The keys of a random cell of `table`.
fn filled_keys<R: Coded, C: Coded>(rng: &mut Rng, table: &Table) -> Option<(R, C)> {
    let (row, column, _) = table.filled().nth(rng.usize(..table.filled().count()))?;
    R::from_code(row.into()).zip(C::from_code(column.into()))
}

fn grant(rng: &mut Rng, config: &Config, index: usize) -> Option<Grant> {
    let cell = &config.cells[index];
    let mut grant = messages::grant(rng, cell, index);
    (grant.ul_index, grant.csi) = (pick(rng, UlIndex::ALL), rng.bool());
    grant.mcs = if rng.bool() { rng.u8(28..32) } else { grant.mcs };
    match rng.u8(..8) {
        0 => {
            (grant.rnti, grant.space) = (Rnti::Temporary, SearchSpace::Common);
            grant.control = ControlChannel::Pdcch;
        }
        1 => {
            (grant.rnti, grant.dmrs) = (config.sps.rnti(), grant.dmrs * u8::from(chance(rng, 300)))
        }
        2 => {
            let [first, second] = [rng.bool(), rng.bool()].map(|it| it.then_some(grant));
            grant = messages::spatial_grant(rng, cell, first, second)?;
        }
        3..=5 => {
            (grant.dci, grant.rnti) = filled_keys(rng, &DCI_SPACES)?;
            (grant.control, grant.space) = filled_keys(rng, &SPACE_BIT)?;
        }
        _ => {}
    }
    Some(grant)
}

/// A well-formed event sent without regard to time or state, and then often damaged.
pub(super) fn word(rng: &mut Rng, config: &Config) -> Stimulus {
    let index = rng.usize(..Config::MOST_CELLS);
    let index = if config.cells[index].enabled || chance(rng, 50) { index } else { 0 };
    let input = match rng.u8(..30) {
        0 => {
            pick(rng, &[Input::Idle, messages::buffer_status(false), messages::buffer_status(true)])
        }
        1..=2 => Input::Rar(messages::response(rng, &config.cells[index], index)),
        3..=6 => {
            let mut phich = Phich::default();
            (phich.ack, phich.i_phich) = (rng.bool(), u8::from(chance(rng, 300)));
            (phich.cell, phich.tb, phich.second) =
                (index as u8, chance(rng, 300).into(), rng.bool());
            Input::Phich(phich)
        }
        7 => messages::activation(index, chance(rng, 800)),
        8 => messages::pattern(index, rng.u8(..7)),
        9..=11 => {
            let mut pdsch = messages::pdsch(rng, index, 300);
            (pdsch.assignment, pdsch.short) = (pick(rng, Assignment::ALL), rng.bool());
            Input::Pdsch(pdsch)
        }
        12 => messages::periodic_csi(rng),
        13 => messages::prach(index),
        14 => pick(rng, &[Input::SrRequest, Input::UplinkSetup]),
        15..=17 => advice::stray(rng, index as u8),
        _ => grant(rng, config, index).map_or(Input::Idle, Input::Grant),
    };
    let word = input.to_word();
    let layout = &Input::LAYOUTS[KIND.read(word) as usize];
    Stimulus::Word(match rng.u8(..10) {
        0 => word | rng.u128(..) & !layout.mask() & !KIND.mask(),
        1 => spoil(rng, &KIND, word),
        2..=5 if !layout.fields.is_empty() => {
            let field = pick(rng, layout.fields);
            spoil(rng, &field, word)
        }
        _ => word,
    })
}
