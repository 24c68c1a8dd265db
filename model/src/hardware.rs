//! What a block is built with, and which declarations each feature brings.

use serde::{Deserialize, Serialize};

use crate::asynchronous::MOST_PROCESSES;
use crate::bundling::{FIRST_BUNDLE, MOST_BUNDLES};
use crate::frame::{CROSS_DUPLEX_PROCESSES, PROCESSES};
use crate::{Cell, Class, Config};

choice! {
    /// Something that can be left out of the netlist.
    pub enum Feature {
        /// The TDD tables and numbering.
        Tdd = "tdd",
        /// TTI bundling.
        Bundling = "bundling",
        /// Semi-persistent scheduling.
        Sps = "sps",
        /// PUSCH in UpPTS, which needs TDD too.
        UpPts = "uppts",
        /// Uplink transmission mode 2.
        Mimo = "mimo",
        /// The dynamic TDD pattern, which needs TDD too.
        Eimta = "eimta",
        /// HARQ-ACK, scheduling requests and periodic CSI.
        Pucch = "pucch",
        /// Sounding.
        Srs = "srs",
        /// Synchronous HARQ. Only a block for nothing but LTE-M or NB-IoT can do without.
        Lte = "lte",
        /// Short processing time.
        Spt = "short_processing_time",
        /// Slots and subslots.
        ShortTti = "short_tti",
        /// DCI 0C, and repetitions of SPS.
        Repetitions = "repetitions",
        /// LAA cells and autonomous uplink, which need a second cell.
        Laa = "laa",
        /// CE modes A and B.
        LteM = "lte_m",
        /// NB-IoT.
        NbIot = "nb_iot",
    }
}

impl Feature {
    /// The table and the key of the setting that turns it on.
    pub const fn switch(self) -> (&'static str, &'static str) {
        match self {
            Self::Tdd | Self::Laa => ("cell", "duplex"),
            Self::Bundling => ("mac", "tti_bundling"),
            Self::Sps => ("sps", "enabled"),
            Self::UpPts => ("cell", "uppts_pusch"),
            Self::Mimo => ("cell", "ul_transmission_mode"),
            Self::Eimta => ("cell", "eimta"),
            Self::Pucch => ("pucch", "enabled"),
            Self::Srs => ("cell", "srs"),
            Self::Lte | Self::LteM | Self::NbIot => ("ue", "class"),
            Self::Spt => ("cell", "short_processing_time"),
            Self::ShortTti => ("cell", "short_tti"),
            Self::Repetitions => ("cell", "pusch_enhancements"),
        }
    }

    /// The table and the key of a setting in `config` that turns it on.
    pub fn switch_in(self, config: &Config) -> Option<(&'static str, &'static str)> {
        let in_any_cell = |uses: fn(&Cell) -> bool| config.serving().any(|(_, cell)| uses(cell));
        let is_switched_on = match self {
            Self::Tdd => in_any_cell(Cell::is_tdd),
            Self::Bundling => config.mac.tti_bundling,
            Self::Sps => config.sps.enabled,
            Self::UpPts => in_any_cell(|cell| cell.uppts_pusch),
            Self::Mimo if in_any_cell(Cell::has_two_blocks) => true,
            Self::Mimo => {
                return in_any_cell(|it| it.short_mode() == 2).then_some(("cell", "ul_short_mode"));
            }
            Self::Eimta => in_any_cell(|cell| cell.eimta),
            Self::Pucch => config.pucch.enabled,
            Self::Srs => in_any_cell(|cell| cell.srs),
            Self::Lte => config.ue.class == Class::Lte,
            Self::Spt => in_any_cell(|cell| cell.short_processing_time),
            Self::ShortTti => in_any_cell(Cell::has_short_tti),
            Self::Repetitions if config.primary().pusch_enhancements => true,
            Self::Repetitions => {
                return (config.sps.repetitions > 1).then_some(("sps", "repetitions"));
            }
            Self::Laa => in_any_cell(Cell::is_laa),
            Self::LteM => config.ue.is_lte_m(),
            Self::NbIot => config.ue.class == Class::NbIot,
        };
        is_switched_on.then(|| self.switch())
    }

    /// Whether `config` turns it on.
    pub fn is_used_by(self, config: &Config) -> bool {
        self.switch_in(config).is_some()
    }
}

