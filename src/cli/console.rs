//! Results go to stdout; progress and notes go to stderr.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::{Failure, Outcome};

/// Prints a line of the result. A reader that has had enough, such as `head`, is no failure.
pub fn say(line: impl Display) -> Outcome {
    match writeln!(io::stdout(), "{line}") {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Failure::unwritten(cause)),
        _ => Ok(()),
    }
}

pub fn complain(message: impl Display) {
    let _ = writeln!(io::stderr(), "error: {message}");
}

pub struct Console {
    quiet: bool,
    noted: RefCell<Vec<String>>,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self { quiet, noted: RefCell::default() }
    }

    /// The notes since the last call, shown or not.
    pub fn take_notes(&self) -> Vec<String> {
        self.noted.take()
    }

    pub fn tell(&self, line: impl Display) {
        if !self.quiet {
            let _ = writeln!(io::stderr(), "{line}");
        }
    }

    pub fn note(&self, note: impl Display) {
        self.tell(format_args!("note: {note}"));
        self.noted.borrow_mut().push(note.to_string());
    }

    pub fn notes(&self, notes: &[String]) {
        notes.iter().for_each(|note| self.note(note));
    }

    pub fn bar(&self) -> Bar<'_> {
        let style = ProgressStyle::with_template("{bar:32} {percent:>3}%  {msg}")
            .expect("the template is valid");
        let bar = ProgressBar::with_draw_target(Some(1000), ProgressDrawTarget::stderr())
            .with_style(style);
        Bar { console: self, bar, start: Instant::now(), lines: 0 }
    }
}

/// Progress, shown once the work turns out to be long: a bar on a terminal, else a line now and then.
pub struct Bar<'a> {
    console: &'a Console,
    bar: ProgressBar,
    start: Instant,
    lines: u64,
}

impl Bar<'_> {
    pub fn show(&mut self, fraction: f64, detail: &str) {
        let elapsed = self.start.elapsed();
        if self.console.quiet || elapsed < Duration::from_millis(700) {
            return;
        }
        let left = elapsed.as_secs_f64() * (1.0 - fraction).max(0.0) / fraction.max(1e-6);
        let message =
            format!("{:#} left  {detail}", indicatif::HumanDuration(Duration::from_secs_f64(left)));
        if !self.bar.is_hidden() {
            self.bar.set_message(message);
            self.bar.set_position((fraction * 1000.0) as u64);
        } else if elapsed.as_secs() / 10 > self.lines {
            self.lines = elapsed.as_secs() / 10;
            self.console.tell(format_args!("{:3.0}%  {message}", fraction * 100.0));
        }
    }
}

impl Drop for Bar<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
