//! Flags and values that several commands share.

use std::num::NonZeroU32;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use wfm_emulator::{Description, Machine};
use wfm_mapping::Mapping;
use wfm_router::input::quoted;
use wfm_router::methods::territory::Multipliers;
use wfm_router::methods::{Method, Options, Order};
use wfm_router::{Cell, NetId, Pin, Problem, Size};

use crate::commands::Status;
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::progress::Progress;

/// Which machine to emulate.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Machine")]
pub(crate) struct MachineArgs {
    /// Which PE owns which cell: twisted:A,B,C, torus:WxH, lattice:W,H,S, mirror:WxH, cell or
    /// table:FILE [default: twisted:4,4,1]
    #[arg(long, value_name = "M")]
    pub(crate) mapping: Option<String>,
    /// Give each PE patches of K×K positions instead of single ones
    #[arg(long, value_name = "K")]
    pub(crate) tile: Option<u32>,
    /// The costs: prototype, ideal, modern or a TOML file; for `emulate` also aap1, the SIMD
    /// array [default: prototype]
    #[arg(long, value_name = "NAME|FILE")]
    pub(crate) machine: Option<String>,
    /// The most threads to use; no result depends on it [default: as many as pay off]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub(crate) threads: Option<u16>,
}

impl MachineArgs {
    pub(crate) fn mapping(&self, cx: &Context) -> Result<Mapping> {
        let named = self.mapping.as_deref().map(|name| cx.read_mapping(name)).transpose()?;
        Ok(named.unwrap_or_default().tiled(self.tile.unwrap_or(1))?)
    }

    pub(crate) fn description(&self, cx: &Context) -> Result<Description> {
        self.machine.as_deref().map_or(Ok(Description::prototype()), |name| cx.read_machine(name))
    }

    /// A machine with the mapping and costs that these flags gave.
    pub(crate) fn build(&self, mapping: Mapping, description: Description) -> Machine {
        match self.threads {
            Some(threads) => Machine::with_threads(mapping, description, threads.into()),
            None => Machine::new(mapping, description),
        }
    }
}

/// How to route, whatever the method.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Routing")]
pub(crate) struct MethodArgs {
    /// The order of nets: file, shortest or random
    #[arg(long, default_value = "file")]
    order: Order,
    /// Decides every random choice
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Stop after this long, with the best legal result so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(crate) time_limit: Option<Duration>,
    /// par1: the longest line of one step, from 1 (least length) to inf (fewest corners)
    /// [default: the fewest corners among shortest paths]
    #[arg(long, value_name = "D", value_parser = reach)]
    reach: Option<NonZeroU32>,
    /// one-wave: put no via beside another via or a through pin
    #[arg(long)]
    space_holes: bool,
    /// territory: what a step costs after a bend, 1 or more [default: 1]
    #[arg(long, value_name = "FACTOR")]
    bend_penalty: Option<f64>,
    /// territory: what a step towards the middle of the pins costs, up to 1 [default: 1]
    #[arg(long, value_name = "FACTOR")]
    centroid_bias: Option<f64>,
    /// line-search: the most times to start again with the failed nets first [default: 8]
    #[arg(long, value_name = "N")]
    retries: Option<u32>,
    /// line-search: skip the removal of detours
    #[arg(long)]
    keep_detours: bool,
}

impl MethodArgs {
    /// Refuses flags that would have no effect on `method`.
    pub(crate) fn options(&self, method: Method) -> Result<Options> {
        for (given, flag, owner) in [
            (self.reach.is_some(), "--reach", Method::Par1),
            (self.space_holes, "--space-holes", Method::OneWave),
            (self.bend_penalty.is_some(), "--bend-penalty", Method::Territory),
            (self.centroid_bias.is_some(), "--centroid-bias", Method::Territory),
            (self.retries.is_some(), "--retries", Method::LineSearch),
            (self.keep_detours, "--keep-detours", Method::LineSearch),
        ] {
            if given && method != owner {
                return Err(format!("{flag} needs --method {}", owner.name()).into());
            }
        }
        let mut options = Options::default();
        (options.order, options.seed) = (self.order, self.seed);
        options.par.reach = self.reach;
        options.one_wave.space_holes = self.space_holes;
        options.territory =
            Multipliers::new(self.bend_penalty.unwrap_or(1.0), self.centroid_bias.unwrap_or(1.0))?;
        options.line_search.retries = self.retries.unwrap_or(options.line_search.retries);
        options.line_search.remove_detours = !self.keep_detours;
        Ok(options)
    }
}

fn reach(text: &str) -> std::result::Result<NonZeroU32, String> {
    match text.to_lowercase().as_str() {
        "inf" | "infinity" | "∞" => Ok(NonZeroU32::MAX),
        number => number.parse().map_err(|_| "give a whole number from 1, or inf".into()),
    }
}

/// The cores of work that consists of many runs.
#[derive(Args, Clone, Copy, Debug)]
pub(crate) struct Threads {
    /// How many runs to work on at once; no result depends on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    /// Runs `work` with so many threads for `rayon`. Ctrl-C leaves it unfinished, not failed.
    pub(crate) fn run(
        self,
        cx: &Context,
        work: impl FnOnce(&Progress) -> Result<Status> + Send,
    ) -> Result<Status> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0).into());
        let pool =
            pool.build().map_err(|why| format!("threads cannot start: {why}; lower --threads"))?;
        let progress = Progress::start(cx, None);
        match pool.install(|| work(&progress)) {
            Err(stopped) if progress.interrupted() => {
                progress.clear();
                cx.error(&stopped);
                Ok(Status::Unfinished)
            }
            result => result,
        }
    }
}

/// The net that a flag names.
pub(crate) fn net(problem: &Problem, name: &str) -> Result<NetId> {
    let names = problem.nets().iter().map(|net| net.name.as_str());
    problem.find_net(name).ok_or_else(|| Failure::no_net(name, names, "check its name"))
}

/// Lets help and completion list the methods.
pub(crate) fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name()))
        .try_map(|name| name.parse::<Method>())
}

pub(crate) fn seconds(text: &str) -> std::result::Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "give a number of seconds, 0 or more".into())
}

/// `WxH` or `WxHxL`.
pub(crate) fn size(text: &str) -> std::result::Result<Size, String> {
    let numbers: Option<Vec<i64>> =
        text.split(['x', 'X', '×', ',']).map(|number| number.trim().parse().ok()).collect();
    match numbers.as_deref() {
        Some(&[width, height]) => Size::new(width, height, 1),
        Some(&[width, height, layers]) => Size::new(width, height, layers),
        _ => Err("write WIDTHxHEIGHT or WIDTHxHEIGHTxLAYERS, such as 128x128x2".into()),
    }
}

/// `X,Y,L` for one cell, or `X,Y` for a position through all layers.
pub(crate) fn point(text: &str) -> std::result::Result<Pin, String> {
    let numbers: Option<Vec<i32>> = text.split(',').map(|n| n.trim().parse().ok()).collect();
    match numbers.as_deref() {
        Some(&[x, y]) => Ok(Pin::through(x, y)),
        Some(&[x, y, layer]) => Ok(Pin::on(Cell::new(x, y, layer))),
        _ => Err(format!("{} is no point; write X,Y or X,Y,LAYER, counting from 0", quoted(text))),
    }
}

/// Refuses a point of `flag` that is off the grid.
pub(crate) fn on_grid(flag: &str, point: Pin, size: Size) -> Result<()> {
    size.contains(point.cell()).then_some(()).ok_or_else(|| {
        Failure::new(format!("{flag} {point} is off the {size} grid; coordinates count from 0"))
    })
}
