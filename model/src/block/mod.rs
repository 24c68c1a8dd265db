//! The hardware block as its ports show it: words, registers, errors and debug state.

mod clocks;
mod debug;
mod registers;
mod sequencer;
mod signalling;

pub use clocks::{
    SETTLING_CLOCKS, further_stretches, most_signalling_stretches, most_stretches,
    signalling_clocks, strobe_clocks, walk_clocks, word_clocks,
};
pub use debug::{
    ASYNC_ADDRESS, CELL_STATE_ADDRESS, DEBUG_ADDRESS_BITS, DebugWord, Own, RECEPTION_ADDRESS,
    Shared, Timing, debug_words,
};
pub use registers::{
    ADDRESS_BITS, Access, BusReply, CELL_STRIDE, CONTROL_ADDRESS, ERROR_ADDRESS, Errors, REGISTERS,
    Register, lane_mask, register_map, setting_writes,
};
pub use sequencer::MACHINE as SEQUENCER;
pub use signalling::MACHINE as SIGNALLING;

use crate::declare::{Field, Named, Probe, Word};
use crate::entity::PendingGrant;
use crate::hardware::Hardware;
use crate::process::{Buffer, Process};
use crate::ue::Target;
use crate::{Config, ConfigError, Input, Model, Output, Rejected, Time};
use registers::RegisterFile;

/// The field that says which event a word holds.
pub const KIND: Field = Field::new(Named { name: "kind", doc: "The kind of event." }, 0, 6, None);

/// The model of a generated block, from its first strobe on.
#[derive(Debug, Clone)]
pub struct Block {
    ue: Model,
    registers: RegisterFile,
}

impl Block {
    /// The block after a reset and a strobe for `start`.
    pub fn new(hardware: Hardware, config: Config, start: Time) -> Result<Self, ConfigError> {
        let registers = RegisterFile::new(hardware, config);
        Ok(Self { ue: Model::new(registers.staged().unwrap_or(config), start)?, registers })
    }

    /// The UE inside.
    pub fn ue(&self) -> &Model {
        &self.ue
    }

    /// The PUSCH that a grant for `cell`, or its UL index LSB, can schedule now.
    pub fn target(&self, cell: usize, lsb: bool) -> Option<Target> {
        let setup = &self.ue.setups[cell];
        let is_in_use = self.ue.is_schedulable(setup);
        self.ue.target(setup, lsb, &mut ()).filter(|_| is_in_use && setup.cell.uplink)
    }

    /// Subframes to the HARQ-ACK of a PDSCH on `cell`, if one can come now; 0 without HARQ-ACK.
    pub fn ack_delay(&self, cell: usize) -> Option<u8> {
        let setup = &self.ue.setups[cell];
        let is_in_use = self.ue.is_schedulable(setup);
        self.ue
            .ack_delay(setup, (true, setup.cell.short_processing_time), &mut ())
            .filter(|_| is_in_use)
    }

    /// The number of processes that an asynchronous DCI for `cell` can name.
    pub fn process_count(&self, cell: usize) -> u8 {
        crate::asynchronous::timing::process_count(&self.ue.setups[cell])
    }

    /// Whether the repetition engine has a job.
    pub fn is_repeating(&self) -> bool {
        self.ue.engine.job.active
    }

    /// Whether the resources for SR, CSI and SRS are released.
    pub fn is_released(&self) -> bool {
        self.ue.control.released
    }

    /// Whether a random access response can come now.
    pub fn can_respond(&self) -> bool {
        self.ue.can_respond(&mut ())
    }

    /// Overwrites a process, so that a check can start from any state.
    pub fn force_process(&mut self, number: usize, buffer: Buffer, pending: PendingGrant) {
        self.ue.cells[0].blocks[0][number] = Process { buffer, pending };
    }

    /// Takes an input word, and gives `announce` its rejection or what it settles.
    #[inline]
    pub fn push(&mut self, word: Word, probe: &mut impl Probe, mut announce: impl FnMut(&Output)) {
        let input =
            Input::from_word(word).ok_or(Rejected { time: self.ue.now(), ..Rejected::default() });
        if let Err(rejected) = input.and_then(|input| self.ue.receive(input, probe)) {
            announce(&Output::Rejected(rejected));
        }
        self.ue.take_settled().iter().for_each(announce);
    }

    /// Takes the strobe that opens the subframe `next`.
    pub fn strobe(&mut self, next: Time, probe: &mut impl Probe) -> &[Output] {
        if let Some(request) = self.registers.take_request() {
            let adopted = request.is_some_and(|config| self.ue.reconfigure(config).is_ok());
            self.registers.errors.bad_config |= !adopted;
        }
        if next == self.ue.now().plus(1) {
            return self.ue.step_observed(probe);
        }
        self.registers.errors.time_jump = true;
        self.ue.jump_observed(next, probe);
        &[]
    }

    /// The sticky errors.
    pub fn errors(&self) -> Errors {
        self.registers.errors
    }

    /// The sticky errors, for faults of the pins that the model has no clock to see.
    pub fn errors_mut(&mut self) -> &mut Errors {
        &mut self.registers.errors
    }

    /// The level of the interrupt output.
    pub fn interrupt(&self) -> bool {
        self.registers.interrupt()
    }

    /// Reads a register.
    pub fn read(&self, address: u16) -> BusReply {
        self.registers.read(address)
    }

    /// Writes the bytes of a register that the bits of `lanes` select.
    pub fn write(&mut self, address: u16, value: u32, lanes: u8) -> BusReply {
        self.registers.write(address, value, lanes)
    }
}
