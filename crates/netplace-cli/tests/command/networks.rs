//! Edge lists and matrices as people bring them.

use crate::*;

#[track_caller]
fn reads(text: &str, labels: &[&str], edges: u64) -> Value {
    let found = Desk::with(&[("a.txt", text)]).json("inspect a.txt");
    assert_eq!((&found["first_labels"], &found["edges"]), (&json!(labels), &json!(edges)), "{text}");
    found
}

#[test]
fn gaps_between_ids_cost_nothing() {
    reads("1 2\n2 9\n", &["1", "2", "9"], 2);
    let found = Desk::with(&[("a.txt", "900000001 900000002\n")]).json("inspect a.txt --threads 1 --max-memory 40M");
    assert_eq!(found["nodes"], 2);
}

#[test]
fn people_without_ties_are_placed_too() {
    let desk = Desk::with(&[("a.txt", "a b\nd d\n"), ("nodes.txt", "a\nb\nc\nlone one\n")]);
    let summary = desk.json("embed a.txt ring:n=3 --nodes nodes.txt -q 0.5 --out out");
    assert_eq!(desk.column("out/assignment.csv", "node"), ["a", "b", "c", "d", "lone one"]);
    assert_eq!(summary["edges"], 1);
    assert_notice(&summary, "dropped 1 self-loop");
}

#[test]
fn headers_are_told_from_ties_and_a_flag_overrides_it() {
    reads("\u{FEFF}Source,Target\nann,bo\n", &["ann", "bo"], 1);
    assert_notice(&reads("alice,bob\nbob,carol\n", &["alice", "bob", "carol"], 2), "found no header");
    for header in ["from,to", "id_1,id_2", "node_1,node_2", "p1,p2"] {
        assert_eq!(reads(&format!("{header}\n1,2\n2,3\n"), &["1", "2", "3"], 2)["notices"], json!([]));
    }
    assert_notice(&reads("any,words\n1,2\n2,3\n", &["1", "2", "3"], 2), "as a header");
    reads("p1,p2\np2,p3\n", &["p1", "p2", "p3"], 2);
    let desk = Desk::with(&[("a.csv", "from,to\n1,2\n"), ("b.csv", "alice,bob\nbob,carol\n")]);
    assert_eq!(desk.json("inspect a.csv --header no")["edges"], 2);
    assert_eq!(desk.json("embed b.csv ring:n=3 -q 1 --a-header yes --out out")["edges"], 1);
}

#[test]
fn the_numbers_that_pandas_gives_columns_are_a_header_above_text() {
    assert_notice(&reads("0,1\nann,bo\nbo,cy\n", &["ann", "bo", "cy"], 2), "as a header");
    reads("0,1\n1,bo\nbo,cy\n", &["0", "1", "bo", "cy"], 3);
    reads("0,1\n2,3\n3,4\n", &["0", "1", "2", "3", "4"], 3);
}

#[test]
fn a_decimal_comma_in_a_weight_is_no_delimiter() {
    reads("1 2 0,5\n2 3 1,25\n", &["1", "2", "3"], 2);
    reads("a b 0,5\nb c 1,25\n", &["a", "b", "c"], 2);
    reads("Room A 1,Room A 2\n", &["Room A 1", "Room A 2"], 1);
}

#[test]
fn labels_survive_whole() {
    reads("\"x\";\"y\"\n\"y\";\"z\"\n", &["x", "y", "z"], 2);
    reads("a,b\nAnn Bradley,Bo Li\n#tag,@user\nb,c\n", &["#tag", "@user", "Ann Bradley", "Bo Li", "a", "b", "c"], 4);
    reads("007 7\n7 8\n", &["007", "7", "8"], 2);
    reads("\"a,1\",\"b\"\"\nc\"\nd,e\n", &["a,1", "b\"\nc", "d", "e"], 2);
}

#[test]
fn columns_are_found_by_name() {
    reads("\"\",\"from\",\"to\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n", &["a", "b", "c"], 2);
    reads(",from,to\n0,10,11\n1,11,12\n", &["10", "11", "12"], 2);
    reads("flow,origin,destination\n50,1,2\n60,2,3\n", &["1", "2", "3"], 2);
    let found = Desk::with(&[("a.csv", "when,who,whom\n9,1,2\n9,2,3\n")]).json("inspect a.csv --columns who,whom");
    assert_eq!(found["first_labels"], json!(["1", "2", "3"]));
}

#[test]
fn dates_and_weights_are_not_taken_for_nodes() {
    for header in ["node1,node2,start,end", "person_a,person_b,from,to"] {
        reads(&format!("{header}\n1,2,2001,2005\n2,3,2001,2009\n"), &["1", "2", "3"], 2);
    }
    reads("start,end,from,to\n2001,2005,1,2\n2001,2009,2,3\n", &["1", "2", "3"], 2);
    reads("x,y,weight\n1,2,5\n2,3,1\n", &["1", "2", "3"], 2);
    reads("a,b,\nb,c,2\nc,d,3\n", &["a", "b", "c", "d"], 3);
}

