//! Maps, and tables of places joined to them.

use crate::*;

const EMBED: &str = "embed ring:n=200 b.txt --places places.csv -q 0.5 --seed 1 --no-report --force --out out";

fn desk(borders: &str, places: &str) -> Desk {
    Desk::with(&[("b.txt", borders), ("places.csv", places)])
}

/// Checks each place's attractiveness against `sizes`, and returns the summary.
#[track_caller]
fn gives(desk: &Desk, flags: &str, places: &[&str], sizes: &[f64]) -> Value {
    let sizes: Vec<_> = places.iter().copied().zip(sizes.iter().copied()).collect();
    desk.weighs(&format!("b.txt --places places.csv {flags}"), &sizes)
}

#[test]
fn ids_are_joined_by_label_or_by_their_only_possible_value() {
    gives(&desk("2 10\n10 1\n", "id,population\n1,1\n2,2\n10,7\n"), "", &["1", "2", "10"], &[1.0, 2.0, 7.0]);
    let summary =
        gives(&desk("01001 01003\n", "id,population\n1003.0,3\n1001,1\n"), "", &["01001", "01003"], &[1.0, 3.0]);
    assert_notice(&summary, "by value");
    gives(&desk("100000 5\n", "id,population\n1e+05,3\n5,1\n"), "", &["5", "100000"], &[1.0, 3.0]);
    desk("007 07\n07 1\n", "id,population\n7,3\n1,1\n").refuses(EMBED, 1, &["--unmatched"]);
}

#[test]
fn the_header_and_the_ids_are_found_or_given() {
    gives(&desk("a b\n", ",population\na,1\nb,2\n"), "", &["a", "b"], &[1.0, 2.0]);
    gives(&desk("a b\n", "id\tpopulation\t\na\t1\t2019\nb\t9\t2020\n"), "", &["a", "b"], &[1.0, 9.0]);
    gives(&desk("Bibb Long\n", "Bibb,1\nLong,2\n"), "", &["Bibb", "Long"], &[1.0, 2.0]);
    gives(&desk("1 2\n", "id,zone,population\n0,2,20\n1,1,10\n"), "", &["1", "2"], &[1.0, 2.0]);
    let doubtful = desk("1 2\n", "id,zone,population,jobs\n1,2,20,30\n2,1,10,40\n");
    doubtful.refuses(EMBED, 1, &["two ways that disagree", "its zone", "--place-id"]);
    gives(&doubtful, "--place-id id", &["1", "2"], &[2.0, 1.0]);
    gives(&doubtful, "--places-columns zone,jobs", &["1", "2"], &[4.0, 3.0]);
    doubtful.refuses(&format!("{EMBED} --places-columns nope"), 1, &["nope"]);
}

#[test]
fn all_coordinates_share_one_decimal_mark() {
    let desk = Desk::with(&[("b.csv", "id;x;y\na;1,5;2,25\nb;1,234;2,5\nc;3,1;3,125\n")]);
    desk.json("embed ring:n=9 b.csv -q 1 --export geojson --no-report --out out");
    let map: Value = serde_json::from_str(&desk.read("out/places.geojson")).unwrap();
    let points = [0, 1, 2].map(|place| &map["features"][place]["geometry"]["coordinates"]);
    assert_eq!(json!(points), json!([[1.5, 2.25], [1.234, 2.5], [3.1, 3.125]]));
}

#[test]
fn unmatched_places_are_listed_or_kept_or_dropped() {
    let desk = desk("1 2\n2 46113\n", "id,population\n1,1\n2,1\n46102,2\n");
    desk.refuses(EMBED, 1, &["46113", "46102", "--unmatched"]);
    gives(&desk, "--unmatched drop", &["1", "2"], &[1.0, 1.0]);
    gives(&desk, "--unmatched keep", &["1", "2", "46102", "46113"], &[1.0, 1.0, 2.0, 0.0]);
    assert_eq!(desk.numbers("out/populations.csv", "population")[3], 0.0);
}

#[test]
fn numbers_are_read_where_the_column_settles_them() {
    let cases = [
        ("id,population\na,\"1,234\"\nb,\"2,000,000\"\n", [1234.0, 2e6]),
        ("id,population\na,1 234\nb,7\n", [1234.0, 7.0]),
        ("id;population\na;1.234,5\nb;2.000\n", [1234.5, 2000.0]),
        ("id,population\na,1.2e3\nb,7\n", [1200.0, 7.0]),
        ("Counties in 2020\n\nid;name;Population\n;;\na;A;0,5\n\nb;B;7\n", [0.5, 7.0]),
    ];
    for (table, sizes) in cases.iter() {
        _ = gives(&desk("a b\n", table), "", &["a", "b"], sizes);
    }
    let unsettled = desk("a b\n", "id\tpopulation\na\t1,234\nb\t7\n");
    unsettled.refuses(EMBED, 1, &["line 2", "1,234", "--places-decimal"]);
    gives(&unsettled, "--places-decimal .", &["a", "b"], &[1234.0, 7.0]);
}

