//! The datasheet, against the SystemVerilog beside it.

use std::collections::BTreeSet;

use harqgen_model::internal::{PROCESS, SEQUENCER, SIGNALLING};

use crate::workspace::{FDD, Workspace};

fn generated(hardware: &str) -> Workspace {
    let work = Workspace::new();
    work.write("a.toml", format!("[hardware]\n{hardware}\n{FDD}"));
    work.shell("harqgen generate a.toml -o .").expect(0);
    work
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) = text.split_once(start).unwrap_or_else(|| panic!("there is no {start}"));
    rest.split(end).next().unwrap()
}

/// The cells of the table under `heading`.
fn rows(work: &Workspace, heading: &str) -> Vec<Vec<String>> {
    let page = work.read("harq.md");
    let rows = between(&page, heading, "\n#").lines().filter(|it| it.starts_with("| ")).skip(1);
    let cell = |text: &str| text.trim_matches([' ', '`']).to_owned();
    rows.map(|row| row.split('|').skip(1).map(cell).collect()).collect()
}

fn ports_agree(work: &Workspace) -> bool {
    let top = work.read("harq_top.sv");
    let lines = between(&top, "module harq_top (", "\n);").lines();
    let lines = lines.map(|line| line.split("//").next().unwrap().trim_end());
    let port = |line: &str| {
        let msb = if line.contains('[') { between(line, "[", ":").parse().unwrap() } else { 0 };
        format!("{} {}", line.trim_end_matches(',').rsplit(' ').next().unwrap(), msb + 1)
    };
    let declared: BTreeSet<_> = lines.filter(|line| line.contains("put ")).map(port).collect();
    declared == rows(work, "## Ports").iter().map(|row| row[..2].join(" ")).collect()
}

#[test]
fn it_lists_the_ports_of_the_top_module() {
    for hardware in ["", "bus = 'axi4_lite'", "programmable = false"] {
        let work = generated(hardware);
        assert!(ports_agree(&work), "{hardware}");
        work.edit("harq.md", "`sfn_i` | 10", "`sfn_i` | 11");
        assert!(!ports_agree(&work));
    }
}

#[test]
fn it_has_nothing_that_the_block_lacks() {
    let (small, large) = (generated("programmable = false"), generated("features = ['all']"));
    let (small, large) = (small.read("harq.md"), large.read("harq.md"));
    for part in ["## Registers", "`harq_ack`, kind", "| `ul_index` |", "harq_sps_fsm", "psel_i"] {
        assert!(large.contains(part) && !small.contains(part), "{part}");
    }
}

fn bounds_agree(work: &Workspace) -> bool {
    let (assertions, rows) = (work.read("dv/harq_assertions.sv"), rows(work, "## Latency"));
    let bit = |label| between(between(&assertions, label, ";"), "[", "]").parse::<u32>().unwrap();
    // The flags of the stretches count from the second one.
    let stretches = 1 + ["&& bundle_stretches_q", "&& preview_stretches_q"]
        .map(|it| bit(it) + 1)
        .iter()
        .sum::<u32>();
    let asserted = [
        (stretches, bit("strobe_work_ends: assert")),
        (stretches, bit("word_work_ends: assert")),
        (bit("signalling_stretches_are_few: assert") + 2, bit("signalling_work_ends: assert")),
    ];
    // Bundling has twelve processes, and a walk gives each one clock or four.
    let row =
        |((count, clocks), walk)| format!("{count} {clocks} {walk} {}", count * clocks + walk);
    rows.iter().map(|row| row[1..5].join(" ")).eq(asserted.into_iter().zip([12, 48, 0]).map(row))
}

#[test]
fn its_latency_is_what_the_assertions_state() {
    let work = generated("features = ['pucch', 'bundling']");
    assert!(bounds_agree(&work));
    work.edit("harq.md", "| a strobe | ", "| a strobe | 1");
    assert!(!bounds_agree(&work));
}

/// The source and the target of each change of state.
type Arrows = BTreeSet<[String; 2]>;

