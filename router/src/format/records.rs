//! Line formats: a keyword and some numbers on each line.

use crate::Size;
use crate::input::InputError;
use crate::words::quoted;

/// A line that is neither blank nor a `#` comment, trimmed.
pub(super) struct Record<'a> {
    pub(super) line: usize,
    pub(super) text: &'a str,
}

pub(super) fn records(text: &str) -> impl Iterator<Item = Record<'_>> {
    text.lines()
        .enumerate()
        .map(|(index, line)| Record { line: index + 1, text: line.trim() })
        .filter(|record| !record.text.is_empty() && !record.text.starts_with('#'))
}

/// The line at which to report something that the file lacks.
pub(super) fn last_line(text: &str) -> usize {
    text.trim_end().lines().count().max(1)
}

impl Record<'_> {
    /// The first word.
    pub(super) fn keyword(&self) -> &str {
        self.text.split_whitespace().next().unwrap_or_default()
    }

    /// Whether the first word is `keyword`, in any letter case.
    pub(super) fn is(&self, keyword: &str) -> bool {
        self.keyword().eq_ignore_ascii_case(keyword)
    }

    /// The words after the first, up to a comment.
    pub(super) fn fields(&self) -> impl Iterator<Item = &str> {
        self.text.split_whitespace().skip(1).take_while(|word| !word.starts_with('#'))
    }

    pub(super) fn error(
        &self,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) -> InputError {
        InputError::new(self.line, message, remedy)
    }

    pub(super) fn number<T: std::str::FromStr>(
        &self,
        word: &str,
        form: &str,
    ) -> Result<T, InputError> {
        word.trim().parse().map_err(|_| {
            let digits = word.trim().trim_start_matches('-');
            let what = match !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit()) {
                true => "is past the limit for this number",
                false => "is no whole number",
            };
            self.error(format!("{} {what}", quoted(word)), format!("write: {form}"))
        })
    }

    /// Exactly `N` numbers after the keyword, as `form` shows them.
    pub(super) fn numbers<T, const N: usize>(&self, form: &str) -> Result<[T; N], InputError>
    where
        T: std::str::FromStr,
    {
        let numbers = self.fields().map(|word| self.number(word, form));
        numbers.collect::<Result<Vec<T>, _>>()?.try_into().map_err(|found: Vec<T>| {
            let what = if found.len() < N { "is cut short" } else { "is too long" };
            let message = format!("the record {what}: it has {} numbers, not {N}", found.len());
            self.error(message, format!("write: {form}"))
        })
    }

    pub(super) fn size(&self, [width, height, layers]: [i64; 3]) -> Result<Size, InputError> {
        Size::new(width, height, layers).map_err(|message| self.error(message, "correct the size"))
    }

    pub(super) fn unknown(&self, valid: &str) -> InputError {
        self.error(format!("unknown record {}", quoted(self.keyword())), format!("use {valid}"))
    }

    pub(super) fn repeated(&self) -> InputError {
        self.error(format!("a second {} record", quoted(self.keyword())), "keep only one")
    }
}
