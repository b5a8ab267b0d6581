//! `wfm study`

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::args::{Threads, machine_help};
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::progress::Progress;
use crate::report::document::Document;
use crate::report::text::counted;
use crate::status::Status;
use crate::study::paper::Paper;
use crate::study::sweep::{Shard, read_plan};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// `paper` to reproduce the papers, or a study file (or example:NAME) to run its sweep
    #[arg(value_name = "paper|FILE")]
    study: PathBuf,
    /// The folder for results; a sweep resumes from what is there
    #[arg(long, short, value_name = "DIR", required_unless_present = "check")]
    output: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    /// Run only part I of N, counting from 1
    #[arg(long, value_name = "I/N", help_heading = "Sweeps")]
    shard: Option<Shard>,
    /// Run nothing: write the results from the shards in the output folder and in these
    #[arg(long, value_name = "DIR", num_args = 0.., conflicts_with = "shard", help_heading = "Sweeps")]
    merge: Option<Vec<PathBuf>>,
    /// Run nothing: check the file and count its points
    #[arg(long, conflicts_with_all = ["shard", "merge"], help_heading = "Sweeps")]
    check: bool,
    /// Look-alikes of each layout [default: 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=200), help_heading = "The paper")]
    seeds: Option<u64>,
    /// The side of the largest grid in the study of growth [default: 1024]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(64..=1024), help_heading = "The paper")]
    largest: Option<u32>,
    #[arg(long, value_name = "NAME|FILE", help = machine_help(), help_heading = "The paper")]
    machine: Option<String>,
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let for_sweeps = args.shard.is_some() || args.merge.is_some() || args.check;
    let for_paper = args.seeds.is_some() || args.largest.is_some() || args.machine.is_some();
    let folder = args.output.as_deref().unwrap_or(Path::new(""));
    match args.study == Path::new("paper") {
        true if for_sweeps => {
            Err(Failure::new("--shard, --merge and --check are for study files; drop them"))
        }
        true => args.threads.run(cx, |progress| paper(cx, &args, folder, progress)),
        false if for_paper => Err(Failure::new(
            "--seeds, --largest and --machine are for `study paper`; a sweep takes them from its file",
        )),
        false => args.threads.run(cx, |progress| sweep(cx, &args, folder, progress)),
    }
}

fn paper(cx: &Context, args: &Args, folder: &Path, progress: &Progress) -> Result<Status> {
    let machine = cx.read_machine_if(args.machine.as_deref())?;
    cx.folder(folder)?;
    let paper = Paper {
        machine,
        seeds: args.seeds.unwrap_or(10),
        largest: args.largest.unwrap_or(1024),
        watch: progress,
    };
    let document = paper.reproduce()?;
    document.write(cx, folder)?;
    progress.clear();
    let mut tables = document.tables();
    let headline = crate::study::paper::headline(&tables);
    tables.insert("report".into(), Document::page(folder).into());
    cx.result(&Value::Object(tables), || {
        format!("{headline}\nThe report is {}\n", Document::page(folder))
    })?;
    Ok(Status::Done)
}

fn sweep(cx: &Context, args: &Args, folder: &Path, progress: &Progress) -> Result<Status> {
    let plan = read_plan(cx, &args.study)?;
    let points = counted(plan.points(), "point");
    if args.check {
        cx.result(&json!({ "points": plan.points() }), || {
            format!("The study is sound, and has {points}\n")
        })?;
        return Ok(Status::Done);
    }
    let tally = match &args.merge {
        Some(others) => plan.merge(cx, folder, others),
        None => plan.run(cx, folder, args.shard, progress),
    };
    let tally = tally.map_err(|failure| match progress.interrupted() {
        true => Failure::new("stopped; the finished points are kept, and the same command resumes"),
        false => failure,
    })?;
    progress.clear();
    let mut document = json!(tally);
    document["report"] = tally.complete.then(|| Document::page(folder)).into();
    cx.result(&document, || {
        let next = match tally.complete {
            true => format!("The report is {}, with results.csv beside it", Document::page(folder)),
            false => "When all shards have ended, run the study with --merge".into(),
        };
        format!(
            "Of {points}, {} ran and {} were finished already\n{next}\n",
            tally.ran, tally.reused
        )
    })?;
    Ok(Status::Done)
}
