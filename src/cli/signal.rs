//! Ctrl-C and its kin. The first keeps the work so far, and a second does not wait for that.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts, flag, low_level};

/// The number of the signal that came, or 0.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

pub fn catch() {
    let once = Arc::new(AtomicBool::new(false));
    #[cfg(unix)]
    let signals = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP];
    #[cfg(not(unix))]
    let signals = [consts::SIGINT, consts::SIGTERM];
    // Past a limit on the size of files, a write then fails as on a full disk.
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
    for signal in signals {
        // Without a handler the signal still ends the program, which is all that is lost.
        let _ = flag::register_conditional_default(signal, once.clone());
        let _ = flag::register(signal, once.clone());
        let _ = flag::register_usize(signal, CAUGHT.clone(), signal as usize);
    }
}

pub fn was_caught() -> bool {
    CAUGHT.load(Ordering::Relaxed) != 0
}

/// Dies of the signal that was caught, if one was, so that a shell's loop ends too.
pub fn pass_on() {
    if was_caught() {
        let _ = low_level::emulate_default_handler(CAUGHT.load(Ordering::Relaxed) as i32);
    }
}
