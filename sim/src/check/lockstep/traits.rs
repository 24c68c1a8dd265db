//! What follows from the configuration and from the kinds of event that the log lacks.

use harqgen_model::internal::Feature;
use harqgen_model::{Class, Config, Duplex};

use crate::check::completeness::has_named_processes;
use crate::check::profile::Profile;
use crate::trace::kinds::{input, output};

/// More subframes than lie between the decision on a PUSCH and its PHICH.
pub(super) const PHICH_REACH: u64 = 13;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct CellTraits {
    pub is_used: bool,
    pub is_synchronous: bool,
    /// Whether it has processes that keep their PDU for ever.
    pub is_named: bool,
    /// Whether its synchronous processes share numbers with those, and count them past the SFN wrap.
    pub counts_frames: bool,
    pub scheduler: usize,
    /// Subframes for which a grant can wait.
    pub reach: u64,
    /// The longest round trip.
    pub round: u64,
    /// Subframes after which no synchronous PDU is left.
    pub life: u64,
    /// Whether the log lacks a kind of event that can add a PUSCH.
    pub is_hidden: bool,
    /// Whether it lacks one that can only take a PUSCH away.
    pub may_be_withheld: bool,
    /// Whether it may be deactivated without a row.
    pub may_be_emptied: bool,
}

pub(super) struct Traits {
    pub config: Config,
    pub cells: [CellTraits; Config::MOST_CELLS],
    pub is_aggregated: bool,
    pub has_short_tti: bool,
    pub has_engine: bool,
    pub has_control: bool,
    pub takes_srs_requests: bool,
    /// More subframes than repetitions can pause for.
    pub longest_pause: u64,
    /// Subframes for which a PDSCH bears on HARQ-ACK.
    pub ack_reach: u64,
    /// Subframes for which an eIMTA command does on the frame.
    pub pattern_reach: u64,
}

impl Traits {
    pub fn new(config: &Config, profile: &Profile) -> Self {
        let (ue, primary) = (&config.ue, config.primary());
        let is_tdd = primary.duplex == Duplex::Tdd;
        let may_be_postponed = !profile.has_input(input::PRACH);
        let repeats = u64::from(config.pucch.ack_repetition - 1);
        let periods = config.serving().filter(|(_, cell)| cell.eimta);
        Self {
            config: *config,
            cells: std::array::from_fn(|index| CellTraits::new(config, index, profile)),
            is_aggregated: config.serving().nth(1).is_some(),
            has_short_tti: Feature::ShortTti.is_used_by(config),
            has_engine: config.has_engine(),
            has_control: config.is_signalling(),
            takes_srs_requests: config.serving().any(|(_, it)| it.srs_request_index.is_some()),
            longest_pause: match ue.class {
                Class::Lte => 48,
                _ if ue.multi_tb && ue.early_termination => u64::from(u32::MAX),
                Class::NbIot if may_be_postponed => 1024,
                _ => 256,
            },
            ack_reach: if is_tdd { 14 + 10 * repeats } else { 5 + repeats },
            pattern_reach: periods
                .map(|(_, it)| 20 + (20 << it.eimta_period as u8))
                .max()
                .unwrap_or(0),
        }
    }
}

impl CellTraits {
    fn new(config: &Config, index: usize, profile: &Profile) -> Self {
        let (cell, ue, mac) = (&config.cells[index], &config.ue, &config.mac);
        let (lacks, scheduler) = (|kind| !profile.has_input(kind), config.scheduler(index));
        let (is_laa, is_tdd) = (cell.duplex == Duplex::Laa, cell.duplex == Duplex::Tdd);
        let is_slow = is_tdd && matches!(cell.tdd_config, 0 | 6);
        let plain_round = match config.cells[scheduler].duplex {
            _ if is_slow => 14,
            Duplex::Fdd if !is_tdd => 8,
            _ => 10,
        };
        let round =
            if mac.tti_bundling { 2 * plain_round + 12 * u64::from(is_tdd) } else { plain_round };
        // A bundle's PDU can cost another its process, which then has a life of its own.
        let rounds = if mac.tti_bundling { 2 * (mac.max_harq_tx / 4 + 1) } else { mac.max_harq_tx };
        let life = (round * u64::from(rounds)).max(plain_round * u64::from(mac.max_harq_msg3_tx));
        let may_be_emptied = index > 0 && lacks(input::SCELL);
        let may_be_withheld = may_be_emptied
            || is_laa && lacks(input::LBT)
            || ue.class != Class::Lte && lacks(input::PRACH)
            || ue.is_half_duplex() && lacks(input::DOWNLINK)
            || ue.reservation && lacks(input::RESERVED)
            || ue.early_termination && (lacks(input::FEEDBACK) || lacks(input::MPDCCH));
        let steering = [input::SCELL, input::LBT, input::LAA, input::FEEDBACK];
        let is_hidden = lacks(input::GRANT)
            || profile.hides_responses()
            || config.serving().any(|(_, cell)| cell.eimta) && lacks(input::EIMTA)
            || is_laa && config.aul.enabled && steering.into_iter().any(lacks)
            || may_be_withheld && !profile.has_output(output::PUSCH);
        let is_named = has_named_processes(config, index);
        Self {
            is_used: cell.enabled && cell.uplink,
            is_synchronous: config.is_synchronous(index),
            is_named,
            counts_frames: is_named && is_slow,
            scheduler,
            // TS 36.213 6.1.1, 8.0, 16.5.1, and the activation of TS 36.321 5.13.
            reach: match ue.class {
                Class::NbIot if is_tdd => 340,
                Class::NbIot => 80,
                _ if is_laa => 48,
                _ if is_tdd => 30,
                _ => 13,
            },
            round,
            life: life + PHICH_REACH,
            is_hidden,
            may_be_withheld,
            may_be_emptied,
        }
    }
}
