//! The devices and the cell library, and how Yosys maps a block to each.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::area::Scale;
use super::nextpnr::{self, Fpga};
use super::{liberty, write};
use crate::Result;
use crate::tool::{OPENSTA, YOSYS};

/// What ABC takes to drive and to load the logic. It buffers no net without them.
const ABC_CONSTRAINTS: &str = "set_driving_cell INVX1\nset_load 0.02\n";

const ICE40: &str = "synth_ice40 -abc9";
const ECP5: &str = "synth_ecp5 -nowidelut -noccu2";

/// The word-level steps of Yosys's FPGA scripts, without multipliers and without `share`. That finds
/// nothing to share here, and searches the largest block for many minutes.
const COARSE: &str = "opt_expr; opt_clean; opt -nodffe -nosdff; fsm; opt; wreduce; peepopt; \
    opt_clean; techmap -map +/cmp2lut.v -D LUT_WIDTH=4; opt_expr; opt_clean; alumacc; opt; \
    memory -nomap; opt_clean";

/// ABC would rename the outputs of the flip-flops that have an asynchronous reset.
const KEEP_REGISTER_NAMES: &str = "setattr -set keep 1 t:*FF* %co:+[Q] w:* %i";

/// One pass of ABC's LUT mapping, after it has restructured the logic in either of two ways.
const LUT_PASSES: [&str; 2] = ["&st; &synch2; &if -K 4; &mfs", "&st; &dch; &if -K 4; &mfs"];

/// Yosys would build a small memory from LUTs, even if its read port has a register.
const PREFER_BLOCK_RAM: &str = "setattr -set ram_style \"block\" t:$mem_v2 r:RD_CLK_ENABLE=1'b1 %i";

/// What a block is mapped to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// A Lattice iCE40 HX8K.
    Ice40,
    /// A Lattice ECP5 with 25k LUTs.
    Ecp5,
    /// Oklahoma State University's 0.18 um standard cells.
    Osu018,
}

impl Target {
    /// Fails if a tool is missing, before any time is spent. Only timing needs more than Yosys.
    pub fn expect_tools(self, with_timing: bool) -> Result<()> {
        let here = Path::new("/");
        YOSYS.run(here, ["-V"])?;
        match self.fpga() {
            _ if !with_timing => Ok(()),
            Some(fpga) => fpga.expect_tool(),
            None => OPENSTA.run(here, ["-version"]).map(drop),
        }
    }

    pub(super) fn fpga(self) -> Option<Fpga> {
        match self {
            Self::Ice40 => Some(nextpnr::HX8K),
            Self::Ecp5 => Some(nextpnr::ECP5_25K),
            Self::Osu018 => None,
        }
    }

    /// Puts the files that the scripts read into `directory`, and says how to count area.
    pub(super) fn prepare(self, directory: &Path) -> Result<Scale> {
        Ok(match self {
            Self::Ice40 => Scale::default()
                .with("LUT4", [("SB_LUT4", 1)])
                .with("flip-flops", [("SB_DFF", 1)])
                .with("carry cells", [("SB_CARRY", 1)])
                .with("block RAMs", [("SB_RAM40", 1)]),
            Self::Ecp5 => {
                let passes = [0, 1, 0, 1, 0, 1, 1, 1, 1, 1].map(|it| LUT_PASSES[it]).join("\n");
                write(
                    directory,
                    "luts.abc",
                    &format!("strash; &get -n\n{passes}\n&put; mfs2; lutpack; mfs2 -a\n"),
                )?;
                // Memories without a registered read port are made of LUTs too.
                Scale::default()
                    .with("LUT4", [("LUT4", 1), ("TRELLIS_DPR16X4", 6)])
                    .with("flip-flops", [("TRELLIS_FF", 1)])
                    .with("block RAMs", [("DP16KD", 1), ("PDPW16KD", 1)])
            }
            Self::Osu018 => {
                let library = liberty::read()?;
                write(directory, "cells.lib", &library)?;
                write(directory, "abc.constr", ABC_CONSTRAINTS)?;
                Scale::default()
                    .with("um2", liberty::areas(&library))
                    .with("flip-flops", [("DFF", 1)])
                    .with("cells", [("", 1)])
            }
        })
    }

    pub(super) fn flat_mapping(self, top: &str) -> String {
        self.mapping(top, true)
    }

    pub(super) fn mapping_by_module(self, top: &str) -> String {
        self.mapping(top, false)
    }

    /// An FPGA's script stops before `autoname`, whose names would pass for those of the RTL.
    fn mapping(self, top: &str, flattens: bool) -> String {
        let flatten = if flattens { "flatten;" } else { "" };
        match self {
            // `abc9` knows the delays of the carry chains.
            Self::Ice40 => format!(
                "{ICE40} -top {top} -run :flatten; proc; {flatten} {COARSE}; \
                 {ICE40} -run map_ram:map_luts; {KEEP_REGISTER_NAMES}; {ICE40} -run map_luts:check"
            ),
            // Wide functions and carry chains take more LUTs than plain logic does, and are slower at
            // these widths. Without them, plain `abc` can resynthesise what it has mapped.
            Self::Ecp5 => format!(
                "{ECP5} -top {top} -run :coarse; proc; {flatten} {COARSE}; {PREFER_BLOCK_RAM}; \
                 {ECP5} -run map_ram:map_luts; opt_merge; opt_clean; {KEEP_REGISTER_NAMES}; \
                 abc -lut 4 -script luts.abc; opt_merge; opt_clean; {ECP5} -run map_cells:check"
            ),
            Self::Osu018 => format!(
                "read_liberty -lib cells.lib; hierarchy -check -top {top}; proc; {flatten} \
                 synth -noshare -top {top}; dfflibmap -liberty cells.lib; \
                 abc -liberty cells.lib -constr abc.constr -D 5000; opt_clean"
            ),
        }
    }
}

impl FromStr for Target {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "ice40" => Ok(Self::Ice40),
            "ecp5" => Ok(Self::Ecp5),
            "osu018" => Ok(Self::Osu018),
            _ => Err("write ice40, ecp5 or osu018"),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ice40 => "iCE40 HX8K",
            Self::Ecp5 => "ECP5-25k",
            Self::Osu018 => "OSU 0.18 um cells",
        })
    }
}
