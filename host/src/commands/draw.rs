//! `wfm draw`

use std::path::PathBuf;

use serde_json::json;
use wfm_board::{Board, Point, Rect};
use wfm_figures::{Colour, Format, LayoutDrawing, Picture};
use wfm_router::{Block, Cell, Pin, Problem, Solution, check};

use crate::args::{self, MappingArgs, free_cells};
use crate::board::picture::Selection;
use crate::context::Context;
use crate::design::{Design, Gridded};
use crate::failure::{Failure, Result};
use crate::files::Output;
use crate::load::fronts::{Fronts, by_owner};
use crate::report::totals::Totals;
use crate::status::Status;
use crate::workload::array_on;

/// Violations on a board that get a label.
const LABELLED: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Colouring {
    /// The PE that owns each cell under --mapping
    Owner,
    /// The generation in which a wave from --from labels each cell
    Generation,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[arg(help = crate::args::PROBLEM)]
    problem: PathBuf,
    /// Wiring to draw in place of the problem's own; it need not be legal
    #[arg(long, value_name = "SOLUTION")]
    solution: Option<PathBuf>,
    /// The picture to write, ending in .svg or .png
    #[arg(long, short, value_name = "PICTURE")]
    output: PathBuf,
    /// Pick out this net, and grey the others; may be repeated
    #[arg(long = "net", value_name = "NAME")]
    nets: Vec<String>,
    /// Draw only this rectangle of cells, corners included; on a board, of millimetres
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = window, allow_hyphen_values = true)]
    window: Option<[f64; 4]>,
    /// Draw only this layer: its number from 0, or on a board its name
    #[arg(long, value_name = "L")]
    layer: Option<String>,
    /// Give each layer a panel of its own
    #[arg(long, conflicts_with = "layer")]
    split: bool,
    /// The longer side of the drawing, or of a panel
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(64..=4096))]
    pixels: Option<u32>,
    /// Colour the cells; --mapping and --from each imply their own
    #[arg(long, visible_alias = "color", value_name = "BY")]
    colour: Option<Colouring>,
    /// The source of the wave
    #[arg(long, value_name = "X,Y[,L]", value_parser = args::point, required_if_eq("colour", "generation"))]
    #[arg(conflicts_with_all = ["mapping", "tile"])]
    from: Option<Pin>,
    /// Stop the wave at this target
    #[arg(long, value_name = "X,Y[,L]", value_parser = args::point, requires = "from")]
    to: Option<Pin>,
    #[command(flatten)]
    mapping: MappingArgs,
}

fn window(text: &str) -> std::result::Result<[f64; 4], String> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|n| n.trim().parse().ok().filter(|n: &f64| n.abs() < 1e9)).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or("write X0,Y0,X1,Y1, such as 0,0,63,31".into())
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let owned = args.colour == Some(Colouring::Owner) || args.mapping.are_given();
    let coloured = owned || args.colour.is_some() || args.from.is_some();
    let problem = match cx.read_design(&args.problem)? {
        Design::Board(board) if !coloured => return draw_board(cx, &args, &board),
        Design::Board(_) if args.solution.is_some() => {
            return Err(Failure::new(
                "a board's cells are coloured without a session; drop --solution",
            ));
        }
        design => Gridded::new(cx, design)?.into_problem(),
    };
    let wiring = match &args.solution {
        Some(path) if args.from.is_none() => cx.read_solution(path, &problem)?,
        path => cx.read_wiring(path.as_deref(), &problem)?,
    };
    if owned && args.from.is_some() {
        return Err(Failure::new("cells take one colouring; drop --from or --colour owner"));
    }
    let array = array_on(problem.size(), &args.mapping.read(cx)?)?;
    let output = cx.picture(&args.output)?;
    let fronts = args.from.map(|from| wave(&problem, &wiring, from, args.to)).transpose()?;

    let verdict = check(&problem, &wiring);
    let totals = Totals::of_grid(&problem, wiring.measure(&problem), verdict.open.iter().copied());
    let mut drawing = LayoutDrawing::new(title(&args, &totals), &problem, &wiring)
        .window(shown(&args, &problem)?)
        .split_layers(args.split)
        .open_nets(&verdict.open);
    if !verdict.is_legal() {
        let cells = verdict.violations.iter().map(|violation| violation.cell).collect();
        drawing = drawing.mark(cells, Colour::YELLOW, "broken rule");
    }
    for (number, name) in args.nets.iter().enumerate() {
        drawing = drawing.highlight(args::net(&problem, name)?, Colour::nth(number), name);
    }
    if let Some(pixels) = args.pixels {
        drawing = drawing.pixels(pixels);
    }
    drawing = match &fronts {
        Some(fronts) => drawing.shade(fronts.shading()),
        None if owned => drawing.shade(by_owner(&array, |_| true)),
        None => drawing,
    };
    finish(cx, output, &drawing.picture(), &totals)
}

