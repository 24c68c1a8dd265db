//! Gathers records into subframes, and puts each before both judges.

use harqgen_codegen::Design;
use harqgen_model::internal::rules;

use super::completeness::{Completeness, Lack};
use super::findings::{Findings, Seen, Status};
use super::labels::Labels;
use super::lockstep::Lockstep;
use super::profile::Profile;
use super::tracker::Tracker;
use crate::CYCLE;
use crate::stimulus::{Event, Stimulus};
use crate::trace::{Logged, Place, Record, What};

/// After this long without a record, the rest of a pause is skipped as if it were not logged.
const LONGEST_WALK: u64 = 8 * CYCLE;

/// What the log has of one subframe.
#[derive(Default)]
pub(super) struct Moment {
    pub time: u64,
    pub inputs: Vec<(Logged, Lack)>,
    /// Those inputs as the model takes them, and whatever happens at the pins.
    pub events: Vec<(Place, Event)>,
    pub outputs: Vec<Seen>,
    /// Whether any record may be lost.
    pub is_lost: bool,
    /// Whether the log begins or ends here, perhaps in the middle of the subframe.
    pub is_cut: bool,
    /// The subframe that the block opens next; none if a jump has left this one out.
    pub next: Option<u64>,
}

pub(super) struct Judge<'a> {
    pub findings: Findings,
    profile: &'a Profile,
    completeness: Completeness,
    lockstep: Lockstep<'a>,
    trackers: Vec<Tracker<'a>>,
    labels: Labels,
    moment: Moment,
    has_begun: bool,
    lost_until: u64,
    /// The jumps that are not over.
    jumps: &'a [(u64, u64)],
}

impl<'a> Judge<'a> {
    pub fn new(design: &Design, profile: &'a Profile) -> Self {
        let config = design.config();
        let trackers: Vec<_> =
            config.serving().filter_map(|(cell, _)| Tracker::new(config, cell, profile)).collect();
        let completeness = Completeness::new(config, profile);
        let tracked = trackers.iter().fold(0, |cells, it| cells | 1 << it.cell);
        Self {
            findings: Findings::default(),
            profile,
            lockstep: Lockstep::new(design, profile, completeness.unpredictable, tracked),
            completeness,
            trackers,
            labels: Labels::default(),
            moment: Moment::default(),
            has_begun: false,
            lost_until: 0,
            jumps: &profile.jumps,
        }
    }

    /// Records come in time order.
    pub fn take(&mut self, Record { time, line, what }: Record) {
        if !std::mem::replace(&mut self.has_begun, true) {
            (self.moment.time, self.moment.is_cut) = (time, !self.profile.starts_from_reset);
            self.lockstep.begin(time);
            self.trackers.iter_mut().for_each(|tracker| tracker.begin(time));
        }
        let pause_began = self.moment.time;
        while self.moment.time < time {
            self.close();
            self.moment.time += 1;
            let cycles = (time - self.moment.time) / CYCLE;
            if self.moment.time == pause_began + LONGEST_WALK && cycles > 0 {
                self.moment.time += cycles * CYCLE;
                self.lost_until = self.lost_until.max(self.moment.time + 1);
            }
        }
        let moment = &mut self.moment;
        match what {
            What::Input(row, place) => {
                moment.inputs.push((row, self.completeness.lack(self.profile, &row)));
                moment.events.push((place, Event { time, stimulus: Stimulus::Word(row.word) }));
            }
            What::Pin(stimulus, place) => moment.events.push((place, Event { time, stimulus })),
            What::Output(row) => moment.outputs.push(Seen { row, line, status: Status::NotJudged }),
            What::Unlogged(length) => self.lost_until = self.lost_until.max(time + length),
            What::Garbled => {
                let texts = ["garbled word", "an output word", "unknown bits or a reserved code"];
                self.findings.time = time;
                self.findings.add(0, line, texts.map(str::to_owned), rules::INTERFACE);
                // It stands for a word that will be missed.
                self.lost_until = self.lost_until.max(time + 1);
            }
        }
    }

    pub fn finish(&mut self) {
        self.moment.is_cut = true;
        if self.has_begun {
            self.close();
        }
    }

    fn close(&mut self) {
        let Self { moment, findings, labels, .. } = self;
        while self.jumps.first().is_some_and(|&(_, to)| to <= moment.time) {
            self.jumps = &self.jumps[1..];
        }
        moment.next = match self.jumps.first() {
            Some(&(from, to)) if from <= moment.time => (from == moment.time).then_some(to),
            _ => Some(moment.time + 1),
        };
        (moment.is_lost, findings.time) = (moment.time < self.lost_until, moment.time);
        self.trackers.iter_mut().for_each(|tracker| tracker.hear(moment));
        let faulted = self.lockstep.judge(moment, labels, findings);
        for tracker in &mut self.trackers {
            let is_reported = faulted >> tracker.cell & 1 == 1;
            if tracker.judge(moment, is_reported, labels, findings) {
                self.lockstep.doubt_cell(tracker.cell, moment.time);
            }
        }
        let summary = &mut findings.summary;
        summary.inputs += moment.inputs.len() as u64;
        moment.is_cut = false;
        moment.inputs.clear();
        moment.events.clear();
        for seen in moment.outputs.drain(..) {
            summary.confirmed += u64::from(seen.status == Status::Confirmed);
            summary.not_judged += u64::from(seen.status == Status::NotJudged);
        }
    }
}
