//! A child process with caps on its time and memory.
//!
//! The child is a fork that starts no program, since a program that uses karb as a library has none to start.
//! Other threads of the parent may hold locks at that moment, which would stay held in the child. The C library
//! frees its own, and the caller holds Gmsh's. The child must take no other, so it never allocates through
//! Rust, whose allocator is the host program's choice.

use libc::{c_int, pid_t};
use std::ffi::CStr;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

/// The most bytes in a file that the child writes: those of the largest mesh file that karb reads.
const LARGEST_FILE: u64 = 1 << 30;
/// How often the parent looks whether the child has ended: short beside the time of the smallest mesh.
const POLL: Duration = Duration::from_millis(2);
/// The first descriptor after standard input, output and error.
const FIRST_FREE: c_int = 3;
/// One more than Linux's highest signal.
const SIGNALS: c_int = 65;

/// What a child starts with.
pub(super) struct Surroundings<'a> {
    /// Its current folder.
    pub folder: &'a CStr,
    /// Where its standard error goes. Its other streams lead nowhere.
    pub log: &'a File,
    /// The one other descriptor that it keeps.
    pub kept: Option<c_int>,
    /// The bytes that it may take beyond those that it is born with.
    pub memory: u64,
    pub time: Duration,
}

/// How a child ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// By itself, or in a way that the host program keeps from us by reaping its children.
    Exited,
    OutOfTime,
    /// The kernel ended it for starting a program.
    StartedProgram,
    WroteTooMuch,
    /// By this other signal.
    Crashed(i32),
}

/// A child that has not been waited for. It dies with the thread that started it.
pub(super) struct Child {
    id: pid_t,
    deadline: Instant,
}

impl Child {
    /// Starts a child that does `work` and ends. That must neither allocate through Rust nor take a lock.
    pub fn start(surroundings: &Surroundings, work: impl FnOnce()) -> io::Result<Self> {
        // A duplicate is never one of the standard streams, even in a program that has closed those.
        let nowhere = File::options().read(true).write(true).open("/dev/null")?.try_clone()?;
        let log = surroundings.log.try_clone()?;
        let address_space = address_space().saturating_add(surroundings.memory);
        let parent = std::process::id() as pid_t;

        // SAFETY: the child keeps to what the head of this file allows, and never returns from here.
        match unsafe { libc::fork() } {
            -1 => Err(io::Error::last_os_error()),
            0 => {
                // The processor's cap holds even while the parent is suspended, and its clock with it.
                let is_ready = detach(parent, surroundings.folder)
                    && replace_descriptors(&nowhere, &log, surroundings.kept)
                    && cap(libc::RLIMIT_AS as c_int, address_space)
                    && cap(libc::RLIMIT_CPU as c_int, 2 * surroundings.time.as_secs() + 2)
                    && cap(libc::RLIMIT_FSIZE as c_int, LARGEST_FILE)
                    && cap(libc::RLIMIT_CORE as c_int, 0);
                let has_worked = is_ready && catch_unwind(AssertUnwindSafe(work)).is_ok();
                // SAFETY: this ends the process without running the parent's destructors.
                unsafe { libc::_exit(c_int::from(!has_worked)) }
            }
            id => Ok(Self { id, deadline: Instant::now() + surroundings.time }),
        }
    }

    /// Waits until the child ends, or ends it when its time is up.
    pub fn wait(self) -> Ending {
        let (mut status, mut is_late) = (0, false);
        // SAFETY: the pointer is to a live integer.
        while unsafe { libc::waitpid(self.id, &mut status, libc::WNOHANG) } == 0 {
            if !is_late && Instant::now() >= self.deadline {
                is_late = true;
                // SAFETY: the child has not been reaped, so the number is still its own.
                unsafe { libc::kill(self.id, libc::SIGKILL) };
            }
            std::thread::sleep(POLL);
        }

        if is_late {
            return Ending::OutOfTime;
        }
        if !libc::WIFSIGNALED(status) {
            return Ending::Exited;
        }
        match libc::WTERMSIG(status) {
            libc::SIGSYS => Ending::StartedProgram,
            libc::SIGXFSZ => Ending::WroteTooMuch,
            signal => Ending::Crashed(signal),
        }
    }
}

/// The bytes that this process has mapped, with all of which a child is born.
fn address_space() -> u64 {
    /// Assumed where `/proc` is not mounted: more than karb maps by itself.
    const UNKNOWN: u64 = 16 << 30;

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let size = status.lines().find_map(|line| line.strip_prefix("VmSize:")).unwrap_or_default();
    match size.trim().trim_end_matches(" kB").parse::<u64>() {
        Ok(kilobytes) => kilobytes << 10,
        Err(_) => UNKNOWN,
    }
}

/// Makes the child die with its parent, and drops the parent's signal handlers, environment and folder.
fn detach(parent: pid_t, folder: &CStr) -> bool {
    unsafe extern "C" {
        static mut environ: *const *const libc::c_char;
    }
    /// A list of strings that holds only its closing null.
    static NO_VARIABLES: usize = 0;

    // SAFETY: the child has one thread, every pointer is to a live value, and zeros are a valid `sigaction`.
    unsafe {
        for signal in 1..SIGNALS {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            // What the parent ignores, as under `nohup`, stays ignored; but a cut file must not pass for whole.
            if action.sa_sigaction != libc::SIG_IGN || signal == libc::SIGXFSZ {
                libc::signal(signal, libc::SIG_DFL);
            }
        }
        environ = (&raw const NO_VARIABLES).cast();

        // The parent may have died before the request was made.
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL, 0, 0, 0) == 0
            && libc::getppid() == parent
            && libc::prctl(libc::PR_SET_DUMPABLE, 0, 0, 0, 0) == 0
            && libc::chdir(folder.as_ptr()) == 0
    }
}

/// Gives the child its standard streams, and closes the parent's files and sockets.
fn replace_descriptors(nowhere: &File, log: &File, kept: Option<c_int>) -> bool {
    let streams = [nowhere, nowhere, log];
    for (number, file) in (0..).zip(streams) {
        // SAFETY: the child has one thread, which is done with whatever had this number.
        if unsafe { libc::dup2(file.as_raw_fd(), number) } != number {
            return false;
        }
    }

    match kept {
        Some(kept) => {
            close_range(FIRST_FREE, kept - 1);
            close_range(FIRST_FREE.max(kept + 1), c_int::MAX);
        }
        None => close_range(FIRST_FREE, c_int::MAX),
    }
    true
}

fn close_range(first: c_int, last: c_int) {
    // SAFETY: the child never drops or uses the values that own these descriptors.
    unsafe {
        if first > last || libc::syscall(libc::SYS_close_range, first, last, 0) == 0 {
            return;
        }
        // Linux before 5.9 closes one at a time.
        let most = libc::sysconf(libc::_SC_OPEN_MAX).min(last.into()) as c_int;
        for descriptor in first..=most {
            libc::close(descriptor);
        }
    }
}

/// Lowers a limit for good. One that is lower already stays.
fn cap(resource: c_int, most: u64) -> bool {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: both pointers are to a live value.
    unsafe {
        if libc::getrlimit(resource as _, &mut limit) != 0 {
            return false;
        }
        let most = most.min(limit.rlim_cur);
        libc::setrlimit(resource as _, &libc::rlimit { rlim_cur: most, rlim_max: most }) == 0
    }
}
