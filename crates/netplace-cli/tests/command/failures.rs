//! Nothing is lost, and nothing is left half written.

use std::process::Stdio;

use crate::*;

const EMBED: &str = "embed ring:n=20 ring:n=5 -q 0.5 --out out";

#[test]
fn wrong_calls_exit_with_2_and_other_errors_with_1() {
    let desk = Desk::new();
    for q in ["1.5", "-0.1", "NaN"] {
        desk.refuses(&format!("embed missing.csv ring:n=5 -q {q} --out out"), 2, &["q is", q]);
    }
    desk.refuses("embed er:n=10 ring:n=5 -q 1 --out out", 2, &["k is missing", "er:n=1000"]);
    desk.refuses("embed ring:n=9 ring:n=5 -q 1 --runs 0 --out out", 2, &["--runs"]);
    desk.refuses("expect ring:n=9 ring:n=5 -q 1 --theory degree --radius 2 --out out", 2, &["--theory network"]);
    desk.refuses("embed missing.csv ring:n=5 -q 1 --radius 2 --out-of-core --out out", 2, &["--radius", "on disk"]);
    desk.refuses("calibrate missing.csv ring:n=5 -q 1 --export mtx --out out", 2, &["--export"]);
    desk.refuses("embed missing.csv er:n=9,k=4 -q 1 --export geojson --out out", 2, &["coordinates"]);
    desk.refuses("fit ring:n=5", 2, &["--ties", "--assignment"]);
    desk.refuses("generate ring:n=5 --out a.docx", 2, &[".csv"]);
    desk.refuses("embed missing.csv ring:n=5 -q 1 --out deep/out", 1, &["missing.csv", "no such file"]);
    desk.refuses(
        "embed er:n=1e8,k=10 ring:n=5 -q 1 --max-memory 200M --out out",
        1,
        &["100,000,000 nodes", "give --max-memory"],
    );
}

#[test]
fn force_replaces_only_what_netplace_wrote() {
    let desk = Desk::with(&[("mine/ties.csv", "my own")]);
    desk.refuses("embed ring:n=20 ring:n=5 -q 0.5 --out mine --force", 1, &["in use"]);
    desk.json(EMBED);
    desk.refuses(EMBED, 1, &["--force"]);
    desk.write("out/notes.txt", "mine");
    desk.write("out/figures/edited.svg", "mine too");
    desk.json(&format!("{EMBED} --force --runs 2 --no-report"));
    assert_eq!(desk.list("out"), ["figures", "notes.txt", "populations.csv", "run.json", "ties.csv"]);
    assert_eq!(desk.list("out/figures"), ["edited.svg"]);
    desk.write("out/assignment.csv", "in the way");
    desk.refuses(&format!("{EMBED} --force"), 1, &["assignment.csv", "move it"]);
    assert_eq!([desk.read("out/assignment.csv"), desk.read("mine/ties.csv")], ["in the way", "my own"]);
}

#[cfg(unix)]
#[test]
fn private_folders_stay_private() {
    use std::os::unix::fs::PermissionsExt;
    let (desk, folders) = (Desk::new(), ["out", "out/mine"]);
    desk.json(EMBED);
    desk.write("out/mine/notes.txt", "mine");
    for name in folders.iter() {
        std::fs::set_permissions(desk.path(name), PermissionsExt::from_mode(0o700)).unwrap();
    }
    desk.json(&format!("{EMBED} --force"));
    assert_eq!(folders.map(|name| desk.path(name).metadata().unwrap().permissions().mode() & 0o777), [0o700; 2]);
}

#[cfg(unix)]
#[test]
fn a_disk_that_fills_leaves_the_earlier_result() {
    let desk = Desk::new();
    desk.json(EMBED);
    let earlier = desk.read("out/assignment.csv");
    // A limit on the size of files makes writes fail as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 100; exec \"$0\" embed ring:n=100000 ring:n=5 -q 0.5 --out out --force";
    let output = Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_netplace")])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("nothing was changed"));
    assert_eq!((desk.list(""), desk.read("out/assignment.csv")), (vec!["out".into()], earlier));
}

#[cfg(unix)]
#[test]
fn an_interruption_or_a_kill_leaves_the_earlier_result_and_no_scratch() {
    use std::os::unix::process::ExitStatusExt;

    for (signal, number) in [("-HUP", 1), ("-INT", 2), ("-KILL", 9), ("-TERM", 15)] {
        // Where the tests run in the background, they and all that they start ignore Ctrl-C.
        let is_ignored = Command::new("sh").args(["-c", &format!("kill {signal} $$")]).status().unwrap().success();
        if is_ignored {
            continue;
        }
        let desk = Desk::new();
        desk.json(EMBED);
        let earlier = desk.read("out/assignment.csv");
        let mut child = desk
            .command("embed er:n=50000,k=10 ring:n=5 -q 0.5 --runs 1000000 --out-of-core --scratch . --out out --force")
            .spawn()
            .unwrap();
        while desk.list("").len() < 2 {
            std::thread::yield_now();
        }
        std::thread::sleep(std::time::Duration::from_millis(200));
        Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status().unwrap();
        // A shell leaves its loop only if the program dies of the signal.
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(desk.read("out/assignment.csv"), earlier);
        let left: Vec<String> = desk.list("").into_iter().filter(|name| name != "out").collect();
        assert!(left.iter().all(|name| signal == "-KILL" && name.starts_with(".netplace-unfinished")), "{left:?}");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    for line in ["generate er:n=200000,k=10 --out -", "inspect er:n=200000,k=10"] {
        let mut child =
            Desk::new().command(line).current_dir(".").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        drop(child.stdout.take());
        assert!(child.wait().unwrap().success(), "{line}");
    }
}

#[test]
fn likely_slips_get_the_right_call() {
    let desk = Desk::new();
    for (line, hint) in [
        ("fit friends.csv map.shp --ties t.csv", "netplace fit map.shp --network friends.csv --ties FILE"),
        ("fit map.shp --ties t.csv -q 0.5", "fit finds q"),
        ("compare a.csv map.shp t.csv -q 0.5 --out out", "--ties t.csv"),
        ("embed a.csv map.shp --ties t.csv --out out", "--like FILE"),
        ("expect a.csv map.shp --like rank --out out", "netplace embed A B --like LAW --runs"),
    ] {
        desk.refuses(line, 2, &[hint]);
    }
}
