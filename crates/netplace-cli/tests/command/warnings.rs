//! Warnings apart from notes, and `--strict`.

use crate::Desk;

/// The self-loop earns a note, and so few runs a warning.
const FILES: [(&str, &str); 3] = [
    ("a.csv", "1,1\n1,2\n2,3\n"),
    ("ties.csv", "from,to,ties\n1,1,1\n1,2,1\n"),
    ("homes.csv", "node,place\n1,1\n2,2\n"),
];
const FEW_RUNS: &str = "compare a.csv ring:n=3 -q 0.5 --ties ties.csv --runs 5 --seed 1 --out out";

#[test]
fn warnings_are_marked_and_come_last() {
    let desk = Desk::with(&FILES);
    let told = String::from_utf8(desk.command(FEW_RUNS).output().unwrap().stderr).unwrap();
    assert!(told.contains("note: a.csv: dropped 1 self-loop"), "{told}");
    assert!(told.lines().last().unwrap().starts_with("warning: so few runs"), "{told}");

    let record: serde_json::Value = serde_json::from_str(&desk.read("out/run.json")).unwrap();
    let (notices, warnings) = (record["notices"].as_array().unwrap(), record["warnings"].as_array().unwrap());
    assert!(notices.len() > warnings.len() && notices.ends_with(warnings), "{record}");
    assert!(record["warnings"].to_string().contains("so few runs"));
    assert!(!record["warnings"].to_string().contains("self-loop"));
    assert_eq!(desk.json(&format!("{FEW_RUNS} --force"))["warnings"], record["warnings"]);

    let report = desk.read("out/report.html");
    let (warnings, notes) = report.split_once("<h2>Notes</h2>").unwrap();
    assert!(notes.contains("self-loop") && !notes.contains("so few runs") && warnings.contains("so few runs"));
}

#[test]
fn strict_stops_at_a_warning_and_not_at_a_note() {
    let desk = Desk::with(&FILES);
    desk.refuses(&format!("{FEW_RUNS} --strict"), 1, &["so few runs", "--strict"]);
    let of_an_input = "fit ring:n=3 --network a.csv --assignment homes.csv --out out --strict";
    desk.refuses(of_an_input, 1, &["homes.csv: has no home for 1", "--strict"]);
    crate::assert_notice(&desk.json("embed a.csv ring:n=3 -q 0.5 --out out --strict"), "self-loop");
}
