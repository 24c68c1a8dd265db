//! PUCCH format 1b with channel selection (TS 36.213 10.1.2.2.1, 10.1.3.1, 10.1.3.2.1).

use super::codebook::Bits;
use super::feedback::Survey;
use super::window::Report;
use crate::declare::{Machine, Mask, Outline, Probe, Storage, Transition};
use crate::entity::State;
use crate::{AckMode, rules};

choice! {
    /// The table in use.
    pub enum Event {
        /// Table 10.1.3-2.
        Legacy2 = "legacy_2",
        /// Table 10.1.3-3.
        Legacy3 = "legacy_3",
        /// Table 10.1.3-4.
        Legacy4 = "legacy_4",
        /// Tables 10.1.3-5 and 10.1.3.2-1.
        Tdd2 = "tdd_2",
        /// Tables 10.1.3-6 and 10.1.3.2-2.
        Tdd3 = "tdd_3",
        /// Tables 10.1.3-7 and 10.1.3.2-3.
        Tdd4 = "tdd_4",
        /// Table 10.1.2.2.1-3.
        Fdd2 = "fdd_2",
        /// Table 10.1.2.2.1-4.
        Fdd3 = "fdd_3",
        /// Table 10.1.2.2.1-5.
        Fdd4 = "fdd_4",
        /// Tables 10.1.3.2-5 and 10.1.3.2-6, by their RM input bits.
        Classes = "classes",
    }
}

signals! { CONDITIONS {
    /// HARQ-ACK(0) is ACK.
    ACK0,
    /// HARQ-ACK(1) is ACK.
    ACK1,
    /// HARQ-ACK(2) is ACK.
    ACK2,
    /// HARQ-ACK(3) is ACK.
    ACK3,
    /// HARQ-ACK(0) is DTX.
    DTX0,
    /// HARQ-ACK(1) is DTX.
    DTX1,
    /// HARQ-ACK(2) is DTX.
    DTX2,
    /// HARQ-ACK(3) is DTX.
    DTX3,
}}

signals! { ACTIONS {
    /// There is a signal.
    MAPPED,
    /// The selected resource is 2 or 3.
    UPPER,
    /// The selected resource is 1 or 3.
    ODD,
    /// b(0) is 1.
    B0,
    /// b(1) is 1.
    B1,
}}

/// Each row: the states (ACK, NACK, DTX, or x for NACK or DTX), the resource, and b(0) b(1).
///
/// Rows that cannot occur are left out: all DTX, or DTX for only one block of a PDSCH.
#[rustfmt::skip]
const TABLES: &[(Event, &[&str])] = &[
    (Event::Legacy2, &[
        "AA 1 11", "Ax 0 01", "xA 1 00", "xN 1 10", "ND 0 10",
    ]),
    (Event::Legacy3, &[
        "AAA 2 11", "AAx 1 11", "AxA 0 11", "Axx 0 01", "xAA 2 10", "xAx 1 00", "xxA 2 00",
        "DDN 2 01", "DNx 1 10", "Nxx 0 10",
    ]),
    (Event::Legacy4, &[
        "AAAA 1 11", "AAAx 1 10", "xxND 2 11", "AAxA 1 10", "NDDD 0 10", "AAxx 1 10", "AxAA 3 01",
        "xxxN 3 11", "AxAx 2 01", "AxxA 0 01", "Axxx 0 11", "xAAA 3 01", "xNDD 1 00", "xAAx 2 10",
        "xAxA 3 10", "xAxx 1 01", "xxAA 3 01", "xxAx 2 00", "xxxA 3 00",
    ]),
    (Event::Tdd2, &[
        "AA 1 10", "Ax 0 11", "xA 1 01", "Nx 0 00", "Dx -",
    ]),
    (Event::Tdd3, &[
        "AAA 2 11", "AAx 1 10", "AxA 2 10", "Axx 0 11", "xAA 2 01", "xAx 1 01", "xxA 2 00",
        "Nxx 0 00", "Dxx -",
    ]),
    (Event::Tdd4, &[
        "AAAA 1 11", "AAAx 2 11", "AAxA 0 10", "AAxx 1 10", "AxAA 3 11", "AxAx 2 10", "AxxA 0 01",
        "Axxx 0 11", "xAAA 1 00", "xAAx 2 01", "xAxA 3 10", "xAxx 1 01", "xxAA 3 01", "xxAx 2 00",
        "xxxA 3 00", "Nxxx 0 00", "Dxxx -",
    ]),
    (Event::Fdd2, &[
        "AA 1 11", "Ax 0 11", "xA 1 00", "Nx 0 00", "Dx -",
    ]),
    (Event::Fdd3, &[
        "AAA 1 11", "AxA 1 10", "xAA 1 01", "xxA 2 11", "AAx 0 11", "Axx 0 10", "xAx 0 01",
        "xxN 2 00", "NxD 0 00",
    ]),
    (Event::Fdd4, &[
        "AAAA 1 11", "AxAA 2 01", "xAAA 1 01", "xxAA 3 11", "AAAx 1 10", "AxAx 2 00", "xAAx 1 00",
        "xxAx 3 10", "AAxA 2 11", "AxxA 2 10", "xAxA 3 01", "xxxA 3 00", "AAxx 0 11", "Axxx 0 10",
        "xAxx 0 01", "Nxxx 0 00", "DDxx -",
    ]),
    (Event::Classes, &[
        "AAAA 1 11", "AxAA 1 00", "xAAA 3 11", "xxAA 3 01", "AAAx 0 10", "AxAx 3 10", "xAAx 0 01",
        "xxAx 3 00", "AAxA 2 11", "AxxA 2 01", "xAxA 2 10", "xxxA 2 00", "AAxx 1 10", "Axxx 1 01",
        "xAxx 0 11", "Nxxx 0 00", "Dxxx -",
    ]),
];

