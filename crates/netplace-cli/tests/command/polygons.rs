//! Borders from boundary files as they come, and the text formats of shapes.

use crate::*;

fn map_of(features: &[([f64; 4], &str)]) -> Desk {
    let named: Vec<_> = features.iter().map(|&(corners, code)| (corners, json!({ "code": code }))).collect();
    Desk::with(&[("map.geojson", &rectangles(&named))])
}

#[test]
fn places_adjoin_without_a_common_vertex() {
    let bricks = map_of(&[([0.0, 0.0, 3.0, 1.0], "a"), ([1.0, 1.0, 2.0, 2.0], "b")]);
    bricks.counts("map.geojson", 2, 1);
    bricks.counts("map.geojson --contiguity rook", 2, 1);
    bricks.counts("map.geojson --tolerance 0", 2, 0);
    map_of(&[([179.0, 0.0, 180.0, 1.0], "a"), ([-180.0, 0.0, -179.0, 1.0], "b")]).counts("map.geojson", 2, 1);
}

#[test]
fn a_gap_is_a_border_up_to_the_tolerance() {
    // Gaps of 1.1 m and 111 m, and an overlap.
    let desk = map_of(&[
        ([0.0, 0.0, 1.0, 1.0], "a"),
        ([1.00001, 0.0, 2.0, 1.0], "b"),
        ([2.001, 0.0, 3.0, 1.0], "c"),
        ([2.999, 0.1, 4.0, 0.9], "d"),
    ]);
    desk.counts("map.geojson", 4, 2);
    desk.counts("map.geojson --tolerance 0.5", 4, 1);
    desk.counts("map.geojson --tolerance 200", 4, 3);
}

#[test]
fn features_with_one_id_are_one_place() {
    let desk = map_of(&[
        ([0.0, 0.0, 1.0, 1.0], "a"),
        ([1.0, 0.0, 2.0, 1.0], "b"),
        ([2.0, 0.0, 3.0, 1.0], "c"),
        ([3.0, 0.0, 4.0, 1.0], "a"),
    ]);
    assert_notice(&desk.counts("map.geojson --place-id code", 3, 3), "share an id");
}

#[test]
fn levels_on_top_of_each_other_are_a_warning() {
    let desk = map_of(&[([0.0, 0.0, 2.0, 1.0], "X"), ([0.0, 0.0, 1.0, 1.0], "X1"), ([1.0, 0.0, 2.0, 1.0], "X2")]);
    assert_warning(&desk.json("inspect map.geojson"), "several levels");
}

#[test]
fn islands_are_named_and_can_be_linked() {
    let desk = map_of(&[([0.0, 0.0, 1.0, 1.0], "a"), ([1.0, 0.0, 2.0, 1.0], "b"), ([5.0, 0.0, 6.0, 1.0], "isle")]);
    let embed = "embed ring:n=60 map.geojson -q 0.5 --seed 1 --force --no-report --out out";
    assert_warning(&desk.json(embed), "(isle); --link-islands");
    assert!(!desk.json(&format!("{embed} --link-islands"))["warnings"].to_string().contains("isle"));
    Desk::with(&[("b.csv", "place,neighbour\na,b\nb,a\nisle,\n")]).counts("b.csv", 3, 1);
}

#[test]
fn kml_topojson_and_wkt_give_the_map_that_geojson_gives() {
    let places = [("east", 1, 70), ("far", 2, 10), ("west", 0, 20)];
    let ring = |x: i32, between: &str, after: &str| {
        [(x, 0), (x + 1, 0), (x + 1, 1), (x, 1), (x, 0)].map(|(x, y)| format!("{x}{between}{y}")).join(after)
    };
    let placemarks = places.map(|(name, x, people)| {
        format!(
            "<Placemark><name>{name}</name><ExtendedData><Data name=\"population\"><value>{people}</value></Data></ExtendedData>\
             <Polygon><outerBoundaryIs><LinearRing><coordinates>{}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>",
            ring(x, ",", " ")
        )
    });
    let rows = places.map(|(name, x, people)| format!("\"POLYGON (({}))\",{name},{people}\n", ring(x, " ", ", ")));
    let topology = json!({
        "type": "Topology",
        "transform": {"scale": [0.5, 0.5], "translate": [0, 0]},
        "arcs": [[[2, 0], [0, 2]], [[2, 2], [-2, 0], [0, -2], [2, 0]], [[2, 0], [2, 0]], [[4, 0], [0, 2]], [[4, 2], [-2, 0]], [[4, 0], [2, 0], [0, 2], [-2, 0]]],
        "objects": {"places": {"type": "GeometryCollection", "geometries": [
            {"type": "Polygon", "arcs": [[0, 1]], "id": "west", "properties": {"population": 20}},
            {"type": "Polygon", "arcs": [[2, 3, 4, -1]], "id": "east", "properties": {"population": 70}},
            {"type": "Polygon", "arcs": [[5, -4]], "id": "far", "properties": {"population": 10}},
        ]}},
    });
    let desk = Desk::with(&[
        (
            "geojson",
            &squares(
                json!([{"name": "west", "population": 20}, {"name": "east", "population": 70}, {"name": "far", "population": 10}]),
            ),
        ),
        (
            "kml",
            &format!(
                "<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document>{}</Document></kml>",
                placemarks.concat()
            ),
        ),
        ("wkt", &format!("WKT,name,population\n{}", rows.concat())),
        ("topojson", &topology.to_string()),
    ]);
    let expected = desk.tables("embed ring:n=500 geojson -q 0.3");
    for file in ["kml", "wkt", "topojson"] {
        assert_eq!(desk.tables(&format!("embed ring:n=500 {file} -q 0.3")), expected, "{file}");
    }
}

#[test]
fn geojson_is_read_as_its_standard_and_its_writers_have_it() {
    let points = |geometries: [Value; 3]| {
        let feature = |geometry| json!({"type": "Feature", "properties": {}, "geometry": geometry});
        Desk::with(&[("map", &json!({"type": "FeatureCollection", "features": geometries.map(feature)}).to_string())])
    };
    points([json!([0, 0]), json!([]), json!([1, 1])].map(|at| json!({"type": "Point", "coordinates": at})))
        .counts("map", 3, 1);
    points([[0, 0], [1, 0], [0, 1]].map(|at| json!({"type": "MultiPoint", "coordinates": [at]}))).counts("map", 3, 3);

    let two = squares(json!([{"name": "a", "income": "gap"}, {"name": "b", "income": 1}]));
    let projected =
        two.replacen('{', r#"{"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}},"#, 1);
    let desk = Desk::with(&[("nan", &two.replace("\"gap\"", "NaN")), ("projected", &projected)]);
    desk.counts("nan", 2, 1);
    assert_notice(&desk.json("embed ring:n=9 projected -q 1 --export geojson --no-report --out out"), "not degrees");
}

#[test]
fn a_file_past_the_limit_of_its_format_is_refused_unread() {
    for (start, mebibytes) in [
        (&b"SQLite format 3\0"[..], 2001),
        (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", 257),
        (format!("<kml>{}", " ".repeat(1 << 20)).as_bytes(), 4097),
        (format!("{{\"type\":\"Topology\",{}", " ".repeat(1 << 20)).as_bytes(), 4097),
    ] {
        let desk = Desk::new();
        desk.write("huge", start);
        // The rest is a hole, which takes no disk.
        std::fs::File::options().write(true).open(desk.path("huge")).unwrap().set_len(mebibytes << 20).unwrap();
        desk.refuses("inspect huge", 1, &["the limit for this format"]);
    }
}
