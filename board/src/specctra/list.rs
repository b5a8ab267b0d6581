//! The bracketed lists that DSN and SES files are made of.

use wfm_router::input::InputError;
use wfm_router::internal::quoted;
use wfm_router::limits::NESTING;

/// A list such as `(pin Round (rotate 90) 1 0 0)`: a keyword, words, and inner lists.
#[derive(Debug, Default)]
pub(super) struct List {
    pub(super) line: usize,
    /// In lower case.
    pub(super) keyword: Box<str>,
    /// Without their quotes.
    pub(super) words: Vec<Word>,
    pub(super) lists: Vec<List>,
}

#[derive(Debug)]
pub(super) struct Word {
    pub(super) text: Box<str>,
    pub(super) line: usize,
}

pub(super) const EXPORT_AGAIN: &str = "export the file again";
/// The most lists and words in a file. It keeps a parsed file under half a gigabyte.
const ITEMS: usize = 4_000_000;

impl List {
    pub(super) fn all<'a>(&'a self, keyword: &'a str) -> impl Iterator<Item = &'a Self> {
        self.lists.iter().filter(move |list| *list.keyword == *keyword)
    }

    pub(super) fn first(&self, keyword: &str) -> Option<&Self> {
        self.lists.iter().find(|list| *list.keyword == *keyword)
    }

    pub(super) fn error(&self, message: impl Into<String>, remedy: &str) -> InputError {
        InputError::new(self.line, message, remedy)
    }

    pub(super) fn word(&self, index: usize) -> Option<&str> {
        self.words.get(index).map(|word| &*word.text)
    }

    /// The first word of the first inner list with this keyword.
    pub(super) fn value(&self, keyword: &str) -> Option<&str> {
        self.first(keyword)?.word(0)
    }

    /// Whether that word is one of `choices`, in any letter case.
    pub(super) fn says(&self, keyword: &str, choices: &[&str]) -> bool {
        self.value(keyword).is_some_and(|word| choices.iter().any(|c| word.eq_ignore_ascii_case(c)))
    }

    /// The word at `index`, which the list needs as its `what`.
    pub(super) fn need(&self, index: usize, what: &str) -> Result<&str, InputError> {
        let lacks = || format!("the list {} lacks its {what}", quoted(&self.keyword));
        self.word(index).ok_or_else(|| self.error(lacks(), EXPORT_AGAIN))
    }

    pub(super) fn number(&self, index: usize, what: &str) -> Result<f64, InputError> {
        let text = self.need(index, what)?;
        text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| {
            let message = format!("the {what} {} is no number", quoted(text));
            InputError::new(self.words[index].line, message, "write it like 12.5, with a point")
        })
    }
}

/// The keyword of the outermost list, if the text starts with one.
pub(super) fn opening(text: &str) -> Option<String> {
    let mut rest = text.trim_start();
    while rest.starts_with('#') {
        rest = rest.split_once('\n')?.1.trim_start();
    }
    let letters = rest.strip_prefix('(')?.trim_start().chars();
    Some(letters.take_while(|c| c.is_alphabetic() || *c == '_').take(20).collect::<String>())
        .map(|keyword| keyword.to_ascii_lowercase())
}

/// Reads the one list that a file holds.
pub(super) fn parse(text: &str) -> Result<List, InputError> {
    let (mut open, mut whole): (Vec<List>, _) = (Vec::new(), None);
    let (mut quote, mut items, mut line) = ('"', 0, 0);
    for row in text.lines() {
        line += 1;
        let error = |message: String, remedy: &str| Err(InputError::new(line, message, remedy));
        let mut rest = row.trim_ascii_start();
        // Net names may start with # too, but no comment starts without a blank inside a list.
        if rest.starts_with('#') && (open.is_empty() || rest == "#" || rest.starts_with("# ")) {
            continue;
        }
        while let Some(first) = rest.chars().next() {
            items += 1;
            if items > ITEMS {
                let message = format!("the file is past the limit of {ITEMS} words and brackets");
                return error(message, "export a smaller board");
            }
            let mut taken = first.len_utf8();
            match (first, open.last_mut()) {
                _ if whole.is_some() => {
                    let remedy = "look for a closing bracket too many, here or earlier";
                    return error("there is more after the last bracket".into(), remedy);
                }
                (_, Some(list)) if &*list.keyword == "string_quote" && list.words.is_empty() => {
                    quote = if first == ')' { quote } else { first };
                    taken -= usize::from(first == ')');
                    list.words.push(Word { text: "".into(), line });
                }
                ('(', _) => open.push(List { line, ..List::default() }),
                (_, None) => return error("the file does not start with (".into(), EXPORT_AGAIN),
                (')', Some(_)) => match (open.pop(), open.last_mut()) {
                    (Some(list), Some(outer)) => outer.lists.push(list),
                    (list, _) => whole = list,
                },
                (_, Some(list)) => {
                    let Some((text, length)) = word(rest, quote) else {
                        let remedy = format!("end it with {quote} on the same line");
                        return error("a quoted name does not end".into(), &remedy);
                    };
                    taken = length;
                    if list.keyword.is_empty() {
                        list.keyword = text.to_ascii_lowercase().into();
                    } else {
                        list.words.push(Word { text: text.into(), line });
                    }
                }
            }
            if open.len() > NESTING {
                let message = format!("brackets are nested past the limit of {NESTING} levels");
                return error(message, "close each list before the next");
            }
            rest = rest[taken..].trim_ascii_start();
        }
    }
    whole.ok_or_else(|| {
        let message = open.last().map_or("the file is empty".into(), |list| {
            let (keyword, from) = (quoted(&list.keyword), list.line);
            format!("the file is cut off: the list {keyword} from line {from} is not closed")
        });
        InputError::new(line.max(1), message, "export or copy the file again")
    })
}

/// The word at the start of `text` without its quotes, and the bytes that it takes. A pin is
/// written as `part-pin`, and either half may be quoted.
fn word(text: &str, quote: char) -> Option<(String, usize)> {
    let ends = |c: char| c.is_ascii_whitespace() || c == '(' || c == ')';
    let (mut word, mut inside, mut may_open) = (String::new(), false, true);
    let mut chars = text.char_indices().peekable();
    while let Some((at, c)) = chars.next() {
        let at_end = chars.peek().is_none_or(|&(_, next)| ends(next) || next == '-');
        match c {
            _ if c == quote && (if inside { at_end } else { may_open }) => inside = !inside,
            _ if !inside && ends(c) => return Some((word, at)),
            _ => word.push(c),
        }
        may_open = c == '-';
    }
    (!inside).then_some((word, text.len()))
}
