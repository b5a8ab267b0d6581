//! Aligned text for a person. Every entry is made safe for a terminal here.

use std::fmt::{self, Display};

use unicode_width::UnicodeWidthStr;
use wfm_router::internal::printable;

/// Items of a list that a report shows before it says how many more there are.
const SHOWN: usize = 10;

/// Names that one sentence spells out.
const LISTED: usize = 6;

/// Rows in columns. The first `left` columns are flush left, and the others flush right.
#[derive(Debug)]
pub(crate) struct Table {
    left: usize,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new(left: usize) -> Self {
        Self { left, rows: Vec::new() }
    }

    /// A table of names and values.
    pub(crate) fn fields() -> Self {
        Self::new(2)
    }

    pub(crate) fn row(&mut self, entries: impl IntoIterator<Item = impl Display>) -> &mut Self {
        let safe = |entry: &dyn Display| printable(&entry.to_string()).into_owned();
        self.rows.push(entries.into_iter().map(|entry| safe(&entry)).collect());
        self
    }

    pub(crate) fn field(&mut self, name: &str, value: impl Display) -> &mut Self {
        self.row([name.to_owned(), value.to_string()])
    }

    /// A field with one line for each of the first few `items`.
    pub(crate) fn list(
        &mut self,
        name: &str,
        items: impl ExactSizeIterator<Item = impl Display>,
    ) -> &mut Self {
        let hidden = items.len().saturating_sub(SHOWN);
        for (index, item) in items.take(SHOWN).enumerate() {
            self.field(if index == 0 { name } else { "" }, item);
        }
        if hidden > 0 {
            self.field("", format_args!("and {} more, which --json lists", count(hidden)));
        }
        self
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut widths = vec![0; self.rows.iter().map(Vec::len).max().unwrap_or(0)];
        for row in &self.rows {
            widths
                .iter_mut()
                .zip(row)
                .for_each(|(width, entry)| *width = entry.width().max(*width));
        }
        for row in &self.rows {
            let padded = row.iter().zip(&widths).enumerate().map(|(column, (entry, width))| {
                let gap = " ".repeat(width - entry.width());
                if column < self.left { format!("{entry}{gap}") } else { gap + entry }
            });
            writeln!(f, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}

/// A number of things.
pub(crate) trait Count {
    fn widened(self) -> u64;
}

impl Count for u64 {
    fn widened(self) -> u64 {
        self
    }
}

impl Count for usize {
    fn widened(self) -> u64 {
        self as u64
    }
}

/// With commas between thousands.
pub(crate) fn count(number: impl Count) -> String {
    indicatif::HumanCount(number.widened()).to_string()
}

/// A number with its noun: "1 via", "2 vias".
pub(crate) fn counted(number: impl Count, noun: &str) -> String {
    let number = number.widened();
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// "a, b and c", or the first few and a count.
pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    wfm_router::internal::list(items, LISTED)
}

/// A share from 0 to 1.
pub(crate) fn percent(share: f64) -> String {
    format!("{:.1}%", share * 100.0)
}