const fn row(event: Event, name: &'static str) -> Transition {
    let (text, rule) = (name.as_bytes(), rules::CHANNEL_SELECTION);
    let (mut when, mut unless, mut index) = (0, 0, 0);
    while text[index] != b' ' {
        let (ack, dtx) = ([ACK0, ACK1, ACK2, ACK3][index], [DTX0, DTX1, DTX2, DTX3][index]);
        (when, unless) = match text[index] {
            b'A' => (when | ack, unless),
            b'N' => (when, unless | ack | dtx),
            b'D' => (when | dtx, unless | ack),
            _ => (when, unless | ack),
        };
        index += 1;
    }
    let actions = match text {
        [.., resource, b' ', b0, b1] => {
            let (resource, b0, b1) = (*resource as Mask, *b0 as Mask % 2, *b1 as Mask % 2);
            MAPPED | (ODD * (resource % 2)) | (UPPER * (resource / 2 % 2)) | (B0 * b0) | (B1 * b1)
        }
        _ => 0,
    };
    Transition {
        name,
        doc: "",
        rule,
        from: 1,
        event: Some(event as u8),
        when,
        unless,
        to: 0,
        actions,
    }
}

const ROWS: [Transition; 113] = {
    let (mut rows, mut count, mut tables) = ([row(Event::Tdd2, "D -"); _], 0, TABLES);
    while let [(event, texts), others @ ..] = tables {
        let mut index = 0;
        while index < texts.len() {
            rows[count + index] = row(*event, texts[index]);
            index += 1;
        }
        (count, tables) = (count + index, others);
    }
    assert!(count == rows.len());
    rows
};

/// The tables of channel selection.
pub const MACHINE: Machine = Machine {
    name: "selection",
    doc: "Maps HARQ-ACK states to a PUCCH resource and two bits",
    storage: Storage::TruthTables,
    states: State::NAMES,
    outline: Outline::NONE,
    events: Event::NAMES,
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |it| it.pucch && (it.tdd || it.aggregates()),
    transitions: &ROWS,
};

choice! {
    /// What each HARQ-ACK(j) stands for.
    pub enum Arrangement {
        /// A subframe of the one cell.
        ByOrder = "by_order",
        /// A codeword of one of two cells.
        ByCodeword = "by_codeword",
        /// One of two subframes of two cells.
        BySubframe = "by_subframe",
        /// A bit of a cell's class, which counts its ACKs in the order of the DAI.
        ByDai = "by_dai",
        /// The semi-persistent PDSCH, then the codewords of the one that format 3 falls back for.
        Fallback = "fallback",
    }
}

/// ACK or NACK; none for DTX.
type Response = Option<bool>;

/// The states to signal.
#[derive(Debug, Clone, Copy)]
pub(crate) struct States {
    arrangement: Arrangement,
    responses: [Response; 4],
    count: usize,
}

/// The signal of channel selection.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Selection {
    pub resource: u8,
    pub symbol: [bool; 2],
}

/// Where a resource comes from.
pub(crate) struct Origin<'a> {
    pub cell: usize,
    pub report: &'a Report,
    /// Whether it is the second resource of one PDSCH.
    pub is_next: bool,
    /// Whether it would be from the second list.
    pub is_second_list: bool,
}

/// The class of a cell's states in the order of the DAI: how many ACKs lead, with 4 as 1.
fn class(responses: [Response; 4], size: u8) -> u8 {
    let leading = responses[..size.into()].iter().take_while(|it| **it == Some(true)).count() as u8;
    match leading {
        1 if size == 4 && responses[1..] != [None; 3] => 0,
        4 => 1,
        _ => leading,
    }
}

