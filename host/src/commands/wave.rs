//! `wfm wave`

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;
use wfm_emulator::{Machine, Phase, Report, Step, Time};
use wfm_router::engine::{Until, WaveEngine};
use wfm_router::{Pin, Watch};

use crate::actor::{Host, block_on};
use crate::args::{self, MachineArgs, free_cells};
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::files::Output;
use crate::load::LoadArgs;
use crate::load::fronts::Fronts;
use crate::progress::Progress;
use crate::report::machine;
use crate::report::text::{Table, count, counted};
use crate::status::Status;
use crate::workload::array_on;

/// Rows of the table of generations, unless all are asked for.
const ROWS: usize = 16;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[arg(help = format!("{}; its blocks, pins and wires stop the wave", args::PROBLEM))]
    problem: PathBuf,
    /// The source; without a layer, all layers of the position
    #[arg(long, value_name = "X,Y[,L]", value_parser = args::point)]
    from: Pin,
    /// Stop with the generation that reaches this target
    #[arg(long, value_name = "X,Y[,L]", value_parser = args::point)]
    to: Option<Pin>,
    /// Wiring to put on the grid in place of the problem's own
    #[arg(long, value_name = "SOLUTION")]
    solution: Option<PathBuf>,
    /// List every generation, not a sample
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    machine: MachineArgs,
    #[command(flatten)]
    load: LoadArgs,
    /// Write an animation of the front, coloured by owner
    #[arg(long, value_name = "FILE.gif", help_heading = "Seeing the load")]
    animate: Option<PathBuf>,
}

#[derive(Debug, Serialize)]
struct Generation {
    cells: u64,
    multiplicity: u32,
    /// The time of its expansion step.
    time_s: Time,
}

#[derive(Debug, Serialize)]
struct Document {
    /// From the source, which is generation 0, to the last that has any cell.
    generations: Vec<Generation>,
    /// The generation that reached the target.
    distance: Option<usize>,
    /// Over `generations`, so with the source.
    multiplicity_sum: u64,
    stopped: Option<&'static str>,
    #[serde(skip)]
    machine: Report,
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let problem = cx.read_problem(&args.problem)?;
    let wiring = cx.read_wiring(args.solution.as_deref(), &problem)?;
    let sources = free_cells("--from", args.from, &problem)?;
    let targets = args.to.map_or(Ok(Vec::new()), |to| free_cells("--to", to, &problem))?;
    let hardware = args.machine.read(cx)?;
    let (machine, mapping) = (hardware.machine(), hardware.mapping.clone());
    let observer = args.load.observer(cx, &problem, &[], hardware.setup())?;
    let animation = cx.output_if(args.animate.as_deref().map(as_gif).transpose()?)?;
    Output::differ(observer.trace(), animation.as_ref())?;
    let progress = Progress::start(cx, None);

    let follow = move |machine: &mut Machine| {
        // All sources share a position, and so a PE.
        let (size, cells) = (problem.size(), sources.len() as u64);
        let mut generations =
            vec![Generation { cells, multiplicity: cells as u32, time_s: Time::ZERO }];
        let mut reached = sources.iter().any(|source| targets.contains(source));
        let (mut alive, mut labelled) = (true, cells);
        let mut note = |step: &Step| generations.extend(generation(step));
        observer.follow(machine, Some(&mut note), |machine| {
            let rules = problem.load_into(machine, &wiring)?;
            machine.seed(&sources, &targets, rules)?;
            while alive && !reached && !progress.should_stop() {
                let expansion = machine.expand(Until::Next)?;
                (alive, reached) = (expansion.cells > 0, expansion.contact);
                labelled += expansion.cells;
                progress.progress("cells", labelled as usize, size.cells());
            }
            Ok(())
        })?;
        if let Some(output) = animation.filter(|_| !progress.should_stop()) {
            let array = array_on(size, &mapping)?;
            let fronts = Fronts::of(&problem, &wiring, &sources, &targets)?;
            output.write(fronts.animation(&problem, &wiring, &array, &progress)?)?;
        }
        Ok(Document {
            distance: reached.then(|| generations.len() - 1),
            multiplicity_sum: generations.iter().map(|g| u64::from(g.multiplicity)).sum(),
            generations,
            stopped: (alive && !reached).then(|| progress.cause()),
            machine: machine.report()?,
        })
    };
    let wave = block_on(async { Host::spawn(machine).ask(follow).await })?;

    machine::warn_of_limits(cx, &wave.machine);
    let mut document = json!(wave);
    document["machine"] = json!(machine::listed(&wave.machine, args.load.per_pe));
    cx.result(&document, || match args.load.per_pe {
        true => format!("{}\n{}", describe(&wave, &args), machine::per_pe(&wave.machine)),
        false => describe(&wave, &args),
    })?;
    Ok(Status::done_if(wave.stopped.is_none() && args.to.is_some() == wave.distance.is_some()))
}

fn as_gif(path: &Path) -> Result<&Path> {
    let gif = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gif"));
    gif.then_some(path).ok_or_else(|| Failure::new("an animation is a GIF; end its name in .gif"))
}

fn generation(step: &Step) -> Option<Generation> {
    (step.phase == Phase::Label && step.cells() > 0).then(|| Generation {
        cells: step.cells(),
        multiplicity: step.multiplicity(),
        time_s: step.duration,
    })
}

fn describe(wave: &Document, args: &Args) -> String {
    let total = wave.generations.len();
    let every = if args.all { 1 } else { total.div_ceil(ROWS) };
    let mut rows = Table::new(0);
    rows.row(["generation", "cells", "multiplicity", "time so far"]);
    let mut time = Time::ZERO;
    for (number, generation) in wave.generations.iter().enumerate() {
        time += generation.time_s;
        if number % every == 0 || number + 1 == total {
            let counts = [number as u64, generation.cells, generation.multiplicity.into()];
            rows.row(counts.map(count).into_iter().chain([time.to_string()]));
        }
    }
    let cells =
        counted(wave.generations.iter().map(|generation| generation.cells).sum::<u64>(), "cell");
    let sample = if every > 1 { "; --all lists every one" } else { "" };
    let peak = wave.generations.iter().map(|generation| generation.multiplicity).max();
    let (sum, peak) = (count(wave.multiplicity_sum), peak.unwrap_or(0));
    let Report { name, mapping, pes, .. } = &wave.machine;
    let mut summary = Table::fields();
    summary
        .field("Machine", format_args!("{name}, {}, {mapping}", counted(*pes, "PE")))
        .field("Generations", format_args!("{}, with {cells}{sample}", count(total)))
        .field("Multiplicity", format_args!("sum {sum}, peak {peak}"));
    match (wave.stopped, args.to, wave.distance) {
        (Some(cause), ..) => summary.field("Stopped", format_args!("by the {cause}")),
        (_, Some(to), Some(distance)) => {
            summary.field("Target", format_args!("{to} is at distance {distance}"))
        }
        (_, Some(to), None) => summary.field("Target", format_args!("{to} cannot be reached")),
        _ => &mut summary,
    };
    format!("{rows}\n{summary}")
}
