//! The order in which nets are taken.

use std::cmp::Reverse;
use std::str::FromStr;

use crate::words;
use crate::{NetId, Problem, ValueError};

/// The order of nets of equal priority.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// As in the file.
    #[default]
    File,
    /// By half the perimeter of the box around the pins.
    Shortest,
    /// Shuffled by the seed.
    Random,
}

impl Order {
    /// Its name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::File => "file",
            Self::Shortest => "shortest",
            Self::Random => "random",
        }
    }

    pub(crate) fn nets(self, problem: &Problem, seed: u64) -> Vec<NetId> {
        let mut nets: Vec<NetId> = problem.net_ids().collect();
        match self {
            Self::File => {}
            Self::Shortest => nets.sort_by_cached_key(|&net| problem.net(net).span()),
            Self::Random => fastrand::Rng::with_seed(seed).shuffle(&mut nets),
        }
        nets.sort_by_key(|&net| Reverse(problem.net(net).priority));
        nets
    }
}

impl FromStr for Order {
    type Err = ValueError;

    fn from_str(name: &str) -> Result<Self, ValueError> {
        let all = [Self::File, Self::Shortest, Self::Random];
        words::choose("order", name, all.map(|order| (order.name(), order)))
    }
}
