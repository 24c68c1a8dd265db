//! The bare C++ loop: the same RTL, wrapper and options as in co-simulation, and nothing else.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use harqgen_codegen::internal::staged_wrapper;
use harqgen_sim::rtl::Sources;
use harqgen_sim::tool::VERILATOR;

use crate::Result;
use crate::process::run;
use crate::recording::{Recording, inputs};

const OPTIONS: &str = "--cc --exe --build -j 2 --prefix Vdut --Mdir obj -o bare -O3 --assert \
    --x-assign unique --x-initial unique -Wno-fatal -Wno-lint --no-timing \
    -MAKEFLAGS OPT_FAST=-O2 -MAKEFLAGS OPT_GLOBAL=-O1 -MAKEFLAGS VM_PARALLEL_BUILDS=0 bare.cpp";

/// Builds the program in `directory`, and returns its path.
pub fn build(sources: &Sources, directory: &Path) -> Result<PathBuf> {
    let (design, mut staged) = (&sources.design, sources.clone());
    let top = format!("{}_staged", design.name());
    staged.push(format!("{top}.sv"), staged_wrapper(design));
    let each: String = inputs(design).map(|port| format!(" DO({})", port.name)).collect();
    fs::create_dir(directory)?;
    fs::write(directory.join("inputs.h"), format!("#define EACH_INPUT(DO){each}\n"))?;
    fs::write(directory.join("bare.cpp"), include_str!("bare.cpp"))?;
    let files = staged.write_to(directory)?;
    let options = OPTIONS.split_whitespace().chain(["--top-module", &top]);
    VERILATOR.run(directory, options.chain(files.iter().map(String::as_str)))?;
    Ok(directory.join("obj/bare"))
}

/// Clocks a second.
pub fn rate(program: &Path, recording: &Recording) -> Result<f64> {
    recording.rate_of_replay(&run(Command::new(program).stdin(fs::File::open(&recording.path)?))?)
}
