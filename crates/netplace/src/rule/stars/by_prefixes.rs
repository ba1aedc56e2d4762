//! Stars from a few passes over the ties, with exactly the sequential result (Blelloch, Fineman and Shun, 2012).
//!
//! A round takes the earliest of the unassigned nodes. One pass collects the few ties among them, which settle who of
//! them is a source; a second lets the new sources claim their neighbours. Most nodes are gone after that, so the next
//! round can reach much further: two to four rounds do. Bytes per node: 13, and 4 to 8 for the collected ties.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::Stars;
use crate::numerics::prefetch::{asking_ahead, prefetch};
use crate::runs::priority::rank;
use crate::runs::selection::{FROM, Selection, TO};
use crate::runs::store::TieStore;
use crate::{Monitor, Result, Tie};

const ALL_PRIORITIES: u64 = 1 << 32;

pub(crate) fn by_prefixes(ties: &dyn TieStore, priorities: Vec<u32>, monitor: &Monitor) -> Result<Stars> {
    let nodes = priorities.len();
    // The complement of the rank of each node's earliest source so far, so that zeroed memory means none.
    let claims: Vec<AtomicU64> = bytemuck::zeroed_vec(nodes);
    let is_open = |node: usize| claims[node].load(Relaxed) == 0;
    let claim_of = |source: u32| !rank(priorities[source as usize], source);
    let limit = nodes.max(1024);

    let (mut settled, mut open) = (0, nodes);
    while open > 0 {
        // Aim well under the limit, guessing that the open nodes have their share of the ties.
        let open_ties = ties.tie_count() as f64 * (open as f64 / nodes as f64).powi(2);
        let mut reach = ((ALL_PRIORITIES - settled) as f64 * (0.3 * limit as f64 / open_ties).sqrt().min(1.0)) as u64;
        let (prefix, among) = loop {
            monitor.check()?;
            reach = reach.max(1);
            let member = |node: usize| is_open(node) & (u64::from(priorities[node]) < settled + reach);
            let mut prefix = Selection::new(nodes, |node| u8::from(member(node)) * (FROM | TO));
            prefix.limit = if reach > 1 { limit } else { usize::MAX };
            match collect(ties, &prefix)? {
                Some(among) => break (prefix, among),
                None => reach /= 2,
            }
        };
        settled += reach;

        // The last round has collected every tie that is left, and needs no second pass.
        let last_ties = (settled == ALL_PRIORITIES && 2 * among.len() <= limit).then(|| among.clone());
        let states = settle(among, &priorities);
        let mut offers = Selection::new(nodes, |node| {
            let is_source = (prefix.mark(node as u32) != 0) & (states[node].load(Relaxed) != BEATEN);
            let own = u64::from(is_source) * claim_of(node as u32);
            let claim = claims[node].load(Relaxed) | own;
            claims[node].store(claim, Relaxed);
            u8::from(is_source) * FROM + u8::from(claim == 0) * TO
        });
        drop((states, prefix));
        offers.earliest_only = true;
        monitor.check()?;
        let take = |offers: &[Tie]| {
            let ask = |&[source, follower]: &Tie| {
                prefetch(&priorities, source as usize);
                prefetch(&claims, follower as usize);
            };
            for &[source, follower] in asking_ahead(offers, ask) {
                claims[follower as usize].fetch_max(claim_of(source), Relaxed);
            }
        };
        match last_ties {
            Some(ties) => ties.par_chunks(1 << 16).for_each(|ties| offers.apply(ties, &take)),
            None => ties.select(&offers, &take)?,
        }
        open = (0..nodes).into_par_iter().with_min_len(1 << 14).filter(|&node| is_open(node)).count();
    }
    let mut sources = priorities;
    sources
        .par_iter_mut()
        .zip(&claims)
        .with_min_len(1 << 14)
        .for_each(|(out, claim)| *out = !claim.load(Relaxed) as u32);
    Ok(Stars { sources, trees: None })
}

/// The selected ties, unless they pass the selection's limit.
fn collect(ties: &dyn TieStore, selection: &Selection) -> Result<Option<Vec<Tie>>> {
    let collected = Mutex::new(Some(Vec::with_capacity(selection.limit.min(ties.tie_count() as usize))));
    ties.select(selection, &|more| {
        let mut collected = collected.lock().expect("no thread panicked");
        match collected.as_mut() {
            Some(all) if all.len() + more.len() <= selection.limit => all.extend_from_slice(more),
            _ => *collected = None,
        }
    })?;
    Ok(collected.into_inner().expect("no thread panicked"))
}

const FREE: u8 = 0;
const WAITING: u8 = 1;
const BEATEN: u8 = 2;

/// Marks as `BEATEN` each node that an earlier source among these ties adjoins.
fn settle(mut ties: Vec<Tie>, priorities: &[u32]) -> Vec<AtomicU8> {
    let states: Vec<AtomicU8> = bytemuck::zeroed_vec(priorities.len());
    let state = |node: u32| &states[node as usize];
    let mut groups: Vec<&mut [Tie]> = ties.chunks_mut(1 << 14).collect();
    groups.par_iter_mut().flat_map_iter(|group| group.iter_mut()).for_each(|tie| {
        let (a, b) = (rank(priorities[tie[0] as usize], tie[0]), rank(priorities[tie[1] as usize], tie[1]));
        *tie = [a.min(b) as u32, a.max(b) as u32];
    });
    while !groups.is_empty() {
        let all = || groups.par_iter().flat_map_iter(|group| group.iter());
        all().for_each(|&[_, later]| state(later).store(WAITING, Relaxed));
        // A node that waits for nobody is a source.
        all().filter(|tie| state(tie[0]).load(Relaxed) == FREE).for_each(|tie| state(tie[1]).store(BEATEN, Relaxed));
        groups.par_iter_mut().for_each(|group| {
            let mut kept = 0;
            for at in 0..group.len() {
                let (earlier, later) =
                    (state(group[at][0]).load(Relaxed) & BEATEN, state(group[at][1]).load(Relaxed) & BEATEN);
                state(group[at][1]).store(later, Relaxed);
                group[kept] = group[at];
                kept += usize::from(earlier | later == FREE);
            }
            *group = &mut std::mem::take(group)[..kept];
        });
        groups.retain(|group| !group.is_empty());
    }
    states
}
