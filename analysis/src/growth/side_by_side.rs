//! Independent tasks on several threads, with their results taken in order.

use rayon::{ThreadPool, ThreadPoolBuilder};
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;

/// Does the tasks, `workers` at a time, and hands each result to `take` in order. Once `take` breaks, the tasks under
/// way are cancelled through their flag. The current pool's threads are shared out.
pub(super) fn in_order<Task: Sync, Done: Send, End>(
    tasks: &[Task],
    workers: usize,
    work: impl Fn(&Task, &AtomicBool) -> Done + Sync,
    mut take: impl FnMut(Done) -> ControlFlow<End>,
) -> ControlFlow<End> {
    let cancel = AtomicBool::new(false);
    let Some(pools) = pools(workers) else {
        for task in tasks {
            take(work(task, &cancel))?;
        }
        return ControlFlow::Continue(());
    };

    let next = AtomicUsize::new(0);
    let (sender, receiver) = mpsc::channel();
    std::thread::scope(|scope| {
        for pool in &pools {
            let (sender, work, next, cancel) = (sender.clone(), &work, &next, &cancel);
            scope.spawn(move || {
                while !cancel.load(Ordering::Relaxed) {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let Some(task) = tasks.get(index) else { return };
                    if sender.send((index, pool.install(|| work(task, cancel)))).is_err() {
                        return;
                    }
                }
            });
        }
        drop(sender);

        let flow = take_in_order(&receiver, take);
        cancel.store(true, Ordering::Relaxed);
        flow
    })
}

/// A pool for each worker; `None` if there is only one, or the threads cannot be had.
fn pools(workers: usize) -> Option<Vec<ThreadPool>> {
    if workers < 2 {
        return None;
    }
    let threads = (rayon::current_num_threads() / workers).max(1);
    (0..workers).map(|_| ThreadPoolBuilder::new().num_threads(threads).build().ok()).collect()
}

fn take_in_order<Done, End>(
    results: &mpsc::Receiver<(usize, Done)>,
    mut take: impl FnMut(Done) -> ControlFlow<End>,
) -> ControlFlow<End> {
    let (mut early, mut due) = (BTreeMap::new(), 0);
    for (index, done) in results {
        early.insert(index, done);
        while let Some(done) = early.remove(&due) {
            take(done)?;
            due += 1;
        }
    }
    ControlFlow::Continue(())
}