/// The source, the target and the name of each transition in the diagram of `machine`.
fn named_arrows(work: &Workspace, machine: &str) -> BTreeSet<[String; 3]> {
    let page = work.read("harq.md");
    let diagram =
        between(between(&page, &format!("### `harq_{machine}_fsm`"), "\n#"), "-v2", "```");
    let state = |id: &str| {
        let line = diagram.lines().find(|line| line.ends_with(&format!(" as {id}"))).unwrap();
        between(line, "\"", "\"").to_ascii_uppercase()
    };
    let arrows = diagram.lines().filter_map(|line| {
        let (ends, names) = line.trim().split_once(": ")?;
        let (from, to) = ends.split_once(" --> ")?;
        Some(names.split(", ").map(move |name| [state(from), state(to), name.to_owned()]))
    });
    arrows.flatten().collect()
}

fn drawn(work: &Workspace, machine: &str) -> Arrows {
    let arrows = named_arrows(work, machine).into_iter().map(|[from, to, _]| [from, to]);
    arrows.filter(|[from, to]| from != to).collect()
}

/// The sequencer has an arm for each state. The process tests flags, in the `if` of a transition or of its event.
fn built(work: &Workspace, machine: &str, prefix: &str) -> Arrows {
    let source = work.read(&format!("harq_{machine}_fsm.sv"));
    let names = source.split(prefix).skip(1).filter_map(|it| it.split([' ', ',', ';', ':']).next());
    let all: BTreeSet<_> = names.map(str::to_owned).collect();
    let (mut arrows, mut sources) = (Arrows::new(), Vec::new());
    let mut logic = between(&source, "always_comb", "\n  end\n").to_owned();
    for set in ["is_unacknowledged", "holds_pdu"].into_iter().filter(|it| source.contains(it)) {
        let members = between(&source, &format!("assign {set} ="), ";");
        logic = logic.replace(set, &members.replace('\n', ""));
    }
    for line in logic.lines().map(str::trim) {
        let has =
            |sign: &str, state: &str| line.contains(&format!("{sign}is_{}", state.to_lowercase()));
        if line.starts_with(prefix) {
            sources = all.iter().filter(|it| *it == between(line, prefix, ":")).collect();
        } else if all.iter().any(|it| has("!", it)) {
            sources = all.iter().filter(|it| !has("!", it)).collect();
        } else if all.iter().any(|it| has("", it)) && !line.starts_with("//") {
            sources = all.iter().filter(|it| has("", it)).collect();
        } else if line.starts_with("state_") && line.contains(prefix) {
            let to = between(line, prefix, ";");
            arrows.extend(
                sources.iter().filter(|it| **it != to).map(|it| [it, to].map(str::to_owned)),
            );
        }
    }
    arrows
}

#[test]
fn its_diagrams_have_the_transitions_of_the_modules() {
    for hardware in ["", "features = ['all']"] {
        let work = generated(hardware);
        for (machine, prefix) in [("process", "harq_pkg::PROCESS_"), ("sequencer", "ST_")] {
            assert!(drawn(&work, machine).len() > 10);
            assert_eq!(drawn(&work, machine), built(&work, machine, prefix));
        }
        work.edit("harq.md", "s0 --> s1", "s0 --> s2");
        assert_ne!(drawn(&work, "sequencer"), built(&work, "sequencer", "ST_"));
    }
}

#[test]
fn its_diagrams_name_every_declared_transition() {
    let work = generated("features = ['all']\ncells = 2");
    for machine in [&PROCESS, &SEQUENCER, &SIGNALLING] {
        let name = |state: usize| machine.states[state].name.to_ascii_uppercase();
        let arrows = machine.transitions.iter().flat_map(|it| {
            let sources = (0..machine.states.len()).filter(|&state| it.leaves(state));
            sources.map(|from| [name(from), name(it.to.into()), it.name.to_owned()])
        });
        let declared = BTreeSet::from_iter(arrows);
        assert_eq!(named_arrows(&work, machine.name), declared);
        let heading = format!("### `harq_{}_fsm`", machine.name);
        let page = work.read("harq.md");
        let (before, diagram) = page.split_once(&heading).unwrap();
        let renamed = diagram.replacen(&format!(": {}", machine.transitions[0].name), ": other", 1);
        work.write("harq.md", [before, &heading, &renamed].concat());
        assert_ne!(named_arrows(&work, machine.name), declared);
    }
}
