//! Which modules belong together. In a large block each such group is a module of its own.

use std::sync::LazyLock;

use askama::Template;
use rustc_hash::FxHashMap;

use super::{BlockView, Inputs, Module, Netlist};
use crate::render::text_of;
use crate::tidy::Tie;

/// A block with no more modules than this is flat.
const MOST_FLAT_MODULES: usize = 20;
/// A group with fewer instances than this leaves them to its parent.
const FEWEST_INSTANCES: usize = 3;

struct Group {
    name: &'static str,
    /// The comment above its wires and its instances.
    heading: &'static str,
    doc: &'static str,
    members: &'static str,
    inner: &'static [Group],
}

/// A module that is in no group, but has its own heading.
const fn single(name: &'static str, heading: &'static str) -> Group {
    Group { name, heading, doc: "", members: name, inner: &[] }
}

const TOP: &[Group] = &[
    // Its APB4 wires are in the top module, where users' monitors find them.
    single("axi_bridge", "AXI4-Lite to APB4"),
    Group {
        name: "configuration",
        heading: "Settings and status",
        doc: "Register file, validation of the staged settings, and error status",
        members: "registers mac_registers gap_registers sps_registers pucch_registers \
            ue_registers short_registers aul_registers cell_registers cell_consistency consistency \
            settings errors",
        inner: &[],
    },
    single("timebase", "Time"),
    Group {
        name: "cell_timing",
        heading: "Cell timing",
        doc: "Cell timing: what the frame structure and the settings allow at the air time",
        members: "cell_state cell_select mode_decode frame_structure eimta meas_gap process_numbering",
        inner: &[],
    },
    Group {
        name: "input_stage",
        heading: "Input words",
        doc: "Input stage. Decodes the input word, computes its air time, and accepts or rejects it",
        members: "decoder dci_monitor tb_decode air_time async_timing repetition_decode grant_ext laa_trigger dmrs_sharing \
            async_checks admission",
        inner: &[],
    },
    Group {
        name: "core",
        heading: "HARQ processes",
        doc: "HARQ core: the sequencer, the process memory, and the context registers of the loaded process",
        members: "process_memory memory_clear rar sps tti_bundling phich_search pending_grant process precoder phich",
        inner: &[single("sequencer_fsm", "Sequencer")],
    },
    Group {
        name: "asynchronous",
        heading: "Asynchronous HARQ",
        doc: "Asynchronous HARQ. Queues grants until they are due, and sends, repeats or cancels their PUSCH",
        members: "subframe_bookings grant_queue npusch_timers sps_process job_launch repetition_engine rv_select lookahead async_dispatch cancellation",
        inner: &[
            Group {
                name: "autonomous",
                heading: "Autonomous uplink",
                doc: "Autonomous uplink (AUL) of LAA cells",
                members: "aul_grant aul_processes aul_start_offset",
                inner: &[],
            },
            Group {
                name: "short_tti",
                heading: "Short TTI",
                doc: "Short TTI time base, and the uplink control information of a slot or subslot",
                members: "stti_timebase stti_ack_ring subframe_ack_ring stti_codebook spucch",
                inner: &[],
            },
        ],
    },
    Group {
        name: "uplink_control",
        heading: "Uplink control",
        doc: "HARQ-ACK, scheduling requests, periodic CSI and sounding, and the arbiter between them",
        members: "signalling_calls uci_inputs uci_pusch sr pucch uci_arbiter",
        inner: &[
            single("signalling_fsm", "Signalling"),
            Group {
                name: "acknowledgement",
                heading: "HARQ-ACK",
                doc: "Forms the HARQ-ACK of a subframe from what each cell has received",
                members: "pcell_settings dl_association pdsch_history ack_window ack_totals ack_repetition ack_format ack_codebook \
                    channel_selection pucch_resource ack_assembly",
                inner: &[],
            },
            Group {
                name: "srs",
                heading: "Sounding",
                doc: "SRS timing, antenna selection and PUSCH shortening",
                members: "srs_timing srs_antenna srs_select pusch_shortening",
                inner: &[],
            },
        ],
    },
    single("encoder", "Output words"),
    single("debug", "Debug port"),
];

impl Group {
    /// Itself and the groups inside it, in the order of their instances.
    fn all(&self) -> Vec<&Self> {
        self.inner.iter().flat_map(Self::all).chain([self]).collect()
    }
}

