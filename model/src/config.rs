//! The radio configuration. Each struct is a TOML table and a register at once.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::declare::Domain::{Range, Set};
use crate::declare::{Domain, Layout, Record};
use crate::{bundling, frame, sps};

/// The one special subframe configuration whose UpPTS is long enough for a PUSCH.
pub const UPPTS_SPECIAL_SUBFRAME: u8 = 10;
pub(crate) const BANDWIDTHS: &[u8] = &[6, 15, 25, 50, 75, 100];
const TRANSMISSION_LIMITS: Domain = Set(&[1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 24, 28]);

choice! {
    /// The frame structure of a cell (TS 36.211 4).
    #[non_exhaustive]
    pub enum Duplex {
        /// Frame structure type 1.
        Fdd = "fdd",
        /// Frame structure type 2.
        Tdd = "tdd",
    }
}

choice! {
    /// The length of the cyclic prefix.
    #[non_exhaustive]
    pub enum CyclicPrefix {
        /// Seven symbols in a slot.
        Normal = "normal",
        /// Six symbols in a slot.
        Extended = "extended",
    }
}

choice! {
    /// N_g, which scales the number of PHICH groups (TS 36.211 6.9).
    #[non_exhaustive]
    pub enum PhichNg {
        /// N_g = 1/6.
        OneSixth = "1/6",
        /// N_g = 1/2.
        Half = "1/2",
        /// N_g = 1.
        One = "1",
        /// N_g = 2.
        Two = "2",
    }
}

record! {
    /// Transmission limits and bundling (TS 36.321 5.4.2).
    pub struct Mac = "mac" {
        /// Occasions that a PDU may use (maxHARQ-Tx).
        max_harq_tx: u8 = 5, [0, 5] in TRANSMISSION_LIMITS;
        /// Occasions that Msg3 may use (maxHARQ-Msg3Tx).
        max_harq_msg3_tx: u8 = 4, [8, 4] in Range(1, 8);
        /// Whether each transmission is a bundle of four (ttiBundling).
        tti_bundling: bool = false, [16, 1];
        /// Whether FDD bundles recur after 12 subframes, not 16 (e-HARQ-Pattern).
        e_harq_pattern: bool = false, [17, 1];
    }
}

record! {
    /// Measurement gaps (TS 36.331 5.5.2.9).
    pub struct Gap = "gap" {
        /// Whether there are gaps (measGapConfig).
        enabled: bool = false, [0, 1];
        /// Subframes in a gap (MGL, set by the choice of gapOffset).
        length: u8 = 6, [4, 3] in Set(&[3, 6]);
        /// Subframes from gap to gap (MGRP, set by the choice of gapOffset).
        period: u8 = 40, [8, 7] in Set(&[40, 80]);
        /// Where in the period a gap starts (gapOffset).
        offset: u8 = 0, [16, 7] in Range(0, 79);
    }
}

choice! {
    /// Subframes from one configured grant to the next. TDD rounds 10 or more down to whole frames.
    #[non_exhaustive]
    pub enum SpsInterval {
        /// 1 ms.
        Sf1 = "1",
        /// 2 ms.
        Sf2 = "2",
        /// 3 ms.
        Sf3 = "3",
        /// 4 ms.
        Sf4 = "4",
        /// 5 ms.
        Sf5 = "5",
        /// 10 ms.
        Sf10 = "10",
        /// 20 ms.
        Sf20 = "20",
        /// 32 ms.
        Sf32 = "32",
        /// 40 ms.
        Sf40 = "40",
        /// 64 ms.
        Sf64 = "64",
        /// 80 ms.
        Sf80 = "80",
        /// 128 ms.
        Sf128 = "128",
        /// 160 ms.
        Sf160 = "160",
        /// 320 ms.
        Sf320 = "320",
        /// 640 ms.
        Sf640 = "640",
    }
}

record! {
    /// Semi-persistent scheduling of the uplink (TS 36.321 5.10.2).
    pub struct Sps = "sps" {
        /// Whether the UE has an SPS C-RNTI (sps-ConfigUL).
        enabled: bool = false, [0, 1];
        /// Whether every other TDD occasion is moved (twoIntervalsConfig).
        two_intervals: bool = false, [1, 1];
        /// Whether an occasion without data stays silent (skipUplinkTxSPS).
        skip_uplink: bool = false, [2, 1];
        /// Whether non-adaptive retransmissions then keep RV 0 (fixedRV-NonAdaptive).
        fixed_rv: bool = false, [3, 1];
        /// Empty PDUs in a row that release the grant (implicitReleaseAfter).
        implicit_release_after: u8 = 2, [8, 4] in Set(&[2, 3, 4, 8]);
        /// The interval (semiPersistSchedIntervalUL).
        interval: SpsInterval = SpsInterval::Sf20, [16, 4];
    }
}

