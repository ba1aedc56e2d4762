//! Lists of nodes and of degrees, and observed ties.

use crate::*;

fn placed(list: &str) -> (Vec<String>, Value) {
    let desk = Desk::with(&[("a.csv", "a,b\nb,a\n"), ("nodes.csv", list)]);
    let summary = desk.json("embed a.csv ring:n=3 --nodes nodes.csv -q 1 --no-report --out out");
    (desk.column("out/assignment.csv", "node"), summary)
}

#[test]
fn a_node_that_is_named_like_a_column_stays_a_node() {
    assert_eq!(placed("a\nb\nc\nuser\nz\n").0, ["a", "b", "c", "user", "z"]);
    assert_eq!(placed("@user\na\nb\n").0, ["@user", "a", "b"]);
    assert_eq!(placed(",node\n0,a\n1,b\n2,c\n").0, ["a", "b", "c"]);
    for list in ["node\na\nb\nc\n", "All who took part\nnode\na\nb\nc\n"] {
        assert_eq!(placed(list).0, ["a", "b", "c"]);
    }
    assert_notice(&placed("a\nb\n#tag\n").1, "skipped 1 comment line");
}

#[test]
fn an_attribute_beside_an_unnamed_index_is_not_taken_for_the_nodes() {
    assert_eq!(placed(",age,sex\na,31,f\nb,45,m\nc,27,f\n").0, ["a", "b", "c"]);
    assert_notice(&placed(",pupil,age\n0,a,9\n1,b,9\n2,c,8\n").1, "from column pupil");
    let desk = Desk::with(&[("a.csv", "10,11\n"), ("nodes.csv", ",age,sex\n10,31,f\n11,45,m\n12,31,f\n")]);
    let embed = "embed a.csv ring:n=3 --nodes nodes.csv -q 1 --no-report --out out";
    desk.refuses(embed, 1, &["nodes.csv", "--nodes-columns 1"]);
    assert_eq!(desk.json(&format!("{embed} --nodes-columns 1"))["nodes"], 3);
}

#[test]
fn a_table_of_degrees_is_never_read_without_its_counts() {
    let expect = "expect config:degrees=d.csv ring:n=5 -q 0.5 --theory degree --no-report --out out";
    let people = |table, flags| Desk::with(&[("d.csv", table)]).json(&format!("{expect} {flags}"))["nodes"].clone();
    assert_near(&people("degree,Freq\n1,50\n2,30\n", ""), 80.0, 1e-9);
    assert_near(&people("degree,many\n1,50\n2,30\n", "--a-columns degree,many"), 80.0, 1e-9);
    assert_near(&people("node,degree\na,1\nb,2\nc,1\n", ""), 3.0, 1e-9);
    let desk = Desk::with(&[("d.csv", "degree,many\n1,50\n2,30\n")]);
    desk.refuses(expect, 1, &["d.csv", "--a-columns DEGREE,COUNT"]);
    desk.refuses(&format!("{expect} --a-columns 1,2 --nodes d.csv"), 2, &["--nodes"]);
}

const FIT: &str = "fit b.csv --ties t.csv";

fn observing(table: &str) -> Desk {
    Desk::with(&[("b.csv", "a,b\nb,c\n"), ("t.csv", table)])
}

#[track_caller]
fn totals(table: &str, flags: &str, total: f64) -> Value {
    let summary = observing(table).json(&format!("{FIT} {flags}"));
    assert_near(&summary["observed_ties"], total, 0.0);
    summary
}

#[test]
fn the_column_of_counts_is_named_and_is_never_an_id() {
    assert_notice(&totals("from,to,movers\na,a,5\na,b,2\n", "", 7.0), "counts from column movers");
    let trips = "trip_id,origin,destination\n1,a,a\n2,a,b\n1000,b,b\n";
    observing(trips).refuses(FIT, 1, &["trip_id", "each row is one tie"]);
    totals(trips, "--ties-columns origin,destination", 3.0);
}

#[test]
fn summing_the_two_directions_is_said() {
    assert_notice(&totals("from,to,ties\na,a,9\na,b,5\nb,a,2\n", "", 16.0), "summed the two directions");
    assert_notice(&totals("from,to,ties\na,a,9\na,b,5\nb,a,5\n", "", 19.0), "always equal");
}

#[test]
fn an_empty_cell_of_a_matrix_is_its_mirror_or_else_missing() {
    totals(",a,b,c\na,50,10,2\nb,10,60,9\nc,2,9,40\n", "", 171.0);
    totals(",a,b,c\na,50,10,2\nb,,60,9\nc,2,9,40\n", "", 171.0);
    totals(",a,b,c\na,50,,\nb,10,60,\nc,2,9,40\n", "", 171.0);
    assert_notice(&totals(",a,b,c\na,50,10,2\nb,,60,9\nc,3,8,40\n", "", 172.0), "not taken as zero");
}

#[test]
fn the_social_connectedness_index_is_multiplied_by_both_populations() {
    // People 1, 2 and 2, so these are the index times both, with the diagonal halved. They sum to 100.
    let ties = "from,to,ties\na,a,10\na,b,12\na,c,2\nb,b,40\nb,c,16\nc,c,20\n";
    let triangle = "a\ta\t20\na\tb\t6\na\tc\t1\nb\tb\t20\nb\tc\t4\nc\tc\t10\n";
    let whole = format!("{triangle}b\ta\t6\nc\ta\t1\nc\tb\t4\n");
    let with_countries: String = whole.lines().map(|line| format!("XX\tXX\t{line}\n")).collect();
    let fit = |table: &str, flags: &str| {
        let desk = observing(table);
        desk.write("p.csv", "id,population\na,1\nb,2\nc,2\n");
        desk.json(&format!("{FIT} {flags}"))
    };
    let expected = fit(ties, "--places p.csv");
    for table in [
        format!("user_loc\tfr_loc\tscaled_sci\n{triangle}"),
        format!("user_loc\tfr_loc\tscaled_sci\n{whole}"),
        format!("user_country\tfriend_country\tuser_region\tfriend_region\tscaled_sci\n{with_countries}"),
    ] {
        let found = fit(&table, "--places p.csv");
        assert_notice(&found, "Social Connectedness Index");
        assert_near(&found["observed_ties"], 1e9, 1e-3);
        assert_near(&found["random_overlap"], expected["random_overlap"].as_f64().unwrap(), 1e-9);
        assert!(fit(&table, "")["warnings"].to_string().contains("attractiveness is uniform"));
    }
}
