//! Which files a block has, and the template behind each.

use std::collections::HashSet;

use askama::Template;
use harqgen_model::internal::{MACHINES, Machine, SEQUENCER, SIGNALLING, Table};

use crate::format::format;
use crate::halves::map_in_halves;
use crate::ports::{InputPins, OutputPins, ports_in};
use crate::tidy::{Tie, take_ties, tidy, with_lone_cell};
use crate::verification::Assertions;
use crate::view::{
    BlockView, Hierarchy, Inputs, MachineView, Module, Netlist, PackageView, RomForm, RomView,
    TableView, package_names_in, port_names_in, roms,
};
use crate::{Design, delivery};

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
    ($b:ident; $($type:ident $name:literal $path:literal $(if $needed:expr)?,)+) => {
        $(
            #[derive(Template)]
            #[template(path = $path, escape = "none")]
            struct $type<'a> { b: &'a BlockView<'a> }
        )+

        fn datapath($b: &BlockView) -> Vec<Module> {
            let present = [$(([$($needed,)? true][0]).then(|| Module { name: $name.to_owned(), source: text_of(&$type { b: $b }) }),)+];
            present.into_iter().flatten().chain(tables_of_settings($b)).collect()
        }
    };
}

modules! { b;
    AxiBridge "axi_bridge" "rtl/configuration/axi_bridge.sv.j2" if b.hardware.axi4_lite,
    Registers "registers" "rtl/configuration/registers.sv.j2" if b.programmable,
    CellConsistency "cell_consistency" "rtl/configuration/cell_consistency.sv.j2" if b.programmable,
    Consistency "consistency" "rtl/configuration/consistency.sv.j2" if b.programmable,
    Settings "settings" "rtl/configuration/settings.sv.j2" if !b.programmable,
    Errors "errors" "rtl/configuration/errors.sv.j2",
    Timebase "timebase" "rtl/timebase.sv.j2",
    Decoder "decoder" "rtl/decoder.sv.j2",
    CellState "cell_state" "rtl/cell_state.sv.j2" if b.has_cell_states,
    Cells "cells" "rtl/cells.sv.j2" if !b.has_plain_cell(),
    Eimta "eimta" "rtl/eimta.sv.j2" if b.eimta,
    Frame "frame" "rtl/frame.sv.j2",
    Timing "timing" "rtl/timing.sv.j2",
    Numbering "numbering" "rtl/numbering.sv.j2" if b.lte,
    Gap "gap" "rtl/gap.sv.j2",
    Memory "memory" "rtl/memory.sv.j2",
    Clearing "clearing" "rtl/clearing.sv.j2" if b.has_clearing(),
    Legality "legality" "rtl/legality.sv.j2",
    Blocks "blocks" "rtl/blocks.sv.j2" if b.mimo,
    Admission "admission" "rtl/admission.sv.j2",
    Rar "rar" "rtl/rar.sv.j2" if b.lte,
    Sps "sps" "rtl/sps.sv.j2" if b.sps,
    Bundles "bundles" "rtl/bundles.sv.j2" if b.bundling,
    Search "search" "rtl/search.sv.j2" if b.seeks,
    Pending "pending" "rtl/pending.sv.j2",
    Process "process" "rtl/process.sv.j2",
    Precoder "precoder" "rtl/precoder.sv.j2" if b.mimo,
    Phich "phich" "rtl/phich.sv.j2" if b.lte,
    Modes "modes" "rtl/asynchronous/modes.sv.j2" if b.has_orders,
    OrderTiming "order_timing" "rtl/asynchronous/order_timing.sv.j2" if b.has_orders,
    Levels "levels" "rtl/asynchronous/levels.sv.j2" if b.repeats,
    Terms "terms" "rtl/asynchronous/terms.sv.j2" if b.has_orders,
    OrderChecks "order_checks" "rtl/asynchronous/order_checks.sv.j2" if b.has_orders,
    Bookings "bookings" "rtl/asynchronous/bookings.sv.j2" if b.books_subframes,
    Agenda "agenda" "rtl/asynchronous/agenda.sv.j2" if b.has_orders,
    Waits "waits" "rtl/asynchronous/waits.sv.j2" if b.nb_iot,
    Trigger "trigger" "rtl/asynchronous/trigger.sv.j2" if b.laa,
    SpsProcess "sps_process" "rtl/asynchronous/sps_process.sv.j2" if b.has_asynchronous_sps,
    Launch "launch" "rtl/asynchronous/launch.sv.j2" if b.repeats,
    Job "job" "rtl/asynchronous/job.sv.j2" if b.repeats,
    Versions "versions" "rtl/asynchronous/versions.sv.j2" if b.repeats,
    Outlook "outlook" "rtl/asynchronous/outlook.sv.j2" if b.iot,
    Dispatch "dispatch" "rtl/asynchronous/dispatch.sv.j2" if b.has_orders,
    AulGrant "aul_grant" "rtl/asynchronous/aul_grant.sv.j2" if b.laa,
    AulProcesses "aul_processes" "rtl/asynchronous/aul_processes.sv.j2" if b.laa,
    StartOffset "start_offset" "rtl/asynchronous/start_offset.sv.j2" if b.laa,
    Parts "parts" "rtl/asynchronous/parts.sv.j2" if b.short_tti,
    Sharing "sharing" "rtl/asynchronous/sharing.sv.j2" if b.short_tti,
    Cancellation "cancellation" "rtl/asynchronous/cancellation.sv.j2" if b.short_tti || b.laa,
    Tallies "tallies" "rtl/asynchronous/tallies.sv.j2" if b.short_tti && b.pucch,
    Carried "carried" "rtl/asynchronous/carried.sv.j2" if b.short_tti && b.pucch,
    Gathering "gathering" "rtl/asynchronous/gathering.sv.j2" if b.short_tti && b.pucch,
    Spucch "spucch" "rtl/asynchronous/spucch.sv.j2" if b.short_tti && b.pucch,
    SignallingCalls "signalling_calls" "rtl/control/signalling_calls.sv.j2" if b.signals,
    Notices "notices" "rtl/control/notices.sv.j2" if b.signals,
    Primary "primary" "rtl/control/primary.sv.j2" if b.pucch,
    Association "association" "rtl/control/association.sv.j2" if b.pucch,
    History "history" "rtl/control/history.sv.j2" if b.pucch,
    Window "window" "rtl/control/window.sv.j2" if b.pucch,
    Survey "survey" "rtl/control/survey.sv.j2" if b.pucch,
    Occupancy "occupancy" "rtl/control/occupancy.sv.j2" if b.signals,
    Sr "sr" "rtl/control/sr.sv.j2" if b.pucch,
    Repetition "repetition" "rtl/control/repetition.sv.j2" if b.pucch,
    Form "form" "rtl/control/form.sv.j2" if b.pucch,
    Codebook "codebook" "rtl/control/codebook.sv.j2" if b.pucch,
    Selection "selection" "rtl/control/selection.sv.j2" if b.selects,
    Resource "resource" "rtl/control/resource.sv.j2" if b.pucch,
    Feedback "feedback" "rtl/control/feedback.sv.j2" if b.pucch,
    Pucch "pucch" "rtl/control/pucch.sv.j2" if b.pucch,
    Instants "instants" "rtl/control/instants.sv.j2" if b.srs,
    Antenna "antenna" "rtl/control/antenna.sv.j2" if b.srs,
    Sounding "sounding" "rtl/control/sounding.sv.j2" if b.srs,
    Shortening "shortening" "rtl/control/shortening.sv.j2" if b.srs,
    Arbiter "arbiter" "rtl/control/arbiter.sv.j2" if b.signals,
    Encoder "encoder" "rtl/encoder.sv.j2",
    Debug "debug" "rtl/debug.sv.j2",
}

