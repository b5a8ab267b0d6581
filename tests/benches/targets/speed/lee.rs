//! Whole processes that route a board by Lee's method: natively, on the actors, and by the queue.

use wfm_tests::{data, sandbox};

use super::{faster, race, tight_queue};
use crate::line;

const BOARDS: [&str; 4] = [
    "labyrinth/random-x256-y256-z3-n256.txt",
    "labyrinth/random-x256-y256-z5-n256.txt",
    "labyrinth/random-x512-y512-z7-n512.txt",
    "lee-tm/mainboard.txt",
];

pub(crate) fn run() {
    let sandbox = sandbox!();
    for board in BOARDS {
        let (path, name) = (data(board), board.rsplit(['/', '.']).nth(1).unwrap());
        let (mut counts, mut routed, mut cells) = Default::default();
        let [queue, native, actors, one, two] = race([
            &mut || counts = tight_queue::process(&path).json(),
            &mut || {
                routed = sandbox.run_on("route --json --method lee", &path).json()["routed"].take()
            },
            &mut || {
                cells = sandbox.run_on("emulate --json", &path).json()["machine"]["cells_labelled"]
                    .take()
            },
            &mut || drop(sandbox.run_on("emulate --threads 1", &path)),
            &mut || drop(sandbox.run_on("emulate --threads 2", &path)),
        ]);
        let each =
            |seconds: f64, cells: &serde_json::Value| seconds * 1e9 / cells.as_f64().unwrap();
        println!(
            "{name}: the queue routes {} nets at {:.1} ns a cell; we route {routed}, the actors at {:.1} ns",
            counts[0],
            each(queue, &counts[1]),
            each(actors, &cells)
        );
        faster("  route --method lee", [native, queue], 3.0);
        let measured = format!("{:.1}× the queue's time ({actors:.2} s)", actors / queue);
        line("  emulate", measured, "≤ 8×", actors <= 8.0 * queue);
        line(
            "  --threads 2 against 1",
            format!("{:.2}× the time", two / one),
            "≤ 1.05×",
            two <= 1.05 * one,
        );
    }
}
