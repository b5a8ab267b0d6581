//! Plugs in a mapping of your own, and compares it with the prototype's on one of the paper's
//! layouts: `cargo run --release -p wfm-emulator --example own_mapping`.

use wfm_emulator::{Description, Replay, replay_all};
use wfm_mapping::Mapping;
use wfm_router::Unwatched;
use wfm_router::generate::{PaperLayout, Recipe};
use wfm_router::methods::{Method, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Any function of x and y over one period will do. Here each row is 14 PEs further along.
    let skewed = Mapping::from_fn("skewed", 64, 32, |x, y| (x + 14 * y) % 64)?;
    let problem = Recipe::Paper(PaperLayout::B).generate(1)?.problem;

    // The board is routed once, and its fronts are replayed under each mapping.
    let mut replays =
        [Mapping::default(), skewed].map(|mapping| Replay::new(mapping, Description::prototype()));
    replay_all(&mut replays, 2, |engine| {
        Method::Lee.route(&problem, engine, &Options::default(), &Unwatched)
    })??;

    for report in replays.iter().map(Replay::report) {
        println!(
            "{:<14} multiplicity {:.2}, time {}, {} bytes on the links",
            report.mapping, report.multiplicity_mean, report.time, report.link_bytes
        );
    }
    Ok(())
}
