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
mod manual;
mod register_files;
mod regress;
mod run;
mod vectors;
mod workspace;
