//! Typed views of the model's declarations, already spelled as SystemVerilog.

mod async_grants;
mod bank;
mod cells;
mod chain;
mod constants;
mod debug;
mod decision;
mod decoder;
mod exclusions;
mod inputs;
mod layout;
mod machine;
mod netlist;
mod package;
mod registers;
mod rom;
mod rom_forms;
mod subsystems;
mod transitions;

use std::sync::Arc;

use harqgen_model::internal::{
    AulGrant, AulRetx, AulShared, Bookings, Buffer, CHECKS, CellState, Control, Domain, Errors,
    GrantExt, Hardware, Job, Layout, Lookahead, MACHINES, Machine, Occupation, PendingGrant,
    Progress, REGISTERS, Reception, Record, Response, Rule, SELECTION, SEQUENCER, SHARED_TABLES,
    SIGNALLING, Schedule, Sharing, Skips, SttiState, Timing, Triggers, Wait, Word,
};
use harqgen_model::{Cell, Grant, Input, Output, RejectReason};
use rustc_hash::FxHashSet;

use crate::Design;
use crate::ports::{InputPins, OutputPins, Port};
use crate::render::for_cells_of;
pub(crate) use inputs::{Inputs, port_in, port_names_in};
use layout::{FieldView, LayoutView};
pub(crate) use machine::MachineView;
pub(crate) use netlist::{Instance, Module, Netlist};
pub(crate) use package::{PackageView, package_names_in};
use registers::RegisterView;
pub(crate) use registers::TableView;
pub(crate) use rom::{RomView, roms};
pub(crate) use rom_forms::RomForm;
pub(crate) use subsystems::Hierarchy;

/// The type of a signal.
fn logic(width: u32) -> String {
    if width == 1 { "logic".to_owned() } else { format!("logic [{}:0]", width - 1) }
}

/// A sized literal.
fn literal(width: u32, value: u32) -> String {
    format!("{width}'{}{value}", if width == 1 { 'b' } else { 'd' })
}

/// The number of bits that tell `count` things apart.
fn bits_for(count: usize) -> u32 {
    count.next_power_of_two().ilog2().max(1)
}

fn joined(terms: &[(bool, &str)], operator: &str) -> Option<String> {
    let present: Vec<_> = terms.iter().filter(|it| it.0).map(|it| it.1).collect();
    (!present.is_empty()).then(|| present.join(operator))
}

fn machine_named(name: &str) -> askama::Result<&'static Machine> {
    MACHINES
        .iter()
        .chain([&SEQUENCER, &SIGNALLING])
        .find(|it| it.name == name)
        .ok_or(askama::Error::Fmt)
}

/// Whether every word and strobe concerns the subframe 4 later, and can come in any.
fn has_one_delay(hardware: &Hardware) -> bool {
    let is_plain = !(hardware.signals() || hardware.aggregates() || hardware.bundling);
    is_plain && hardware.always_raises("sync_occasion")
}

fn can_fail(check: RejectReason, hardware: &Hardware) -> bool {
    match check {
        RejectReason::InactiveCell => hardware.aggregates(),
        RejectReason::WrongSubframe => !has_one_delay(hardware),
        RejectReason::ReservedField => hardware.has_async(),
        RejectReason::Incompatible => hardware.short_tti,
        RejectReason::ReservedPrecoding => hardware.mimo,
        RejectReason::IllegalPattern => hardware.eimta,
        RejectReason::UlIndexZero => hardware.has_ul_index(),
        RejectReason::CsiInUpPts => hardware.uppts,
        _ => true,
    }
}

