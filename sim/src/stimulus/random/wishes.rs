//! Kinds of settings that chance alone brings too seldom, for the many cases that they have.

use harqgen_model::internal::{CAPACITY, FIRST_SHORT_PERIOD_SR, most_subframes};
use harqgen_model::{AckMode, Cell, Class, Config, Duplex, Pucch, ShortTti};

/// Whether some settings are of one such kind.
pub(super) type Wish = fn(&Config) -> bool;

fn reports_in_tdd(config: &Config) -> bool {
    config.pucch.enabled && config.primary().duplex == Duplex::Tdd
}

pub(super) fn eimta(config: &Config) -> bool {
    config.pucch.enabled && config.primary().eimta
}

pub(super) fn selection(config: &Config) -> bool {
    let has_states = reports_in_tdd(config) || config.serving().count() == 2;
    config.pucch.enabled
        && has_states
        && matches!(config.pucch.ack_mode, AckMode::Multiplexing | AckMode::ChannelSelection)
}

pub(super) fn long_bundle(config: &Config) -> bool {
    let is_plain_bundling =
        config.pucch.ack_mode == AckMode::Bundling && config.pucch.ack_repetition == 1;
    reports_in_tdd(config) && config.primary().tdd_config == 5 && is_plain_bundling
}

pub(super) fn secondary(config: &Config) -> bool {
    reports_in_tdd(config)
        && config.serving().skip(1).any(|(index, _)| config.scheduler(index) == index)
}

pub(super) fn tdd_secondary(config: &Config) -> bool {
    secondary(config) && config.serving().all(|(_, cell)| cell.duplex == Duplex::Tdd)
}

pub(super) fn overfull_codebook(config: &Config) -> bool {
    config.pucch.enabled && most_subframes(config) > CAPACITY
}

pub(super) fn tti_bundling(config: &Config) -> bool {
    config.mac.tti_bundling && config.primary().duplex == Duplex::Tdd
}

pub(super) fn uplink_gaps(config: &Config) -> bool {
    (config.ue.ul_gaps || config.ue.class == Class::NbIot) && config.primary().duplex == Duplex::Fdd
}

pub(super) fn several_blocks(config: &Config) -> bool {
    config.ue.multi_tb && config.ue.class != Class::NbIot && config.primary().duplex == Duplex::Fdd
}

pub(super) fn autonomous(config: &Config) -> bool {
    config.aul.enabled
        && config.serving().any(|(_, cell)| cell.duplex == Duplex::Laa && cell.uplink)
}

pub(super) fn autonomous_pairs(config: &Config) -> bool {
    autonomous(config) && config.aul.transmission_mode == 2
}

pub(super) fn autonomous_cells(config: &Config) -> bool {
    let is_usable = |cell: &Cell| cell.duplex == Duplex::Laa && cell.uplink && cell.activated;
    config.aul.enabled && config.serving().filter(|(_, cell)| is_usable(cell)).count() > 1
}

pub(super) fn two_lengths(config: &Config) -> bool {
    let has = |length| config.serving().any(|(_, cell)| cell.short_tti == length);
    has(ShortTti::Subslot) && (has(ShortTti::Slot) || has(ShortTti::SubslotSlot))
}

pub(super) fn slots_in_tdd(config: &Config) -> bool {
    config.primary().short_tti != ShortTti::None && config.primary().duplex == Duplex::Tdd
}

pub(super) fn spt_tdd(config: &Config) -> bool {
    config.primary().short_processing_time && config.primary().duplex == Duplex::Tdd
}

pub(super) fn enhancements(config: &Config) -> bool {
    config.primary().pusch_enhancements
}

pub(super) fn enhanced_eimta(config: &Config) -> bool {
    enhancements(config) && config.primary().eimta
}

pub(super) fn asynchronous_sps(config: &Config) -> bool {
    config.sps.enabled && config.has_asynchronous_sps()
}

pub(super) fn gaps_in_tdd(config: &Config) -> bool {
    config.gap.enabled && config.serving().all(|(_, cell)| cell.duplex == Duplex::Tdd)
}

pub(super) fn skipping(config: &Config) -> bool {
    config.short.skipping > 1 && config.primary().short_tti != ShortTti::None
}

pub(super) fn two_intervals(config: &Config) -> bool {
    config.sps.enabled && config.sps.two_intervals
}

pub(super) fn scheduled_by_secondary(config: &Config) -> bool {
    config
        .serving()
        .any(|(index, cell)| cell.uplink && ![0, index].contains(&config.scheduler(index)))
}

pub(super) fn many_requests(config: &Config) -> bool {
    let Pucch { enabled, dsr_trans_max, sr_config_index, sr_prohibit_timer, .. } = config.pucch;
    let is_frequent = sr_config_index.is_some_and(|it| it >= FIRST_SHORT_PERIOD_SR);
    enabled && dsr_trans_max >= 32 && is_frequent && sr_prohibit_timer == 0
}
