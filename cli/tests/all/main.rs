//! The program, as a user runs it.

mod bad_input;
mod chart;
mod cosim;
mod explain;
mod generate;
mod help;
mod manual;
mod regress;
mod run;
mod synth;
mod vectors;
mod workspace;
