//! `wfm mapping rank`

use std::path::PathBuf;

use serde_json::{Value, json};
use wfm_mapping::{Lattice, Mapping};

use super::lab::{LabArgs, signed_percent};
use crate::args::{Tile, mapping_help};
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::lab::families;
use crate::lab::rank::{Ranking, Standing, score};
use crate::progress::Progress;
use crate::report::document::Document;
use crate::report::document::table::Row;
use crate::report::machine::described;
use crate::report::text::{Table, count, counted, percent};
use crate::status::Status;

/// The best mappings that are listed unless all are asked for.
const TOP: usize = 8;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[arg(long = "mapping", value_name = "M")]
    #[arg(help = mapping_help("Rank this mapping beside the lattices; may be repeated"))]
    mappings: Vec<String>,
    #[command(flatten)]
    tile: Tile,
    /// List every mapping, not only the best and the notable ones
    #[arg(long)]
    all: bool,
    /// Write the ranking as CSV, a plot and an HTML report into this folder
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    lab: LabArgs,
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    args.lab.threads.run(cx, |progress| rank(cx, &args, progress))
}

fn rank(cx: &Context, args: &Args, progress: &Progress) -> Result<Status> {
    let (lab, machine) = (&args.lab, args.lab.machine(cx)?);
    let workloads = lab.workloads(cx, &lab.problems)?;
    let mut mappings: Vec<Mapping> = Lattice::all(lab.pes).map(Mapping::from).collect();
    let mut named = Vec::new();
    for name in &args.mappings {
        let mapping = cx.read_mapping(name)?;
        named.push(mapping.to_string());
        if !mappings.contains(&mapping) {
            mappings.push(mapping);
        }
    }
    let mappings: Vec<Mapping> =
        mappings.into_iter().map(|each| args.tile.apply(each)).collect::<Result<_>>()?;
    args.output.iter().try_for_each(|folder| cx.folder(folder))?;

    let scores = score(&workloads, &mappings, &machine, rayon::current_num_threads(), progress)?;
    progress.clear();
    let ranking = Ranking::new(&mappings, scores, lab.by, workloads[0].problem.size())?;
    let paper = families::twisted(lab.pes).and_then(|lattice| ranking.find(lattice));
    let best = ranking.best();
    if best.score.generations == 0 {
        cx.warn(
            "the workload sends no wave, so the ranking says little; give a problem with open nets",
        );
    }
    let bound = ranking
        .standings
        .iter()
        .find(|each| each.pes == lab.pes as usize)
        .unwrap_or(best)
        .score
        .multiplicity_bound;
    let findings = findings(&ranking, paper, bound);
    if let Some(folder) = &args.output {
        let mut document = Document::new(format!(
            "Mappings of {} on {}",
            counted(u64::from(lab.pes), "PE"),
            machine.name()
        ));
        document.text(format!(
            "Workload: {}.",
            workloads.iter().map(|each| each.name.as_str()).collect::<Vec<_>>().join("; ")
        ));
        findings.iter().for_each(|(name, text)| document.text(format!("{name}: {text}.")));
        document.figure(
            "ranking",
            ranking.picture("Time against multiplicity", paper.and_then(|paper| paper.lattice)),
        );
        document.table("ranking", ranking.standings.iter().map(flat).collect::<Result<_>>()?);
        document.write(cx, folder)?;
    }
    let document = json!({
        "pes": lab.pes, "machine": described(&machine), "by": lab.by,
        "workloads": workloads.iter().map(|each| each.name.as_str()).collect::<Value>(),
        "generations": best.score.generations, "multiplicity_bound": bound,
        "best": best.mapping, "paper": paper, "mappings": ranking.standings,
        "report": args.output.as_deref().map(Document::page),
    });
    cx.result(&document, || {
        let mut summary = Table::fields();
        findings.iter().for_each(|(name, text)| _ = summary.field(name, text));
        format!("{}\n{summary}", table(&ranking, paper, &named, args.all))
    })?;
    Ok(Status::Done)
}

