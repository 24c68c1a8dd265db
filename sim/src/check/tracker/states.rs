//! The states that a synchronous process may be in, and what one occasion leaves of them.
//!
//! Every step is the model's own. A state has no allocation: the tracker keeps that once for all.

use std::rc::Rc;

use harqgen_model::internal::trial::{Conditions, Trial};
use harqgen_model::internal::{Buffer, GrantKind, PendingGrant, ProcessState, Record};
use harqgen_model::{Config, DropReason, Grant, Pusch, Rnti, Transmission};
use rustc_hash::{FxHashMap, FxHashSet};

use super::occasion::{Occasion, Origin, Shape, Sight};

/// The cache is emptied when it holds this many states and steps, which bounds the memory.
const MOST_CACHED: usize = 1 << 17;
/// One I_MCS that gives a size, and those that name an RV (TS 36.213 Table 8.6.1-1).
const TELLING_MCS: [u8; 4] = [0, 29, 30, 31];

/// A set of states, which its number stands for.
#[derive(Clone)]
pub(super) struct States {
    number: u64,
    buffers: Rc<[Buffer]>,
}

/// What the ways that fit the log have in common.
#[derive(Clone)]
pub(super) struct Step {
    /// None if no way fits.
    pub states: Option<States>,
    /// A bit for each `Origin` that the allocation may now have.
    pub origins: u8,
    /// A bit for each `Transmission` that the PUSCH may be.
    pub kinds: u8,
}

pub(super) struct Explorer {
    pub trial: Trial,
    config: Config,
    /// Those of a process of which nothing is known.
    pub all: States,
    sets: FxHashMap<Rc<[Buffer]>, u64>,
    steps: FxHashMap<(u64, Occasion, Sight), Step>,
    numbers: u64,
    cached: usize,
}

fn either<T: Copy>(known: Option<T>, all: &[T]) -> Vec<T> {
    known.map_or(all.to_vec(), |value| vec![value])
}

fn pending_of(kind: GrantKind, msg3: bool, origin: Origin) -> PendingGrant {
    let mut pending = PendingGrant::default();
    (pending.kind, pending.msg3, pending.rb_start) = (kind, msg3, origin as u8);
    pending
}

impl Explorer {
    pub fn new(trial: Trial, config: &Config) -> Self {
        let (sets, steps) = Default::default();
        let all = States { number: 0, buffers: Rc::new([]) };
        let mut explorer = Self { trial, config: *config, all, sets, steps, numbers: 0, cached: 0 };
        let mut all = FxHashSet::default();
        let holding = [ProcessState::Listening, ProcessState::Nacked, ProcessState::Suspended];
        for (state, flags) in
            holding.into_iter().flat_map(|it| (0..64).map(move |flags| (it, flags)))
        {
            let mut buffer = Buffer::default();
            let flag = |bit: u8| flags >> bit & 1 == 1;
            (buffer.state, buffer.irv, buffer.ndi, buffer.msg3) =
                (state, flags % 4, flag(2), flag(3));
            (buffer.sps_granted, buffer.sps_born) = (flag(4), flag(5));
            for tx_nb in 0..explorer.plain(buffer).limit - 1 {
                buffer.tx_nb = tx_nb;
                all.insert(explorer.plain(buffer));
            }
        }
        all.extend(explorer.empty());
        explorer.all = explorer.intern(all);
        explorer
    }

    fn empty(&self) -> [Buffer; 2] {
        [false, true].map(|ndi| {
            let mut buffer = Buffer::default();
            buffer.ndi = ndi;
            self.plain(buffer)
        })
    }

    /// `buffer` without what can bear on nothing, so that equal states are the same.
    fn plain(&self, buffer: Buffer) -> Buffer {
        let (mut plain, Config { mac, sps, .. }) = (Buffer::default(), &self.config);
        plain.ndi = buffer.ndi;
        if !buffer.is_empty() {
            (plain.state, plain.msg3, plain.tx_nb) = (buffer.state, buffer.msg3, buffer.tx_nb);
            plain.irv = if buffer.state == ProcessState::Suspended { 0 } else { buffer.irv };
            plain.sps_granted = buffer.sps_granted && sps.enabled;
            plain.sps_born = buffer.sps_born && sps.enabled && sps.fixed_rv;
            plain.limit = if buffer.msg3 { mac.max_harq_msg3_tx } else { mac.max_harq_tx };
        }
        plain.rb_start = Origin::Kept as u8;
        plain
    }

    fn intern(&mut self, buffers: FxHashSet<Buffer>) -> States {
        let mut buffers = Vec::from_iter(buffers);
        buffers.sort_by_cached_key(Buffer::pack);
        if let Some((buffers, &number)) = self.sets.get_key_value(buffers.as_slice()) {
            return States { number, buffers: buffers.clone() };
        }
        (self.numbers, self.cached) = (self.numbers + 1, self.cached + buffers.len());
        let states = States { number: self.numbers, buffers: buffers.into() };
        self.sets.insert(states.buffers.clone(), states.number);
        states
    }

    fn grants_of(&self, shape: Shape, rnti: Rnti, origin: Origin, grants: &mut Vec<PendingGrant>) {
        let mut grant = Grant::default();
        (grant.rnti, grant.rb_start) = (rnti, origin as u8);
        (grant.no_pdu, grant.wide_csi) = (shape.no_pdu, shape.wide_csi);
        for (ndi, csi) in [(false, false), (false, true), (true, false), (true, true)] {
            let fits = shape.ndi.is_none_or(|it| it == ndi) && shape.csi.is_none_or(|it| it == csi);
            for mcs in either(shape.mcs, &TELLING_MCS).into_iter().filter(|_| fits) {
                for n_rb in either(shape.n_rb, &[1, u8::MAX]) {
                    (grant.ndi, grant.csi, grant.mcs, grant.n_rb) = (ndi, csi, mcs, n_rb);
                    let mut pending = self.trial.pending(&grant);
                    (pending.n_rb, pending.csi) = (0, pending.csi && pending.no_pdu);
                    grants.extend((!grants.contains(&pending)).then_some(pending));
                }
            }
        }
    }

