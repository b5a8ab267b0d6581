//! Mapping tables: rows of PE numbers, as spreadsheets save them.

use wfm_mapping::{MAX_PES, Mapping};
use wfm_router::input::InputError;
use wfm_router::internal::quoted;

use crate::report::text::counted;

const VERSION: i64 = 1;

struct Row<'a> {
    line: usize,
    fields: Vec<&'a str>,
}

impl<'a> Row<'a> {
    fn split(line: usize, text: &'a str) -> Self {
        let separator = [';', ',', '\t'].into_iter().find(|&separator| text.contains(separator));
        let mut fields: Vec<&str> = match separator {
            Some(separator) => text.split(separator).collect(),
            None if text.split_whitespace().all(is_number) => text.split_whitespace().collect(),
            None => vec![text],
        };
        fields.iter_mut().for_each(|field| *field = field.trim().trim_matches('"').trim());
        let filled = fields.iter().rposition(|field| !field.is_empty());
        fields.truncate(filled.map_or(0, |last| last + 1));
        Self { line, fields }
    }

    /// A row with a slip in it is not taken for a title: it has numbers, and the table's width.
    fn is_heading(&self, width: usize) -> bool {
        self.fields.iter().all(|field| !is_number(field))
            || !is_number(self.fields[0]) && self.fields.len() != width
    }
}

/// Whether `rows` start with a corner, and have the numbers of the columns and rows beside it.
fn is_labelled(rows: &[Row]) -> bool {
    let Some((top, rest)) = rows.split_first() else { return false };
    let count = |labels: &[&str]| {
        let from = |first| labels.iter().zip(first..).all(|(label, n)| pe_number(label) == Some(n));
        !labels.is_empty() && (from(0) || from(1))
    };
    let side: Vec<&str> = rest.iter().map(|row| row.fields[0]).collect();
    !is_number(top.fields[0]) && count(&top.fields[1..]) && count(&side)
}

/// A spreadsheet's error, such as `#N/A`, starts no comment.
fn comment(line: &str) -> Option<&str> {
    let text = line.trim_start().strip_prefix('#')?;
    let field = text.split([';', ',', '\t']).next().unwrap_or(text).trim_end();
    let is_error = field == "N/A" || field.ends_with(['!', '?']) && !field.contains(' ');
    (!is_error).then_some(text)
}

/// Spreadsheets also write 3 as `3.0` or `3E+00`.
fn pe_number(field: &str) -> Option<u32> {
    field.parse().ok().filter(|&number: &f64| f64::from(number as u32) == number).map(|n| n as u32)
}

fn is_number(field: &str) -> bool {
    field.trim_matches('"').parse::<f64>().is_ok()
}

/// Reads the table called `name`. It also returns what the user should know about the reading.
pub(super) fn read(name: &str, text: &str) -> Result<(Mapping, Vec<String>), InputError> {
    let (mut rows, mut fields) = (Vec::new(), 0);
    for (text, line) in text.lines().zip(1..) {
        if let Some(comment) = comment(text) {
            let comment = comment.to_lowercase();
            let stated = comment.trim().strip_prefix("version").map(|v| v.trim_matches([' ', '=']));
            if let Some(version) = stated.and_then(|version| version.parse().ok()) {
                InputError::unless_version(line, version, VERSION)?;
            }
            continue;
        }
        fields += 1 + text.matches([';', ',', '\t']).count() * usize::from(!text.trim().is_empty());
        if fields > 4 * MAX_PES as usize {
            let message = format!("the table is past the limit of {MAX_PES} entries");
            return Err(InputError::new(line, message, "use a smaller period"));
        }
        rows.extend(Some(Row::split(line, text.trim_end())).filter(|row| !row.fields.is_empty()));
    }

    let last_width = rows.last().map_or(0, |row| row.fields.len());
    let headings = rows.iter().take_while(|row| row.is_heading(last_width)).count();
    let labelled = is_labelled(&rows[headings..]);
    let rows = &rows[headings + usize::from(labelled)..];
    let Some(first) = rows.first() else {
        let remedy = "write rows of PE numbers, separated by commas";
        return Err(InputError::new(text.lines().count().max(1), "the table has no rows", remedy));
    };
    let mut owners: Vec<u32> = Vec::new();
    for row in rows {
        if row.fields.len() != first.fields.len() {
            let (has, wanted) = (row.fields.len(), first.fields.len());
            let message = format!(
                "this row has {}, and line {} has {wanted}",
                counted(has, "column"),
                first.line
            );
            return Err(InputError::new(row.line, message, "give every row the same length"));
        }
        for (field, column) in row.fields.iter().zip(1..).skip(usize::from(labelled)) {
            owners.push(pe_number(field).ok_or_else(|| {
                let message = format!("entry {column}, {}, is no PE number", quoted(field));
                InputError::new(row.line, message, "write a whole number, 0 or more")
            })?);
        }
    }

    let width = owners.len() / rows.len();
    let owner = |x: u32, y: u32| owners[y as usize * width + x as usize];
    let mapping = Mapping::from_fn(name, width as u32, rows.len() as u32, owner)
        .map_err(|error| InputError::new(first.line, error.to_string(), "change the table"))?;
    let mut notes = Vec::new();
    if headings > 0 {
        notes.push(format!("what stands above line {} is taken for a heading", first.line));
    }
    if labelled {
        notes.push("its first row and column are taken for labels".into());
    }
    owners.sort_unstable();
    owners.dedup();
    if owners.last().is_some_and(|&highest| highest as usize >= owners.len()) {
        notes.push(format!("its {} PEs are renumbered from 0, without gaps", owners.len()));
    }
    Ok((mapping, notes))
}
