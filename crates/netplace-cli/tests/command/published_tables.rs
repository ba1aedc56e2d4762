//! Tables of places and of flows, in the shapes that statistics offices give them.

use crate::*;

const SIZES: [(&str, f64); 3] = [("AT11", 300.0), ("AT12", 1700.0), ("AT13", 1900.0)];

#[track_caller]
fn reads(table: &str, flags: &str) -> Value {
    let map = squares(json!([{"code": "AT11"}, {"code": "AT12"}, {"code": "AT13"}]));
    Desk::with(&[("map.geojson", &map), ("t.csv", table)])
        .weighs(&format!("map.geojson --places t.csv {flags}"), &SIZES)
}

#[test]
fn a_second_header_row_is_no_place() {
    let table = "GEO,P001\nGeography,Total population\nAT11,300\nAT12,1700\nAT13,1900\n";
    assert_notice(&reads(table, "--attractiveness P001"), "part of the header");
}

#[test]
fn years_head_columns_even_under_a_preamble() {
    let rows = "AT11,290,300\nAT12,1650,1700\nAT13,1800,1900\n";
    reads(&format!("Region,2020,2021\n{rows}"), "--attractiveness 2021");
    let ragged = format!("Source,Office\n\nUpdated,2022\n\nRegion,2020,2021,\n{}", rows.replace('\n', ",\n"));
    assert_notice(&reads(&ragged, "--attractiveness 2021"), "above the header");
}

#[test]
fn totals_are_left_out() {
    let table = "code,population\nAT11,300\nAT12,1700\nAT13,1900\nTotal,3900\n";
    assert_notice(&reads(table, "--unmatched drop"), "left out 1 total");
}

#[test]
fn flags_and_gaps_matter_only_where_they_are_used() {
    let flagged = "unit,geo\\TIME\t2020 \t2021 \nNR,AT11\t: \t300 p\nNR,AT12\t1650 \t1700 \nNR,AT13\t1800 e\t1900 b\n";
    assert_notice(&reads(flagged, "--attractiveness 2021"), "ignored the flags");
    let beyond_the_map = "code,population\nAT11,300\nAT12,1700\nAT13,1900\nAT21,\nAT22,1250\n";
    assert_warning(
        &reads(beyond_the_map, "--unmatched drop"),
        "dropped 2 places only in this table (AT21, AT22), with 1,250 people",
    );
}

#[test]
fn flows_that_were_not_counted_are_unknown_and_not_zero() {
    let desk = Desk::new();
    let (friends, map) = ("ws:n=20000,k=10,p=0.1,seed=1", "grid:rows=3,cols=3");
    desk.json(&format!("expect {friends} {map} -q 0.4 --seed 1 --no-report --out expected"));
    let table = desk.read("expected/ties.csv");
    let (header, rows) = table.split_once('\n').unwrap();
    let fit = |change: fn(&str) -> Option<String>| {
        desk.write("t.csv", format!("{header}\n{}\n", rows.lines().filter_map(change).collect::<Vec<_>>().join("\n")));
        let found = desk.json(&format!("fit {map} --ties t.csv --network {friends} --seed 1"));
        assert_near(&found["q"], 0.4, 0.005);
        assert_near(&found["overlap"], 1.0, 0.005);
        found
    };
    let without_the_top = fit(|row| row.split(',').all(|cell| !["1", "2", "3"].contains(&cell)).then(|| row.into()));
    assert_warning(&without_the_top, "no row for 3 of the map's 9 places");
    let suppressed = fit(|row| Some(if row.starts_with("1,2,") { "1,2,d".into() } else { row.into() }));
    assert_notice(&suppressed, "not taken as zero");
}
