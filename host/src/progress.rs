//! Following long work: a progress bar, a time limit, and Ctrl-C.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use wfm_router::Watch;

use crate::context::Context;

/// What the field `stopped` says after Ctrl-C.
pub(crate) const INTERRUPT: &str = "interrupt";
/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// Set by the first Ctrl-C. A second one, while it is still set, ends the process at once.
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let interrupted = Arc::new(AtomicBool::new(false));
    // Without a handler Ctrl-C still ends the process, and files are only ever replaced whole.
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register_conditional_default(signal, Arc::clone(&interrupted));
        let _ = flag::register(signal, Arc::clone(&interrupted));
    }
    interrupted
});

/// Watches one piece of work. Its bar disappears when it is dropped.
#[derive(Debug)]
pub(crate) struct Progress {
    started: Instant,
    limit: Option<Duration>,
    visible: bool,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    /// Starts the clock, and forgets any earlier Ctrl-C.
    pub(crate) fn start(cx: &Context, limit: Option<Duration>) -> Self {
        INTERRUPTED.store(false, Ordering::Relaxed);
        let visible = !cx.quiet && std::io::stderr().is_terminal();
        Self { started: Instant::now(), limit, visible, bar: OnceLock::new() }
    }

    /// Until the next start, Ctrl-C ends the process at once: there is no work to stop.
    pub(crate) fn rest() {
        INTERRUPTED.store(true, Ordering::Relaxed);
    }

    pub(crate) fn interrupted(&self) -> bool {
        INTERRUPTED.load(Ordering::Relaxed)
    }

    /// Removes the bar, so that a result can be printed.
    pub(crate) fn clear(&self) {
        self.bar.get().inspect(|bar| bar.finish_and_clear());
    }

    /// What cut the work short, given that something did.
    pub(crate) fn cause(&self) -> &'static str {
        if self.interrupted() { INTERRUPT } else { "time limit" }
    }
}

impl Watch for Progress {
    fn should_stop(&self) -> bool {
        self.interrupted() || self.limit.is_some_and(|limit| self.started.elapsed() >= limit)
    }

    fn progress(&self, stage: &str, done: usize, total: usize) {
        if self.visible && self.started.elapsed() >= PATIENCE {
            let bar = self.bar.get_or_init(|| {
                let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} {elapsed}");
                ProgressBar::new(0)
                    .with_style(style.expect("the template is valid"))
                    .with_elapsed(self.started.elapsed())
                    .with_finish(ProgressFinish::AndClear)
            });
            bar.set_length(total as u64);
            bar.set_message(stage.to_owned());
            bar.set_position(done as u64);
        }
    }
}
