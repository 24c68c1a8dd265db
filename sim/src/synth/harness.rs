//! The harness that gives the block's several hundred ports four pins.

use std::collections::HashSet;

use askama::Template;
use harqgen_codegen::Design;
use harqgen_codegen::internal::{InputPins, OutputPins, Port};

use super::netlist::{Bit, Module};

/// No block's top module can have this name, since that ends in `_top`.
pub(super) const TOP: &str = "harness";
/// What the names of the block's signals start with, once the harness is flattened.
pub(super) const BLOCK_PREFIX: &str = "u_block.";

#[derive(Template)]
#[template(path = "harness.sv.j2", escape = "none")]
struct Harness<'a> {
    top: String,
    /// Each input but the reset, and its place in the shift register.
    inputs: Vec<(&'a Port, u32)>,
    input_bits: u32,
    outputs: Vec<&'a Port>,
    /// The output bits that are neither constant nor a copy of another.
    live_bits: Vec<String>,
}

pub(super) fn render(design: &Design, block: &Module) -> String {
    let is_kept = |port: &&Port| {
        let is_tied_off = port.name.starts_with("dbg_") && !block.ports.contains_key(port.name);
        port.is_in(&design.hardware()) && !is_tied_off
    };
    let (mut inputs, mut input_bits) = (Vec::new(), 0);
    for port in InputPins::PORTS.iter().filter(is_kept).filter(|port| port.name != "rst_ni") {
        inputs.push((port, input_bits));
        input_bits += port.width;
    }
    let outputs: Vec<_> = OutputPins::PORTS.iter().filter(is_kept).collect();
    let (mut live_bits, mut seen) = (Vec::new(), HashSet::new());
    for Port { name, .. } in &outputs {
        let bits = block.wires.get(*name).into_iter().flat_map(|wire| &wire.bits).enumerate();
        let live = bits.filter(|&(_, &bit)| matches!(bit, Bit::Net(_)) && seen.insert(bit));
        live_bits.extend(live.map(|(index, _)| format!("{name}[{index}]")));
    }
    Harness { top: design.top(), inputs, input_bits, outputs, live_bits }.to_string()
}
