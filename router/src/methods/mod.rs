//! Routing methods. Each has a module here and a line in [`Method`]; all share one problem
//! model, one set of [`Options`] and one [`Outcome`].

pub mod auto;
mod bitmap;
pub(crate) mod lee;
pub mod line_search;
pub mod one_wave;
mod order;
pub mod par;
pub(crate) mod sequential;
pub mod territory;
#[cfg(test)]
mod test_boards;

use std::str::FromStr;

pub use order::Order;

use crate::engine::{EngineError, WaveEngine};
use crate::words;
use crate::{NetId, Problem, Solution, ValueError, Watch};

/// A way to route a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Negotiated congestion, then passes that remove vias and length.
    Auto,
    /// Lee's maze router: shortest paths, net by net, without rip-up.
    Lee,
    /// Kitazawa's look-ahead line search: fast on sparse boards, with few vias.
    LineSearch,
    /// The territory-growing Steiner router: always joins the two closest parts of a net.
    Territory,
    /// PAR-1: one knob from least length to fewest corners.
    Par1,
    /// PAR-2: Steiner trees, by putting off the choice of each path.
    Par2,
    /// Chiba's router: one wave joins a whole net, and vias cost nothing.
    OneWave,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Lee,
        Self::Par1,
        Self::Par2,
        Self::LineSearch,
        Self::Territory,
        Self::OneWave,
    ];

    /// Its name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Lee => "lee",
            Self::LineSearch => "line-search",
            Self::Territory => "territory",
            Self::Par1 => "par1",
            Self::Par2 => "par2",
            Self::OneWave => "one-wave",
        }
    }

    /// Whether all of its searching is done by the engine, so that a machine can run it.
    pub fn runs_on_engine(self) -> bool {
        match self {
            Self::Lee | Self::Par1 | Self::Par2 | Self::Territory | Self::OneWave => true,
            Self::Auto | Self::LineSearch => false,
        }
    }

    /// Routes `problem`, starting from the wiring that it comes with.
    ///
    /// # Errors
    /// The engine broke down, or the problem has a rule that this method cannot honour.
    pub fn route(
        self,
        problem: &Problem,
        engine: &mut dyn WaveEngine,
        options: &Options,
        watch: &dyn Watch,
    ) -> Result<Outcome, RouteError> {
        match self {
            Self::Auto => auto::route(problem, &Solution::existing(problem), &[], options, watch),
            Self::Lee => sequential::route(problem, engine, options, watch, lee::join),
            Self::LineSearch => {
                Ok(line_search::passes::route_counting(problem, engine, options, watch)?.0)
            }
            Self::Territory => territory::route(problem, engine, options, watch),
            Self::Par1 => sequential::route(problem, engine, options, watch, |layout, task| {
                par::join(layout, task, &options.par)
            }),
            Self::Par2 => par::route_par2(problem, engine, options, watch),
            Self::OneWave => one_wave::route(problem, engine, options, watch),
        }
    }
}

impl FromStr for Method {
    type Err = ValueError;

    fn from_str(name: &str) -> Result<Self, ValueError> {
        words::choose("method", name, Self::ALL.iter().map(|&method| (method.name(), method)))
    }
}

/// Settings of a run. A method ignores those that it has no use for.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The order of nets of equal priority.
    pub order: Order,
    /// Decides every random choice.
    pub seed: u64,
    /// Settings of `par1`.
    pub par: par::Settings,
    /// Settings of `one-wave`.
    pub one_wave: one_wave::Settings,
    /// Settings of `line-search`.
    pub line_search: line_search::Settings,
    /// Edge costs of `territory`. Unless they are neutral, it searches without the engine.
    pub territory: territory::Multipliers,
    /// The settings of [`Method::Auto`].
    pub auto: auto::Settings,
}

/// A net that a method left unconnected.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenNet {
    /// Which net.
    pub net: NetId,
    /// Why, in one line.
    pub reason: String,
}

/// What a method made of a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// All wiring, old and new. It is always legal.
    pub solution: Solution,
    /// The nets that are not connected, in file order.
    pub open: Vec<OpenNet>,
    /// Whether the [`Watch`] cut the run short.
    pub stopped: bool,
}

/// Why a method gave no outcome.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RouteError {
    /// The engine broke down.
    #[error(transparent)]
    Engine(#[from] EngineError),
    /// The method cannot honour a rule or a setting. The sentence names it.
    #[error("{0}")]
    Refused(String),
}
