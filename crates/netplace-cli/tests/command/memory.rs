//! `--max-memory`.

use crate::*;

/// A map of 1,024 places, each of which is a region of its own.
fn many_regions() -> String {
    let rows: String = (0..1024).map(|at| format!("p{at},r{at},{},{}\n", 1000 + at % 32, 1000 + at / 32)).collect();
    format!("id,district,x,y\n{rows}")
}

#[test]
fn work_that_would_pass_the_limit_is_refused() {
    let desk = Desk::with(&[("ties.csv", "from,to,ties\n1,1,5\n1,2,3\n"), ("regions.csv", &many_regions())]);
    for (call, code, way_out) in [
        ("compare ring:n=99 grid:rows=60,cols=60 -q 0.5 --ties ties.csv", 1, "--max-memory"),
        ("fit grid:rows=60,cols=60 --ties ties.csv", 1, "--max-memory"),
        ("sweep ring:n=99 grid:rows=60,cols=60", 1, "--max-memory"),
        ("embed ring:n=99 regions.csv --place-id id --like rank --regions district", 1, "fewer --regions"),
        ("spread ring:n=99 ring:n=3 -q 0.5 --beta 1 --gamma 1 --runs 10000", 1, "fewer --runs"),
        ("spread ring:n=99 ring:n=3 -q 0.5 --beta 1 --gamma 1 --runs 5 --period 1e-6", 2, "longer"),
    ] {
        desk.refuses(&format!("{call} --max-memory 80M --threads 2 --seed 1 --out out"), code, &["memory", way_out]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_size_that_a_refusal_names_is_enough_and_no_excess_is_silent() {
    let desk = Desk::with(&[("ties.csv", "from,to,ties\n1,1,5\n1,2,3\n"), ("regions.csv", &many_regions())]);
    let run = |call: &str, limit: &str| format!("{call} --max-memory {limit} --threads 2 --seed 1 --force --out out");
    for call in [
        "compare er:n=3000,k=10 grid:rows=40,cols=40 -q 0.5 --ties ties.csv --ties-total 15000 --runs 40",
        "fit grid:rows=35,cols=35 --ties ties.csv",
        "embed ring:n=99 regions.csv --place-id id --like rank --regions district",
    ] {
        let refusal = String::from_utf8(desk.command(&run(call, "80M")).output().unwrap().stderr).unwrap();
        let needed = refusal.split_once("give --max-memory ").unwrap().1.split_whitespace().next().unwrap();
        let summary = desk.json(&run(&format!("{call} --no-report"), needed));
        assert!(!summary["warnings"].to_string().contains("at its peak"), "{summary}");
    }
    // No estimate covers the report's table of distances.
    assert_warning(&desk.json(&run("embed ring:n=99 grid:rows=56,cols=56 -q 0.5", "50M")), "--no-report");
}
