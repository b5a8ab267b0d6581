//! The flags of the routing methods.

use std::num::NonZeroU32;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use wfm_router::methods::territory::Multipliers;
use wfm_router::methods::{Method, Options, Order};

use crate::failure::{Failure, Result};

#[derive(Args, Clone, Copy, Debug)]
pub(crate) struct TimeLimit {
    /// Stop after this long, with the best legal result so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(crate) time_limit: Option<Duration>,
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
    pub(crate) seed: u64,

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
    /// The options of a run on a machine, which can do only what waves can.
    pub(crate) fn for_machine(&self, method: Method) -> Result<Options> {
        if !method.runs_on_engine() {
            return Err(Failure::new(format_args!(
                "{0} sends no waves, so it cannot run on a machine; use `wfm route --method {0}`",
                method.name()
            )));
        }
        let options = self.options(method)?;
        options.territory.is_neutral().then_some(options).ok_or_else(|| {
            Failure::new("waves cannot weigh their steps, so --bend-penalty and --centroid-bias need `wfm route`")
        })
    }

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

pub(crate) fn reach(text: &str) -> std::result::Result<NonZeroU32, String> {
    match text.to_lowercase().as_str() {
        "inf" | "infinity" | "∞" => Ok(NonZeroU32::MAX),
        number => number.parse().map_err(|_| "give a whole number from 1, or inf".into()),
    }
}

/// Lets help and completion list the methods.
pub(crate) fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name()))
        .try_map(|name| name.parse::<Method>())
}

fn seconds(text: &str) -> std::result::Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "give a number of seconds, 0 or more".into())
}
