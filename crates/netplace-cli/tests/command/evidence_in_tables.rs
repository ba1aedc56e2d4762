//! Which column is the id of a place or a person, and which rows and columns of a table count.

use super::*;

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

#[test]
fn the_nodes_are_not_the_wave_of_a_survey() {
    let desk = Desk::with(&[("a.csv", "1,2\n2,3\n"), ("people.csv", "wave,respondent\n1,1\n1,2\n1,3\n1,4\n")]);
    assert_eq!(desk.json("embed a.csv ring:n=3 --nodes people.csv -q 1 --no-report --out out")["nodes"], 4);
}

#[test]
fn flows_are_not_counted_twice_or_from_any_column_in_silence() {
    let desk = Desk::with(&[
        ("b.txt", "0 1\n1 2\n2 0\n"),
        ("sex.csv", "from,to,sex,n\n0,1,Male,2\n0,1,Female,3\n0,1,Total,5\n"),
        ("years.csv", "from,to,year,n\n0,1,2020,2\n0,1,2021,3\n1,2,2021,5\n"),
        ("two.csv", "from,to,weight,count\n0,1,1.5,2\n0,0,0.5,3\n1,2,1,5\n"),
        ("age.csv", "from,to,age\n0,0,52\n0,1,31\n1,2,44\n"),
        ("sheet.csv", "from,to,n\n0,0,50\n0,1,9\n0 Total,,59\n1,2,7\nSource: a census,,\n"),
        ("shifted.csv", "from,to,n\n1,1,50\n1,2,9\n2,3,7\n"),
    ]);
    let fit = |file: &str| desk.json(&format!("fit b.txt --ties {file} --seed 1 --no-report --force --out out"));
    desk.refuses("fit b.txt --ties sex.csv", 1, &["line 4", "count its ties twice"]);
    desk.refuses("fit b.txt --ties shifted.csv", 1, &["from 0 and the other from 1"]);
    assert_warning(&fit("age.csv"), "confirm it with --ties-columns from,to,age");
    assert_warning(&fit("years.csv"), "in column year, and they were summed");
    assert!(!fit("years.csv --ties-columns from,to,n")["warnings"].to_string().contains("summed"));
    assert_warning(&fit("two.csv"), "or give --ties-columns from,to,count");
    assert_notice(&fit("sheet.csv"), "left out 1 total");
}

#[test]
fn the_map_says_whether_flows_are_between_states_or_counties() {
    let row = |at: usize| format!("s{},c{},s{},c{},{}\n", at / 12, at / 6, at % 6 / 2, at % 6, 1 + at);
    let flows = (0..36).fold(String::from("from_st_id,from_co_id,to_st_id,to_co_id,n\n"), |text, at| text + &row(at));
    let desk = Desk::with(&[
        ("flows.csv", &flows),
        ("states.txt", "s0 s1\ns1 s2\n"),
        ("counties.txt", "c0 c1\nc1 c2\nc2 c3\nc3 c4\nc4 c5\n"),
    ]);
    for (map, places) in [("states.txt", 3), ("counties.txt", 6)] {
        assert_eq!(desk.json(&format!("fit {map} --ties flows.csv"))["places"], places);
    }
}

#[test]
fn points_with_a_population_outrank_the_names_of_ends() {
    let towns = "code,population,lat,lon,NAME_1,NAME_2\na,1,55,10,Jutland,A\nb,2,56,10,Jutland,B\nc,3,55,11,Funen,C\n";
    Desk::with(&[("b.csv", towns)]).weighs("b.csv", &[("a", 1.0), ("b", 2.0), ("c", 3.0)]);
    let named = "NAME_1,NAME_2,lat,lon,population\nJutland,a,55,10,1\nJutland,b,56,10,2\nFunen,c,55,11,3\n";
    Desk::with(&[("b.csv", named)]).weighs("b.csv", &[("a", 1.0), ("b", 2.0), ("c", 3.0)]);
}

#[test]
fn the_population_is_not_taken_from_a_doubtful_column_in_silence() {
    let desk = Desk::with(&[
        ("b.geojson", &squares(json!([{"id": "a", "population": 1}, {"id": "b", "population": 1}]))),
        ("sexes.csv", "id,Population,,\n,Male,Female,Total\na,1,2,3\nb,3,2,5\n"),
        ("twice.csv", "id,population,population\na,1,7\nb,3,9\n"),
        ("newer.csv", "id,pop2023\na,1\nb,3\n"),
    ]);
    desk.refuses(
        "embed ring:n=9 b.geojson --places sexes.csv -q 1 --out o",
        1,
        &["2 for Male, 3 for Female, 4 for Total"],
    );
    desk.weighs("b.geojson --places sexes.csv --attractiveness 4", &[("a", 3.0), ("b", 5.0)]);
    assert_warning(&desk.weighs("b.geojson --places twice.csv", &[("a", 1.0), ("b", 3.0)]), "two columns called");
    assert_warning(&desk.weighs("b.geojson --places newer.csv", &[("a", 1.0), ("b", 1.0)]), "has the column pop2023");
}

#[test]
fn numbered_places_are_not_shifted_by_one_or_joined_by_accident() {
    let desk = Desk::with(&[
        ("b.gal", "3\n0 1\n1\n1 2\n0 2\n2 1\n1\n"),
        ("from_one.csv", "id,population\n1,1\n2,2\n3,3\n"),
        ("regions.csv", "name,region,population\na,1,1\nb,1,2\nc,2,3\n"),
    ]);
    desk.refuses("embed ring:n=9 b.gal --places from_one.csv -q 1 --out o", 1, &["from 0 and the other from 1"]);
    assert_warning(&desk.weighs("b.gal --places regions.csv", &[("0", 1.0), ("1", 2.0), ("2", 3.0)]), "by row number");
}
