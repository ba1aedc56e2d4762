//! The formats that have a specification, as other tools really write them, and the limits on all.

use crate::*;

#[track_caller]
fn reads(name: &str, text: &str, nodes: u64, edges: u64) -> Value {
    let found = Desk::with(&[(name, text)]).json(&format!("inspect {name}"));
    assert_eq!([&found["nodes"], &found["edges"]], [nodes, edges], "{text}");
    found
}

#[track_caller]
fn refuses(name: &str, text: &str, words: &[&str]) {
    Desk::with(&[(name, text)]).refuses(&format!("inspect {name}"), 1, words);
}

#[test]
fn matrix_market() {
    reads("a.mtx", "%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1\n3 2\n", 4, 2);
    reads("a", "%%MatrixMarket matrix coordinate real general\n% note\n3 3 3\n1 2 0.5\n2 1 0.5\n1 3 0\n", 3, 1);
    reads("a", "%%MatrixMarket matrix array integer symmetric\n3 3\n0\n1\n0\n0\n1\n0\n", 3, 2);
    refuses("a", "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", &["declares 2", "cut off"]);
    refuses("a", "%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 4\n", &["line 3", "outside"]);
}

#[test]
fn gml() {
    let twice =
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] edge [ source 1 target 2 ] ]";
    assert_eq!(reads("a.txt", twice, 3, 1)["duplicates"], 1);
    let found = reads(
        "a",
        "Creator \"x\"\ngraph\n[\n node [ id 1 label \"Zo&#235; [1]\" graphics [ x 1 ] ]\n node [ id 2 label \"b\" ]\n]",
        2,
        0,
    );
    assert_eq!(found["first_labels"][0], "Zoë [1]");
    refuses("a.gml", &twice[..70], &["cut off"]);
}

#[test]
fn pajek() {
    reads("a.net", "*Vertices 4\n*Edges\n1 2\n", 4, 1);
    reads("a", "*Vertices 3\n1 \"a b\"\n2 \"c\"\n3 \"d\"\n*Arcs :1 \"x\"\n1 2 1\n*Arcs :2 \"y\"\n2 3 1\n", 3, 2);
    reads("a", "*vertices 4\n*Edgeslist\n1 2 3 4\n2 3\n", 4, 4);
    reads("a", "*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n", 3, 2);
}

#[test]
fn graphml_and_gexf() {
    let graph =
        r#"<graphml><graph><node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/></graph></graphml>"#;
    reads("a", graph, 3, 1);
    let prefixed = graph.replace('<', "<g:").replace("<g:/", "</g:").replacen(
        '>',
        r#" xmlns:g="http://graphml.graphdrawing.org/xmlns">"#,
        1,
    );
    reads("a.xml", &prefixed, 3, 1);
    reads(
        "a",
        r#"<gexf><graph><nodes><node id="0"/><node id="1"/></nodes><edges><edge source="0" target="1"/></edges></graph></gexf>"#,
        2,
        1,
    );
    refuses("a", &graph[..graph.len() - 18], &["cut off"]);
}

#[test]
fn metis_gal_and_gwt() {
    reads("a.graph", "% a path and a loner\n4 2\n2\n1 3\n2\n\n", 4, 2);
    reads("a.graph", "3 2 011\n5 2 7\n6 1 7 3 8\n7 2 8\n", 3, 2);
    reads("a.gal", "3\na 1\nb\nb 1\na\nc 0\n\n", 3, 1);
    reads("a", "0 3 map id\na b 1.0\nb a 1.0\nb c 2\nc b 2\n", 3, 2);
    reads("a.gwt", "0 2 map\na b 1.0\n", 2, 1);
    refuses("a.gal", "3\na 1\nb\nb 1\na\n", &["declares 3"]);
    refuses("a.gal", "2\na 1\nb\nb 2\na z\n", &["line 5", "not one of the places"]);
}

