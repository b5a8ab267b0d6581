//! The exit status of a command that was carried out.

/// How a command ended that could be carried out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Done,
    /// Nets are unrouted, or a check failed.
    Unfinished,
}

impl Status {
    pub(crate) fn done_if(complete: bool) -> Self {
        if complete { Self::Done } else { Self::Unfinished }
    }
}
