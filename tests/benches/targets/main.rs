//! Every benchmark, each figure beside its target:
//! `cargo bench -p wfm-tests --features peers [-- NAME…]`.
//!
//! Most need the public data, found through `WFM_DATA`. A missed target is printed, and is no
//! failure: times depend on the computer.

mod auto;
mod boards;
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
    ("studies", studies::run),
];

fn main() {
    speed::tight_queue::route_if_asked();
    let wanted: Vec<String> = std::env::args().skip(1).filter(|w| !w.starts_with('-')).collect();
    let names: Vec<&str> = TOPICS.iter().map(|topic| topic.0).collect();
    for name in &wanted {
        assert!(names.contains(&name.as_str()), "no benchmark {name}; there are {names:?}");
    }
    for (name, run) in TOPICS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("\n## {name}\n");
            run();
        }
    }
}

/// Prints one figure beside its target.
fn line(work: &str, measured: impl std::fmt::Display, target: &str, met: bool) {
    let verdict = if met { "met" } else { "MISSED" };
    println!("{work:<46} {:<44} {target:<26} {verdict}", measured.to_string());
}
