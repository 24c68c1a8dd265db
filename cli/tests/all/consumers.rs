//! The tools from PyPI that `make tools` installs, as shell commands.

use std::path::Path;

use crate::workspace::checkout;

fn installed(program: &str) -> String {
    let path =
        Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("venvs/test/bin").join(program);
    assert!(path.exists(), "{} is missing; run `make tools`", path.display());
    format!("'{}'", path.display())
}

fn script(name: &str) -> String {
    format!("{} '{}'", installed("python"), checkout("cli/tests/consumers").join(name).display())
}

/// It keeps its cache and its settings in the current directory.
pub fn fusesoc() -> String {
    format!("XDG_CACHE_HOME=$PWD XDG_CONFIG_HOME=$PWD XDG_DATA_HOME=$PWD {}", installed("fusesoc"))
}

pub fn slang() -> String {
    script("slang.py") + " -Wconversion -Werror"
}

pub fn rdl_fields() -> String {
    script("rdl_fields.py")
}
