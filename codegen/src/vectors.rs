//! Stimulus and expected words as `$readmemh` files, and the testbench that plays them.

use std::fmt::{Display, Write};
use std::path::Path;

use askama::Template;
use harqgen_model::internal::{BusReply, Word};

use crate::error::Result;
use crate::render::{self, File, text_of};
use crate::view::BlockView;
use crate::{Design, Overwrite, install};

/// One thing that the bench does. A file has its code above 128 bits of arguments.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// Pulls the reset pin for a clock.
    Reset,
    /// Gives a strobe with this SFN and subframe.
    Strobe(u16, u8),
    /// Offers an input word until it is taken.
    Word(Word),
    /// Begins to offer one, and goes on to the next step in the same clock.
    Offer(Word),
    /// Writes a register, and expects the reply.
    Write {
        /// Its byte address.
        address: u16,
        /// The data.
        value: u32,
        /// The byte lanes.
        lanes: u8,
        /// What the block must answer.
        reply: BusReply,
    },
    /// Reads the register at this address, and expects the reply.
    Read(u16, BusReply),
    /// Raises these bits of `error_clear_i` for a clock.
    Clear(u32),
    /// Waits until the block is idle.
    Settle,
    /// Likewise, then expects these errors, this interrupt, and every word so far.
    Check(u32, bool),
}

/// The names of the steps in the bench. Their codes count from 1, so no step is all zeros.
const STEP_NAMES: [&str; 9] =
    ["RESET", "STROBE", "WORD", "OFFER", "WRITE", "READ", "CLEAR", "SETTLE", "CHECK"];

/// The four 32-bit parts of `word`, highest first.
fn parts(word: Word) -> [u32; 4] {
    [3, 2, 1, 0].map(|index| (word >> (index * u32::BITS)) as u32)
}

#[derive(Template)]
#[template(path = "dv/vectors_tb.sv.j2", escape = "none")]
struct Bench<'a> {
    b: &'a BlockView<'a>,
    step_names: &'a [&'a str],
    steps: u32,
    words: u32,
}

/// The contents of the two files.
#[derive(Debug, Clone, Default)]
pub struct Vectors {
    stimulus: String,
    expected: String,
    steps: u32,
    words: u32,
}

fn add_line(text: &mut String, [a, b, c, d]: [u32; 4], number: &mut u32, remark: impl Display) {
    writeln!(text, "{a:08x}_{b:08x}_{c:08x}_{d:08x} // {number}: {remark}")
        .expect("a string takes any text");
    *number += 1;
}

impl Vectors {
    /// The number of steps.
    pub fn steps(&self) -> u32 {
        self.steps
    }

    /// The number of expected words.
    pub fn words(&self) -> u32 {
        self.words
    }

    /// Adds a step. `remark` is one line, for a reader of the file.
    pub fn add_step(&mut self, step: Step, remark: impl Display) {
        let (name, arguments) = match step {
            Step::Reset => ("RESET", [0; 4]),
            Step::Strobe(sfn, subframe) => ("STROBE", [sfn.into(), subframe.into(), 0, 0]),
            Step::Word(word) => ("WORD", parts(word)),
            Step::Offer(word) => ("OFFER", parts(word)),
            Step::Write { address, value, lanes, reply } => {
                ("WRITE", [address.into(), value, reply.error.into(), lanes.into()])
            }
            Step::Read(address, reply) => {
                ("READ", [address.into(), reply.data, reply.error.into(), 0])
            }
            Step::Clear(bits) => ("CLEAR", [bits, 0, 0, 0]),
            Step::Settle => ("SETTLE", [0; 4]),
            Step::Check(errors, interrupt) => ("CHECK", [self.words, errors, interrupt.into(), 0]),
        };
        let index = STEP_NAMES.iter().position(|it| *it == name).expect("every step is listed");
        self.stimulus += &format!("{:02x}_", index + 1);
        add_line(&mut self.stimulus, arguments, &mut self.steps, remark);
    }

    /// Adds an expected output word.
    pub fn add_word(&mut self, word: Word, remark: impl Display) {
        add_line(&mut self.expected, parts(word), &mut self.words, remark);
    }

    /// Writes the files and their bench, with the care of [`Design::generate`].
    pub fn write(self, design: &Design, directory: &Path, overwrite: Overwrite) -> Result<()> {
        let (b, Self { stimulus, expected, steps, words }) = (&BlockView::of(design), self);
        let bench = text_of(&Bench { b, step_names: &STEP_NAMES, steps, words });
        let files = [
            File { path: format!("{}_stimulus.hex", b.name), text: stimulus },
            File { path: format!("{}_expected.hex", b.name), text: expected },
            render::source_file(b, "vectors_tb", &bench),
        ];
        // No block can have this name, so the vectors can share a directory with any.
        install::install(&format!("{}.vectors", b.name), &files, directory, overwrite).map(drop)
    }
}
