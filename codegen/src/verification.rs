//! SystemVerilog that checks a block rather than being part of it.

use std::collections::BTreeMap;

use askama::Template;
use harqgen_model::internal::{
    further_stretches, most_signalling_stretches, most_stretches, signalling_clocks, strobe_clocks,
    word_clocks,
};

use crate::Design;
use crate::render::{self, Children, File, text_of};
use crate::view::{BlockView, Instance, Module, Netlist};

/// The most mutants in one simulator.
pub const MOST_SWITCHES: usize = 256;

/// What the bits of `paddr_i` drive in the process bench, lowest first.
pub const PROCESS_CONTROLS: [&str; 10] = [
    "load_ctx",
    "run_entity",
    "attempt_tx",
    "end_occasion",
    "apply_word",
    "discard_pdu",
    "phich_ack",
    "is_ta_expiry",
    "gap_at_pusch",
    "gap_at_phich",
];

#[derive(Template)]
#[template(path = "dv/assertions.sv.j2", escape = "none")]
struct AssertionsFile<'a> {
    b: &'a BlockView<'a>,
    strobe_clocks: u32,
    word_clocks: u32,
    /// The greater of the two.
    longest: u32,
    stretches: u32,
    further: Vec<(&'static str, u32)>,
    signalling_clocks: u32,
    signalling_stretches: u32,
}

#[derive(Template)]
#[template(path = "parts/checker_instance.sv.j2", escape = "none")]
struct CheckerInstance<'a> {
    b: &'a BlockView<'a>,
    instance: &'a Instance,
    /// The type and the name of each wire that stands for one in a subsystem.
    probes: Vec<(String, String)>,
}

#[derive(Template)]
#[template(path = "dv/bind.sv.j2", escape = "none")]
struct BindFile<'a> {
    b: &'a BlockView<'a>,
    checker: &'a str,
}

#[derive(Template)]
#[template(path = "dv/process_bench.sv.j2", escape = "none")]
struct ProcessBench<'a> {
    b: &'a BlockView<'a>,
    /// The name and the type of each further input of the process and the encoder.
    idle_inputs: BTreeMap<String, String>,
}

#[derive(Template)]
#[template(path = "dv/replay.sv.j2", escape = "none")]
struct Replay<'a> {
    b: &'a BlockView<'a>,
}

#[derive(Template)]
#[template(path = "dv/formal.sv.j2", escape = "none")]
struct Formal<'a> {
    b: &'a BlockView<'a>,
}

#[derive(Template)]
#[template(path = "sim/staged.sv.j2", escape = "none")]
struct Staged<'a> {
    b: &'a BlockView<'a>,
}

/// A labelled assertion or cover statement.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Property {
    /// Its label.
    pub name: String,
    /// The comment above it.
    pub doc: String,
    /// Whether it must be reachable, rather than always hold.
    pub is_cover: bool,
    /// The instances that its proof needs, as patterns; if there are none, it needs all.
    pub needs: Vec<String>,
    /// Wires of the top module that its proof may leave unconstrained.
    pub free: Vec<String>,
    /// Earlier assertions that its proof may assume.
    pub given: Vec<String>,
}

/// The assertions of a block.
#[derive(Debug, Clone)]
pub struct Assertions {
    /// The module that holds them.
    pub module: File,
    /// The `bind` statement that attaches it.
    pub bind: File,
    /// Its instance for Yosys, which cannot bind. That must flatten the subsystems first.
    pub instance: String,
}

impl Assertions {
    /// Those of `design`.
    pub fn of(design: &Design) -> Self {
        let b = &render::view_of(design);
        Self::over(b, &render::children(b))
    }

    /// The module without its inputs.
    pub(crate) fn draft(b: &BlockView) -> String {
        let (strobe_clocks, word_clocks) = (strobe_clocks(&b.hardware), word_clocks(&b.hardware));
        let module = text_of(&AssertionsFile {
            b,
            strobe_clocks,
            word_clocks,
            longest: strobe_clocks.max(word_clocks),
            stretches: most_stretches(&b.hardware),
            further: further_stretches(&b.hardware).collect(),
            signalling_clocks: signalling_clocks(&b.hardware),
            signalling_stretches: most_signalling_stretches(&b.hardware),
        });
        render::for_cells_of(b, module)
    }

