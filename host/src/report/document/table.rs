//! Rows of values, written for programs (CSV, JSON) and for people (HTML).

use serde_json::{Map, Value};
use wfm_figures::{escape, number};

/// One observation a row. A column's name ends in its unit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub(crate) rows: Vec<Row>,
}

/// Values by column, in the order of the columns.
pub(crate) type Row = Map<String, Value>;

/// A [`Row`] from the fields of a JSON object.
macro_rules! row {
    ($($fields:tt)*) => {
        match serde_json::json!({ $($fields)* }) {
            serde_json::Value::Object(row) => row,
            _ => unreachable!("braces make an object"),
        }
    };
}
pub(crate) use row;

impl FromIterator<Row> for Table {
    fn from_iter<I: IntoIterator<Item = Row>>(rows: I) -> Self {
        Self { rows: rows.into_iter().collect() }
    }
}

/// A value as a person reads it.
pub(crate) fn plain(value: &Value) -> String {
    match value {
        Value::Null => "–".into(),
        Value::Bool(flag) => if *flag { "yes" } else { "no" }.into(),
        Value::String(text) => text.clone(),
        Value::Number(real) if real.is_f64() => number(real.as_f64().unwrap_or(f64::NAN)),
        other => other.to_string(),
    }
}

/// A value in full. Text that a spreadsheet would take for a formula gets a leading quote.
fn for_csv(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => {
            format!("'{text}")
        }
        Value::String(text) => wfm_router::internal::printable(text).into(),
        other => other.to_string(),
    }
}

impl Table {
    /// Every column that some row has.
    pub(crate) fn columns(&self) -> Vec<&str> {
        let mut columns = Vec::new();
        for column in self.rows.iter().flat_map(Row::keys) {
            if !columns.contains(&column.as_str()) {
                columns.push(column.as_str());
            }
        }
        columns
    }

    fn cells<'a>(row: &'a Row, columns: &'a [&str]) -> impl Iterator<Item = &'a Value> {
        columns.iter().map(|&column| row.get(column).unwrap_or(&Value::Null))
    }

    pub(crate) fn to_csv(&self) -> Vec<u8> {
        const IN_MEMORY: &str = "writing to memory cannot fail";
        let (columns, mut csv) = (self.columns(), csv::Writer::from_writer(Vec::new()));
        csv.write_record(&columns).expect(IN_MEMORY);
        for row in &self.rows {
            csv.write_record(Self::cells(row, &columns).map(for_csv)).expect(IN_MEMORY);
        }
        csv.into_inner().expect(IN_MEMORY)
    }

    /// The first `most` rows.
    pub(crate) fn to_html(&self, most: usize) -> String {
        let columns = self.columns();
        let is_text = |column: &str| {
            self.rows.iter().any(|row| row.get(column).is_some_and(Value::is_string))
        };
        let classes: Vec<&str> = columns
            .iter()
            .map(|column| if is_text(column) { " class=\"text\"" } else { "" })
            .collect();
        let line = |tag: &str, texts: Vec<String>| {
            let cell =
                |(text, class): (&String, &&str)| format!("<{tag}{class}>{}</{tag}>", escape(text));
            format!("<tr>{}</tr>\n", texts.iter().zip(&classes).map(cell).collect::<String>())
        };
        let mut html = line("th", columns.iter().map(|&column| column.into()).collect());
        for row in self.rows.iter().take(most) {
            html += &line("td", Self::cells(row, &columns).map(plain).collect());
        }
        format!("<div class=\"table\"><table>\n{html}</table></div>\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        let table =
            Table::from_iter([row!("name": "=1+1,<b>", "time_s": -0.123456), row!("pes": 4)]);
        assert_eq!(table.to_csv(), b"name,time_s,pes\n\"'=1+1,<b>\",-0.123456,\n,,4\n");
        assert!(table.to_html(9).contains(">=1+1,&lt;b&gt;</td><td>-0.123</td>"));
    }
}
