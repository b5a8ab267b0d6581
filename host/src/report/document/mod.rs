//! Text, tables and figures, written as one HTML page that needs no other
//! file, with each table beside it as CSV and each figure as SVG and PNG.

pub(crate) mod table;

use std::path::Path;

use rayon::prelude::*;
use serde_json::{Map, Value};
use table::Table;
use wfm_figures::{Picture, escape};
use wfm_router::internal::printable;

use crate::context::Context;
use crate::failure::Result;
use crate::report::text::counted;

/// Longer tables are cut short on the page.
const MOST_ROWS: usize = 200;

enum Part {
    Heading(String),
    Text(String),
    /// With the name of its file, if it has one, and whether the page shows it.
    Table(Option<String>, Table, bool),
    Figure(String, Picture),
}

pub(crate) struct Document {
    title: String,
    parts: Vec<Part>,
}

impl Document {
    pub(crate) fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), parts: Vec::new() }
    }

    pub(crate) fn heading(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Heading(text.into()));
    }

    pub(crate) fn text(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Text(text.into()));
    }

    /// A table for the page and for `name`.csv.
    pub(crate) fn table(&mut self, name: &str, table: Table) {
        self.parts.push(Part::Table(Some(name.into()), table, true));
    }

    /// A table for the page alone.
    pub(crate) fn view(&mut self, table: Table) {
        self.parts.push(Part::Table(None, table, true));
    }

    /// A table for `name`.csv alone.
    pub(crate) fn data(&mut self, name: &str, table: Table) {
        self.parts.push(Part::Table(Some(name.into()), table, false));
    }

    pub(crate) fn figure(&mut self, name: &str, picture: Picture) {
        self.parts.push(Part::Figure(name.into(), picture));
    }

    /// The rows of each table that has a name.
    pub(crate) fn tables(&self) -> Map<String, Value> {
        let named = |part: &Part| match part {
            Part::Table(Some(name), table, _) => Some((name.clone(), table.rows.clone().into())),
            _ => None,
        };
        self.parts.iter().filter_map(named).collect()
    }

    /// The path of the page in `folder`, safe for a terminal.
    pub(crate) fn page(folder: &Path) -> String {
        printable(&folder.join("report.html").to_string_lossy()).into_owned()
    }

    /// Writes into a folder that exists. `report.html` comes last, so it marks a whole set.
    pub(crate) fn write(&self, cx: &Context, folder: &Path) -> Result<()> {
        let file =
            |name: &str, extension: &str| cx.output(&folder.join(format!("{name}.{extension}")));
        self.parts.par_iter().try_for_each(|part| match part {
            Part::Table(Some(name), table, _) => file(name, "csv")?.write(table.to_csv()),
            Part::Figure(name, picture) => {
                file(name, "svg")?.write(picture.to_svg())?;
                file(name, "png")?.write(picture.to_png())
            }
            _ => Ok(()),
        })?;
        file("report", "html")?.write(self.to_html())
    }

    fn to_html(&self) -> String {
        let part = |part: &Part| match part {
            Part::Heading(text) => format!("<h2>{}</h2>\n", escape(text)),
            Part::Text(text) => format!("<p>{}</p>\n", escape(text)),
            Part::Figure(_, picture) => format!("<figure>{}</figure>\n", picture.to_svg()),
            Part::Table(name, table, shown) => {
                let html = if *shown { table.to_html(MOST_ROWS) } else { String::new() };
                let note = |name: &String| {
                    let rows = counted(table.rows.len(), "row");
                    format!("<p class=\"file\">In full: {}.csv, {rows}</p>\n", escape(name))
                };
                html + &name.as_ref().map(note).unwrap_or_default()
            }
        };
        let (title, body) = (escape(&self.title), self.parts.iter().map(part).collect::<String>());
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n{body}\
             <footer>Made by wfm {}. All times are simulated.\
             </footer>\n</body>\n</html>\n",
            include_str!("page.css"),
            env!("CARGO_PKG_VERSION"),
        )
    }
}
