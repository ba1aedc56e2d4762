//! `--like`, and what goes with it.

use crate::*;

const EMBED: &str = "embed ws:n=2000,k=8,p=0.05,seed=1 voronoi:n=12,seed=1 --seed 1 --force --out out";

#[test]
fn wanted_stands_against_reached() {
    let desk = Desk::new();
    let summary = desk.json(&format!("{EMBED} --like rank --strict"));
    assert!(desk.read("out/assignment.csv").starts_with("node,place\n"));
    let [wanted, reached] = ["wanted", "reached"].map(|column| desk.numbers("out/distances.csv", column));
    assert_near(&summary["wanted_within_share"], wanted[0], 1e-12);
    assert_near(&summary["within_share"], reached[0], 1e-12);
    let overlap = wanted.iter().zip(&reached).map(|(wanted, reached)| wanted.min(*reached)).sum();
    assert_near(&summary["distance_overlap"], overlap, 1e-12);
    assert!(overlap > 0.98, "{overlap}");
}

#[test]
fn a_law_that_cannot_be_matched_is_a_warning_with_its_cause() {
    let desk = Desk::new();
    let local = "--like walk:q=0.9,local=0.9 --seed 1 --force --no-report --out out";
    assert_warning(&desk.json(&format!("embed er:n=3000,k=10 voronoi:n=12 {local}")), "next to no communities");
    assert_warning(&desk.json(&format!("embed ws:n=300,k=8,p=0 voronoi:n=100 {local}")), "too few people");
    assert_warning(&desk.json(&format!("embed ws:n=2000,k=8,p=0 voronoi:n=12 {local} --sweeps 1")), "--sweeps 100");
}

#[test]
fn what_belongs_to_one_way_of_placing_is_refused_with_the_other() {
    let desk = Desk::with(&[("homes.csv", "node,place\n1,1\n")]);
    for (flags, words) in [
        ("--like rank -q 0.5", ["--like", "-q"]),
        ("--like rank --radius 2", ["--like", "--radius"]),
        ("--like rank --sources degree", ["--like", "--sources"]),
        ("--like rank --calibrate", ["--like", "--calibrate"]),
        ("-q 0.5 --known homes.csv", ["--like", "--known"]),
        ("", ["--like", "-q"]),
        ("--like gravity", ["exponent", "missing"]),
        ("--like rank --regions state", ["state", "--regions"]),
    ] {
        desk.refuses(&format!("{EMBED} {flags}"), 2, &words);
    }
    desk.refuses(&format!("{EMBED} --like rank --max-memory 100K"), 1, &["--max-memory"]);
}

#[test]
fn known_homes_are_checked_and_kept() {
    let desk = Desk::with(&[("a.csv", "u,v\nv,w\nw,x\n"), ("b.csv", "east,west\n")]);
    let embed = "embed a.csv b.csv --like rank --known homes.csv --seed 1 --no-report --out out";
    desk.write("homes.csv", "node,place\nu,east\nv,north\n");
    desk.refuses(embed, 1, &["homes.csv", "line 3", "north"]);
    desk.write("homes.csv", "node,place\nu,east\nzed,west\n");
    desk.refuses(embed, 1, &["homes.csv", "zed"]);
    desk.write("homes.csv", "node,place\nu,east\nv,east\nx,east\n");
    assert_warning(&desk.json(embed), "pass the quota of 1 place by 1");
    assert_eq!(desk.column("out/assignment.csv", "place"), ["east", "east", "west", "east"]);
}

#[test]
fn regions_come_from_a_column() {
    let map = squares(json!([{"name": "a", "state": "N"}, {"name": "b", "state": "N"}, {"name": "c", "state": "S"}]));
    let desk = Desk::with(&[("map.geojson", &map)]);
    let embed = "embed ring:n=90 map.geojson --like rank --force --no-report --out out";
    assert_eq!(desk.json(embed)["regions"], 3);
    assert_eq!(desk.json(&format!("{embed} --regions state"))["regions"], 2);
}

#[test]
fn the_command_that_fit_ends_with_runs_and_settles_like_the_data() {
    let desk = Desk::new();
    let truth = desk.json(&format!("{EMBED} --like gravity:exponent=1.5,home=2 --no-report"));
    let fit = "fit voronoi:n=12,seed=1 --ties out/ties.csv --network ws:n=2000,k=8,p=0.05,seed=1 --seed 1";
    let said = String::from_utf8(desk.command(fit).output().unwrap().stdout).unwrap();
    let pasted = said.lines().find_map(|line| line.split_once(": netplace ")).unwrap().1.replace('\'', "");
    assert!(pasted.contains("--like gravity:"), "{said}");
    assert_near(&desk.json(&pasted)["wanted_within_share"], truth["within_share"].as_f64().unwrap(), 0.01);
}

#[test]
fn any_run_of_an_ensemble_gives_the_homes_that_spread_used() {
    let desk = Desk::new();
    for way in ["-q 0.5", "--like rank --sweeps 30"] {
        desk.json(&format!("{} {way} --r0 2 --gamma 1 --runs 6 --no-report", EMBED.replace("embed", "spread")));
        let [person, place] =
            ["first_case", "first_place"].map(|name| desk.column("out/outbreaks.csv", name).remove(5));
        desk.json(&format!("{EMBED} {way} --run 5 --no-report"));
        let row = desk.column("out/assignment.csv", "node").iter().position(|node| *node == person).unwrap();
        assert_eq!(desk.column("out/assignment.csv", "place")[row], place);
    }
}
