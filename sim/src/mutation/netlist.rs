//! The Yosys side of mutation: one netlist with every mutant, and proofs of equivalence.

use std::fs;

use tempfile::TempDir;

use super::miter::{Likeness, miter};
use crate::formal::abc::{self, Answer};
use crate::formal::aiger::Aiger;
use crate::rtl::{Flavor, MOST_SWITCHES, Simulator, Sources};
use crate::tool::{YOSYS, scratch_directory};
use crate::{Error, Result};

/// Yosys gives every memory these ports, but a read without a clock has no such wires.
const ABSENT_PORTS: [&str; 4] = ["RD_CLK", "RD_EN", "RD_ARST", "RD_SRST"];

pub(super) struct Netlist {
    /// Can switch on any one mutant. Its memory is cut out: what goes in must be equal, and what
    /// comes out is free.
    circuit: Aiger,
    top: String,
    /// The modules that have nothing but instances, the top one among them.
    shells: Vec<String>,
    work: TempDir,
    /// The Yosys command that plants each mutant. Mutants are numbered from 1.
    commands: Vec<String>,
}

/// The values of the option `name` in a `mutate` command.
fn option<'a>(command: &'a str, name: &str) -> impl Iterator<Item = &'a str> {
    let words = command.split(' ');
    words.clone().zip(words.skip(1)).filter(move |(it, _)| *it == name).map(|(_, value)| value)
}

impl Netlist {
    pub fn mutate(sources: &Sources, count: u32, seed: u32) -> Result<Self> {
        let work = scratch_directory()?;
        let directory = work.path();
        // Logic that synthesis would remove is removed first, so that no mutant is wasted on it.
        let script = format!(
            "hierarchy -check -top {}; proc -norom; flatten; opt_expr; opt_clean; \
             memory -nomap -nordff; opt -mux_undef -nodffe -nosdff; wreduce; setundef -zero; opt_clean -purge; \
             write_rtlil design.il; mutate -list {} -seed {seed} -o mutants.ys",
            sources.design.top(),
            count + count / 16 + 2
        );
        sources.run_yosys(directory, &script)?;
        let list =
            fs::read_to_string(directory.join("mutants.ys")).map_err(Error::reading(directory))?;
        let is_real = |line: &&str| !option(line, "-port").any(|it| ABSENT_PORTS.contains(&it));
        let commands: Vec<_> =
            list.lines().filter(is_real).take(count as usize).map(str::to_owned).collect();

        let top = sources.design.top();
        let shells = [sources.design.subsystems(), vec![top.clone()]].concat();
        let mut netlist = Self { top, shells, circuit: Aiger::default(), work, commands };
        let lowering = "expose -evert t:$mem_v2; async2sync; opt_expr; opt_clean; techmap; dffunmap; \
             setundef -undriven -init -zero; aigmap; write_aiger -ascii -zinit -symbols all.aag";
        let numbered = (1..=netlist.count()).map(|it| (it, format!("mutant_i 16 {it}")));
        netlist.plant(numbered, lowering)?;
        netlist.circuit = Aiger::read(&netlist.work.path().join("all.aag"))?;
        netlist.circuit.zero_unwritten_bits();
        netlist.circuit.idle_unobserved_latches();
        Ok(netlist)
    }

    /// Runs `script` on the block with these mutants, each behind an input's name, width and value.
    fn plant(&self, mutants: impl Iterator<Item = (u32, String)>, script: &str) -> Result<()> {
        let switched =
            |(number, control)| format!("{} -ctrl {control}\n", self.commands[number as usize - 1]);
        let planted: String = mutants.map(switched).collect();
        let (directory, script) = (
            self.work.path(),
            format!("read_rtlil design.il\n{planted}opt_clean -purge\n{script}"),
        );
        fs::write(directory.join("plant.ys"), script).map_err(Error::writing(directory))?;
        YOSYS.run(directory, ["-q", "-s", "plant.ys"]).map(drop)
    }

