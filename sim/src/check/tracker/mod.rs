//! Follows every state that the synchronous processes of one cell may be in (TS 36.321 5.4.2).

mod complaint;
mod hearing;
mod occasion;
mod states;

use harqgen_model::internal::trial::{Opportunity, Trial};
use harqgen_model::internal::{Feature, MOST_PROCESSES, Word, rules};
use harqgen_model::{Config, Duplex, Grant, Time, Transmission};

use super::completeness::has_named_processes;
use super::fields::{CELL, could_start_msg3, pusch};
use super::findings::{Findings, Seen};
use super::judge::Moment;
use super::labels::Labels;
use super::profile::Profile;
use crate::trace::kinds::{input, output};
use hearing::{AGENDA, Answer, Entry};
use occasion::{ALLOCATION_FIELDS, Allocation, Occasion, Origin, Sent, Sight};
use states::{Explorer, States, Step};

/// Subframes after which the processes of every frame structure take the same turns again.
const TURNS: u64 = 840;

struct Process {
    states: States,
    allocation: Allocation,
    /// The time and the I_PHICH of its PHICH.
    phich: Option<(u64, u8)>,
    answer: Answer,
}

pub(super) struct Tracker<'a> {
    pub cell: usize,
    config: Config,
    profile: &'a Profile,
    explorer: Explorer,
    opportunities: Vec<Option<Opportunity>>,
    processes: Vec<Process>,
    agenda: [Entry; AGENDA],
    /// Subframes to the furthest PUSCH of a DCI, and of a response (TS 36.213 8.0, 6.1.1).
    reach: (u64, u64),
    /// The last occasions that an unknown DCI, response or reset can bear on.
    grants_until: Option<u64>,
    responses_until: Option<u64>,
    flushes_until: Option<u64>,
    last_response: Option<u64>,
    last_grant: Option<(Word, Grant)>,
}

impl<'a> Tracker<'a> {
    /// None if the processes of the cell bear on each other, or the log has no PUSCH.
    pub fn new(config: &Config, cell: usize, profile: &'a Profile) -> Option<Self> {
        let (own, scheduler) = (&config.cells[cell], config.scheduler(cell));
        let is_entangled = has_named_processes(config, cell)
            || config.mac.tti_bundling
            || own.ul_transmission_mode > 1
            || Feature::ShortTti.is_used_by(config)
            || scheduler != cell && config.cells[scheduler].eimta;
        if is_entangled || !own.uplink || profile.has_writes || !profile.has_output(output::PUSCH) {
            return None;
        }
        let explorer = Explorer::new(Trial::new(*config, cell).ok()?, config);
        let unknown = |_| Process {
            states: explorer.all.clone(),
            allocation: Allocation::default(),
            phich: None,
            answer: Answer::Unheard,
        };
        Some(Self {
            cell,
            config: *config,
            profile,
            opportunities: explorer.trial.opportunities().take(TURNS as usize).collect(),
            processes: (0..MOST_PROCESSES).map(unknown).collect(),
            explorer,
            agenda: [Entry::default(); AGENDA],
            reach: if own.duplex == Duplex::Tdd { (7, 30) } else { (4, 7) },
            grants_until: None,
            responses_until: None,
            flushes_until: None,
            last_response: None,
            last_grant: None,
        })
    }

    /// The log may begin in the middle of the subframe `time`.
    pub fn begin(&mut self, time: u64) {
        self.grants_until = Some(time + self.reach.0);
        self.responses_until = Some(time + self.reach.1);
        self.flush(time);
    }

    /// Judges the subframe's PUSCH, unless a fault in it `is_reported`. Returns whether it finds one.
    pub fn judge(
        &mut self,
        moment: &mut Moment,
        is_reported: bool,
        labels: &mut Labels,
        findings: &mut Findings,
    ) -> bool {
        let (time, cell) = (moment.time, self.cell as u8);
        let is_alone = self.config.serving().nth(1).is_none();
        let is_pusch = |seen: &Seen| seen.row.kind() == output::PUSCH;
        let is_vague = |seen: &Seen| is_pusch(seen) && !is_alone && !seen.row.has(CELL.mask());
        let is_own = |seen: &Seen| is_pusch(seen) && CELL.read(seen.row.word) as u8 == cell;
        let is_blurred = moment.outputs.iter().any(is_vague) || moment.next.is_none();
        let mut rows =
            moment.outputs.iter_mut().filter(|it| is_own(it) && !is_blurred && !is_reported);
        let Some(opportunity) = self.opportunities[(time % TURNS) as usize] else {
            return rows.map(|seen| findings.unexpected(seen, rules::FRAME)).count() > 0;
        };
        let number = usize::from(opportunity.process);
        let entry = Some(self.agenda[time as usize % AGENDA]).filter(|it| it.time == time);
        let entry = entry.unwrap_or_default();
        let occasion = self.occasion(time, opportunity, &entry);
        let process = &mut self.processes[number];
        process.phich = Some((time + u64::from(opportunity.phich_delay), opportunity.i_phich));
        process.answer = Answer::Unheard;

        let Some(mut seen) = rows.next() else {
            let is_unknown = is_blurred || is_reported || moment.is_lost || moment.is_cut;
            let sight = if is_unknown { Sight::Unknown } else { Sight::Silence };
            let step = self.explorer.step(&process.states, occasion, sight);
            let is_missing = step.states.is_none();
            if is_missing {
                self.complain_of_silence(number, &occasion, findings);
            }
            self.follow(number, Some(step).filter(|_| !is_reported), &entry, None);
            return is_missing;
        };
        let (mut step, mut is_crowded) = (self.try_row(number, occasion, &entry, seen), false);
        for mut other in rows {
            if step.states.is_none() || findings.is_late(&seen.row) {
                step = self.try_row(number, occasion, &entry, other);
                std::mem::swap(&mut seen, &mut other);
            }
            findings.unexpected(other, rules::GRANT_CONFLICT);
            is_crowded = true;
        }
        let is_wrong = step.states.is_none();
        let is_surely = |kinds: u8| step.kinds & !kinds == 0;
        let resent = 1 << Transmission::Adaptive as u8 | 1 << Transmission::NonAdaptive as u8;
        if is_wrong {
            self.complain_of_row(number, &occasion, &entry, seen, findings);
        } else if is_surely(resent) || !occasion.has_any_grant && entry.is_granted() {
            // Any other row fits whatever came before it.
            seen.confirm();
        }
        if !is_wrong && step.kinds != 1 << Transmission::CsiOnly as u8 && !self.profile.is_waveform
        {
            labels.note((self.cell, 0, number), is_surely(resent), seen, findings);
        }
        self.follow(number, Some(step), &entry, Some(seen));
        is_wrong || is_crowded
    }

