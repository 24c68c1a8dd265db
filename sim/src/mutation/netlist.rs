//! The Yosys side of mutation: one netlist with every mutant, and proofs of equivalence.

use std::fs;

use tempfile::TempDir;

use super::miter::{Likeness, miter};
use crate::formal::abc::{self, Answer};
use crate::formal::aiger::Aiger;
use crate::rtl::{Flavor, Simulator, Sources};
use crate::tool::{YOSYS, scratch_directory};
use crate::{Error, Result};

pub(super) struct Netlist {
    /// Can switch on any one mutant.
    pub simulator: Simulator,
    /// The same, for the prover.
    circuit: Aiger,
    top: String,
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
        let read =
            |name| fs::read_to_string(directory.join(name)).map_err(Error::reading(directory));
        // Logic that synthesis would remove is removed first, so that no mutant is wasted on it.
        let script = format!(
            "hierarchy -check -top {}; proc -norom; flatten; memory -nomap -nordff; \
             opt -nodffe -nosdff; wreduce; setundef -zero; opt_clean -purge; \
             write_rtlil design.il; mutate -list {count} -seed {seed} -o mutants.ys",
            sources.design.top()
        );
        sources.run_yosys(directory, &script)?;
        let commands: Vec<_> = read("mutants.ys")?.lines().map(str::to_owned).collect();

        let switched =
            |(command, number): (&String, u32)| format!("{command} -ctrl mutant_i 16 {number}\n");
        let all: String = commands.iter().zip(1..).map(switched).collect();
        let script = format!(
            "read_rtlil design.il\n{all}opt_clean -purge; write_verilog -noattr all.v\n\
             async2sync; memory_map; opt_expr; opt_clean; techmap; dffunmap\n\
             setundef -undriven -init -zero; aigmap; write_aiger -ascii -zinit -symbols all.aag"
        );
        fs::write(directory.join("all.ys"), script).map_err(Error::writing(directory))?;
        YOSYS.run(directory, ["-q", "-s", "all.ys"])?;

        let mut mutated =
            Sources { order: Vec::new(), files: Default::default(), ..sources.clone() };
        mutated.push("mutants.v".to_owned(), read("all.v")?);
        let simulator = Simulator::build(&mutated, Flavor { mutants: true, ..Flavor::default() })?;
        let circuit = Aiger::read(&directory.join("all.aag"))?;
        Ok(Self { top: sources.design.top(), simulator, circuit, work, commands })
    }

    pub fn count(&self) -> u32 {
        self.commands.len() as u32
    }

    /// Whether the mutant is proved to be like the block in every clock, for any input.
    ///
    /// Both start from zeros. The reset input stays free, so a fault in a reset still shows.
    pub fn is_equivalent(&self, number: u32, likeness: Likeness, seconds: u32) -> Result<bool> {
        // The circuit has one clock for all flip-flops, so it cannot show a fault in a clock.
        if option(&self.commands[number as usize - 1], "-port").any(|port| port.ends_with("CLK")) {
            return Ok(false);
        }
        let miter = miter(&self.circuit, number, likeness);
        if miter.outputs == [0] {
            return Ok(true);
        }
        let (directory, name) = (self.work.path(), format!("{number}.aig"));
        fs::write(directory.join(&name), miter.to_binary()).map_err(Error::writing(directory))?;
        let preparation = if likeness == Likeness::Outputs { "scorr;" } else { "" };
        Ok(abc::check(directory, &name, preparation, seconds)? == Answer::Holds)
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
        let inner = places.find(|it| !it.starts_with(top) && !it.contains(":0."));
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