/// What a block is built with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Hardware {
    /// Whether it has a register port. Otherwise its settings are constants.
    pub programmable: bool,
    /// Whether that port is AXI4-Lite rather than APB4.
    pub axi4_lite: bool,
    /// Whether its reset waits for a clock edge.
    pub synchronous_reset: bool,
    /// The number of cells that it can serve.
    pub cells: usize,
    /// Whether it has [`Feature::Tdd`].
    pub tdd: bool,
    /// Whether it has [`Feature::Bundling`].
    pub bundling: bool,
    /// Whether it has [`Feature::Sps`].
    pub sps: bool,
    /// Whether it has [`Feature::UpPts`].
    pub uppts: bool,
    /// Whether it has [`Feature::Mimo`].
    pub mimo: bool,
    /// Whether it has [`Feature::Eimta`].
    pub eimta: bool,
    /// Whether it has [`Feature::Pucch`].
    pub pucch: bool,
    /// Whether it has [`Feature::Srs`].
    pub srs: bool,
    /// Whether it has [`Feature::Lte`].
    pub lte: bool,
    /// Whether it has [`Feature::Spt`].
    pub spt: bool,
    /// Whether it has [`Feature::ShortTti`].
    pub short_tti: bool,
    /// Whether it has [`Feature::Repetitions`].
    pub repetitions: bool,
    /// Whether it has [`Feature::Laa`].
    pub laa: bool,
    /// Whether it has [`Feature::LteM`].
    pub lte_m: bool,
    /// Whether it has [`Feature::NbIot`].
    pub nb_iot: bool,
}

impl Default for Hardware {
    fn default() -> Self {
        Self::new(true, 1, |_| false)
    }
}

impl Hardware {
    /// A block with the features for which `has` holds.
    pub fn new(programmable: bool, cells: usize, has: impl Fn(Feature) -> bool) -> Self {
        use Feature::*;
        let [tdd, bundling, sps, uppts, mimo, eimta, pucch, srs] =
            [Tdd, Bundling, Sps, UpPts, Mimo, Eimta, Pucch, Srs].map(&has);
        let [spt, short_tti, repetitions, laa, lte_m, nb_iot] =
            [Spt, ShortTti, Repetitions, Laa, LteM, NbIot].map(&has);
        let needs_lte = |it: &Feature| has(*it) && !matches!(it, Tdd | Sps | LteM | NbIot);
        Self {
            programmable,
            axi4_lite: false,
            synchronous_reset: false,
            cells,
            tdd: tdd || uppts || eimta,
            bundling,
            sps,
            uppts,
            mimo,
            eimta,
            pucch,
            srs,
            lte: !(lte_m || nb_iot) || cells > 1 || Feature::ALL.iter().any(needs_lte),
            spt,
            short_tti,
            repetitions,
            laa: laa && cells > 1,
            lte_m,
            nb_iot,
        }
    }

    /// The block that has everything.
    pub fn largest() -> Self {
        Self::new(true, Config::MOST_CELLS, |_| true)
    }

    /// Whether it has `feature`.
    pub fn has(&self, feature: Feature) -> bool {
        match feature {
            Feature::Tdd => self.tdd,
            Feature::Bundling => self.bundling,
            Feature::Sps => self.sps,
            Feature::UpPts => self.uppts,
            Feature::Mimo => self.mimo,
            Feature::Eimta => self.eimta,
            Feature::Pucch => self.pucch,
            Feature::Srs => self.srs,
            Feature::Lte => self.lte,
            Feature::Spt => self.spt,
            Feature::ShortTti => self.short_tti,
            Feature::Repetitions => self.repetitions,
            Feature::Laa => self.laa,
            Feature::LteM => self.lte_m,
            Feature::NbIot => self.nb_iot,
        }
    }

    /// The first feature that `config` uses and it lacks.
    pub fn lacking(&self, config: &Config) -> Option<Feature> {
        Feature::ALL.iter().copied().find(|&it| it.is_used_by(config) && !self.has(it))
    }

    /// Whether it has every feature that `config` turns on.
    pub fn can_run(&self, config: &Config) -> bool {
        self.lacking(config).is_none()
    }

