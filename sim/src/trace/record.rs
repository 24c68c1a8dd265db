//! One entry of a device's log, whatever kind of file it came from.

use harqgen_model::internal::{Field, KIND, Layout, Word};

use super::kinds::kind_of;
use super::order::Place;
use crate::stimulus::Stimulus;

/// An event word of which the log has only some fields. The others hold their defaults.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Logged {
    pub word: Word,
    /// The bits of the fields that it has.
    pub known: Word,
}

impl Logged {
    /// An event of `kind` among `layouts`, of which nothing else is known.
    pub fn blank(layouts: &[Layout], kind: usize) -> Self {
        Self { word: KIND.write((layouts[kind].default)(), kind as u32), known: 0 }
    }

    pub fn whole(word: Word) -> Self {
        Self { word, known: Word::MAX }
    }

    pub fn kind(&self) -> usize {
        kind_of(self.word)
    }

    /// Whether it has all of these bits.
    pub fn has(&self, bits: Word) -> bool {
        self.known & bits == bits
    }

    #[inline(always)]
    pub fn get(&self, field: Field) -> Option<u8> {
        self.has(field.mask()).then(|| field.read(self.word) as u8)
    }

    #[inline(always)]
    pub fn set(&mut self, field: &Field, code: u32) {
        self.word = field.write(self.word, code);
        self.known |= field.mask();
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum What {
    Input(Logged, Place),
    /// Something at the block's pins, or a mark.
    Pin(Stimulus, Place),
    /// What the device did at the record's time.
    Output(Logged),
    /// Records may be lost for this many subframes.
    Unlogged(u64),
    /// An output word that means nothing, or has bits that are neither 0 nor 1.
    Garbled,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Record {
    pub time: u64,
    /// Its line; 0 in a waveform.
    pub line: u64,
    pub what: What,
}