#[test]
fn declared_counts_are_not_believed() {
    refuses("a.net", "*Vertices 4000000000\n*Edges\n1 2\n", &["4,000,000,000"]);
    refuses("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n4000000000 4000000000 0\n", &["4,000,000,000"]);
    refuses("a.graph", "4000000000 1\n2\n1\n", &["declares"]);
    refuses("a.gal", "4000000000\na 0\n\n", &["declares"]);
}

#[test]
fn entities_are_not_expanded_and_nothing_outside_is_loaded() {
    let desk = Desk::with(&[("secret.txt", "hidden")]);
    for entity in [r#""hidden""#, r#"SYSTEM "secret.txt""#] {
        desk.write("a.graphml", format!(r#"<?xml version="1.0"?><!DOCTYPE graphml [<!ENTITY e {entity}>]><graphml><graph><node id="&e;"/></graph></graphml>"#));
        desk.refuses("inspect a.graphml", 1, &["entit"]);
    }
}

#[test]
fn nesting_lines_and_expansion_are_bounded() {
    refuses("a.gml", &format!("graph [ {}", "a [ ".repeat(100_000)), &["nest"]);
    refuses("a.graphml", &format!("<graphml>{}", "<graph>".repeat(100_000)), &["nest"]);
    refuses("a.geojson", &format!(r#"{{"features":[{{"properties":{{"a":{}"#, "[".repeat(100_000)), &["recursion"]);
    let desk = Desk::new();
    desk.write("line.zst", zstd::encode_all(&vec![b'a'; 70 << 20][..], 1).unwrap());
    desk.refuses("inspect line.zst", 1, &["64 MiB"]);
    let comments = zstd::encode_all(format!("#{}\n", " ".repeat(1022)).repeat(1 << 14).as_bytes(), 1).unwrap();
    desk.write("bomb.zst", [zstd::encode_all("1 2\n".repeat(99).as_bytes(), 1).unwrap(), comments.repeat(40)].concat());
    desk.refuses("inspect bomb.zst", 1, &["400-fold"]);
}

#[test]
fn the_corners_of_each_standard_are_read() {
    let desk = Desk::with(&[
        ("ids.gml", "graph [ node [ id 1 ] node [ id 2 ] edge [ source 01 target +2 ] ]"),
        (
            "names.gml",
            "Creator \"igraph version 0.10\"\ngraph [ node [ id 0 name \"up\" population 1 ] node [ id 1 name \"down\" population 3 ] edge [ source 0 target 1 ] ]",
        ),
        ("weights.graph", "3 2 10 0\n5 2\n6 1 3\n7 2\n"),
        ("two-modes.net", "*Vertices 5 2\n*Matrix\n1 0 1\n0 1 0\n"),
        ("quote.net", "*Vertices 2\n1 \"a&#34;\"\n2 \"b\"\n*Edges\n1 2\n"),
        ("sizeless.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n% 3 3 2\n2 1\n3 2\n"),
        (
            "b.gexf",
            r#"<gexf><graph><nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges><edge source="a" target="b"/><edge source="b" target="c" weight="3"/></edges></graph></gexf>"#,
        ),
        ("b.csv", "from,to,weight\na,b,1\nb,c,3\n"),
    ]);
    desk.write("padded.gz", [gzip(b"1 2\n2 3\n"), vec![0; 512]].concat());
    for (file, nodes, edges) in [
        ("ids.gml", 2, 1),
        ("weights.graph", 3, 2),
        ("two-modes.net", 5, 3),
        ("sizeless.mtx", 3, 2),
        ("padded.gz", 3, 2),
    ] {
        desk.counts(file, nodes, edges);
    }
    desk.weighs("names.gml", &[("down", 3.0), ("up", 1.0)]);
    desk.weighs("quote.net", &[(r#""a""""#, 1.0), ("b", 1.0)]);
    let walked = |map: &str| desk.tables(&format!("embed ring:n=500 {map} --border-weight weight -q 0.2"));
    assert_eq!(walked("b.gexf"), walked("b.csv"));
}
