//! The RTL side: its sources, their compilation, and the driver of the block's pins.

mod axi;
mod build;
mod counters;
mod device;
mod driver;
mod sources;

pub use build::{Flavor, Waves};
pub(crate) use device::MOST_SWITCHES;
pub use device::{Device, Instance, Options, Shim, Simulator, Switches};
pub use driver::Driver;
pub use sources::Sources;
