//! Work on another thread, while Python's own hears Ctrl-C and passes on the news.

use crate::errors::exception;
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// How often Python may handle its signals.
const WATCH: Duration = Duration::from_millis(50);
/// How long interrupted work is waited for. A mesher or a factorisation cannot be stopped, and then ends by itself.
const GRACE: Duration = Duration::from_secs(1);
/// As much as the main thread of a process has, since Gmsh needs it.
const STACK: usize = 8 << 20;

/// Work that was interrupted, and may still hold its folder.
static ENDING: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

enum Message<T> {
    /// JSON for the caller's function, and where to say that it has been heard.
    News(String, Sender<()>),
    Done(Result<T, karb::Error>),
}

/// What the work has of Python.
pub struct Link<T> {
    pub interrupt: Arc<AtomicBool>,
    sender: Sender<Message<T>>,
}

impl<T> Link<T> {
    /// Waits until the news has been heard, so that an exception in the caller's function stops the work at this step.
    pub fn tell(&self, news: &serde_json::Value) {
        let (heard, receipt) = mpsc::channel();
        if self.sender.send(Message::News(news.to_string(), heard)).is_ok() {
            receipt.recv().ok();
        }
    }
}

/// Does some work without the GIL. `listener` is called on this thread with its news.
pub fn in_background<T: Send + 'static>(
    py: Python,
    listener: Option<&Bound<PyAny>>,
    work: impl FnOnce(&Link<T>) -> Result<T, karb::Error> + Send + 'static,
) -> PyResult<T> {
    while ENDING.lock().is_ok_and(|mut ending| {
        ending.retain(|worker| !worker.is_finished());
        !ending.is_empty()
    }) {
        py.detach(|| thread::sleep(WATCH));
        py.check_signals()?;
    }

    let (sender, mut receiver) = mpsc::channel();
    let interrupt = Arc::new(AtomicBool::new(false));
    let link = Link { interrupt: Arc::clone(&interrupt), sender };
    let worker = thread::Builder::new().stack_size(STACK).spawn(move || {
        link.sender.send(Message::Done(work(&link))).ok();
    })?;

    let stop = |error: PyErr| {
        interrupt.store(true, Ordering::Relaxed);
        error
    };
    let error = loop {
        let heard = match wait(py, &mut receiver, WATCH) {
            Ok(Message::Done(outcome)) => return outcome.map_err(exception),
            Ok(Message::News(news, _heard)) => {
                listener.map(|own| own.call1((news,))).transpose().map(drop).map_err(stop)
            }
            Err(RecvTimeoutError::Timeout) => Ok(()),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(crate::errors::AnalysisError::new_err("karb has failed by a fault of its own"));
            }
        };
        if let Err(error) = heard.and_then(|()| py.check_signals().map_err(stop)) {
            break error;
        }
    };

    while let Ok(Message::News(..)) = wait(py, &mut receiver, GRACE) {}
    ENDING.lock().map(|mut ending| ending.push(worker)).ok();
    Err(error)
}

fn wait<T: Send>(py: Python, receiver: &mut Receiver<T>, time: Duration) -> Result<T, RecvTimeoutError> {
    py.detach(move || receiver.recv_timeout(time))
}
