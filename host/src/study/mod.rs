//! Studies: many runs of the machine, from a file of factors or after the papers.

pub(crate) mod paper;
mod statistics;
pub(crate) mod sweep;
