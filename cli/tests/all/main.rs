//! The program, as a user runs it.

mod bad_input;
mod chart;
mod consumers;
mod cosim;
mod datasheet;
mod delivery;
mod explain;
mod generate;
mod interface_options;
mod help;
mod manual;
mod register_files;
mod regress;
mod run;
mod synth;
mod vectors;
mod workspace;
