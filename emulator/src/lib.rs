//! The wavefront machine: processing elements (PEs) that own their cells, serial channels between
//! them, a bus, a control unit, and a monitor that counts simulated time.
//!
//! ```text
//!  host ── requests ──▶ control unit ══ bus ══╦══════╦══════╦═ …
//!                            │               PE ──── PE ──── PE     serial channels
//!                         monitor
//! ```
//!
//! A [`Machine`] is a [`WaveEngine`](wfm_router::engine::WaveEngine), so any wave method runs on
//! it. This crate knows nothing of nets, methods or files.
//!
//! ```
//! use wfm_emulator::{Description, Machine};
//! use wfm_mapping::Mapping;
//! use wfm_router::engine::{WaveEngine, WaveRules};
//! use wfm_router::{Cell, Size};
//!
//! let mut machine = Machine::new(Mapping::default(), Description::prototype());
//! machine.load(Size::new(128, 128, 1)?)?;
//! let path = machine.connect(&[Cell::new(5, 5, 0)], &[Cell::new(45, 25, 0)], WaveRules::default())?;
//! assert_eq!(path.map(|cells| cells.len()), Some(61));
//! assert_eq!(machine.report()?.generations, 60);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Fronts do not depend on the mapping. So a [`Recording`] of one run can be fed to a [`Replay`]
//! under any mapping and timing, which gives exactly the actors' figures, and a timeline.

mod aap1;
mod actors;
mod addresses;
mod description;
mod machine;
mod monitor;
mod schedule;
mod time;
mod wiring;

pub use aap1::{Aap1, Aap1Report, Operations};
pub use description::{Description, Parameter, Provenance};
pub use machine::Machine;
pub use monitor::recording::{Front, Recording};
pub use monitor::replay::{Replay, replay_all};
pub use monitor::report::{LinkLoad, PeLoad, Phase, PhaseTimes, Report, Split};
pub use monitor::timeline::{Activity, Slice, Step};
pub use time::Time;