    /// A simulator with a switch for each of these mutants. Each of them slows it.
    pub fn simulator(&self, sources: &Sources, numbers: &[u32]) -> Result<Simulator> {
        let connect = |bit| format!("connect -nomap -nounset -set switch{bit} mutant_i[{bit}]\n");
        let script = format!(
            "delete -input w:switch*; add -input mutant_i {MOST_SWITCHES}\n{}write_verilog -noattr mutants.v",
            (0..numbers.len()).map(connect).collect::<String>()
        );
        let switched =
            numbers.iter().enumerate().map(|(bit, &it)| (it, format!("switch{bit} 1 1")));
        self.plant(switched, &script)?;
        let path = self.work.path().join("mutants.v");
        let mut mutated =
            Sources { order: Vec::new(), files: Default::default(), ..sources.clone() };
        mutated.push("mutants.v".to_owned(), fs::read(&path).map_err(Error::reading(&path))?);
        Simulator::build(&mutated, Flavor { mutants: true, ..Flavor::default() })
    }

    pub fn count(&self) -> u32 {
        self.commands.len() as u32
    }

    /// Whether the mutant is proved to be like the block in every clock, for any input.
    ///
    /// Both start from zeros. The reset input stays free, so a fault in a reset still shows.
    pub fn is_equivalent(&self, number: u32, seconds: u32) -> Result<bool> {
        // The circuit has one clock for all flip-flops, so it cannot show a fault in a clock.
        if option(&self.commands[number as usize - 1], "-port").any(|port| port.ends_with("CLK")) {
            return Ok(false);
        } else if self.compare(number, Likeness::Logic, seconds)? == Answer::Holds {
            return Ok(true);
        }
        // The outputs alone are the harder proof, so that is tried only if the state does differ.
        Ok(match self.compare(number, Likeness::Everything, seconds)? {
            Answer::Breaks { .. } => self.compare(number, Likeness::Outputs, seconds)?,
            answer => answer,
        } == Answer::Holds)
    }

    fn compare(&self, number: u32, likeness: Likeness, seconds: u32) -> Result<Answer> {
        let miter = miter(&self.circuit, number, likeness);
        if miter.latches.last().is_some_and(|[idle, _]| miter.outputs == [*idle]) {
            return Ok(Answer::Holds);
        }
        let (directory, name) = (self.work.path(), format!("{number}.aig"));
        fs::write(directory.join(&name), miter.to_binary()).map_err(Error::writing(directory))?;
        let preparation = match likeness {
            Likeness::Logic => "",
            Likeness::Everything => "scleanup;",
            Likeness::Outputs => "scleanup; scorr;",
        };
        abc::check(directory, &name, preparation, seconds)
    }

    /// The source line that the mutant touches, and what it does there.
    pub fn describe(&self, number: u32) -> (String, String) {
        let command = &self.commands[number as usize - 1];
        let value = |name| option(command, name).next().unwrap_or_default();
        // A cell's name starts with the instances above it, and ends with its own place.
        let cell = value("-cell");
        let own_place = cell.split("$./").nth(1).and_then(|rest| rest.split('$').next());
        let top = &self.top;
        let mut places = option(command, "-src").map(|it| it.trim_start_matches("./"));
        let is_in_shell =
            |place: &str| self.shells.iter().any(|it| place.starts_with(&format!("{it}.")));
        let inner = places.find(|it| !is_in_shell(it) && !it.contains(":0."));
        let place = own_place
            .or(inner.and_then(|it| it.rsplit_once('-')?.0.rsplit_once('.')).map(|it| it.0));
        let kind =
            cell.split('$').rfind(|it| it.starts_with(char::is_alphabetic) && !it.contains('.'));
        let wire =
            option(command, "-wire").next().map(|it| format!(" ({it}[{}])", value("-wirebit")));
        let change = format!(
            "{} on {}[{}] of {}{}",
            value("-mode"),
            value("-port"),
            value("-portbit"),
            kind.unwrap_or("a memory"),
            wire.unwrap_or_default()
        );
        (place.unwrap_or(top).to_owned(), change)
    }
}
