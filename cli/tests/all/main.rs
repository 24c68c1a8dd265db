//! The program, as a user runs it.

mod bad_input;
mod chart;
mod check;
mod consumers;
mod cosim;
mod datasheet;
mod delivery;
mod explain;
mod generate;
mod help;
mod interface_options;
mod manual;
mod register_files;
mod regress;
mod run;
mod synth;
mod vectors;
mod word_header;
mod workspace;
