//! Whole commands at a usual size and at ten times that: pins, nets, parts and points.

use std::collections::HashSet;
use std::fmt::Write;

use wfm_tests::{Sandbox, sandbox};

use crate::line;

/// Of time and of memory. Ten times the job also leaves the caches and sorts longer lists, while
/// quadratic work would show as 100.
const MOST_GROWTH: f64 = 30.0;

/// What grows, and the commands. `#` stands for the scale in the names of their files.
const WORK: &[(&str, &[&str])] = &[
    (
        "one net of 1,000 pins",
        &[
            "route pins# --method lee -o pins#.json",
            "route pins# --no-polish",
            "route pins#",
            "check pins# pins#.json",
            "draw pins# -o out.svg",
            "explain walled# --net n1",
        ],
    ),
    (
        "2,000 nets",
        &[
            "route nets# --method lee",
            "route nets# -o nets#.json",
            "emulate nets#",
            "check nets# nets#.json",
            "draw nets# --solution nets#.json -o out.svg",
            "session nets# --solution nets#.json --script script# --journal journal#",
            "session nets# --journal journal#",
        ],
    ),
    (
        "a board of 150 parts",
        &[
            "route board# -o board#.ses",
            "check board# board#.ses",
            "draw board# --solution board#.ses -o out.svg",
            "explain board# --net across0",
        ],
    ),
    ("a sweep of 930 points", &["study sweep# -o results#"]),
];

/// Two-pin nets of up to 40 steps, as dense at any count.
fn short_nets(count: usize) -> String {
    let (rng, side) = (&mut fastrand::Rng::with_seed(1), (count * 130).isqrt() as i32);
    let (mut text, mut taken) =
        (format!("version = 1\nsize = [{side}, {side}, 2]\n"), HashSet::new());
    while taken.len() < 2 * count {
        let from = [(); 2].map(|()| rng.i32(0..side));
        let to = from.map(|at| (at + rng.i32(-20..=20)).clamp(0, side - 1));
        if from != to && !taken.contains(&from) && !taken.contains(&to) {
            taken.extend([from, to]);
            let _ =
                writeln!(text, "[[net]]\nname = 'n{}'\npins = {:?}", taken.len() / 2, [from, to]);
        }
    }
    text
}

/// Rows of four-pad parts, each wired to the next across and the next down.
fn board(parts: usize) -> String {
    let (columns, mut places, mut nets) = (parts.isqrt() + 1, String::new(), String::new());
    for part in 0..parts {
        let [x, y] = [part % columns, part / columns].map(|at| 3000 + 6000 * at);
        let _ = writeln!(places, "(place U{part} {x} {y} front 0)");
        if (part + 1) % columns > 0 && part + 1 < parts {
            let _ = writeln!(nets, "(net across{part} (pins U{part}-2 U{}-1))", part + 1);
        }
        if part + columns < parts {
            let _ = writeln!(nets, "(net down{part} (pins U{part}-3 U{}-4))", part + columns);
        }
    }
    format!(
        "(pcb rows (resolution um 10)
           (structure (layer F) (layer B) (boundary (rect pcb 0 0 {0} {0})) (via hole)
             (rule (width 250) (clearance 200)))
           (placement (component quad {places}))
           (library (padstack pad (shape (circle F 900))) (padstack hole (shape (circle signal 600)))
             (image quad (pin pad 1 -1000 -1000) (pin pad 2 1000 1000) (pin pad 3 1000 -1000)
               (pin pad 4 -1000 1000)))
           (network {nets}))",
        6000 * columns
    )
}

/// The problem of `pins`, with a margin in which a ring of wire encloses one more pin.
fn walled(pins: &str, side: usize) -> String {
    let [low, middle, high, wider] = [3, 4, 5, 9].map(|beyond| side + beyond);
    let ring = [0, 1].map(|layer| {
        [[low, low], [high, low], [high, high], [low, high], [low, low]].map(|[x, y]| [x, y, layer])
    });
    let many = pins
        .replace(&format!("{:?}", [side, side, 2]), &format!("{:?}", [wider, wider, 2]))
        .replace("\n]", &format!("\n{:?}]", [middle; 2]));
    format!("{many}[[net]]\nname = 'ring'\npins = {:?}\nwires = {ring:?}\n", [[low; 2], [high; 2]])
}

fn write_inputs(sandbox: &Sandbox, scale: usize) {
    let (pins, side) = (1000 * scale, (200_000 * scale).isqrt());
    let one_net =
        format!("generate random --size {side}x{side}x2 --blocks 0 --nets 1 --pins {pins}");
    let one_net = sandbox.run(&one_net).exits(0).out;
    let sweep = format!(
        "version = 1\nworkload = [{{ generator = 'random', size = [32, 32], nets = 3, blocks = 1 }}]
         sweep = {{ seeds = {{ from = 1, to = {} }}, mappings = ['lattices'], pes = 16 }}
         parameters = {{ scan_us = [1, 2, 3] }}",
        10 * scale
    );
    for (name, text) in [
        ("walled", walled(&one_net, side)),
        ("pins", one_net),
        ("nets", short_nets(2000 * scale)),
        ("script", (1..=200 * scale).map(|net| format!("rip n{net}\nroute n{net}\n")).collect()),
        ("board", board(150 * scale)),
        ("sweep", sweep),
    ] {
        sandbox.write(&format!("{name}{scale}"), text);
    }
}

pub(crate) fn run() {
    let sandbox = sandbox!();
    [1, 10].into_iter().for_each(|scale| write_inputs(&sandbox, scale));
    for (what, commands) in WORK {
        println!("From {what}:");
        for command in *commands {
            let [(short, small), (long, large)] = ["1", "10"].map(|scale| {
                let run = sandbox.run(&command.replace('#', scale));
                assert!(matches!(run.status, Some(0 | 1)), "{command}: {}", run.err);
                (run.wall.as_secs_f64(), run.peak_bytes as f64 / 1e6)
            });
            let measured = format!(
                "{short:.2} to {long:.2} s ({:.0}×), {small:.0} to {large:.0} MB",
                long / short
            );
            let work: String = command.replace('#', "").chars().take(45).collect();
            let target = format!("≤ {MOST_GROWTH}×");
            line(&work, measured, &target, (long / short).max(large / small) <= MOST_GROWTH);
        }
    }
}
