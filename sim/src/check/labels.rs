//! A device numbers its synchronous processes as it likes, and anew after a pause. But a PDU keeps
//! its number, and no other process has that meanwhile (TS 36.321 5.4.2.1).

use harqgen_model::Config;
use harqgen_model::internal::rules;

use super::fields::pusch;
use super::findings::{Findings, Seen};

/// The longest time from one transmission of a PDU to its next, if no occasion lies between them.
const LONGEST_ROUND_TRIP: u64 = 14;
const PROCESSES: usize = 32;

#[derive(Clone, Copy)]
struct Label {
    number: u8,
    time: u64,
    /// Whether another process has used the number since.
    is_taken: bool,
}

#[derive(Default)]
pub(super) struct Labels([[[Option<Label>; PROCESSES]; 2]; Config::MOST_CELLS]);

impl Labels {
    /// Notes a PUSCH of the model's `process`, and whether it is certainly a retransmission.
    pub fn note(
        &mut self,
        (cell, tb, process): (usize, usize, usize),
        is_retransmission: bool,
        seen: &mut Seen,
        findings: &mut Findings,
    ) {
        let (labels, time) = (&mut self.0[cell][tb], findings.time);
        let last = labels[process].take();
        let Some(number) = seen.row.get(pusch::PROCESS) else { return };
        // In FDD two rounds take 16 subframes, so a new PDU cannot hide between these two rows.
        let last = last.filter(|it| is_retransmission && it.time + LONGEST_ROUND_TRIP >= time);
        let expected = match last {
            Some(last) if last.number != number => {
                format!("pusch process={} as at {}", last.number, last.time)
            }
            Some(last) if last.is_taken => {
                format!("no other PDU in process {number} since {}", last.time)
            }
            _ => {
                for other in labels.iter_mut().flatten() {
                    other.is_taken |= other.number == number;
                }
                labels[process] = Some(Label { number, time, is_taken: false });
                return;
            }
        };
        *labels = Default::default();
        let texts = [expected, format!("pusch process={number}")];
        findings.wrong(seen, "process", texts, rules::NUMBERING);
    }
}