record! {
    /// A serving cell (TS 36.331 6.3.2).
    pub struct Cell = "cell" {
        /// Frame structure (tdd-Config present or absent).
        duplex: Duplex = Duplex::Fdd, [0, 2];
        /// TDD uplink-downlink configuration (subframeAssignment).
        tdd_config: u8 = 0, [4, 3] in Range(0, 6);
        /// TDD special subframe configuration (specialSubframePatterns).
        special_subframe: u8 = 7, [8, 4] in Range(0, 10);
        /// Cyclic prefix of both links (ul-CyclicPrefixLength).
        cp: CyclicPrefix = CyclicPrefix::Normal, [12, 1];
        /// Whether special subframes carry a PUSCH too (symPUSCH-UpPTS).
        uppts_pusch: bool = false, [13, 1];
        /// N_g (phich-Resource).
        phich_ng: PhichNg = PhichNg::One, [14, 2];
        /// Resource blocks of both links (dl-Bandwidth, ul-Bandwidth).
        n_rb: u8 = 100, [16, 7] in Set(BANDWIDTHS);
    }
}

impl Cell {
    #[inline(always)]
    pub(crate) fn is_tdd(&self) -> bool {
        self.duplex == Duplex::Tdd
    }
}

/// Everything that RRC tells the uplink. The default is a 20 MHz FDD cell without gaps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    /// Transmission limits and bundling.
    pub mac: Mac,
    /// Measurement gaps.
    pub gap: Gap,
    /// Semi-persistent scheduling.
    pub sps: Sps,
    /// The primary cell.
    pub primary: Cell,
}

/// A setting: its table and its name.
pub type Key = (&'static str, &'static str);

/// A combination of settings that the standard forbids.
#[derive(Debug)]
pub struct Constraint {
    /// The setting to blame, and the one that it conflicts with.
    pub keys: [Key; 2],
    /// Specification and clause.
    pub clause: &'static str,
    /// What must hold.
    pub demand: &'static str,
    holds: fn(&Config) -> bool,
}

/// Every constraint between settings.
pub const CONSTRAINTS: &[Constraint] = &[
    Constraint {
        keys: [("gap", "offset"), ("gap", "period")],
        clause: "TS 36.331 6.3.5",
        demand: "the offset must be below the period",
        holds: |config| config.gap.offset < config.gap.period,
    },
    Constraint {
        keys: [("cell", "special_subframe"), ("cell", "cp")],
        clause: "TS 36.211 4.2",
        demand: "the extended cyclic prefix has special subframes 0 to 7 only",
        holds: |config| {
            !config.primary.is_tdd() || frame::dwpts(&config.primary, &mut ()).is_some()
        },
    },
    Constraint {
        keys: [("cell", "uppts_pusch"), ("cell", "duplex")],
        clause: "TS 36.213 8.0",
        demand: "only TDD has UpPTS",
        holds: |config| !config.primary.uppts_pusch || config.primary.is_tdd(),
    },
    Constraint {
        keys: [("cell", "uppts_pusch"), ("cell", "special_subframe")],
        clause: "TS 36.211 4.2",
        demand: "only special subframe 10 has room for a PUSCH",
        holds: |config| {
            !config.primary.uppts_pusch || config.primary.special_subframe == UPPTS_SPECIAL_SUBFRAME
        },
    },
    Constraint {
        keys: [("mac", "tti_bundling"), ("cell", "tdd_config")],
        clause: "TS 36.213 8.0",
        demand: "TDD bundles in configurations 0, 1 and 6 without cell.uppts_pusch, and in 2 and 3 with it",
        holds: |config| !config.mac.tti_bundling || bundling::is_possible(config),
    },
    Constraint {
        keys: [("mac", "e_harq_pattern"), ("mac", "tti_bundling")],
        clause: "TS 36.331 6.3.2",
        demand: "the enhanced pattern needs bundling",
        holds: |config| !config.mac.e_harq_pattern || config.mac.tti_bundling,
    },
    Constraint {
        keys: [("mac", "e_harq_pattern"), ("cell", "duplex")],
        clause: "TS 36.331 6.3.2",
        demand: "the enhanced pattern is for FDD",
        holds: |config| !config.mac.e_harq_pattern || !config.primary.is_tdd(),
    },
    Constraint {
        keys: [("mac", "tti_bundling"), ("sps", "enabled")],
        clause: "TS 36.331 6.3.2",
        demand: "TDD cannot have both bundling and SPS",
        holds: |config| !(config.mac.tti_bundling && config.sps.enabled && config.primary.is_tdd()),
    },
    Constraint {
        keys: [("sps", "two_intervals"), ("cell", "duplex")],
        clause: "TS 36.321 5.10",
        demand: "two intervals are for TDD",
        holds: |config| !config.sps.two_intervals || config.primary.is_tdd(),
    },
    Constraint {
        keys: [("sps", "interval"), ("sps", "skip_uplink")],
        clause: "TS 36.331 6.3.2",
        demand: "an interval below 10 needs skip_uplink",
        holds: |config| !sps::is_short(&config.sps) || config.sps.skip_uplink,
    },
];

