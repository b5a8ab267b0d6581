//! How a caller follows and stops long work.

/// Follows long work and may stop it. Clocks, signals and progress bars live behind this trait.
pub trait Watch: Sync {
    /// Whether to stop now and return the best legal result so far. Polled often: keep it cheap.
    fn should_stop(&self) -> bool {
        false
    }

    /// `done` of `total` items of the named stage are finished.
    fn progress(&self, _stage: &str, _done: usize, _total: usize) {}
}

/// Lets work run to its end in silence.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unwatched;

impl Watch for Unwatched {}
