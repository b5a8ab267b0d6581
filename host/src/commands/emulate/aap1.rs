//! `wfm emulate --machine aap1`

use wfm_emulator::{Aap1, Aap1Report, Operations};
use wfm_router::methods::Options;

use super::{Args, Document};
use crate::actor::{Host, block_on};
use crate::context::Context;
use crate::design::Gridded;
use crate::failure::{Failure, Result};
use crate::load::LoadArgs;
use crate::progress::Progress;
use crate::report::text::{Table, count, counted, percent};
use crate::status::Status;

pub(super) fn run(cx: &Context, args: Args, gridded: Gridded, options: Options) -> Result<Status> {
    if args.machine.mapping.are_given() || args.load != LoadArgs::default() {
        return Err(Failure::new(
            "the AAP-1 has one PE for each position, and all do the same; drop --mapping, --tile, \
             --per-pe, --views and --trace, or use another machine",
        ));
    }
    let (method, output) = (args.method, cx.output_if(args.output.as_deref())?);
    let progress = Progress::start(cx, args.limit.time_limit);
    let route = move |array: &mut Aap1| {
        let outcome = method.route(gridded.problem(), array, &options, &progress)?;
        Ok((gridded.conclude(method, &outcome, progress.cause(), output)?, array.report()))
    };
    let (routing, load) = block_on(async { Host::spawn(Aap1::new()).ask(route).await })?;
    cx.result(&Document { routing: &routing, machine: &load }, || {
        let mut table = Table::fields();
        routing.add_to(&mut table);
        describe(table.field("", ""), &load);
        table.to_string()
    })?;
    Ok(routing.status())
}

fn describe(table: &mut Table, load: &Aap1Report) {
    let Operations { logic, shift, ripple, test, access, .. } = load.operations;
    let [logic, shift, ripple, test, access] = [logic, shift, ripple, test, access].map(count);
    let (pes, sheets) = (counted(load.pes, "PE"), counted(load.sheets, "sheet"));
    let (waves, cells) = (counted(load.waves, "wave"), counted(load.cells_labelled, "cell"));
    let (generations, cycles) = (count(load.generations), counted(load.cycles, "cycle"));
    table
        .field("Machine", format_args!("{}, {pes}, {sheets} a layer", load.name))
        .field("Time", format_args!("{}, simulated, in {cycles}", load.time))
        .field("Operations", format_args!("{logic} logic, {shift} shift, {ripple} ripple"))
        .field("", format_args!("{test} test, {access} access"))
        .field("Generations", format_args!("{generations} in {waves}, labelling {cells}"))
        .field(
            "Utilization",
            format_args!("{} of the PEs label a cell", percent(load.utilization)),
        );
}
