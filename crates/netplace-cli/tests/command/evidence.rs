//! Which columns are the ends of ties, and which rows are ties.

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
        table("", |at, a, b| format!("{} 2125550{} 2125550{}", 1_600_000_000 + 20 * at, a.min(b), a.max(b))),
        table("time,contact1,contact2\n", |at, a, b| format!("{},{a},{b}", 20 * at)),
        table("friendship_id,friend_a,friend_b\n", |at, a, b| format!("{at},{a},{b}")),
        table("rater,ratee,q1,q2,q3\n", |at, a, b| {
            format!("{a},{b},{},{},{}", 101 + at % 3, 101 + at % 4, 101 + at / 2 % 4)
        }),
        table("badge,other,friend1,friend2\n", |at, a, b| format!("{a},{b},{},{}", at % 2, at / 2 % 2)),
        table("ego_class,ego,alter_class,alter\n", |_, a, b| format!("{},{a},{},{b}", a % 3, b % 3)),
        table("from_home,from_person,to_home,to_person\n", |_, a, b| format!("{},{a},{},{b}", a / 4, b / 4)),
        table("seen,badge,other\n", |at, a, b| format!("{:02}-Mar-20,p{a},p{b}", 1 + at % 9)),
        table("giver,taker,n\n", |at, a, b| format!("1-15-1{a},1-15-1{b},{}", 1 + at % 3)),
        table("from,to,km,road\n", |at, a, b| format!("MAR.1.{a}_1,MAR.1.{b}_1,{at},r{}", at % 5)),
        table("id,source,target,lat,lon\n", |at, a, b| format!("{at},{a},{b},50.{at},8.5")),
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
fn plain_names_are_doubted_behind_a_likelier_pair() {
    let years = table("member,partner,from,to\n", |at, a, b| format!("{a},{b},{},{}", 1990 + at % 9, 2000 + at % 7));
    assert_warning(&Desk::with(&[("a.csv", &years)]).json("inspect a.csv"), "--columns member,partner");
}

#[test]
fn a_log_may_have_self_loops_and_a_list_may_follow_a_wave_and_a_number() {
    let log = (0..6)
        .map(|day| table("", |at, a, b| format!("{} {a} {}", 5000 + 48 * day + at, if at == day { a } else { b })));
    Desk::with(&[("a.txt", &log.collect::<String>())]).counts("a.txt", 24, 48);
    let visits = table("wave,visit,nurse,colleague\n", |at, a, b| format!("{},{},{a},{b}", 1 + at / 16, 5000 + at));
    let found = Desk::with(&[("a.csv", &visits)]).json("inspect a.csv");
    assert!(found["nodes"] == 24 || found["warnings"].to_string().contains("nurse,colleague"), "{found}");
}

#[test]
fn two_columns_that_mostly_agree_do_not_take_over() {
    let row = |at: usize| format!("e{},e{},e{}\n", 21 + at, at % 20, if at % 10 < 7 { at % 20 } else { at * 7 % 19 });
    Desk::with(&[("a.csv", &(0..200).map(row).collect::<String>())]).counts("a.csv", 220, 200);
}

#[test]
fn people_outrank_their_households() {
    let list = table("from_hhid,from_pid,to_hhid,to_pid\n", |_, a, b| format!("{},{a},{},{b}", a / 4, b / 4));
    assert_warning(&Desk::with(&[("a.csv", &list)]).counts("a.csv", 24, 48), "or --columns from_hhid,to_hhid");
}