    /// Whether it can serve secondary cells.
    pub fn aggregates(&self) -> bool {
        self.cells > 1
    }

    /// Whether it sends anything beside the PUSCH.
    pub fn signals(&self) -> bool {
        self.pucch || self.srs
    }

    /// Whether it has LTE-M or NB-IoT.
    pub fn has_iot(&self) -> bool {
        self.lte_m || self.nb_iot
    }

    /// Whether it has the repetition engine.
    pub fn repeats(&self) -> bool {
        self.repetitions || self.has_iot()
    }

    /// Whether one of its cells can have both synchronous and asynchronous HARQ.
    pub fn mixes_harq(&self) -> bool {
        self.spt || self.short_tti || self.repetitions && self.sps
    }

    /// Whether it has asynchronous HARQ.
    pub fn has_async(&self) -> bool {
        self.spt || self.short_tti || self.laa || self.repeats()
    }

    /// Whether a cell can have an asynchronous grant wait for a given subframe.
    pub fn books_subframes(&self) -> bool {
        self.spt || self.repetitions || self.laa || self.lte_m
    }

    /// Whether its SPS can use asynchronous HARQ.
    pub fn has_asynchronous_sps(&self) -> bool {
        self.sps && (self.short_tti || self.repeats())
    }

    /// Whether a DCI can have a UL index.
    pub fn has_ul_index(&self) -> bool {
        self.tdd && (self.lte || self.lte_m)
    }

    /// Whether one DCI can schedule several subframes, each in a pass of its own.
    pub fn has_passes(&self) -> bool {
        self.has_ul_index() || self.laa
    }

    /// Whether it can announce the output word `name`.
    pub fn announces(&self, name: &str) -> bool {
        match name {
            "harq_ack" | "sr" | "csi" | "random_access" => self.pucch,
            "srs" | "shortened" => self.srs,
            "phich_due" => self.lte,
            "cancelled" => self.short_tti || self.laa,
            _ => true,
        }
    }

    /// Whether its cells remember anything beside their processes.
    pub fn has_cell_states(&self) -> bool {
        self.tdd && self.lte || self.aggregates() || self.signals()
    }

    /// Whether its lead time can be other than 4.
    pub fn has_short_lead(&self) -> bool {
        self.uppts || self.eimta || self.spt || self.laa
    }

    /// The number of transport blocks of a cell.
    pub fn blocks(&self) -> usize {
        1 + usize::from(self.mimo)
    }

    /// The number of processes that it keeps for each of them.
    pub fn processes(&self) -> usize {
        let timed = if self.bundling {
            FIRST_BUNDLE + MOST_BUNDLES
        } else if self.tdd && self.aggregates() {
            CROSS_DUPLEX_PROCESSES
        } else {
            PROCESSES + usize::from(self.uppts)
        };
        // A DCI can name any process that the address has bits for.
        match self.has_async() {
            _ if self.laa || self.short_tti || self.repetitions && self.sps => MOST_PROCESSES,
            _ if !self.lte && !self.lte_m => 2,
            true => timed.next_power_of_two(),
            false => timed,
        }
    }

