//! How the process meets the signals and limits that a shell or a batch system sets for it.

use std::sync::Once;

/// From here on, a signal to stop removes unfinished work first. Signals that the parent had us ignore, as `nohup` and
/// a script's `&` do, stay ignored.
pub(crate) fn prepare() {
    static PREPARED: Once = Once::new();
    PREPARED.call_once(|| {
        // Without a handler the only loss is a hidden folder left behind.
        _ = clean_up_on_signals();
        // A write past `ulimit -f` then fails as on a full disk, and does not kill the process.
        #[cfg(unix)]
        unix::ignore(libc::SIGXFSZ);
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        unix::spare_address_space();
    });
}

/// After cleaning up, the process dies of the signal itself. A shell takes any exit code, even 130, to mean that the
/// program has dealt with Ctrl-C, and goes on with its loop.
#[cfg(unix)]
fn clean_up_on_signals() -> std::io::Result<()> {
    let stops = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM].into_iter().filter(|&signal| !unix::is_ignored(signal));
    let mut signals = signal_hook::iterator::Signals::new(stops)?;
    std::thread::Builder::new().spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        netplace_io::output::staging::abandon();
        // The first process of a container cannot die of a signal that it sends itself.
        if std::process::id() != 1 {
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
        std::process::exit(128 + signal)
    })?;
    Ok(())
}

/// Windows has no death by signal, so the process exits with the code that a Unix shell shows after Ctrl-C.
#[cfg(windows)]
fn clean_up_on_signals() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(|| {
        netplace_io::output::staging::abandon();
        std::process::exit(130)
    })
}

/// The standard library has no safe form of these calls.
#[cfg(unix)]
#[allow(unsafe_code)]
mod unix {
    use libc::c_int;

    pub(super) fn is_ignored(signal: c_int) -> bool {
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
