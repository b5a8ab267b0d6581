//! Means, spreads and slopes.

use wfm_figures::number;

/// The mean of some values, and their sample standard deviation, which is 0 for a single one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spread {
    pub(crate) mean: f64,
    pub(crate) deviation: f64,
}

impl Spread {
    pub(crate) fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        // Equal values leave rounding dust, which is no spread.
        let varies = values.iter().any(|&value| value != values[0]);
        Self { mean, deviation: if varies { (squares / (count - 1.0)).sqrt() } else { 0.0 } }
    }
}

impl std::fmt::Display for Spread {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&number(self.mean))?;
        if self.deviation > 0.0 {
            let decimals = (1 - self.deviation.log10().floor() as i32).clamp(0, 9) as usize;
            write!(f, " ± {:.decimals$}", self.deviation)?;
        }
        Ok(())
    }
}

/// y = factor · x^slope, by least squares on logarithms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PowerLaw {
    pub(crate) slope: f64,
    factor: f64,
}

impl PowerLaw {
    pub(crate) fn fit(points: &[(f64, f64)]) -> Self {
        let logs = || points.iter().map(|(x, y)| (x.ln(), y.ln()));
        let (x0, y0) = (Spread::of(logs().map(|p| p.0)).mean, Spread::of(logs().map(|p| p.1)).mean);
        let slope = logs().map(|(x, y)| (x - x0) * (y - y0)).sum::<f64>()
            / logs().map(|(x, _)| (x - x0).powi(2)).sum::<f64>();
        Self { slope, factor: (y0 - slope * x0).exp() }
    }

    pub(crate) fn at(self, x: f64) -> f64 {
        self.factor * x.powf(self.slope)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn textbook_values_come_out() {
        assert_eq!(Spread::of([2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0]).to_string(), "5 ± 2.1");
        assert_eq!(Spread::of([0.1; 3]).to_string(), "0.1");
        let law = PowerLaw::fit(&[(1.0, 3.0), (4.0, 24.0), (9.0, 81.0)]);
        assert!((law.slope - 1.5).abs() < 1e-12 && (law.at(16.0) - 192.0).abs() < 1e-9);
    }
}
