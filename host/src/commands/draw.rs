//! `wfm draw`

use std::path::{Path, PathBuf};

use serde_json::json;
use wfm_board::{Board, Point, Rect};
use wfm_figures::{Colour, Format, LayoutDrawing};
use wfm_router::{Block, Cell, Pin, Problem, Solution, check, input};

use super::Status;
use super::wave::free_cells;
use crate::args::{self, MachineArgs};
use crate::board::picture::Selection;
use crate::board::{Design, Gridded};
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::load::fronts::{Fronts, by_owner};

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
    /// A problem file in any format, a board as Specctra DSN, or example:NAME
    problem: PathBuf,
    /// Wiring to draw in place of the problem's own; it need not be legal
    #[arg(long, value_name = "S")]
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
    from: Option<Pin>,
    /// Stop the wave at this target
    #[arg(long, value_name = "X,Y[,L]", value_parser = args::point, requires = "from")]
    to: Option<Pin>,
    /// Which PE owns which cell [default: twisted:4,4,1]
    #[arg(long, value_name = "M", conflicts_with = "from")]
    mapping: Option<String>,
    /// Give each PE patches of K×K positions
    #[arg(long, value_name = "K", conflicts_with = "from")]
    tile: Option<u32>,
}

fn window(text: &str) -> std::result::Result<[f64; 4], String> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|n| n.trim().parse().ok().filter(|n: &f64| n.abs() < 1e9)).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or("write X0,Y0,X1,Y1, such as 0,0,63,31".into())
}

/// The format that the name of a picture asks for.
pub(crate) fn format_of(path: &Path) -> Result<Format> {
    Format::of(path).ok_or_else(|| {
        Failure::new(format_args!(
            "cannot tell the format of {}; end its name in .svg or .png",
            path.display()
        ))
    })
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let format = format_of(&args.output)?;
    let owned =
        args.colour == Some(Colouring::Owner) || args.mapping.is_some() || args.tile.is_some();
    let coloured = owned || args.colour.is_some() || args.from.is_some();
    let problem = match cx.read_design(&args.problem)? {
        Design::Board(board) if !coloured => return draw_board(cx, &args, &board, format),
        Design::Board(_) if args.solution.is_some() => {
            return Err(Failure::new(
                "a board's cells are coloured without a session; drop --solution",
            ));
        }
        design => Gridded::new(cx, design)?.into_problem(),
    };
    let size = problem.size();
    let wiring = match &args.solution {
        Some(path) if args.from.is_none() => cx.read_solution(path, &problem)?,
        path => cx.read_wiring(path.as_deref(), &problem)?,
    };
    if owned && args.from.is_some() {
        return Err(Failure::new("cells take one colouring; drop --from or --colour owner"));
    }
    let machine =
        MachineArgs { mapping: args.mapping.clone(), tile: args.tile, ..MachineArgs::default() };
    let array = machine.mapping(cx)?.array(size.width() as u32, size.height() as u32)?;
    let output = cx.output(&args.output)?;
    let fronts = args.from.map(|from| wave(&problem, &wiring, from, args.to)).transpose()?;

    let verdict = check(&problem, &wiring);
    let (nets, wire) = (problem.nets().len(), wiring.measure(&problem));
    let name = args.problem.file_name().unwrap_or_default().display();
    let title = match nets {
        0 => name.to_string(),
        _ => format!(
            "{name}: {} of {nets} nets routed, length {}, vias {}",
            nets - verdict.open.len(),
            wire.length,
            wire.vias
        ),
    };
    let mut drawing = LayoutDrawing::new(title, &problem, &wiring)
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
    output.write(drawing.picture().encode(format))?;
    let document =
        json!({ "picture": output.shown(), "nets": nets, "routed": nets - verdict.open.len() });
    cx.result(&document, || format!("Wrote {}\n", output.shown()))?;
    Ok(Status::Done)
}

fn draw_board(cx: &Context, args: &Args, board: &Board, format: Format) -> Result<Status> {
    if args.split {
        return Err(Failure::new("a board is drawn in one panel; use --layer for each layer"));
    }
    let wiring = cx.read_session(args.solution.as_deref(), board)?;
    let window = args.window.map(|[x0, y0, x1, y1]| {
        Rect::from_points(board.as_shown(Point::new(x0, y0)), board.as_shown(Point::new(x1, y1)))
    });
    if window.is_some_and(|window| window.intersect(board.bounds()).size().min_side() < 0.01) {
        let Rect { x0, y0, x1, y1 } = board.bounds();
        let [from, to] = [(x0, y0), (x1, y1)].map(|corner| board.place(corner.into(), None));
        return Err(
            format!("the window misses the board, which reaches from {from} to {to}").into()
        );
    }
    let layers = || board.layers().iter().map(|layer| layer.name.as_str()).zip(0..);
    let layer = args.layer.as_deref().map(|name| {
        let numbered = name.parse().ok().filter(|&number| number < board.layers().len());
        input::choose("layer", name, layers()).or_else(|unknown| numbered.ok_or(unknown))
    });
    let nets =
        args.nets.iter().map(|name| crate::board::net(board, name)).collect::<Result<_>>()?;
    let selection = Selection { window, layer: layer.transpose()?, nets };
    let output = cx.output(&args.output)?;

    let verdict = wfm_board::check(board, &wiring);
    let (nets, routed) = (board.nets().len(), board.nets().len() - verdict.open.len());
    let name = args.problem.file_name().unwrap_or_default().display();
    let (length, vias) = (wiring.length(), wiring.vias.len());
    let title = format!("{name}: {routed} of {nets} nets routed, {length:.1} mm, vias {vias}");
    let mut drawing =
        selection.drawing(&title, board, &wiring, &verdict.open, args.pixels.unwrap_or(1400));
    for violation in verdict.violations.iter().take(LABELLED) {
        drawing.label(board.as_shown(violation.at).into(), violation.kind, Colour::INK);
    }
    output.write(drawing.picture().encode(format))?;
    let document = json!({ "picture": output.shown(), "nets": nets, "routed": routed });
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
