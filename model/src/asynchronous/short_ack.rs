//! What the HARQ-ACK of a slot or subslot holds (TS 36.213 7.3, 10.1.1, TS 36.212 5.2.3.1A).

use crate::cases::Case;
use crate::control::codebook::Bits;
use crate::control::feedback::Survey;
use crate::declare::Probe;
use crate::{Cell, Config, HarqAck, PucchFormat, ShortTti};

/// The most bits of format 3 in a slot, with that of the SR.
pub const SLOT_CAPACITY: u8 = 11;

/// The short PDSCH that one short TTI acknowledges.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SttiAck {
    /// For each cell: a bit for each of three subslots, or else the AND of all.
    pub acks: [u8; Config::MOST_CELLS],
    /// How many had a DCI, modulo 4.
    pub count: u8,
    pub has_missed: bool,
}

/// The HARQ-ACK of a whole subframe, as a short TTI would take it over.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Carried {
    /// The codewords of each cell, spatially bundled if they must be.
    acks: [u8; Config::MOST_CELLS],
    /// Whether the primary cell has two bits.
    is_pair: bool,
    /// Whether a secondary cell has received anything.
    pub has_secondary: bool,
    /// Whether it is on the PUSCH of one.
    pub is_on_secondary: bool,
}

/// A subslot bundles the codewords of its subframe, and a slot if it is told to.
fn bundles(config: &Config) -> bool {
    config.primary().short_tti == ShortTti::Subslot || config.short.spatial_bundling
}

impl Carried {
    /// That of `survey`, which is sent as `word`.
    pub fn of(survey: &Survey, word: &HarqAck, probe: &mut impl Probe) -> Self {
        let (config, mut carried) =
            (survey.config, Self { is_on_secondary: word.cell > 0, ..Self::default() });
        for (index, _) in config.serving() {
            let window = &survey.cells[index];
            // One cell can be TDD, where only the word has the result of its window.
            let Bits { value, count } = match survey.secondary() {
                0 => Bits { value: word.bits, count: word.bit_count },
                _ => window.plain(),
            };
            let is_bundled = count == 2 && bundles(config);
            if is_bundled && config.primary().short_tti != ShortTti::Subslot {
                probe.case(Case::BundledInSlot);
            }
            carried.acks[index] = if is_bundled { u8::from(value == 0b11) } else { value as u8 };
            carried.is_pair |= index == 0 && count == 2 && !is_bundled;
            carried.has_secondary |= index > 0 && window.received() > 0;
        }
        carried
    }

    /// The primary cell's bits alone.
    pub fn primary(&self) -> Bits {
        Bits { value: self.acks[0].into(), count: 1 + u8::from(self.is_pair) }
    }

    /// The bits of every cell in `subframe`, received or not.
    pub fn codebook(&self, config: &Config, subframe: u8) -> Bits {
        let width = |cell: &Cell| {
            // Table 10.1.3.1-1 leaves these without a set.
            let has_none =
                cell.frame() == Some(0) && subframe % 5 == 3 && !cell.short_processing_time;
            if has_none { 0 } else { 1 + u8::from(cell.has_two_codewords() && !bundles(config)) }
        };
        concatenate(config, self.acks, width)
    }
}

impl SttiAck {
    /// The bits of every cell that has a short TTI.
    pub fn codebook(&self, config: &Config) -> Bits {
        let width = |cell: &Cell| match cell.short_tti {
            ShortTti::None => 0,
            ShortTti::SubslotSlot => 3,
            _ => 1,
        };
        concatenate(config, if self.has_missed { Default::default() } else { self.acks }, width)
    }
}

fn concatenate(
    config: &Config,
    acks: [u8; Config::MOST_CELLS],
    width: impl Fn(&Cell) -> u8,
) -> Bits {
    config.serving().fold(Bits::default(), |book, (index, cell)| {
        let count = width(cell);
        book.then(Bits { value: u32::from(acks[index]) % (1 << count), count })
    })
}

/// The format of an SPUCCH with `count` bits of HARQ-ACK. It `has_sr_bit` in an occasion for one.
pub(crate) fn format(tti: ShortTti, count: u8, has_sr_bit: bool) -> PucchFormat {
    match count {
        0 => PucchFormat::Format1,
        1 => PucchFormat::Format1a,
        2 => PucchFormat::Format1b,
        _ if tti != ShortTti::Subslot && count + u8::from(has_sr_bit) <= SLOT_CAPACITY => {
            PucchFormat::Format3
        }
        _ => PucchFormat::Format4,
    }
}