/// The rank and the heading of the group that `module` is, or is in.
pub(super) fn group_of(module: &str) -> Option<(usize, &'static str)> {
    static GROUPS: LazyLock<FxHashMap<&str, (usize, &str)>> = LazyLock::new(|| {
        let groups = TOP.iter().flat_map(Group::all).enumerate();
        let names = |it: &'static Group| it.members.split(' ').chain([it.name]);
        groups
            .flat_map(|(rank, it)| names(it).map(move |name| (name, (rank, it.heading))))
            .collect()
    });
    GROUPS.get(module).copied()
}

#[derive(Template)]
#[template(path = "rtl/subsystem.sv.j2", escape = "none")]
struct Subsystem<'a> {
    b: &'a BlockView<'a>,
    group: &'a Group,
    netlist: &'a Netlist,
}

/// What lies below a module.
#[derive(Default)]
pub(crate) struct Hierarchy {
    /// The modules that it instantiates.
    pub children: Vec<Module>,
    /// Every subsystem, after those inside it.
    pub subsystems: Vec<Module>,
    /// The hierarchical name of each wire that stays inside one of them.
    pub paths: FxHashMap<String, String>,
}

struct Builder<'a> {
    b: &'a BlockView<'a>,
    modules: &'a [Module],
    ties: &'a [Tie],
    inputs: &'a Inputs,
    /// The modules that read each wire.
    readers: FxHashMap<&'a str, Vec<&'a str>>,
}

impl Hierarchy {
    /// That of the top module of `b`, which has these modules, ties and inputs.
    pub fn of(b: &BlockView, modules: &[Module], ties: &[Tie], inputs: &Inputs) -> Self {
        let (flat, mut readers) =
            (Netlist::of(modules, ties, b), FxHashMap::<_, Vec<_>>::default());
        for instance in &flat.instances {
            for input in instance.connections.iter().filter(|it| it.is_input()) {
                readers.entry(input.net.as_str()).or_default().push(instance.module.as_str());
            }
        }
        Builder { b, modules, ties, inputs, readers }.side_by_side(TOP)
    }
}

impl Builder<'_> {
    fn side_by_side(&self, groups: &[Group]) -> Hierarchy {
        groups.iter().map(|it| self.build(it)).fold(Hierarchy::default(), |mut all, one| {
            all.children.extend(one.children);
            all.subsystems.extend(one.subsystems);
            all.paths.extend(one.paths);
            all
        })
    }

    fn build(&self, group: &Group) -> Hierarchy {
        let mut below = self.side_by_side(group.inner);
        let present = |name| self.modules.iter().find(|it| it.name == name).cloned();
        below.children.extend(group.members.split(' ').filter_map(present));
        if self.modules.len() <= MOST_FLAT_MODULES || below.children.len() < FEWEST_INSTANCES {
            return below;
        }
        let inside: Vec<_> = group.all().iter().flat_map(|it| it.members.split(' ')).collect();
        let netlist = &Netlist::of(&below.children, self.ties, self.b).enclosed(|wire| {
            self.readers.get(wire).into_iter().flatten().any(|reader| !inside.contains(reader))
        });
        below.paths.extend(netlist.wires().map(|it| (it.name.clone(), it.name.clone())));
        below.paths.values_mut().for_each(|path| *path = format!("u_{}.{path}", group.name));
        let source = self.inputs.declare_in(&text_of(&Subsystem { b: self.b, group, netlist }));
        below.children = vec![Module { name: group.name.to_owned(), source }];
        below.subsystems.extend_from_slice(&below.children);
        below
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use crate::{Design, render};

    #[test]
    fn every_module_has_one_group_and_every_member_is_a_module() {
        let modules_of = |options: &str| {
            let text = format!(
                "[hardware]\nfeatures = ['all']\ncells = 2\n{options}\n[[cell]]\nduplex = 'fdd'"
            );
            let modules =
                render::children(&render::view_of(&Design::parse(&text, "").unwrap())).modules;
            modules.into_iter().map(|it| it.name)
        };
        let modules: BTreeSet<_> =
            modules_of("bus = 'axi4_lite'").chain(modules_of("programmable = false")).collect();
        let groups = super::TOP.iter().flat_map(super::Group::all);
        let mut members: Vec<_> = groups.flat_map(|it| it.members.split(' ')).collect();
        members.sort_unstable();
        assert_eq!(members, Vec::from_iter(&modules));
    }
}
