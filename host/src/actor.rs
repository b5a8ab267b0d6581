//! The host actor: a `tokio` task that owns some state, such as a machine or a session, and serves
//! its clients' requests one at a time.

use std::future::Future;

use tokio::sync::{mpsc, oneshot};

use crate::failure::{Failure, Result};

/// Requests that may wait before a client has to.
const MAILBOX: usize = 64;

type Request<S> = Box<dyn FnOnce(&mut S) + Send>;

/// The address of a host actor. The actor ends when its last address is dropped.
#[derive(Debug)]
pub(crate) struct Host<S> {
    mailbox: mpsc::Sender<Request<S>>,
}

impl<S> Clone for Host<S> {
    fn clone(&self) -> Self {
        Self { mailbox: self.mailbox.clone() }
    }
}

impl<S: Send + 'static> Host<S> {
    /// Call it inside [`block_on`].
    pub(crate) fn spawn(mut state: S) -> Self {
        let (mailbox, mut requests) = mpsc::channel::<Request<S>>(MAILBOX);
        tokio::spawn(async move {
            while let Some(request) = requests.recv().await {
                // A request computes or waits for the control unit, which must not hold up the
                // runtime's other tasks.
                let served = tokio::task::spawn_blocking(move || {
                    request(&mut state);
                    state
                });
                let Ok(returned) = served.await else { break };
                state = returned;
            }
        });
        Self { mailbox }
    }

    /// Has the actor run `request` on its state, after all that were sent before.
    pub(crate) async fn ask<T: Send + 'static>(
        &self,
        request: impl FnOnce(&mut S) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (reply, answer) = oneshot::channel();
        let _ = self.mailbox.send(Box::new(|state| drop(reply.send(request(state))))).await;
        answer.await.map_err(|_| Failure::new("the host actor panicked"))?
    }
}

/// Runs a client of host actors to its end.
pub(crate) fn block_on<T>(client: impl Future<Output = Result<T>>) -> Result<T> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime.map_err(|error| format!("the host cannot start: {error}"))?.block_on(client)
}
