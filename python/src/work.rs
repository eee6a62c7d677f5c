//! Running the library for Python: without the GIL, on one device, and with no panic let through.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use frond::{ErrorKind, Gpu};
use pyo3::prelude::*;

/// How often Python gets to see a signal and the progress.
const POLL: Duration = Duration::from_millis(50);
/// How long work that was told to stop is waited for. After that it ends in the background.
const STOPPING: Duration = Duration::from_secs(2);
/// That of a main thread.
const STACK_BYTES: usize = 8 << 20;

pyo3::import_exception!(frond, Error);
pyo3::import_exception!(frond, InputError);
pyo3::import_exception!(frond, DeviceError);
pyo3::import_exception!(frond, OutputError);

/// An exception, which can be made without the GIL.
pub struct Failure(PyErr);

impl From<frond::Error> for Failure {
    fn from(error: frond::Error) -> Self {
        let text = error.to_string();
        Self(match error.kind() {
            ErrorKind::Input => InputError::new_err(text),
            ErrorKind::Device => DeviceError::new_err(text),
            ErrorKind::Output => OutputError::new_err(text),
            ErrorKind::Memory => pyo3::exceptions::PyMemoryError::new_err(text),
            _ => Error::new_err(text),
        })
    }
}

fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> PyResult<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => result.map_err(|failure| failure.0),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
            Err(Error::new_err(format!("this is a fault in frond: {text}")))
        }
    }
}

/// Runs short `work` on this thread.
pub fn at_once<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Failure> + Send,
) -> PyResult<T> {
    py.detach(|| guarded(work))
}

/// What the thread that works and Python's tell each other.
#[derive(Default)]
pub struct Watch {
    /// The bits of the share that is done.
    fraction: AtomicU64,
    stopped: AtomicBool,
}

impl Watch {
    pub fn goes_on(&self, fraction: f64) -> bool {
        self.fraction.store(fraction.to_bits(), Relaxed);
        !self.is_stopped()
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }
}

/// Runs `work` on another thread. This one meanwhile handles signals, and calls `tell` with the
/// share that is done. An exception from either stops the work.
pub fn in_background<T: Send + 'static>(
    py: Python<'_>,
    tell: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Watch) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let (watch, (sender, results)) = (Arc::new(Watch::default()), channel());
    let shared = watch.clone();
    let thread = std::thread::Builder::new().name("frond".into()).stack_size(STACK_BYTES);
    let thread = thread.spawn(move || drop(sender.send(guarded(|| work(&shared)))))?;
    let results = Mutex::new(results);
    let receive = |patience| {
        py.detach(|| results.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(patience))
    };
    loop {
        match receive(POLL) {
            Ok(result) => {
                let _ = thread.join();
                return result;
            }
            Err(RecvTimeoutError::Disconnected) => return Err(Error::new_err("the work was lost")),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let fraction = f64::from_bits(watch.fraction.load(Relaxed));
        let told =
            py.check_signals().and_then(|()| tell.map(|tell| tell.call1((fraction,))).transpose());
        if let Err(exception) = told {
            watch.stopped.store(true, Relaxed);
            let _ = receive(STOPPING);
            return Err(exception);
        }
    }
}

/// The adapter that was asked for, and the device once it is open.
static DEVICE: Mutex<(Option<String>, Option<Gpu>)> = Mutex::new((None, None));
/// The process that opened it, or 0.
static OWNER: AtomicU32 = AtomicU32::new(0);

/// A driver's threads do not survive a fork, so a call in the child would hang.
fn check_owner() -> Result<(), Failure> {
    let own = std::process::id();
    match OWNER.compare_exchange(0, own, Relaxed, Relaxed) {
        Err(owner) if owner != own => Err(Failure(DeviceError::new_err(
            "the device cannot be used after a fork; start processes with multiprocessing's \"spawn\" method",
        ))),
        _ => Ok(()),
    }
}

/// The device, which is opened on first use and again after it is lost.
pub fn device() -> Result<Gpu, Failure> {
    check_owner()?;
    let (which, open) = &mut *DEVICE.lock().unwrap_or_else(PoisonError::into_inner);
    open.take_if(|gpu| gpu.is_lost());
    let gpu = open.take().map_or_else(|| which.as_deref().map_or_else(Gpu::new, Gpu::named), Ok)?;
    Ok(open.insert(gpu).clone())
}

#[pyfunction]
pub fn use_device(py: Python<'_>, which: String) -> PyResult<String> {
    at_once(py, || {
        check_owner()?;
        let gpu = Gpu::named(&which)?;
        *DEVICE.lock().unwrap_or_else(PoisonError::into_inner) = (Some(which), Some(gpu.clone()));
        Ok(gpu.name())
    })
}
