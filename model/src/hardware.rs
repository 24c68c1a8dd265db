//! What a block is built with, and which declarations each feature brings.

use serde::{Deserialize, Serialize};

use crate::bundling::{FIRST_BUNDLE, MOST_BUNDLES};
use crate::frame::PROCESSES;
use crate::{Config, Duplex};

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
        }
    }

    /// Whether `config` turns it on.
    pub fn is_used_by(self, config: &Config) -> bool {
        match self {
            Self::Tdd => config.primary.duplex == Duplex::Tdd,
            Self::Bundling => config.mac.tti_bundling,
            Self::Sps => config.sps.enabled,
            Self::UpPts => config.primary.uppts_pusch,
        }
    }
}

/// What a block is built with.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Hardware {
    /// Whether it has a register port. Otherwise its settings are constants.
    pub programmable: bool,
    /// Whether it has [`Feature::Tdd`].
    pub tdd: bool,
    /// Whether it has [`Feature::Bundling`].
    pub bundling: bool,
    /// Whether it has [`Feature::Sps`].
    pub sps: bool,
    /// Whether it has [`Feature::UpPts`].
    pub uppts: bool,
}

impl Hardware {
    /// A block with the features for which `has` holds.
    pub fn new(programmable: bool, has: impl Fn(Feature) -> bool) -> Self {
        let [tdd, bundling, sps, uppts] =
            [Feature::Tdd, Feature::Bundling, Feature::Sps, Feature::UpPts].map(has);
        Self { programmable, tdd: tdd || uppts, bundling, sps, uppts }
    }

    /// Whether it has `feature`.
    pub fn has(&self, feature: Feature) -> bool {
        match feature {
            Feature::Tdd => self.tdd,
            Feature::Bundling => self.bundling,
            Feature::Sps => self.sps,
            Feature::UpPts => self.uppts,
        }
    }

    /// Whether it has every feature that `config` turns on.
    pub fn can_run(&self, config: &Config) -> bool {
        Feature::ALL.iter().all(|&feature| self.has(feature) || !feature.is_used_by(config))
    }

    /// The number of entries in its process memory.
    pub fn processes(&self) -> usize {
        if self.bundling {
            FIRST_BUNDLE + MOST_BUNDLES
        } else {
            PROCESSES + usize::from(self.uppts)
        }
    }

    /// Whether it keeps `field` of the layout `owner`. The others are 0, or their default.
    ///
    /// The switch of a missing feature is kept, so that asking for the feature is an error.
    pub fn keeps(&self, owner: &str, field: &str) -> bool {
        match (owner, field) {
            ("cell", "tdd_config" | "special_subframe") | ("grant", "ul_index") => self.tdd,
            ("mac", "e_harq_pattern") | ("buffer", "phase" | "bundle_sent") => self.bundling,
            ("buffer", "answer") | ("phich", "second") => self.bundling || self.uppts,
            ("sps", "enabled") => true,
            ("sps", "two_intervals") => self.sps && self.tdd,
            ("sps" | "buffer_status", _) | ("buffer", "sps_granted" | "sps_born") => self.sps,
            _ => true,
        }
    }

    /// Whether the event or condition `signal` of a state machine can ever be high in it.
    pub fn can_raise(&self, signal: &str) -> bool {
        match signal.to_ascii_lowercase().as_str() {
            "bundling" | "in_bundles" | "continues" | "answered" => self.bundling,
            "seeking" => self.bundling || self.uppts,
            "short_lead" => self.uppts,
            "persistent" | "activation" | "configured" | "sps_retransmission" | "fixed_rv" => {
                self.sps
            }
            _ => true,
        }
    }
}
