//! `wfm mapping search`

use std::path::PathBuf;

use serde_json::json;
use wfm_router::generate::Recipe;

use super::lab::{LabArgs, signed_percent};
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::lab::rank::Score;
use crate::lab::search::{Finalist, Findings, Search};
use crate::progress::Progress;
use crate::report::machine::described;
use crate::report::text::Table;
use crate::status::Status;
use crate::workload::Workload;

/// The most nets of a held-out problem that has to be made up.
const MOST_MADE_NETS: usize = 200;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Problems to score on, but not to train on [default: every second PROBLEM; for a single
    /// one, random problems of its size]
    #[arg(long, value_name = "PROBLEM", num_args = 1..)]
    test: Vec<PathBuf>,
    /// Write the winner here, as a table for --mapping table:FILE
    #[arg(long, short, value_name = "TABLE")]
    output: Option<PathBuf>,
    /// How long to search; time grows in proportion
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    effort: u32,
    #[command(flatten)]
    lab: LabArgs,
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    args.lab.threads.run(cx, |progress| search(cx, &args, progress))
}

/// The workloads to train on, and those to score on.
fn divide(cx: &Context, args: &Args) -> Result<(Vec<Workload>, Vec<Workload>)> {
    let (lab, mut held_out) = (&args.lab, args.lab.workloads(cx, &args.test)?);
    let mut training = lab.workloads(cx, &lab.problems)?;
    if held_out.is_empty() && training.len() > 1 {
        let mut odd = [false, true].into_iter().cycle();
        (held_out, training) = training.into_iter().partition(|_| odd.next() == Some(true));
    } else if held_out.is_empty() {
        let problem = &training[0].problem;
        let nets = problem.nets().len().clamp(1, MOST_MADE_NETS);
        let recipe = Recipe::Random {
            size: problem.size(),
            blocks: (problem.size().width() * problem.size().height()) as usize / 2048,
            nets,
            pins: 2,
        };
        for seed in [1, 2] {
            let made = recipe.generate(seed).map_err(|why| {
                format!("no problem to score on can be made ({why}); give one with --test")
            })?;
            let name = format!("random problem {seed} of the same size");
            held_out.push(Workload { name, problem: made.problem, task: lab.routing()? });
        }
    }
    match held_out
        .iter()
        .find(|held| training.iter().any(|trained| trained.problem == held.problem))
    {
        Some(both) => Err(Failure::new(format_args!(
            "{} would be both trained and scored on; give it once",
            both.name
        ))),
        None => Ok((training, held_out)),
    }
}

fn search(cx: &Context, args: &Args, progress: &Progress) -> Result<Status> {
    let (lab, machine) = (&args.lab, args.lab.machine(cx)?);
    let (training, held_out) = divide(cx, args)?;
    let output = cx.output_if(args.output.as_deref())?;
    let search = Search {
        training: &training,
        held_out: &held_out,
        pes: lab.pes,
        machine: &machine,
        objective: lab.by,
        effort: args.effort,
        seed: lab.routing.seed,
        threads: rayon::current_num_threads(),
        watch: progress,
    };
    let Findings { finalists, challenger } = search.run()?;
    progress.clear();
    let (lattice, best) = (&finalists[0], &finalists[challenger]);
    let over =
        |each: &Finalist, side: fn(&Finalist) -> &Score| side(each).excess(side(lattice), lab.by);
    let (trained, tested) = (over(best, |each| &each.training), over(best, |each| &each.held_out));
    let winner = if tested < 0.0 { best } else { lattice };
    output.iter().try_for_each(|output| output.write(winner.table()?.to_csv()))?;
    let verdict = match challenger {
        0 => format!("nothing beats the best lattice, {}", lattice.mapping),
        _ if tested < 0.0 => format!(
            "the {} beats the best lattice, by {:.2}% on the held-out problems",
            best.kind,
            -100.0 * tested
        ),
        _ => format!(
            "nothing beats the best lattice, {2}: the {0} gains {1:.2}% in training only",
            best.kind,
            -100.0 * trained,
            lattice.mapping
        ),
    };
    let names =
        |workloads: &[Workload]| workloads.iter().map(|each| each.name.clone()).collect::<Vec<_>>();
    let document = json!({
        "pes": lab.pes, "machine": described(&machine), "by": lab.by, "seed": lab.routing.seed, "effort": args.effort,
        "training": names(&training), "held_out": names(&held_out), "best_lattice": lattice, "winner": winner,
        "beats_best_lattice": tested < 0.0, "verdict": verdict, "finalists": finalists,
    });
    cx.result(&document, || {
        let mut table = Table::new(2);
        table.row(["", "", "", "training", "", "", "held out", "", ""]);
        table.row([
            "kind",
            "mapping",
            "links",
            "multiplicity",
            "time",
            "vs lattice",
            "multiplicity",
            "time",
            "vs lattice",
        ]);
        for each in &finalists {
            let tile = if each.tile > 1 { format!(", tile {}", each.tile) } else { String::new() };
            let side = |side: fn(&Finalist) -> &Score| {
                [
                    format!("{:.2}", side(each).multiplicity_mean),
                    side(each).time.to_string(),
                    signed_percent(over(each, side)),
                ]
            };
            let named = [
                each.kind.into(),
                format!("{}{tile}", each.mapping),
                each.links_per_pe.to_string(),
            ];
            table.row([named, side(|each| &each.training), side(|each| &each.held_out)].concat());
        }
        let mut summary = Table::fields();
        summary
            .list("Trained on", names(&training).into_iter())
            .list("Held out", names(&held_out).into_iter())
            .field("Result", &verdict);
        output.iter().for_each(|output| {
            _ = summary.field("Wrote", format_args!("{}: {}", output.shown(), winner.mapping))
        });
        format!("{table}\n{summary}")
    })?;
    Ok(Status::Done)
}
