//! The `harqgen` program: arguments and printing only.

mod chart;
mod check;
mod completions;
mod console;
mod cosim;
mod explain;
mod generate;
mod mutate;
mod prove;
mod regress;
mod run;
mod synth;
mod vectors;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use harqgen_codegen::Design;
use harqgen_sim::Result;

/// Generates and verifies the uplink HARQ controller of an LTE UE.
///
/// Exit status: 0 passed; 1 a mismatch, a violation or a missed target; 2 bad input or a missing tool.
#[derive(Parser)]
#[command(
    version,
    after_help = "\
Examples:
  harqgen init > harq.toml
  harqgen generate harq.toml -o block
  harqgen cosim harq.toml --rtl block
  harqgen run harq.toml trace.csv"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print a commented configuration to start from
    #[command(after_help = "Example:\n  harqgen init > harq.toml")]
    Init,
    /// Write the SystemVerilog block
    Generate(generate::Arguments),
    /// Print what the UE does with a trace of events
    Run(run::Arguments),
    /// Judge a device's log, an srsUE log or a waveform against the standard
    Check(check::Arguments),
    /// Draw the HARQ timing of a trace, or of a configuration, as SVG
    Chart(chart::Arguments),
    /// Say why the UE does what it does in one subframe, with the clauses
    Explain(explain::Arguments),
    /// Compare the RTL with the model, on a trace or on random stimulus
    Cosim(cosim::Arguments),
    /// Write stimulus, expected words and a testbench for any simulator
    Vectors(vectors::Arguments),
    /// Co-simulate a matrix of blocks and seeds, with coverage and assertions
    Regress(regress::Arguments),
    /// Prove the block's assertions for all inputs and all time
    Prove(prove::Arguments),
    /// Plant faults in the block, and count how many co-simulation finds
    Mutate(mutate::Arguments),
    /// Run regression, proofs, mutation and a four-state simulation, and hold each to its target
    Signoff(regress::SignOffArguments),
    /// Report the block's area and clock rate, on an FPGA or on standard cells
    Synth(synth::Arguments),
    /// Print a script that completes commands and options in a shell
    Completions(completions::Arguments),
}

/// Whether what was checked holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Passed,
    Failed,
}

impl Verdict {
    fn of(passed: bool) -> Self {
        if passed { Self::Passed } else { Self::Failed }
    }
}

fn execute(command: Command) -> Result<Verdict> {
    match command {
        Command::Init => {
            console::result(Design::default().to_toml().trim_end()).map(|()| Verdict::Passed)
        }
        Command::Generate(arguments) => generate::execute(&arguments),
        Command::Run(arguments) => run::execute(&arguments),
        Command::Check(arguments) => check::execute(&arguments),
        Command::Chart(arguments) => chart::execute(&arguments),
        Command::Explain(arguments) => explain::execute(&arguments),
        Command::Cosim(arguments) => cosim::execute(&arguments),
        Command::Vectors(arguments) => vectors::execute(&arguments),
        Command::Regress(arguments) => regress::execute(arguments),
        Command::Prove(arguments) => prove::execute(&arguments),
        Command::Mutate(arguments) => mutate::execute(&arguments),
        Command::Signoff(arguments) => regress::execute_signoff(&arguments),
        Command::Synth(arguments) => synth::execute(&arguments),
        Command::Completions(arguments) => completions::execute(&arguments),
    }
}

fn main() -> ExitCode {
    match execute(Arguments::parse().command) {
        Ok(Verdict::Passed) => ExitCode::SUCCESS,
        Ok(Verdict::Failed) => ExitCode::from(1),
        Err(error) => {
            console::note(format_args!("error: {error}"));
            ExitCode::from(2)
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_example_of_the_help_is_a_valid_command() {
        let program = Arguments::command();
        let helps =
            program.get_subcommands().chain([&program]).filter_map(|it| it.get_after_help());
        let text: String = helps.map(|help| format!("{help}\n")).collect();
        let examples: Vec<_> = text
            .split(['\n', ';'])
            .filter_map(|it| it.trim_start().strip_prefix("harqgen "))
            .collect();
        assert!(examples.len() >= 20);
        for example in examples {
            let words = example.split(' ').take_while(|word| !matches!(*word, ">" | "|" | ""));
            let parsed = Arguments::try_parse_from(["harqgen"].into_iter().chain(words));
            assert!(parsed.is_ok(), "{example}");
        }
    }
}
