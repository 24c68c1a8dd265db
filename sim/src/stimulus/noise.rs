//! Input words that no eNB would send: out of place, out of range or without meaning.

use fastrand::Rng;
use harqgen_model::internal::{Domain, Field, KIND, Word};
use harqgen_model::{Config, Input, Phich, Rnti, SearchSpace, UlIndex};

use super::random::{chance, pick};
use super::{Stimulus, enb};

/// `word` with any code in `field`; often one at the edge of its domain or one bit away.
pub(super) fn spoil(rng: &mut Rng, field: &Field, word: Word) -> Word {
    let code = match (rng.u8(..3), field.domain) {
        (0, Domain::Range(low, high)) => pick(rng, &[low.wrapping_sub(1), low, high, high + 1]),
        (1, _) => field.read(word) ^ (1 << rng.u32(..field.width)),
        _ => rng.u32(..),
    };
    field.write(word, code)
}

/// A well-formed event sent without regard to time or state, and then often damaged.
pub(super) fn word(rng: &mut Rng, config: &Config) -> Stimulus {
    let input = match rng.u8(..16) {
        0 => pick(rng, &[Input::Idle, enb::buffer_status(false), enb::buffer_status(true)]),
        1..=3 => Input::Rar(enb::response(rng, &config.primary)),
        4..=7 => {
            let mut phich = Phich::default();
            (phich.ack, phich.i_phich) = (rng.bool(), u8::from(chance(rng, 300)));
            phich.second = rng.bool();
            Input::Phich(phich)
        }
        _ => {
            let mut grant = enb::grant(rng, &config.primary);
            (grant.ul_index, grant.csi) = (pick(rng, UlIndex::ALL), rng.bool());
            grant.mcs = if rng.bool() { rng.u8(28..32) } else { grant.mcs };
            if chance(rng, 250) {
                (grant.rnti, grant.space) = (Rnti::Temporary, SearchSpace::Common);
            } else if chance(rng, 250) {
                (grant.rnti, grant.dmrs) =
                    (Rnti::SemiPersistent, grant.dmrs * u8::from(chance(rng, 300)));
            }
            Input::Grant(grant)
        }
    };
    let word = input.to_word();
    let layout = &Input::LAYOUTS[KIND.read(word) as usize];
    Stimulus::Word(match rng.u8(..10) {
        0 => word | rng.u128(..) & !layout.mask() & !KIND.mask(),
        1 => spoil(rng, &KIND, word),
        2..=6 if !layout.fields.is_empty() => {
            let field = pick(rng, layout.fields);
            spoil(rng, &field, word)
        }
        _ => word,
    })
}
