//! The architectural state, as the debug port shows it.

use super::Block;
use crate::Time;
use crate::asynchronous::autonomous::{AulGrant, AulRetx, AulShared};
use crate::asynchronous::grant_ext::{AsyncGrant, GrantExt};
use crate::asynchronous::grant_queue::{Bookings, HORIZON, RING};
use crate::asynchronous::job::{Job, Lookahead};
use crate::asynchronous::laa::{Occupation, Triggers};
use crate::asynchronous::narrowband::Wait;
use crate::asynchronous::short::{LONGEST_SHORT_DELAY, Progress, Sharing, Skips, SttiState};
use crate::asynchronous::timing::FURTHEST_REPEATED;
use crate::bundling::{FIRST_BUNDLE, MOST_BUNDLES};
use crate::cell_state::CellState;
use crate::control::Control;
use crate::control::association::OLDEST;
use crate::control::window::Reception;
use crate::declare::{Layout, Record, Word};
use crate::entity::PendingGrant;
use crate::hardware::{Feature, Hardware};
use crate::process::{Buffer, Process};
use crate::pusch_timing::SHORT_LEAD;
use crate::random_access::Response;
use crate::sps::Schedule;

/// The width of a debug address.
pub const DEBUG_ADDRESS_BITS: u32 = 12;
/// The debug address of the first word that the whole UE shares. The others follow.
pub const SHARED_ADDRESS: u16 = 0x800;
/// The debug address of the first cell's queued grant for this subframe. Each cell has 64 addresses: 32 by
/// the subframes ahead, then 32 by the slots or subslots ahead, or in NB-IoT by the process.
pub const ASYNC_ADDRESS: u16 = 0x400;
/// The debug address of the first cell's latest reception. Each cell has 16 addresses, by age.
pub const RECEPTION_ADDRESS: u16 = 0xA00;
/// The debug address of the first cell's state. Those of the others follow.
pub const CELL_STATE_ADDRESS: u16 = 0x900;
/// The debug address of the first cell's first [`Own`] word. Each such word has 8 addresses, by cell.
const OWN_ADDRESS: u16 = 0x940;

record! {
    /// The block's idea of time.
    pub struct Timing = "timing" {
        /// The current subframe.
        now: Time = Time::default(), [0, 14];
        /// The lead time.
        lead: u8 = 0, [16, 3];
    }
}

choice! {
    /// A debug word that the whole UE shares.
    pub enum Shared {
        /// The time and the response.
        Timing = "timing",
        /// The configured grant.
        Schedule = "schedule",
        /// The state of uplink control.
        Control = "control",
        /// The state of the repetition engine.
        Job = "job",
        /// Its grant, while it has a job.
        JobGrant = "job_grant",
        /// The wait of each NB-IoT process.
        Waits = "waits",
        /// The time within the subframe, and the HARQ-ACK of the short TTI.
        Progress = "progress",
        /// What autonomous uplink has once.
        AulShared = "aul_shared",
    }
}

choice! {
    /// A debug word that each cell has for asynchronous HARQ.
    pub enum Own {
        /// The state of its short TTI.
        SttiState = "stti_state",
        /// What that can take from whole subframes.
        Skips = "skips",
        /// The grants that wait for trigger B, and the eNB's occupancy.
        Triggers = "triggers",
        /// Its autonomous uplink.
        AulGrant = "aul_grant",
    }
}

impl Own {
    /// Whether a block with `hardware` has it.
    pub fn is_in(self, hardware: &Hardware) -> bool {
        if matches!(self, Self::SttiState | Self::Skips) {
            hardware.short_tti
        } else {
            hardware.laa
        }
    }
}

