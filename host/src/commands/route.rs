//! `wfm route`

use std::path::PathBuf;

use wfm_board::{Board, Open};
use wfm_router::internal;
use wfm_router::methods::auto::{self, Directions};
use wfm_router::methods::{Method, Options};
use wfm_router::{LayerDirection, NativeEngine, ValueError, Watch};

use crate::args::{MethodArgs, Threads, TimeLimit};
use crate::board::gaps;
use crate::context::Context;
use crate::design::{Design, Gridded};
use crate::failure::{Failure, Result};
use crate::files::Output;
use crate::progress::Progress;
use crate::report::routing::RoutingReport;
use crate::report::text::{Table, counted};
use crate::status::Status;

/// Open nets of a board whose obstacles are named. Each takes an analysis of the whole board.
const EXPLAINED: usize = 10;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[arg(help = crate::args::PROBLEM)]
    problem: PathBuf,
    /// Write the solution here; for a board, as Specctra SES
    #[arg(long, short, value_name = "SOLUTION")]
    output: Option<PathBuf>,
    /// The routing method
    #[arg(long, default_value = "auto", value_parser = crate::args::method())]
    method: Method,
    #[command(flatten)]
    limit: TimeLimit,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    routing: MethodArgs,
    #[command(flatten)]
    auto: AutoArgs,
    #[command(flatten)]
    board: BoardArgs,
}

#[derive(Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "The method auto")]
struct AutoArgs {
    /// What one via is worth, in steps [default: 14]; on a board, in track pitches [default: 16]
    #[arg(long, value_name = "STEPS")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(auto::Settings::MAX_VIA_COST)))]
    via_cost: Option<u32>,
    /// The preferred direction of each layer: horizontal, vertical or any, with commas between
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = direction)]
    directions: Vec<LayerDirection>,
    /// Leave the wiring that is already there as it is (a board's always stays)
    #[arg(long, conflicts_with = "reroute")]
    keep_wiring: bool,
    /// Stop at the first legal result, without removing vias and length
    #[arg(long)]
    no_polish: bool,
}

#[derive(Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Boards")]
struct BoardArgs {
    /// The pitch of the grid [default: from the rules, and finer while connections stay open]
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    pitch: Option<f64>,
    /// The distance to keep from the edge, where pads allow [default: up to 0.5]
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    edge_clearance: Option<f64>,
    /// Never narrow a track to reach a fine-pitch pad
    #[arg(long)]
    no_necks: bool,
    /// Put a via in a pad that has no other way out, such as the exposed pad of a QFN
    #[arg(long)]
    via_in_pad: bool,
    /// First remove all wiring that is not protected
    #[arg(long)]
    reroute: bool,
}

fn direction(text: &str) -> std::result::Result<LayerDirection, ValueError> {
    use LayerDirection::{Any, Horizontal, Vertical};
    let names = [("horizontal", Horizontal), ("vertical", Vertical), ("any", Any)];
    let meant = names.iter().find(|(name, _)| name[..1].eq_ignore_ascii_case(text.trim()));
    meant.map_or_else(|| internal::choose("direction", text.trim(), names), |&(_, way)| Ok(way))
}

fn millimetres(text: &str) -> std::result::Result<f64, String> {
    let number = text.trim().trim_end_matches("mm").parse().ok();
    number.filter(|n| (0.001..=100.0).contains(n)).ok_or("give 0.001 to 100 millimetres".into())
}

