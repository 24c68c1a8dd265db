//! The libraries, as C and SystemVerilog use them.

mod from_c;
mod scoreboard;
mod workspace;