#[derive(Template)]
#[template(path = "rtl/configuration/table_registers.sv.j2", escape = "none")]
struct TableRegisters<'a> {
    b: &'a BlockView<'a>,
    table: &'a TableView,
}

fn tables_of_settings(b: &BlockView) -> impl Iterator<Item = Module> {
    b.tables.iter().filter(|it| b.programmable && !it.is_switch).map(|table| Module {
        name: format!("{}_registers", table.layout.name),
        source: text_of(&TableRegisters { b, table }),
    })
}

#[derive(Template)]
#[template(path = "rtl/rom.sv.j2", escape = "none")]
struct Rom<'a> {
    b: &'a BlockView<'a>,
    rom: RomView,
}

#[derive(Template)]
#[template(path = "rtl/asynchronous/bank.sv.j2", escape = "none")]
struct Bank<'a> {
    b: &'a BlockView<'a>,
}

#[derive(Template)]
#[template(path = "rtl/control/srs_offsets.sv.j2", escape = "none")]
struct SrsOffsets<'a> {
    b: &'a BlockView<'a>,
}

#[derive(Template)]
#[template(path = "rtl/cell_mux.sv.j2", escape = "none")]
struct CellMux<'a> {
    b: &'a BlockView<'a>,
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
    package: PackageView<'a>,
}

#[derive(Template)]
#[template(path = "sim/shim.cpp.j2", escape = "none")]
struct Shim<'a> {
    b: &'a BlockView<'a>,
}

/// The file of the module that has `suffix` after the block's name.
pub(crate) fn source_file(b: &BlockView, suffix: &str, source: &str) -> File {
    let mut text = format(source);
    // Templates write every reset as asynchronous. Without its edge, the same `if` is synchronous.
    if b.hardware.synchronous_reset {
        text = text.replace(" or negedge rst_ni", "");
    }
    File { path: format!("{}_{suffix}.sv", b.name), text }
}

/// The top module over `children`.
pub(crate) fn top(b: &BlockView, children: &[Module], ties: &[Tie]) -> String {
    text_of(&Top { b, netlist: Netlist::of(children, ties, b) })
}