/// What every template may ask about the block.
pub(crate) struct BlockView<'a> {
    pub name: &'a str,
    pub pkg: Arc<str>,
    pub hardware: Hardware,
    pub programmable: bool,
    pub tdd: bool,
    pub bundling: bool,
    pub sps: bool,
    pub uppts: bool,
    pub mimo: bool,
    pub eimta: bool,
    pub pucch: bool,
    pub srs: bool,
    /// Whether it has either of those.
    pub signals: bool,
    pub lte: bool,
    pub spt: bool,
    pub short_tti: bool,
    pub repetitions: bool,
    pub laa: bool,
    pub lte_m: bool,
    pub nb_iot: bool,
    /// Whether it has either of those.
    pub iot: bool,
    /// These seven are as the methods of [`Hardware`] with the same names.
    pub repeats: bool,
    pub has_async: bool,
    pub books_subframes: bool,
    pub mixes_harq: bool,
    pub has_asynchronous_sps: bool,
    pub has_ul_index: bool,
    pub has_passes: bool,
    /// Whether the time gives an asynchronous configured grant its process.
    pub numbers_sps: bool,
    /// Whether an asynchronous grant can have two transport blocks.
    pub has_async_pairs: bool,
    /// Whether it has the tables of channel selection.
    pub selects: bool,
    pub short_lead: bool,
    /// Whether the lead time can shorten without a MAC reset, as only a secondary cell makes it.
    pub lead_can_pause: bool,
    pub cells: usize,
    pub aggregates: bool,
    /// Whether its cells remember anything beside their processes.
    pub has_cell_states: bool,
    /// Whether the memory has the processes of more than one transport block.
    pub has_lanes: bool,
    /// Whether some processes are found by the PHICH that they await.
    pub seeks: bool,
    pub gaps: bool,
    /// As the function of that name.
    pub has_one_delay: bool,
    /// The number of processes of a transport block, and the width and type of their address.
    pub processes: usize,
    pub address_width: u32,
    pub address_logic: String,
    /// Likewise for the address in the memory, which has the cell and the block too.
    pub location_width: u32,
    pub location_logic: String,
    pub can_retransmit: bool,
    pub cell: LayoutView,
    /// The settings of each cell after a reset.
    pub cell_words: Vec<Word>,
    pub cell_state: LayoutView,
    pub inputs: Vec<LayoutView>,
    pub outputs: Vec<LayoutView>,
    pub buffer: LayoutView,
    pub pending: LayoutView,
    pub response: LayoutView,
    pub schedule: LayoutView,
    pub timing: LayoutView,
    pub control: LayoutView,
    pub reception: LayoutView,
    pub grant_ext: LayoutView,
    pub bookings: LayoutView,
    pub job: LayoutView,
    pub lookahead: LayoutView,
    pub wait: LayoutView,
    pub aul_grant: LayoutView,
    /// The same without its state.
    pub autonomous_grant: LayoutView,
    pub aul_retx: LayoutView,
    pub aul_shared: LayoutView,
    pub triggers: LayoutView,
    pub occupation: LayoutView,
    pub progress: LayoutView,
    pub stti_state: LayoutView,
    pub sharing: LayoutView,
    pub skips: LayoutView,
    /// What is kept of a grant that waits for trigger B.
    pub held_grant: LayoutView,
    pub errors: LayoutView,
    pub registers: Vec<RegisterView>,
    /// The tables of settings that it has any field of; the cell's is the last.
    pub tables: Vec<TableView>,
    /// The checks that a word can fail in this block.
    pub checks: Vec<(RejectReason, Rule)>,
    /// How many of those look only at the word and the settings, and not at a process.
    pub word_checks: usize,
    /// The inputs of all its modules and the constants that they name, once they are known.
    pub names_in_use: Option<FxHashSet<String>>,
}

/// A port of the top module.
pub(crate) struct PortView {
    pub is_output: bool,
    pub logic: String,
    pub name: &'static str,
    pub doc: &'static str,
}

