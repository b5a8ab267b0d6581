//! Real boards against Freerouting, judged by KiCad.

use serde_json::json;
use wfm_tests::{Run, data, data_files, kicad, sandbox};

use crate::line;

/// Freerouting 1.9.0, as recorded with the data: open connections, vias, millimetres and seconds.
const PEER: [(&str, [f64; 4]); 7] = [
    ("beehive", [0.0, 0.0, 1647.0, 8.0]),
    ("aprs_tracker", [1.0, 2.0, 841.0, 8.0]),
    ("analogevse", [0.0, 0.0, 1719.0, 8.0]),
    ("z80", [0.0, 17.0, 5363.0, 20.0]),
    ("bms", [8.0, 79.0, 1978.0, 76.0]),
    ("icehat", [2.0, 30.0, 1358.0, 63.0]),
    ("rxadc14", [1.0, 10.0, 676.0, 24.0]),
];

pub(crate) fn run() {
    let sandbox = sandbox!();
    let judged = |name: &str, flags: &str| {
        let run =
            sandbox.run_on(&format!("route -o b.ses {flags}"), data(&format!("boards/{name}.dsn")));
        let verdict = kicad(name, &sandbox.path("b.ses"));
        let figure = |key: &str| verdict[key].as_f64().unwrap();
        let figures =
            [figure("unconnected"), figure("vias"), figure("length_mm"), run.wall.as_secs_f64()];
        (figures, verdict["violations"] == json!({}), run.peak_bytes / 1_000_000)
    };
    let show = |[open, vias, length, seconds]: [f64; 4]| {
        format!("{open} open, {vias} vias, {length:.0} mm, {seconds:.1} s")
    };
    let (mut ours, mut theirs) = ([0.0; 4], [0.0; 4]);
    for (name, peer) in PEER {
        let (figures, clean, _) = judged(name, "--time-limit 40");
        line(name, show(figures), "clean, no more open", clean && figures[0] <= peer[0]);
        for index in 0..4 {
            ours[index] += figures[index];
            theirs[index] += peer[index];
        }
    }
    println!("Freerouting in all: {}", show(theirs));
    let met = ours[0] <= 4.0 && ours[2] <= 1.05 * theirs[2] && ours[3] <= theirs[3] / 5.0;
    line("all seven", show(ours), "≤ 4, ≤ 105% mm, ≤ 20% s", met);

    let (figures, clean, _) = judged("icehat", "--time-limit 40 --via-in-pad");
    line("icehat with --via-in-pad", show(figures), "clean, 0 open", clean && figures[0] == 0.0);
    let (figures, clean, megabytes) = judged("sizif512ext", "");
    let measured = format!("{}, {megabytes} MB", show(figures));
    line("sizif512ext", measured, "clean, < 1000 MB", clean && megabytes < 1000);

    for path in
        data_files("boards", "dsn").iter().filter(|p| !p.with_extension("kicad_pcb").exists())
    {
        let run = sandbox.run_on("route --json -o b.ses", path);
        let legal =
            Run::of(sandbox.command("check --json").arg(path).arg("b.ses")).json()["legal"] == true;
        let measured = format!("{} open, {:.1?}", run.json()["open_connections"], run.wall);
        line(&path.file_stem().unwrap().to_string_lossy(), measured, "legal by wfm check", legal);
    }
}
