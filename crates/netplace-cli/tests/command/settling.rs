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
    assert_warning(&desk.json(&format!("embed er:n=3000,k=10 voronoi:n=12 {local}")), "does not join the regions");
    assert_warning(
        &desk.json(&format!("embed ws:n=2000,k=8,p=0 voronoi:n=12 {local} --sweeps 0")),
        "leave out --sweeps",
    );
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
        ("--like rank --sweeps 4294967295", ["--sweeps", "a million"]),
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
fn the_sweeps_taken_are_reported_and_repeat_the_run() {
    let desk = Desk::new();
    let sweeps = desk.json(&format!("{EMBED} --like rank --runs 3 --run 2 --no-report"))["sweeps"].clone();
    let homes = desk.read("out/assignment.csv");
    assert!((10..100).contains(&sweeps.as_u64().unwrap()));
    desk.json(&format!("{EMBED} --like rank --run 2 --sweeps {sweeps} --no-report"));
    assert_eq!(desk.read("out/assignment.csv"), homes);
}

#[test]
fn a_map_without_distances_is_settled_like_a_table_with_no_warning() {
    let desk = Desk::with(&[
        ("dorms.csv", "id,population,lat,lon\na,1,,\nb,1,,\nc,2,,\n"),
        ("seen.csv", "from,to,ties\na,a,20\nb,b,20\nc,c,45\na,b,5\na,c,5\nb,c,5\n"),
    ]);
    let embed = "embed ws:n=400,k=6,p=0.05,seed=1 dorms.csv --seed 1 --force --no-report --out out";
    assert!(desk.json(&format!("{embed} --like seen.csv --strict"))["region_overlap"].as_f64().unwrap() > 0.97);
    assert_warning(&desk.json(&format!("{embed} --like rank")), "separate pieces");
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
    let said = desk.says(fit);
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

fn settle(network: &str, map: &str, flags: &str) -> String {
    format!("embed {network} {map} {flags} --seed 1 --no-report --force --out out")
}

#[test]
fn few_people_spread_over_the_whole_map_and_a_low_region_overlap_is_a_warning() {
    let desk = Desk::new();
    let summary = desk.json(&settle("ring:n=100", "grid:rows=100,cols=100", "--like rank"));
    let mut columns: Vec<u32> = desk.numbers("out/assignment.csv", "place").iter().map(|&id| id as u32 % 100).collect();
    columns.sort_unstable();
    columns.dedup();
    // A hundred draws from a hundred columns hit 63 of them, with a standard deviation of 3.
    assert!(columns.len() > 50, "{columns:?}");
    assert_warning(&summary, "with 100 ties the network cannot fill");
}

#[test]
fn overlaps_are_those_of_one_run_with_the_users_own_table_on_any_scale() {
    let desk = Desk::new();
    let map = "voronoi:n=100,seed=1";
    desk.json(&settle("er:n=300,k=6,seed=2", map, "-q 0.5"));
    desk.change_ties("out/ties.csv", "table.csv", |_, ties| Some(ties));
    let table_of = |file: &str| -> std::collections::BTreeMap<_, _> {
        let pairs = desk.column(file, "place_a").into_iter().zip(desk.column(file, "place_b"));
        let ties = desk.numbers(file, "ties");
        pairs.zip(ties.iter().map(|count| count / ties.iter().sum::<f64>())).collect()
    };

    let summary = desk.json(&settle(SMALL_WORLD, map, "--like table.csv --sweeps 30"));
    let (target, achieved, homes) = (table_of("table.csv"), table_of("out/ties.csv"), desk.read("out/assignment.csv"));
    // With so few places, each is a region.
    let overlap = target.iter().map(|(pair, share)| share.min(achieved.get(pair).copied().unwrap_or(0.0))).sum();
    assert_near(&summary["region_overlap"], overlap, 1e-9);

    for factor in [1000.0, 1.0 / 1024.0] {
        desk.change_ties("table.csv", "scaled.csv", |_, ties| Some(factor * ties));
        desk.json(&settle(SMALL_WORLD, map, "--like scaled.csv --sweeps 30"));
        assert!(desk.read("out/assignment.csv") == homes, "times {factor}");
    }
    let of_many = desk.json(&settle(SMALL_WORLD, map, "--like table.csv --sweeps 30 --runs 10"));
    for key in ["region_overlap", "distance_overlap"] {
        assert_eq!(of_many[key], summary[key]);
    }
}

#[test]
fn the_share_of_people_misplaced_does_not_fall_with_more_runs() {
    let desk = Desk::new();
    let [one, many] =
        [1, 30].map(|runs| desk.json(&settle(SMALL_WORLD, TWENTY_PLACES, &format!("-q 1 --runs {runs}"))));
    assert_eq!(one["misplaced_share"], many["misplaced_share"]);
    assert!(many["misplaced_share_of_mean"].as_f64() < many["misplaced_share"].as_f64());
}

#[test]
fn distant_empty_places_change_no_law() {
    let towns: String = (0..9).map(|at| format!("t{at},100,{},{}\n", 1000 + at % 3, 1000 + at / 3)).collect();
    let desert: String = (0..10).map(|at| format!("d{at},0,{},5000\n", 1000 * at)).collect();
    let desk = Desk::with(&[
        ("towns.csv", &format!("id,population,x,y\n{towns}")),
        ("all.csv", &format!("id,population,x,y\n{towns}{desert}")),
    ]);
    for law in ["gravity:exponent=1", "rank"] {
        let [without, with] =
            ["towns.csv", "all.csv"].map(|map| desk.json(&settle("ring:n=90", map, &format!("--like {law}"))));
        assert_near(&with["wanted_within_share"], without["wanted_within_share"].as_f64().unwrap(), 1e-6);
    }
}

#[test]
fn a_steep_law_on_very_unequal_places_has_finite_shares() {
    let desk = Desk::with(&[("b.csv", "hamlet,city\n"), ("sizes.csv", "id,population\nhamlet,1\ncity,1e8\n")]);
    let summary = desk.json(&settle("ring:n=90", "b.csv", "--places sizes.csv --like rank:exponent=5,home=1000"));
    assert_near(&summary["wanted_within_share"], 1.0, 1e-6);
}

#[test]
fn a_few_places_without_coordinates_leave_the_others_theirs() {
    let towns: String = (0..30).map(|at| format!("t{at},100,{},{}\n", 40 + at % 6, 10 + at / 6)).collect();
    let desk = Desk::new();
    for (people, unit, consequence) in
        [(5, "km", "is an island, and was put at an arbitrary"), (5000, "hops", "borders crossed")]
    {
        desk.write("towns.csv", format!("id,population,lat,lon\n{towns}lost,{people},,\n"));
        let summary = desk.json(&settle("ring:n=900", "towns.csv", "--like rank"));
        assert_eq!(summary["distance_unit"], unit);
        for words in ["(lost)", consequence, "add them to the table of places"] {
            assert_warning(&summary, words);
        }
    }
}

#[test]
fn hops_are_exact_past_4096_places_and_never_estimated_in_silence() {
    let desk = Desk::new();
    let shares = |places: u32| {
        desk.json(&settle("ring:n=90", &format!("ba:n={places},m=2,seed=1"), "--like rank --sweeps 0"));
        desk.numbers("out/distances.csv", "wanted")
    };
    let (below, above) = (shares(4096), shares(4097));
    assert!(below.iter().zip(&above).all(|(below, above)| (below - above).abs() < 0.002), "{below:?} {above:?}");

    desk.refuses(&settle("ring:n=90", "ba:n=10001,m=2", "--like rank"), 1, &["too short", "coordinates"]);
    desk.json("generate voronoi:n=10001 --seed 1 --out flat.csv");
    assert_warning(&desk.json(&settle("ring:n=90", "flat.csv", "--like rank --sweeps 0")), "too short on average");
}
