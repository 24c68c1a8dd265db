//! The radio configuration.

mod asynchronous;
mod constraints;
mod exclusions;
mod settings;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::declare::{Layout, Record, Word};
pub use asynchronous::*;
pub use constraints::{ConfigError, Key};
pub use exclusions::{EXCLUSIONS, Exclusion, Subject, Test};
pub use settings::*;

/// Whether this setting of a cell can change without restarting it.
pub fn is_live_setting(name: &str) -> bool {
    ["ul_", "dl_", "srs"].iter().any(|group| name.starts_with(group))
}

/// The tables that all cells share, which come first in [`Config::to_words`].
pub const SHARED_TABLES: usize = 7;
/// Every table of settings as the bits of its registers.
pub type SettingWords = [Word; SHARED_TABLES + Config::MOST_CELLS];

/// Everything that RRC tells the uplink. The default is one 20 MHz FDD cell without gaps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    /// Transmission limits and bundling.
    pub mac: Mac,
    /// Measurement gaps.
    pub gap: Gap,
    /// Semi-persistent scheduling.
    pub sps: Sps,
    /// HARQ-ACK and scheduling requests.
    pub pucch: Pucch,
    /// The kind of UE.
    pub ue: Ue,
    /// Short TTI.
    pub short: Short,
    /// Autonomous uplink.
    pub aul: Aul,
    /// The cells by their index. The first is the primary cell; the others count if `enabled`.
    /// The serde form may leave out the last ones, which are then disabled.
    #[serde(serialize_with = "all_cells", deserialize_with = "first_cells")]
    pub cells: [Cell; Self::MOST_CELLS],
}

fn first_cells<'de, D: Deserializer<'de>>(
    input: D,
) -> Result<[Cell; Config::MOST_CELLS], D::Error> {
    let (given, mut cells) = (Vec::<Cell>::deserialize(input)?, Config::default().cells);
    let Some(first) = cells.get_mut(..given.len()) else {
        let expected = format!("at most {} cells", Config::MOST_CELLS);
        return Err(de::Error::invalid_length(given.len(), &expected.as_str()));
    };
    first.copy_from_slice(&given);
    Ok(cells)
}

fn all_cells<S: Serializer>(
    cells: &[Cell; Config::MOST_CELLS],
    output: S,
) -> Result<S::Ok, S::Error> {
    output.collect_seq(cells)
}

impl Default for Config {
    fn default() -> Self {
        let cells = std::array::from_fn(|index| Cell { enabled: index == 0, ..Cell::default() });
        Self {
            mac: Mac::default(),
            gap: Gap::default(),
            sps: Sps::default(),
            pucch: Pucch::default(),
            ue: Ue::default(),
            short: Short::default(),
            aul: Aul::default(),
            cells,
        }
    }
}

impl Config {
    /// The most cells that a UE aggregates. Later versions keep this number.
    pub const MOST_CELLS: usize = 5;

    /// Which cells lose their state when this follows `old`. The primary cell takes all along.
    pub(crate) fn restarts(&self, old: &Self) -> [bool; Self::MOST_CELLS] {
        let live = Cell::LAYOUT.fields.iter().filter(|field| is_live_setting(field.name));
        let shape = live.fold(Word::MAX, |mask, field| mask & !field.mask());
        let differs =
            |index: usize| (self.cells[index].pack() ^ old.cells[index].pack()) & shape != 0;
        let shared = |it: &Self| (it.mac.tti_bundling, it.mac.e_harq_pattern, it.ue, it.short);
        let everything = differs(0) || shared(self) != shared(old);
        std::array::from_fn(|index| {
            let follows = self.cells[index].enabled && differs(self.scheduler(index));
            everything || differs(index) || follows
        })
    }
}

#[doc(hidden)]
impl Config {
    /// The layouts of the settings, in the order of [`Config::to_words`].
    pub const LAYOUTS: &[Layout] = &{
        let mut layouts = [Cell::LAYOUT; SHARED_TABLES + Self::MOST_CELLS];
        (layouts[0], layouts[1]) = (Mac::LAYOUT, Gap::LAYOUT);
        (layouts[2], layouts[3]) = (Sps::LAYOUT, Pucch::LAYOUT);
        (layouts[4], layouts[5], layouts[6]) = (Ue::LAYOUT, Short::LAYOUT, Aul::LAYOUT);
        layouts
    };

    /// The primary cell.
    pub fn primary(&self) -> &Cell {
        &self.cells[0]
    }

    /// The cells that are enabled, after their indices.
    pub fn serving(&self) -> impl Iterator<Item = (usize, &Cell)> + Clone {
        self.cells.iter().enumerate().filter(|(_, cell)| cell.enabled)
    }

    /// The index of the cell that schedules cell `index`.
    pub fn scheduler(&self, index: usize) -> usize {
        self.cells[index].scheduled_by.map_or(index, usize::from)
    }

    /// Whether cell `index` has synchronous HARQ.
    pub fn is_synchronous(&self, index: usize) -> bool {
        let cell = &self.cells[index];
        self.ue.class == Class::Lte && !cell.is_laa() && !cell.pusch_enhancements
    }

    /// Whether the repetition engine can have a job.
    pub fn has_engine(&self) -> bool {
        !self.is_synchronous(0) || self.sps.repetitions > 1
    }

    /// Whether SPS would use asynchronous processes.
    pub fn has_asynchronous_sps(&self) -> bool {
        self.has_engine() || self.sps.short_interval != ShortInterval::None
    }

    /// Whether the UE has HARQ-ACK, or sounding in any cell.
    pub fn is_signalling(&self) -> bool {
        self.pucch.enabled || self.serving().any(|(_, cell)| cell.srs)
    }

    /// The settings as register values.
    pub fn to_words(&self) -> SettingWords {
        let Self { mac, gap, sps, pucch, ue, short, aul, .. } = self;
        let shared =
            [mac.pack(), gap.pack(), sps.pack(), pucch.pack(), ue.pack(), short.pack(), aul.pack()];
        std::array::from_fn(|index| match index.checked_sub(SHARED_TABLES) {
            None => shared[index],
            Some(cell) => self.cells[cell].pack(),
        })
    }

    /// The settings in these register values, if each is within its range.
    pub fn from_words(words: SettingWords) -> Option<Self> {
        let [mac, gap, sps, pucch, ue, short, aul, cells @ ..] = words;
        let (ue, short, aul) = (Ue::unpack(ue)?, Short::unpack(short)?, Aul::unpack(aul)?);
        let (mac, gap, sps) = (Mac::unpack(mac)?, Gap::unpack(gap)?, Sps::unpack(sps)?);
        let mut config =
            Self { mac, gap, sps, pucch: Pucch::unpack(pucch)?, ue, short, aul, ..Self::default() };
        for (cell, word) in config.cells.iter_mut().zip(cells) {
            *cell = Cell::unpack(word)?;
        }
        Some(config)
    }
}