    /// Those of the block `b`, which read the wires among its `children`.
    pub(crate) fn over(b: &BlockView, children: &Children) -> Self {
        let file = |suffix, text: &str| render::source_file(b, suffix, text);
        let source = children.inputs.declare_in(&Self::draft(b));
        let own = [Module { name: "assertions".to_owned(), source }];
        let instance = |is_bound: bool| {
            let mut netlist = Netlist::of(&own, &children.ties, b);
            let (instance, mut probes) = (&mut netlist.instances[0], Vec::new());
            for input in &mut instance.connections {
                if let Some(path) = children.hierarchy.paths.get(&input.net) {
                    input.net = if is_bound { path.clone() } else { format!("\\{path} ") };
                    probes.extend((!is_bound).then(|| (input.logic.clone(), input.net.clone())));
                }
            }
            text_of(&CheckerInstance { b, instance, probes })
        };
        let bind = file("bind", &text_of(&BindFile { b, checker: &instance(true) }));
        Self { module: file("assertions", &own[0].source), bind, instance: instance(false) }
    }

    /// Every statement, in order.
    pub fn properties(&self) -> Vec<Property> {
        let (mut properties, mut next) = (Vec::new(), Property::default());
        for line in self.module.text.lines().map(str::trim) {
            let words = |list: &str| list.split(' ').map(str::to_owned).collect::<Vec<_>>();
            match line.split_once(": ") {
                Some(("// needs", modules)) => next.needs.extend(words(modules)),
                Some(("// free", wires)) => next.free.extend(words(wires)),
                Some(("// given", names)) => next.given.extend(words(names)),
                Some((name, rest))
                    if rest.starts_with("assert (") || rest.starts_with("cover (") =>
                {
                    (next.name, next.is_cover) = (name.to_owned(), rest.starts_with("cover"));
                    properties.push(std::mem::take(&mut next));
                }
                // A long comment has been wrapped.
                _ if line.starts_with("// ") => {
                    next.doc = format!("{} {}", next.doc, &line[3..]).trim_start().to_owned()
                }
                _ => next.doc.clear(),
            }
        }
        properties
    }
}

/// A wrapper, `NAME_formal`, that resets the block in its first clock.
pub fn formal_wrapper(design: &Design) -> String {
    text_of(&Formal { b: &BlockView::of(design) })
}

/// A wrapper, `NAME_staged`, in which Verilator simulates the block faster.
pub fn staged_wrapper(design: &Design) -> String {
    text_of(&Staged { b: &BlockView::of(design) })
}

/// A top module with only the HARQ process and the encoder, and the bench that drives those.
///
/// The bench borrows the pins of an APB4 port, so the top module is that of a programmable block.
pub fn process_bench(design: &Design) -> String {
    let Children { modules: mut children, mut ties, .. } =
        render::children(&render::view_of(design));
    children.retain(|it| it.name == "process" || it.name == "encoder");
    ties.retain(|tie| children.iter().any(|it| it.name == tie.module));
    let programmable = design.made_programmable();
    let b = &BlockView::of(&programmable);
    let bench_with = |idle_inputs| Module {
        name: "process_bench".to_owned(),
        source: text_of(&ProcessBench { b, idle_inputs }),
    };
    let draft = [&children[..], &[bench_with(BTreeMap::new())]].concat();
    let bench = bench_with(Netlist::of(&draft, &ties, b).undriven());
    children.push(bench.clone());
    bench.source + &render::top(b, &children, &ties)
}

/// A testbench that replays the file `pins.txt`: a line a clock, a hexadecimal value a port.
pub fn replay_bench(design: &Design) -> String {
    text_of(&Replay { b: &BlockView::of(design) })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A block can lack what a hint names, so the prover cannot tell a misspelt one.
    #[test]
    fn each_hint_of_a_proof_names_something_that_some_block_has() {
        let designs =
            ["cells = 2", "programmable = false\ncells = 2", "bus = 'axi4_lite'"].map(|option| {
                let text =
                    format!("[hardware]\nfeatures = ['all']\n{option}\n[[cell]]\nduplex = 'fdd'");
                Design::parse(&text, "").unwrap()
            });
        let children = designs.each_ref().map(|it| render::children(&render::view_of(it)));
        let modules = Vec::from_iter(children.iter().flat_map(|it| &it.modules));
        let is_module = |name: &str| modules.iter().any(|it| it.name == name);
        let is_wire = |pattern: &str| {
            let output =
                pattern.strip_suffix('*').map_or(format!(" {pattern}_o"), |it| format!(" {it}"));
            modules.iter().any(|it| it.source.contains(&output))
        };
        assert!(!is_module("memory") && !is_wire("continuous"));
        for properties in designs.iter().map(|it| Assertions::of(it).properties()) {
            let is_claim = |name: &str| properties.iter().any(|it| it.name == name);
            for it in &properties {
                let unknown = (it.needs.iter().filter(|it| !is_module(it)))
                    .chain(it.free.iter().filter(|it| !is_wire(it)))
                    .chain(it.given.iter().filter(|it| !is_claim(it)));
                assert_eq!(Vec::from_iter(unknown), [""; 0], "{}", it.name);
            }
        }
    }
}
