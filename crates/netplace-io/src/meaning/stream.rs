//! Edge lists of any size, read by all threads.
//!
//! Text goes a block to a thread: on the [`fast_path`] where the block allows, and otherwise row by row. Parquet goes
//! by row groups, and only the two columns are read.

use std::sync::Mutex;

use netplace::internal::Strings;
use rayon::prelude::*;

use super::edge_list::List;
use super::fast_path;
use crate::bytes::{Block, Text};
use crate::collect::{Collector, Feeder};
use crate::formats::delimited::Dialect;
use crate::formats::delimited::split::{Rows, next_rows};
use crate::formats::parquet::{Cells, Parquet};
use crate::formats::sheet::Row;
use crate::lock::lock_eagerly;
use crate::{Error, Result};

/// Returns the number of comments below the first tie.
pub(super) fn text(text: &mut Text, dialect: Dialect, list: &List, collector: &Collector) -> Result<u64> {
    // Taken away at the first error, which stops the other threads.
    let shared = Mutex::new(Some(text));
    let work = |feeder: &mut Feeder| {
        let (mut block, mut fields, mut separators, mut comments) =
            (Block::default(), Strings::default(), Vec::new(), 0);
        loop {
            let more = lock_eagerly(&shared).as_mut().map(|text| next_rows(text, &mut block, dialect));
            if !more.transpose()?.unwrap_or(false) {
                return Ok(comments);
            }
            let mut rows = Rows::new(&block.text, block.first_line, dialect);
            if block.first_line == 1 {
                for _ in 0..list.skip {
                    rows.next(&mut fields)?;
                }
                if let Some(line) = rows.next(&mut fields)? {
                    feed_row(Row::new(&fields, line), list, feeder)?;
                }
            }
            let (rest, line) = rows.rest();
            if !list.rules.are_none() || !fast_path::read(rest, dialect, list, &mut separators, feeder)? {
                comments += read_carefully(Rows::new(rest, line, dialect), list, feeder)?;
            }
            collector.monitor.advance(block.text.len() as u64)?;
        }
    };
    let thread = |_| collector.feed(work).inspect_err(|_| *shared.lock().expect("no thread panicked") = None);
    let outcomes: Vec<Result<u64>> =
        (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).map(thread).collect();
    // Blocks are handed out in order, so the earliest of the errors met is the first in the file.
    let comments = outcomes.iter().flatten().sum();
    outcomes
        .into_iter()
        .filter_map(Result::err)
        .min_by_key(|error| error.line().unwrap_or(u64::MAX))
        .map_or(Ok(comments), Err)
}

/// Returns the number of comments.
pub fn read_carefully(mut rows: Rows, list: &List, feeder: &mut Feeder) -> Result<u64> {
    let mut fields = Strings::default();
    while let Some(line) = rows.next(&mut fields)? {
        feed_row(Row::new(&fields, line), list, feeder)?;
    }
    Ok(rows.comments.count)
}

#[inline]
fn feed_row(row: Row, list: &List, feeder: &mut Feeder) -> Result<()> {
    list.read_row(row, |one, other| match other {
        Some(other) => feeder.tie(one, other),
        None => feeder.node(one),
    })
}

pub(super) fn parquet(file: &Parquet, list: &List, collector: &Collector) -> Result<()> {
    let threads = rayon::current_num_threads();
    (0..threads).into_par_iter().try_for_each(|thread| {
        collector.feed(|feeder| {
            for group in (thread..file.groups()).step_by(threads) {
                file.scan(group, &list.ends, |before, cells| feed_cells(before, cells, feeder).map(|()| true))?;
            }
            Ok(())
        })
    })
}

fn feed_cells(rows_before: u64, ends: Vec<Cells>, feeder: &mut Feeder) -> Result<()> {
    let ends: Vec<Cells> = ends.into_iter().map(Cells::into_labels).collect();
    for row in 0..ends[0].rows() {
        let (Some(a), Some(b)) = (ends[0].label(row), ends[1].label(row)) else {
            let number = rows_before + row as u64 + 1;
            return Err(Error::new(format!("row {number} lacks an end of the tie; fill it in, or take the row out")));
        };
        feeder.tie(a, b)?;
    }
    Ok(())
}
