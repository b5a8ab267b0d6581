//! `wfm examples`

use std::fs;
use std::path::PathBuf;

use serde_json::json;

use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::files::bundled::{self, EXAMPLES, PREFIX};
use crate::report::text::Table;
use crate::status::Status;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Print this example
    #[arg(conflicts_with = "output")]
    name: Option<String>,
    /// Copy all of them into this folder, keeping any file that is already there
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    if let Some(name) = args.name {
        let text = String::from_utf8_lossy(bundled::find(name.trim_start_matches(PREFIX))?);
        cx.result(&json!({ "name": name, "text": text }), || text.to_string())?;
        return Ok(Status::Done);
    }
    for (folder, (name, bytes)) in args.output.iter().cycle().zip(EXAMPLES) {
        let path = folder.join(name);
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(|error| {
            Failure::new(format!("cannot create {}: {error}", parent.display()))
        })?;
        match path.exists() {
            true => cx.warn(format_args!("{} is already there, and is kept", path.display())),
            false => cx.output(&path)?.write(bytes)?,
        }
    }
    let listed = EXAMPLES.iter().map(|(name, bytes)| (format!("{PREFIX}{name}"), about(bytes)));
    let entries: Vec<_> =
        listed.clone().map(|(name, about)| json!({ "name": name, "about": about })).collect();
    cx.result(&json!({ "examples": entries }), || {
        let mut table = Table::fields();
        for (name, about) in listed {
            table.field(&name, about);
        }
        table.to_string()
    })?;
    Ok(Status::Done)
}

/// An example says what it is in a comment on its first line.
fn about(bytes: &[u8]) -> &str {
    let first = str::from_utf8(bytes).ok().and_then(|text| text.lines().next());
    first.and_then(|line| line.strip_prefix("# ")).unwrap_or_default()
}
