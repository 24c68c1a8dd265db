//! One block behind a handle: its model, and the output words that wait to be taken.

use std::collections::VecDeque;

use harqgen_codegen::internal::Result;
use harqgen_codegen::{Design, Error};
use harqgen_model::internal::{ADDRESS_BITS, Block, BusReply, Word, debug_words};
use harqgen_model::{Output, Time};

use crate::state;

const SFN_BITS: u32 = 10;
const SUBFRAME_BITS: u32 = 4;
const LANE_BITS: u32 = 4;

/// A block from a reset on.
pub struct Instance {
    design: Design,
    block: Block,
    /// Whether a strobe has set the time. Until then only the block's registers count.
    is_synced: bool,
    outputs: VecDeque<Word>,
}

/// `value`, if a port of `bits` bits can carry it.
fn fitting(name: &str, value: u32, bits: u32) -> Result<u16> {
    if value >> bits == 0 {
        return Ok(value as u16);
    }
    let cause = format!("{name} = {value} does not fit the port's {bits} bits");
    Err(Error::new(cause, format!("give 0 to {}", (1 << bits) - 1)))
}

impl Instance {
    /// The block of `design` just after a reset.
    pub fn new(design: Design) -> Self {
        let block = Block::new(design.hardware(), *design.config(), Time::default())
            .expect("a design's configuration was checked when it was read");
        Self { design, block, is_synced: false, outputs: VecDeque::new() }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.design.clone());
    }

    pub fn strobe(&mut self, sfn: u32, subframe: u32) -> Result<()> {
        let sfn = fitting("sfn", sfn, SFN_BITS)?;
        match Time::new(sfn, fitting("subframe", subframe, SUBFRAME_BITS)? as u8) {
            None => self.block.errors_mut().bad_time = true,
            Some(time) if self.is_synced => self.open(time),
            Some(time) => self.synchronise(time),
        }
        Ok(())
    }

    pub fn step(&mut self) -> Result<()> {
        self.open(Time::from_count(u64::from(self.now()?.count()) + 1));
        Ok(())
    }

    pub fn push(&mut self, word: Word) -> Result<()> {
        self.now()
            .map(|_| self.block.push(word, &mut (), |it| self.outputs.push_back(it.to_word())))
    }

    pub fn pop(&mut self) -> Option<Word> {
        self.outputs.pop_front()
    }

    pub fn read_register(&self, address: u32) -> Result<BusReply> {
        Ok(self.block.read(fitting("address", address, ADDRESS_BITS)?))
    }

    pub fn write_register(&mut self, address: u32, value: u32, lanes: u32) -> Result<BusReply> {
        let address = fitting("address", address, ADDRESS_BITS)?;
        Ok(self.block.write(address, value, fitting("lanes", lanes, LANE_BITS)? as u8))
    }

    pub fn read_debug(&self, address: u32) -> Word {
        let mut words = debug_words(self.design.hardware());
        let found = words.find(|word| u32::from(word.address()) == address);
        found.map_or(0, |word| self.block.debug_word(word))
    }

    pub fn read_state(&self, name: &str) -> Result<u32> {
        state::read(&self.block, self.design.hardware(), name)
    }

    fn now(&self) -> Result<Time> {
        self.is_synced.then(|| self.block.ue().now()).ok_or_else(|| {
            Error::new("no strobe has set the time since the reset", "call harqgen_strobe first")
        })
    }

    fn open(&mut self, time: Time) {
        self.outputs.extend(self.block.strobe(time, &mut ()).iter().map(Output::to_word));
    }

    /// The first strobe is a jump that raises no error, and adopts any settings that wait.
    fn synchronise(&mut self, time: Time) {
        if time.since(self.block.ue().now()) == 1 {
            // The model would take this time for a step, so come to it from further on.
            self.open(Time::from_count(u64::from(time.count()) + 1));
        }
        self.open(time);
        self.block.errors_mut().time_jump = false;
        self.is_synced = true;
    }
}

#[cfg(test)]
mod tests {
    use harqgen_model::internal::{CONTROL_ADDRESS, Record};
    use harqgen_sim::engine::{Engine, Observation, Reference};
    use harqgen_sim::stimulus::{Random, Stimulus, Subframe, Timeline};

    use super::*;

    /// What `instance` shows of a subframe, driven as C would drive it.
    fn observe(instance: &mut Instance, subframe: &Subframe) -> Observation {
        let open = |instance: &mut Instance, count| {
            let time = Time::from_count(count);
            instance.strobe(time.sfn().into(), time.subframe().into()).unwrap();
        };
        let mut seen = Observation::default();
        for &stimulus in &subframe.stimuli {
            match stimulus {
                Stimulus::Word(word) => instance.push(word).unwrap(),
                Stimulus::Read { address } => {
                    seen.replies.push(instance.read_register(address.into()).unwrap());
                }
                Stimulus::Write { address, value, lanes } => {
                    let reply = instance.write_register(address.into(), value, lanes.into());
                    seen.replies.push(reply.unwrap());
                }
                Stimulus::Reset => {
                    seen.words.extend(std::iter::from_fn(|| instance.pop()));
                    instance.reset();
                    open(instance, subframe.time);
                }
                Stimulus::BadStrobe => instance.strobe(0, 15).unwrap(),
                _ => {}
            }
        }
        // Only pins can overrun.
        instance.block.errors_mut().overrun |=
            subframe.has(Stimulus::DoubleStrobe) || subframe.has(Stimulus::LateWord);
        open(instance, subframe.next);
        if subframe.has(Stimulus::LateApply) {
            instance.write_register(CONTROL_ADDRESS.into(), 1, 1).unwrap();
        }
        seen.words.extend(std::iter::from_fn(|| instance.pop()));
        seen.errors = instance.block.errors().pack() as u32;
        seen.interrupt = instance.read_state("irq") == Ok(1);
        seen
    }

    #[test]
    fn it_shows_what_the_model_of_co_simulation_shows_with_every_feature() {
        let design = Design::load("../../examples/programmable.toml").unwrap();
        let state: Vec<_> = debug_words(design.hardware()).collect();
        let mut timeline = Timeline::new(Random::new(&design, 1, 20_000).map(Ok)).unwrap();
        let (mut reference, mut expected) = (Reference::new(&design, ()), Observation::default());
        let (mut instance, mut words) = (Instance::new(design.clone()), 0);
        while let Some(subframe) = timeline.advance().unwrap().filter(|it| it.since_end.is_none()) {
            reference.step(subframe, &mut expected);
            assert_eq!(observe(&mut instance, subframe), expected, "at {}", subframe.time);
            words += expected.words.len();
            if subframe.has(Stimulus::Reset) || subframe.time % 100 == 0 {
                reference.read_state(&state, &mut expected).unwrap();
                for &(word, bits) in &expected.state {
                    assert_eq!(instance.read_debug(word.address().into()), bits, "{word:?}");
                }
            }
        }
        assert!(words > 5000, "{words}");
    }

    #[test]
    fn the_first_strobe_decides_nothing_whatever_time_it_names() {
        // A step from subframe 0 would announce this cell's SRS of subframe 4.
        let sounding = "[[cell]]\nduplex = 'fdd'\nsrs_subframe_config = 0\nsrs_config_index = 0";
        for subframe in 0..4 {
            let mut instance = Instance::new(Design::parse(sounding, "a.toml").unwrap());
            instance.strobe(0, subframe).unwrap();
            assert_eq!(instance.read_state("timing.now"), Ok(subframe));
            assert_eq!((instance.pop(), instance.read_state("irq")), (None, Ok(0)));
        }
    }
}
