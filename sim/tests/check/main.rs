//! The log checker, on runs of the model, on real devices and on damaged files.

mod devices;
mod faults;
mod features;
mod fuzz;
mod log;
mod partial;
