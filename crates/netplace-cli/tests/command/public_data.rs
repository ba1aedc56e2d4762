//! Real public files, which are not part of the repository. They are looked for in `../shared/data`, or where
//! `NETPLACE_DATA` says.

use crate::*;

const COUNTIES: &str = "data/places/county_adjacency.txt --places data/places/us_counties.csv --unmatched drop";

/// A desk with the files under `data`, if they are at hand.
fn desk() -> Option<Desk> {
    let data = std::env::var_os("NETPLACE_DATA")
        .map_or(concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/data").into(), PathBuf::from);
    if !data.is_dir() || cfg!(not(unix)) {
        // Not through `eprintln!`, which the test harness would hide.
        let notice =
            format!("SKIPPED {}: no public data at {}\n", std::thread::current().name().unwrap_or(""), data.display());
        std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
        return None;
    }
    let desk = Desk::new();
    #[cfg(unix)]
    std::os::unix::fs::symlink(data.canonicalize().unwrap(), desk.path("data")).unwrap();
    Some(desk)
}

#[test]
fn every_network_has_its_known_size() {
    let Some(desk) = desk() else { return };
    let counts = desk.read("data/counts.tsv");
    assert!(counts.lines().count() > 20);
    for row in counts.lines().skip(1) {
        let file = row.split('\t').next().unwrap();
        // The list counts shared vertices, and New York's file has borders without one.
        let exactly = if file.contains("NY_counties") { "--tolerance 0" } else { "" };
        let found = desk.json(&format!("inspect data/{file} {exactly}"));
        assert_eq!(format!("{file}\t{}\t{}", found["nodes"], found["edges"]), row);
    }
    assert_eq!(desk.json("inspect data/places/county_adjacency.txt")["components"], 17);
}

#[test]
fn facebook_is_placed_on_the_counties() {
    let Some(desk) = desk() else { return };
    let line = format!("embed data/social/facebook_combined.txt {COUNTIES} -q 0.5");
    let summary = desk.json(&format!("{line} --seed 1 --out run"));
    assert_eq!([&summary["nodes"], &summary["edges"], &summary["places"]], [4039, 88234, 3140]);
    assert!(desk.tables(&line) == desk.tables(&format!("{line} --out-of-core")));
    for (flags, local_share) in [("", 0.39), ("--sources degree", 0.46), ("--radius 2", 0.9)] {
        assert_near(
            &desk.json(&format!(
                "expect data/social/facebook_combined.txt ring:n=3 -q 1 {flags} --seed 1 --force --out expected"
            ))["local_share"],
            local_share,
            0.02,
        );
    }
}

#[test]
fn the_county_estimates_work_as_published() {
    let Some(desk) = desk() else { return };
    let map = "data/places/county_adjacency2023.txt --places data/places/co-est2023-alldata.csv --attractiveness POPESTIMATE2023 --unmatched drop";
    desk.tables(&format!("embed ring:n=9 {map} -q 1"));
    let shares = desk.numbers("out/populations.csv", "attractiveness");
    let largest = (0..shares.len()).max_by(|&a, &b| shares[a].total_cmp(&shares[b])).unwrap();
    assert_eq!((shares.len(), &desk.column("out/populations.csv", "place")[largest][..]), (3143, "06037"));
}

const NEW_YORK: &str = "data/located/NY_counties_2011.geojson --ties data/located/NY_commuting_flows_2011.csv";

#[test]
fn new_york_commutes_at_a_q_of_0_61_which_does_not_explain_it() {
    let Some(desk) = desk() else { return };
    let found = desk.json(&format!("fit {NEW_YORK}"));
    for (key, known) in [("q", 0.609), ("local_share", 0.985), ("overlap", 0.784), ("random_overlap", 0.258)] {
        assert_near(&found[key], known, 5e-3);
    }
    assert_notice(&found, "holds only within the model");
}

#[test]
fn new_york_commutes_far_more_locally_than_facebook_friends_can() {
    let Some(desk) = desk() else { return };
    let line = format!(
        "compare data/social/facebook_combined.txt {NEW_YORK} -q 0.606 --runs 200 --seed 1 --no-report --out out"
    );
    let said = String::from_utf8(desk.command(&line).output().unwrap().stdout).unwrap();
    assert!(said.lines().nth(1).unwrap().starts_with("The data is far more local than the model: 66"), "{said}");
}

#[test]
fn the_race_on_french_friendships_reaches_the_published_overlaps() {
    let Some(desk) = desk() else { return };
    let found = desk.json("fit data/located/sci_france/places.csv --nearest 6 --ties data/located/sci_france/sci.tsv");
    for (name, least) in [("walk", 0.831), ("gravity", 0.801), ("rank", 0.834)] {
        let law = found["laws"].as_array().unwrap().iter().find(|law| law["name"] == name).unwrap();
        assert!(law["overlap"].as_f64().unwrap() >= least, "{law}");
    }
}

#[test]
fn a_real_network_settles_like_french_friendships_and_a_random_one_cannot() {
    let Some(desk) = desk() else { return };
    let france = "data/located/sci_france/places.csv --nearest 6 --like data/located/sci_france/sci.tsv --seed 1 --no-report --force --out out";
    let deezer = desk.json(&format!("embed data/social/deezer_europe_edges.csv {france} --strict"));
    assert!(deezer["within_share"].as_f64().unwrap() >= 0.40, "{deezer}");
    assert_notice(&desk.json(&format!("embed er:n=30000,k=10 {france}")), "next to no communities");
}

#[test]
fn the_counties_are_calibrated_but_for_kalawao() {
    let Some(desk) = desk() else { return };
    for (q, before, after) in [(0.5, 0.064, 0.001), (0.1, 0.12, 0.006)] {
        let summary =
            desk.json(&format!("calibrate er:n=100000,k=10 {COUNTIES} -q {q} --seed 1 --force --no-report --out out"));
        assert_near(&summary["misplaced_before"], before, 0.002);
        assert_near(&summary["misplaced_after"], 0.0, after);
        assert_notice(&summary, "Kalawao");
        assert!(desk.numbers("out/populations.csv", "attractiveness").iter().all(|&share| share > 0.0));
    }
}

#[test]
fn with_people_shuffled_over_the_counties_arrival_follows_size_and_not_distance() {
    let Some(desk) = desk() else { return };
    let shuffled =
        "data/located/brightkite/borders.csv --places data/located/brightkite/places.csv --like rank --sweeps 0";
    desk.json(&format!("spread er:n=20000,k=8 {shuffled} --r0 3 --gamma 1 --runs 60 --seed 1 --no-report --out out"));
    let column = desk.column("out/outbreaks.csv", "adjusted_correlation");
    let sizes = desk.numbers("out/outbreaks.csv", "final_size");
    let outbreaks = column.iter().zip(sizes).filter(|(_, size)| *size > 1000.0);
    let correlations: Vec<f64> = outbreaks.map(|(cell, _)| cell.parse().unwrap()).collect();
    let count = correlations.len() as f64;
    let mean = correlations.iter().sum::<f64>() / count;
    let variance = correlations.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    assert!(count > 20.0 && mean.abs() < 3.5 * (variance / count).sqrt(), "{mean} over {count} outbreaks");
}
