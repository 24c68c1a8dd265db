//! The files that describe a block to tools and to people.

mod datasheet;
mod diagram;
mod register_map;
mod words;

use askama::Template;
use harqgen_model::internal::KIND;

use crate::Design;
use crate::ports::{InputPins, OutputPins, Port};
use crate::render::{File, text_of};
use crate::view::BlockView;
use register_map::RegisterMap;

#[derive(Template)]
#[template(path = "delivery/core.j2", escape = "none")]
struct Core<'a> {
    name: &'a str,
    sources: &'a [File],
    checks: &'a [File],
}

#[derive(Template)]
#[template(path = "delivery/sdc.j2", escape = "none")]
struct Constraints<'a> {
    name: &'a str,
    inputs: Vec<String>,
    outputs: Vec<String>,
}

#[derive(Template)]
#[template(path = "delivery/rdl.j2", escape = "none")]
struct SystemRdl<'a> {
    name: &'a str,
    map: &'a RegisterMap,
}

#[derive(Template)]
#[template(path = "delivery/regs.h.j2", escape = "none")]
struct Header<'a> {
    name: &'a str,
    prefix: String,
    map: &'a RegisterMap,
}

#[derive(Template)]
#[template(path = "delivery/words.h.j2", escape = "none")]
struct WordsHeader<'a> {
    name: &'a str,
    prefix: String,
    words: Vec<words::WordEntry>,
}

fn constraints(b: &BlockView) -> String {
    let patterns = |ports: &[Port]| {
        let present = ports.iter().filter(|port| port.is_in(&b.hardware));
        present.map(|it| format!("{}{}", it.name, if it.width > 1 { "[*]" } else { "" })).collect()
    };
    let (inputs, outputs) = (patterns(InputPins::PORTS), patterns(OutputPins::PORTS));
    text_of(&Constraints { name: b.name, inputs, outputs })
}

/// Every file beside the design `sources` and the `checks` on them.
pub(crate) fn files(
    design: &Design,
    b: &BlockView,
    sources: &[File],
    checks: &[File],
) -> Vec<File> {
    let (name, map) = (b.name, &RegisterMap::of(design));
    let mut texts = vec![
        (".f", sources.iter().map(|file| format!("{}\n", file.path)).collect()),
        (".core", text_of(&Core { name, sources, checks })),
        (".sdc", constraints(b)),
        (".config.toml", design.to_toml()),
        (".md", datasheet::write(design, b, map)),
        (
            "_words.h",
            text_of(&WordsHeader {
                name,
                prefix: name.to_ascii_uppercase(),
                words: words::words(&b.hardware),
            }),
        ),
    ];
    if b.programmable {
        texts.push((".rdl", text_of(&SystemRdl { name, map })));
        texts.push(("_regs.h", text_of(&Header { name, prefix: name.to_ascii_uppercase(), map })));
    }
    texts.into_iter().map(|(ending, text)| File { path: format!("{name}{ending}"), text }).collect()
}
