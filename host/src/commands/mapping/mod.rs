//! `wfm mapping`

mod show;

use super::Status;
use crate::context::Context;
use crate::failure::Result;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Describe one mapping: its owners, links, colours and repeat distances
    Show(show::Args),
}

impl Command {
    pub(super) fn run(self, cx: &Context) -> Result<Status> {
        match self {
            Self::Show(args) => show::run(cx, args),
        }
    }
}
