//! Drives a block's pins through a subframe, and checks the protocol of each port.

use fastrand::Rng;
use harqgen_codegen::internal::{InputPins, OutputPins};
use harqgen_model::internal::{
    ADDRESS_BITS, BusReply, CONTROL_ADDRESS, DEBUG_ADDRESS_BITS, DebugWord, Hardware, Word,
    debug_words, lane_mask,
};
use harqgen_model::{Input, Time};

use super::Device;
use super::axi::{self, Manager};
use crate::engine::{Engine, Fault, Observation};
use crate::stimulus::{Stimulus, Subframe};

/// Far more clocks than any work takes under any back-pressure here.
const PATIENCE: u32 = 5000;

/// A block's pins as an engine.
pub struct Driver<D> {
    /// The block.
    pub device: D,
    /// The number of clocks given.
    pub clocks: u64,
    hardware: Hardware,
    /// Decides back-pressure, pauses and the levels of unused pins. Without it there are none.
    seed: Option<u64>,
    rng: Rng,
    /// Of 256 clocks in this subframe, how many refuse an output word.
    stalls: u8,
    started: bool,
    inputs: InputPins,
    outputs: OutputPins,
    /// An output word that was offered and not taken.
    refused: Option<Word>,
    /// A bit for each of the last clocks, the latest lowest: whether it took an input word.
    taken: u8,
    words: Vec<Word>,
}

pub(super) type Checked<T = ()> = Result<T, Fault>;

fn fault(subject: &str, expected: impl ToString, actual: impl ToString) -> Fault {
    Fault {
        subject: subject.to_owned(),
        expected: expected.to_string(),
        actual: actual.to_string(),
    }
}

pub(super) fn expect(port: &str, expected: Word, actual: impl Into<Word>) -> Checked {
    match actual.into() {
        actual if actual == expected => Ok(()),
        actual => Err(fault(port, format!("{expected:#x}"), format!("{actual:#x}"))),
    }
}

impl<D: Device> Driver<D> {
    /// A driver that is as awkward as the protocols allow if there is a `seed`, and else prompt.
    pub fn new(device: D, hardware: Hardware, seed: Option<u64>) -> Self {
        Self {
            device,
            clocks: 0,
            hardware,
            seed,
            rng: Rng::with_seed(0),
            stalls: 0,
            started: false,
            inputs: InputPins::default(),
            outputs: OutputPins::default(),
            refused: None,
            taken: 0,
            words: Vec::new(),
        }
    }

    /// True once in `times`, if the driver is awkward.
    fn once_in(&mut self, times: u8) -> bool {
        self.seed.is_some() && self.rng.u8(..times) == 0
    }

    fn clock_unchecked(&mut self) -> Checked {
        self.clocks += 1;
        self.inputs.out_ready_i = u32::from(self.stalls == 0 || self.rng.u8(..) >= self.stalls);
        self.device.clock(&self.inputs, &mut self.outputs).map_err(|why| {
            match why.split_once("Assertion failed in ") {
                Some((_, rest)) => {
                    let scope = rest.split(':').next().unwrap_or(rest);
                    let name = scope.rsplit('.').next().unwrap_or(scope);
                    fault(&format!("assertion {name}"), "holds", "fails")
                }
                None => fault("simulation", "running", why),
            }
        })
    }

    fn clock(&mut self) -> Checked {
        self.clock_unchecked()?;
        let OutputPins { in_ready_o, dbg_valid_o, dbg_data_o, .. } = self.outputs;
        if self.taken & 0b10 != 0 {
            expect("dbg_valid_o during the work on a word", 0, dbg_valid_o)?;
        }
        if dbg_valid_o == 0 {
            expect("dbg_data_o without dbg_valid_o", 0, dbg_data_o)?;
        }
        self.taken = self.taken << 1 | u8::from(self.inputs.in_valid_i & in_ready_o != 0);
        let offered = (self.outputs.out_valid_o != 0).then_some(self.outputs.out_data_o);
        if let Some(refused) = self.refused.take() {
            expect("out_valid_o under back-pressure", 1, self.outputs.out_valid_o)?;
            expect("out_data_o under back-pressure", refused, self.outputs.out_data_o)?;
        }
        if offered.is_some() {
            expect("idle_o while a word is offered", 0, self.outputs.idle_o)?;
            if self.inputs.out_ready_i != 0 {
                self.words.extend(offered);
            } else {
                self.refused = offered;
            }
        }
        Ok(())
    }

    fn clock_until(&mut self, port: &str, level: fn(&OutputPins) -> u32) -> Checked {
        for _ in 0..PATIENCE {
            self.clock()?;
            if level(&self.outputs) != 0 {
                return Ok(());
            }
        }
        Err(fault(port, "high in time", format!("low for {PATIENCE} clocks")))
    }

