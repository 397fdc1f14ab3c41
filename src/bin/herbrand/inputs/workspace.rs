//! A temporary folder and the processes that use it. Neither outlives the command, even if a signal
//! ends that.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Read, Seek};
use std::path::{self, Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;
use tempfile::{NamedTempFile, TempDir, TempPath};
use wait4::{ResUse, Wait4};

pub(super) struct Workspace {
    path: PathBuf,
    resources: Arc<Mutex<Resources>>,
}

struct Resources {
    folder: Option<TempDir>,
    children: HashMap<u32, Child>,
}

/// What a process that has succeeded leaves.
pub(crate) struct Finished {
    pub(crate) output: Vec<u8>,
    /// What it wrote to standard error.
    pub(crate) log: String,
    pub(crate) cpu_time: Duration,
}

impl Workspace {
    /// `files` has the names and the contents of what the folder holds.
    pub(super) fn new(files: &[(&str, &str)]) -> Result<Self, String> {
        Self::try_new(files).map_err(unwritable)
    }

    fn try_new(files: &[(&str, &str)]) -> io::Result<Self> {
        // Signals are caught from here on, and handled once there is something to remove.
        let mut signals =
            Signals::new([SIGHUP, SIGINT, SIGTERM].iter().filter(|&&it| !is_ignored(it)))?;
        let folder = tempfile::tempdir()?;
        for (name, contents) in files {
            let file = folder.path().join(name);
            fs::create_dir_all(file.with_file_name(""))?;
            fs::write(file, contents)?;
        }
        let path = path::absolute(folder.path())?;
        let resources = Resources { folder: Some(folder), children: HashMap::new() };
        let resources = Arc::new(Mutex::new(resources));
        let shared = Arc::clone(&resources);
        thread::spawn(move || {
            for signal in signals.forever() {
                // The lock is held to the end, so that no other process is started.
                let mut resources = lock(&shared);
                resources.release();
                _ = emulate_default_handler(signal);
            }
        });
        Ok(Self { path, resources })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// An empty file in the folder.
    pub(super) fn new_file(&self) -> Result<TempPath, String> {
        // A file that appeared while a signal has the folder removed would keep that in place.
        let _resources = lock(&self.resources);
        NamedTempFile::new_in(&self.path).map(NamedTempFile::into_temp_path).map_err(unwritable)
    }

    /// The error is the message of the tool, if it has one.
    pub(super) fn run(&self, tool: &str, command: &mut Command) -> Result<Finished, String> {
        let (status, finished) =
            self.try_run(command).map_err(|it| format!("error: cannot run {tool}: {it}"))?;
        match finished.log.trim_end() {
            _ if status.success() => Ok(finished),
            "" => Err(format!("error: {tool} failed ({status})")),
            message => Err(message.to_owned()),
        }
    }

    /// Only one stream is a pipe, so that none can fill up unread. The other's file has no name.
    fn try_run(&self, command: &mut Command) -> io::Result<(ExitStatus, Finished)> {
        let mut stderr = tempfile::tempfile()?;
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(stderr.try_clone()?);

        let mut resources = lock(&self.resources);
        let mut child = command.spawn()?;
        let (id, mut stdout) = (child.id(), child.stdout.take().expect("it is piped"));
        resources.children.insert(id, child);
        drop(resources);

        let (mut output, mut errors) = (Vec::new(), Vec::new());
        stdout.read_to_end(&mut output)?;
        let mut child = lock(&self.resources).children.remove(&id).expect("it was inserted");
        let ResUse { status, rusage } = child.wait4()?;
        stderr.rewind()?;
        stderr.read_to_end(&mut errors)?;
        let log = String::from_utf8_lossy(&errors).into_owned();
        Ok((status, Finished { output, log, cpu_time: rusage.utime + rusage.stime }))
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        lock(&self.resources).release();
    }
}

impl Resources {
    fn release(&mut self) {
        for child in self.children.values_mut() {
            _ = child.kill().and_then(|()| child.wait());
        }
        self.folder = None;
    }
}

fn unwritable(error: io::Error) -> String {
    format!("error: cannot write a temporary file: {error}")
}

fn lock(resources: &Mutex<Resources>) -> MutexGuard<'_, Resources> {
    resources.lock().expect("no holder panics")
}

/// A signal that was ignored when we were started, as under `nohup`, has to stay so.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|it| it.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|it| u64::from_str_radix(it.trim(), 16).ok());
    mask.is_some_and(|it| it >> (signal - 1) & 1 == 1)
}
