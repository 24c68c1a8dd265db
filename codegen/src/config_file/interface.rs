//! The keys of `[hardware]` that fit the block to the design around it.

use harqgen_model::internal::{Domain, Hardware, Named};

use super::document::Section;
use crate::error::{Error, Result};

const RESETS: &[Named] = &[named("asynchronous"), named("synchronous")];
const BUSES: &[Named] = &[named("apb4"), named("axi4_lite")];

const fn named(name: &'static str) -> Named {
    Named { name, doc: "" }
}

/// `hardware` with the reset and the bus that `section` asks for.
pub(super) fn choose(section: &Section, hardware: Hardware) -> Result<Hardware> {
    let synchronous_reset = section.code("reset", Domain::Choice(RESETS))? == Some(1);
    let axi4_lite = section.code("bus", Domain::Choice(BUSES))? == Some(1);
    if axi4_lite && !hardware.programmable {
        let cause = "hardware.bus asks for AXI4-Lite, but a fixed block has no register port";
        return Err(
            section.blame("bus", Error::new(cause, "remove it, or set programmable = true"))
        );
    }
    Ok(Hardware { synchronous_reset, axi4_lite, ..hardware })
}

/// The values of `reset` and `bus` that give `hardware`.
pub(super) fn names(hardware: &Hardware) -> (&'static str, &'static str) {
    let (reset, bus) = (usize::from(hardware.synchronous_reset), usize::from(hardware.axi4_lite));
    (RESETS[reset].name, BUSES[bus].name)
}
