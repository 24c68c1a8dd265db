//! Renders the declarations of `harqgen-model` as a SystemVerilog block.
//!
//! ```
//! let design = harqgen_codegen::Design::parse("[[cell]]\nduplex = 'fdd'", "example.toml")?;
//! let files = design.render();
//! assert!(files.iter().any(|file| file.path == "harq_top.sv"));
//! # Ok::<(), harqgen_codegen::Error>(())
//! ```

#![forbid(unsafe_code)]

mod config_file;
mod delivery;
mod design;
mod error;
mod format;
mod halves;
mod install;
mod markdown;
mod pending_file;
mod ports;
mod render;
mod text;
mod tidy;
mod vectors;
mod verification;
mod view;

pub use config_file::Warning;
pub use design::Design;
pub use error::Error;
pub use install::{Generated, Overwrite};
pub use render::File;

/// What the other harqgen crates need beyond the generator. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::error::Result;
    pub use crate::install::digest;
    pub use crate::markdown::{interface_reference, markdown_table};
    pub use crate::pending_file::{PendingFile, write_atomically};
    pub use crate::ports::{InputPins, OutputPins, Port};
    pub use crate::text::{open_text, parse_number, parse_value, quoted, suggestion};
    pub use crate::vectors::{Step, Vectors};
    pub use crate::verification::{
        Assertions, MOST_SWITCHES, PROCESS_CONTROLS, Property, formal_wrapper, process_bench,
        replay_bench, staged_wrapper,
    };
}
