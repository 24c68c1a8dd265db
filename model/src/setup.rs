//! The configuration as one cell sees it, with its UL-reference configuration (TS 36.213 8.0).

use crate::cases::Case;
use crate::declare::{Axis, Probe, Table};
use crate::hardware::Feature;
use crate::{
    Aul, Cell, Class, Config, Duplex, Gap, Mac, Pucch, Short, ShortInterval, ShortTti, Sps, Ue,
    phich, rules,
};

pub(crate) const UL_REFERENCE: Table = Table::list(
    "ul_reference",
    "Table 8-0A: the configuration that times a TDD cell scheduled from a TDD cell",
    rules::UL_REFERENCE,
    3,
    Axis::counting("scheduling_config", 7),
    [
        [0, 1, 1, 3, 1, 1, 6],
        [0, 1, 1, 3, 1, 1, 6],
        [0, 1, 2, 3, 4, 2, 6],
        [0, 1, 2, 3, 3, 3, 6],
        [0, 1, 2, 3, 4, 4, 6],
        [0, 1, 2, 3, 4, 5, 6],
        [0, 1, 1, 3, 4, 1, 6],
    ]
    .as_flattened(),
)
.with_columns(Axis::counting("own_config", 7), 7)
.needed_if(|it| it.tdd && it.aggregates());

/// Everything that the procedures of one cell take from the configuration.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Setup {
    /// The cell's index.
    pub index: u8,
    /// Its settings.
    pub cell: Cell,
    pub mac: Mac,
    pub gap: Gap,
    pub sps: Sps,
    pub pucch: Pucch,
    pub ue: Ue,
    pub short: Short,
    pub aul: Aul,
    /// Whether the cell has synchronous HARQ. It may have asynchronous HARQ beside that.
    pub is_synchronous: bool,
    /// False only where the compiler is to know that there is no asynchronous HARQ.
    pub allows_async: bool,
    /// The index of the cell that carries its grants and PHICH.
    pub scheduler: u8,
    /// That cell's TDD configuration; none in FDD.
    pub scheduler_frame: Option<u8>,
    /// That cell's PHICH.
    pub phich_resources: phich::Resources,
    /// The TDD configuration that times the uplink; none in FDD.
    pub reference: Option<u8>,
    /// Whether SPS uses asynchronous processes.
    pub has_asynchronous_sps: bool,
    /// Whether the repetition engine serves the cell.
    has_engine: bool,
    pub is_all_tdd: bool,
    pub is_aggregated: bool,
    /// Whether the UE has HARQ-ACK, or sounding in any cell.
    pub is_signalling: bool,
}

impl Setup {
    pub fn of(config: &Config, index: usize) -> Self {
        let (cell, scheduler) = (config.cells[index], config.scheduler(index));
        let scheduler_frame = config.cells[scheduler].frame();
        let reference = |own| scheduler_frame.map_or(own, |it| UL_REFERENCE.read(it, own, &mut ()));
        Self {
            index: index as u8,
            cell,
            mac: config.mac,
            gap: config.gap,
            // NB-IoT always skips (TS 36.321 5.10.2).
            sps: Sps {
                skip_uplink: config.sps.skip_uplink || config.ue.class == Class::NbIot,
                ..config.sps
            },
            pucch: config.pucch,
            ue: config.ue,
            short: config.short,
            aul: config.aul,
            is_synchronous: config.is_synchronous(index),
            has_asynchronous_sps: config.has_asynchronous_sps(),
            has_engine: index == 0 && config.has_engine(),
            allows_async: true,
            scheduler: scheduler as u8,
            scheduler_frame,
            phich_resources: phich::Resources::of(&config.cells[scheduler]),
            reference: cell.frame().map(reference),
            is_all_tdd: config.serving().all(|(_, cell)| cell.is_tdd()),
            is_aggregated: config.serving().count() > 1,
            is_signalling: config.is_signalling(),
        }
    }

    /// Whether `config` has one cell and no feature.
    pub fn is_plain(config: &Config) -> bool {
        config.serving().count() == 1
            && Feature::ALL.iter().all(|it| it.is_used_by(config) == (*it == Feature::Lte))
            && !config.sps.vehicular
    }

    /// The setup of a plain configuration, restated so that the compiler drops every feature.
    #[inline(always)]
    pub fn as_plain(&self) -> Self {
        Self {
            index: 0,
            cell: Cell {
                duplex: Duplex::Fdd,
                uppts_pusch: false,
                eimta: false,
                srs: false,
                enabled: true,
                uplink: true,
                ul_transmission_mode: 1,
                short_processing_time: false,
                short_tti: ShortTti::None,
                pusch_enhancements: false,
                ..self.cell
            },
            mac: Mac { tti_bundling: false, ..self.mac },
            sps: Sps { enabled: false, vehicular: false, ..self.sps },
            pucch: Pucch { enabled: false, ..self.pucch },
            ue: Ue::default(),
            is_synchronous: true,
            allows_async: false,
            has_asynchronous_sps: false,
            has_engine: false,
            scheduler: 0,
            scheduler_frame: None,
            reference: None,
            is_all_tdd: false,
            is_aggregated: false,
            is_signalling: false,
            ..*self
        }
    }

    /// Whether its DCIs name processes, although the time gives some their numbers.
    #[inline(always)]
    pub fn names_processes(&self) -> bool {
        self.cell.short_processing_time || self.cell.has_short_tti() || self.cell.pusch_enhancements
    }

    /// Whether the repetition engine serves the cell's subframes, or else its short TTI.
    #[inline(always)]
    pub fn has_engine(&self, is_short: bool) -> bool {
        self.has_engine
            && is_short == (self.is_synchronous && self.sps.short_interval != ShortInterval::None)
    }

    /// Its lead time, where the UE's is `lead`. An LAA cell shares no signal with the others.
    #[inline(always)]
    pub fn lead(&self, lead: u8) -> u8 {
        if self.cell.is_laa() { self.ue.trigger_lead } else { lead }
    }

    /// Whether a grant can ask for aperiodic CSI.
    #[inline(always)]
    pub fn can_report_csi(&self) -> bool {
        matches!(self.ue.class, Class::Lte | Class::CeModeA)
    }

    /// Whether it is an FDD cell that a TDD cell schedules, so that a round trip is a frame.
    #[inline(always)]
    pub fn is_fdd_from_tdd(&self) -> bool {
        self.reference.is_none() && self.scheduler_frame.is_some()
    }

    /// Tells `probe` how the cell is scheduled, when that has timed a PUSCH.
    #[inline(always)]
    pub fn show_scheduling(&self, probe: &mut impl Probe) {
        match (self.scheduler_frame, self.cell.frame()) {
            _ if self.scheduler == self.index => {}
            (Some(scheduler), Some(own)) => probe.cell(UL_REFERENCE.name, scheduler, own),
            (Some(_), None) => probe.case(Case::FddFromTdd),
            (None, Some(_)) => probe.case(Case::TddFromFdd),
            (None, None) => {}
        }
    }
}
