//! The architectural state, as the debug port shows it.

use super::Block;
use crate::Time;
use crate::declare::{Layout, Record, Word};
use crate::entity::GrantSlot;
use crate::hardware::Hardware;
use crate::process::{Buffer, State};
use crate::random_access::Response;
use crate::sps::Schedule;

/// The width of a debug address. Processes start at 0.
pub const DEBUG_ADDRESS_BITS: u32 = 12;
/// The debug address of the state that belongs to no process.
pub const TIMING_ADDRESS: u16 = 0x800;
/// The debug address of the configured grant.
pub const SCHEDULE_ADDRESS: u16 = 0x801;

record! {
    /// The block's idea of time.
    pub struct Timing = "timing" {
        /// The current subframe.
        now: Time = Time::default(), [0, 14];
        /// The process of the frame's first uplink subframe in TDD; 0 in FDD.
        first_process: u8 = 0, [16, 3];
    }
}

/// One word of the debug port.
#[derive(Debug, Clone, Copy)]
pub struct DebugWord {
    /// Its address.
    pub address: u16,
    /// What its lower and its upper 64 bits hold.
    pub halves: [Layout; 2],
}

/// Every word that holds state. All other addresses read 0.
pub fn debug_words(hardware: Hardware) -> impl Iterator<Item = DebugWord> {
    let process = |address| DebugWord { address, halves: [Buffer::LAYOUT, GrantSlot::LAYOUT] };
    let timing = DebugWord { address: TIMING_ADDRESS, halves: [Timing::LAYOUT, Response::LAYOUT] };
    let halves = [Schedule::LAYOUT, Layout::bare("unused", "")];
    let schedule = hardware.sps.then_some(DebugWord { address: SCHEDULE_ADDRESS, halves });
    (0..hardware.processes() as u16).map(process).chain([timing]).chain(schedule)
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
    /// What its contents `word` say of the future.
    pub fn outlook(&self, word: Word) -> Outlook {
        let is_idle = match self.address {
            SCHEDULE_ADDRESS if Schedule::unpack(word).is_some_and(|it| it.is_running()) => {
                return Outlook::Recurring;
            }
            SCHEDULE_ADDRESS => true,
            TIMING_ADDRESS => Response::unpack(word >> 64).is_some_and(|it| !it.is_waiting()),
            _ => {
                Buffer::unpack(word).is_some_and(|buffer| buffer.state == State::Empty)
                    && GrantSlot::unpack(word >> 64).is_some_and(|slot| !slot.is_taken())
            }
        };
        if is_idle { Outlook::Idle } else { Outlook::Busy }
    }
}

impl Block {
    /// What the debug port shows at `address`, which is that of one of the [`debug_words`].
    pub fn debug_word(&self, address: u16) -> Word {
        let ue = &self.ue;
        match ue.processes.get(usize::from(address)) {
            Some(process) => process.slot.pack() << 64 | process.buffer.pack(),
            None if address == TIMING_ADDRESS => {
                let timing = Timing { now: ue.now(), first_process: ue.numbering.first_process };
                ue.response.pack() << 64 | timing.pack()
            }
            None if address == SCHEDULE_ADDRESS => ue.schedule.pack(),
            None => 0,
        }
    }
}
