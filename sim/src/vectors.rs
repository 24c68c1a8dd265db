//! Records what the model does with a stimulus, as steps that a plain testbench can play.

use harqgen_codegen::Design;
use harqgen_codegen::internal::{Step, Vectors};
use harqgen_model::internal::{BusReply, CONTROL_ADDRESS, debug_words, lane_mask};
use harqgen_model::{Input, Time};

use crate::engine::{Observation, Reference};
use crate::stimulus::{Event, Source, Stimulus, Subframe, Timeline};
use crate::trace::Row;
use crate::{Error, Result};

/// The files are built in memory, and a simulator holds them in its own.
const MOST_LINES: u32 = 2_000_000;
const BAD_SUBFRAME: u8 = 15;

struct Recorder {
    vectors: Vectors,
    is_programmable: bool,
}

impl Recorder {
    fn open(&mut self, count: u64) {
        let time = Time::from_count(count);
        let strobe = Step::Strobe(time.sfn(), time.subframe());
        self.vectors.add_step(strobe, format_args!("strobe for {count}"));
    }

    fn reset(&mut self, time: u64) {
        self.vectors.add_step(Step::Reset, "reset");
        self.open(time);
        self.vectors.add_step(Step::Settle, "settle");
    }

    fn apply(&mut self, event: Event, reply: BusReply) {
        let step = match event.stimulus {
            Stimulus::Word(word) => Step::Word(word),
            Stimulus::Read { address } if self.is_programmable => Step::Read(address, reply),
            Stimulus::Write { address, value, lanes } if self.is_programmable => {
                Step::Write { address, value, lanes, reply }
            }
            // The only write that a fixed block takes stands for its pins that clear errors.
            Stimulus::Write { value, lanes, .. } if !reply.error => {
                Step::Clear(value & lane_mask(lanes))
            }
            Stimulus::BadStrobe => Step::Strobe(Time::from_count(event.time).sfn(), BAD_SUBFRAME),
            Stimulus::Reset => {
                self.vectors.add_step(Step::Settle, "settle");
                return self.reset(event.time);
            }
            Stimulus::Read { .. }
            | Stimulus::Write { .. }
            | Stimulus::DoubleStrobe
            | Stimulus::LateWord
            | Stimulus::LateApply
            | Stimulus::TimeJump
            | Stimulus::Mark => return,
        };
        self.vectors.add_step(step, Row::of_event(&event));
    }

    /// The closing strobe, with the faults of the pins that surround it.
    fn close(&mut self, subframe: &Subframe) {
        let (nothing, is_late) = (Input::Idle.to_word(), subframe.has(Stimulus::LateWord));
        if is_late {
            self.vectors.add_step(Step::Word(nothing), "idle, which keeps the block busy");
            self.vectors.add_step(Step::Offer(nothing), "idle, which waits at the strobe");
        }
        self.open(subframe.next);
        if subframe.has(Stimulus::DoubleStrobe) {
            self.open(subframe.next + 1);
        }
        if is_late {
            self.vectors.add_step(Step::Word(nothing), "idle, which is taken late");
        }
        if subframe.has(Stimulus::LateApply) {
            let apply = Stimulus::Write { address: CONTROL_ADDRESS, value: 1, lanes: 1 };
            let reply = BusReply { data: 0, error: !self.is_programmable };
            self.apply(Event { time: subframe.next, stimulus: apply }, reply);
        }
    }

    fn record(&mut self, subframe: &Subframe, seen: &Observation) {
        let time = subframe.time;
        if self.vectors.steps() == 0 {
            self.reset(time);
        }
        let mut replies = seen.replies.iter().copied();
        for &stimulus in &subframe.stimuli {
            let reply = stimulus.is_transfer().then(|| replies.next()).flatten();
            self.apply(Event { time, stimulus }, reply.unwrap_or_default());
        }
        self.close(subframe);
        for &word in &seen.words {
            self.vectors.add_word(word, Row::of_output(word, time));
        }
        self.vectors.add_step(Step::Check(seen.errors, seen.interrupt), "check");
    }
}

/// The vectors of the subframes that co-simulation would run, and the number of those.
pub fn record(design: &Design, source: Source, seed: u64) -> Result<(Vectors, u64)> {
    let hardware = design.hardware();
    let _state: Vec<_> = debug_words(hardware).collect();
    let mut timeline = Timeline::new(source.play(design, seed)?)?;
    let (mut model, mut seen) = (Reference::new(design, ()), Observation::default());
    let mut recorder =
        Recorder { vectors: Vectors::default(), is_programmable: hardware.programmable };
    let mut subframes = 0;
    while let Some(subframe) = timeline.advance()? {
        model.step(subframe, &mut seen);
        recorder.record(subframe, &seen);
        subframes += 1;
        if recorder.vectors.steps() + recorder.vectors.words() > MOST_LINES {
            let cause = format!("the vectors pass {MOST_LINES} lines after {subframes} subframes");
            return Err(Error::new(cause, "nothing was written; use fewer subframes in each set"));
        }
        if subframe.ends_run(|| source.has_aftermath() && model.block.ue().is_busy()) {
            break;
        }
    }
    Ok((recorder.vectors, subframes))
}
