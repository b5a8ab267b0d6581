//! `wfm mapping show`

use serde::Serialize;
use wfm_mapping::{Array, GcdCondition, Lattice, Mapping, PeId, Repeats, Side};
use wfm_router::Size;

use crate::args;
use crate::context::Context;
use crate::failure::Result;
use crate::report::text::{Table, count};
use crate::status::Status;
use crate::workload::array_on;

/// The most columns and rows of owners, and the most PEs, that the text shows.
const COLUMNS: u32 = 32;
const ROWS: u32 = 32;
const PES: usize = 64;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[arg(value_name = "M", default_value_t = Mapping::default().to_string())]
    #[arg(help = args::mapping_help("The mapping"))]
    mapping: String,
    #[command(flatten)]
    tile: args::Tile,
    /// The grid, on which only `cell` depends
    #[arg(long, value_name = "WxH", default_value = "8x8", value_parser = args::size)]
    size: Size,
}

#[derive(Serialize)]
struct Document<'a> {
    mapping: String,
    tile: u32,
    pes: usize,
    /// W, H and S.
    period: [u32; 3],
    two_colour: bool,
    links_per_pe: usize,
    repeats: Repeats,
    /// `None` outside the paper's family.
    gcd_conditions: Option<[GcdCondition; 2]>,
    /// One period, row by row.
    owners: Vec<&'a [PeId]>,
    /// By PE: the others that it is linked to.
    links: Vec<Vec<PeId>>,
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let mapping = args.tile.apply(cx.read_mapping(&args.mapping)?)?;
    let array = array_on(args.size, &mapping)?;
    let period = array.period();
    let document = Document {
        mapping: mapping.to_string(),
        tile: mapping.tile(),
        pes: array.pes(),
        period: [period.width(), period.height(), period.shift()],
        two_colour: array.two_colour(),
        links_per_pe: array.degree(),
        repeats: array.repeats(),
        gcd_conditions: mapping.lattice().and_then(Lattice::gcd_conditions),
        owners: array.owners().chunks(period.width() as usize).collect(),
        links: array.ids().map(|pe| array.neighbours(pe)).collect(),
    };
    cx.result(&document, || {
        [summary(&document, &array), owners(&array), links(&document, &array)].join("\n")
    })?;
    Ok(Status::Done)
}

fn summary(document: &Document, array: &Array) -> String {
    let Document { period: [w, h, s], links_per_pe, repeats, .. } = *document;
    let every = |steps: Option<u32>| steps.map_or("never".into(), |steps| steps.to_string());
    let mut table = Table::fields();
    table.field("Mapping", &document.mapping).field("PEs", count(array.pes()));
    match array.wraps() {
        true => table.field("Period", format_args!("{w}×{h}, each band shifted by {s}")),
        false => table.field("Period", format_args!("none; shown for a {w}×{h} grid")),
    };
    let colours = match document.two_colour {
        true => "yes: every transfer runs from one group to the other",
        false => "no: transfers follow a schedule of their own",
    };
    let excess = match links_per_pe > 4 {
        true => ", more than the prototype's 4; they are modelled as sharing its one port",
        false => "",
    };
    table
        .field("Two colours", colours)
        .field("Links a PE", format_args!("up to {links_per_pe}{excess}"))
        .field("A PE repeats", format_args!("along a row: {}", every(repeats.row)))
        .field("", format_args!("along a column: {}", every(repeats.column)))
        .field("", format_args!("along the diagonal ↘: {}", every(repeats.diagonal)))
        .field("", format_args!("along the diagonal ↗: {}", every(repeats.anti_diagonal)));
    let verdict = |condition: &GcdCondition| {
        let holds = if condition.holds { "holds" } else { "fails: it should be 1" };
        format!("{} = {}, {holds}", condition.formula, condition.gcd)
    };
    match &document.gcd_conditions {
        Some(conditions) => table.list("Conditions", conditions.iter().map(verdict)),
        None => table.field("Conditions", "do not apply: it is not of the paper's family"),
    };
    table.to_string()
}

/// Two periods each way, so that the shift can be seen.
fn owners(array: &Array) -> String {
    let (period, repeats) = (array.period(), 1 + u32::from(array.wraps()));
    let columns = (period.width() * repeats).min(COLUMNS) as i32;
    let rows = (period.height() * repeats).min(ROWS) as i32;
    let mut table = Table::new(0);
    for y in 0..rows {
        table.row((0..columns).map(|x| array.owner(x, y)));
    }
    format!("Owners of the top left {columns}×{rows} positions\n{table}")
}

fn links(document: &Document, array: &Array) -> String {
    let one_site_each = array.owners().len() == array.pes();
    let mut table = Table::new(0);
    let headings: &[&str] =
        if one_site_each { &["west", "east", "north", "south"] } else { &["linked to"] };
    table.row(["PE"].iter().chain(headings));
    for (pe, others) in array.ids().zip(&document.links).take(PES) {
        let beside = |site, side| array.beside(site, side).map(|next| array.owners()[next]);
        let named = |other: Option<PeId>| other.map_or("-".into(), |other| other.to_string());
        let entries: Vec<String> = match array.sites(pe).next().filter(|_| one_site_each) {
            Some(site) => Side::ALL.map(|side| named(beside(site, side))).into(),
            None => vec![others.iter().map(PeId::to_string).collect::<Vec<_>>().join(" ")],
        };
        table.row([pe.to_string()].into_iter().chain(entries));
    }
    let more = if array.pes() > PES { " of the first PEs (--json lists all)" } else { "" };
    format!("Links{more}\n{table}")
}