/// With the repeat distances as columns of their own.
fn flat(standing: &Standing) -> Result<Row> {
    let mut row: Row =
        serde_json::to_value(standing).and_then(serde_json::from_value).map_err(Failure::new)?;
    if let Some(Value::Object(repeats)) = row.shift_remove("repeats") {
        row.extend(
            repeats.into_iter().map(|(line, cells)| (format!("{line}_repeat_cells"), cells)),
        );
    }
    Ok(row)
}

fn diagonals(standing: &Standing) -> String {
    let shown = |repeat: Option<u32>| repeat.map_or("–".into(), |cells| cells.to_string());
    format!("{}/{}", shown(standing.repeats.diagonal), shown(standing.repeats.anti_diagonal))
}

fn table(ranking: &Ranking, paper: Option<&Standing>, named: &[String], all: bool) -> Table {
    let mut table = Table::new(3);
    table.row([
        "rank",
        "mapping",
        "",
        "colours",
        "diagonals",
        "multiplicity",
        "peak",
        "time",
        "over best",
        "utilization",
        "link bytes",
    ]);
    let is = |one: Option<&Standing>, other: &Standing| {
        one.is_some_and(|one| one.mapping == other.mapping)
    };
    for (place, each) in ranking.standings.iter().enumerate() {
        let note = match () {
            _ if is(paper, each) => "the paper's",
            _ if named.contains(&each.mapping) => "named",
            _ if place + 1 == ranking.standings.len() && place >= TOP => "worst",
            _ => "",
        };
        if all || place < TOP || !note.is_empty() || is(ranking.best_with_two_colours(), each) {
            let score = &each.score;
            table.row([
                each.rank.to_string(),
                each.mapping.clone(),
                note.into(),
                if each.two_colour { "two" } else { "mixed" }.into(),
                diagonals(each),
                format!("{:.2}", score.multiplicity_mean),
                score.multiplicity_peak.to_string(),
                score.time.to_string(),
                signed_percent(score.excess(&ranking.best().score, ranking.objective)),
                percent(score.utilization),
                count(score.link_bytes),
            ]);
        }
    }
    table
}

/// Who wins, and why.
fn findings(
    ranking: &Ranking,
    paper: Option<&Standing>,
    bound: f64,
) -> Vec<(&'static str, String)> {
    let (best, all) = (ranking.best(), ranking.standings.len());
    let two = ranking.among_two_colours(best).1;
    let mut lines = vec![
        (
            "Ranked",
            format!("{}, {two} with two colours; --all lists every one", counted(all, "mapping")),
        ),
        (
            "Best",
            format!(
                "{}, with multiplicity {:.2}; the lower bound ⌈front / P⌉ is {bound:.2}",
                best.mapping, best.score.multiplicity_mean
            ),
        ),
    ];
    let Some(paper) = paper else { return lines };
    let (own, other) = (&paper.score, &best.score);
    let over = percent(own.excess(other, ranking.objective));
    let among = ranking.among_two_colours(paper).0;
    lines.push((
        "Paper's",
        format!(
            "{} ranks {} of {all}, and {among} of {two} with two colours; {over} over the best",
            paper.mapping, paper.rank
        ),
    ));
    if paper.rank > 1 {
        let against = |what: &str, of: &dyn Fn(&Standing) -> String| {
            format!("{what} {} against {}", of(best), of(paper))
        };
        let differences = [
            against("the best has multiplicity", &|each| {
                format!("{:.2}", each.score.multiplicity_mean)
            }),
            against("diagonal repeats", &diagonals),
            against("links a PE", &|each| each.links_per_pe.to_string()),
            against("spends on transfers", &|each| each.score.transfer.to_string()),
            against("and in PEs and on the bus", &|each| {
                (each.score.time - each.score.transfer).to_string()
            }),
        ];
        lines.push(("Why", differences[..3].join(", ")));
        lines.push(("Time", format!("it {}", differences[3..].join(", "))));
    }
    lines
}