    /// Puts rubbish on every pin that the block must be ignoring.
    fn scramble(&mut self) {
        let Self { rng, inputs, .. } = self;
        (inputs.in_data_i, inputs.sfn_i, inputs.subframe_i) =
            (rng.u128(..), rng.u32(..1024), rng.u32(..16));
        (inputs.pwrite_i, inputs.pwdata_i, inputs.pstrb_i) =
            (rng.u32(..2), rng.u32(..), rng.u32(..16));
        // The address stays: another device's transfer at it must not reach the register.
        (inputs.penable_i, inputs.pprot_i) = (rng.u32(..2), rng.u32(..8));
        inputs.dbg_addr_i = rng.u32(..1 << DEBUG_ADDRESS_BITS);
        if self.hardware.axi4_lite {
            axi::scramble(inputs, rng);
        }
    }

    fn offer(&mut self, word: Word) -> Checked {
        (self.inputs.in_valid_i, self.inputs.in_data_i) = (1, word);
        self.clock_until("in_ready_o", |pins| pins.in_ready_o)?;
        self.inputs.in_valid_i = 0;
        Ok(())
    }

    fn strobe(&mut self, sfn: u16, subframe: u8) -> Checked {
        (self.inputs.tti_i, self.inputs.sfn_i, self.inputs.subframe_i) =
            (1, sfn.into(), subframe.into());
        self.clock()?;
        self.inputs.tti_i = 0;
        Ok(())
    }

    fn open(&mut self, time: u64) -> Checked {
        let time = Time::from_count(time);
        self.strobe(time.sfn(), time.subframe())
    }

    fn settle(&mut self) -> Checked {
        self.clock_until("idle_o", |pins| pins.idle_o)
    }

    fn reset(&mut self, time: u64) -> Checked {
        if self.started {
            self.settle()?;
            // Start work that the reset then cuts short.
            let kept = self.words.len();
            self.open(time + 1)?;
            for _ in 0..self.rng.u8(..24) {
                self.clock()?;
            }
            self.words.truncate(kept);
        }
        (self.started, self.refused, self.taken, self.inputs.rst_ni) = (true, None, 0, 0);
        self.clock_unchecked()?;
        self.inputs.rst_ni = 1;
        // A word may be offered before the block knows the time. It must wait, and is no overrun.
        let (is_early, nothing) = (self.once_in(2), Input::Idle.to_word());
        (self.inputs.in_valid_i, self.inputs.in_data_i) = (is_early.into(), nothing);
        let waited = if self.once_in(2) { 160 } else { 1 };
        for _ in 0..waited {
            self.clock()?;
            let pins = self.outputs;
            expect("in_ready_o before the first strobe", 0, pins.in_ready_o)?;
            expect("out_valid_o after a reset", 0, pins.out_valid_o)?;
            expect("out_data_o after a reset", 0, pins.out_data_o)?;
            expect("error_o after a reset", 0, pins.error_o)?;
            expect("axi_bvalid_o after a reset", 0, pins.axi_bvalid_o)?;
            expect("axi_rvalid_o after a reset", 0, pins.axi_rvalid_o)?;
        }
        self.open(time)?;
        if is_early {
            self.offer(nothing)?;
        }
        self.settle()
    }

    /// Reads a register, or writes a value to its byte lanes.
    pub fn transfer(&mut self, address: u16, write: Option<(u32, u8)>) -> Checked<BusReply> {
        if !self.hardware.programmable {
            let (value, lanes) = write.unwrap_or_default();
            self.inputs.error_clear_i = value & lane_mask(lanes & 0b11);
            self.clock()?;
            self.inputs.error_clear_i = 0;
            return Ok(BusReply::default());
        }
        let address = u32::from(address) % (1 << ADDRESS_BITS);
        if self.hardware.axi4_lite {
            self.axi_transfer(address, write)
        } else {
            self.apb_transfer(address, write)
        }
    }

    fn axi_transfer(&mut self, address: u32, write: Option<(u32, u8)>) -> Checked<BusReply> {
        let rng = self.seed.map(|_| self.rng.fork());
        let mut manager = Manager::new(self.hardware, address, write, rng);
        for _ in 0..PATIENCE {
            manager.drive(&mut self.inputs);
            self.clock()?;
            if let Some(reply) = manager.observe(&mut self.inputs, &self.outputs)? {
                return Ok(reply);
            }
        }
        Err(fault("the AXI4-Lite response", "in time", format!("none for {PATIENCE} clocks")))
    }

    fn apb_transfer(&mut self, address: u32, write: Option<(u32, u8)>) -> Checked<BusReply> {
        let (value, lanes) = write.unwrap_or_default();
        let pins = &mut self.inputs;
        (pins.psel_i, pins.penable_i, pins.pwrite_i) = (1, 0, write.is_some().into());
        (pins.paddr_i, pins.pstrb_i) = (address, lanes.into());
        pins.pwdata_i = write.map_or(pins.pwdata_i, |_| value);
        self.clock()?;
        expect("pslverr_o in the setup phase", 0, self.outputs.pslverr_o)?;
        self.inputs.penable_i = 1;
        self.clock()?;
        self.inputs.psel_i = 0;
        expect("pready_o", 1, self.outputs.pready_o)?;
        let data = if write.is_some() { 0 } else { self.outputs.prdata_o };
        Ok(BusReply { data, error: self.outputs.pslverr_o != 0 })
    }

