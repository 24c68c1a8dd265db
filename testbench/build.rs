//! Verilates the committed `rtl/` as it is, and links it with the generated shim.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use harqgen_codegen::Design;
use harqgen_codegen::internal::staged_wrapper;

const CONFIG: &str = "../examples/programmable.toml";
const RTL: &str = "../rtl";

fn verilator(arguments: &[&str]) -> String {
    let output = Command::new("verilator").args(arguments).current_dir(RTL).output();
    let output = output.expect("`verilator` should be on the PATH; `make tools` installs it");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).trim().to_owned()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={CONFIG}\ncargo::rerun-if-changed={RTL}");
    // Clippy links nothing, and would compile the RTL a second time.
    if cfg!(clippy) {
        return Ok(());
    }
    let design = Design::load(CONFIG)?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let objects = out.join("verilated");
    if objects.exists() {
        fs::remove_dir_all(&objects)?;
    }
    // The block simulates much faster behind the wrapper's registers.
    let top = format!("{}_staged", design.name());
    let wrapper = out.join(format!("{top}.sv"));
    fs::write(&wrapper, staged_wrapper(&design))?;
    let (list, directory) = (design.file_list(), objects.to_string_lossy());
    let options = ["--cc", "--trace", "-O3", "--x-assign", "unique", "--x-initial", "unique"];
    let names = ["--prefix", "Vdut", "--Mdir", &directory, "--top-module", &top, "-f", &list];
    verilator(&[&options[..], &names, &[&wrapper.to_string_lossy()]].concat());

    // Only the code that runs in every clock is worth optimising.
    let (mut every_clock, mut seldom) = (String::new(), String::new());
    for entry in fs::read_dir(&objects)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let is_seldom = ["Slow", "Syms", "Trace"].iter().any(|it| name.contains(it));
        let unit = if is_seldom { &mut seldom } else { &mut every_clock };
        unit.extend(name.ends_with(".cpp").then(|| format!("#include \"{name}\"\n")));
    }
    fs::write(out.join("every_clock.cpp"), every_clock)?;
    fs::write(out.join("seldom.cpp"), seldom)?;
    fs::write(out.join("shim.cpp"), design.shim())?;

    let includes = Path::new(&verilator(&["--getenv", "VERILATOR_ROOT"])).join("include");
    let mut build = cc::Build::new();
    build.cpp(true).std("gnu++17").opt_level(1).debug(false).define("VM_TRACE", "1");
    build.define("HARQGEN_STAGED", None);
    for directory in [&includes, &includes.join("vltstd"), &objects] {
        build.flag("-isystem").flag(directory);
    }
    // The shim is ours, so this is also where it is linted.
    let shim =
        build.clone().warnings_into_errors(true).file(out.join("shim.cpp")).compile_intermediates();
    // The `verilated` crate builds Verilator's runtime, but for the thread pool of version 5.
    let threads = includes.join("verilated_threads.cpp");
    build.warnings(false);
    let seldom = (build.clone().opt_level(0))
        .files([out.join("seldom.cpp"), threads])
        .compile_intermediates();
    build.objects(shim).objects(seldom).file(out.join("every_clock.cpp")).compile("harq_rtl");
    Ok(())
}
