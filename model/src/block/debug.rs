//! The architectural state, as the debug port shows it.

use super::Block;
use crate::Time;
use crate::cell_state::CellState;
use crate::control::Control;
use crate::control::association::OLDEST;
use crate::control::window::Reception;
use crate::declare::{Layout, Record, Word};
use crate::entity::GrantSlot;
use crate::hardware::Hardware;
use crate::process::{Buffer, Process};
use crate::random_access::Response;
use crate::sps::Schedule;

/// The width of a debug address.
pub const DEBUG_ADDRESS_BITS: u32 = 12;
/// The debug address of the time and the random access response.
pub const TIMING_ADDRESS: u16 = 0x800;
/// The debug address of the configured grant.
pub const SCHEDULE_ADDRESS: u16 = 0x801;
/// The debug address of the state of uplink control.
pub const CONTROL_STATE_ADDRESS: u16 = 0x802;
/// The debug address of the first cell's latest reception. Each cell has 16 addresses, by age.
pub const RECEPTION_ADDRESS: u16 = 0xA00;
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
    /// The state of uplink control.
    Control,
    /// What a cell received.
    Reception {
        /// The cell.
        cell: u8,
        /// How many subframes ago.
        age: u8,
    },
}

/// Every word that holds state. All other addresses read 0.
pub fn debug_words(hardware: Hardware) -> impl Iterator<Item = DebugWord> {
    let cells = 0..hardware.cells as u8;
    let blocks =
        cells.clone().flat_map(move |cell| (0..hardware.blocks() as u8).map(move |tb| (cell, tb)));
    let processes = blocks.flat_map(move |(cell, tb)| {
        (0..hardware.processes() as u8).map(move |number| DebugWord::Process { cell, tb, number })
    });
    let histories = cells.clone().filter(move |_| hardware.pucch);
    let receptions =
        histories.flat_map(|cell| (0..=OLDEST).map(move |age| DebugWord::Reception { cell, age }));
    let states = cells.filter(move |_| hardware.has_cell_states()).map(DebugWord::Cell);
    processes
        .chain(receptions)
        .chain([DebugWord::Timing])
        .chain(hardware.sps.then_some(DebugWord::Schedule))
        .chain(hardware.signals().then_some(DebugWord::Control))
        .chain(states)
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
            Self::Control => CONTROL_STATE_ADDRESS,
            Self::Reception { cell, age } => RECEPTION_ADDRESS + u16::from(cell << 4 | age),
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
            Self::Control => [Control::LAYOUT, UNUSED],
            Self::Reception { .. } => [Reception::LAYOUT, UNUSED],
        }
    }

    /// Whether its contents `word` hold work that is outstanding.
    pub fn is_busy(self, word: Word) -> bool {
        match self {
            Self::Schedule | Self::Reception { .. } => false,
            Self::Cell(_) => CellState::unpack(word).is_none_or(|it| it.is_busy()),
            Self::Control => Control::unpack(word).is_none_or(|it| it.is_busy()),
            Self::Timing => Response::unpack(word >> 64).is_none_or(|it| it.is_waiting()),
            Self::Process { .. } => (Buffer::unpack(word).zip(GrantSlot::unpack(word >> 64)))
                .is_none_or(|(buffer, slot)| !Process { buffer, slot }.is_idle()),
        }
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
            Self::Reception { cell, age } => write!(f, "cell[{cell}].age[{age}]."),
            Self::Timing | Self::Schedule | Self::Control => Ok(()),
        }
    }
}

impl Block {
    /// Whether `word` can have any effect before the configuration changes.
    pub fn is_live(&self, word: DebugWord) -> bool {
        let cell_of = |index: u8| &self.ue.config().cells[usize::from(index)];
        match word {
            DebugWord::Process { cell, tb, .. } => {
                cell_of(cell).enabled && tb < cell_of(cell).ul_transmission_mode
            }
            DebugWord::Reception { cell, age } => {
                self.ue.cells[usize::from(cell)].state.heard >> age & 1 == 1
            }
            DebugWord::Cell(cell) => cell_of(cell).enabled,
            DebugWord::Timing | DebugWord::Schedule | DebugWord::Control => true,
        }
    }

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
            DebugWord::Control => ue.control.pack(),
            DebugWord::Reception { cell, age } => {
                ue.cells[usize::from(cell)].reception(ue.now(), age).map_or(0, |it| it.pack())
            }
        }
    }
}
