//! `wfm mapping`

mod lab;
mod rank;
mod search;
mod show;

use crate::context::Context;
use crate::failure::Result;
use crate::status::Status;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Describe one mapping: its owners, links, colours and repeat distances
    Show(show::Args),
    /// Rank every lattice of P PEs on your problems
    Rank(rank::Args),
    /// Look for a mapping that beats the best lattice: tiles, and tables by local search
    Search(search::Args),
}

impl Command {
    pub(super) fn run(self, cx: &Context) -> Result<Status> {
        match self {
            Self::Show(args) => show::run(cx, args),
            Self::Rank(args) => rank::run(cx, args),
            Self::Search(args) => search::run(cx, args),
        }
    }
}
