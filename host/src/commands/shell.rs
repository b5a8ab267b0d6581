//! `wfm completions` and `wfm man`, both made from the command line's own definition.

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use serde_json::json;

use super::Cli;
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::status::Status;

#[derive(Debug, clap::Args)]
pub(crate) struct CompletionsArgs {
    shell: Shell,
}

pub(super) fn completions(cx: &Context, args: CompletionsArgs) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "wfm", &mut script);
    print(cx, &String::from_utf8_lossy(&script))
}

/// One page, with a section for each command.
pub(super) fn man_page(cx: &Context) -> Result<Status> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let mut page = Vec::new();
    Man::new(root.clone()).render(&mut page).map_err(Failure::new)?;
    let mut page = String::from_utf8_lossy(&page).into_owned();
    add_sections(&root, &mut page)?;
    print(cx, &page)
}

fn add_sections(parent: &clap::Command, page: &mut String) -> Result<()> {
    for command in parent.get_subcommands().filter(|command| command.get_name() != "help") {
        let (man, mut text) = (Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut text)
            .and_then(|()| man.render_description_section(&mut text))
            .and_then(|()| man.render_options_section(&mut text))
            .map_err(Failure::new)?;
        let title = command.get_bin_name().unwrap_or(command.get_name()).to_uppercase();
        *page += &format!(".SH \"{title}\"\n");
        *page += &String::from_utf8_lossy(&text).replace("\n.SH ", "\n.SS ");
        add_sections(command, page)?;
    }
    Ok(())
}

fn print(cx: &Context, text: &str) -> Result<Status> {
    cx.result(&json!({ "text": text }), || text.into()).map(|()| Status::Done)
}