#[test]
fn a_short_header_is_shifted_only_above_row_names() {
    assert_notice(&reads("\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", &["a", "b", "c"], 2), "row names");
    reads("source\ttarget\t\n1\t2\t0.5\n2\t3\t0.7\n", &["1", "2", "3"], 2);
    for rows in ["1 2 0.5\n2 3 0.7\n1 3 2\n", "a b 0.5\nb c 0.7\n"] {
        let desk = Desk::with(&[("a.txt", &format!("source target\n{rows}"))]);
        desk.refuses("inspect a.txt", 1, &["line 2", "name every column"]);
    }
}

#[test]
fn parts_must_agree_on_their_columns() {
    let desk = Desk::with(&[("parts/0.csv", "year,from,to\n2019,1,2\n"), ("parts/1.csv", "2020,3,4\n2020,4,5\n")]);
    desk.write("parts/2.csv.gz", gzip(b""));
    desk.refuses("inspect parts", 1, &["1.csv", "--columns"]);
    assert_eq!(desk.json("inspect parts --columns 2,3")["first_labels"], json!(["1", "2", "3", "4", "5"]));
}

#[test]
fn a_comment_that_may_be_a_row_gets_a_notice() {
    assert_notice(&reads("1,2\n#tag,@user\n2,3\n3,4\n", &["1", "2", "3", "4"], 3), "skipped 1 comment line");
}

#[test]
fn comments_line_ends_and_odd_spacing_change_nothing() {
    for text in [
        "# SNAP\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
        "% sym\n% 2 3 3\n1 2\n2 3",
        "1 2\r\n\r\n2  3 \r\n",
        "1 2\r2 3\r",
        "sep=;\n1;2\n2;3\n",
        "1\t2\n2 3\n",
    ] {
        reads(text, &["1", "2", "3"], 2);
    }
    reads(&format!("{}2 3\n", "1\t2\n".repeat(5000)), &["1", "2", "3"], 2);
}

#[test]
fn a_square_matrix_is_read_with_or_without_labels() {
    reads("0,1,0\n1,0,1\n0,1,0\n", &["1", "2", "3"], 2);
    reads("0,9,7,8,6\n9,0,1,0,0\n7,1,0,0,0\n8,0,0,0,0\n6,0,0,0,0\n", &["1", "2", "3", "4", "5"], 5);
    reads("1,2\n", &["1", "2"], 1);
    reads(",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", &["a", "b", "c"], 2);
    reads("a\tb\tc\n0\t1\t0\n1\t0\t0\n0\t0\t0\n", &["a", "b", "c"], 1);
}

#[test]
fn a_spoilt_matrix_is_not_taken_for_a_list() {
    let whole = ",a,b,c,d\na,0,1,0,0\nb,1,0,1,1\nc,0,1,0,0\nd,0,1,0,0\n";
    let labels_last = "a,b,c,d,\n0,1,0,0,a\n1,0,1,1,b\n0,1,0,0,c\n0,1,0,0,d\n".to_owned();
    for text in [
        labels_last,
        format!("{whole}Total,1,3,1,1\n"),
        whole.replace("a,0", "a,#N/A!"),
        whole.replacen(",a,b,c,d", ",A,B,C,D", 1),
    ] {
        Desk::with(&[("a.csv", &text)]).refuses("inspect a.csv", 1, &["looks like a matrix", "--format edgelist"]);
    }
}

#[test]
fn labels_that_are_probably_mistakes_get_a_notice() {
    assert_notice(&reads("ann,bo\nBO,cy\n", &["BO", "ann", "bo", "cy"], 2), "differ only");
    assert_notice(&reads("Zoë,bo\nZoe\u{308},bo\n", &["Zoë", "bo"], 1), "two Unicode forms");
    assert_notice(&reads("1,2\n3,4\n#N/A,5\n", &["1", "2", "3", "4", "5"], 2), "#N/A");
}

#[test]
fn a_directed_or_weighted_network_is_made_simple_with_a_notice() {
    let found = reads("from,to,weight\n1,2,5\n2,1,3\n2,3,1\n", &["1", "2", "3"], 2);
    assert_notice(&found, "weights");
    assert_notice(&found, "merged 1 repeated or reversed edge");
    let found = reads(",a,b,c\na,0,2,0\nb,0,0,1\nc,0,0,0\n", &["a", "b", "c"], 2);
    assert_notice(&found, "directed");
}

