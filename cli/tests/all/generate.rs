//! `init` and `generate`.

use crate::workspace::{FDD, Workspace};

const GENERATE: &str = "harqgen generate a.toml -o rtl";

#[test]
fn the_printed_configuration_generates_the_default_block() {
    let work = Workspace::new();
    work.shell(
        "harqgen init > b.toml && harqgen generate b.toml -o b && harqgen generate a.toml -o a",
    )
    .expect(0);
    work.shell("diff -r a b").expect(0);
    assert_eq!(work.read("a/harq.f").lines().last(), Some("harq_top.sv"));
    assert!(work.read("a/harq_top.sv").contains("module harq_top ("));
}

#[test]
fn an_edited_file_is_kept_and_nothing_is_written_without_force() {
    let work = Workspace::new();
    work.shell(GENERATE).expect(0);
    work.edit("rtl/harq_meas_gap.sv", "module", "// mine\nmodule");
    work.shell("cp -r rtl before").expect(0);
    work.write("a.toml", format!("{FDD}[mac]\nmax_harq_tx = 3"));

    let refusal = work.shell(GENERATE).expect(2).err;
    assert!(
        refusal.contains("rtl/harq_meas_gap.sv: it was edited") && refusal.contains("--force"),
        "{refusal}"
    );
    work.shell("diff -r before rtl").expect(0);
    work.shell(&format!("{GENERATE} --force")).expect(0);
    assert!(!work.read("rtl/harq_meas_gap.sv").contains("mine"));
    assert!(work.read("rtl/harq_mac_registers.sv").contains("5'd3   // max_harq_tx"));
}

#[test]
fn a_foreign_file_or_link_is_never_overwritten() {
    for setup in [
        "echo mine > rtl/harq_top.sv",
        "echo mine > rtl/harq.manifest.json",
        "ln -s ../mine rtl/harq.f",
    ] {
        let work = Workspace::new();
        work.shell(&format!("mkdir rtl && echo mine > mine && {setup}")).expect(0);
        work.shell(GENERATE).expect(2);
        assert_eq!(work.shell("cat rtl/*; ls -A rtl | wc -l").out, "mine\n1\n", "{setup}");
    }
}

#[test]
fn regenerating_removes_only_its_own_untouched_leftovers() {
    let work = Workspace::new();
    work.write("a.toml", format!("[hardware]\nfeatures = ['all']\n{FDD}"));
    work.shell(GENERATE).expect(0);
    work.write("rtl/notes.txt", "mine");
    work.edit("rtl/harq_dwpts_rom.sv", "module", "// mine\nmodule");
    work.write("a.toml", FDD);
    assert!(work.shell(GENERATE).expect(0).err.contains("files that the block no longer has"));
    let exists = |name: &str| work.path("rtl").join(name).exists();
    assert!(
        exists("notes.txt") && exists("harq_dwpts_rom.sv") && !exists("harq_grant_delay_rom.sv")
    );
}

#[test]
fn two_blocks_of_different_names_share_a_directory_and_a_design() {
    let work = Workspace::new();
    work.write("b.toml", format!("[hardware]\nname = 'other'\nprogrammable = false\n{FDD}"));
    work.shell(&format!("{GENERATE} && harqgen generate b.toml -o rtl && {GENERATE}")).expect(0);
    work.shell("cd rtl && iverilog -g2012 -o ../both -f harq.f -f other.f").expect(0);
}

#[test]
fn the_file_from_init_takes_edits_and_warns_of_one_without_effect() {
    let work = Workspace::new();
    work.shell("harqgen init > a.toml").expect(0);
    work.edit("a.toml", "tti_bundling = false", "tti_bundling = true");
    work.edit("a.toml", "# srs_config_index = 0", "srs_config_index = 0");
    let err = work.shell("harqgen generate a.toml -o rtl").expect(0).err;
    assert!(err.contains("an SRS index has no effect, since cell.srs is false"), "{err}");
    assert!(work.read("rtl/harq.f").contains("harq_tti_bundling.sv"));
}
