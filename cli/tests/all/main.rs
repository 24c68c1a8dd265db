//! The program, as a user runs it.

mod bad_input;
mod chart;
mod check;
mod cosim;
mod explain;
mod generate;
mod manual;
mod regress;
mod run;
mod vectors;
mod workspace;
