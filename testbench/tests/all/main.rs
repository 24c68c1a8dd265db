//! Every test that needs the RTL. One binary, since each would link Verilator's runtime anew.

mod acknowledgements;
mod async_grants;
mod carriers;
mod chains;
mod committed;
mod engines;
mod faults;
mod handset;
mod interface;
mod legality;
mod occasions;
mod random;
mod reference;
mod scenarios;
mod selection;
mod signoff;
mod stored;
mod tables;
mod tools;
mod trace_files;
mod vectors;
