//! Under `nohup`, `ulimit` and the like.

use std::io::Write;
use std::process::Stdio;

use crate::*;

impl Desk {
    /// The command, started by a shell after `setup`.
    fn after(&self, setup: &str, line: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{setup}; exec \"$0\" {line}"), env!("CARGO_BIN_EXE_netplace")]);
        shell.current_dir(self.path("")).stdout(Stdio::piped()).stderr(Stdio::piped());
        shell
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    for signal in ["HUP", "INT"] {
        let desk = Desk::new();
        let mut command = desk.after(&format!("trap '' {signal}"), "embed - ring:n=5 -q 0.5 --out out");
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        // The hidden folder shows that the run has begun. It cannot end before its input does.
        while desk.list("").is_empty() {
            std::thread::yield_now();
        }
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(200));
        _ = child.stdin.take().unwrap().write_all(b"1 2\n2 3\n");
        assert_eq!(child.wait().unwrap().code(), Some(0), "{signal}");
        assert_eq!(desk.column("out/assignment.csv", "node"), ["1", "2", "3"]);
    }
}

#[test]
fn a_limit_on_file_size_leaves_nothing_behind() {
    let desk = Desk::new();
    let output = desk.after("ulimit -f 100", "embed ring:n=100000 ring:n=5 -q 0.5 --out out").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("nothing was changed"));
    assert_eq!(desk.list(""), [""; 0]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_addresses_is_a_budget_and_no_crash() {
    let desk = Desk::new();
    let line = "embed er:n=3000000,k=30 ring:n=5 --like rank --threads 2 --out out";
    let output = desk.after("ulimit -v 600000", line).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && message.contains("--max-memory"), "{message}");
    assert_eq!(desk.list(""), [""; 0]);
}

#[test]
fn more_nearest_places_than_fit_in_memory_are_refused() {
    let points: String = (0..60_000).map(|at| format!("p{at},{},{}\n", 1000 + at % 300, 1000 + at / 300)).collect();
    let desk = Desk::with(&[("b.csv", &format!("id,x,y\n{points}"))]);
    desk.refuses("embed ring:n=9 b.csv --nearest 50000 -q 1 --max-memory 2G --out out", 1, &["--nearest", "memory"]);
}