fn draw_board(cx: &Context, args: &Args, board: &Board) -> Result<Status> {
    if args.split {
        return Err(Failure::new("a board is drawn in one panel; use --layer for each layer"));
    }
    let wiring = cx.read_session(args.solution.as_deref(), board)?;
    let window = args.window.map(|[x0, y0, x1, y1]| {
        Rect::from_points(board.as_shown(Point::new(x0, y0)), board.as_shown(Point::new(x1, y1)))
    });
    if window.is_some_and(|window| window.intersect(board.bounds()).size().min_side() < 0.01) {
        return Err(format!("the window misses {}", crate::board::extent(board)).into());
    }
    let layer = args.layer.as_deref().map(|name| board.find_layer(name));
    let nets =
        args.nets.iter().map(|name| crate::board::net(board, name)).collect::<Result<_>>()?;
    let selection = Selection { window, layer: layer.transpose()?, nets };
    let output = cx.picture(&args.output)?;

    let verdict = wfm_board::check(board, &wiring);
    let totals = Totals::of_board(board, &wiring, &verdict.open);
    let mut drawing = selection.drawing(
        &title(args, &totals),
        board,
        &wiring,
        &verdict.open,
        args.pixels.unwrap_or(1400),
    );
    for violation in verdict.violations.iter().take(LABELLED) {
        drawing.label(board.as_shown(violation.at).into(), violation.kind, Colour::INK);
    }
    finish(cx, output, &drawing.picture(), &totals)
}

fn title(args: &Args, totals: &Totals) -> String {
    let name = args.problem.file_name().unwrap_or_default().display();
    if totals.nets == 0 { name.to_string() } else { format!("{name}: {}", totals.sentence()) }
}

fn finish(
    cx: &Context,
    (output, format): (Output, Format),
    picture: &Picture,
    totals: &Totals,
) -> Result<Status> {
    output.write(picture.encode(format))?;
    let mut document = json!(totals);
    document["picture"] = output.shown().into();
    cx.result(&document, || format!("Wrote {}\n", output.shown()))?;
    Ok(Status::Done)
}

fn wave(problem: &Problem, wiring: &Solution, from: Pin, to: Option<Pin>) -> Result<Fronts> {
    let targets = to.map_or(Ok(Vec::new()), |to| free_cells("--to", to, problem))?;
    Fronts::of(problem, wiring, &free_cells("--from", from, problem)?, &targets)
}

/// A window may reach past the grid, but must have some of it.
fn shown(args: &Args, problem: &Problem) -> Result<Block> {
    let (size, whole) = (problem.size(), problem.size().whole());
    let [x0, y0, x1, y1] =
        args.window.map_or([0, 0, whole.high().x, whole.high().y], |w| w.map(|n| n.round() as i32));
    let number = args.layer.as_deref().map(str::parse::<u16>).transpose();
    let number = number.map_err(|_| Failure::new("give --layer a number, counting from 0"))?;
    let layer = |otherwise| number.map_or(otherwise, i32::from);
    let window =
        Block::new(Cell::new(x0, y0, layer(0)), Cell::new(x1, y1, layer(whole.high().layer)));
    match window.contains(whole.nearest(window.low())) {
        true => Ok(window),
        false => {
            Err(format!("the window or layer lies off the {size} grid; coordinates count from 0")
                .into())
        }
    }
}
