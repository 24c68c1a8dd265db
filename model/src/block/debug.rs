//! The architectural state, as the debug port shows it.

use super::Block;
use crate::cell_state::CellState;
use crate::declare::{Layout, Record, Word};
use crate::entity::GrantSlot;
use crate::hardware::Hardware;
use crate::process::{Buffer, Process};
use crate::random_access::Response;
use crate::sps::Schedule;
use crate::{Config, Time};

/// The width of a debug address.
pub const DEBUG_ADDRESS_BITS: u32 = 12;
/// The debug address of the time and the random access response.
pub const TIMING_ADDRESS: u16 = 0x800;
/// The debug address of the configured grant.
pub const SCHEDULE_ADDRESS: u16 = 0x801;
/// The debug address of the first cell's state. Those of the others follow.
pub const CELL_STATE_ADDRESS: u16 = 0x900;

record! {
    /// The block's idea of time.
    pub struct Timing = "timing" {
        /// The current subframe.
        now: Time = Time::default(), [0, 14];
        /// The lead time.
        lead: u8 = 0, [16, 3];
    }
}

/// One word of the debug port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DebugWord {
    /// A process of a cell's transport block, and its grant.
    Process {
        /// The cell.
        cell: u8,
        /// The block.
        tb: u8,
        /// Its place among that block's processes.
        number: u8,
    },
    /// The time and the response.
    Timing,
    /// The configured grant.
    Schedule,
    /// The state of a cell.
    Cell(u8),
}

/// Every word that holds state. All other addresses read 0.
pub fn debug_words(hardware: Hardware) -> impl Iterator<Item = DebugWord> {
    let cells = 0..hardware.cells as u8;
    let blocks =
        cells.clone().flat_map(move |cell| (0..hardware.blocks() as u8).map(move |tb| (cell, tb)));
    let processes = blocks.flat_map(move |(cell, tb)| {
        (0..hardware.processes() as u8).map(move |number| DebugWord::Process { cell, tb, number })
    });
    let states = cells.filter(move |_| hardware.tdd || hardware.aggregates()).map(DebugWord::Cell);
    processes
        .chain([DebugWord::Timing])
        .chain(hardware.sps.then_some(DebugWord::Schedule))
        .chain(states)
}

/// What a block still has to do, if no more input comes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outlook {
    /// Nothing.
    Idle,
    /// Work that will end.
    Busy,
    /// A configured grant, which may recur for ever.
    Recurring,
}

impl DebugWord {
    /// Its address.
    pub fn address(self) -> u16 {
        match self {
            Self::Process { cell, tb, number } => {
                u16::from(cell) << 6 | u16::from(tb << 5 | number)
            }
            Self::Timing => TIMING_ADDRESS,
            Self::Schedule => SCHEDULE_ADDRESS,
            Self::Cell(cell) => CELL_STATE_ADDRESS + u16::from(cell),
        }
    }

    /// What its lower and its upper 64 bits hold.
    pub fn halves(self) -> [Layout; 2] {
        const UNUSED: Layout = Layout::bare("unused", "");
        match self {
            Self::Process { .. } => [Buffer::LAYOUT, GrantSlot::LAYOUT],
            Self::Timing => [Timing::LAYOUT, Response::LAYOUT],
            Self::Schedule => [Schedule::LAYOUT, UNUSED],
            Self::Cell(_) => [CellState::LAYOUT, UNUSED],
        }
    }

    /// Whether it can have any effect while `config` is in force.
    pub fn is_live(self, config: &Config) -> bool {
        let cell_of = |index: u8| config.cells[usize::from(index)];
        match self {
            Self::Process { cell, tb, .. } => {
                cell_of(cell).enabled && tb < cell_of(cell).ul_transmission_mode
            }
            Self::Cell(cell) => cell_of(cell).enabled,
            Self::Timing | Self::Schedule => true,
        }
    }

    /// What its contents `word` say of the future.
    pub fn outlook(self, word: Word) -> Outlook {
        let is_idle = match self {
            Self::Schedule if Schedule::unpack(word).is_some_and(|it| it.is_running()) => {
                return Outlook::Recurring;
            }
            Self::Schedule | Self::Cell(_) => true,
            Self::Timing => Response::unpack(word >> 64).is_some_and(|it| !it.is_waiting()),
            Self::Process { .. } => Buffer::unpack(word)
                .zip(GrantSlot::unpack(word >> 64))
                .is_some_and(|(buffer, slot)| Process { buffer, slot }.is_idle()),
        };
        if is_idle { Outlook::Idle } else { Outlook::Busy }
    }
}

impl std::fmt::Display for DebugWord {
    /// The start of its fields' names, where their layout does not say enough.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Process { cell, tb, number } => {
                write!(f, "cell[{cell}].tb[{tb}].process[{number}].")
            }
            Self::Cell(cell) => write!(f, "cell[{cell}]."),
            Self::Timing | Self::Schedule => Ok(()),
        }
    }
}

impl Block {
    /// What the debug port shows for `word`.
    pub fn debug_word(&self, word: DebugWord) -> Word {
        let ue = &self.ue;
        match word {
            DebugWord::Process { cell, tb, number } => {
                let Process { buffer, slot } =
                    &ue.cells[usize::from(cell)].blocks[usize::from(tb)][usize::from(number)];
                // Most are blank, and packing is the dearer part of a comparison.
                let slot = if *slot == GrantSlot::default() { 0 } else { slot.pack() };
                slot << 64 | if *buffer == Buffer::default() { 0 } else { buffer.pack() }
            }
            DebugWord::Timing => {
                ue.response.pack() << 64 | Timing { now: ue.now(), lead: ue.lead }.pack()
            }
            DebugWord::Schedule => ue.schedule.pack(),
            DebugWord::Cell(cell) => ue.cells[usize::from(cell)].state.pack(),
        }
    }
}
