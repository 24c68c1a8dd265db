//! Refuses settings that `ue.release` does not have yet.

use harqgen_model::internal::{Domain, FIRST_SHORT_PERIOD_SR, Key};
use harqgen_model::{AckMode, Cell, Class, Config, CyclicPrefix, Duplex, ShortTti};

use super::document::Document;
use crate::error::{Error, Result};

const RELEASES: Domain = Domain::Range(8, 16);

/// A setting that came after Release 8.
struct Newcomer {
    key: Key,
    release: u32,
    clause: &'static str,
    is_used: fn(&Config, &Cell) -> bool,
}

const NEWCOMERS: &[Newcomer] = &[
    Newcomer {
        key: ("ue", "class"),
        release: 13,
        clause: "TS 36.213 8.0, 16",
        is_used: |config, _| config.ue.class != Class::Lte,
    },
    Newcomer {
        key: ("ue", "enhanced"),
        release: 14,
        clause: "TS 36.213 8.0",
        is_used: |config, _| config.ue.enhanced,
    },
    Newcomer {
        key: ("ue", "two_processes"),
        release: 14,
        clause: "TS 36.213 16.5.1",
        is_used: |config, _| config.ue.two_processes,
    },
    Newcomer {
        key: ("ue", "sub_prb"),
        release: 15,
        clause: "TS 36.213 8.1.6",
        is_used: |config, _| config.ue.sub_prb,
    },
    Newcomer {
        key: ("ue", "early_termination"),
        release: 15,
        clause: "TS 36.213 8.0",
        is_used: |config, _| config.ue.early_termination,
    },
    Newcomer {
        key: ("ue", "multi_tb"),
        release: 16,
        clause: "TS 36.213 8.0",
        is_used: |config, _| config.ue.multi_tb,
    },
    Newcomer {
        key: ("ue", "pur"),
        release: 16,
        clause: "TS 36.321 5.4.7",
        is_used: |config, _| config.ue.pur,
    },
    Newcomer {
        key: ("ue", "reservation"),
        release: 16,
        clause: "TS 36.213 8.0",
        is_used: |config, _| config.ue.reservation,
    },
    Newcomer {
        key: ("cell", "duplex"),
        release: 15,
        clause: "TS 36.211 10.0.1.2, NB-IoT in TDD",
        is_used: |config, cell| config.ue.class == Class::NbIot && cell.duplex == Duplex::Tdd,
    },
    Newcomer {
        key: ("sps", "enabled"),
        release: 15,
        clause: "TS 36.213 16.5.1, SPS in NB-IoT",
        is_used: |config, _| config.ue.class == Class::NbIot && config.sps.enabled,
    },
    Newcomer {
        key: ("cell", "duplex"),
        release: 14,
        clause: "TS 36.213 8.0, the uplink of LAA",
        is_used: |_, cell| cell.duplex == Duplex::Laa,
    },
    Newcomer {
        key: ("cell", "pusch_enhancements"),
        release: 14,
        clause: "TS 36.213 8.0",
        is_used: |_, cell| cell.pusch_enhancements,
    },
    Newcomer {
        key: ("cell", "short_processing_time"),
        release: 15,
        clause: "TS 36.213 8.0",
        is_used: |_, cell| cell.short_processing_time,
    },
    Newcomer {
        key: ("cell", "short_tti"),
        release: 15,
        clause: "TS 36.213 8.0",
        is_used: |_, cell| cell.short_tti != ShortTti::None,
    },
    Newcomer {
        key: ("sps", "vehicular"),
        release: 14,
        clause: "TS 36.321 5.4.1",
        is_used: |config, _| config.sps.vehicular,
    },
    Newcomer {
        key: ("sps", "repetitions"),
        release: 15,
        clause: "TS 36.213 8.0",
        is_used: |config, _| config.sps.repetitions > 1,
    },
    Newcomer {
        key: ("aul", "enabled"),
        release: 15,
        clause: "TS 36.321 5.23",
        is_used: |config, _| config.aul.enabled,
    },
    Newcomer {
        key: ("mac", "e_harq_pattern"),
        release: 12,
        clause: "TS 36.331 6.3.2",
        is_used: |config, _| config.mac.e_harq_pattern,
    },
    Newcomer {
        key: ("cell", "uppts_pusch"),
        release: 14,
        clause: "TS 36.331 6.3.2",
        is_used: |_, cell| cell.uppts_pusch,
    },
    Newcomer {
        key: ("sps", "skip_uplink"),
        release: 14,
        clause: "TS 36.331 6.3.2",
        is_used: |config, _| config.sps.skip_uplink,
    },
    Newcomer {
        key: ("sps", "fixed_rv"),
        release: 14,
        clause: "TS 36.331 6.3.2",
        is_used: |config, _| config.sps.fixed_rv,
    },
    Newcomer {
        key: ("cell", "special_subframe"),
        release: 14,
        clause: "TS 36.211 4.2",
        is_used: |_, cell| cell.special_subframe == 10,
    },
    Newcomer {
        key: ("cell", "special_subframe"),
        release: 11,
        clause: "TS 36.211 4.2",
        is_used: |_, cell| {
            let added = if cell.cp == CyclicPrefix::Extended { 7 } else { 9 };
            cell.duplex == Duplex::Tdd && cell.special_subframe == added
        },
    },
    Newcomer {
        key: ("gap", "length"),
        release: 14,
        clause: "TS 36.133 8.1.2.1",
        is_used: |config, _| config.gap.length == 3,
    },
    Newcomer {
        key: ("cell", "ul_transmission_mode"),
        release: 10,
        clause: "TS 36.213 8.0",
        is_used: |_, cell| cell.ul_transmission_mode == 2,
    },
    Newcomer {
        key: ("cell", "eimta"),
        release: 12,
        clause: "TS 36.213 13",
        is_used: |_, cell| cell.eimta,
    },
    Newcomer {
        key: ("cell", "duplex"),
        release: 12,
        clause: "TS 36.213 8.0, FDD with TDD",
        is_used: |config, cell| cell.duplex != config.primary().duplex,
    },
    Newcomer {
        key: ("cell", "tdd_config"),
        release: 11,
        clause: "TS 36.213 8.0, different TDD configurations",
        is_used: |config, cell| cell.tdd_config != config.primary().tdd_config,
    },
    Newcomer {
        key: ("cell", "duplex"),
        release: 10,
        clause: "TS 36.321 5.13, a secondary cell",
        is_used: |config, cell| !std::ptr::eq(cell, config.primary()),
    },
    Newcomer {
        key: ("pucch", "ack_mode"),
        release: 10,
        clause: "TS 36.213 10.1.1",
        is_used: |config, _| {
            matches!(config.pucch.ack_mode, AckMode::ChannelSelection | AckMode::Format3)
        },
    },
    Newcomer {
        key: ("pucch", "simultaneous_pusch"),
        release: 10,
        clause: "TS 36.213 10.1",
        is_used: |config, _| config.pucch.simultaneous_pusch,
    },
    Newcomer {
        key: ("pucch", "format3_with_csi"),
        release: 11,
        clause: "TS 36.213 10.1.1",
        is_used: |config, _| config.pucch.format3_with_csi,
    },
    Newcomer {
        key: ("pucch", "sr_ports"),
        release: 10,
        clause: "TS 36.213 10.1.5",
        is_used: |config, _| config.pucch.sr_ports == 2,
    },
    Newcomer {
        key: ("pucch", "sr_prohibit_timer"),
        release: 9,
        clause: "TS 36.321 5.4.4",
        is_used: |config, _| config.pucch.sr_prohibit_timer > 0,
    },
    Newcomer {
        key: ("pucch", "sr_config_index"),
        release: 9,
        clause: "TS 36.213 10.1.5",
        is_used: |config, _| config.pucch.sr_config_index >= Some(FIRST_SHORT_PERIOD_SR),
    },
    Newcomer {
        key: ("cell", "srs_request_index"),
        release: 10,
        clause: "TS 36.213 8.2",
        is_used: |_, cell| cell.srs_request_index.is_some(),
    },
    Newcomer {
        key: ("cell", "dl_transmission_mode"),
        release: 9,
        clause: "TS 36.213 7.1",
        is_used: |_, cell| cell.dl_transmission_mode == 8,
    },
    Newcomer {
        key: ("cell", "dl_transmission_mode"),
        release: 10,
        clause: "TS 36.213 7.1",
        is_used: |_, cell| cell.dl_transmission_mode == 9,
    },
    Newcomer {
        key: ("cell", "dl_transmission_mode"),
        release: 11,
        clause: "TS 36.213 7.1",
        is_used: |_, cell| cell.dl_transmission_mode == 10,
    },
];

pub(super) fn check(document: &Document, config: &Config) -> Result<()> {
    let section = document.section("ue")?;
    let Some(release) = section.code("release", RELEASES)? else { return Ok(()) };
    for (index, cell) in config.serving() {
        // A default is not the user's choice, so it is never held against the release.
        let is_set = |(table, key)| {
            let section = document.section_for(table, index);
            section.is_some_and(|it| it.has(key) || key == "enabled" && it.is_present())
        };
        let is_too_new =
            |it: &&Newcomer| release < it.release && is_set(it.key) && (it.is_used)(config, cell);
        let Some(newcomer) = NEWCOMERS.iter().find(is_too_new) else { continue };
        let Newcomer { key: (table, key), release: needed, clause, .. } = newcomer;
        let cause = format!(
            "this {table}.{key} needs Release {needed}, but ue.release is {release} ({clause})"
        );
        let remedy = format!("raise ue.release to {needed}, or do without it");
        return Err(document.blame(&[newcomer.key], index, Error::new(cause, remedy)));
    }
    Ok(())
}