#[test]
fn bad_populations_are_refused_with_their_line() {
    for (rows, line) in [
        ("a,1\nb,\n", 3),
        ("a,-1\nb,1\n", 2),
        ("a,1\nb,NaN\n", 3),
        ("a,0\nb,0\n", 2),
        ("a,1\nb,1\na,2\n", 4),
        ("a,1\nb,many\n", 3),
    ] {
        desk("a b\n", &format!("id,population\n{rows}")).refuses(EMBED, 1, &[&format!("places.csv, line {line}")]);
    }
}

#[test]
fn the_attractiveness_is_always_said() {
    let desk = desk("a b\nb c\n", "id,jobs,population\na,1,4\nb,2,5\nc,3,6\n");
    for (flags, sizes, words) in [
        ("", [4.0, 5.0, 6.0], "population in places.csv"),
        ("--attractiveness jobs", [1.0, 2.0, 3.0], "jobs in places.csv"),
        ("--attractiveness uniform", [1.0; 3], "uniform"),
        ("--attractiveness degree", [1.0, 2.0, 1.0], "the number of neighbours"),
    ] {
        assert_eq!(gives(&desk, flags, &["a", "b", "c"], &sizes)["attractiveness"], words);
    }
    desk.refuses(&format!("{EMBED} --attractiveness size"), 1, &["size", "jobs"]);
}

#[test]
fn the_census_files_are_read_as_published() {
    let estimates = "SUMLEV,STATE,COUNTY,CTYNAME,POP2023\n040,01,000,State,9\n050,01,001,A,4\n050,01,003,B,5\n";
    let blocks = "\"A, AL\"\t01001\t\"A, AL\"\t01001\n\t\t\"B, AL\"\t01003\n\t01003\t\"A, AL\"\t01001\n";
    let rows = "County Name|County GEOID|Neighbor Name|Neighbor GEOID\nA, AL|01001|B, AL|01003\t\n";
    for borders in [blocks, rows] {
        gives(&desk(borders, estimates), "--attractiveness POP2023", &["01001", "01003"], &[4.0, 5.0]);
    }
}

#[test]
fn polygons_adjoin_at_a_corner_or_along_a_side() {
    let square = |(id, x, y): (&str, i32, i32)| {
        let ring = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1], [x, y]];
        json!({ "type": "Feature", "properties": { "id": id, "population": 1 + x }, "geometry": { "type": "Polygon", "coordinates": [ring] } })
    };
    let features = [("a", 0, 0), ("b", 1, 0), ("c", 0, 1), ("d", 1, 1), ("island", 5, 5)].map(square);
    let desk = Desk::with(&[("b.json", &json!({ "type": "FeatureCollection", "features": features }).to_string())]);
    assert_eq!(desk.json("inspect b.json")["edges"], 6);
    assert_eq!(desk.json("inspect b.json --contiguity rook")["edges"], 4);
    assert_eq!(desk.json("embed ring:n=9 b.json -q 1 --out out")["attractiveness"], "population in b.json");
}

#[test]
fn points_are_joined_by_delaunay_or_to_their_nearest() {
    // Three corners and a point inside them.
    let desk = Desk::with(&[("b.csv", "id,x,y\na,0,0\nb,10,0\nc,5,9\nd,5,3\n")]);
    assert_eq!(desk.json("inspect b.csv")["edges"], 6);
    assert_eq!(desk.json("inspect b.csv --nearest 1")["edges"], 3);
    for (rows, words) in [("", "no rows"), ("a,0,0,1\nb,1,1,2\nTotal,,,3\n", "is a total")] {
        desk.write("b.csv", format!("id,x,y,population\n{rows}"));
        desk.refuses("embed ring:n=9 b.csv -q 1 --out out", 1, &[words]);
    }
    desk.write("b.csv", "x,y\n0,0\n10,0\n5,9\n5.5,3\n");
    assert_notice(&desk.json("inspect b.csv"), "numbered from 1");
    let bare = json!({ "features": [{ "geometry": { "type": "Point", "coordinates": [1, 2] } }] });
    desk.write("b.json", bare.to_string());
    assert_eq!(desk.json("inspect b.json")["first_labels"], json!(["1"]));
}

#[test]
fn border_weights_count_only_when_asked_for() {
    let desk = Desk::with(&[("b.csv", "from,to,length\nx,y,3\ny,z,1\n"), ("pairs.csv", "1,2\n")]);
    for (flags, stationary) in [("", [0.25, 0.5, 0.25]), ("--border-weight length", [0.375, 0.5, 0.125])] {
        desk.tables(&format!("expect pairs.csv b.csv -q 0 {flags}"));
        let people = desk.numbers("out/populations.csv", "population");
        for (people, follower) in people.into_iter().zip(stationary) {
            assert_near(&json!(people), 1.0 / 3.0 + follower, 1e-12);
        }
    }
}
