//! The radio configuration. Each struct is a TOML table and a register at once.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::declare::Domain::{Range, Set};
use crate::declare::{Domain, Layout, Record};
use crate::frame;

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
    /// Transmission limits (TS 36.321 5.4.2.2).
    pub struct Mac = "mac" {
        /// Occasions that a PDU may use (maxHARQ-Tx).
        max_harq_tx: u8 = 5, [0, 5] in TRANSMISSION_LIMITS;
        /// Occasions that Msg3 may use (maxHARQ-Msg3Tx).
        max_harq_msg3_tx: u8 = 4, [8, 4] in Range(1, 8);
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
    /// Transmission limits.
    pub mac: Mac,
    /// Measurement gaps.
    pub gap: Gap,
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

    /// The layouts of the settings, in the order of [`Config::to_words`].
    #[doc(hidden)]
    pub const LAYOUTS: [Layout; 3] = [Mac::LAYOUT, Gap::LAYOUT, Cell::LAYOUT];

    /// The settings as register values.
    #[doc(hidden)]
    pub fn to_words(&self) -> [u32; 3] {
        [self.mac.pack(), self.gap.pack(), self.primary.pack()].map(|word| word as u32)
    }

    /// The settings in these register values, if each is within its range.
    #[doc(hidden)]
    pub fn from_words([mac, gap, primary]: [u32; 3]) -> Option<Self> {
        Some(Self {
            mac: Mac::unpack(mac.into())?,
            gap: Gap::unpack(gap.into())?,
            primary: Cell::unpack(primary.into())?,
        })
    }
}
