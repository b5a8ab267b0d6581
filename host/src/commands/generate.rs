//! `wfm generate`

use std::path::PathBuf;

use serde_json::json;
use wfm_router::generate::{PaperLayout, Recipe};
use wfm_router::{Size, format};

use crate::args;
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::files::Output;
use crate::report::text::counted;
use crate::status::Status;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    kind: Kind,
    /// The same seed gives the same problem
    #[arg(long, global = true, default_value_t = 0)]
    seed: u64,
    /// Write the problem here, and not to standard output
    #[arg(long, short, global = true, value_name = "PROBLEM")]
    output: Option<PathBuf>,
    /// Write the planted solution here (paper and planted only)
    #[arg(long, global = true, value_name = "SOLUTION")]
    planted: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
struct Grid {
    /// Width, height and layers
    #[arg(long, value_name = "WxH[xL]", default_value = "128x128", value_parser = args::size)]
    size: Size,
}

#[derive(Debug, clap::Subcommand)]
enum Kind {
    /// A grid with nothing on it
    Empty(Grid),
    /// Blocks of 4 to 16 cells a side, and nets with random pins
    Random {
        #[command(flatten)]
        grid: Grid,
        /// How many blocks
        #[arg(long, default_value_t = 10)]
        blocks: usize,
        /// How many nets
        #[arg(long, default_value_t = 0)]
        nets: usize,
        /// Pins in each net
        #[arg(long, default_value_t = 2)]
        pins: usize,
    },
    /// A look-alike of one of the paper's layouts, which Lee's method completes
    Paper {
        /// a, b, c or d
        layout: PaperLayout,
    },
    /// A crowded problem that is known to have a solution
    Planted {
        #[command(flatten)]
        grid: Grid,
        /// How many nets
        #[arg(long, default_value_t = 200)]
        nets: usize,
    },
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let recipe = match args.kind {
        Kind::Empty(Grid { size }) => Recipe::Random { size, blocks: 0, nets: 0, pins: 2 },
        Kind::Random { grid: Grid { size }, blocks, nets, pins } => {
            Recipe::Random { size, blocks, nets, pins }
        }
        Kind::Paper { layout } => Recipe::Paper(layout),
        Kind::Planted { grid: Grid { size }, nets } => Recipe::Planted { size, nets },
    };

    let output: Option<Output> = cx.output_if(args.output.as_deref())?;
    let solution = cx.output_if(args.planted.as_deref())?;
    Output::differ(output.as_ref(), solution.as_ref())?;
    let generated = recipe.generate(args.seed)?;
    let problem = &generated.problem;
    if let Some(solution) = solution {
        let none = || Failure::new("only `paper` and `planted` have a solution; drop --planted");
        solution.write(format::write_solution(problem, &generated.planted.ok_or_else(none)?))?;
    }
    let text = format::write_problem(problem);
    output.iter().try_for_each(|output| output.write(&text))?;

    let (size, nets, blocks) = (problem.size(), problem.nets().len(), problem.blocks().len());
    let document = json!({
        "size": [size.width(), size.height(), size.layers()],
        "nets": nets,
        "blocks": blocks,
        "seed": args.seed,
        "problem": output.is_none().then_some(&text),
    });
    cx.result(&document, || match &output {
        None => text.clone(),
        Some(output) => {
            let (nets, blocks) = (counted(nets, "net"), counted(blocks, "block"));
            format!("Wrote {}: {size} cells, {nets}, {blocks}\n", output.shown())
        }
    })?;
    Ok(Status::Done)
}
