//! What can be done to a block, and the sources that do it.

mod random;
mod source;
mod timeline;

use harqgen_model::Input;
use harqgen_model::internal::Word;

pub use random::Random;
pub use source::Source;
pub use timeline::{Subframe, Timeline};

/// One thing that happens to the block.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stimulus {
    /// Nothing; it marks a time.
    Mark,
    /// The strobes between the last event and this subframe never come.
    TimeJump,
    /// The reset pin is pulled, and the subframe is opened again.
    Reset,
    /// A register is written.
    Write {
        /// Its byte address.
        address: u16,
        /// The data.
        value: u32,
        /// The byte lanes to write.
        lanes: u8,
    },
    /// A register is read.
    Read {
        /// Its byte address.
        address: u16,
    },
    /// An input word is offered.
    Word(Word),
    /// A strobe names a subframe above 9.
    BadStrobe,
    /// The strobe that ends this subframe is followed at once by another.
    DoubleStrobe,
    /// That strobe comes while an `idle` word is waiting.
    LateWord,
    /// The control register is written just after that strobe, so the next one applies it.
    LateApply,
}

impl Stimulus {
    /// Whether it uses the register port.
    pub fn is_transfer(&self) -> bool {
        matches!(self, Self::Write { .. } | Self::Read { .. })
    }

    /// A write of a whole register.
    pub fn write(address: u16, value: u32) -> Self {
        Self::Write { address, value, lanes: 0xF }
    }
}

impl From<Input> for Stimulus {
    fn from(input: Input) -> Self {
        Self::Word(input.to_word())
    }
}

/// A stimulus and its subframe.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Event {
    /// Subframes since SFN 0, without wrapping.
    pub time: u64,
    /// What happens.
    pub stimulus: Stimulus,
}