    /// Whether it keeps `field` of the layout `owner`. The others are 0, or their default.
    ///
    /// The switch of a missing feature is kept, so that asking for the feature is an error.
    pub fn keeps(&self, owner: &str, field: &str) -> bool {
        if let Some(is_kept) = self.keeps_for_async(owner, field) {
            return is_kept;
        }
        match (owner, field) {
            ("cell", "tdd_config" | "special_subframe") | ("grant", "ul_index") => self.tdd,
            ("cell_state", "first_process") => self.tdd && self.lte,
            ("mac", "max_harq_tx" | "max_harq_msg3_tx")
            | ("cell", "phich_ng")
            | ("buffer", "irv" | "limit" | "rb_start" | "n_rb" | "mcs" | "dmrs")
            | ("response", "state" | "ul_delay" | "msg3" | "csi" | "rb_start" | "n_rb" | "mcs") => {
                self.lte
            }
            ("buffer", "tx_nb") => self.lte || self.lte_m,
            ("buffer_status", _) => self.sps || self.laa,
            ("mac", "e_harq_pattern") | ("buffer", "phase" | "bundle_sent") => self.bundling,
            ("buffer", "phich_tag") | ("phich", "second") => self.bundling || self.uppts,
            ("sps", "enabled") => true,
            ("sps", "two_intervals") => self.sps && self.tdd,
            ("sps", _) | ("buffer", "sps_granted" | "sps_born") => self.sps,
            ("cell", "ul_ports")
            | ("grant", "mcs2" | "ndi2" | "no_pdu2" | "precoding")
            | ("buffer" | "pending", "spatial" | "paired" | "precoding") => self.mimo,
            ("cell", "enabled" | "uplink" | "activated" | "scheduled_by")
            | ("cell_state", "activity" | "countdown")
            | ("grant", "wide_csi")
            | ("scell", "active")
            | ("response", "cell") => self.aggregates(),
            ("pucch", "enabled") | ("cell", "srs") | ("pdsch", "cell" | "assignment") => true,
            ("control", "released") => self.signals(),
            ("pucch", "nka_pucch_an") => self.pucch && (self.eimta || self.spt),
            ("pucch", "ack_with_srs") => self.pucch && self.srs,
            (_, field) if field.starts_with("srs_") || field.starts_with("prach_") => self.srs,
            ("pucch" | "pdsch" | "control", _)
            | (_, "dai" | "pdsch_valid" | "dl_transmission_mode") => self.pucch,
            ("cell", "eimta_period" | "eimta_reference") | ("cell_state", _) => self.eimta,
            _ => true,
        }
    }

    /// The same for the fields that only asynchronous HARQ has.
    fn keeps_for_async(&self, owner: &str, field: &str) -> Option<bool> {
        let &Self { tdd, sps, pucch, spt, short_tti, laa, lte_m, nb_iot, .. } = self;
        Some(match (owner, field) {
            ("ue", "class")
            | ("cell", "short_processing_time" | "short_tti" | "pusch_enhancements") => true,
            ("ue", "multi_tb" | "interleaving" | "pur" | "reservation")
            | ("buffer", "pur")
            | ("grant_ext", "shift" | "n_sc" | "blocks" | "ndis" | "reservation")
            | ("job", "unit" | "elapsed")
            | ("lookahead", "prach" | "reserved" | "downlink")
            | ("grant", "i_ru" | "reservation") => self.has_iot(),
            ("ue", "subcarrier_spacing" | "two_processes")
            | ("grant_ext", "units" | "first_sc")
            | ("grant" | "rar", "i_delay" | "i_sc")
            | ("wait", _) => nb_iot,
            ("ue", "trigger_lead") => laa,
            ("ue", _)
            | ("grant_ext", "min_job_age" | "flips_rv")
            | ("grant", "sub_prb")
            | ("job", "age" | "acked" | "postponed" | "deferring")
            | ("lookahead", _) => lte_m,
            ("grant_ext", "ul_delay") => lte_m || self.repetitions,
            ("grant", "later_rv") => laa || lte_m,
            ("grant_ext", "level") | ("grant" | "rar", "i_rep") | ("job", _) => self.repeats(),
            ("grant_ext", "tb2_kind" | "ndi2" | "no_pdu2" | "mcs2") => self.mimo && (spt || laa),
            ("grant", "srs_request") => self.srs || laa,
            ("grant", "process" | "rv") => self.has_async(),
            ("grant", "further" | "later_ndi") => laa || self.has_iot(),
            ("pusch", "asynchronous" | "ndi") => self.has_async(),
            ("pusch", "repetition") => self.repeats(),
            ("pusch", "n_sc") => self.has_iot(),
            ("pusch", "first_sc") => nb_iot,
            ("pusch" | "flush" | "dropped" | "harq_ack" | "sr", "slot" | "subslot") => short_tti,
            ("sps", "vehicular") => sps && self.lte,
            ("sps", "short_interval") => sps && short_tti,
            ("sps", "repetitions" | "rv_pattern") => sps && self.repetitions,
            ("sps", "processes") => self.has_asynchronous_sps() && (self.lte || lte_m),
            ("sps", "first_process") => self.has_asynchronous_sps() && self.lte,
            ("cell", "ul_short_mode") => short_tti && self.mimo,
            ("cancelled", "slot") => short_tti && self.aggregates(),
            ("short", "sr_index" | "spatial_bundling")
            | (
                "progress",
                "stti_ack_mask" | "stti_pdsch_cells" | "subframe_ack_taken" | "subframe_ack_mask",
            )
            | ("pdsch", "short") => short_tti && pucch,
            ("short", _) | ("grant", "dmrs_pattern" | "tpc") | (_, "oversized") => short_tti,
            ("aul", "transmission_mode")
            | ("cell", "laa_subframes_4b")
            | ("feedback", "acks2")
            | ("aul_retx", "owed2")
            | ("aul_grant", "spatial" | "paired" | "precoding" | "mcs2") => laa && self.mimo,
            ("aul", _)
            | ("cell", "laa_subframes")
            | ("grant", "timing_offset" | "trigger_a")
            | ("pusch", "start_offset")
            | ("bookings", "denied") => laa,
            ("bookings", "booked") => self.books_subframes(),
            ("bookings", "had_css_grant" | "had_spt_grant") => spt,
            ("bookings", _) | ("reception", "spt") => spt && pucch,
            ("pdsch", "fallback") => spt && self.signals(),
            ("cell_state", "counting") => tdd && (spt || short_tti),
            _ => return None,
        })
    }