impl Shared {
    /// Whether a block with `hardware` has it.
    pub fn is_in(self, hardware: &Hardware) -> bool {
        match self {
            Self::Timing => true,
            Self::Schedule => hardware.sps,
            Self::Control => hardware.signals(),
            Self::Job | Self::JobGrant => hardware.repeats(),
            Self::Waits => hardware.nb_iot,
            Self::Progress => hardware.short_tti,
            Self::AulShared => hardware.laa,
        }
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
    /// One that the whole UE shares.
    Shared(Shared),
    /// The state of a cell.
    Cell(u8),
    /// Another word of a cell.
    Own(Own, u8),
    /// What a cell received.
    Reception {
        /// The cell.
        cell: u8,
        /// How many subframes ago.
        age: u8,
    },
    /// A queued grant of a cell.
    AsyncGrant {
        /// The cell.
        cell: u8,
        /// Its place among that cell's addresses.
        place: u8,
    },
}

/// The places that can have a grant of `cell`.
fn async_places(hardware: Hardware, cell: u8) -> impl Iterator<Item = u8> {
    let (nearest, furthest) =
        if hardware.laa && cell > 0 { (1, HORIZON) } else { (SHORT_LEAD, FURTHEST_REPEATED) };
    let subframes = (nearest..=furthest).filter(move |_| hardware.books_subframes());
    let others = match cell {
        _ if hardware.short_tti => LONGEST_SHORT_DELAY + 1,
        0 if hardware.nb_iot => 2,
        _ => 0,
    };
    subframes.chain((0..others).map(|place| RING as u8 + place))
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
    let async_grants = (cells.clone()).flat_map(move |cell| {
        async_places(hardware, cell).map(move |place| DebugWord::AsyncGrant { cell, place })
    });
    let shared = Shared::ALL.iter().filter(move |it| it.is_in(&hardware));
    let own = (Own::ALL.iter().filter(move |it| it.is_in(&hardware)))
        .flat_map(move |&it| (0..hardware.cells as u8).map(move |cell| DebugWord::Own(it, cell)));
    let states = cells.filter(move |_| hardware.has_cell_states() || hardware.books_subframes());
    processes
        .chain(receptions)
        .chain(async_grants)
        .chain(shared.map(|&it| DebugWord::Shared(it)))
        .chain(states.map(DebugWord::Cell))
        .chain(own)
}

impl DebugWord {
    /// Its address.
    pub fn address(self) -> u16 {
        match self {
            Self::Process { cell, tb, number } => {
                u16::from(cell) << 6 | u16::from(tb << 5 | number)
            }
            Self::Shared(word) => SHARED_ADDRESS + word as u16,
            Self::Cell(cell) => CELL_STATE_ADDRESS + u16::from(cell),
            Self::Own(word, cell) => OWN_ADDRESS + 8 * word as u16 + u16::from(cell),
            Self::Reception { cell, age } => RECEPTION_ADDRESS + u16::from(cell << 4 | age),
            Self::AsyncGrant { cell, place } => {
                ASYNC_ADDRESS + (u16::from(cell) << 6 | u16::from(place))
            }
        }
    }

    /// What its lower and its upper 64 bits hold.
    pub fn halves(self) -> [Layout; 2] {
        const UNUSED: Layout = Layout::bare("unused", "");
        match self {
            Self::Process { .. } => [Buffer::LAYOUT, PendingGrant::LAYOUT],
            Self::Cell(_) => [CellState::LAYOUT, Bookings::LAYOUT],
            Self::Reception { .. } => [Reception::LAYOUT, UNUSED],
            Self::AsyncGrant { .. } | Self::Shared(Shared::JobGrant) => {
                [PendingGrant::LAYOUT, GrantExt::LAYOUT]
            }
            Self::Shared(Shared::Timing) => [Timing::LAYOUT, Response::LAYOUT],
            Self::Shared(Shared::Schedule) => [Schedule::LAYOUT, GrantExt::LAYOUT],
            Self::Shared(Shared::Control) => [Control::LAYOUT, UNUSED],
            Self::Shared(Shared::Job) => [Job::LAYOUT, Lookahead::LAYOUT],
            Self::Shared(Shared::Waits) => [Wait::LAYOUT; 2],
            Self::Shared(Shared::Progress) => [Progress::LAYOUT, UNUSED],
            Self::Shared(Shared::AulShared) => [AulShared::LAYOUT, UNUSED],
            Self::Own(Own::SttiState, _) => [SttiState::LAYOUT, Sharing::LAYOUT],
            Self::Own(Own::Skips, _) => [Skips::LAYOUT, UNUSED],
            Self::Own(Own::Triggers, _) => [Triggers::LAYOUT, Occupation::LAYOUT],
            Self::Own(Own::AulGrant, _) => [AulGrant::LAYOUT, AulRetx::LAYOUT],
        }
    }

