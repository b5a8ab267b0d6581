//! The commands of a session, as values and as the lines that a person types.

use serde::{Deserialize, Serialize};
use wfm_router::internal::{choose, printable, quoted};

use crate::desk::{Point, Terms};

/// One command.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "command", rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Command {
    Status,
    Show {
        #[serde(default)]
        net: Option<String>,
        #[serde(default)]
        window: Option<[Point; 2]>,
    },
    Walls {
        net: String,
    },
    Explain {
        net: String,
    },
    Score {
        net: String,
        wires: Vec<String>,
    },
    Fix {
        net: String,
        /// The wires that the plan moves. Without them, the best plan is taken.
        #[serde(default)]
        moving: Option<Vec<String>>,
    },
    Auto,
    Lee,
    Route {
        net: String,
        #[serde(default)]
        through: Vec<Point>,
    },
    Rip {
        nets: Vec<String>,
    },
    Lock {
        nets: Vec<String>,
    },
    Unlock {
        nets: Vec<String>,
    },
    Undo,
    Redo,
    Load,
    Save {
        file: String,
    },
    Help,
    Quit,
}

/// Each command's word, what may follow it, and what it does.
pub(super) const MANUAL: [[&str; 3]; 18] = [
    ["status", "", "count the routed nets and name the open ones"],
    ["show", "[NET] [X,Y X,Y]", "draw the board or a window of it, with a net's walls"],
    ["explain", "NET", "say why a net is open, and search for plans"],
    ["walls", "NET", "the same, without the search"],
    ["score", "NET WIRE…", "score a set of wires for a net, and try it"],
    [
        "fix",
        "NET [moving WIRE…]",
        "apply the best verified plan, or the one that moves these wires",
    ],
    ["auto", "", "fix all open nets"],
    ["lee", "", "route the open nets that have a free path, moving nothing"],
    ["route", "NET [through X,Y[,L]…]", "route by a shortest path, or near some points in order"],
    ["rip", "NET…", "remove the wiring of nets"],
    ["lock", "NET…", "keep their wiring where it is"],
    ["unlock", "NET…", "let it move again"],
    ["undo", "", "take back the last change"],
    ["redo", "", "make it again"],
    ["load", "", "the machine's load so far"],
    ["save", "FILE", "write the whole board"],
    ["help", "", "this list"],
    ["quit", "", "end the session"],
];

pub(super) fn help() -> String {
    let rows =
        MANUAL.map(|[word, rest, does]| format!("  {:<30}{does}\n", format!("{word} {rest}")));
    rows.concat() + "Put a name that has blanks in double quotes. # starts a comment."
}

impl Command {
    /// Reads one line. A blank line or a comment holds no command.
    ///
    /// # Errors
    /// A sentence that says what was expected.
    pub(crate) fn parse(line: &str, terms: &Terms) -> Result<Option<Self>, String> {
        let words = words(line)?;
        let Some((first, rest)) = words.split_first() else { return Ok(None) };
        let first = if first.eq_ignore_ascii_case("exit") { "quit" } else { first };
        let [word, form, _] = choose("command", first, MANUAL.map(|entry| (entry[0], entry)))?;
        let is = |text: &str, keyword: &str| text.eq_ignore_ascii_case(keyword);
        let window = |a: &str, b: &str| Ok::<_, String>(Some([terms.point(a)?, terms.point(b)?]));
        Ok(Some(match (word, rest) {
            ("status", []) => Self::Status,
            ("show", []) => Self::Show { net: None, window: None },
            ("show", [net]) => Self::Show { net: Some(net.clone()), window: None },
            ("show", [a, b]) => Self::Show { net: None, window: window(a, b)? },
            ("show", [net, a, b]) => Self::Show { net: Some(net.clone()), window: window(a, b)? },
            ("walls", [net]) => Self::Walls { net: net.clone() },
            ("explain", [net]) => Self::Explain { net: net.clone() },
            ("score", [net, wires @ ..]) if !wires.is_empty() => {
                Self::Score { net: net.clone(), wires: wires.to_vec() }
            }
            ("fix", [net]) => Self::Fix { net: net.clone(), moving: None },
            ("fix", [net, keyword, wires @ ..]) if is(keyword, "moving") && !wires.is_empty() => {
                Self::Fix { net: net.clone(), moving: Some(wires.to_vec()) }
            }
            ("auto", []) => Self::Auto,
            ("lee", []) => Self::Lee,
            ("route", [net]) => Self::Route { net: net.clone(), through: Vec::new() },
            ("route", [net, keyword, points @ ..])
                if is(keyword, "through") && !points.is_empty() =>
            {
                let through = points.iter().map(|point| terms.point(point));
                Self::Route { net: net.clone(), through: through.collect::<Result<_, _>>()? }
            }
            ("rip", [_, ..]) => Self::Rip { nets: rest.to_vec() },
            ("lock", [_, ..]) => Self::Lock { nets: rest.to_vec() },
            ("unlock", [_, ..]) => Self::Unlock { nets: rest.to_vec() },
            ("undo", []) => Self::Undo,
            ("redo", []) => Self::Redo,
            ("load", []) => Self::Load,
            ("save", [file]) => Self::Save { file: file.clone() },
            ("help", _) => Self::Help,
            ("quit", []) => Self::Quit,
            _ => {
                return Err(format!("cannot read {}; write: {word} {form}", quoted(line.trim()))
                    .trim_end()
                    .into());
            }
        }))
    }
}

/// Blanks part words, except in double quotes, where `""` is a quote. Backslashes and apostrophes
/// are plain characters, since the names of nets and files have them.
fn words(line: &str) -> Result<Vec<String>, String> {
    let mut words = Vec::new();
    let mut chars = line.chars().peekable();
    loop {
        while chars.next_if(|c| c.is_whitespace()).is_some() {}
        let mut word = String::new();
        match chars.peek() {
            None | Some('#') => return Ok(words),
            Some('"') => {
                chars.next();
                loop {
                    match chars.next().ok_or("a quote is not closed; end the name with \"")? {
                        '"' if chars.next_if_eq(&'"').is_none() => break,
                        other => word.push(other),
                    }
                }
            }
            Some(_) => word.extend(std::iter::from_fn(|| chars.next_if(|c| !c.is_whitespace()))),
        }
        words.push(word);
    }
}

/// A name as it must be typed.
pub(crate) fn as_word(name: &str) -> String {
    match name.is_empty() || name.starts_with(['"', '#']) || name.contains(char::is_whitespace) {
        true => format!("\"{}\"", printable(name).replace('"', "\"\"")),
        false => printable(name).into_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_can_be_typed() {
        for name in
            ["clk", "", "D 0", "#PWR", "RESET#", "\"q\" r", "5\"", r"a\b", "it's", "配線　1"]
        {
            let line = format!("rip\t{} x # {name}", as_word(name));
            assert_eq!(words(&line).unwrap(), ["rip", name, "x"]);
        }
        assert!(words("rip \"a").is_err());
    }
}
