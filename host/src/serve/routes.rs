//! The routes. A request that is malformed gets a status of 400 or above. One that is understood
//! and refused, such as ripping up a locked wire, gets 200. Both have `error` in their JSON.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use axum::body::{Body, Bytes, to_bytes};
use axum::extract::ws::{Message, WebSocket};
use axum::extract::{Query, State, WebSocketUpgrade};
use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Router, middleware};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use wfm_router::input::decode;
use wfm_router::internal::quoted;
use wfm_router::{Watch, limits};

use super::view::{self, Snapshot};
use super::{Server, assets, guard, wave};
use crate::desk::Terms;
use crate::failure::{Failure, Result};
use crate::files::bundled;
use crate::session::{Command, Console, Engine};

/// Of any body but a problem file.
const BODY_BYTES: usize = 1 << 20;
/// The least time between two pulses to one tab.
const PULSE: Duration = Duration::from_millis(15);

type Shared = State<Arc<Server>>;
type Outcome = std::result::Result<Response, Response>;

pub(super) fn all(server: Arc<Server>) -> Router {
    Router::new()
        .route("/api/events", get(events))
        .route("/api/problem", get(problem))
        .route("/api/state", get(state))
        .route("/api/solution", get(solution))
        .route("/api/command", post(command))
        .route("/api/stop", post(stop))
        .route("/api/wave", post(wave))
        .route("/api/open", post(open))
        .route("/api/example", post(example))
        .fallback(get(asset))
        .layer(middleware::from_fn(guard::guard))
        .with_state(server)
}

fn json_text(text: impl Into<Body>) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], text.into()).into_response()
}

pub(super) fn refuse(status: StatusCode, message: impl Display) -> Response {
    (status, json_text(json!({ "error": message.to_string() }).to_string())).into_response()
}

fn answer(result: Result<Value>) -> Response {
    result.map_or_else(
        |failure| refuse(StatusCode::OK, failure),
        |value| json_text(value.to_string()),
    )
}

async fn bytes(body: Body, limit: usize) -> std::result::Result<Bytes, Response> {
    to_bytes(body, limit).await.map_err(|_| {
        refuse(
            StatusCode::PAYLOAD_TOO_LARGE,
            format_args!("the request is past the limit of {} MB", limit >> 20),
        )
    })
}

async fn parse<T: DeserializeOwned>(body: Body) -> std::result::Result<T, Response> {
    serde_json::from_slice(&bytes(body, BODY_BYTES).await?)
        .map_err(|error| refuse(StatusCode::BAD_REQUEST, error))
}

fn no_problem() -> Failure {
    Failure::new("no problem is open; pick an example, or drop a file")
}

fn latest(server: &Server) -> Result<Arc<Snapshot>> {
    server.snapshot.borrow().clone().ok_or_else(no_problem)
}

async fn asset(uri: Uri) -> Response {
    match assets::find(uri.path()) {
        Some((kind, text)) if uri.path() == "/" => {
            ([(header::CONTENT_TYPE, kind), (header::LINK, &assets::preloads())], text)
                .into_response()
        }
        Some((kind, text)) => ([(header::CONTENT_TYPE, kind)], text).into_response(),
        None => refuse(StatusCode::NOT_FOUND, "there is no such page"),
    }
}

async fn events(State(server): Shared, upgrade: WebSocketUpgrade) -> Response {
    let mut pulses = server.pulse.subscribe();
    pulses.mark_changed();
    let relay = async move |mut socket: WebSocket| {
        loop {
            tokio::select! {
                Ok(()) = pulses.changed() => {
                    let pulse = json!(*pulses.borrow_and_update()).to_string();
                    if socket.send(Message::text(pulse)).await.is_err() {
                        return;
                    }
                    tokio::time::sleep(PULSE).await;
                }
                heard = socket.recv() => if !matches!(heard, Some(Ok(_))) {
                    return;
                },
            }
        }
    };
    upgrade.max_message_size(BODY_BYTES).max_frame_size(BODY_BYTES).on_upgrade(relay)
}