fn fsm(b: &BlockView, machine: &'static Machine) -> Module {
    let fsm = MachineView::of(machine, b);
    Module { name: fsm.module.clone(), source: text_of(&Fsm { b, fsm }) }
}

/// The view of `design` that knows which wires are read. A first draft of the datapath tells.
pub(crate) fn view_of(design: &Design) -> BlockView<'_> {
    let mut b = BlockView::of(design);
    let drafts: Vec<_> =
        datapath(&b).into_iter().map(|it| it.source).chain([Assertions::draft(&b)]).collect();
    let names = map_in_halves(&Vec::from_iter(&drafts), |&text| {
        HashSet::<_>::from_iter(port_names_in(text).chain(package_names_in(text)))
    });
    let names: HashSet<_> = names.into_iter().flatten().collect();
    b.names_in_use = Some(names.into_iter().map(str::to_owned).collect());
    b
}

/// `source` in the names that suit the number of cells of `b`.
pub(crate) fn for_cells_of(b: &BlockView, source: &str) -> String {
    if b.aggregates { source.to_owned() } else { with_lone_cell(source) }
}

/// The modules that are wired by name.
pub(crate) struct Children {
    /// Those that have any logic.
    pub modules: Vec<Module>,
    /// The wires among them that are constants or copies.
    pub ties: Vec<Tie>,
    /// The inputs that they offer each other.
    pub inputs: Inputs,
    pub hierarchy: Hierarchy,
}

pub(crate) fn children(b: &BlockView) -> Children {
    let machines = [&SEQUENCER, &SIGNALLING].into_iter().filter(|it| (it.is_needed)(&b.hardware));
    let mut modules: Vec<_> = machines.map(|it| fsm(b, it)).collect();
    let mut ties = Vec::new();
    let is_kept =
        |port: &str| port.starts_with("own_") || ports_in(b.hardware).any(|it| it.name == port);
    let drafts = datapath(b);
    let tidied = |it: &Module| take_ties(&it.name, &tidy(&for_cells_of(b, &it.source)), is_kept);
    for ((source, own_ties), Module { name, .. }) in
        map_in_halves(&drafts, tidied).into_iter().zip(drafts)
    {
        modules.extend(source.map(|source| Module { name, source }));
        ties.extend(own_ties);
    }
    let inputs = Inputs::of(&Netlist::of(&modules, &ties, b), &ties, b);
    let declared =
        |it: &Module| Module { name: it.name.clone(), source: inputs.declare_in(&it.source) };
    let modules = map_in_halves(&modules, declared);
    let hierarchy = Hierarchy::of(b, &modules, &ties, &inputs);
    Children { modules, ties, inputs, hierarchy }
}

/// The design sources, in the order in which tools must read them.
fn sources(b: &BlockView, children: &Children) -> Vec<File> {
    let module = |name: &str, source| Module { name: name.to_owned(), source };
    let is_read = |it: &&[Table]| it[0].is_in(&b.hardware) && b.fixed_value(&it[0]).is_none();
    let mut sources = map_in_halves(&Vec::from_iter(roms().filter(is_read)), |tables| {
        let text = text_of(&Rom { b, rom: RomView::of(tables, b) });
        source_file(b, &format!("{}_rom", tables[0].rom_name()), &text)
    });
    let machines = MACHINES.iter().filter(|it| (it.is_needed)(&b.hardware)).map(|it| fsm(b, it));
    let parts = [
        (b.short_tti || b.books_subframes).then(|| module("bank", text_of(&Bank { b }))),
        b.aggregates.then(|| module("cell_mux", text_of(&CellMux { b }))),
        b.srs.then(|| module("srs_offsets", tidy(&text_of(&SrsOffsets { b })))),
    ];
    let leaves = Vec::from_iter(machines.chain(parts.into_iter().flatten()));
    let Children { modules, ties, hierarchy, .. } = children;
    let top = module("top", top(b, &hierarchy.children, ties));
    let all =
        Vec::from_iter(leaves.iter().chain(modules).chain(&hierarchy.subsystems).chain([&top]));
    sources.extend(map_in_halves(&all, |it| source_file(b, &it.name, &it.source)));
    let package = PackageView::of(sources.iter().map(|file| file.text.as_str()), b);
    let package = source_file(b, "pkg", &text_of(&Package { b, package }));
    sources.insert(0, package);
    sources
}

pub(crate) fn design_sources(design: &Design) -> Vec<File> {
    let b = &view_of(design);
    sources(b, &children(b))
}

pub(crate) fn block(design: &Design) -> Vec<File> {
    let b = &view_of(design);
    let children = &children(b);
    let sources = sources(b, children);
    let Assertions { module, bind, .. } = Assertions::over(b, children);
    let checks = [module, bind].map(|file| File { path: format!("dv/{}", file.path), ..file });
    let descriptions = delivery::files(design, b, &sources, &checks);
    sources.into_iter().chain(checks).chain(descriptions).collect()
}

pub(crate) fn shim(design: &Design) -> String {
    text_of(&Shim { b: &BlockView::of(design) })
}
