//! `--threads`

use crate::context::Context;
use crate::failure::Result;
use crate::progress::Progress;
use crate::status::Status;

#[derive(clap::Args, Clone, Copy, Debug)]
pub(crate) struct Threads {
    /// The most threads to use; no result depends on it [default: as many as pay off]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub(crate) fn given(self) -> Option<usize> {
        self.threads.map(usize::from)
    }

    /// Runs `work` with so many threads for `rayon`. Ctrl-C leaves it unfinished, not failed.
    pub(crate) fn run(
        self,
        cx: &Context,
        work: impl FnOnce(&Progress) -> Result<Status> + Send,
    ) -> Result<Status> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.given().unwrap_or(0));
        let pool =
            pool.build().map_err(|why| format!("threads cannot start: {why}; lower --threads"))?;
        let progress = Progress::start(cx, None);
        match pool.install(|| work(&progress)) {
            Err(stopped) if progress.interrupted() => {
                progress.clear();
                cx.error(&stopped);
                Ok(Status::Unfinished)
            }
            result => result,
        }
    }
}
