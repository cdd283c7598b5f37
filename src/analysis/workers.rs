//! Independent jobs on several threads, with their results taken in order.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;

/// Runs the jobs `0..count`, `workers` at a time, and hands each result to `take` in order. Once `take`
/// breaks, the jobs under way are cancelled through their flag. The current pool's threads are shared out.
pub(super) fn in_order<T: Send, B>(
    count: usize,
    workers: usize,
    job: impl Fn(usize, &AtomicBool) -> T + Sync,
    mut take: impl FnMut(usize, T) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let cancel = AtomicBool::new(false);
    let workers = workers.min(count);
    let threads = rayon::current_num_threads() / workers.max(1);
    let pools: Result<Vec<_>, _> =
        (0..workers).map(|_| rayon::ThreadPoolBuilder::new().num_threads(threads.max(1)).build()).collect();
    let Some(pools) = pools.ok().filter(|pools| pools.len() > 1) else {
        return (0..count).try_for_each(|index| take(index, job(index, &cancel)));
    };
    let next = AtomicUsize::new(0);
    let (sender, receiver) = mpsc::channel();
    std::thread::scope(|scope| {
        for pool in &pools {
            let (sender, job, next, cancel) = (sender.clone(), &job, &next, &cancel);
            scope.spawn(move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let wanted = index < count && !cancel.load(Ordering::Relaxed);
                    if !wanted || sender.send((index, pool.install(|| job(index, cancel)))).is_err() {
                        break;
                    }
                }
            });
        }
        drop(sender);
        let (mut early, mut due) = (BTreeMap::new(), 0);
        let flow = receiver.iter().try_for_each(|(index, result)| {
            early.insert(index, result);
            while let Some(result) = early.remove(&due) {
                take(due, result)?;
                due += 1;
            }
            ControlFlow::Continue(())
        });
        cancel.store(true, Ordering::Relaxed);
        flow
    })
}
