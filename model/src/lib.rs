//! Golden model of the LTE UE's uplink timing and HARQ (3GPP TS 36.213, TS 36.321).
//!
//! Push the events of one subframe, then step. A step returns what the UE will do
//! a [lead time](Model::lead) later.
//!
//! ```
//! use harqgen_model::{Config, Grant, Input, Model, Output, Time, Transmission};
//!
//! let mut ue = Model::new(Config::default(), Time::from_count(100))?;
//! let mut grant = Grant::default();
//! grant.mcs = 10;
//! ue.push(Input::Grant(grant))?;
//!
//! let Output::Pusch(pusch) = ue.step()[0] else { panic!("a grant leads to a PUSCH") };
//! assert_eq!((pusch.time.count(), pusch.tx), (104, Transmission::New));
//!
//! // A PHICH is due 4 subframes after each PUSCH.
//! ue.push(Input::Grant(grant))?;
//! let air = ue.now().after(ue.lead().into());
//! let due = ue.step()[1];
//! assert_eq!((air.count(), due.time().count(), due.cell()), (105, 109, 0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The serde forms have the names of a trace, but Rust's types: a flag is a boolean, a time is
//! [one number](Time::count), and the bits of a HARQ-ACK are an integer.
//!
//! The model does no I/O and never allocates while it steps.

#![forbid(unsafe_code)]

#[macro_use]
mod declare;

mod activation;
mod admission;
mod asynchronous;
mod block;
mod bundling;
mod cases;
mod cell_state;
mod config;
mod control;
mod eimta;
mod entity;
mod frame;
mod gap;
mod hardware;
mod input;
mod legality;
mod output;
mod parse;
mod phich;
mod process;
mod pusch_timing;
mod random_access;
mod redundancy;
mod rules;
mod setup;
mod spatial;
mod sps;
mod time;
mod ue;

pub use admission::RejectReason;
pub use config::{
    AckMode, Aul, Cell, Class, Config, ConfigError, CyclicPrefix, DmtcPeriod, Duplex, EimtaPeriod,
    Gap, Mac, MaxRepetitions, PhichNg, Pucch, RvPattern, Short, ShortInterval, ShortTti, Spacing,
    Sps, SpsInterval, StartOffset, Ue,
};
pub use input::{
    Assignment, Blocks, BufferStatus, ControlChannel, Dai, Dci, Downlink, Eimta, Feedback, Grant,
    Input, Laa, Lbt, Pdsch, PeriodicCsi, Phich, Prach, Rar, Rnti, Scell, SearchSpace, ShortStrobe,
    SubPrb, UlIndex,
};
pub use output::control::{
    Channel, Csi, HarqAck, PucchFormat, RandomAccess, Resource, Shortened, Sr, Srs, SrsSet,
};
pub use output::{
    Cancelled, DropReason, Dropped, Extent, Flush, FlushReason, Output, PhichDue, Pusch, Rejected,
    Scheme, Signal, Transmission,
};
pub use parse::ParseError;
use pusch_timing::LEAD_SUBFRAMES;
pub use time::Time;
pub use ue::Model;

#[doc(hidden)]
pub mod internal;
