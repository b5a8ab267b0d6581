//! The workbench's server: one more client of the host actor, and the page that drives it.
//!
//! The actor publishes each state of the board. Readers take the latest and never queue behind a
//! command, and the actor never waits for a reader.

mod assets;
mod guard;
mod routes;
mod view;
mod wave;

use std::future::IntoFuture;
use std::io::{self, IsTerminal};
use std::net::Ipv4Addr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use axum::serve::ListenerExt;
use serde::Serialize;
use serde_json::json;
use tokio::net::TcpListener;
use tokio::sync::watch;
use wfm_router::Watch;

use crate::actor::Host;
use crate::args::Hardware;
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::files::Output;
use crate::progress::Progress;
use crate::session::Console;
use view::Snapshot;

const USUAL_PORT: u16 = 1986;
/// How often the server looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(50);

/// What every tab is told whenever it changes. It says when to fetch the rest.
#[derive(Clone, Default, Serialize)]
struct Pulse {
    /// Differs for each problem that is opened, by this process or a later one.
    problem: String,
    revision: u64,
    unsaved: bool,
    busy: Option<Busy>,
}

#[derive(Clone, Serialize)]
struct Busy {
    what: String,
    done: usize,
    total: usize,
}

struct Server {
    cx: Context,
    hardware: Hardware,
    /// Whether it was started on a file, and so opens no other.
    dedicated: bool,
    session: Host<Option<Console>>,
    /// Runs waves for the machine view, so that they do not hold up the session.
    monitor: Host<()>,
    snapshot: watch::Sender<Option<Arc<Snapshot>>>,
    pulse: watch::Sender<Pulse>,
    stop: AtomicBool,
}

impl Server {
    /// Tells the tabs of a new state of the board. `fresh` says that it is another problem.
    fn publish(&self, console: &mut Console, fresh: bool) {
        self.snapshot.send_replace(Some(Arc::new(Snapshot::of(console))));
        let (revision, unsaved) = (console.session.revision(), console.is_unsaved());
        self.pulse.send_modify(|pulse| {
            (pulse.revision, pulse.unsaved) = (revision, unsaved);
            if fresh {
                pulse.problem =
                    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos().to_string();
            }
        });
    }
}

impl Watch for Server {
    fn should_stop(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    fn progress(&self, stage: &str, done: usize, total: usize) {
        self.pulse.send_modify(|pulse| pulse.busy = Some(Busy { what: stage.into(), done, total }));
    }
}

/// Serves until Ctrl-C, and then writes `output`.
pub(crate) async fn run(
    cx: &Context,
    port: Option<u16>,
    hardware: Hardware,
    console: Option<Console>,
    output: Option<Output>,
) -> Result<()> {
    let listener = listen(port).await?;
    let port = listener.local_addr().map_err(Failure::new)?.port();
    let server = Arc::new(Server {
        cx: cx.clone(),
        hardware,
        dedicated: console.is_some(),
        session: Host::spawn(console),
        monitor: Host::spawn(()),
        snapshot: watch::Sender::new(None),
        pulse: watch::Sender::default(),
        stop: AtomicBool::new(false),
    });
    let publisher = Arc::clone(&server);
    let publish = move |console: &mut Option<Console>| {
        console.iter_mut().for_each(|console| publisher.publish(console, true));
        Ok(())
    };
    server.session.ask(publish).await?;

    let mut progress = Progress::start(cx, None);
    let url = format!("http://127.0.0.1:{port}/");
    cx.result(&json!({ "url": url, "port": port }), || {
        format!("The workbench is at {url}\nCtrl-C stops it.\n")
    })?;
    // Small answers would otherwise wait some 40 ms for each other's acknowledgements.
    let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
    tokio::spawn(axum::serve(listener, routes::all(Arc::clone(&server))).into_future());

    let mut warned = false;
    let unsaved = || output.is_none() && server.pulse.borrow().unsaved;
    loop {
        tokio::time::sleep(POLL).await;
        if progress.interrupted() {
            if warned || !unsaved() || !io::stdin().is_terminal() {
                break;
            }
            warned = true;
            cx.error(&Failure::new(
                "the board has changes that are not saved; download them, or press Ctrl-C again",
            ));
            progress = Progress::start(cx, None);
        }
    }
    if unsaved() && !warned {
        cx.warn("the board has changed and is not saved; next time give -o or --journal");
    }
    server.stop.store(true, Ordering::Relaxed);
    let save = |console: &mut Option<Console>| match console.as_mut().zip(output) {
        Some((console, output)) => console.save(&output),
        None => Ok(()),
    };
    server.session.ask(save).await
}

async fn listen(port: Option<u16>) -> Result<TcpListener> {
    let bind = |port: u16| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let wanted = port.unwrap_or(USUAL_PORT);
    match bind(wanted).await {
        Err(_) if port.is_none() => bind(0).await,
        bound => bound,
    }
    .map_err(|error| {
        format!("cannot listen on port {wanted}: {error}; choose another, or --port 0").into()
    })
}