impl Args {
    /// Refuses flags that would have no effect.
    fn options(&self, design: &Design) -> Result<Options> {
        let (layers, is_board) = match design {
            Design::Grid(problem) => (problem.size().layers() as usize, false),
            Design::Board(board) => (board.layers().len(), true),
        };
        let AutoArgs { via_cost, ref directions, keep_wiring, no_polish } = self.auto;
        if self.method != Method::Auto
            && (via_cost.is_some() || !directions.is_empty() || no_polish)
        {
            return Err(Failure::new(
                "--via-cost, --directions and --no-polish need --method auto",
            ));
        }
        if !(is_board && self.method == Method::Auto) && self.board != BoardArgs::default() {
            return Err(Failure::new(
                "the flags for boards, such as --pitch and --reroute, need a DSN file and --method auto",
            ));
        }
        let mut options = self.routing.options(self.method)?;
        if directions.len() == layers {
            options.auto.directions = Directions::Given(directions.clone());
        } else if !directions.is_empty() {
            let layers = counted(layers, "layer");
            return Err(
                format!("--directions needs one entry a layer, and there are {layers}").into()
            );
        }
        if is_board {
            options.auto.via_cost = wfm_board::Settings::default().auto.via_cost;
        }
        options.auto.via_cost = via_cost.unwrap_or(options.auto.via_cost);
        (options.auto.keep_wiring, options.auto.polish) = (keep_wiring, !no_polish);
        options.auto.threads = self.threads.given().unwrap_or(0);
        Ok(options)
    }
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let design = cx.read_design(&args.problem)?;
    let options = args.options(&design)?;
    let output = cx.output_if(args.output.as_deref())?;
    let report = match design {
        Design::Board(board) if args.method == Method::Auto => {
            route_board(cx, &args, &board, options, output)?
        }
        design => {
            let gridded = Gridded::new(cx, design)?;
            let (progress, engine) =
                (Progress::start(cx, args.limit.time_limit), &mut NativeEngine::new());
            let outcome = args.method.route(gridded.problem(), engine, &options, &progress)?;
            gridded.conclude(args.method, &outcome, progress.cause(), output)?
        }
    };
    cx.result(&report, || {
        let mut table = Table::fields();
        report.add_to(&mut table);
        table.to_string()
    })?;
    Ok(report.status())
}

fn route_board(
    cx: &Context,
    args: &Args,
    board: &Board,
    options: Options,
    output: Option<Output>,
) -> Result<RoutingReport> {
    let mut settings = wfm_board::Settings::default();
    (settings.auto, settings.seed, settings.necks) =
        (options.auto, options.seed, !args.board.no_necks);
    (settings.pitch, settings.edge_clearance) = (args.board.pitch, args.board.edge_clearance);
    settings.via_in_pad = args.board.via_in_pad;
    let mut wiring = board.wiring().clone();
    if args.board.reroute {
        board.net_ids().for_each(|net| wiring.rip(net));
    }
    if let [first, rest @ ..] = &wfm_board::check(board, &wiring).violations[..] {
        let all = counted(1 + rest.len(), "violation");
        cx.warn(format_args!(
            "the board's own wiring is kept with its {all}; first, {}",
            first.message
        ));
    }

    let progress = Progress::start(cx, args.limit.time_limit);
    let routed = wfm_board::route(board, &wiring, &settings, &progress)
        .map_err(|limit| format!("{limit}; give a wider --pitch"))?;
    output.map(|output| output.write(wfm_board::write_ses(board, &routed.wiring))).transpose()?;
    settings.pitch = Some(routed.pitch);
    let mut explained = 0;
    let reason = |open: &Open| {
        explained += 1;
        let affordable = explained <= EXPLAINED && !progress.should_stop();
        let cause =
            affordable.then(|| wfm_board::obstacles(board, &routed.wiring, open.net, &settings));
        let cause = match cause.flatten() {
            Some(wall) if wall.fixed && !settings.via_in_pad => {
                format!("{wall}; if a via may go in the pad, give --via-in-pad")
            }
            Some(wall) => wall.to_string(),
            None => "`wfm explain` tells what is in the way".into(),
        };
        format!("{}; {cause}", gaps(board, open))
    };
    let report = RoutingReport::of_board(
        board,
        &routed.wiring,
        &routed.open,
        Method::Auto,
        routed.pitch,
        reason,
    );
    Ok(report.stopped_by(routed.stopped.then(|| progress.cause())))
}