    fn apply(&mut self, stimulus: Stimulus, time: u64, seen: &mut Observation) -> Checked {
        match stimulus {
            Stimulus::Word(word) => self.offer(word)?,
            Stimulus::Read { address } => seen.replies.push(self.transfer(address, None)?),
            Stimulus::Write { address, value, lanes } => {
                seen.replies.push(self.transfer(address, Some((value, lanes)))?);
            }
            Stimulus::Reset => self.reset(time)?,
            Stimulus::BadStrobe => {
                let subframe = self.rng.u8(10..16);
                self.strobe(Time::from_count(time).sfn(), subframe)?;
            }
            Stimulus::DoubleStrobe
            | Stimulus::LateWord
            | Stimulus::LateApply
            | Stimulus::TimeJump
            | Stimulus::Mark => {}
        }
        if self.once_in(4) {
            self.scramble();
            for _ in 0..self.rng.u8(..8) {
                self.clock()?;
            }
        }
        Ok(())
    }

    /// Ends the subframe. The strobe does not wait for the work on the last word.
    fn close(&mut self, subframe: &Subframe) -> Checked {
        let nothing = Input::Idle.to_word();
        let is_late = subframe.has(Stimulus::LateWord);
        if is_late {
            self.offer(nothing)?;
            self.inputs.in_valid_i = 1;
        }
        // A word that is taken in the strobe's own clock is in time.
        let is_just_in_time = !is_late && self.once_in(32);
        if is_just_in_time {
            self.clock_until("in_ready_o", |pins| pins.in_ready_o)?;
            (self.inputs.in_valid_i, self.inputs.in_data_i) = (1, nothing);
        }
        self.open(subframe.next)?;
        self.inputs.in_valid_i &= u32::from(!is_just_in_time);
        if subframe.has(Stimulus::DoubleStrobe) {
            self.open(subframe.next + 1)?;
        }
        // A word of the next subframe may come at once, and must wait.
        if is_late || self.once_in(16) {
            self.offer(nothing)?;
        }
        if subframe.has(Stimulus::LateApply) && self.hardware.programmable {
            self.transfer(CONTROL_ADDRESS, Some((1, 1)))?;
        }
        if self.once_in(4) {
            self.scramble();
        }
        self.settle()
    }

    /// Presents `address` to the debug port, and returns the word of the address before it.
    fn debug_read(&mut self, address: u16) -> Checked<Word> {
        self.inputs.dbg_addr_i = address.into();
        self.clock()?;
        expect("dbg_valid_o", 1, self.outputs.dbg_valid_o)?;
        expect("idle_o with nothing to do", 1, self.outputs.idle_o)?;
        Ok(self.outputs.dbg_data_o)
    }
}

impl<D: Device> Engine for Driver<D> {
    fn hardware(&self) -> Hardware {
        self.hardware
    }

    fn run(&mut self, subframe: &Subframe, seen: &mut Observation) -> Checked {
        seen.clear();
        // Seeded by time, so that a subframe is paced alike when others are shrunk away.
        self.rng.seed(self.seed.unwrap_or(0) ^ subframe.time.wrapping_mul(0x9E37_79B9_7F4A_7C15));
        self.stalls = if self.once_in(4) { self.rng.u8(64..240) } else { 0 };
        if !self.started {
            self.reset(subframe.time)?;
        }
        for &stimulus in &subframe.stimuli {
            self.apply(stimulus, subframe.time, seen)?;
        }
        self.close(subframe)?;
        seen.words.append(&mut self.words);
        (seen.errors, seen.interrupt) = (self.outputs.error_o, self.outputs.irq_o != 0);
        Ok(())
    }

    fn read_state(&mut self, words: &[DebugWord], seen: &mut Observation) -> Checked {
        // One bit away from an address that holds state, and holding none.
        let lowest = if self.rng.bool() { 0 } else { words.len().saturating_sub(4) };
        let near = words[self.rng.usize(lowest..words.len())].address();
        let vacant = near ^ (1 << self.rng.u32(..DEBUG_ADDRESS_BITS));
        let probes_vacant =
            self.once_in(8) && debug_words(self.hardware).all(|word| word.address() != vacant);
        let mut addresses = words.iter().map(|word| word.address()).chain([vacant]);
        self.debug_read(addresses.next().unwrap_or(vacant))?;
        for (&word, next) in words.iter().zip(addresses) {
            seen.state.push((word, self.debug_read(next)?));
        }
        if probes_vacant {
            expect("dbg_data_o at a vacant address", 0, self.debug_read(0)?)?;
        }
        Ok(())
    }
}
