//! The inputs other than grants that bear on asynchronous HARQ.

use fastrand::Rng;
use harqgen_model::{Class, Downlink, Duplex, Feedback, Input, Laa, Lbt, ShortStrobe};

use super::dice::{chance, pick};
use super::scheduler::Round;
use super::{async_grants, messages};

fn feedback(rng: &mut Rng, cell: u8) -> Input {
    let mut feedback = Feedback::default();
    let acks = [rng.u16(..), rng.u16(..) & rng.u16(..), u16::MAX];
    (feedback.cell, feedback.acks, feedback.acks2) = (cell, pick(rng, &acks), pick(rng, &acks));
    Input::Feedback(feedback)
}

fn occupancy(rng: &mut Rng, cell: u8) -> Input {
    let mut laa = Laa::default();
    (laa.cell, laa.ul_field, laa.trigger_b, laa.shared) =
        (cell, rng.u8(..31), rng.bool(), rng.bool());
    Input::Laa(laa)
}

fn listening(rng: &mut Rng, cell: u8) -> Input {
    let mut lbt = Lbt::default();
    (lbt.cell, lbt.busy) = (cell, rng.bool());
    Input::Lbt(lbt)
}

fn reception(rng: &mut Rng) -> Input {
    let mut downlink = Downlink::default();
    downlink.semi_persistent = rng.bool();
    Input::Downlink(downlink)
}

/// Adds those that the cell of `round` is configured for.
pub(super) fn add(rng: &mut Rng, round: Round, inputs: &mut Vec<Input>) {
    let (config, cell, rate) = (round.ue.ue().config(), round.cell as u8, round.weather.advice);
    let (is_laa, ue) = (config.cells[round.cell].duplex == Duplex::Laa, config.ue);
    let is_autonomous = is_laa && config.aul.enabled;
    let mut maybe = |is_configured: bool, rate, input: &dyn Fn(&mut Rng) -> Input| {
        if is_configured && chance(rng, rate) {
            inputs.push(input(rng));
        }
    };
    maybe(is_autonomous, 20 + round.weather.persistence / 2, &|rng| {
        Input::Grant(async_grants::aul_grant(rng, round))
    });
    maybe(is_autonomous, 100, &|rng| feedback(rng, cell));
    maybe(is_laa, 50 + rate, &|rng| occupancy(rng, cell));
    maybe(is_laa, rate, &|rng| listening(rng, cell));
    maybe(ue.early_termination, rate / 2, &|rng| feedback(rng, cell));
    maybe(ue.early_termination, rate, &|_| Input::Mpdcch);
    maybe(ue.is_half_duplex(), rate, &reception);
    maybe(ue.reservation, rate, &|_| Input::Reserved);
    maybe(ue.class != Class::Lte, rate, &|_| messages::prach(0));
}

/// Any of them, whatever the settings.
pub(super) fn stray(rng: &mut Rng, cell: u8) -> Input {
    let mut strobe = ShortStrobe::default();
    strobe.subslot = rng.u8(1..6);
    let inputs = [
        feedback(rng, cell),
        occupancy(rng, cell),
        listening(rng, cell),
        reception(rng),
        Input::Reserved,
        Input::Mpdcch,
        Input::ShortStrobe(strobe),
    ];
    pick(rng, &inputs)
}
