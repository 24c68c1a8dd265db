//! What the HARQ-ACK of one uplink subframe holds, and in which format (TS 36.213 7.3, 10.1).

use super::association::{self, EIMTA_ORDER};
use super::codebook::{Bits, CAPACITY, JOINT_CAPACITY, TDD_CAPACITY};
use super::selection::{Arrangement, Origin, States};
use super::window::Window;
use crate::cases::Case;
use crate::declare::{Axis, Probe, Table};
use crate::output::control::MOST_ACK_BITS;
use crate::{
    AckMode, Cell, Channel, Config, CyclicPrefix, HarqAck, PucchFormat, Resource, Time, rules,
};

pub(crate) const ACK_COUNT: Table = Table::list(
    "ack_count",
    "Table 7.3-1: b(0) + 2 b(1) for a number of ACKs",
    rules::ACK_WITH_SR,
    2,
    Axis::counting("acks", 10),
    &[0, 3, 1, 2, 3, 1, 2, 3, 1, 2],
)
.giving("bits")
.needed_if(|it| it.pucch && it.tdd);

choice! {
    /// The form of a HARQ-ACK.
    pub enum Form {
        /// The primary cell's one or two codewords, each an AND over the window.
        Plain = "plain",
        /// The same on a TDD PUSCH, with N_bundled.
        Bundle = "bundle",
        /// The number of ACKs, by Table 7.3-1.
        Count = "count",
        /// One bit for each of two FDD cells.
        PerCell = "per_cell",
        /// The states of channel selection.
        States = "states",
        /// A place for each assignment.
        Codebook = "codebook",
    }
}

/// The windows of all cells for one uplink subframe.
pub(crate) struct Survey<'a> {
    pub config: &'a Config,
    pub air: Time,
    pub cells: [Window; Config::MOST_CELLS],
}

/// What a HARQ-ACK on the PUCCH has to go with.
#[derive(Clone, Copy, Default)]
pub(crate) struct Company {
    /// A positive scheduling request.
    pub sr: bool,
    /// An occasion for one.
    pub sr_occasion: bool,
    /// The length of a periodic CSI report that has no other way; 0 for none.
    pub csi: u8,
}

/// A HARQ-ACK, and what keeps it from being sent.
#[derive(Clone, Copy, Default)]
pub(crate) struct Feedback {
    pub word: HarqAck,
    /// Silence is the report.
    pub is_mute: bool,
    pub overflows: bool,
    /// Its PUCCH can carry the CSI too.
    pub takes_csi: bool,
}

impl Feedback {
    /// Format 1a or 1b.
    pub fn of(bits: Bits) -> Self {
        let format = if bits.count == 1 { PucchFormat::Format1a } else { PucchFormat::Format1b };
        let word =
            HarqAck { format, bits: bits.value, bit_count: bits.count, ..HarqAck::default() };
        Self { word, ..Self::default() }
    }
}

