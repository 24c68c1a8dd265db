//! The combinations of settings that the standard forbids.

use std::fmt;

use super::{AckMode, Cell, Config, EXCLUSIONS, SHARED_TABLES, UPPTS_SPECIAL_SUBFRAME};
use crate::control::{association, cadence, sounding};
use crate::declare::{Field, Record};
use crate::{bundling, eimta, frame, sps};

/// A setting: its table and its name.
pub type Key = (&'static str, &'static str);

/// A combination of settings that the standard forbids.
struct Constraint {
    /// The setting to blame, and the one that it conflicts with.
    keys: [Key; 2],
    /// Specification and clause.
    clause: &'static str,
    /// What must hold.
    demand: &'static str,
    /// Is asked for each cell that is enabled, and for the primary one.
    holds: fn(&Config, usize, &Cell) -> bool,
}

/// The constraints that take more than an [`Exclusion`](super::Exclusion) can say.
const CONSTRAINTS: &[Constraint] = &[
    Constraint {
        keys: [("gap", "offset"), ("gap", "period")],
        clause: "TS 36.331 6.3.5",
        demand: "the offset must be below the period",
        holds: |config, _, _| config.gap.offset < config.gap.period,
    },
    Constraint {
        keys: [("cell", "special_subframe"), ("cell", "cp")],
        clause: "TS 36.211 4.2",
        demand: "the extended cyclic prefix has special subframes 0 to 7 only",
        holds: |_, _, cell| !cell.is_tdd() || frame::dwpts(cell, &mut ()).is_some(),
    },
    Constraint {
        keys: [("cell", "uppts_pusch"), ("cell", "duplex")],
        clause: "TS 36.213 8.0",
        demand: "only TDD has UpPTS",
        holds: |_, _, cell| !cell.uppts_pusch || cell.is_tdd(),
    },
    Constraint {
        keys: [("cell", "uppts_pusch"), ("cell", "special_subframe")],
        clause: "TS 36.211 4.2",
        demand: "only special subframe 10 has room for a PUSCH",
        holds: |_, _, cell| !cell.uppts_pusch || cell.special_subframe == UPPTS_SPECIAL_SUBFRAME,
    },
    Constraint {
        keys: [("mac", "tti_bundling"), ("cell", "tdd_config")],
        clause: "TS 36.213 8.0",
        demand: "TDD bundles in configurations 0, 1 and 6 without cell.uppts_pusch, and in 2 and 3 with it",
        holds: |config, _, _| !config.mac.tti_bundling || bundling::is_possible(config.primary()),
    },
    Constraint {
        keys: [("mac", "e_harq_pattern"), ("mac", "tti_bundling")],
        clause: "TS 36.331 6.3.2",
        demand: "the enhanced pattern needs bundling",
        holds: |config, _, _| !config.mac.e_harq_pattern || config.mac.tti_bundling,
    },
    Constraint {
        keys: [("mac", "e_harq_pattern"), ("cell", "duplex")],
        clause: "TS 36.331 6.3.2",
        demand: "the enhanced pattern is for FDD",
        holds: |config, _, _| !config.mac.e_harq_pattern || !config.primary().is_tdd(),
    },
    Constraint {
        keys: [("mac", "tti_bundling"), ("sps", "enabled")],
        clause: "TS 36.331 6.3.2",
        demand: "TDD cannot have both bundling and SPS",
        holds: |config, _, _| {
            !(config.mac.tti_bundling && config.sps.enabled && config.primary().is_tdd())
        },
    },
    Constraint {
        keys: [("sps", "two_intervals"), ("cell", "duplex")],
        clause: "TS 36.321 5.10",
        demand: "two intervals are for TDD",
        holds: |config, _, _| !config.sps.two_intervals || config.primary().is_tdd(),
    },
    Constraint {
        keys: [("sps", "interval"), ("sps", "skip_uplink")],
        clause: "TS 36.331 6.3.2",
        demand: "an interval below 10 needs skip_uplink",
        holds: |config, _, _| !sps::is_short(&config.sps) || config.sps.skip_uplink,
    },
    Constraint {
        keys: [("cell", "enabled"), ("cell", "duplex")],
        clause: "TS 36.331 5.3.10",
        demand: "the primary cell is always there",
        holds: |_, _, cell| cell.enabled,
    },
    Constraint {
        keys: [("cell", "uplink"), ("cell", "activated")],
        clause: "TS 36.321 5.13",
        demand: "the primary cell always has an uplink, and is always activated",
        holds: |_, index, cell| index > 0 || cell.uplink && cell.activated,
    },
    Constraint {
        keys: [("cell", "scheduled_by"), ("cell", "enabled")],
        clause: "TS 36.213 9.1.1",
        demand: "the primary cell schedules itself, and any other scheduling cell is there and does so too",
        holds: |config, index, _| {
            let scheduler = config.scheduler(index);
            config.cells[scheduler].enabled
                && config.scheduler(scheduler) == scheduler
                && (index > 0 || scheduler == 0)
        },
    },
    Constraint {
        keys: [("cell", "eimta"), ("cell", "duplex")],
        clause: "TS 36.213 13",
        demand: "eIMTA is for TDD",
        holds: |_, _, cell| !cell.eimta || cell.is_tdd(),
    },
    Constraint {
        keys: [("cell", "eimta_reference"), ("cell", "tdd_config")],
        clause: "TS 36.213 13.1",
        demand: "the reference can have only uplink subframes that the cell has",
        holds: |_, _, cell| {
            !cell.eimta || eimta::nests(cell.tdd_config, cell.eimta_reference, &mut ())
        },
    },
    Constraint {
        keys: [("mac", "tti_bundling"), ("cell", "uplink")],
        clause: "TS 36.331 6.3.2",
        demand: "with bundling, no secondary cell has an uplink",
        holds: |config, index, cell| !(config.mac.tti_bundling && index > 0 && cell.uplink),
    },
    Constraint {
        keys: [("mac", "tti_bundling"), ("cell", "eimta")],
        clause: "TS 36.331 6.3.2",
        demand: "bundling cannot go with eIMTA",
        holds: |config, _, cell| !(config.mac.tti_bundling && cell.eimta),
    },
    Constraint {
        keys: [("mac", "tti_bundling"), ("cell", "ul_transmission_mode")],
        clause: "TS 36.213 8",
        demand: "only mode 1 has processes for bundling",
        holds: |config, _, cell| !(config.mac.tti_bundling && cell.has_two_blocks()),
    },
    Constraint {
        keys: [("pucch", "ack_mode"), ("cell", "duplex")],
        clause: "TS 36.213 10.1.2",
        demand: "multiplexing is for TDD",
        holds: |config, _, _| {
            !has_mode(config, &[AckMode::Multiplexing]) || config.primary().is_tdd()
        },
    },
    Constraint {
        keys: [("pucch", "ack_mode"), ("cell", "enabled")],
        clause: "TS 36.213 10.1.1",
        demand: "two cells need channel_selection or format3, and more need format3",
        holds: |config, _, _| {
            let count = config.serving().count();
            !(count > 1 && has_mode(config, ONE_CELL_MODES)
                || count > 2 && has_mode(config, SELECTING_MODES))
        },
    },
    Constraint {
        keys: [("pucch", "ack_mode"), ("cell", "tdd_config")],
        clause: "TS 36.213 10.1.3, 10.1.3A",
        demand: "multiplexing and channel selection cover at most four subframes, which DL-reference configuration 5 exceeds, as do 2 to 4 for an FDD cell",
        holds: |config, index, _| {
            !has_mode(config, SELECTING_MODES) || !association::Timing::of(config, index).is_long()
        },
    },
    Constraint {
        keys: [("pucch", "enabled"), ("cell", "tdd_config")],
        clause: "TS 36.213 10.2",
        demand: "DL-reference configuration 5 allows at most two cells",
        holds: |config, index, _| {
            let is_longest = association::Timing::of(config, index).reference == Some(5);
            !(config.pucch.enabled && is_longest && config.serving().count() > 2)
        },
    },
    Constraint {
        keys: [("pucch", "ack_mode"), ("cell", "eimta")],
        clause: "TS 36.213 10.1.3",
        demand: "eIMTA needs channel_selection or format3",
        holds: |config, _, cell| !(cell.eimta && has_mode(config, ONE_CELL_MODES)),
    },
    Constraint {
        keys: [("pucch", "ack_repetition"), ("pucch", "ack_mode")],
        clause: "TS 36.213 10.1.4",
        demand: "repetition is for the mode bundling",
        holds: |config, _, _| {
            config.pucch.ack_repetition == 1 || config.pucch.ack_mode == AckMode::Bundling
        },
    },
    Constraint {
        keys: [("cell", "srs_config_index"), ("cell", "duplex")],
        clause: "TS 36.213 8.2",
        demand: "FDD has the indices 0 to 636",
        holds: |_, _, cell| cell.is_tdd() || cell.srs_config_index <= Some(cadence::LAST_FDD_INDEX),
    },
    Constraint {
        keys: [("cell", "srs_request_index"), ("cell", "duplex")],
        clause: "TS 36.213 8.2",
        demand: "FDD has the indices 0 to 16, and TDD 1 to 24",
        holds: |_, _, cell| match cell.srs_request_index {
            index if cell.is_tdd() => index != Some(0),
            index => index <= Some(cadence::LAST_FDD_REQUEST_INDEX),
        },
    },
    Constraint {
        keys: [("cell", "srs_subframe_config"), ("cell", "duplex")],
        clause: "TS 36.211 5.5.3.3",
        demand: "TDD has the configurations 0 to 13",
        holds: |_, _, cell| !cell.is_tdd() || cell.srs_subframe_config != Some(14),
    },
    Constraint {
        keys: [("cell", "srs_bandwidth_config"), ("cell", "n_rb")],
        clause: "TS 36.211 5.5.3.2",
        demand: "the sounding band must fit the cell",
        holds: |_, _, cell| !cell.srs || sounding::band(cell, &mut ()).is_some(),
    },
];

