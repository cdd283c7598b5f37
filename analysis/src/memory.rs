//! The memory that this process may still take.

use std::path::Path;

/// The least that the machine, the control groups and the process's own limit leave, in bytes. `None` where
/// the system does not say.
pub fn free() -> Option<u64> {
    let kilobytes = |path: &str, label: &str| Some(1024 * number(Path::new(path), label)?);
    let machine = kilobytes("/proc/meminfo", "MemAvailable:");
    // Libraries, stacks and the allocator reserve about as many addresses again as they use.
    let process = number(Path::new("/proc/self/limits"), "Max address space")
        .map(|limit| (limit / 2).saturating_sub(kilobytes("/proc/self/status", "VmRSS:").unwrap_or(0)));
    [machine, in_control_groups(), process].into_iter().flatten().min()
}

/// A container or a Slurm job limits the process's own group, or one of those above it.
fn in_control_groups() -> Option<u64> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok()?;
    let own = Path::new(groups.lines().find_map(|line| line.strip_prefix("0::/"))?);
    let left = |group: &Path| {
        let folder = Path::new("/sys/fs/cgroup").join(group);
        // Cached files count towards the limit, but give way.
        let taken = number(&folder.join("memory.stat"), "anon ").unwrap_or(0);
        Some(number(&folder.join("memory.max"), "")?.saturating_sub(taken))
    };
    own.ancestors().filter_map(left).min()
}

/// The number after a label in one of the system's files.
fn number(path: &Path, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
