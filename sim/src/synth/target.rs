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

/// The word-level steps of Yosys's FPGA scripts, without multipliers and without `share`. That finds
/// nothing to share here, and searches the largest block for many minutes.
const COARSE: &str = "opt_expr; opt_clean; opt -nodffe -nosdff; fsm; opt; wreduce; peepopt; \
    opt_clean; techmap -map +/cmp2lut.v -D LUT_WIDTH=4; opt_expr; opt_clean; alumacc; opt; \
    memory -nomap; opt_clean";

/// `abc9` would rename the outputs of the flip-flops that have an asynchronous reset.
const KEEP_REGISTER_NAMES: &str = "setattr -set keep 1 t:*FF* %co:+[Q] w:* %i";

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
            // Small memories are made of LUTs too.
            Self::Ecp5 => Scale::default()
                .with("LUT4", [("LUT4", 1), ("TRELLIS_DPR16X4", 6)])
                .with("flip-flops", [("TRELLIS_FF", 1)])
                .with("block RAMs", [("DP16KD", 1), ("PDPW16KD", 1)]),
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
        let fpga = |script: &str, coarse: &str| {
            format!(
                "{script} -top {top} -run :{coarse}; proc; {flatten} {COARSE}; \
                 {script} -run map_ram:map_luts; {KEEP_REGISTER_NAMES}; {script} -run map_luts:check"
            )
        };
        match self {
            // `abc9` knows the delays of the cells. On the ECP5, wide functions and carry chains take
            // more LUTs than plain logic does, and are slower at these widths.
            Self::Ice40 => fpga("synth_ice40 -abc9", "flatten"),
            Self::Ecp5 => fpga("synth_ecp5 -abc9 -nowidelut -noccu2", "coarse"),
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
