//! One line on a terminal that says what a long run is doing.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::controls::replace_controls;

/// How often the line is drawn, which keeps its count of seconds current. A shorter run shows none.
const PERIOD: Duration = Duration::from_millis(500);
/// Returns to the start of the line, and erases it.
const ERASE: &str = "\r\x1b[K";
/// It fits a terminal of 80 columns. A line that wrapped could not be erased.
const MAX_WIDTH: usize = 79;

#[derive(Default)]
pub(crate) struct Progress(Mutex<String>);

impl Progress {
    pub(crate) fn show(&self, step: String) {
        *self.0.lock().expect("no holder panics") = replace_controls(&step);
    }
}

/// Shows the progress of `work` on standard error, if that is a terminal, and erases it afterwards.
pub(crate) fn with<R>(work: impl FnOnce(&Progress) -> R) -> R {
    let progress = &Progress::default();
    if !io::stderr().is_terminal() || std::env::var_os("TERM").is_some_and(|it| it == "dumb") {
        return work(progress);
    }
    thread::scope(|scope| {
        let (_while_working, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            let start = Instant::now();
            while finished.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
                let step = progress.0.lock().expect("no holder panics").clone();
                let line = format!("[{} s] {step}", start.elapsed().as_secs());
                _ = write!(io::stderr(), "{ERASE}{line:.MAX_WIDTH$}");
            }
            _ = write!(io::stderr(), "{ERASE}");
        });
        work(progress)
    })
}