const ONE_CELL_MODES: &[AckMode] = &[AckMode::Bundling, AckMode::Multiplexing];
const SELECTING_MODES: &[AckMode] = &[AckMode::Multiplexing, AckMode::ChannelSelection];

fn has_mode(config: &Config, modes: &[AckMode]) -> bool {
    config.pucch.enabled && modes.contains(&config.pucch.ack_mode)
}

/// Why a [`Config`] is not allowed.
///
/// ```
/// let mut config = harqgen_model::Config::default();
/// config.cells[0].uppts_pusch = true;
/// let error = config.validate().unwrap_err();
/// assert_eq!((error.setting(), error.cell()), (("cell", "uppts_pusch"), Some(0)));
/// assert!(error.clause().is_some_and(|it| it.starts_with("TS 36.")));
///
/// config.mac.max_harq_tx = 9;
/// let error = config.validate().unwrap_err();
/// assert_eq!((error.setting(), error.cell(), error.clause()), (("mac", "max_harq_tx"), None, None));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ConfigError(Cause);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Cause {
    OutOfRange { table: usize, field: &'static Field },
    Forbidden { keys: [Key; 2], demand: &'static str, clause: &'static str, cell: usize },
}

impl ConfigError {
    /// The table and the key of the setting to blame, as a configuration file names them.
    pub fn setting(&self) -> (&'static str, &'static str) {
        match self.0 {
            Cause::OutOfRange { table, field } => (Config::LAYOUTS[table].name, field.name),
            Cause::Forbidden { keys, .. } => keys[0],
        }
    }

