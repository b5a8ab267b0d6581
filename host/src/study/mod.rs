//! Studies: many runs of the machine, and the documents that report them.

pub(crate) mod document;
pub(crate) mod paper;
mod statistics;
pub(crate) mod sweep;
mod workload;

pub(crate) use workload::{Muted, Setup, Task, Workload, replay};
