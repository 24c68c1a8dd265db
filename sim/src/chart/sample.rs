//! Makes up a stimulus that shows a configuration's timing, by asking the model what it accepts.

use std::collections::{BTreeMap, BTreeSet};

use harqgen_codegen::Design;
use harqgen_model::internal::{Coded, KIND, Word};
use harqgen_model::{Blocks, ControlChannel, Dci, Grant, Input, Phich, Scell, UlIndex};

use crate::history::entry::{Columns, Process};
use crate::history::replay::{Difference, Replay};
use crate::stimulus::{Event, Stimulus, Subframe};
use crate::trace::Row;

/// Grants are offered for this many subframes, in which every process has had an occasion.
const OFFER: u64 = 40;
/// How far a grant is followed to see whether it fits in.
const TRIAL: u64 = 256;

/// A grant for each process, a NACK for its first PHICH and an ACK for its second.
pub fn events(design: &Design) -> Vec<Event> {
    let (mut replay, _) = Replay::start(design, 0);
    let mut events = vec![Event { time: 0, stimulus: Stimulus::Mark }];
    let (mut granted, mut nacked) = (BTreeSet::new(), BTreeSet::new());
    let mut due = BTreeMap::<u64, Vec<Row>>::new();
    let cells = design.config().serving().filter(|(_, cell)| cell.uplink);
    let mut time = 0;
    while time < OFFER || !due.is_empty() {
        let mut subframe = Subframe::empty(time);
        for row in due.remove(&time).unwrap_or_default() {
            subframe.stimuli.push(answer(&row, !nacked.insert(row.process())));
        }
        for (cell, _) in cells.clone().filter(|_| time < OFFER) {
            if time == 0 && cell > 0 {
                activate(&replay, &mut subframe, cell as u8);
            }
            let taken = granted.iter().filter(|it: &&Process| (it.cell, it.tb) == (cell as u64, 0));
            for grant in candidates(cell as u8, taken.count() as u32) {
                let started = started_by(&replay, &subframe, grant);
                if !started.is_empty() && started.iter().all(|it| !granted.contains(it)) {
                    granted.extend(started);
                    subframe.stimuli.push(grant);
                }
            }
        }
        replay.step(&subframe);
        events.extend(subframe.stimuli.iter().map(|&stimulus| Event { time, stimulus }));
        for entry in replay.outputs().into_iter().filter(|it| it.row.awaited() == Some("phich")) {
            due.entry(entry.row.time).or_default().push(entry.row);
        }
        time += 1;
        due.retain(|&at, _| at >= time);
    }
    events
}

fn answer(due: &Row, ack: bool) -> Stimulus {
    let number = |column| due.number(column).unwrap_or(0) as u8;
    let mut phich = Phich::default();
    (phich.cell, phich.tb, phich.i_phich) = (number("cell"), number("tb"), number("i_phich"));
    (phich.ack, phich.second) = (ack, number("second") == 1);
    Input::Phich(phich).into()
}

fn extended(subframe: &Subframe, stimulus: Stimulus) -> Subframe {
    let mut subframe = subframe.clone();
    subframe.stimuli.push(stimulus);
    subframe
}

/// Activates a secondary cell, unless it is active already.
fn activate(replay: &Replay, subframe: &mut Subframe, cell: u8) {
    let mut command = Scell::default();
    (command.cell, command.active) = (cell, true);
    let with = extended(subframe, Input::Scell(command).into());
    if !replay.after(&with).has_state_of(&replay.after(subframe)) {
        *subframe = with;
    }
}

fn every<T: Coded>() -> impl Iterator<Item = T> {
    (0..).map_while(T::from_code)
}

/// Grants of every format and channel, those for two blocks first.
fn candidates(cell: u8, process: u32) -> Vec<Stimulus> {
    let mut grants = Vec::new();
    for blocks in [Blocks::Both, Blocks::First] {
        for ul_index in [UlIndex::Msb, UlIndex::Lsb] {
            for (dci, control) in
                every::<Dci>().flat_map(|dci| every::<ControlChannel>().map(move |it| (dci, it)))
            {
                let mut grant = Grant::default();
                (grant.cell, grant.blocks, grant.ul_index) = (cell, blocks, ul_index);
                (grant.dci, grant.control, grant.ndi, grant.mcs) = (dci, control, true, 4);
                if blocks == Blocks::Both {
                    (grant.ndi2, grant.mcs2) = (grant.ndi, grant.mcs);
                }
                grants.push(Stimulus::Word(for_process(Input::Grant(grant).to_word(), process)));
            }
        }
    }
    grants
}

/// Names the process, if a grant has a field for it.
fn for_process(grant: Word, process: u32) -> Word {
    let field = Input::LAYOUTS[KIND.read(grant) as usize].field("process");
    field.filter(|it| it.domain.contains(process)).map_or(grant, |it| it.write(grant, process))
}

/// The processes in which `grant` starts a PDU; none if it is refused or is in another's way.
fn started_by(replay: &Replay, subframe: &Subframe, grant: Stimulus) -> Vec<Process> {
    let with = replay.after(&extended(subframe, grant));
    if with.refusals().next().is_some() {
        return Vec::new();
    }
    let later = (subframe.next..subframe.next + TRIAL).map(Subframe::empty);
    let Difference { gained, lost } = Difference::between(with, replay.after(subframe), later);
    let is_disturbing = lost.iter().any(|row| row.event == "pusch");
    let new = gained.iter().filter(|(_, row)| row.name("tx") == Some("new") && !is_disturbing);
    new.filter_map(|(_, row)| row.process()).collect()
}
