//! A study file as it is written. Every value keeps its place, for the errors of later checks.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Spanned, Value};
use wfm_router::input::InputError;
use wfm_router::internal;

use super::MOST_POINTS;

const VERSION: i64 = 1;

pub(super) type Entry = Spanned<Value>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    #[serde(rename = "version", default)]
    _version: i64,
    pub(super) name: Option<String>,
    #[serde(default)]
    pub(super) workload: Vec<Spanned<WorkloadEntry>>,
    #[serde(default)]
    pub(super) sweep: Factors,
    #[serde(default)]
    pub(super) parameters: BTreeMap<String, Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct WorkloadEntry {
    pub(super) name: Option<String>,
    pub(super) file: Option<Spanned<String>>,
    pub(super) script: Option<Spanned<String>>,
    pub(super) solution: Option<Spanned<String>>,
    pub(super) generator: Option<Spanned<String>>,
    pub(super) layout: Option<Spanned<String>>,
    pub(super) size: Option<Spanned<Vec<i64>>>,
    pub(super) blocks: Option<Spanned<usize>>,
    pub(super) nets: Option<Spanned<usize>>,
    pub(super) pins: Option<Spanned<usize>>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Factors {
    pub(super) seeds: Option<Entry>,
    pub(super) methods: Option<Words>,
    pub(super) orders: Option<Words>,
    pub(super) machines: Option<Words>,
    pub(super) mappings: Option<Words>,
    pub(super) pes: Option<Entry>,
    pub(super) tiles: Option<Entry>,
}

pub(super) type Words = Spanned<Vec<Spanned<String>>>;

pub(super) fn read(text: &str) -> Result<File, InputError> {
    internal::from_toml(text, VERSION)
}

/// The levels of a factor: one number, a list, or `{ from, to }` with a `step` or a `factor`.
///
/// An error is a sentence, with its remedy after a semicolon.
pub(super) fn numbers(value: &Value) -> Result<Vec<f64>, String> {
    let number = |value: &Value| match *value {
        Value::Integer(whole) => Ok(whole as f64),
        Value::Float(real) if real.is_finite() => Ok(real),
        _ => Err("this is no number; write a number, a list, or { from = 1, to = 8 }".to_owned()),
    };
    let range = match value {
        Value::Array(list) => return list.iter().map(number).collect(),
        Value::Table(range) => range,
        single => return Ok(vec![number(single)?]),
    };
    const KEYS: [&str; 4] = ["from", "to", "step", "factor"];
    if let Some(key) = range.keys().find(|key| !KEYS.contains(&key.as_str())) {
        return Err(format!(
            "unknown key {}; {}",
            internal::quoted(key),
            internal::suggest(key, &KEYS)
        ));
    }
    let [from, to, step, factor] = KEYS.map(|key| range.get(key).map(number).transpose());
    let (Some(from), Some(to)) = (from?, to?) else {
        return Err("the range lacks an end; give both from and to".into());
    };
    if from > to {
        return Err(format!("the range from {from} to {to} is empty; put the lower end first"));
    }
    let level: Box<dyn Fn(i32) -> f64> = match (step?, factor?) {
        (Some(_), Some(_)) => return Err("the range has a step and a factor; keep one".into()),
        (_, Some(factor)) if factor > 1.0 && from > 0.0 => Box::new(move |n| from * factor.powi(n)),
        (_, Some(_)) => {
            return Err("the range never ends; give a factor above 1, from above 0".into());
        }
        (Some(..=0.0), _) => return Err("the range never ends; give a step above 0".into()),
        (step, _) => Box::new(move |n| from + f64::from(n) * step.unwrap_or(1.0)),
    };
    // Fifteen digits make 0.1 + 2 × 0.1 the 0.3 that was meant.
    let tidy = |level: f64| format!("{level:.14e}").parse().unwrap_or(level);
    let levels = (0..=MOST_POINTS as i32).map(|n| tidy(level(n))).take_while(|&level| level <= to);
    match levels.collect::<Vec<_>>() {
        many if many.len() > MOST_POINTS => {
            Err(format!("the range is past the limit of {MOST_POINTS} points; use a larger step"))
        }
        levels => Ok(levels),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_include_both_ends() {
        let levels = |text: &str| numbers(&text.parse().unwrap()).unwrap();
        assert_eq!(levels("{ from = 0.1, to = 0.3, step = 0.1 }"), [0.1, 0.2, 0.3]);
        assert_eq!(levels("{ from = 16, to = 100, factor = 2 }"), [16.0, 32.0, 64.0]);
        assert_eq!(levels("{ from = 2, to = 3 }"), [2.0, 3.0]);
        assert_eq!(levels("7"), [7.0]);
    }
}
