//! What the kernel lets the child process do.
//!
//! Landlock leaves it one folder to read and one file to write. Seccomp leaves it only the system calls that
//! computing needs, so that it has no way to reach a network, another process or a file's attributes.

use landlock::{ABI, Access, AccessFs, PathBeneath, PathFd, Ruleset, RulesetAttr, RulesetCreatedAttr};
use libc::c_long;
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter, SeccompRule,
};
use std::collections::BTreeMap;
use std::os::fd::{AsRawFd, OwnedFd};
use std::path::Path;

/// Calls that act only on the process itself, or on files that Landlock lets it open. Any other call fails as
/// unknown, which makes the C library fall back on an older one where it can.
const ALLOWED: &[c_long] = &[
    libc::SYS_openat,
    libc::SYS_close,
    libc::SYS_read,
    libc::SYS_readv,
    libc::SYS_pread64,
    libc::SYS_write,
    libc::SYS_writev,
    libc::SYS_lseek,
    libc::SYS_fstat,
    libc::SYS_newfstatat,
    libc::SYS_statx,
    libc::SYS_faccessat,
    libc::SYS_getcwd,
    libc::SYS_brk,
    libc::SYS_mmap,
    libc::SYS_mremap,
    libc::SYS_munmap,
    libc::SYS_mprotect,
    libc::SYS_madvise,
    libc::SYS_clone,
    libc::SYS_futex,
    libc::SYS_set_robust_list,
    libc::SYS_rseq,
    libc::SYS_sched_getaffinity,
    libc::SYS_sched_yield,
    libc::SYS_rt_sigaction,
    libc::SYS_rt_sigprocmask,
    libc::SYS_rt_sigreturn,
    libc::SYS_restart_syscall,
    libc::SYS_clock_gettime,
    libc::SYS_clock_nanosleep,
    libc::SYS_nanosleep,
    libc::SYS_gettimeofday,
    libc::SYS_getrusage,
    libc::SYS_times,
    libc::SYS_getrandom,
    libc::SYS_getpid,
    libc::SYS_gettid,
    libc::SYS_getuid,
    libc::SYS_uname,
    libc::SYS_sysinfo,
    libc::SYS_exit,
    libc::SYS_exit_group,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_open,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_stat,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_lstat,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_access,
];

/// Calls that start a program, or lay a pipe to one. They end the child, since Gmsh would go on as if the program
/// had run.
const FATAL: &[c_long] = &[
    libc::SYS_pipe2,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_pipe,
    libc::SYS_execve,
    libc::SYS_execveat,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_fork,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_vfork,
];

/// Rules that the parent prepares, and that the child takes upon itself.
pub(super) struct Confinement {
    /// `None` where the kernel has no Landlock.
    files: Option<OwnedFd>,
    /// `None` on a processor for which no filter can be built.
    calls: Option<[BpfProgram; 2]>,
}

impl Confinement {
    /// Rules under which only the folder `inputs` can be read, and only the existing file `output` written.
    pub fn new(inputs: &Path, output: &Path) -> Self {
        Self { files: file_rules(inputs, output), calls: call_filters() }
    }

    /// Confines the calling process for good, as far as the kernel can, and tells whether all the rules hold.
    /// It allocates nothing.
    pub fn enter(&self) -> bool {
        let mut is_whole = self.files.is_some() && self.calls.is_some();

        if let Some(rules) = &self.files {
            // SAFETY: neither call takes a pointer, and the descriptor is open.
            is_whole &= unsafe {
                libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0
                    && libc::syscall(libc::SYS_landlock_restrict_self, rules.as_raw_fd(), 0) == 0
            };
        }
        for filter in self.calls.iter().flatten() {
            is_whole &= seccompiler::apply_filter(filter).is_ok();
        }
        is_whole
    }

    /// The descriptor that must stay open until the rules are entered.
    pub fn descriptor(&self) -> Option<i32> {
        self.files.as_ref().map(AsRawFd::as_raw_fd)
    }
}

fn file_rules(inputs: &Path, output: &Path) -> Option<OwnedFd> {
    // An older kernel takes the rights that it knows. Those added since belong to calls that seccomp refuses.
    let rules = Ruleset::default().handle_access(AccessFs::from_all(ABI::V5)).ok()?.create().ok()?;
    let read = PathBeneath::new(PathFd::new(inputs).ok()?, AccessFs::ReadFile);
    let write = PathBeneath::new(PathFd::new(output).ok()?, AccessFs::WriteFile | AccessFs::Truncate);
    rules.add_rule(read).ok()?.add_rule(write).ok()?.into()
}

/// The filters in the order in which they are applied: the second forbids adding any more.
fn call_filters() -> Option<[BpfProgram; 2]> {
    let processor = std::env::consts::ARCH.try_into().ok()?;
    let always = |calls: &[c_long]| calls.iter().map(|&call| (call, Vec::new())).collect::<BTreeMap<_, _>>();

    // `clone` may make a thread, but not a process.
    let thread_flag = SeccompCmpOp::MaskedEq(libc::CLONE_THREAD as u64);
    let is_no_thread = SeccompCondition::new(0, SeccompCmpArgLen::Dword, thread_flag, 0).ok()?;
    let mut fatal = always(FATAL);
    fatal.insert(libc::SYS_clone, vec![SeccompRule::new(vec![is_no_thread]).ok()?]);
    let fatal =
        SeccompFilter::new(fatal, SeccompAction::Allow, SeccompAction::KillProcess, processor).ok()?;

    let unknown = SeccompAction::Errno(libc::ENOSYS as u32);
    let allowed = SeccompFilter::new(always(ALLOWED), unknown, SeccompAction::Allow, processor).ok()?;
    Some([fatal.try_into().ok()?, allowed.try_into().ok()?])
}

#[cfg(test)]
mod tests {
    use super::Confinement;
    use std::net::{TcpListener, TcpStream};
    use std::os::unix::fs::PermissionsExt;
    use std::{fs, thread};

    /// The rules bind only the thread that enters them, so a thread can try what no script has words for.
    #[test]
    fn only_the_inputs_and_the_output_are_within_reach() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::create_dir(path("inputs")).unwrap();
        for name in ["inputs/part", "output", "marker"] {
            fs::write(path(name), "kept").unwrap();
        }
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap();
        let confinement = Confinement::new(&path("inputs"), &path("output"));

        let attempts = || {
            assert!(confinement.enter());
            assert!(fs::read(path("inputs/part")).is_ok() && fs::write(path("output"), "mesh").is_ok());
            assert!(fs::read(path("marker")).is_err() && fs::remove_file(path("marker")).is_err());
            assert!(fs::set_permissions(path("marker"), fs::Permissions::from_mode(0o600)).is_err());
            for name in ["marker", "new", "inputs/part", "inputs/new"] {
                assert!(fs::write(path(name), "changed").is_err(), "{name}");
            }
            assert!(TcpStream::connect(address).is_err());
            // SAFETY: no pointer is passed, and signal 0 only asks whether this process could be signalled.
            assert_eq!(unsafe { libc::kill(libc::getpid(), 0) }, -1);
        };
        thread::scope(|scope| scope.spawn(attempts).join()).unwrap();

        assert_eq!(fs::read_to_string(path("marker")).unwrap(), "kept");
        assert!(TcpStream::connect(address).is_ok());
    }
}
