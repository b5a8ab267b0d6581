//! The host's own parsers, opened to the targets of `tests/fuzz`. Errors are fine; panics and hangs
//! are findings.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use wfm_router::{NativeEngine, Watch};

use crate::context::Context;
use crate::desk::Terms;
use crate::session::{Command, Session};

/// The problem of the saved sample of a journal.
const PROBLEM: &str = "example:rip-up/two-walls";

fn as_file(bytes: &[u8], read: impl FnOnce(&Context, &Path)) {
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let path = folder.path().join("input");
    std::fs::write(&path, bytes).expect("there is room for a small file");
    read(&Context::new(false, true), &path);
}

/// Stops work after so many polls, whatever the clock says.
#[derive(Default)]
struct Budget(AtomicUsize);

impl Watch for Budget {
    fn should_stop(&self) -> bool {
        self.0.fetch_add(1, Ordering::Relaxed) > 200
    }
}

/// A mapping table, and the name of a mapping.
pub fn mapping(bytes: &[u8]) {
    as_file(bytes, |cx, path| {
        let table = cx.read_mapping(&format!("table:{}", path.display())).ok();
        let named: Option<wfm_mapping::Mapping> = String::from_utf8_lossy(bytes).parse().ok();
        let small =
            |named: &wfm_mapping::Mapping| named.lattice().is_some_and(|own| own.sites() < 4096);
        for mapping in table.into_iter().chain(named.filter(small)) {
            let array = mapping.array(9, 7).expect("a mapping that was read has an array");
            assert!(array.repeats().row.is_some() && array.degree() < array.pes());
        }
    });
}

/// A machine file.
pub fn machine(bytes: &[u8]) {
    as_file(bytes, |cx, path| drop(cx.read_machine(&path.to_string_lossy())));
}

/// A study file.
pub fn study(bytes: &[u8]) {
    // A study reads the files that it names. Without a separator it stays in its empty folder.
    if !bytes.contains(&b'/') && !bytes.contains(&b'\\') {
        as_file(bytes, |cx, path| drop(crate::study::sweep::read_plan(cx, path)));
    }
}

/// A session script, which is also run. As a workload it saves nothing.
pub fn script(bytes: &[u8]) {
    as_file(bytes, |cx, path| {
        if let Ok(workload) =
            crate::workload::Workload::read(cx, Path::new(PROBLEM), Some(path), None)
            && let Ok(wiring) = workload.run(&mut NativeEngine::new(), &Budget::default())
        {
            assert!(wfm_router::check(&workload.problem, &wiring).is_legal());
        }
    });
}

/// A journal, which is also undone and redone. Its checksums are put right first, since no
/// mutation would get past them.
pub fn journal(bytes: &[u8]) {
    let summed = |line: &str| match line.trim_end().split_once(",\"step\":") {
        Some((_, rest)) if rest.ends_with('}') && line.ends_with('\n') => {
            let crc = crc32fast::hash(&rest.as_bytes()[..rest.len() - 1]);
            format!("{{\"crc\":{crc},\"step\":{rest}\n")
        }
        _ => line.to_owned(),
    };
    let text: String = String::from_utf8_lossy(bytes).split_inclusive('\n').map(summed).collect();
    as_file(text.as_bytes(), |cx, path| {
        let (terms, wiring) = Terms::read(cx, Path::new(PROBLEM), None).expect("it is bundled");
        let (terms, engine) = (Arc::new(terms), &mut NativeEngine::new());
        if let Ok(mut session) = Session::journalled(cx, Arc::clone(&terms), &wiring, path, engine)
        {
            for word in ["redo", "undo", "undo", "undo", "status"] {
                let command = Command::parse(word, &terms).ok().flatten().expect("it is a command");
                drop(session.execute(engine, &command, &Budget::default()));
            }
        }
    });
}
