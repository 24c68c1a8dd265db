//! An AXI4-Lite manager for one transfer, which checks the protocol as it goes.
//!
//! An awkward one delays each channel on its own, and surrounds the transfer with others in both
//! directions. Those go to the identity register, so they change nothing and have known answers.

use fastrand::Rng;
use harqgen_codegen::internal::{InputPins, OutputPins};
use harqgen_model::Config;
use harqgen_model::internal::{ADDRESS_BITS, BusReply, Hardware, REGISTERS, Register};

use super::driver::{Checked, expect};

const IDENTITY: &Register = &REGISTERS[0];
const SLVERR: u32 = 0b10;

#[derive(Clone, Copy)]
struct Request {
    address: u32,
    value: u32,
    lanes: u32,
    /// What a request that only surrounds the transfer must get.
    known: Option<Response>,
}

#[derive(Clone, Copy)]
struct Response {
    code: u32,
    data: u32,
}

/// The requests of one direction, and their responses.
struct Direction {
    /// The names of its valid, response and data outputs, for messages.
    ports: [&'static str; 3],
    requests: Vec<Request>,
    answered: usize,
    /// A response that was offered and not taken.
    refused: Option<Response>,
}

pub(super) struct Manager {
    rng: Option<Rng>,
    writes: Direction,
    reads: Direction,
    /// How many requests the channels AW, W and AR have passed.
    passed: [usize; 3],
    reply: BusReply,
}

/// Puts rubbish on each request channel that is not valid, and on both ready pins.
pub(super) fn scramble(pins: &mut InputPins, rng: &mut Rng) {
    if pins.axi_awvalid_i == 0 {
        (pins.axi_awaddr_i, pins.axi_awprot_i) = (rng.u32(..1 << ADDRESS_BITS), rng.u32(..8));
    }
    if pins.axi_wvalid_i == 0 {
        (pins.axi_wdata_i, pins.axi_wstrb_i) = (rng.u32(..), rng.u32(..16));
    }
    if pins.axi_arvalid_i == 0 {
        (pins.axi_araddr_i, pins.axi_arprot_i) = (rng.u32(..1 << ADDRESS_BITS), rng.u32(..8));
    }
    (pins.axi_bready_i, pins.axi_rready_i) = (rng.u32(..3) / 2, rng.u32(..3) / 2);
}

impl Direction {
    fn new(ports: [&'static str; 3]) -> Self {
        Self { ports, requests: Vec::new(), answered: 0, refused: None }
    }

    fn surround(&mut self, known: Response, rng: &mut Rng) {
        for _ in 0..rng.u8(..3) {
            let (address, value, lanes) = (IDENTITY.address.into(), rng.u32(..), rng.u32(..16));
            let request = Request { address, value, lanes, known: Some(known) };
            self.requests.insert(rng.usize(..=self.requests.len()), request);
        }
    }

    fn compare(&self, when: &str, expected: Response, actual: Response) -> Checked {
        let [_, code, data] = self.ports;
        expect(&format!("{code} {when}"), expected.code.into(), actual.code)?;
        expect(&format!("{data} {when}"), expected.data.into(), actual.data)
    }

    /// Follows one clock, before which `passed` requests were taken. Gives the transfer's response.
    fn observe(
        &mut self,
        offered: Option<Response>,
        is_ready: bool,
        passed: usize,
    ) -> Checked<Option<Response>> {
        let [valid, code, _] = self.ports;
        if let Some(refused) = self.refused.take() {
            expect(&format!("{valid} under back-pressure"), 1, offered.is_some())?;
            self.compare("under back-pressure", refused, offered.unwrap_or(refused))?;
        }
        let Some(response) = offered else { return Ok(None) };
        expect(&format!("{valid} without a request"), 0, self.answered == passed)?;
        expect(code, (response.code & SLVERR).into(), response.code)?;
        if !is_ready {
            self.refused = offered;
            return Ok(None);
        }
        self.answered += 1;
        match self.requests[self.answered - 1].known {
            Some(known) => self.compare("of the identity register", known, response).map(|()| None),
            None => Ok(offered),
        }
    }

    fn is_done(&self) -> bool {
        self.answered == self.requests.len()
    }
}

impl Manager {
    /// It reads `address`, or writes a value to its byte lanes; awkwardly if it has an `rng`.
    pub fn new(
        hardware: Hardware,
        address: u32,
        write: Option<(u32, u8)>,
        mut rng: Option<Rng>,
    ) -> Self {
        let mut writes = Direction::new(["axi_bvalid_o", "axi_bresp_o", ""]);
        let mut reads = Direction::new(["axi_rvalid_o", "axi_rresp_o", "axi_rdata_o"]);
        let (value, lanes) = write.unwrap_or_default();
        let direction = if write.is_some() { &mut writes } else { &mut reads };
        direction.requests.push(Request { address, value, lanes: lanes.into(), known: None });
        if let Some(rng) = &mut rng {
            let identity = IDENTITY.reset_value(hardware, &Config::default(), 0);
            writes.surround(Response { code: SLVERR, data: 0 }, rng);
            reads.surround(Response { code: 0, data: identity }, rng);
        }
        Self { rng, writes, reads, passed: [0; 3], reply: BusReply::default() }
    }