/// Why a [`Config`] is not allowed.
#[derive(Debug, Clone, Copy)]
pub struct ConfigError(Cause);

#[derive(Debug, Clone, Copy)]
enum Cause {
    OutOfRange(&'static Layout),
    Forbidden(&'static Constraint),
}

impl ConfigError {
    /// The broken constraint, unless a single setting is out of range.
    #[doc(hidden)]
    pub fn constraint(&self) -> Option<&'static Constraint> {
        match self.0 {
            Cause::OutOfRange(_) => None,
            Cause::Forbidden(constraint) => Some(constraint),
        }
    }
}

impl fmt::Display for ConfigError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Cause::OutOfRange(layout) => {
                write!(f, "a {} setting is out of range; the ranges are", layout.name)?;
                let mut fields = layout.fields.iter();
                fields.try_for_each(|field| {
                    write!(f, " {} ({})", field.name, field.domain.describe())
                })
            }
            Cause::Forbidden(Constraint { keys: [first, second], demand, clause, .. }) => write!(
                f,
                "{}.{} conflicts with {}.{}: {demand} ({clause})",
                first.0, first.1, second.0, second.1
            ),
        }
    }
}

impl std::error::Error for ConfigError {}

impl Config {
    /// Checks every setting's range, and the combinations that the standard forbids.
    pub fn validate(&self) -> Result<(), ConfigError> {
        let ranges = [
            (self.mac.is_legal(), &Mac::LAYOUT),
            (self.gap.is_legal(), &Gap::LAYOUT),
            (self.sps.is_legal(), &Sps::LAYOUT),
            (self.primary.is_legal(), &Cell::LAYOUT),
        ];
        if let Some((_, layout)) = ranges.into_iter().find(|(legal, _)| !legal) {
            return Err(ConfigError(Cause::OutOfRange(layout)));
        }
        match CONSTRAINTS.iter().find(|constraint| !(constraint.holds)(self)) {
            Some(constraint) => Err(ConfigError(Cause::Forbidden(constraint))),
            None => Ok(()),
        }
    }

    /// Whether going from `other` to this makes the processes meaningless.
    pub(crate) fn restarts(&self, other: &Self) -> bool {
        let shape = |it: &Self| (it.primary, it.mac.tti_bundling, it.mac.e_harq_pattern);
        shape(self) != shape(other)
    }

    /// The layouts of the settings, in the order of [`Config::to_words`].
    #[doc(hidden)]
    pub const LAYOUTS: [Layout; 4] = [Mac::LAYOUT, Gap::LAYOUT, Sps::LAYOUT, Cell::LAYOUT];

    /// The settings as register values.
    #[doc(hidden)]
    pub fn to_words(&self) -> [u32; 4] {
        [self.mac.pack(), self.gap.pack(), self.sps.pack(), self.primary.pack()]
            .map(|word| word as u32)
    }

    /// The settings in these register values, if each is within its range.
    #[doc(hidden)]
    pub fn from_words([mac, gap, sps, primary]: [u32; 4]) -> Option<Self> {
        Some(Self {
            mac: Mac::unpack(mac.into())?,
            gap: Gap::unpack(gap.into())?,
            sps: Sps::unpack(sps.into())?,
            primary: Cell::unpack(primary.into())?,
        })
    }
}
