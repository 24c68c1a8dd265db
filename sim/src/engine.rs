//! What the model and the RTL have in common: a subframe goes in, an observation comes out.

use harqgen_codegen::Design;
use harqgen_model::internal::{
    Block, BusReply, CONTROL_ADDRESS, DebugWord, Hardware, Probe, Record, Word,
};
use harqgen_model::{Output, Time};

use crate::stimulus::{Stimulus, Subframe};

/// Everything that a block showed during one subframe and at its end.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Observation {
    /// The output words, in order.
    pub words: Vec<Word>,
    /// The answer to each register read and write.
    pub replies: Vec<BusReply>,
    /// The sticky errors.
    pub errors: u32,
    /// The interrupt output.
    pub interrupt: bool,
    /// The debug words that were asked for.
    pub state: Vec<(DebugWord, Word)>,
}

impl Observation {
    /// Whether the state holds work that is outstanding.
    pub(crate) fn is_busy(&self) -> bool {
        self.state.iter().any(|&(at, word)| at.is_busy(word))
    }

    pub(crate) fn clear(&mut self) {
        self.words.clear();
        self.replies.clear();
        self.state.clear();
    }
}

/// A breach of the pin protocol, a failed assertion or a hang: the RTL cannot go on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    /// The port or assertion concerned.
    pub subject: String,
    /// What it should have done.
    pub expected: String,
    /// What it did.
    pub actual: String,
}

/// A block that can be run subframe by subframe. The first subframe starts from a reset.
pub trait Engine {
    /// What the block is built with.
    fn hardware(&self) -> Hardware;

    /// Applies the stimuli, gives the closing strobe, and replaces the contents of `seen`.
    fn run(&mut self, subframe: &Subframe, seen: &mut Observation) -> Result<(), Fault>;

    /// Adds these debug words to `seen`.
    fn read_state(&mut self, words: &[DebugWord], seen: &mut Observation) -> Result<(), Fault>;
}

/// The model as an engine, watched by a probe.
#[derive(Debug, Clone)]
pub struct Reference<P = ()> {
    design: Design,
    /// The model of the block.
    pub block: Block,
    started: bool,
    /// Sees every declaration that the model uses.
    pub probe: P,
}

fn after_reset(design: &Design, time: u64) -> Block {
    Block::new(design.hardware(), *design.config(), Time::from_count(time))
        .expect("a design's configuration was checked when it was read")
}

impl<P: Probe> Reference<P> {
    /// The model of `design`.
    pub fn new(design: &Design, probe: P) -> Self {
        Self { design: design.clone(), block: after_reset(design, 0), started: false, probe }
    }

    /// Runs a subframe. The model cannot fault.
    pub fn step(&mut self, subframe: &Subframe, seen: &mut Observation) {
        seen.clear();
        if !std::mem::replace(&mut self.started, true) {
            self.block = after_reset(&self.design, subframe.time);
        }
        for stimulus in &subframe.stimuli {
            match *stimulus {
                Stimulus::Word(word) => {
                    self.block.push(word, &mut self.probe, |it| seen.words.push(it.to_word()));
                }
                Stimulus::Write { address, value, lanes } => {
                    seen.replies.push(self.block.write(address, value, lanes));
                }
                Stimulus::Read { address } => seen.replies.push(self.block.read(address)),
                Stimulus::Reset => self.block = after_reset(&self.design, subframe.time),
                Stimulus::BadStrobe => self.block.errors_mut().bad_time = true,
                Stimulus::DoubleStrobe
                | Stimulus::LateWord
                | Stimulus::LateApply
                | Stimulus::TimeJump
                | Stimulus::Mark => {}
            }
        }
        if subframe.has(Stimulus::DoubleStrobe) || subframe.has(Stimulus::LateWord) {
            self.block.errors_mut().overrun = true;
        }
        let outputs = self.block.strobe(Time::from_count(subframe.next), &mut self.probe);
        seen.words.extend(outputs.iter().map(Output::to_word));
        if subframe.has(Stimulus::LateApply) {
            self.block.write(CONTROL_ADDRESS, 1, 1);
        }
        seen.errors = self.block.errors().pack() as u32;
        seen.interrupt = self.block.interrupt();
    }

    /// Adds these debug words to `seen`.
    pub fn show_state(&self, words: &[DebugWord], seen: &mut Observation) {
        seen.state.extend(words.iter().map(|&word| (word, self.block.debug_word(word))));
    }
}

impl<P: Probe> Engine for Reference<P> {
    fn hardware(&self) -> Hardware {
        self.design.hardware()
    }

    fn run(&mut self, subframe: &Subframe, seen: &mut Observation) -> Result<(), Fault> {
        self.step(subframe, seen);
        Ok(())
    }

    fn read_state(&mut self, words: &[DebugWord], seen: &mut Observation) -> Result<(), Fault> {
        self.show_state(words, seen);
        Ok(())
    }
}
