//! Which files a block has, and the template behind each.

use askama::Template;
use harqgen_model::internal::{MACHINES, SEQUENCER, SPS, TABLES};

use crate::Design;
use crate::ports::{InputPins, OutputPins};
use crate::verification::Assertions;
use crate::view::{self, BlockView, ConstantGroup, MachineView, Netlist, RomView};

/// One generated file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// Its path within the output directory.
    pub path: String,
    /// Its contents.
    pub text: String,
}

pub(crate) fn text_of(template: &impl Template) -> String {
    let text = template.render().expect("the templates name only what the model declares");
    text.trim_end().to_owned() + "\n"
}

/// Declares the templates that need only the block, and `datapath` to render them in order.
macro_rules! modules {
    ($($type:ident $name:literal $path:literal $(if $needed:ident)?,)+) => {
        $(
            #[derive(Template)]
            #[template(path = $path, escape = "none")]
            struct $type<'a> { b: &'a BlockView<'a> }
        )+

        pub(crate) fn datapath(b: &BlockView) -> Vec<(&'static str, String)> {
            let present = [$(([$(b.$needed,)? true][0]).then(|| ($name, text_of(&$type { b }))),)+];
            present.into_iter().flatten().collect()
        }
    };
}

modules! {
    Errors "errors" "rtl/errors.sv.j2",
    Timebase "timebase" "rtl/timebase.sv.j2",
    Decoder "decoder" "rtl/decoder.sv.j2",
    Frame "frame" "rtl/frame.sv.j2",
    Timing "timing" "rtl/timing.sv.j2",
    Numbering "numbering" "rtl/numbering.sv.j2",
    Gap "gap" "rtl/gap.sv.j2",
    Memory "memory" "rtl/memory.sv.j2",
    Admission "admission" "rtl/admission.sv.j2",
    Response "response" "rtl/response.sv.j2",
    Schedule "schedule" "rtl/schedule.sv.j2" if sps,
    Bundles "bundles" "rtl/bundles.sv.j2" if bundling,
    Search "search" "rtl/search.sv.j2" if seeks,
    Slot "slot" "rtl/slot.sv.j2",
    Process "process" "rtl/process.sv.j2",
    Phich "phich" "rtl/phich.sv.j2",
    Encoder "encoder" "rtl/encoder.sv.j2",
    Debug "debug" "rtl/debug.sv.j2",
}

#[derive(Template)]
#[template(path = "rtl/registers.sv.j2", escape = "none")]
struct Registers<'a> {
    b: &'a BlockView<'a>,
}

#[derive(Template)]
#[template(path = "rtl/settings.sv.j2", escape = "none")]
struct Settings<'a> {
    b: &'a BlockView<'a>,
}

#[derive(Template)]
#[template(path = "rtl/rom.sv.j2", escape = "none")]
struct Rom<'a> {
    b: &'a BlockView<'a>,
    rom: RomView,
}

#[derive(Template)]
#[template(path = "rtl/fsm.sv.j2", escape = "none")]
struct Fsm<'a> {
    b: &'a BlockView<'a>,
    fsm: MachineView,
}

#[derive(Template)]
#[template(path = "rtl/top.sv.j2", escape = "none")]
struct Top<'a> {
    b: &'a BlockView<'a>,
    netlist: Netlist,
}

#[derive(Template)]
#[template(path = "rtl/pkg.sv.j2", escape = "none")]
struct Package<'a> {
    b: &'a BlockView<'a>,
    groups: Vec<ConstantGroup>,
}

#[derive(Template)]
#[template(path = "sim/shim.cpp.j2", escape = "none")]
struct Shim<'a> {
    b: &'a BlockView<'a>,
}

/// The top module over `children`, which holds the name and the source of each.
pub(crate) fn top(b: &BlockView, children: &[(&'static str, String)]) -> String {
    text_of(&Top { b, netlist: Netlist::of(children) })
}

pub(crate) fn block(design: &Design) -> Vec<File> {
    let b = &BlockView::of(design);
    let source = |suffix: &str, text| File { path: format!("{}_{suffix}.sv", b.name), text };
    let fsm = |machine| text_of(&Fsm { b, fsm: MachineView::of(machine, b) });

    let mut children = vec![("sequencer_fsm", fsm(&SEQUENCER))];
    children.push(if b.programmable {
        ("registers", text_of(&Registers { b }))
    } else {
        ("settings", text_of(&Settings { b }))
    });
    children.extend(datapath(b));
    let top = top(b, &children);

    let mut sources = Vec::new();
    for table in TABLES.iter().filter(|table| table.is_in(&b.hardware)) {
        let text = text_of(&Rom { b, rom: RomView::of(table, design) });
        sources.push(source(&format!("{}_rom", table.name), text));
    }
    let machines = MACHINES.iter().filter(|it| b.sps || it.name != SPS.name);
    sources.extend(machines.map(|it| source(&format!("{}_fsm", it.name), fsm(it))));
    sources.extend(children.into_iter().map(|(suffix, text)| source(suffix, text)));
    sources.push(source("top", top));
    let groups = view::constants_used_in(sources.iter().map(|file| file.text.as_str()));
    sources.insert(0, source("pkg", text_of(&Package { b, groups })));

    let list = sources.iter().map(|file| format!("{}\n", file.path)).collect();
    sources.push(File { path: design.file_list(), text: list });
    let Assertions { module, bind, .. } = Assertions::of(design);
    sources.extend([module, bind].map(|file| File { path: format!("dv/{}", file.path), ..file }));
    sources
}

pub(crate) fn shim(design: &Design) -> String {
    text_of(&Shim { b: &BlockView::of(design) })
}
