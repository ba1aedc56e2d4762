//! How the process meets the signals and limits that a shell or a batch system sets for it.

use netplace_io::output::staging::abandon_and_exit;

const INTERRUPTED: i32 = 130;

/// From here on, a signal to stop removes unfinished work first. Signals that the parent had us ignore, as `nohup` and
/// a script's `&` do, stay ignored.
pub(crate) fn prepare() {
    #[cfg(unix)]
    let ignored = unix::ignored_signals();
    // Without a handler the only loss is a hidden folder left behind.
    _ = ctrlc::set_handler(|| abandon_and_exit(INTERRUPTED));
    #[cfg(unix)]
    {
        for signal in ignored {
            unix::ignore(signal);
        }
        // A write past `ulimit -f` then fails as on a full disk, and does not kill the process.
        unix::ignore(libc::SIGXFSZ);
    }
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unix::spare_address_space();
}

/// The standard library has no safe form of these calls.
#[cfg(unix)]
#[allow(unsafe_code)]
mod unix {
    use libc::c_int;

    /// Among those that `ctrlc` takes over.
    pub(super) fn ignored_signals() -> Vec<c_int> {
        [libc::SIGHUP, libc::SIGINT, libc::SIGTERM].into_iter().filter(|&signal| is_ignored(signal)).collect()
    }

    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills in the present one.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
        }
    }

    pub(super) fn ignore(signal: c_int) {
        // SAFETY: no handler is installed, so no code of ours runs inside a signal.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }

    /// glibc reserves 64 MB of addresses for each thread's heap, which on many cores would use up `ulimit -v`.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    pub(super) fn spare_address_space() {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `getrlimit` writes only to `limit`, and `mallopt` affects only heaps that are yet to be made.
        unsafe {
            if libc::getrlimit(libc::RLIMIT_AS, &mut limit) == 0 && limit.rlim_cur != libc::RLIM_INFINITY {
                libc::mallopt(libc::M_ARENA_MAX, 1);
            }
        }
    }
}
