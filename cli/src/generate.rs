//! `harqgen generate`.

use std::path::PathBuf;

use harqgen_codegen::Overwrite;
use harqgen_sim::Result;

use crate::{Verdict, console};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  harqgen generate harq.toml -o block")]
pub struct Arguments {
    /// The TOML configuration
    config: PathBuf,
    #[command(flatten)]
    target: Target,
}

#[derive(clap::Args)]
pub struct Target {
    /// The directory to write into
    #[arg(short, long, value_name = "DIR")]
    pub out: PathBuf,
    /// Also overwrite files that were edited, or that harqgen did not write
    #[arg(long)]
    force: bool,
}

impl Target {
    pub fn overwrite(&self) -> Overwrite {
        if self.force { Overwrite::Anything } else { Overwrite::Own }
    }
}

pub fn execute(arguments: &Arguments) -> Result<Verdict> {
    let design = console::load_design(&arguments.config)?;
    let generated = design.generate(&arguments.target.out, arguments.target.overwrite())?;
    if !generated.removed.is_empty() {
        let count = generated.removed.len();
        console::note(format_args!("removed {count} files that the block no longer has"));
    }
    let list = arguments.target.out.join(design.file_list());
    console::note(format_args!(
        "wrote {} files; {} lists the sources of {}",
        generated.files,
        list.display(),
        design.top()
    ));
    Ok(Verdict::Passed)
}
