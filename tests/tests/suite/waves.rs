//! Fronts and multiplicities, against the reference search and the sums worked out for the paper.

use wfm_mapping::Lattice;
use wfm_router::generate::Recipe;
use wfm_router::{Size, format};
use wfm_tests::{reference, sandbox};

fn column(wave: &serde_json::Value, field: &str) -> Vec<usize> {
    let generations = wave["generations"].as_array().unwrap();
    generations.iter().map(|generation| generation[field].as_u64().unwrap() as usize).collect()
}

#[test]
fn the_four_sums_of_the_empty_grid() {
    let sandbox = sandbox!();
    sandbox.run("generate empty --size 128x128 -o empty.toml").exits(0);
    for (from, mapping, expected) in [
        ("64,64", "twisted:4,4,1", (129, 8, 658)),
        ("64,64", "torus:8x8", (129, 32, 1330)),
        ("0,0", "twisted:4,4,1", (255, 4, 636)),
        ("0,0", "torus:8x8", (255, 16, 2160)),
    ] {
        let run = sandbox.run(&format!("wave empty.toml --from {from} --mapping {mapping} --json"));
        let each = column(&run.exits(0).json(), "multiplicity");
        assert_eq!((each.len(), *each.iter().max().unwrap(), each.iter().sum()), expected);
    }
}

#[test]
fn any_lattice_gives_the_reference_fronts() {
    let (sandbox, mut rng) = (sandbox!(), fastrand::Rng::with_seed(1));
    for seed in 0..40 {
        let size = Size::new(rng.i64(20..50), rng.i64(20..50), rng.i64(1..4)).unwrap();
        let recipe = Recipe::Random { size, blocks: 4, nets: 0, pins: 2 };
        let problem = recipe.generate(seed).unwrap().problem;
        let free = |cell| !problem.blocks().iter().any(|block| block.contains(cell));
        let from =
            rng.choice(size.whole().cells().filter(|&c| free(c)).collect::<Vec<_>>()).unwrap();
        let lattices: Vec<_> = Lattice::all(rng.u32(1..=80)).collect();
        let lattice = rng.choice(lattices).unwrap();

        let point = format!("{},{},{}", from.x, from.y, from.layer);
        sandbox.write("p.toml", format::write_problem(&problem));
        let wave = sandbox.run(&format!("wave p.toml --from {point} --mapping {lattice} --json"));
        let (wave, fronts) = (wave.exits(0).json(), reference::fronts(size, &[from], free));
        let shape = [lattice.width(), lattice.height(), lattice.shift()].map(|side| side as i32);
        let held: Vec<_> =
            fronts.iter().map(|front| reference::multiplicity(front, shape)).collect();
        assert_eq!(column(&wave, "cells"), fronts.iter().map(Vec::len).collect::<Vec<_>>());
        assert_eq!(column(&wave, "multiplicity"), held, "{lattice}");
    }
}