#[test]
fn a_table_of_people_is_no_list_of_ties() {
    let desk = Desk::with(&[
        ("people.csv", &table("id,age,sex\n", |at, a, _| format!("{at},{},{}", a - 80, ["f", "m"][at % 2]))),
        ("homes.csv", &table("pid,household,age\n", |at, a, _| format!("{at},{},{}", 500 + at / 3, a - 80))),
        ("clubs.csv", &table("who,A,B,C\n", |at, a, b| format!("p{at},{},{},{}", a % 2, b % 2, at % 2))),
    ]);
    assert_warning(&desk.json("embed people.csv ring:n=3 -q 1 --no-report --out out"), "a table of people");
    assert_warning(&desk.json("embed homes.csv ring:n=3 -q 1 --no-report --out homes"), "a table of people");
    desk.refuses("embed clubs.csv ring:n=3 -q 1 --no-report --out other", 1, &["labels and flags"]);
}

#[test]
fn words_that_never_recur_may_be_a_header() {
    let desk = Desk::with(&[("a.csv", &table("student,mate\n", |_, a, b| format!("p{a},p{b}\np{b},p{a}")))]);
    assert_warning(&desk.counts("a.csv", 26, 49), "--header yes");
}

#[test]
fn fillers_and_totals_do_not_become_people_in_silence() {
    for filler in ["-1", "n/a", "\\N", "Total"] {
        let desk = Desk::with(&[("a.csv", &(table("", |_, a, b| format!("{a},{b}")) + &format!("101,{filler}\n")))]);
        assert_warning(&desk.counts("a.csv", 25, 49), "has a node called");
    }
    let desk = Desk::with(&[("a.csv", ",k,l,m,All\nk,0,1,0,1\nl,1,0,1,2\nm,0,1,0,1\nAll,1,2,1,4\n")]);
    assert_notice(&desk.counts("a.csv", 3, 2), "totals");
}

