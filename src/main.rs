//! The `frond` command: a thin client of the library.

mod cli;

fn main() -> std::process::ExitCode {
    // Mesa's layer for ordering devices prints errors where there is no desktop session, and
    // frond orders adapters itself.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    // wgpu panics where a poll finds the device lost. The library catches that, and goes on.
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.payload_as_str().is_some_and(|text| text.starts_with("Error in Device::poll")) {
            print(panic);
        }
    }));
    cli::run()
}
