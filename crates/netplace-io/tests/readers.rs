//! Properties of the readers and writers, on seeded random text.

use std::io::Cursor;

use netplace::{Monitor, Network};
use netplace_io::bytes::{self, Meter};
use netplace_io::collect::{Budget, Collector, in_memory};
use netplace_io::formats::delimited::split::Rows;
use netplace_io::formats::delimited::{self, Dialect};
use netplace_io::formats::{self, Request};
use netplace_io::meaning::layout::Layout;
use netplace_io::meaning::{fast_path, stream, ties};
use netplace_io::options::ReadOptions;
use netplace_io::output::csv;
use netplace_io::table::{Column, Table};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// Mostly what the fast reader takes, and now and then what it must leave to the careful one.
fn field() -> impl Strategy<Value = String> {
    prop_oneof![
        40 => "[1-9][0-9]{0,16}",
        5 => "0[0-9]{0,11}|[1-9][0-9]{16,20}",
        10 => "[a-c0-9._-]{1,4}",
        1 => select(&["", " ", "a b", "\"a\"", "a\"b", "#a", "%", "'=1", "=1", "é", "a\u{a0}", "\u{2003}", "a\tb", "\r", "007", "-0", "from", "to", "sep=", "{", "a,b", "1;2", "\u{b}", "\u{7f}", "9:"][..]).prop_map(String::from),
    ]
}

fn content(network: &Network) -> (Vec<String>, Vec<[u32; 2]>) {
    (network.labels().iter().map(|label| label.to_string()).collect(), network.ties().to_vec())
}

#[test]
fn the_fast_reader_takes_only_what_the_careful_one_reads_alike() {
    let (taken, left) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let rows = prop::collection::vec((prop::collection::vec(field(), 4), 0..60), 1..8);
    proptest!(config(4000), |(rows in rows, width in 2..4usize, sign in select(&[",", "\t", " ", ";"][..]), end in select(&["\n", "\r\n"][..]), header: bool, marks: bool)| {
        let dialect = Dialect { delimiter: Some(sign.as_bytes()[0]).filter(|_| sign != " "), marks_begin_labels: marks, raw_labels: false };
        let head = [if header { ["from", "to", "weight"] } else { ["11", "12", "13"] }, ["14", "15", "16"]].map(|row| row[..width].join(sign) + "\n").concat();
        let Layout::List(list) = Layout::detect(&delimited::sheet(&head, dialect, 9)?, false, &ReadOptions::default())? else { panic!("not a list") };
        let text: String = rows.iter().map(|(fields, odd)| fields[..match odd { 0 => width - 1, 1 => width + 1, _ => width }].join(sign) + if *odd == 2 { "\n" } else { end }).collect();

        let mut took = false;
        let fast = in_memory(|feeder| fast_path::read(&text, dialect, &list, &mut Vec::new(), feeder).map(|plain| took = plain))?;
        if took {
            let careful = in_memory(|feeder| stream::read_carefully(Rows::new(&text, 1, dialect), &list, feeder).map(drop))?;
            prop_assert_eq!((content(&fast.0), fast.1), (content(&careful.0), careful.1));
        } else {
            prop_assert_eq!(fast.0.node_count(), 0);
        }
        let count = if took { &taken } else { &left };
        count.set(count.get() + 1);
    });
    assert!(taken.get() > 1000 && left.get() > 500, "{taken:?} taken, {left:?} left");
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn what_is_written_reads_back_exactly(rows in prop::collection::vec(("[ a=+@#%',;\"\n\té0-]{1,5}", any::<f64>(), any::<i64>()), 1..9), raw_labels: bool) {
        let table = Table::new("").with("label", Column::texts(rows.iter().map(|row| &row.0)));
        let table = table.with("real", Column::floats(rows.iter().map(|row| row.1))).with("whole", Column::Integers(rows.iter().map(|row| row.2).collect()));
        let mut bytes = Vec::new();
        csv::write(&table, csv::Style { delimiter: b',', header: true, raw_labels }, &mut bytes)?;
        let sheet = delimited::sheet(str::from_utf8(&bytes)?, Dialect::own(raw_labels), usize::MAX)?;
        let read: Vec<_> = sheet.rows_from(1).map(|row| (row.get(0).to_owned(), row.get(1).parse().unwrap(), row.get(2).parse().unwrap())).collect();
        prop_assert_eq!(read, rows);
    }

    #[test]
    fn any_text_is_read_or_refused_with_a_cause(
        start in select(&["", "%%MatrixMarket matrix coordinate pattern general\n", "*Vertices 3\n", "graph [ ", "<graphml>", "3 2\n", "0 3 a id\n", "{\"features\":["][..]),
        words in prop::collection::vec(select(&["1", "2", "0", "99999999999", "-1", " ", " ", "\n", "\n", ",", "\"", "[", "]", "node", "edge", "id", "*Edges", "<node id=\"a\"/>", "</graphml>", "{}", "é"][..]), 0..30),
    ) {
        let (options, meter, budget, monitor) = (ReadOptions::default(), Meter::default(), Budget::unlimited(), Monitor::default());
        let (collector, request) = (Collector::new(0, &budget, &monitor), Request { options: &options, weight: None, attributes: true, meter: &meter });
        let opened = bytes::open_reader(Box::new(Cursor::new(start.to_owned() + &words.concat())), &meter);
        match opened.and_then(|content| ties::read(formats::open(content, "", &options)?, request, &collector)) {
            Ok(found) => prop_assert!(!found.format.is_empty() && collector.finish(&mut Default::default()).is_ok()),
            Err(error) => prop_assert!(error.to_string().contains("; "), "no way out in {}", error),
        }
    }
}
