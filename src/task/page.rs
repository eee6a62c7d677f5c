//! Tasks as futures on the page's event loop.

use std::cell::{Cell, RefCell};
use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError};
use std::time::Duration;

use wasm_bindgen::JsValue;
use web_time::Instant;

/// The longest that tasks should keep the page from drawing.
const TURN: Duration = Duration::from_millis(8);

thread_local! {
    /// The timers of the tasks that wait, and what resumes each.
    static WAITING: RefCell<Vec<(i32, js_sys::Function)>> = const { RefCell::new(Vec::new()) };
    static RESUMED: Cell<Instant> = Cell::new(Instant::now());
}

/// With one thread, nothing has to be `Send`.
pub(crate) trait MaybeSend {}
impl<T> MaybeSend for T {}

pub(crate) struct Task;

impl Task {
    pub fn spawn(work: impl AsyncFnOnce() + 'static) -> Self {
        wasm_bindgen_futures::spawn_local(async move { work().await });
        Self
    }

    /// A page cannot wait. The task ends by itself, once it finds its channel closed.
    pub fn join(self) {
        wake();
    }
}

/// Resumes all tasks that [`wait`], since something has happened that one of them may wait for.
pub(crate) fn wake() {
    for (timer, resume) in WAITING.take() {
        web_sys::window().iter().for_each(|window| window.clear_timeout_with_handle(timer));
        let _ = resume.call0(&JsValue::UNDEFINED);
    }
}

/// Gives way to the browser until the next [`wake`], for `patience` at most.
pub(crate) async fn wait(patience: Duration) {
    let promise = js_sys::Promise::new(&mut |resume, _| {
        let milliseconds = patience.as_micros().div_ceil(1000).min(i32::MAX as u128) as i32;
        let timer = web_sys::window().and_then(|window| {
            window.set_timeout_with_callback_and_timeout_and_arguments_0(&resume, milliseconds).ok()
        });
        WAITING.with_borrow_mut(|waiting| waiting.push((timer.unwrap_or(0), resume)));
    });
    let _ = wasm_bindgen_futures::JsFuture::from(promise).await;
    RESUMED.set(Instant::now());
}

/// Gives way to the browser if tasks have had their turn.
pub(crate) async fn yield_if_due() {
    if RESUMED.get().elapsed() >= TURN {
        wait(Duration::ZERO).await;
    }
}

/// The next message, if it comes within `patience`. Its sender must call [`wake`].
pub(crate) async fn receive<T>(
    messages: &Receiver<T>,
    patience: Duration,
) -> Result<T, RecvTimeoutError> {
    let start = Instant::now();
    loop {
        match messages.try_recv() {
            Ok(message) => return Ok(message),
            Err(TryRecvError::Disconnected) => return Err(RecvTimeoutError::Disconnected),
            Err(TryRecvError::Empty) => match patience.saturating_sub(start.elapsed()) {
                Duration::ZERO => return Err(RecvTimeoutError::Timeout),
                left => wait(left).await,
            },
        }
    }
}

/// WebAssembly cannot catch a panic; the page shows it and stops.
pub(crate) async fn catch_panic<T>(work: impl Future<Output = T>) -> Option<T> {
    Some(work.await)
}
