//! What one cell received in the subframes that one uplink subframe acknowledges (TS 36.213 7.3).

use super::association::{
    self, ACK_PLACE, DL_REFERENCE, EIMTA_ORDER, LONGEST_DELAY, SPT_ACK_PLACE, Timing,
};
use super::codebook::Bits;
use crate::declare::Probe;
use crate::frame::{self, DwPts, SubframeKind};
use crate::pusch_timing::SHORT_LEAD;
use crate::{AckMode, Assignment, Cell, Config, Dai, Pdsch, Time};

/// The most subframes in a window.
const LARGEST: usize = 10;

record! {
    /// A PDSCH or a release that is remembered.
    pub struct Reception = "reception" {
        /// Whether the first codeword was decoded.
        ack: bool = false, [0, 1];
        /// Whether the second was.
        ack2: bool = false, [1, 1];
        /// Whether there is a second.
        two: bool = false, [2, 1];
        /// Whether it came without a DCI.
        sps: bool = false, [3, 1];
        /// The DAI.
        dai: Dai = Dai::One, [4, 2];
        /// The TPC field.
        ari: u8 = 0, [6, 2];
        /// The first CCE.
        n_cce: u8 = 0, [8, 7];
        /// Whether short processing time applies.
        spt: bool = false, [15, 1];
    }
}

impl Pdsch {
    pub(crate) fn is_spt(&self, cell: &Cell) -> bool {
        cell.short_processing_time && self.assignment == Assignment::Dynamic && !self.fallback
    }

    /// A release of SPS counts as decoded (TS 36.213 7.3).
    pub(crate) fn is_acknowledged(&self) -> bool {
        self.ack || self.assignment == Assignment::Release
    }

    /// Only the primary cell has SPS (TS 36.321 5.10).
    pub(crate) fn is_possible_on(&self, cell: usize) -> bool {
        cell == 0 || self.assignment == Assignment::Dynamic
    }
}

impl Reception {
    pub(crate) fn of(pdsch: &Pdsch, cell: &Cell) -> Self {
        let Pdsch { ack2, dai, ari, n_cce, assignment, .. } = *pdsch;
        let two =
            cell.has_two_codewords() && assignment == Assignment::Dynamic && !pdsch.one_codeword;
        let ack = pdsch.is_acknowledged();
        Self {
            ack,
            ack2,
            two,
            sps: assignment == Assignment::SemiPersistent,
            dai,
            ari,
            n_cce,
            spt: pdsch.is_spt(cell),
        }
    }

    /// Its result after spatial bundling.
    pub(crate) fn is_whole(&self) -> bool {
        self.ack && (self.ack2 || !self.two)
    }

    /// The result of the second codeword. If there is none, a NACK, or else a copy of the first's.
    pub(crate) fn second(&self, copies: bool) -> bool {
        if self.two { self.ack2 } else { copies && self.ack }
    }
}

/// A reception, and its place in the window.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Report {
    pub reception: Reception,
    /// Its subframe number.
    pub subframe: u8,
    /// k.
    pub delay: u8,
    /// Orders the subframes as the association set does.
    pub key: u8,
    /// The DAI without its modulus; 1 where DCIs have none.
    pub ordinal: u8,
}

/// The most subframes that one HARQ-ACK of `config` reports on, over all cells.
pub fn most_subframes(config: &Config) -> u8 {
    let size = |air, index| {
        Window::of(config, index, (Time::from_count(air), false), |_| None, &mut ()).size
    };
    (0..10).map(|air| config.serving().map(|(index, _)| size(air, index)).sum()).max().unwrap_or(0)
}

/// The window of one cell.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Window {
    /// M, the subframes that count.
    pub size: u8,
    /// Whether any of them is long enough for a PDSCH.
    pub has_room: bool,
    /// The key of the first of them.
    pub first_key: Option<u8>,
    pub has_dai: bool,
    pub is_long: bool,
    pub is_longest: bool,
    reports: [Report; LARGEST],
    count: usize,
}

