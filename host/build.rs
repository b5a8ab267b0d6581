//! Builds the examples into the program, so that they are there wherever it is installed.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder = |variable| PathBuf::from(env::var_os(variable).expect("cargo sets it"));
    // `bundled` is a link that `cargo package` follows. A checkout without links has the original.
    let examples = ["bundled", "../examples"]
        .map(|name| folder("CARGO_MANIFEST_DIR").join(name))
        .into_iter()
        .find(|path| path.is_dir())
        .ok_or(io::ErrorKind::NotFound)?;
    println!("cargo::rerun-if-changed={}", examples.display());
    let mut entries = Vec::new();
    list(&examples, "", &mut entries)?;
    entries.sort();
    fs::write(folder("OUT_DIR").join("examples.rs"), format!("&[{}]", entries.concat()))
}

fn list(folder: &Path, prefix: &str, entries: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (name, path) = (format!("{prefix}{}", entry.file_name().display()), entry.path());
        if path.is_dir() {
            list(&path, &format!("{name}/"), entries)?;
        } else {
            entries.push(format!("({name:?}, include_bytes!({path:?})),\n"));
        }
    }
    Ok(())
}
