//! Every benchmark, each figure beside its target:
//! `cargo bench -p wfm-tests --features peers [-- NAME…]`.
//!
//! Most need the public data, found through `WFM_DATA`. A missed target is printed, and is no
//! failure: times depend on the computer.

mod auto;
mod boards;
mod growth;
mod mainboard;
mod ripup;
mod speed;
mod studies;

const TOPICS: &[(&str, fn())] = &[
    ("mainboard", mainboard::run),
    ("auto", auto::run),
    ("boards", boards::run),
    ("rip-up", ripup::run),
    ("choosing", ripup::choosing),
    ("workbench", ripup::workbench),
    ("lee", speed::lee::run),
    ("line-search", speed::line_search::run),
    ("maps", speed::maps::run),
    ("actors", speed::actors::run),
    ("scaling", speed::scaling::run),
    ("growth", growth::run),
    ("studies", studies::run),
];

fn main() {
    speed::tight_queue::route_if_asked();
    let mut wanted: Vec<String> =
        std::env::args().skip(1).filter(|w| !w.starts_with('-')).collect();
    wanted.dedup();
    let names: Vec<&str> = TOPICS.iter().map(|topic| topic.0).collect();
    for name in &wanted {
        assert!(names.contains(&name.as_str()), "no benchmark {name}; there are {names:?}");
    }
    for (name, run) in TOPICS {
        if wanted == [*name] {
            println!("\n## {name}\n");
            run();
        } else if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            // Linux counts a process's memory in its children's peaks, so each topic starts afresh.
            let own = std::env::current_exe().unwrap();
            assert!(std::process::Command::new(own).arg(name).status().unwrap().success());
        }
    }
}

/// Prints one figure beside its target.
fn line(work: &str, measured: impl std::fmt::Display, target: &str, met: bool) {
    let verdict = if met { "met" } else { "MISSED" };
    println!("{work:<46} {:<44} {target:<26} {verdict}", measured.to_string());
}
