//! Does independent jobs on all processors.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

/// Runs `job` on each item with its index. The error is that of the first item that has one.
pub(crate) fn try_map<T: Sync, R: Send>(
    items: &[T],
    job: impl Fn(usize, &T) -> Result<R, String> + Sync,
) -> Result<Vec<R>, String> {
    let mut results = Vec::from_iter(items.iter().map(|_| None));
    let queue = Mutex::new(items.iter().enumerate().zip(&mut results));
    let has_failed = AtomicBool::new(false);
    let next = || queue.lock().expect("no worker panics").next();
    let work = || {
        while !has_failed.load(Ordering::Relaxed)
            && let Some(((index, item), slot)) = next()
        {
            let result = slot.insert(job(index, item));
            has_failed.fetch_or(result.is_err(), Ordering::Relaxed);
        }
    };
    let workers = thread::available_parallelism().map_or(1, usize::from).min(items.len());
    thread::scope(|scope| (0..workers).for_each(|_| _ = scope.spawn(work)));
    results.into_iter().flatten().collect()
}
