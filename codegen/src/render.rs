//! Which files a block has, and the template behind each.

use askama::Template;
use harqgen_model::internal::{MACHINES, Machine, SEQUENCER, SIGNALLING, Table};
use rustc_hash::FxHashSet;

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
            let mut present: Vec<(&str, fn(&BlockView) -> String)> = Vec::new();
            $(if [$($needed,)? true][0] {
                present.push(($name, |b| text_of(&$type { b })));
            })+
            let mut modules = map_in_halves(&present, |&(name, render)| Module {
                name: name.to_owned(),
                source: for_cells_of($b, render($b)),
            });
            modules.extend(tables_of_settings($b));
            modules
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
    CellState "cell_state" "rtl/cell_state.sv.j2" if b.has_cell_state_module(),
    CellSelect "cell_select" "rtl/cell_select.sv.j2" if b.aggregates,
    Eimta "eimta" "rtl/eimta.sv.j2" if b.eimta,
    FrameStructure "frame_structure" "rtl/frame_structure.sv.j2",
    AirTime "air_time" "rtl/air_time.sv.j2",
    ProcessNumbering "process_numbering" "rtl/process_numbering.sv.j2" if b.lte,
    MeasGap "meas_gap" "rtl/meas_gap.sv.j2",
    ProcessMemory "process_memory" "rtl/process_memory.sv.j2",
    MemoryClear "memory_clear" "rtl/memory_clear.sv.j2" if b.has_clearing(),
    DciMonitor "dci_monitor" "rtl/dci_monitor.sv.j2",
    TbDecode "tb_decode" "rtl/tb_decode.sv.j2" if b.mimo,
    Admission "admission" "rtl/admission.sv.j2",
    Rar "rar" "rtl/rar.sv.j2" if b.lte,
    Sps "sps" "rtl/sps.sv.j2" if b.sps,
    TtiBundling "tti_bundling" "rtl/tti_bundling.sv.j2" if b.bundling,
    PhichSearch "phich_search" "rtl/phich_search.sv.j2" if b.seeks,
    PendingGrant "pending_grant" "rtl/pending_grant.sv.j2",
    Process "process" "rtl/process.sv.j2",
    Precoder "precoder" "rtl/precoder.sv.j2" if b.mimo,
    Phich "phich" "rtl/phich.sv.j2" if b.lte,
    ModeDecode "mode_decode" "rtl/asynchronous/mode_decode.sv.j2" if b.has_async,
    AsyncTiming "async_timing" "rtl/asynchronous/async_timing.sv.j2" if b.has_async,
    RepetitionDecode "repetition_decode" "rtl/asynchronous/repetition_decode.sv.j2" if b.repeats,
    GrantExt "grant_ext" "rtl/asynchronous/grant_ext.sv.j2" if b.has_async,
    AsyncChecks "async_checks" "rtl/asynchronous/async_checks.sv.j2" if b.has_async,
    SubframeBookings "subframe_bookings" "rtl/asynchronous/subframe_bookings.sv.j2" if b.books_subframes,
    GrantQueue "grant_queue" "rtl/asynchronous/grant_queue.sv.j2" if b.has_async,
    NpuschTimers "npusch_timers" "rtl/asynchronous/npusch_timers.sv.j2" if b.nb_iot,
    LaaTrigger "laa_trigger" "rtl/asynchronous/laa_trigger.sv.j2" if b.laa,
    SpsProcess "sps_process" "rtl/asynchronous/sps_process.sv.j2" if b.has_asynchronous_sps,
    JobLaunch "job_launch" "rtl/asynchronous/job_launch.sv.j2" if b.repeats,
    RepetitionEngine "repetition_engine" "rtl/asynchronous/repetition_engine.sv.j2" if b.repeats,
    RvSelect "rv_select" "rtl/asynchronous/rv_select.sv.j2" if b.repeats,
    Lookahead "lookahead" "rtl/asynchronous/lookahead.sv.j2" if b.iot,
    AsyncDispatch "async_dispatch" "rtl/asynchronous/async_dispatch.sv.j2" if b.has_async,
    AulGrant "aul_grant" "rtl/asynchronous/aul_grant.sv.j2" if b.laa,
    AulProcesses "aul_processes" "rtl/asynchronous/aul_processes.sv.j2" if b.laa,
    AulStartOffset "aul_start_offset" "rtl/asynchronous/aul_start_offset.sv.j2" if b.laa,
    SttiTimebase "stti_timebase" "rtl/asynchronous/stti_timebase.sv.j2" if b.short_tti,
    DmrsSharing "dmrs_sharing" "rtl/asynchronous/dmrs_sharing.sv.j2" if b.short_tti,
    Cancellation "cancellation" "rtl/asynchronous/cancellation.sv.j2" if b.short_tti || b.laa,
    SttiAckRing "stti_ack_ring" "rtl/asynchronous/stti_ack_ring.sv.j2" if b.short_tti && b.pucch,
    SubframeAckRing "subframe_ack_ring" "rtl/asynchronous/subframe_ack_ring.sv.j2" if b.short_tti && b.pucch,
    SttiCodebook "stti_codebook" "rtl/asynchronous/stti_codebook.sv.j2" if b.short_tti && b.pucch,
    Spucch "spucch" "rtl/asynchronous/spucch.sv.j2" if b.short_tti && b.pucch,
    SignallingCalls "signalling_calls" "rtl/control/signalling_calls.sv.j2" if b.signals,
    UciInputs "uci_inputs" "rtl/control/uci_inputs.sv.j2" if b.signals,
    PcellSettings "pcell_settings" "rtl/control/pcell_settings.sv.j2" if b.pucch,
    DlAssociation "dl_association" "rtl/control/dl_association.sv.j2" if b.pucch,
    PdschHistory "pdsch_history" "rtl/control/pdsch_history.sv.j2" if b.pucch,
    AckWindow "ack_window" "rtl/control/ack_window.sv.j2" if b.pucch,
    AckTotals "ack_totals" "rtl/control/ack_totals.sv.j2" if b.pucch,
    UciPusch "uci_pusch" "rtl/control/uci_pusch.sv.j2" if b.signals,
    Sr "sr" "rtl/control/sr.sv.j2" if b.pucch,
    AckRepetition "ack_repetition" "rtl/control/ack_repetition.sv.j2" if b.pucch,
    AckFormat "ack_format" "rtl/control/ack_format.sv.j2" if b.pucch,
    AckCodebook "ack_codebook" "rtl/control/ack_codebook.sv.j2" if b.pucch,
    ChannelSelection "channel_selection" "rtl/control/channel_selection.sv.j2" if b.selects,
    PucchResource "pucch_resource" "rtl/control/pucch_resource.sv.j2" if b.pucch,
    AckAssembly "ack_assembly" "rtl/control/ack_assembly.sv.j2" if b.pucch,
    Pucch "pucch" "rtl/control/pucch.sv.j2" if b.pucch,
    SrsTiming "srs_timing" "rtl/control/srs_timing.sv.j2" if b.srs,
    SrsAntenna "srs_antenna" "rtl/control/srs_antenna.sv.j2" if b.srs,
    SrsSelect "srs_select" "rtl/control/srs_select.sv.j2" if b.srs,
    PuschShortening "pusch_shortening" "rtl/control/pusch_shortening.sv.j2" if b.srs,
    UciArbiter "uci_arbiter" "rtl/control/uci_arbiter.sv.j2" if b.signals,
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
        source: for_cells_of(b, text_of(&TableRegisters { b, table })),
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
        FxHashSet::<_>::from_iter(port_names_in(text).chain(package_names_in(text)))
    });
    let names: FxHashSet<_> = names.into_iter().flatten().collect();
    let conditions = SEQUENCER.conditions.iter().filter(|it| b.hardware.can_raise(it.name));
    let conditions = conditions.map(|it| it.name.to_ascii_lowercase() + "_i");
    b.names_in_use = Some(names.into_iter().map(str::to_owned).chain(conditions).collect());
    b
}

/// `source` in the names that suit the number of cells of `b`.
pub(crate) fn for_cells_of(b: &BlockView, source: String) -> String {
    if b.aggregates { source } else { with_lone_cell(&source) }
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
    let tidied = |it: &Module| take_ties(&it.name, &tidy(&it.source), is_kept);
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