    /// Whether its contents `word` hold work that is outstanding. A run on the RTL has only these to go by.
    pub fn is_busy(self, word: Word) -> bool {
        fn is<T: Record>(word: Word, is_busy: impl Fn(&T) -> bool) -> bool {
            T::unpack(word).is_none_or(|it| is_busy(&it))
        }
        let upper = word >> 64;
        match self {
            Self::Process { .. } => {
                is(word, |&buffer| is(upper, |&pending| !Process { buffer, pending }.is_idle()))
            }
            Self::Cell(_) => is(word, CellState::is_busy) || is(upper, Bookings::is_busy),
            Self::Shared(Shared::Timing) => is(upper, Response::is_waiting),
            Self::Shared(Shared::Control) => is(word, Control::is_busy),
            Self::Shared(Shared::Job) => is(word, Job::is_busy),
            Self::Shared(Shared::Waits) => is(word, Wait::is_busy) || is(upper, Wait::is_busy),
            Self::Shared(Shared::Progress) => is(word, Progress::is_busy),
            Self::Own(Own::SttiState, _) => is(word, SttiState::is_busy),
            Self::Own(Own::Triggers, _) => is(word, Triggers::is_busy),
            Self::Shared(_) | Self::Own(..) | Self::Reception { .. } | Self::AsyncGrant { .. } => {
                false
            }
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
            Self::Cell(cell) | Self::Own(_, cell) => write!(f, "cell[{cell}]."),
            Self::Reception { cell, age } => write!(f, "cell[{cell}].age[{age}]."),
            Self::AsyncGrant { cell, place } => write!(f, "cell[{cell}].async_grant[{place}]."),
            Self::Shared(Shared::JobGrant) => f.write_str("job."),
            Self::Shared(_) => Ok(()),
        }
    }
}

fn halves(lower: &impl Record, upper: &impl Record) -> Word {
    upper.pack() << 64 | lower.pack()
}

impl Block {
    /// Whether `word` can have any effect before the configuration changes.
    pub fn is_live(&self, word: DebugWord) -> bool {
        let config = self.ue.config();
        let cell_of = |index: u8| &config.cells[usize::from(index)];
        match word {
            DebugWord::Process { cell, tb, number } => {
                let setup = &self.ue.setups[usize::from(cell)];
                let is_used = usize::from(number) < FIRST_BUNDLE + MOST_BUNDLES
                    || setup.cell.has_short_tti()
                    || !setup.is_synchronous
                    || setup.has_asynchronous_sps;
                setup.cell.enabled && tb < setup.cell.ul_transmission_mode && is_used
            }
            DebugWord::Reception { cell, age } => {
                self.ue.cells[usize::from(cell)].state.pdsch_valid >> age & 1 == 1
            }
            DebugWord::AsyncGrant { cell, place } => self.async_grant(cell, place).is_some(),
            DebugWord::Cell(cell) => cell_of(cell).enabled,
            DebugWord::Shared(Shared::JobGrant) => self.ue.engine.job.active,
            DebugWord::Shared(Shared::Progress) => Feature::ShortTti.is_used_by(config),
            DebugWord::Shared(Shared::AulShared) => config.aul.enabled,
            DebugWord::Own(word, cell) => {
                let cell = cell_of(cell);
                let is_short = matches!(word, Own::SttiState | Own::Skips);
                cell.enabled && if is_short { cell.has_short_tti() } else { cell.is_laa() }
            }
            DebugWord::Shared(_) => true,
        }
    }

    fn async_grant(&self, cell: u8, place: u8) -> Option<&AsyncGrant> {
        let (ue, serving) = (&self.ue, &self.ue.cells[usize::from(cell)]);
        match place.checked_sub(RING as u8) {
            None => serving.bookings.has(place).then(|| &serving.async_grants[place]),
            Some(ahead) if serving.short.stti_state.booked >> ahead & 1 == 1 => {
                Some(&serving.short.async_grants[ahead])
            }
            Some(_) if cell > 0 => None,
            Some(process) => ue
                .waits
                .iter()
                .zip(&ue.waiting)
                .nth(process.into())
                .filter(|it| it.0.taken)
                .map(|it| it.1),
        }
    }

    /// What the debug port shows for `word`.
    pub fn debug_word(&self, word: DebugWord) -> Word {
        let (ue, async_grant) = (&self.ue, |it: &AsyncGrant| halves(&it.pending, &it.grant_ext));
        match word {
            DebugWord::Process { cell, tb, number } => {
                let Process { buffer, pending } =
                    &ue.cells[usize::from(cell)].blocks[usize::from(tb)][usize::from(number)];
                // Most are blank, and packing is the dearer part of a comparison.
                let pending = if *pending == PendingGrant::default() { 0 } else { pending.pack() };
                pending << 64 | if *buffer == Buffer::default() { 0 } else { buffer.pack() }
            }
            DebugWord::Cell(cell) => {
                halves(&ue.cells[usize::from(cell)].state, &ue.cells[usize::from(cell)].bookings)
            }
            DebugWord::Reception { cell, age } => {
                ue.cells[usize::from(cell)].reception(ue.now(), age).map_or(0, |it| it.pack())
            }
            DebugWord::AsyncGrant { cell, place } => {
                self.async_grant(cell, place).map_or(0, async_grant)
            }
            DebugWord::Shared(word) => match word {
                Shared::Timing => halves(&Timing { now: ue.now(), lead: ue.lead }, &ue.response),
                Shared::Schedule => halves(&ue.schedule, &ue.schedule_ext),
                Shared::Control => ue.control.pack(),
                Shared::Job => halves(&ue.engine.job, &ue.engine.lookahead),
                Shared::JobGrant => {
                    async_grant(&ue.engine.async_grant) * Word::from(ue.engine.job.active)
                }
                Shared::Waits => halves(&ue.waits[0], &ue.waits[1]),
                Shared::Progress => ue.progress.pack(),
                Shared::AulShared => ue.aul_shared.pack(),
            },
            DebugWord::Own(word, cell) => {
                let (serving, setup) =
                    (&ue.cells[usize::from(cell)], &ue.setups[usize::from(cell)]);
                match word {
                    Own::SttiState => halves(&serving.short.stti_state, &serving.short.sharing),
                    Own::Skips => serving.short.skips.pack(),
                    Own::Triggers => halves(&serving.triggers, &serving.channel),
                    Own::AulGrant => {
                        halves(&serving.autonomous.grant, &serving.autonomous.aul_retx(setup))
                    }
                }
            }
        }
    }
}
