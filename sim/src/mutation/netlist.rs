//! The Yosys side of mutation: one netlist with every mutant, and proofs of equivalence.

use std::fs;

use tempfile::TempDir;

use crate::formal::abc::{self, Answer};
use crate::rtl::{Flavor, Simulator, Sources};
use crate::tool::{YOSYS, scratch_directory};
use crate::{Error, Result};

pub(super) struct Netlist<'a> {
    sources: &'a Sources,
    work: TempDir,
    /// The Yosys command that plants each mutant. Mutants are numbered from 1.
    commands: Vec<String>,
}

/// The values of the option `name` in a `mutate` command.
fn option<'a>(command: &'a str, name: &str) -> impl Iterator<Item = &'a str> {
    let words = command.split(' ');
    words.clone().zip(words.skip(1)).filter(move |(it, _)| *it == name).map(|(_, value)| value)
}

impl<'a> Netlist<'a> {
    pub fn mutate(sources: &'a Sources, count: u32, seed: u32) -> Result<Self> {
        let work = scratch_directory()?;
        // Logic that synthesis would remove is removed first, so that no mutant is wasted on it.
        let script = format!(
            "hierarchy -check -top {}; proc -norom; flatten; memory -nomap -nordff; opt -nodffe -nosdff; \
             wreduce; setundef -zero; opt_clean -purge; write_rtlil design.il; \
             mutate -list {count} -seed {seed} -o mutants.ys",
            sources.design.top()
        );
        sources.run_yosys(work.path(), &script)?;
        let list = work.path().join("mutants.ys");
        let commands = fs::read_to_string(&list).map_err(Error::reading(&list))?;
        Ok(Self { sources, work, commands: commands.lines().map(str::to_owned).collect() })
    }

    pub fn count(&self) -> u32 {
        self.commands.len() as u32
    }

    fn run_script(&self, name: &str, script: &str) -> Result<()> {
        let directory = self.work.path();
        fs::write(directory.join(name), script).map_err(Error::writing(directory))?;
        YOSYS.run(directory, ["-q", "-s", name]).map(drop)
    }

    /// A simulator in which any one mutant can be switched on.
    pub fn simulator(&self) -> Result<Simulator> {
        let switched =
            |(command, number): (&String, u32)| format!("{command} -ctrl mutant_i 16 {number}\n");
        let all: String = self.commands.iter().zip(1..).map(switched).collect();
        self.run_script(
            "all.ys",
            &format!("read_rtlil design.il\n{all}opt_clean -purge\nwrite_verilog -noattr all.v"),
        )?;
        let path = self.work.path().join("all.v");
        let mut sources = Sources {
            design: self.sources.design.clone(),
            order: Vec::new(),
            files: Default::default(),
        };
        sources.push("mutants.v".to_owned(), fs::read(&path).map_err(Error::reading(&path))?);
        Simulator::build(&sources, Flavor { mutants: true, ..Flavor::default() })
    }

    /// Whether the mutant's outputs are proved to equal the block's in every clock, for any input.
    ///
    /// Both start from zeros. The reset input stays free, so a fault in a reset still shows.
    pub fn is_equivalent(&self, number: u32, seconds: u32) -> Result<bool> {
        let (top, command) = (self.sources.design.top(), &self.commands[number as usize - 1]);
        // A model checker has one clock for all flip-flops, and cannot see a fault in it.
        if option(command, "-port").any(|port| port.ends_with("CLK")) {
            return Ok(false);
        }
        let script = format!(
            "read_rtlil design.il\ncopy {top} original\n{command}\n\
             miter -equiv -flatten original {top} miter\nhierarchy -top miter\n\
             async2sync\nmemory_map\nopt_expr\nopt_merge\nopt_clean\ntechmap\ndffunmap\n\
             setundef -undriven -init -zero\naigmap\nwrite_aiger -zinit {number}.aig"
        );
        self.run_script(&format!("{number}.ys"), &script)?;
        Ok(abc::check(self.work.path(), &format!("{number}.aig"), "scorr;", seconds)?
            == Answer::Holds)
    }

    /// The source line that the mutant touches, and what it does there.
    pub fn describe(&self, number: u32) -> (String, String) {
        let command = &self.commands[number as usize - 1];
        let value = |name| option(command, name).next().unwrap_or_default();
        // A cell's name starts with the instances above it, and ends with its own place.
        let cell = value("-cell");
        let own_place = cell.split("$./").nth(1).and_then(|rest| rest.split('$').next());
        let top = self.sources.design.top();
        let mut places = option(command, "-src").map(|it| it.trim_start_matches("./"));
        let inner = places.find(|it| !it.starts_with(&top) && !it.contains(":0."));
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
        (place.unwrap_or(&top).to_owned(), change)
    }
}
