//! Ten times the cells, ten times the PEs, and a second thread on a large array.

use wfm_emulator::{Description, Machine};
use wfm_router::engine::{WaveEngine, WaveRules};
use wfm_router::generate::Recipe;
use wfm_router::{Cell, NativeEngine, Problem, Size, Solution, format};
use wfm_tests::sandbox;

use super::race;
use crate::line;

/// Two layers, with one block for every 2000 positions.
fn board(side: i64, nets: usize) -> Problem {
    let (size, blocks) = (Size::new(side, side, 2).unwrap(), (side * side / 2000) as usize);
    Recipe::Random { size, blocks, nets, pins: 2 }.generate(1).unwrap().problem
}

fn machine(mapping: &str, threads: usize) -> Machine {
    Machine::with_threads(mapping.parse().unwrap(), Description::prototype(), threads)
}

/// Loads `problem`, and returns a function that runs a wave for each net without laying it.
fn waves<'a>(engine: &'a mut dyn WaveEngine, problem: &'a Problem) -> impl FnMut() + 'a {
    problem.load_into(engine, &Solution::empty(problem)).unwrap();
    move || {
        for net in problem.nets() {
            let [from, to] = [0, 1].map(|pin| [net.pins[pin].cell()]);
            engine.connect(&from, &to, WaveRules::default()).unwrap();
        }
    }
}

/// The cells that Lee's wave labels in [`waves`].
fn labelled(problem: &Problem) -> f64 {
    let mut machine = machine("torus:1x1", 1);
    waves(&mut machine, problem)();
    machine.report().unwrap().cells_labelled as f64
}

fn compare(work: &str, mut engines: [&mut dyn WaveEngine; 2], problems: [&Problem; 2]) {
    let [usual, tenfold] = &mut engines;
    let times = race([&mut waves(*usual, problems[0]), &mut waves(*tenfold, problems[1])]);
    let [before, after] = [0, 1].map(|at| times[at] * 1e9 / labelled(problems[at]));
    let measured = format!("{:.2}× ({before:.2} to {after:.2} ns a cell)", after / before);
    line(work, measured, "≤ 1.5×", after <= 1.5 * before);
}

pub(crate) fn run() {
    // First, while this process is small.
    let (sandbox, large) = (sandbox!(), board(3000, 4));
    sandbox.write("large.toml", format::write_problem(&large));
    for (command, most) in [("route --method lee", 4.0), ("emulate", 16.0)] {
        let peak = sandbox.run(&format!("{command} large.toml")).exits(0).peak_bytes;
        let each = peak as f64 / large.size().cells() as f64;
        let (work, target) = (format!("{command}, memory on 3000×3000×2"), format!("≤ {most}"));
        line(&work, format!("{each:.1} bytes a cell"), &target, each <= most);
    }

    let (usual, tenfold) = (board(512, 40), board(1619, 10));
    let native = NativeEngine::new;
    let prototype = || machine("twisted:4,4,1", 1);
    compare("native, 10× the cells", [&mut native(), &mut native()], [&usual, &tenfold]);
    compare("actors, 10× the cells", [&mut prototype(), &mut prototype()], [&usual, &tenfold]);
    for problem in [&usual, &tenfold] {
        let work = format!("actors, 64 to 640 PEs, on {}", problem.size());
        compare(&work, [&mut prototype(), &mut machine("twisted:10,16,1", 1)], [problem; 2]);
    }

    let [mut one, mut two] = [1, 2].map(|threads| {
        let mut machine = machine("twisted:32,32,1", threads);
        machine.load(Size::new(4096, 4096, 1).unwrap()).unwrap();
        move || drop(machine.flood(&[Cell::new(2048, 2048, 0)], &[], WaveRules::default()).unwrap())
    });
    let [one, two] = race([&mut one, &mut two]);
    let measured = format!("{:.2}× as fast ({one:.2} to {two:.2} s)", one / two);
    line("4096 PEs on 4096×4096, 2 threads against 1", measured, "≥ 0.95×", two <= 1.05 * one);
}