    fn occasion(&self, time: u64, opportunity: Opportunity, entry: &Entry) -> Occasion {
        let (config, profile) = (&self.config, self.profile);
        let conditions = self.explorer.trial.conditions(Time::from_count(time), opportunity);
        let is_within = |until: Option<u64>| until.is_some_and(|until| time <= until);
        // In FDD only one subframe can grant an occasion, so a logged DCI rules out others.
        let is_settled = entry.grant.is_some() && config.cells[self.cell].duplex == Duplex::Fdd;
        let has_no_grants = !profile.has_input(input::GRANT);
        Occasion {
            grant: entry.grant,
            has_any_grant: entry.is_open
                || has_no_grants
                || is_within(self.grants_until) && !is_settled,
            response: entry.response.filter(|_| !is_within(self.responses_until)),
            may_respond: is_within(self.responses_until)
                || profile.hides_responses()
                || has_no_grants && !profile.has_input(input::RAR),
            may_be_configured: self.cell == 0 && config.sps.enabled,
            // A secondary cell's timer can expire at any time (TS 36.321 5.13).
            may_be_flushed: self.cell > 0 || is_within(self.flushes_until),
            may_be_suppressed: config.cells[self.cell].eimta
                || config.pucch.enabled && config.pucch.ack_repetition > 1,
            ack: self.processes[usize::from(opportunity.process)].answer.ack(),
            in_gap: conditions.in_gap,
            misses_phich: Some(conditions.misses_phich).filter(|&misses_phich| {
                misses_phich || [0, self.cell].contains(&config.scheduler(self.cell))
            }),
        }
    }

    fn try_row(
        &mut self,
        number: usize,
        mut occasion: Occasion,
        entry: &Entry,
        seen: &Seen,
    ) -> Step {
        occasion.may_respond |= !self.profile.has_input(input::RAR)
            && !entry.is_granted()
            && could_start_msg3(&seen.row);
        let Process { states, allocation, .. } = &self.processes[number];
        let mut sent = Sent::of(&seen.row, *allocation, entry.allocation(&occasion));
        if seen.row.get(pusch::TB) == Some(1) {
            sent.allocations = [false; 3];
        }
        self.explorer.step(states, occasion, Sight::Pusch(sent))
    }

    /// Moves a process on. After a fault nothing is known of it, so that it is reported once.
    fn follow(&mut self, number: usize, step: Option<Step>, entry: &Entry, seen: Option<&Seen>) {
        let process = &mut self.processes[number];
        let Some(Step { states: Some(states), origins, kinds }) = step else {
            (process.states, process.allocation) =
                (self.explorer.all.clone(), Allocation::default());
            return;
        };
        let has = |origin: Origin| origins >> origin as u8 & 1 == 1;
        let shown = seen.filter(|_| kinds >> Transmission::CsiOnly as u8 & 1 == 0);
        let is_plain = entry.grant.is_none() || entry.response.is_none();
        let granted = if entry.grant.is_some() { entry.granted } else { entry.responded };
        for (index, field) in ALLOCATION_FIELDS.into_iter().enumerate() {
            let (kept, granted) = (process.allocation[index], granted[index].filter(|_| is_plain));
            let common = match (has(Origin::Kept), has(Origin::Granted)) {
                _ if has(Origin::Unknown) => None,
                (true, true) => kept.filter(|_| kept == granted),
                (true, false) => kept,
                (false, _) => granted,
            };
            process.allocation[index] = shown.and_then(|seen| seen.row.get(field)).or(common);
        }
        process.states = states;
    }
}
