//! Scales and their ticks.

mod backend;
mod plane;

use std::ops::Range;

pub(crate) use plane::Plane;
use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use crate::picture::{shorten, text_width};

const TICK_SIZE: f64 = 12.0;
/// Pixels for the name of a category.
const NAME_ROOM: f64 = 260.0;

/// A number as a person would write it: three significant digits, whole numbers in full up to a
/// million, and a power of ten beyond.
pub fn number(value: f64) -> String {
    let magnitude = value.abs();
    if magnitude == 0.0 || !value.is_finite() {
        return if magnitude == 0.0 { "0" } else { "–" }.into();
    }
    let trim = |digits: &str| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits.to_owned(),
    };
    if (1e-4..1e6).contains(&magnitude) {
        let decimals = (2 - magnitude.log10().floor() as i32).max(0) as usize;
        return trim(&format!("{value:.decimals$}"));
    }
    let text = format!("{value:.2e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{}e{exponent}", trim(digits))
}

#[derive(Clone, Debug, PartialEq)]
enum Scale {
    Linear,
    Whole,
    Log,
    /// Name `n` stands at the value `n`.
    Names(Vec<String>),
}

/// One direction of a plot: what it shows, in which unit, on which scale.
#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    scale: Scale,
    /// The values at the left or bottom end, and at the other.
    ends: Option<(f64, f64)>,
    ticks: Option<Vec<f64>>,
}

impl Axis {
    fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self { label: label.into(), scale, ends: None, ticks: None }
    }

    /// An even scale that includes zero. The label names the quantity and its unit.
    pub fn linear(label: impl Into<String>) -> Self {
        Self::new(label, Scale::Linear)
    }

    /// An even scale with ticks at whole numbers only.
    pub fn whole(label: impl Into<String>) -> Self {
        Self::new(label, Scale::Whole)
    }

    /// A logarithmic scale. Values that are not positive are left out.
    pub fn log(label: impl Into<String>) -> Self {
        Self::new(label, Scale::Log)
    }

    /// Categories, which stand at the values 0, 1, 2 and so on.
    pub fn names(label: impl Into<String>, names: Vec<String>) -> Self {
        let end = names.len().max(1) as f64 - 0.5;
        Self::new(label, Scale::Names(names)).between(-0.5, end)
    }

    /// Fixes the values at the left or bottom end and at the other, instead of fitting the data.
    #[must_use]
    pub fn between(self, start: f64, end: f64) -> Self {
        let usable = self.shows(start) && self.shows(end) && start != end;
        Self { ends: usable.then_some((start, end)), ..self }
    }

    /// Puts ticks at these values only.
    #[must_use]
    pub fn ticks(self, ticks: Vec<f64>) -> Self {
        Self { ticks: Some(ticks), ..self }
    }

    pub(crate) fn reversed(self) -> Self {
        Self { ends: self.ends.map(|(start, end)| (end, start)), ..self }
    }

    pub(crate) fn shows(&self, value: f64) -> bool {
        value.abs() < 1e100 && (self.scale != Scale::Log || value > 1e-100)
    }

    /// Gives the axis ends that leave a little room around `values`, unless it has its own.
    pub(crate) fn fitted(self, values: impl Iterator<Item = f64>) -> Self {
        let range = values.filter(|&value| self.shows(value)).map(|value| (value, value));
        let (low, high) = range.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((1.0, 1.0));
        let ends = match self.scale {
            Scale::Log => {
                let room = (high / low).powf(0.05).max(1.15);
                (low / room, high * room)
            }
            _ if low == 0.0 && high == 0.0 => (0.0, 1.0),
            _ => (low.min(0.0) * 1.05, high.max(0.0) * 1.05),
        };
        Self { ends: self.ends.or(Some(ends)), ..self }
    }

    fn range(&self) -> Range<f64> {
        self.ends.map_or(1.0..2.0, |(start, end)| start..end)
    }

    /// The share of the way along the axis at which `value` lies.
    fn share(&self, value: f64) -> f64 {
        let warp = |value: f64| if self.scale == Scale::Log { value.ln() } else { value };
        let Range { start, end } = self.range();
        (warp(value) - warp(start)) / (warp(end) - warp(start))
    }

    fn tick_values(&self, most: usize) -> Vec<f64> {
        let Range { start, end } = self.range();
        let (low, high) = (start.min(end), start.max(end));
        let even = || RangedCoordf64::from(low..high).key_points(most);
        let inside = |mut ticks: Vec<f64>| {
            ticks.retain(|tick| (low..=high).contains(tick));
            ticks
        };
        let thinned = |ticks: Vec<f64>| {
            let step = ticks.len().div_ceil(most).max(1);
            ticks.into_iter().step_by(step).collect()
        };
        match (&self.ticks, &self.scale) {
            (Some(ticks), _) => thinned(inside(ticks.clone())),
            (_, Scale::Linear) => even(),
            (_, Scale::Whole) => {
                even().into_iter().filter(|tick| (tick - tick.round()).abs() < 1e-6).collect()
            }
            (_, Scale::Names(names)) => thinned((0..names.len()).map(|n| n as f64).collect()),
            (_, Scale::Log) => {
                let decades = low.log10().floor() as i32..=high.log10().ceil() as i32;
                let at = |factors: &[f64]| {
                    let powers = decades.clone().map(|decade| 10f64.powi(decade));
                    inside(powers.flat_map(|p| factors.iter().map(move |f| f * p)).collect())
                };
                match at(&[1.0, 2.0, 5.0]) {
                    ticks if ticks.len() < 3 => even(),
                    ticks if ticks.len() <= most => ticks,
                    _ => thinned(at(&[1.0])),
                }
            }
        }
    }

    fn tick_text(&self, value: f64) -> String {
        match &self.scale {
            Scale::Names(names) => {
                names.get(value as usize).map_or("".into(), |n| shorten(n, TICK_SIZE, NAME_ROOM))
            }
            // Close ticks far from zero need more digits than a value does.
            _ if (1e-4..1e6).contains(&value.abs()) => ((value * 1e6).round() / 1e6).to_string(),
            _ => number(value),
        }
    }

    fn widest_tick(&self, most: usize) -> f64 {
        let texts = self.tick_values(most).into_iter().map(|tick| self.tick_text(tick));
        texts.map(|text| text_width(&text, TICK_SIZE)).fold(0.0, f64::max)
    }
}