    /// Sets the pins for the next clock.
    pub fn drive(&mut self, pins: &mut InputPins) {
        match &mut self.rng {
            Some(rng) => scramble(pins, rng),
            None => (pins.axi_bready_i, pins.axi_rready_i) = (1, 1),
        }
        let [aw, w, ar] = self.passed;
        let mut next = |direction: &Direction, passed: usize| {
            let is_prompt = self.rng.as_mut().is_none_or(|rng| rng.u8(..3) == 0);
            direction.requests.get(passed).copied().filter(|_| is_prompt)
        };
        if let Some(request) = next(&self.writes, aw) {
            (pins.axi_awvalid_i, pins.axi_awaddr_i) = (1, request.address);
        }
        if let Some(request) = next(&self.writes, w) {
            (pins.axi_wvalid_i, pins.axi_wdata_i, pins.axi_wstrb_i) =
                (1, request.value, request.lanes);
        }
        if let Some(request) = next(&self.reads, ar) {
            (pins.axi_arvalid_i, pins.axi_araddr_i) = (1, request.address);
        }
    }

    /// Follows that clock, and gives the transfer's reply once every request is answered.
    pub fn observe(
        &mut self,
        pins: &mut InputPins,
        seen: &OutputPins,
    ) -> Checked<Option<BusReply>> {
        let [aw, w, ar] = self.passed;
        let b = (seen.axi_bvalid_o != 0).then_some(Response { code: seen.axi_bresp_o, data: 0 });
        let r = Response { code: seen.axi_rresp_o, data: seen.axi_rdata_o };
        let written = self.writes.observe(b, pins.axi_bready_i != 0, aw.min(w))?;
        let r = (seen.axi_rvalid_o != 0).then_some(r);
        let read = self.reads.observe(r, pins.axi_rready_i != 0, ar)?;
        if let Some(Response { code, data }) = written.or(read) {
            self.reply = BusReply { data, error: code == SLVERR };
        }
        let channels = [
            (&mut pins.axi_awvalid_i, seen.axi_awready_o),
            (&mut pins.axi_wvalid_i, seen.axi_wready_o),
            (&mut pins.axi_arvalid_i, seen.axi_arready_o),
        ];
        for ((valid, ready), passed) in channels.into_iter().zip(&mut self.passed) {
            if *valid & ready != 0 {
                (*valid, *passed) = (0, *passed + 1);
            }
        }
        Ok((self.writes.is_done() && self.reads.is_done()).then_some(self.reply))
    }
}
