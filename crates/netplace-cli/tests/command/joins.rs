//! Tables, ties and homes, joined to a map that has several columns of ids.

use crate::*;

const MAP: &str = "map.geojson --places people.csv";
const EMBED: &str = "embed ring:n=60 map.geojson --places people.csv -q 1 --out out";

fn desk(properties: Value, table: &str) -> Desk {
    Desk::with(&[("map.geojson", &squares(properties)), ("people.csv", table)])
}

/// The real codes are the row numbers in another order.
fn numbered_and_coded() -> Value {
    json!([{"fid": 1, "zone": "03", "name": "Ash"}, {"fid": 2, "zone": "01", "name": "Birch"}, {"fid": 3, "zone": "02", "name": "Cedar"}])
}

#[test]
fn a_real_key_wins_over_a_row_number() {
    let desk = desk(numbered_and_coded(), "zone,population\n01,10\n02,20\n03,70\n");
    assert_notice(&desk.weighs(MAP, &[("01", 10.0), ("02", 20.0), ("03", 70.0)]), "to the map's zone");
}

#[test]
fn a_join_by_position_is_a_warning() {
    let desk = desk(json!([{}, {}, {}]), "id,population\n1,10\n2,20\n3,70\n");
    assert_warning(&desk.weighs(MAP, &[("1", 10.0), ("2", 20.0), ("3", 70.0)]), "goes by row number");
}

#[test]
fn two_keys_that_disagree_are_asked_about() {
    let map = json!([{"old": "B", "new": "C"}, {"old": "C", "new": "A"}, {"old": "A", "new": "B"}]);
    let desk = desk(map, "area,population\nA,1\nB,2\nC,7\n");
    desk.refuses(EMBED, 1, &["old", "new", "--place-id"]);
    desk.weighs(&format!("{MAP} --place-id new"), &[("A", 1.0), ("B", 2.0), ("C", 7.0)]);
}

#[test]
fn a_column_with_placeholders_loses_to_a_whole_one() {
    let map = json!([{"iso": "-99", "adm": "FRA"}, {"iso": "ESP", "adm": "ESP"}, {"iso": "-99", "adm": "NOR"}]);
    let desk = desk(map, "code,population\nNOR,5\nESP,48\nFRA,68\n");
    desk.weighs(MAP, &[("ESP", 48.0), ("FRA", 68.0), ("NOR", 5.0)]);
}

#[test]
fn ids_are_joined_without_a_common_prefix_and_in_any_unicode_form() {
    let prefixed = desk(json!([{"code": "06001"}, {"code": "06003"}]), "geo,population\n05US06003,1\n05US06001,3\n");
    assert_notice(&prefixed.weighs(MAP, &[("06001", 3.0), ("06003", 1.0)]), "without the prefix 05US");
    let accented =
        desk(json!([{"name": "Évry"}, {"name": "Nîmes"}]), "name,population\nNi\u{302}mes,1\nE\u{301}vry,3\n");
    assert_notice(&accented.weighs(MAP, &[("Nîmes", 1.0), ("Évry", 3.0)]), "Unicode form");
}

#[test]
fn ties_and_homes_find_the_column_that_they_name_places_by() {
    let desk = desk(numbered_and_coded(), "");
    desk.write("a.csv", "u,v\nv,w\n");
    let fitted = |[first, middle, last]: [&str; 3]| {
        let rows = [
            (first, first, 50),
            (first, middle, 20),
            (first, last, 3),
            (middle, middle, 40),
            (middle, last, 15),
            (last, last, 60),
        ];
        desk.write("t.csv", format!("from,to,ties\n{}", rows.map(|(a, b, ties)| format!("{a},{b},{ties}\n")).concat()));
        desk.write("h.csv", format!("node,place\nu,{first}\nv,{last}\nw,{last}\n"));
        desk.json("embed a.csv map.geojson --like rank --known h.csv --no-report --force --out out");
        assert_eq!(desk.column("out/assignment.csv", "place"), ["1", "3", "3"]);
        desk.json("fit map.geojson --ties t.csv")["q"].as_f64().unwrap()
    };
    assert_near(&json!(fitted(["03", "01", "02"])), fitted(["Ash", "Birch", "Cedar"]), 1e-9);
}

#[test]
fn likely_slips_in_the_call_are_named() {
    let desk = desk(numbered_and_coded(), "code,people,jobs\n01,10,4\n02,20,5\n03,70,6\n");
    let slip = |flags: &str| desk.json(&format!("{EMBED} --force --no-report {flags}"));
    assert_warning(&slip("--attractiveness code"), "holds ids and measures nothing");
    desk.json("generate ring:n=6 --out borders.csv");
    desk.json("generate ws:n=300,k=4,p=0.1 --out friends.csv");
    assert_warning(&desk.json("embed borders.csv friends.csv -q 1 --force --no-report --out out"), "swapped");
    for table in ["code,population\nA1,5000\nA2,7100\nA3,900\n", "code,name\nA1,Ash\nA2,Birch\nA3,Cedar\n"] {
        desk.write("table.csv", table);
        desk.refuses("embed ring:n=60 table.csv -q 1 --out other", 1, &["a table of places", "--places"]);
    }
}
