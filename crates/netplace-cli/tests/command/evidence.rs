//! Which columns are the ends of ties, which rows are ties, and which column is the id of a place.

use super::*;

/// A ring of 24 people, each tied to the next two, in no order.
fn ties() -> impl Iterator<Item = (usize, usize, usize)> {
    (0..48).map(|row| (row, row * 29 % 48)).map(|(row, tie)| (row, 101 + tie / 2, 101 + (tie / 2 + 1 + tie % 2) % 24))
}

fn table(header: &str, row: impl Fn(usize, usize, usize) -> String) -> String {
    ties().fold(header.into(), |text, (at, a, b)| text + &row(at, a, b) + "\n")
}

/// Every pair of six people, with a 1 for the ties of a path.
fn all_pairs(header: &str) -> String {
    let pairs = (0..6).flat_map(|a| (a + 1..6).map(move |b| (a, b)));
    pairs.fold(header.into(), |text, (a, b)| text + &format!("p{a},p{b},{}\n", u8::from(b == a + 1)))
}

#[test]
fn times_dates_and_flags_are_not_people() {
    let lists = [
        table("", |at, a, b| format!("{} {a} {b}", at / 4)),
        table("", |at, a, b| format!("{},{a},{b}", 1_600_000_000 + at * 7 % 48)),
        table("seen,badge,other\n", |at, a, b| format!("2021-03-{:02},{a},{b}", 1 + at % 9)),
        table("", |at, a, b| format!("{a},{}/4/2021 10:30,{b}", 1 + at % 9)),
        table("badge,other,at_home,to_work,from_work\n", |at, a, b| format!("{a},{b},1,{},{}", at % 2, at / 3 % 2)),
        table("badge,other,cnt_home,cnt_work\n", |at, a, b| {
            format!("{a},{b},{},{}", ["Y", "N", "NA"][at % 3], ["Y", "N"][at % 2])
        }),
        table("a,b,time_from,time_to\n", |at, a, b| format!("{a},{b},{},{}", 20 * at, 20 * at + 7)),
        table("start,end,badge,other\n", |at, a, b| format!("{},{},{a},{b}", 20 * at, 20 * at + 7)),
        // These are the other way round: labels that look like times, beside other labels.
        table("", |at, a, b| {
            format!("{},{},k{},c{}", 700_000_000 + a * 9_000_001, 700_000_000 + b * 9_000_001, at % 3, at % 7)
        }),
        table("start,end,line,operator\n", |at, a, b| format!("{a},{b},k{},c{}", at % 3, at % 7)),
        table("close,badge,other\n", |at, a, b| format!("{},{a},{b}", at % 2 == 0)),
    ];
    for list in lists {
        assert_eq!(Desk::with(&[("a.csv", &list)]).counts("a.csv", 24, 48)["warnings"], json!([]), "{list}");
    }
}

#[test]
fn a_close_call_names_the_flag_for_each_reading() {
    let desk = Desk::with(&[("a.csv", &table("", |at, a, b| format!("{a},{b},{}", 101 + (a + 7 + at % 5) % 24)))]);
    assert_warning(&desk.counts("a.csv", 24, 48), "--columns 1,2 or --columns ");
    assert_eq!(desk.counts("a.csv --columns 1,2", 24, 48)["warnings"], json!([]));
}

#[test]
fn a_reading_that_cannot_be_right_is_refused() {
    let dates = table("", |at, a, _| format!("2021-03-{:02},{a}", 1 + at % 9));
    let flags = table("", |at, _, _| format!("{},{},{}", at % 2, at / 2 % 2, at / 5 % 2));
    let desk = Desk::with(&[("dates.csv", &dates), ("flags.csv", &flags)]);
    desk.refuses("inspect dates.csv", 1, &["dates or times", "--columns 1,2"]);
    desk.refuses("inspect flags.csv", 1, &["only 0", "48 rows"]);
}

#[test]
fn plain_names_need_no_word() {
    let desk = Desk::with(&[("a.csv", &table("source,target,setting\n", |_, a, b| format!("{a},{b},home")))]);
    assert_eq!(desk.counts("a.csv", 24, 48)["notices"], json!([]));
}

#[test]
fn zeros_in_a_list_of_all_pairs_are_no_ties() {
    let desk = Desk::with(&[
        ("named.csv", &all_pairs("from,to,weight\n")),
        ("bare.csv", &all_pairs("")),
        ("words.csv", &all_pairs("from,to,friend\n").replace(",0", ",no").replace(",1", ",yes")),
        ("flag.csv", &all_pairs("from,to,same_sex\n")),
    ]);
    desk.counts("words.csv", 6, 5);
    assert_warning(&desk.counts("flag.csv", 6, 15), "read every row as a tie");
    assert_notice(&desk.counts("named.csv", 6, 5), "for no tie; --columns from,to");
    assert_warning(&desk.counts("bare.csv", 6, 5), "for no tie");
    desk.counts("named.csv --columns from,to", 6, 15);
}

#[test]
fn a_missing_end_is_nobody_but_namibia_is_a_country() {
    let desk = Desk::with(&[("a.csv", "from,to\nann,bob\ncy,NA\ndi,#N/A\n"), ("b.csv", "from,to\nZA,NA\nNA,BW\n")]);
    assert_warning(&desk.counts("a.csv", 4, 1), "missing value");
    assert_warning(&desk.counts("a.csv --columns 1,2", 6, 3), "has a node called");
    assert_eq!(desk.counts("b.csv", 3, 2)["warnings"], json!([]));
}

