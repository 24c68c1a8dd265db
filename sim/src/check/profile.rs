//! What a log records at all, which a first reading finds.

use harqgen_model::internal::Word;
use harqgen_model::{DropReason, Rnti};

use super::Options;
use super::fields::{dropped, grant, pusch};
use crate::stimulus::Stimulus;
use crate::trace::kinds::{input, output};
use crate::trace::{Logged, Record, What};

#[derive(Debug, Clone, Default)]
pub(super) struct Profile {
    pub records: u64,
    pub starts_from_reset: bool,
    /// Whether it has every input, with every field.
    pub is_complete: bool,
    /// Whether it has the block's own words.
    pub is_waveform: bool,
    /// For each kind of input that occurs, the fields that any of its rows has.
    inputs: [Option<Word>; input::COUNT],
    outputs: [bool; output::COUNT],
    /// Whether any subframe may have a MAC reset or a loss of time alignment.
    pub hides_resets: bool,
    /// Whether any may have a response, whatever the rows show.
    loses_responses: bool,
    shows_random_access: bool,
    pub has_writes: bool,
    /// For each jump in time, the last subframe before it and the first after it.
    pub jumps: Vec<(u64, u64)>,
    /// The last two subframes that had an input, the later one first.
    stimulated: [Option<u64>; 2],
}

impl Profile {
    pub fn new(options: &Options, is_waveform: bool) -> Self {
        Self {
            starts_from_reset: options.is_complete,
            is_complete: options.is_complete || is_waveform,
            is_waveform,
            hides_resets: options.hides_resets,
            loses_responses: options.hides_responses,
            ..Self::default()
        }
    }

    pub fn note(&mut self, record: &Record) {
        self.records += 1;
        let is_stimulus = matches!(record.what, What::Input(..) | What::Pin(..));
        if is_stimulus && self.stimulated[0] != Some(record.time) {
            self.stimulated = [Some(record.time), self.stimulated[0]];
        }
        match record.what {
            What::Input(logged, _) => {
                // A raw word says nothing of what the log records as rows.
                if logged.known != Word::MAX {
                    *self.inputs[logged.kind()].get_or_insert(0) |= logged.known;
                }
                self.shows_random_access |= match logged.kind() {
                    input::GRANT => logged.get(grant::RNTI) == Some(Rnti::Temporary as u8),
                    kind => kind == input::MSG3_FLUSH,
                };
            }
            What::Output(logged) => {
                self.outputs[logged.kind()] = true;
                self.shows_random_access |= shows_random_access(&logged);
            }
            What::Pin(Stimulus::Write { .. }, _) => self.has_writes = true,
            What::Pin(Stimulus::TimeJump, _) => {
                let jump = self.stimulated[1].map(|from| (from, record.time));
                self.jumps.extend(jump.filter(|it| self.jumps.last() != Some(it)));
            }
            _ => {}
        }
    }

    /// Whether it has anything that `head`, the profile of the same log's start, lacks.
    pub fn shows_more_than(&self, head: &Self) -> bool {
        let adds = |own: Option<Word>, seen: Option<Word>| {
            own.is_some_and(|own| seen.is_none_or(|seen| own & !seen != 0))
        };
        self.inputs.into_iter().zip(head.inputs).any(|(own, seen)| adds(own, seen))
            || self.outputs.into_iter().zip(head.outputs).any(|(own, seen)| own && !seen)
            || self.shows_random_access && !head.shows_random_access
            || self.has_writes && !head.has_writes
            || self.jumps.len() > head.jumps.len()
    }

    pub fn has_input(&self, kind: usize) -> bool {
        self.is_complete || self.inputs[kind].is_some()
    }

    pub fn has_output(&self, kind: usize) -> bool {
        self.is_waveform || self.outputs[kind]
    }

    /// The fields that any row of this kind of input has.
    pub fn fields(&self, kind: usize) -> Word {
        if self.is_complete { Word::MAX } else { self.inputs[kind].unwrap_or(0) }
    }

    /// Whether there was random access, and its responses are not in the log.
    pub fn hides_responses(&self) -> bool {
        self.loses_responses || self.shows_random_access && !self.has_input(input::RAR)
    }
}

fn shows_random_access(row: &Logged) -> bool {
    match row.kind() {
        output::PUSCH => {
            row.get(pusch::MSG3) == Some(1) || row.get(pusch::RNTI) == Some(Rnti::Temporary as u8)
        }
        output::DROPPED => row.get(dropped::REASON) == Some(DropReason::RandomAccess as u8),
        _ => false,
    }
}