impl<'a> BlockView<'a> {
    pub fn of(design: &'a Design) -> Self {
        let (hardware, mac) = (design.hardware, design.config.mac);
        let pkg: &Arc<str> = &format!("{}_pkg", design.name).into();
        let view = |layout: &Layout| LayoutView::of(layout, &hardware, pkg);
        let address_width = bits_for(hardware.processes());
        let location_width =
            address_width + u32::from(hardware.mimo) + cells::index_width(&hardware);
        let checks: Vec<_> =
            CHECKS.iter().copied().filter(|it| can_fail(it.0, &hardware)).collect();
        Self {
            name: &design.name,
            pkg: pkg.clone(),
            hardware,
            programmable: hardware.programmable,
            tdd: hardware.tdd,
            bundling: hardware.bundling,
            sps: hardware.sps,
            uppts: hardware.uppts,
            mimo: hardware.mimo,
            eimta: hardware.eimta,
            pucch: hardware.pucch,
            srs: hardware.srs,
            signals: hardware.signals(),
            lte: hardware.lte,
            spt: hardware.spt,
            short_tti: hardware.short_tti,
            repetitions: hardware.repetitions,
            laa: hardware.laa,
            lte_m: hardware.lte_m,
            nb_iot: hardware.nb_iot,
            iot: hardware.has_iot(),
            repeats: hardware.repeats(),
            has_async: hardware.has_async(),
            books_subframes: hardware.books_subframes(),
            mixes_harq: hardware.mixes_harq(),
            has_asynchronous_sps: hardware.has_asynchronous_sps(),
            has_ul_index: hardware.has_ul_index(),
            has_passes: hardware.has_passes(),
            numbers_sps: hardware.can_raise("sps_id_busy"),
            has_async_pairs: hardware.can_raise("async_more_tb"),
            grant_ext: view(&GrantExt::LAYOUT),
            bookings: view(&Bookings::LAYOUT),
            job: view(&Job::LAYOUT),
            lookahead: view(&Lookahead::LAYOUT),
            wait: view(&Wait::LAYOUT),
            aul_grant: view(&AulGrant::LAYOUT),
            autonomous_grant: view(&AulGrant::LAYOUT).without(&["state"], "autonomous_grant"),
            aul_retx: view(&AulRetx::LAYOUT),
            aul_shared: view(&AulShared::LAYOUT),
            triggers: view(&Triggers::LAYOUT),
            occupation: view(&Occupation::LAYOUT),
            progress: view(&Progress::LAYOUT),
            stti_state: view(&SttiState::LAYOUT),
            sharing: view(&Sharing::LAYOUT),
            skips: view(&Skips::LAYOUT),
            selects: (SELECTION.is_needed)(&hardware),
            control: view(&Control::LAYOUT),
            reception: view(&Reception::LAYOUT),
            short_lead: hardware.has_short_lead(),
            lead_can_pause: hardware.has_short_lead() && hardware.aggregates(),
            cells: hardware.cells,
            aggregates: hardware.aggregates(),
            has_cell_states: hardware.has_cell_states(),
            has_lanes: hardware.mimo || hardware.aggregates(),
            location_width,
            location_logic: logic(location_width),
            cell: view(&Cell::LAYOUT),
            cell_words: design.config.to_words()[SHARED_TABLES..][..hardware.cells].to_vec(),
            cell_state: view(&CellState::LAYOUT),
            seeks: hardware.can_raise("more_candidates"),
            processes: hardware.processes(),
            address_width,
            address_logic: logic(address_width),
            gaps: design.has_gaps(),
            has_one_delay: has_one_delay(&hardware),
            can_retransmit: hardware.lte
                && (hardware.programmable || mac.max_harq_tx.max(mac.max_harq_msg3_tx) > 1),
            inputs: Input::LAYOUTS.iter().map(view).collect(),
            outputs: Output::LAYOUTS
                .iter()
                .filter(|it| hardware.announces(it.name))
                .map(view)
                .collect(),
            buffer: view(&Buffer::LAYOUT),
            pending: view(&PendingGrant::LAYOUT),
            response: view(&Response::LAYOUT),
            schedule: view(&Schedule::LAYOUT),
            timing: view(&Timing::LAYOUT),
            held_grant: view(&Grant::LAYOUT).without(&async_grants::UNHELD, "held_grant"),
            errors: view(&Errors::LAYOUT),
            registers: REGISTERS.iter().map(|it| RegisterView::of(it, design, pkg)).collect(),
            tables: TableView::all(design, pkg),
            word_checks: checks.iter().take_while(|it| it.0 != RejectReason::Duplicate).count(),
            checks,
            names_in_use: None,
        }
    }

    /// Whether some module reads the wire `name`.
    pub fn is_read(&self, name: &str) -> bool {
        self.is_used(&for_cells_of(self, format!("{name}_i")))
    }

    /// Whether some module has the input `name`, or takes that constant from the package.
    fn is_used(&self, name: &str) -> bool {
        self.names_in_use.as_ref().is_none_or(|names| names.contains(name))
    }