#[test]
fn every_encoding_and_wrapping_gives_the_same_tables() {
    let (desk, text) = (Desk::new(), "from,to\nZoë,José\nJosé,Müller\n");
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let tables = |bytes: &[u8]| {
        desk.write("a.csv", bytes);
        desk.tables("embed a.csv ring:n=9 -q 0.5")
    };
    let (plain, latin1) = (tables(text.as_bytes()), text.chars().map(|letter| letter as u8).collect());
    assert!(plain[0].contains("Müller"));
    let packed = [gzip(text.as_bytes()), zstd::encode_all(text.as_bytes(), 0).unwrap()];
    for bytes in
        [latin1, utf16(u16::to_le_bytes, "\u{FEFF}"), utf16(u16::to_be_bytes, "\u{FEFF}"), utf16(u16::to_le_bytes, "")]
            .iter()
            .chain(&packed)
    {
        assert_eq!(tables(bytes), plain);
    }
    assert!(tables(b"\x8Aime,bo\n")[0].contains("Šime"));
    let piped =
        desk.command("inspect - --json").stdin(std::fs::File::open(desk.path("a.csv")).unwrap()).output().unwrap();
    assert!(String::from_utf8(piped.stdout).unwrap().contains("Šime"));
}

#[test]
fn damaged_files_are_refused_with_the_cause() {
    let long: String = (0..200_000).map(|node| format!("{node} {}\n", node + 1)).collect();
    let packed = gzip(long.as_bytes());
    let cases: [(&[u8], &[&str]); 7] = [
        (b"", &["a.csv", "is empty"]),
        (&packed[..packed.len() - 9], &["a.csv", "cut off"]),
        (b"<!DOCTYPE html>\n<html><body>Not found</body></html>", &["web page"]),
        (b"a\xFF,b\nZo\xC3\xAB,b\n", &["line 1", "encoding"]),
        (b"1,2\n3\n4,5\n", &["a.csv, line 2", "one field"]),
        (&[long.as_bytes(), b"7\n"].concat(), &["line 200001", "one field"]),
        (b"a,b\n\"c,d\ne,f\n", &["line 2", "quot"]),
    ];
    for (bytes, words) in cases {
        let desk = Desk::new();
        desk.write("a.csv", bytes);
        desk.refuses("embed a.csv ring:n=3 -q 0.5 --out out", 1, words);
    }
}

#[test]
fn formulas_stay_text_and_are_read_back() {
    let desk = Desk::with(&[("a.csv", "from,to\n=1+1,-5\n-5,@user\n")]);
    assert_notice(&desk.json("embed a.csv ring:n=3 -q 1 --out out"), "apostrophe");
    assert_eq!(desk.column("out/assignment.csv", "node"), ["-5", "'=1+1", "@user"]);
    assert_eq!(
        desk.json("inspect out/assignment.csv --columns node,source")["first_labels"],
        json!(["-5", "=1+1", "@user"])
    );
    desk.json("embed a.csv ring:n=3 -q 1 --out raw --raw-labels");
    assert_eq!(desk.column("raw/assignment.csv", "node")[1], "=1+1");
    desk.json("embed a.csv ring:n=3 -q 1 --out parquet --format parquet");
    assert_eq!(desk.json("inspect parquet/assignment.parquet --columns node,source")["first_labels"][1], "=1+1");
}

#[test]
fn markup_stays_text_in_the_report_and_in_graphml() {
    let desk = Desk::with(&[("b.csv", "from,to\n\"<b>&\"\"\",y\n")]);
    desk.json("embed ring:n=30 b.csv -q 0.5 --export graphml --out out");
    assert!(!desk.read("out/report.html").contains("<b>") && !desk.read("out/network.graphml").contains("<b>"));
    assert_eq!(desk.json("inspect out/network.graphml")["first_labels"], json!(["<b>&\"", "y"]));
}

#[test]
fn an_adjacency_list_is_neither_a_matrix_nor_a_list_of_ties() {
    let desk =
        Desk::with(&[("ragged", "a b c d\nb c\nc\nd e\ne\n"), ("clique", "1 2 3 4 5\n2 3 4 5\n3 4 5\n4 5\n5\n")]);
    assert_notice(&desk.counts("ragged", 5, 5), "a node and its neighbours");
    desk.counts("clique", 5, 10);
}

#[test]
fn the_time_of_a_contact_is_no_person() {
    let contacts: String =
        (0..40).map(|at| format!("{}\t{}\t{}\n", 31220 + 20 * at, 1 + at % 5, 1 + (at + 1) % 5)).collect();
    assert_notice(&Desk::with(&[("a", &contacts)]).counts("a", 5, 5), "read ties from columns 2 and 3");
}

#[test]
fn two_spellings_of_a_label_are_one_node() {
    let desk = Desk::with(&[
        ("accents", "from,to\nZoé,Al\nAl,Bo\nBo,Zoe\u{301}\n"),
        ("powers", "from,to\n1e+05,7\n7,8\n8,100000\n"),
        ("tuples", "(0, 0) (0, 1)\n(0, 1) (1, 1)\n(1, 1) (0, 0)\n"),
    ]);
    for file in ["accents", "powers", "tuples"] {
        desk.counts(file, 3, 3);
    }
}

#[test]
fn a_table_with_too_many_columns_is_said_to_have_them() {
    let row = vec!["1"; 100_001].join(",") + "\n";
    Desk::with(&[("wide.csv", &row.repeat(2))]).refuses("inspect wide.csv", 1, &["100,000"]);
}