    /// Every grant that the occasion may have.
    fn grants(&self, occasion: &Occasion) -> Vec<PendingGrant> {
        let mut grants = Vec::new();
        if let Some(msg3) = occasion.response {
            grants.push(pending_of(GrantKind::Response, msg3, Origin::Granted));
            if !occasion.may_be_flushed {
                return grants;
            }
        }
        if let Some(shape) = occasion.grant {
            for is_temporary in either(shape.is_temporary, &[false, true]) {
                let rnti = if is_temporary { Rnti::Temporary } else { Rnti::Cell };
                self.grants_of(shape, rnti, Origin::Granted, &mut grants);
            }
        }
        if occasion.has_any_grant {
            self.grants_of(Shape::default(), Rnti::Temporary, Origin::Unknown, &mut grants);
            for no_pdu in [false, true] {
                let shape = Shape { no_pdu, ..Shape::default() };
                self.grants_of(shape, Rnti::Cell, Origin::Unknown, &mut grants);
            }
            if occasion.may_be_configured {
                let shape = Shape { ndi: Some(true), ..Shape::default() };
                self.grants_of(shape, Rnti::SemiPersistent, Origin::Unknown, &mut grants);
                grants.push(pending_of(GrantKind::Activation, false, Origin::Unknown));
            }
        }
        let is_refusable = occasion.grant.is_none_or(|it| it.is_temporary == Some(true));
        if is_refusable || occasion.has_any_grant || occasion.may_be_flushed {
            grants.push(PendingGrant::default());
            let configured = pending_of(GrantKind::Configured, false, Origin::Unknown);
            grants.extend(occasion.may_be_configured.then_some(configured));
        }
        if occasion.may_respond {
            grants.extend(
                [false, true].map(|it| pending_of(GrantKind::Response, it, Origin::Unknown)),
            );
        }
        grants
    }

    /// Shows `visit` every way through the occasion: the state after it, and the PUSCH.
    pub fn explore(
        &mut self,
        states: &States,
        occasion: &Occasion,
        mut visit: impl FnMut(Buffer, Option<Pusch>),
    ) {
        // The end of random access is seldom logged (TS 36.321 5.1.6).
        let may_be_empty = occasion.may_be_flushed || states.buffers.iter().any(|it| it.msg3);
        let empty = self.empty().into_iter().filter(|_| may_be_empty);
        let buffers: Vec<_> = states.buffers.iter().copied().chain(empty).collect();
        let mut all_conditions = Vec::new();
        for misses_phich in either(occasion.misses_phich, &[false, true]) {
            let suppressions = [None, Some(DropReason::Downlink), Some(DropReason::Repetition)];
            for &suppression in &suppressions[..if occasion.may_be_suppressed { 3 } else { 1 }] {
                let in_gap = occasion.in_gap;
                all_conditions.push(Conditions {
                    in_gap,
                    misses_phich,
                    suppression,
                    no_data: false,
                });
            }
        }
        let is_surely_temporary = occasion.grant.is_some_and(|it| it.is_temporary == Some(true));
        let is_guess = !is_surely_temporary && !occasion.has_any_grant;
        let (acks, may_be_displaced) =
            (either(occasion.ack, &[false, true]), self.config.pucch.enabled);
        for pending in self.grants(occasion) {
            // Only Msg3 is resent to the temporary C-RNTI, unless the log says otherwise.
            let needs_msg3 = pending.kind == GrantKind::RetxOnly && is_guess;
            let starvations = 1 + usize::from(pending.kind == GrantKind::Configured);
            for &buffer in buffers.iter().filter(|it| it.msg3 || !needs_msg3) {
                let acks = if buffer.state == ProcessState::Listening { &acks } else { &acks[..1] };
                for (&ack, &usual) in
                    acks.iter().flat_map(|ack| all_conditions.iter().map(move |it| (ack, it)))
                {
                    for &no_data in &[false, true][..starvations] {
                        let conditions = Conditions { no_data, ..usual };
                        let (next, pusch) = self.trial.serve((buffer, ack), &pending, conditions);
                        visit(next, pusch);
                        // A scheduling request goes before CSI alone (TS 36.213 7.2.1).
                        if may_be_displaced
                            && pusch.is_some_and(|it| it.tx == Transmission::CsiOnly)
                        {
                            visit(next, None);
                        }
                    }
                }
            }
        }
    }

    pub fn step(&mut self, states: &States, occasion: Occasion, sight: Sight) -> Step {
        if let Some(step) = self.steps.get(&(states.number, occasion, sight)) {
            return step.clone();
        }
        if self.cached > MOST_CACHED {
            (self.sets, self.steps, self.cached) = Default::default();
        }
        let (mut reached, mut origins, mut kinds) = (FxHashSet::default(), 0, 0);
        self.explore(states, &occasion, |buffer, pusch| {
            if sight.fits(pusch.as_ref()) {
                origins |= u8::from(!buffer.is_empty()) << buffer.rb_start;
                kinds |= pusch.map_or(0, |pusch| 1 << pusch.tx as u8);
                reached.insert(buffer);
            }
        });
        let reached: FxHashSet<_> = reached.into_iter().map(|it| self.plain(it)).collect();
        let step =
            Step { states: (!reached.is_empty()).then(|| self.intern(reached)), origins, kinds };
        self.cached += 4;
        self.steps.insert((states.number, occasion, sight), step.clone());
        step
    }
}
