//! The manual's commands run, and its links lead somewhere.

use std::fs;
use std::path::PathBuf;

use wfm_tests::{repository, sandbox};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = repository("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.chain(["README.md", "CONTRIBUTING.md"].map(repository));
    let pages = paths.filter(|path| path.extension().is_some_and(|kind| kind == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// What follows `wfm` on the lines of the page's `sh` blocks.
fn commands(page: &str) -> impl Iterator<Item = &str> {
    let blocks =
        page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix("sh\n"));
    blocks.flat_map(str::lines).filter_map(|line| {
        let words = line.strip_prefix("wfm ").or(line.strip_prefix("cargo run --release -- "))?;
        words.split(" #").next()
    })
}

/// Each page is followed from top to bottom, in a folder with the examples.
#[test]
fn every_command_that_is_shown_runs() {
    let follow = |(path, page): &(PathBuf, String)| {
        let sandbox = sandbox!();
        sandbox.run("examples -o examples").exits(0);
        let run = |words: &str| {
            // A server never ends, so only its flags are tried here; the browser tests run it.
            let help = if words.starts_with("serve") { " --help" } else { "" };
            let run = sandbox.run(&format!("{words}{help}"));
            assert!(matches!(run.status, Some(0 | 1)), "{}: {words}: {}", path.display(), run.err);
        };
        commands(page).map(run).count()
    };
    let pages = pages();
    let ran: usize = std::thread::scope(|scope| {
        let readers: Vec<_> = pages.iter().map(|page| scope.spawn(|| follow(page))).collect();
        readers.into_iter().map(|reader| reader.join().unwrap()).sum()
    });
    assert!(ran >= 30, "only {ran} commands were found");
}

#[test]
fn every_link_leads_to_a_file() {
    for (path, page) in pages() {
        let targets = page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
    }
}