impl Window {
    /// The window of the cell `index` at `air`. `heard` gives what came this many subframes before.
    ///
    /// With short processing time it has the sets of that, unless it `falls_back` to the others.
    pub fn of(
        config: &Config,
        index: usize,
        (air, falls_back): (Time, bool),
        heard: impl Fn(u8) -> Option<Reception>,
        probe: &mut impl Probe,
    ) -> Self {
        let (cell, timing) = (&config.cells[index], Timing::of(config, index));
        let (has_dai, is_long, is_longest) =
            (timing.has_dai, timing.is_long(), timing.reference == Some(5));
        let (mut window, mut ordinal) =
            (Self { has_dai, is_long, is_longest, ..Self::default() }, 0u8);
        let is_spt = cell.short_processing_time && !falls_back;
        for delay in (SHORT_LEAD..=LONGEST_DELAY).rev() {
            let subframe = (air.subframe() + 20 - delay) % 10;
            let is = |kind| {
                cell.ack_frame().is_some_and(|it| frame::is_kind(it, subframe, kind, &mut ()))
            };
            if timing.delay(subframe, is_spt, &mut ()) != Some(delay) || is(SubframeKind::Uplink) {
                continue;
            }
            let key = match timing.reference {
                Some(_) if index == 0 && cell.eimta => {
                    EIMTA_ORDER.read(association::pair_of(cell), subframe, &mut ())
                }
                Some(reference) if is_spt => SPT_ACK_PLACE.read(reference, subframe, probe),
                Some(reference) if !timing.has_fdd_sets => {
                    ACK_PLACE.read(reference, subframe, &mut ())
                }
                _ => window.size,
            } % 4;
            window.first_key = Some(window.first_key.map_or(key, |first| first.min(key)));
            // Format 3 leaves out a special subframe that is too short for a PDSCH.
            let is_short =
                is(SubframeKind::Special) && frame::dwpts(cell, &mut ()) == Some(DwPts::Control);
            window.size += u8::from(!(is_short && config.pucch.ack_mode == AckMode::Format3));
            window.has_room |= !is_short;

            let is_due = |it: &Reception| timing.delay(subframe, it.spt, &mut ()) == Some(delay);
            let Some(reception) = heard(delay).filter(is_due) else { continue };
            timing.delay(subframe, reception.spt, probe);
            timing
                .pair
                .into_iter()
                .for_each(|(primary, own)| probe.cell(DL_REFERENCE.name, primary, own));
            if !has_dai {
                ordinal = 1;
            } else if !reception.sps {
                ordinal += (reception.dai as u8).wrapping_sub(ordinal) % 4 + 1;
            }
            window.reports[window.count] = Report { reception, subframe, delay, key, ordinal };
            window.count += 1;
        }
        window
    }

    /// Its receptions, earliest first.
    pub fn reports(&self) -> &[Report] {
        &self.reports[..self.count]
    }

    /// U + N_SPS.
    pub fn received(&self) -> u8 {
        self.count as u8
    }

    /// Those that had a DCI.
    pub fn assigned(&self) -> impl DoubleEndedIterator<Item = &Report> {
        self.reports().iter().filter(|report| !report.reception.sps)
    }

    pub fn has_sps(&self) -> bool {
        self.reports().iter().any(|report| report.reception.sps)
    }

    /// Whether the last DAI shows that an assignment was missed.
    pub fn has_missed(&self) -> bool {
        let count = self.assigned().count();
        self.has_dai
            && self
                .assigned()
                .next_back()
                .is_some_and(|last| usize::from(last.ordinal) % 4 != count % 4)
    }

    /// The AND of each codeword over the window, and whether any PDSCH had two.
    pub fn bundled(&self) -> ([bool; 2], bool) {
        let receptions = || self.reports().iter().map(|report| report.reception);
        let has_two = receptions().any(|it| it.two);
        let first = self.count > 0 && receptions().all(|it| it.ack);
        ([first, has_two && receptions().all(|it| it.ack2 || !it.two)], has_two)
    }

    /// Those as one or two bits.
    pub fn plain(&self) -> Bits {
        let (acks, has_two) = self.bundled();
        Bits::of(&acks[..1 + usize::from(has_two)])
    }
}
