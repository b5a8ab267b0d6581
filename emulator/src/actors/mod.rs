//! The parts of the machine that act: PEs, the channels between them, and the control unit.

pub(crate) mod control;
mod fabric;
mod mail;
mod pe;
mod pe_set;
pub(crate) mod pulse;
pub(crate) mod requests;
mod rom;
mod shard;
mod state;

#[cfg(test)]
mod tests;