impl Survey<'_> {
    /// Each cell and its window.
    pub fn windows(&self) -> impl Iterator<Item = (&Cell, &Window)> {
        self.config.serving().map(|(index, cell)| (cell, &self.cells[index]))
    }

    pub fn is_tdd(&self) -> bool {
        self.config.primary().is_tdd()
    }

    /// Whether the cells' windows can differ (TS 36.213 7.3.2.2).
    pub fn is_mixed(&self) -> bool {
        self.windows().any(|(cell, _)| cell.eimta || cell.frame() != self.config.primary().frame())
    }

    /// The index of the last cell.
    pub fn secondary(&self) -> usize {
        self.config.serving().last().map_or(0, |(index, _)| index)
    }

    pub fn has_received(&self) -> bool {
        self.windows().any(|(_, window)| window.received() > 0)
    }

    fn is_primary_only(&self) -> bool {
        self.windows().skip(1).all(|(_, window)| window.received() == 0)
    }

    /// M.
    fn size(&self) -> u8 {
        self.windows().map(|(_, window)| window.size).max().unwrap_or(0)
    }

    /// Whether there is a HARQ-ACK. `dai` is that of the grant whose PUSCH would carry it.
    pub fn is_due(&self, dai: Option<u8>) -> bool {
        self.has_received() || dai.is_some_and(|dai| dai != 4 && self.size() > 0)
    }

    /// Whether channel selection has two cells to report on.
    fn is_selecting_for_two(&self) -> bool {
        let has_second =
            self.secondary() > 0 && (self.is_tdd() || self.cells[self.secondary()].size > 0);
        self.config.pucch.ack_mode == AckMode::ChannelSelection && has_second
    }

    /// Whether one TDD cell has one result for each codeword.
    fn is_bundling(&self) -> bool {
        self.config.pucch.ack_mode == AckMode::Bundling || self.size() <= 1
    }

    /// The arrangement of channel selection for this M.
    fn arrangement(&self, size: u8) -> Arrangement {
        match size {
            _ if self.config.pucch.ack_mode == AckMode::Format3 => Arrangement::Fallback,
            _ if !self.is_selecting_for_two() => Arrangement::ByOrder,
            0 | 1 => Arrangement::ByCodeword,
            2 => Arrangement::BySubframe,
            _ => Arrangement::ByDai,
        }
    }

    fn states_for(&self, size: u8, probe: &mut impl Probe) -> States {
        let (states, primary) = (self.states(self.arrangement(size), size), self.config.primary());
        for report in
            self.cells[0].reports().iter().filter(|_| states.is_by_order() && primary.eimta)
        {
            probe.cell(EIMTA_ORDER.name, association::pair_of(primary), report.subframe);
        }
        states
    }

    /// The primary cell's codewords.
    pub fn plain(&self) -> Bits {
        self.cells[0].plain()
    }

    /// The codebook, spatially bundled if it must be, or if it exceeds `room`.
    fn fitted_codebook(&self, dai: Option<u8>, must_bundle: bool, room: u8) -> Bits {
        let is_all_tdd = self.windows().all(|(cell, _)| cell.is_tdd());
        let room = room.min(if is_all_tdd { TDD_CAPACITY } else { CAPACITY });
        self.codebook(dai, must_bundle || self.codebook(dai, false).count > room)
    }

    /// The HARQ-ACK on the PUSCH of `cell`. `dai` is that of its grant, if it has one.
    pub fn on_pusch(&self, cell: u8, dai: Option<u8>, probe: &mut impl Probe) -> Feedback {
        let (mode, for_two) = (self.config.pucch.ack_mode, self.is_selecting_for_two());
        let form = match dai {
            _ if mode == AckMode::Format3 && (self.is_tdd() || self.secondary() > 0) => {
                Form::Codebook
            }
            _ if !self.is_tdd() => {
                if for_two {
                    Form::Codebook
                } else {
                    Form::Plain
                }
            }
            Some(3 | 4) | None if for_two => Form::States,
            _ if !for_two && self.is_bundling() => Form::Bundle,
            Some(_) => Form::Codebook,
            None => Form::States,
        };
        probe.reported(Channel::Pusch, form, mode);
        let (mut n_bundled, primary) = (0, &self.cells[0]);
        let bits = match form {
            Form::Codebook => {
                let must_bundle =
                    self.is_tdd() && mode != AckMode::Format3 && (!for_two || dai == Some(2));
                self.fitted_codebook(dai, must_bundle, u8::MAX)
            }
            Form::States => self.states_for(dai.unwrap_or(self.size()), probe).bits(),
            Form::Bundle => {
                let has_missed =
                    dai.map_or(primary.has_missed(), |dai| dai % 4 != primary.received() % 4);
                n_bundled = dai.map_or(primary.received(), |dai| dai + 2 * u8::from(has_missed));
                let acks = primary.bundled().0.map(|ack| ack && !has_missed);
                Bits::of(&acks[..1 + usize::from(self.config.primary().has_two_codewords())])
            }
            _ => self.plain(),
        };
        let (channel, format) = (Channel::Pusch, PucchFormat::None);
        let word = HarqAck { cell, channel, format, n_bundled, ..Feedback::of(bits).word };
        Feedback { word, overflows: bits.count > MOST_ACK_BITS, ..Feedback::default() }
    }

    /// Whether format 3 is used, rather than one that it falls back to.
    fn needs_format3(&self) -> bool {
        let primary = &self.cells[0];
        let is_first = primary.assigned().all(|report| report.ordinal == 1);
        let is_few = primary.received() <= 1 + primary.assigned().count() as u8;
        self.config.pucch.ack_mode == AckMode::Format3
            && !(self.is_primary_only() && is_first && is_few)
    }

    /// The HARQ-ACK on the PUCCH.
    pub fn on_pucch(&self, company: Company, probe: &mut impl Probe) -> Feedback {
        let (pucch, primary) = (&self.config.pucch, &self.cells[0]);
        if self.needs_format3() {
            probe.reported(Channel::Pucch, Form::Codebook, pucch.ack_mode);
            return self.format3(company, probe);
        }
        let is_format3 = pucch.ack_mode == AckMode::Format3;
        let is_lone = !is_format3 || primary.received() == 1;
        let takes_csi = company.csi > 0
            && pucch.ack_with_csi
            && !company.sr
            && self.is_primary_only()
            && is_lone;
        let for_two = self.is_selecting_for_two();
        let form = match self.is_tdd() {
            false if for_two && company.sr && self.cells[self.secondary()].has_room => {
                Form::PerCell
            }
            false if for_two && !company.sr && !takes_csi => Form::States,
            false => Form::Plain,
            true if company.sr || takes_csi && !is_format3 => Form::Count,
            true if is_format3 => {
                if is_lone {
                    Form::Plain
                } else {
                    Form::States
                }
            }
            true if !for_two && self.is_bundling() => Form::Plain,
            true => Form::States,
        };
        probe.reported(Channel::Pucch, form, pucch.ack_mode);
        let mut feedback = match form {
            Form::States => return self.selected(probe),
            Form::PerCell => Feedback::of(Bits::of(&[0, self.secondary()].map(|index| {
                let responses = self.responses(Arrangement::ByCodeword, index);
                responses[0] == Some(true) && responses[1] != Some(false)
            }))),
            Form::Count => Feedback::of(Bits { value: self.count(probe).into(), count: 2 }),
            _ => Feedback::of(self.plain()),
        };
        let word = &mut feedback.word;
        if company.sr {
            word.resource = Resource::Sr;
        } else if takes_csi {
            word.resource = Resource::Csi;
            word.format = match (self.config.primary().cp, word.bit_count) {
                (CyclicPrefix::Extended, _) => PucchFormat::Format2,
                (_, 1) => PucchFormat::Format2a,
                _ => PucchFormat::Format2b,
            };
        } else {
            let report = primary.assigned().next_back().or(primary.reports().last());
            let origin = report.map(|report| Origin {
                cell: 0,
                report,
                is_next: false,
                is_second_list: false,
            });
            feedback.is_mute = pucch.ack_mode == AckMode::Bundling && primary.has_missed();
            if !feedback.is_mute {
                (word.resource, word.n_pucch) = self.resource(origin, probe);
            }
        }
        Feedback { takes_csi, ..feedback }
    }

    fn count(&self, probe: &mut impl Probe) -> u8 {
        let reports = self.windows().flat_map(|(_, window)| window.reports());
        let acks = reports.filter(|report| report.reception.is_whole()).count() as u8;
        let has_missed = self.windows().any(|(_, window)| window.has_missed());
        if has_missed { 0 } else { ACK_COUNT.read(acks, 0, probe) }
    }

    fn selected(&self, probe: &mut impl Probe) -> Feedback {
        let states = self.states_for(self.size(), probe);
        let Some(selection) = self.select(&states, probe) else {
            return Feedback { is_mute: true, ..Feedback::default() };
        };
        let (resource, n_pucch) = self.resource(self.origin(&states, selection.resource), probe);
        let ([b0, b1], selected, format) =
            (selection.symbol, selection.resource, PucchFormat::Selection);
        let word = Feedback::of(states.bits()).word;
        let word =
            HarqAck { format, resource, n_pucch, dtx: states.dtx(), selected, b0, b1, ..word };
        Feedback { word, ..Feedback::default() }
    }

    fn format3(&self, company: Company, probe: &mut impl Probe) -> Feedback {
        let room = JOINT_CAPACITY - u8::from(company.sr_occasion) - company.csi;
        let takes_csi = company.csi > 0
            && self.config.pucch.format3_with_csi
            && self.codebook(None, true).count <= room;
        let bits = self.fitted_codebook(None, false, if takes_csi { room } else { u8::MAX });
        if bits.count < self.codebook(None, false).count {
            probe.case(if takes_csi { Case::BundledForCsi } else { Case::BundledForRoom });
        }
        // The TPC field names the resource, except in the primary cell's first DCI.
        let naming = self.config.serving().flat_map(|(index, _)| {
            self.cells[index].assigned().filter(move |report| index > 0 || report.ordinal > 1)
        });
        let n_pucch = naming.last().map_or(0, |report| report.reception.ari.into());
        let (format, resource, sr_bit) =
            (PucchFormat::Format3, Resource::Format3, company.sr_occasion);
        let word = HarqAck { format, resource, n_pucch, sr_bit, ..Feedback::of(bits).word };
        Feedback { word, is_mute: false, overflows: bits.count > CAPACITY, takes_csi }
    }
}