async fn problem(State(server): Shared) -> Response {
    let problem = latest(&server).ok().map(|board| board.problem(&server.hardware.mapping));
    let examples = if server.dedicated { json!([]) } else { view::examples() };
    answer(Ok(json!({ "problem": problem, "examples": examples })))
}

async fn state(State(server): Shared) -> Response {
    json_text(latest(&server).map_or("null".into(), |board| board.state.clone()))
}

async fn solution(State(server): Shared) -> Response {
    let Ok(board) = latest(&server) else { return refuse(StatusCode::NOT_FOUND, no_problem()) };
    server.pulse.send_modify(|pulse| pulse.unsaved &= pulse.revision != board.revision);
    let disposition = format!("attachment; filename=\"{}\"", board.terms.solution_file());
    let headers = [
        (header::CONTENT_TYPE, "application/octet-stream".into()),
        (header::CONTENT_DISPOSITION, disposition),
    ];
    match board.terms.write(&board.wiring) {
        Ok(text) => (headers, text).into_response(),
        Err(failure) => refuse(StatusCode::INTERNAL_SERVER_ERROR, failure),
    }
}

async fn command(State(server): Shared, body: Body) -> Outcome {
    let command: Command = parse(body).await?;
    if matches!(command, Command::Save { .. } | Command::Quit) {
        return Err(refuse(
            StatusCode::FORBIDDEN,
            "a page can neither write files nor quit; fetch /api/solution",
        ));
    }
    let session = server.session.clone();
    let execute = move |console: &mut Option<Console>| {
        let console = console.as_mut().ok_or_else(no_problem)?;
        let revision = console.session.revision();
        server.stop.store(false, Ordering::Relaxed);
        server.progress(
            if matches!(command, Command::Explain { .. }) {
                "Searching for plans"
            } else {
                "Working"
            },
            0,
            0,
        );
        let reply = console.execute(&command, &*server);
        if console.session.revision() != revision {
            server.publish(console, false);
        }
        server.pulse.send_modify(|pulse| pulse.busy = None);
        let mut reply = reply.map_err(|refusal| refusal.failure)?.into_json();
        if matches!(command, Command::Walls { .. }) {
            reply["regions"] = view::regions(console)?;
        }
        Ok(reply)
    };
    Ok(answer(session.ask(execute).await))
}

async fn stop(State(server): Shared) -> Response {
    server.stop.store(true, Ordering::Relaxed);
    answer(Ok(json!({})))
}

async fn wave(State(server): Shared, body: Body) -> Outcome {
    let request: wave::Request = parse(body).await?;
    let monitor = server.monitor.clone();
    let record = move |_: &mut ()| wave::record(&server, &*latest(&server)?, &request);
    Ok(answer(monitor.ask(record).await))
}

#[derive(Deserialize)]
struct Named {
    name: String,
}

async fn open(State(server): Shared, Query(Named { name }): Query<Named>, body: Body) -> Outcome {
    let file = bytes(body, limits::FILE_BYTES as usize).await?;
    Ok(answer(replace_problem(server, name, file).await))
}

async fn example(State(server): Shared, body: Body) -> Outcome {
    let Named { name } = parse(body).await?;
    let file = bundled::find(&name).map_err(|_| {
        refuse(StatusCode::NOT_FOUND, format_args!("there is no example {}", quoted(&name)))
    })?;
    Ok(answer(replace_problem(server, name, file.into()).await))
}

/// `name` is only shown: nothing is read from it.
async fn replace_problem(server: Arc<Server>, name: String, file: Bytes) -> Result<Value> {
    if server.dedicated {
        return Err(Failure::new(
            "this workbench was started on one problem; to open others, run wfm serve without one",
        ));
    }
    let session = server.session.clone();
    let replace = move |console: &mut Option<Console>| {
        let name = Path::new(&name);
        let text = decode(&file).map_err(|error| Failure::in_file(name, &error))?.text;
        let (terms, wiring) = Terms::from_text(&server.cx, name, &text, None)?;
        let opened =
            Console::open(&server.cx, terms, &wiring, Engine::new(&server.hardware), None)?;
        server.publish(console.insert(opened), true);
        Ok(json!({}))
    };
    session.ask(replace).await
}