impl Survey<'_> {
    /// The first place that `report` of the cell `index` has among its cell's states.
    fn place(&self, arrangement: Arrangement, index: usize, report: &Report) -> usize {
        let (window, is_sps) = (&self.cells[index], report.reception.sps);
        match arrangement {
            Arrangement::ByOrder => report.key.into(),
            Arrangement::ByCodeword => 0,
            Arrangement::BySubframe => (window.first_key != Some(report.key)).into(),
            Arrangement::ByDai if is_sps => 0,
            Arrangement::ByDai => usize::from(report.ordinal - 1 + u8::from(window.has_sps())),
            Arrangement::Fallback => (!is_sps).into(),
        }
    }

    /// The states of the cell `index`.
    pub fn responses(&self, arrangement: Arrangement, index: usize) -> [Response; 4] {
        let mut responses = [None; 4];
        for report in self.cells[index].reports() {
            let (reception, place) = (&report.reception, self.place(arrangement, index, report));
            let is_split = self.config.cells[index].has_two_codewords()
                && matches!(
                    (arrangement, place),
                    (Arrangement::ByCodeword, _) | (Arrangement::Fallback, 1)
                );
            if is_split {
                responses[place] = Some(reception.ack);
                responses[place + 1] = Some(reception.second(!self.is_tdd()));
            } else if place < 4 {
                responses[place] = Some(reception.is_whole());
            }
        }
        responses
    }

    /// The two cells in the order of their states, and the number of states of the first.
    fn sides(&self, arrangement: Arrangement) -> ([usize; 2], usize) {
        let cells = [0, self.secondary()];
        match (arrangement, cells.map(|index| self.config.cells[index].has_two_codewords())) {
            (Arrangement::ByOrder | Arrangement::Fallback, _) => (cells, 4),
            (Arrangement::ByCodeword, [false, false]) => (cells, 1),
            (Arrangement::ByCodeword, [false, true]) => ([cells[1], 0], 2),
            _ => (cells, 2),
        }
    }

    /// The states in this arrangement. `size` is M.
    pub fn states(&self, arrangement: Arrangement, size: u8) -> States {
        let (cells, split) = self.sides(arrangement);
        let [first, second] = cells.map(|index| {
            let responses = self.responses(arrangement, index);
            if arrangement != Arrangement::ByDai {
                return responses;
            }
            // Only the primary cell's DTX is ever signalled, and only when both classes are 0.
            let class = class(responses, size);
            let upper =
                if index == 0 { responses[0].map(|_| class >= 2) } else { Some(class >= 2) };
            [upper, Some(class % 2 == 1), None, None]
        });
        let two = |index: usize| usize::from(self.config.cells[index].has_two_codewords());
        let count = match arrangement {
            Arrangement::ByOrder => size.into(),
            Arrangement::ByCodeword => 2 + two(cells[0]) + two(cells[1]),
            Arrangement::Fallback => 2 + two(0),
            Arrangement::BySubframe | Arrangement::ByDai => 4,
        };
        let responses =
            std::array::from_fn(|j| if j < split { first[j] } else { second[j - split] });
        States { arrangement, responses, count }
    }

    /// The signal for `states`, if there is one.
    pub fn select(&self, states: &States, probe: &mut impl Probe) -> Option<Selection> {
        let smallest = match self.config.pucch.ack_mode {
            _ if !self.is_tdd() => Event::Fdd2,
            AckMode::Multiplexing => Event::Legacy2,
            _ => Event::Tdd2,
        };
        let is_classes = states.arrangement == Arrangement::ByDai;
        let event =
            if is_classes { Event::Classes as u8 } else { smallest as u8 + states.count as u8 - 2 };
        let dtx = Bits::of(&states.responses.map(|it| it.is_none())).value;
        let conditions = (Mask::from(states.bits().value) * ACK0) | (Mask::from(dtx) * DTX0);
        let outcome = MACHINE.search(State::ALL, (0, event, conditions), probe);
        let resource = u8::from(outcome.does(ODD)) + 2 * u8::from(outcome.does(UPPER));
        outcome
            .does(MAPPED)
            .then_some(Selection { resource, symbol: [outcome.does(B0), outcome.does(B1)] })
    }

    /// The reception that resource `j` of `states` follows from.
    pub fn origin(&self, states: &States, j: u8) -> Option<Origin<'_>> {
        let (arrangement, j) = (states.arrangement, usize::from(j));
        let (cells, split) = self.sides(arrangement);
        let (cell, within) = if j < split { (cells[0], j) } else { (cells[1], j - split) };
        let place = match arrangement {
            Arrangement::ByCodeword => 0,
            Arrangement::Fallback => within.min(1),
            _ => within,
        };
        let report = self.cells[cell]
            .reports()
            .iter()
            .rfind(|it| self.place(arrangement, cell, it) == place)?;
        Some(Origin { cell, report, is_next: within > place, is_second_list: within == 1 })
    }
}

impl States {
    /// The states as bits, with DTX as NACK.
    pub fn bits(&self) -> Bits {
        Bits::of(&self.responses.map(|it| it == Some(true))[..self.count])
    }

    /// A bit for each that is DTX. The bits of a class never are.
    pub fn dtx(&self) -> u8 {
        let is_dtx =
            self.responses.map(|it| it.is_none() && self.arrangement != Arrangement::ByDai);
        Bits::of(&is_dtx[..self.count]).value as u8
    }

    pub fn is_by_order(&self) -> bool {
        self.arrangement == Arrangement::ByOrder
    }
}