#[test]
fn a_row_may_name_several_friends() {
    let desk = Desk::with(&[
        ("survey.csv", "ego,alter1,alter2,alter3\n1,2,3,4\n2,3,NA,NA\n3,5,,\n6,,,\n"),
        ("list.txt", "a,b,c,d\nb,a\nc,a,d\nd,a,c\ne,a,b,c,d\n"),
        ("map.graph", "4\n1 1 2\n2 2 1 3\n3 1 2\n4 0\n"),
    ]);
    desk.counts("survey.csv", 6, 5);
    desk.counts("list.txt", 5, 8);
    desk.write("spaced.txt", desk.read("list.txt").replace(',', ", ").replace('a', "Ann Lee"));
    desk.counts("spaced.txt", 5, 8);
    desk.write("padded.csv", "id,sex,first_friend,second_friend\n1,F,2,3\n2,M,3,0\n3,F,0,0\n");
    assert_warning(&desk.counts("padded.csv", 3, 3), "for nobody");
    desk.counts("map.graph", 4, 2);
}

#[test]
fn a_matrix_may_have_default_names_on_top() {
    let desk = Desk::with(&[("a.csv", "\"\",V1,V2,V3,V4\nw,0,1,0,0\nx,1,0,1,0\ny,0,1,0,1\nz,0,0,1,0\n")]);
    desk.counts("a.csv", 4, 3);
}

#[test]
fn a_table_of_nodes_that_matches_nobody_is_a_warning() {
    let desk = Desk::with(&[("a.csv", "1,2\n2,3\n"), ("people.csv", "id\np1\np2\np3\n")]);
    assert_warning(
        &desk.json("embed a.csv ring:n=3 --nodes people.csv -q 1 --no-report --out out"),
        "6 people are placed",
    );
}

#[test]
fn flows_may_have_names_totals_and_withheld_counts() {
    let plain = "from,to,n\n0,0,50\n1,1,40\n2,2,60\n0,1,9\n1,2,7\n";
    let desk = Desk::with(&[
        ("b.txt", "0 1\n1 2\n2 0\n"),
        ("plain.csv", &format!("{plain}0,2,\n")),
        ("total.csv", &format!("{plain}0,2,\nTotal,,166\n")),
        ("code.csv", &format!("{plain}0,2,-1\n")),
        ("half.csv", &format!("{plain}0,2,\n2,0,4\n")),
        ("abroad.csv", &format!("{plain}0,2,\n0,abroad,166\n")),
        (
            "names.csv",
            "origin,origin_name,destination,destination_name,n\n0,A,0,A,50\n1,B,1,B,40\n2,C,2,C,60\n0,A,1,B,9\n1,B,2,C,7\n0,A,2,C,\n",
        ),
        ("wrong.csv", "from,to,n\nx,y,3\ny,z,4\n"),
    ]);
    let fit = |file: &str| desk.json(&format!("fit b.txt --ties {file} --seed 1 --no-report --force --out out"));
    let expected = fit("plain.csv")["q"].clone();
    for file in ["total.csv", "code.csv", "half.csv", "names.csv", "abroad.csv --unmatched drop"] {
        assert_eq!(fit(file)["q"], expected, "{file}");
    }
    assert_warning(&fit("code.csv"), "withheld");
    assert_warning(&fit("half.csv"), "one direction only");
    assert_warning(&fit("abroad.csv --unmatched drop"), "50% of its ties");
    desk.refuses("fit b.txt --ties abroad.csv", 1, &["--unmatched drop"]);
    desk.refuses("fit b.txt --ties wrong.csv", 1, &["nothing is left"]);
}

#[test]
fn an_amount_is_no_id_and_shapes_without_one_are_numbered() {
    let shop = |sales: u32, name: &str| json!({"sales": sales, "ward_name": name, "population": 5});
    let desk = Desk::with(&[
        ("shops.geojson", &squares(json!([shop(5200, "a"), shop(900, "b"), shop(3100, "c")]))),
        ("bare.geojson", &squares(json!([{"deaths": 1}, {"deaths": 1}, {"deaths": 2}]))),
    ]);
    desk.weighs("shops.geojson", &[("a", 1.0), ("b", 1.0), ("c", 1.0)]);
    assert_warning(&desk.weighs("bare.geojson", &[("1", 1.0), ("2", 1.0), ("3", 1.0)]), "numbered by position");
}

#[test]
fn a_table_joins_by_a_code_in_two_columns_and_last_by_row() {
    let desk = Desk::with(&[
        ("b.csv", "from,to\n11001,11002\n11002,12001\n"),
        ("split.csv", "state,town,population\n12,001,3\n11,001,1\n11,002,2\n"),
        ("b.gal", "3\n0 1\n1\n1 2\n0 2\n2 1\n1\n"),
        ("rows.csv", "tract,population\n770,1\n550,2\n660,3\n"),
    ]);
    desk.weighs("b.csv --places split.csv", &[("11001", 1.0), ("11002", 2.0), ("12001", 3.0)]);
    assert_warning(&desk.weighs("b.gal --places rows.csv", &[("0", 1.0), ("1", 2.0), ("2", 3.0)]), "by row number");
}
