//! The Markdown datasheet of one block.

use askama::Template;
use harqgen_model::internal::{
    Feature, Hardware, lead, most_signalling_stretches, most_stretches, signalling_clocks,
    strobe_clocks, walk_clocks, word_clocks,
};

use super::diagram::Diagram;
use super::register_map::RegisterMap;
use crate::render::text_of;
use crate::view::BlockView;
use crate::{Design, markdown};

#[derive(Template)]
#[template(path = "delivery/datasheet.md.j2", escape = "none")]
struct Datasheet<'a> {
    design: &'a Design,
    name: &'a str,
    hardware: Hardware,
    features: Vec<String>,
    lead: u8,
    work: Vec<Work>,
    map: &'a RegisterMap,
    diagrams: Vec<Diagram>,
}

/// The bounds that the assertions put on one kind of work.
struct Work {
    name: &'static str,
    stretches: u32,
    clocks: u32,
    walk: u32,
}

fn work(hardware: &Hardware) -> Vec<Work> {
    let (stretches, [clearing, sweep]) = (most_stretches(hardware), walk_clocks(hardware));
    let strobe =
        Work { name: "a strobe", stretches, clocks: strobe_clocks(hardware), walk: clearing };
    let word =
        Work { name: "an input word", stretches, clocks: word_clocks(hardware), walk: sweep };
    let call = hardware.signals().then(|| Work {
        name: "a call of the signalling, of which a strobe adds at most two",
        stretches: most_signalling_stretches(hardware),
        clocks: signalling_clocks(hardware),
        walk: 0,
    });
    [strobe, word].into_iter().chain(call).collect()
}

pub(super) fn write(design: &Design, b: &BlockView, map: &RegisterMap) -> String {
    let hardware = design.hardware;
    let features = Feature::ALL.iter().filter(|&&feature| hardware.has(feature));
    text_of(&Datasheet {
        design,
        name: &design.name,
        hardware,
        features: features.map(|feature| format!("`{feature}`")).collect(),
        lead: lead(&design.config),
        work: work(&hardware),
        map,
        diagrams: Diagram::all(b),
    })
}