    /// The index of the cell, if the fault involves a setting of one.
    pub fn cell(&self) -> Option<usize> {
        match self.0 {
            Cause::OutOfRange { table, .. } => table.checked_sub(SHARED_TABLES),
            Cause::Forbidden { keys, cell, .. } => {
                keys.iter().any(|it| it.0 == "cell").then_some(cell)
            }
        }
    }

    /// What forbids a combination of settings; none for a value that is out of range.
    pub fn clause(&self) -> Option<&'static str> {
        match self.0 {
            Cause::OutOfRange { .. } => None,
            Cause::Forbidden { clause, .. } => Some(clause),
        }
    }

    /// The two settings in conflict and their cell, unless a single setting is out of range.
    #[doc(hidden)]
    pub fn conflict(&self) -> Option<([Key; 2], usize)> {
        match self.0 {
            Cause::OutOfRange { .. } => None,
            Cause::Forbidden { keys, cell, .. } => Some((keys, cell)),
        }
    }
}

impl fmt::Display for ConfigError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Cause::OutOfRange { table, field } => {
                write!(f, "{}.{}", Config::LAYOUTS[table].name, field.name)?;
                if table > SHARED_TABLES {
                    write!(f, " of cell {}", table - SHARED_TABLES)?;
                }
                write!(f, " is out of range; it can be {}", field.domain.describe())
            }
            Cause::Forbidden { keys: [first, second], demand, clause, cell } => {
                write!(f, "{}.{} conflicts with {}.{}", first.0, first.1, second.0, second.1)?;
                if cell > 0 {
                    write!(f, " in cell {cell}")?;
                }
                write!(f, ": {demand} ({clause})")
            }
        }
    }
}

impl std::error::Error for ConfigError {}

impl Config {
    /// Checks every setting's range, and the combinations that the standard forbids.
    pub fn validate(&self) -> Result<(), ConfigError> {
        let Self { mac, gap, sps, pucch, ue, short, aul, .. } = self;
        let basic =
            [mac.illegal_field(), gap.illegal_field(), sps.illegal_field(), pucch.illegal_field()];
        let faults = (basic.into_iter().chain([
            ue.illegal_field(),
            short.illegal_field(),
            aul.illegal_field(),
        ]))
        .chain(self.cells.iter().map(Cell::illegal_field));
        if let Some((table, field)) = faults.enumerate().find_map(|(table, it)| Some((table, it?)))
        {
            return Err(ConfigError(Cause::OutOfRange { table, field }));
        }
        let words = self.to_words();
        for cell in (0..Self::MOST_CELLS).filter(|&it| it == 0 || self.cells[it].enabled) {
            let excluded = EXCLUSIONS.iter().filter(|it| it.applies(&words, cell));
            let broken = CONSTRAINTS.iter().filter(|it| !(it.holds)(self, cell, &self.cells[cell]));
            let mut faults = (excluded.map(|it| (it.keys(), it.demand, it.clause)))
                .chain(broken.map(|it| (it.keys, it.demand, it.clause)));
            if let Some((keys, demand, clause)) = faults.next() {
                return Err(ConfigError(Cause::Forbidden { keys, demand, clause, cell }));
            }
        }
        Ok(())
    }
}
