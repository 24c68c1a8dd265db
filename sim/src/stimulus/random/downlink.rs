//! The eNB's downlink assignments with their DAI, and what else makes the UE signal.

use fastrand::Rng;
use harqgen_model::internal::{Block, FDD_DELAY, is_uplink};
use harqgen_model::{Assignment, Config, Dai, Duplex, Grant, Input, Time};

use super::dice::chance;
use super::messages;
use super::weather::Weather;

/// More subframes than any HARQ-ACK is delayed by.
const HORIZON: usize = 16;

/// What one cell has sent that one uplink subframe acknowledges.
#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    assigned: u8,
    has_sps: bool,
}

#[derive(Debug, Default)]
pub(super) struct Downlink {
    /// By the time of the HARQ-ACK, and by cell.
    tallies: [[Tally; Config::MOST_CELLS]; HORIZON],
}

/// The DAI that counts `count` subframes (TS 36.213 Table 7.3-X).
fn dai(count: u8) -> Dai {
    Dai::ALL[usize::from(count + 3) % 4]
}

impl Downlink {
    /// Adds the PDSCH of the subframe `time`.
    pub fn assign(
        &mut self,
        rng: &mut Rng,
        weather: &Weather,
        ue: &Block,
        time: u64,
        inputs: &mut Vec<Input>,
    ) {
        self.tallies[time as usize % HORIZON] = Default::default();
        for (index, _) in ue.ue().config().serving() {
            let load = if index == 0 { weather.downlink } else { weather.secondary_downlink };
            let Some(delay) = ue.ack_delay(index).filter(|_| chance(rng, load)) else { continue };
            let tally = &mut self.tallies[(time as usize + usize::from(delay)) % HORIZON][index];
            let mut pdsch = messages::pdsch(rng, index, weather.downlink_errors);
            if index == 0 && !tally.has_sps && chance(rng, 150) {
                (pdsch.assignment, tally.has_sps) = (Assignment::SemiPersistent, true);
            } else {
                tally.assigned += 1;
                pdsch.dai = dai(tally.assigned);
                if index == 0 && chance(rng, 50) {
                    pdsch.assignment = Assignment::Release;
                }
            }
            if !chance(rng, weather.downlink_losses) {
                inputs.push(Input::Pdsch(pdsch));
            }
        }
    }

    /// Mostly gives `grant` the DAI of the busiest cell's window at its PUSCH.
    pub fn count_into(&self, rng: &mut Rng, ue: &Block, time: u64, grant: &mut Grant) {
        let Some(target) = ue.target(grant.cell.into(), false).filter(|_| chance(rng, 850)) else {
            return;
        };
        let tallies = &self.tallies[(time as usize + usize::from(target.delay)) % HORIZON];
        let counts = tallies.iter().map(|tally| tally.assigned + u8::from(tally.has_sps));
        grant.dai = dai(counts.max().unwrap_or(0));
    }
}

/// Adds what MAC and RRC ask of the PUCCH and of sounding.
pub(super) fn prompt(
    rng: &mut Rng,
    weather: &Weather,
    ue: &Block,
    now: Time,
    inputs: &mut Vec<Input>,
) {
    let (config, ahead) = (ue.ue().config(), (now.subframe() + FDD_DELAY) % 10);
    if chance(rng, if ue.is_released() { 150 } else { 20 }) {
        inputs.push(Input::UplinkSetup);
    }
    if config.pucch.enabled && chance(rng, weather.requests) {
        inputs.push(Input::SrRequest);
    }
    let can_report =
        config.pucch.enabled && !ue.is_released() && is_uplink(config.primary(), ahead, &mut ());
    if can_report && chance(rng, weather.reports) {
        inputs.push(messages::periodic_csi(rng));
    }
    for (index, cell) in config.serving() {
        if cell.srs && cell.duplex == Duplex::Tdd && ahead % 5 == 1 && chance(rng, 100) {
            inputs.push(messages::prach(index));
        }
    }
}