    /// The fields of `layout` that some module reads, as wires that begin with `prefix`.
    pub fn read_of<'l>(&self, layout: &'l LayoutView, prefix: &str) -> Vec<&'l FieldView> {
        layout.fields.iter().filter(|it| self.is_read(&format!("{prefix}_{}", it.name))).collect()
    }

    pub fn ports(&self) -> Vec<PortView> {
        let view = |is_output| {
            move |port: &Port| PortView {
                is_output,
                logic: logic(port.width),
                name: port.name,
                doc: port.doc_in(&self.hardware),
            }
        };
        let present = |port: &&Port| port.is_in(&self.hardware);
        let inputs = InputPins::PORTS.iter().filter(present).map(view(false));
        inputs.chain(OutputPins::PORTS.iter().filter(present).map(view(true))).collect()
    }

    /// The heading and the ports of each interface that the top module has, but for the clock.
    pub fn ports_by_interface(&self) -> Vec<(&'static str, Vec<PortView>)> {
        let interfaces: [(_, &[_]); _] = [
            ("", &["rst_"]),
            ("Time", &["tti_", "sfn_", "subframe_"]),
            ("Input words", &["in_"]),
            ("Output words", &["out_"]),
            ("Registers", &["p", "axi_aw", "axi_w", "axi_b", "axi_ar", "axi_r"]),
            ("Status", &["idle", "error", "irq"]),
            ("Debug port", &["dbg"]),
        ];
        let mut ports = self.ports();
        let interfaces = interfaces.map(|(heading, starts)| {
            let mut take =
                |start| Vec::from_iter(ports.extract_if(.., |it| it.name.starts_with(start)));
            (heading, starts.iter().flat_map(|&start| take(start)).collect::<Vec<_>>())
        });
        interfaces.into_iter().filter(|(_, ports)| !ports.is_empty()).collect()
    }

    /// The output words that only uplink control and sounding announce.
    pub fn control_outputs(&self) -> impl Iterator<Item = &LayoutView> {
        self.outputs.iter().filter(|word| !Hardware::default().announces(word.name))
    }

    /// Whether a gap or the scheduling cell can take the PHICH from a PUSCH.
    pub fn can_miss_phich(&self) -> bool {
        self.gaps || self.aggregates
    }

    /// Whether anything can forbid a PUSCH that has only CSI.
    pub fn can_be_silenced(&self) -> bool {
        self.gaps || self.has_async || self.eimta || self.pucch
    }

    /// Whether a clearing of the memory can have any cause but a jump or a reset, or spare anything.
    pub fn has_clearing(&self) -> bool {
        self.has_lanes || self.has_async
    }

    /// Whether a word can fail the check `name` in this block.
    pub fn has_check(&self, name: &str) -> askama::Result<bool> {
        let (check, _) =
            CHECKS.iter().find(|it| it.0.to_string() == name).ok_or(askama::Error::Fmt)?;
        Ok(can_fail(*check, &self.hardware))
    }

    /// The condition that one of `terms` holds, as far as the block has them.
    pub fn any_present(&self, terms: &[(bool, &str)]) -> String {
        joined(terms, " || ").unwrap_or(literal(1, 0))
    }

    /// The condition that all do.
    pub fn all_present(&self, terms: &[(bool, &str)]) -> String {
        joined(terms, " && ").unwrap_or(literal(1, 1))
    }

    /// An instance of the ROM `name`, and the wires that it drives, which commas separate.
    pub fn rom(&self, name: &str, wires: &str, keys: &[&str]) -> askama::Result<String> {
        let tables = roms().find(|it| it[0].rom_name() == name).ok_or(askama::Error::Fmt)?;
        rom::instance(self, tables, wires, keys)
    }

    /// `value` as the package's constant for it, or else as a literal.
    fn code(&self, domain: Domain, width: u32, value: u32) -> String {
        layout::code(&self.pkg, domain, width, value)
    }

    /// The records that can cross a port as a packed struct.
    fn packed_records(&self) -> impl Iterator<Item = &LayoutView> {
        let Self {
            cell, cell_state, buffer, pending, grant_ext, bookings, reception, wait, ..
        } = self;
        let records = [cell, cell_state, buffer, pending, grant_ext, bookings, reception, wait];
        records
            .into_iter()
            .chain(self.own_records())
            .chain([&self.held_grant, &self.autonomous_grant])
    }

    /// The process address `number`, as a literal.
    pub fn address(&self, number: impl std::borrow::Borrow<usize>) -> String {
        literal(self.address_width, *number.borrow() as u32)
    }

    /// The four bits of the signal `process` as such an address.
    pub fn as_address(&self, process: &str) -> String {
        match self.address_width {
            4 => process.to_owned(),
            width => format!("{width}'({process})"),
        }
    }

    /// The state machine `name`, as this block has it.
    pub fn machine(&self, name: &str) -> askama::Result<MachineView> {
        Ok(MachineView::of(machine_named(name)?, self))
    }

    /// The highest state code of the machine `name`.
    pub fn last_state(&self, name: &str) -> askama::Result<String> {
        let count = machine_named(name)?.states.len();
        Ok(literal(bits_for(count), count as u32 - 1))
    }

    /// An instance of the state machine `name`, wired to signals named as its own.
    pub fn fsm(&self, name: &str) -> askama::Result<String> {
        self.machine(name)?.instance(self)
    }
}