#[test]
fn a_cross_tabulation_that_lacks_a_column_is_refused() {
    let rows = (1..=6).map(|row| format!("{row},{}\n", ["0,1,0,1,0", "1,0,0,0,1"][row % 2]));
    let desk = Desk::with(&[("a.csv", &rows.fold(String::from("source,2,3,4,5,6\n"), |text, row| text + &row))]);
    desk.refuses("inspect a.csv", 1, &["give every label a row and a column"]);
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
    desk.write("a.csv", table("place_a,place_b,ties\n", |_, a, b| format!("d{a},d{b},1")));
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
fn so_are_zeros_among_all_pairs_of_each_class() {
    let classes =
        |header: &str| all_pairs(header) + &all_pairs("").replace('p', "q") + &all_pairs("").replace('p', "r");
    let desk =
        Desk::with(&[("named.csv", &classes("ego,alter,friendship\n")), ("other.csv", &classes("ego,alter,y\n"))]);
    assert_warning(&desk.counts("named.csv", 18, 15), "for no tie");
    assert_warning(&desk.counts("other.csv", 18, 45), "read every row as a tie");
}

#[test]
fn many_zeros_in_a_sparse_list_are_doubted() {
    let list = table("from,to,tie\n", |at, a, b| format!("{a},{b},{}", u8::from(at % 3 > 0)));
    assert_warning(&Desk::with(&[("a.csv", &list)]).counts("a.csv", 24, 48), "read every row as a tie");
}

#[test]
fn the_column_of_the_tie_outranks_a_duration() {
    let rows = all_pairs("").replace(",0\n", ",0,0\n").replace(",1\n", ",1,0\n").replacen(",1,0", ",1,9", 2);
    Desk::with(&[("a.csv", &format!("from,to,tie,minutes\n{rows}"))]).counts("a.csv", 6, 5);
}

#[test]
fn a_complete_network_is_doubted_where_its_zeros_come_late() {
    let pairs = (0..110).flat_map(|a| (0..a).map(move |b| (a, b))).enumerate();
    let rows = pairs.map(|(row, (a, b))| format!("{a},{b},{}\n", u8::from(row < 5500)));
    let desk = Desk::with(&[("a.csv", &rows.fold(String::from("from,to,weight\n"), |text, row| text + &row))]);
    assert_warning(&desk.json("embed a.csv ring:n=3 -q 1 --no-report --out out"), "100% of all pairs");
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

/// The ring again, with a row for each person and their next two.
fn survey(header: &str, row: impl Fn(usize, usize, usize) -> String) -> Desk {
    let rows = (0..24).map(|ego| row(1 + ego, 1 + (ego + 1) % 24, 1 + (ego + 2) % 24) + "\n");
    Desk::with(&[("a.csv", &rows.fold(format!("{header}\n"), |text, row| text + &row))])
}

#[test]
fn the_respondent_is_the_column_whose_labels_the_friends_share() {
    let surveys = [
        survey("Timestamp,Name,Friend 1,Friend 2", |ego, a, b| format!("2021-03-01 10:{ego:02},p{ego},p{a},p{b}")),
        survey("school,id,friend1,friend2", |ego, a, b| format!("{},{ego},{a},{b}", 2 + ego % 2)),
        survey("id,name,friend1,friend2", |ego, a, b| format!("{ego},p{ego},p{a},p{b}")),
        survey("id,best_friend,friend2,friend3", |ego, a, b| format!("{ego},{a},{b},")),
        survey("id,male_friend1,male_friend2,female_friend1,female_friend2", |ego, a, b| format!("{ego},{a},,{b},")),
        survey("id,friend1,friend2,f,g,h,k,l,m,o,r,s,z", |ego, a, b| format!("{ego},{a},{b}{}", ",2".repeat(10))),
    ];
    for desk in surveys {
        assert_eq!(desk.counts("a.csv", 24, 48)["warnings"], json!([]), "{}", desk.read("a.csv"));
    }
}

#[test]
fn a_doubtful_survey_names_the_flag_that_lists_its_friends() {
    let desk = survey("respondent,person1,person2", |ego, a, b| format!("{ego},{a},{b}"));
    assert_warning(&desk.counts("a.csv", 24, 48), "--columns respondent,person1+person2");
    assert_eq!(desk.counts("a.csv --columns respondent,person1+person2", 24, 48)["warnings"], json!([]));
    desk.counts("a.csv --columns person1,person2", 24, 24);

    let desk =
        survey("id,friend1,friend2,friend3", |ego, a, b| format!("{ego},{a},{b},{}", ["-9", "88888888"][ego % 2]));
    assert_warning(&desk.counts("a.csv", 24, 48), "took -9, 88888888 among");
    survey("id,friends", |ego, a, b| format!("{ego},{a};{b}")).refuses(
        "embed a.csv ring:n=3 -q 1 --out out",
        1,
        &["several people in a cell"],
    );
}

#[test]
fn ratings_and_codes_in_a_survey_are_not_friends_in_silence() {
    let header = "id,friend1,friend2,close_friend1,close_friend2";
    let rated = survey(header, |ego, a, b| format!("{ego},{a},{b},{},{}", 1 + ego % 2, 3 + ego % 3));
    assert_warning(&rated.counts("a.csv", 24, 48), "--columns id,friend1+friend2,");
    survey("id,friend1,friend2,n_friend", |ego, a, b| format!("{ego},{a},{b},{}", 2 + ego % 3)).counts("a.csv", 24, 48);

    let coded = survey("id,friend1,friend2,friend3", |ego, a, b| format!("{ego},{a},{b},{}", ["98", ""][ego % 2]));
    assert_warning(&coded.json("inspect a.csv"), "took 98 for a person");
    let named = survey("id,name1,name2", |ego, a, b| format!("{ego},{a},{b}"));
    assert_warning(&named.json("inspect a.csv"), "--columns id,name1+name2");
}

#[test]
fn a_matrix_may_have_default_names_on_top() {
    let desk = Desk::with(&[("a.csv", "\"\",V1,V2,V3,V4\nw,0,1,0,0\nx,1,0,1,0\ny,0,1,0,1\nz,0,0,1,0\n")]);
    desk.counts("a.csv", 4, 3);
}
