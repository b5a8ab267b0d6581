//! A real board on the actors.

use wfm_tests::{data, sandbox};

use crate::line;

pub(crate) fn run() {
    let run = sandbox!().run_on("emulate --json -o out.json", data("lee-tm/mainboard.txt"));
    let (seconds, megabytes) = (run.wall.as_secs_f64(), run.peak_bytes as f64 / 1e6);
    let routed = run.json()["routed"].as_u64().unwrap();
    line("emulate mainboard: wall time", format!("{seconds:.2} s"), "< 60 s", seconds < 60.0);
    line("emulate mainboard: memory", format!("{megabytes:.1} MB"), "< 300 MB", megabytes < 300.0);
    line("emulate mainboard: nets", format!("{routed} of 662"), "≥ 580", routed >= 580);
}