    /// Whether the event or condition `signal` of a state machine can ever be high in it. With
    /// `to` before the name of a state: whether that can be entered.
    pub fn can_raise(&self, signal: &str) -> bool {
        match signal.to_ascii_lowercase().as_str() {
            "bundling_on" | "in_bundles" | "bundle_continues" | "bundle_gets_phich" => {
                self.bundling
            }
            "check_only" | "more_pusch" => self.has_passes(),
            "more_candidates" => self.bundling || self.uppts,
            "short_lead" => self.has_short_lead(),
            "sps_applies" | "activation" | "configured" | "sps_retransmission" | "fixed_rv" => {
                self.sps
            }
            "more_blocks" | "disabled" => self.mimo,
            "park" => self.mimo || self.spt || self.repetitions && self.sps,
            "run_entity" | "attempt_tx" | "end_occasion" | "feedback" | "sync_occasion"
            | "none" | "csi_only" | "to entity" | "to rar_grant" | "to sps_grant" => self.lte,
            "run_async_entity" | "async_work_due" => self.has_async(),
            "async_supersedes" => self.spt,
            "async_more_tb" => self.mimo && (self.spt || self.laa),
            "sps_id_busy" => self.has_asynchronous_sps() && (self.lte || self.lte_m),
            "any_stti" | "in_stti" | "is_short_strobe" => self.short_tti,
            "on_secondary" | "settings_stale" | "pipe_filling" => self.aggregates(),
            "has_stti_uci" => self.short_tti && self.pucch,
            "job_mode" => self.repeats(),
            "autonomous" => self.laa,
            "preconfigured" => self.has_iot(),
            "outranks" => self.sps || self.has_iot(),
            "terminates" => self.lte_m,
            "ack_count_due" | "uci_count_req" | "pucch_enabled" | "sr" | "held_pusch"
            | "late_ack" | "harq_ack" | "periodic_csi" | "repeating" | "format2" | "full_pucch" => {
                self.pucch
            }
            "repeated_pusch" => self.pucch && self.repetitions,
            "any_srs" | "srs" | "type1" => self.srs,
            "has_uci" => self.signals(),
            "more_cells" | "is_deactivation" | "fdd_2" | "fdd_3" | "fdd_4" => self.aggregates(),
            "legacy_2" | "legacy_3" | "legacy_4" | "tdd_2" | "tdd_3" | "tdd_4" => self.tdd,
            "classes" => self.tdd && self.aggregates(),
            _ => true,
        }
    }

    /// Whether `state` has nothing to do in it, and gives way to its only successor.
    pub fn skips(&self, state: &str) -> bool {
        state == "end_cell"
            && !(self.aggregates() || self.signals() || self.eimta || self.has_async())
    }

    /// Whether that condition holds at all times.
    pub fn always_raises(&self, condition: &str) -> bool {
        let is_always_uplink = !(self.tdd || self.has_short_lead());
        match condition.to_ascii_lowercase().as_str() {
            "uplink" => is_always_uplink,
            "sync_occasion" => is_always_uplink && !(self.has_async() || self.aggregates()),
            _ => false,
        }
    }
}
