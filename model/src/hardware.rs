//! What a block is built with, and which declarations each feature brings.

use serde::{Deserialize, Serialize};

use crate::bundling::{FIRST_BUNDLE, MOST_BUNDLES};
use crate::frame::{CROSS_DUPLEX_PROCESSES, PROCESSES};
use crate::{Cell, Config};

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
    }
}

impl Feature {
    /// The table and the key of the setting that turns it on.
    pub const fn switch(self) -> (&'static str, &'static str) {
        match self {
            Self::Tdd => ("cell", "duplex"),
            Self::Bundling => ("mac", "tti_bundling"),
            Self::Sps => ("sps", "enabled"),
            Self::UpPts => ("cell", "uppts_pusch"),
            Self::Mimo => ("cell", "ul_transmission_mode"),
            Self::Eimta => ("cell", "eimta"),
            Self::Pucch => ("pucch", "enabled"),
            Self::Srs => ("cell", "srs"),
        }
    }

    /// Whether `config` turns it on.
    pub fn is_used_by(self, config: &Config) -> bool {
        let in_any_cell = |uses: fn(&Cell) -> bool| config.serving().any(|(_, cell)| uses(cell));
        match self {
            Self::Tdd => in_any_cell(Cell::is_tdd),
            Self::Bundling => config.mac.tti_bundling,
            Self::Sps => config.sps.enabled,
            Self::UpPts => in_any_cell(|cell| cell.uppts_pusch),
            Self::Mimo => in_any_cell(Cell::has_two_blocks),
            Self::Eimta => in_any_cell(|cell| cell.eimta),
            Self::Pucch => config.pucch.enabled,
            Self::Srs => in_any_cell(|cell| cell.srs),
        }
    }
}

/// What a block is built with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Hardware {
    /// Whether it has a register port. Otherwise its settings are constants.
    pub programmable: bool,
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
            [Tdd, Bundling, Sps, UpPts, Mimo, Eimta, Pucch, Srs].map(has);
        Self {
            programmable,
            cells,
            tdd: tdd || uppts || eimta,
            bundling,
            sps,
            uppts,
            mimo,
            eimta,
            pucch,
            srs,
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
        }
    }

    /// Whether it has every feature that `config` turns on.
    pub fn can_run(&self, config: &Config) -> bool {
        Feature::ALL.iter().all(|&feature| self.has(feature) || !feature.is_used_by(config))
    }

    /// Whether it can serve secondary cells.
    pub fn aggregates(&self) -> bool {
        self.cells > 1
    }

    /// Whether it sends anything beside the PUSCH.
    pub fn signals(&self) -> bool {
        self.pucch || self.srs
    }

    /// Whether it can announce the output word `name`.
    pub fn announces(&self, name: &str) -> bool {
        match name {
            "harq_ack" | "sr" | "csi" | "random_access" => self.pucch,
            "srs" | "shortened" => self.srs,
            _ => true,
        }
    }

    /// Whether its cells remember anything beside their processes.
    pub fn has_cell_states(&self) -> bool {
        self.tdd || self.aggregates() || self.signals()
    }

    /// Whether its lead time can be other than 4.
    pub fn has_short_lead(&self) -> bool {
        self.uppts || self.eimta
    }

    /// The number of transport blocks of a cell.
    pub fn blocks(&self) -> usize {
        1 + usize::from(self.mimo)
    }

    /// The number of processes that it keeps for each of them.
    pub fn processes(&self) -> usize {
        if self.bundling {
            FIRST_BUNDLE + MOST_BUNDLES
        } else if self.tdd && self.aggregates() {
            CROSS_DUPLEX_PROCESSES
        } else {
            PROCESSES + usize::from(self.uppts)
        }
    }

    /// Whether it keeps `field` of the layout `owner`. The others are 0, or their default.
    ///
    /// The switch of a missing feature is kept, so that asking for the feature is an error.
    pub fn keeps(&self, owner: &str, field: &str) -> bool {
        match (owner, field) {
            ("cell", "tdd_config" | "special_subframe")
            | ("grant", "ul_index")
            | ("cell_state", "first_process") => self.tdd,
            ("mac", "e_harq_pattern") | ("buffer", "phase" | "bundle_sent") => self.bundling,
            ("buffer", "answer") | ("phich", "second") => self.bundling || self.uppts,
            ("sps", "enabled") => true,
            ("sps", "two_intervals") => self.sps && self.tdd,
            ("sps" | "buffer_status", _) | ("buffer", "sps_granted" | "sps_born") => self.sps,
            ("cell", "ul_ports")
            | ("grant", "mcs2" | "ndi2" | "no_pdu2" | "precoding")
            | ("buffer" | "slot", "spatial" | "paired" | "precoding") => self.mimo,
            ("cell", "enabled" | "uplink" | "activated" | "scheduled_by")
            | ("cell_state", "activity" | "countdown")
            | ("grant", "wide_csi")
            | ("scell", "active")
            | ("response", "cell") => self.aggregates(),
            ("pucch", "enabled") | ("cell", "srs") | ("pdsch", "cell" | "assignment") => true,
            ("control", "released") => self.signals(),
            ("pucch", "nka_pucch_an") => self.pucch && self.eimta,
            ("pucch", "ack_with_srs") => self.pucch && self.srs,
            (_, field) if field.starts_with("srs_") || field.starts_with("prach_") => self.srs,
            ("pucch" | "pdsch" | "control", _) | (_, "dai" | "heard" | "dl_transmission_mode") => {
                self.pucch
            }
            ("cell", "eimta_period" | "eimta_reference") | ("cell_state", _) => self.eimta,
            _ => true,
        }
    }

    /// Whether the event or condition `signal` of a state machine can ever be high in it.
    pub fn can_raise(&self, signal: &str) -> bool {
        match signal.to_ascii_lowercase().as_str() {
            "bundling" | "in_bundles" | "continues" | "answered" => self.bundling,
            "seeking" => self.bundling || self.uppts,
            "short_lead" => self.has_short_lead(),
            "persistent" | "activation" | "configured" | "sps_retransmission" | "fixed_rv" => {
                self.sps
            }
            "more_blocks" | "disabled" | "park" => self.mimo,
            "previewing" | "preview_called" | "reporting" | "sr" | "held_pusch" | "late_ack"
            | "harq_ack" | "periodic_csi" | "repeating" | "format2" | "full_pucch" => self.pucch,
            "sounding" | "srs" | "type1" => self.srs,
            "signalling" => self.signals(),
            "more_cells" | "deactivating" | "fdd_2" | "fdd_3" | "fdd_4" => self.aggregates(),
            "legacy_2" | "legacy_3" | "legacy_4" | "tdd_2" | "tdd_3" | "tdd_4" => self.tdd,
            "classes" => self.tdd && self.aggregates(),
            _ => true,
        }
    }
}
