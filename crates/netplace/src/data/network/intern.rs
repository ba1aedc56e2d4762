//! Gives each label a provisional id while many threads read ties.
//!
//! A small non-negative integer is its own id and costs one bit. Every other label goes into a sharded open-address
//! table, 23 to 46 bytes each. Labels wait in a [`Batch`] and are looked up a shard at a time, so that a lock is taken
//! once for hundreds of them and their cache misses overlap. A general hash map offers neither.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use bytemuck::{Pod, Zeroable};

use super::Tie;
use crate::Label;
use crate::data::labels::Strings;
use crate::numerics::prefetch::{asking_ahead, prefetch};

pub(super) const SHARD_BITS: u32 = 4;
/// Set in the id of every label that is not its own id.
pub(super) const TABLED: u32 = 1 << 31;
/// The last byte of a key tells its kind. UTF-8 uses none of these three.
const INTEGER: u8 = 0xFD;
const LONG: u8 = 0xFE;
const PADDING: u8 = 0xFF;
const KEY_BYTES: usize = 12;
const GROUP: usize = 1024;

/// An integer, a text of up to 12 bytes, or 88 bits of the hash of a longer text (a billion long labels collide with
/// a chance of 2e-9), and a number: the id in a table, the position in a batch.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Entry {
    low: u64,
    high: u32,
    pub(super) number: u32,
}

impl Entry {
    #[inline]
    fn hash(&self) -> u64 {
        let fold = |value: u64, factor: u64| {
            let product = u128::from(value) * u128::from(factor);
            product as u64 ^ (product >> 64) as u64
        };
        fold(fold(self.low, 0x9E37_79B9_7F4A_7C15) ^ u64::from(self.high), 0xD6E8_FEB8_6659_FD93)
    }

    pub(super) fn integer(&self) -> Option<i64> {
        (self.kind() == INTEGER).then_some(self.low as i64)
    }

    pub(super) fn short_text<'a>(&self, buffer: &'a mut [u8; KEY_BYTES]) -> Option<&'a str> {
        buffer[..8].copy_from_slice(&self.low.to_le_bytes());
        buffer[8..].copy_from_slice(&self.high.to_le_bytes());
        let length = buffer.iter().position(|&byte| byte == PADDING).unwrap_or(KEY_BYTES);
        if matches!(self.kind(), INTEGER | LONG) { None } else { str::from_utf8(&buffer[..length]).ok() }
    }

    fn kind(&self) -> u8 {
        (self.high >> 24) as u8
    }
}

/// Four slots in one cache line. An empty slot has the number 0.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([Entry; 4]);

impl Line {
    /// The number of the key of `entry`, or 0, without a branch to mispredict.
    #[inline]
    fn find(&self, entry: &Entry) -> u32 {
        let number = |slot: &Entry| slot.number * u32::from((slot.low == entry.low) & (slot.high == entry.high));
        self.0.iter().fold(0, |found, slot| found | number(slot))
    }
}

#[derive(Default)]
pub(super) struct Shard {
    lines: Vec<Line>,
    pub(super) count: u32,
    pub(super) long_texts: Strings,
    pub(super) long_ids: Vec<u32>,
}

impl Shard {
    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.lines.iter().flat_map(|line| &line.0).filter(|entry| entry.number != 0)
    }

    fn reserve(&mut self, more: usize) {
        let needed = (self.count as usize + more) * 10 / 7 / 4 + 1;
        if needed > self.lines.len() {
            let lines = std::mem::replace(&mut self.lines, vec![Line(Zeroable::zeroed()); needed.next_power_of_two()]);
            let old = Shard { lines, ..Shard::default() };
            for entry in old.entries() {
                *self.slot(entry) = *entry;
            }
        }
    }

    /// The id of the key of `entry` in this shard, which is the `index`th.
    #[inline]
    fn find_or_add(&mut self, entry: &Entry, index: usize, long_text: Option<&str>) -> u32 {
        let fresh = TABLED | self.count << SHARD_BITS | index as u32;
        let slot = self.slot(entry);
        if slot.number != 0 {
            return slot.number;
        }
        *slot = Entry { number: fresh, ..*entry };
        self.count += 1;
        assert!(self.count < TABLED >> SHARD_BITS, "more than 2^31 distinct labels");
        if let Some(text) = long_text {
            self.long_texts.push(text);
            self.long_ids.push(fresh);
        }
        fresh
    }

    /// The slot that holds the key of `entry`, or the empty one where it belongs.
    #[inline]
    fn slot(&mut self, entry: &Entry) -> &mut Entry {
        let (mask, mut at) = (self.lines.len() - 1, entry.hash() as usize);
        let fits = |slot: &Entry| slot.number == 0 || (slot.low, slot.high) == (entry.low, entry.high);
        loop {
            match self.lines[at & mask].0.iter().position(fits) {
                Some(slot) => return &mut self.lines[at & mask].0[slot],
                None => at = at.wrapping_add(1),
            }
        }
    }
}

/// The labels seen so far.
pub struct Interner {
    pub(super) seen: Vec<AtomicU64>,
    /// How many words of `seen` may hold a set bit.
    pub(super) seen_words: AtomicUsize,
    pub(super) shards: Vec<Mutex<Shard>>,
}

impl Interner {
    /// `expected_ends` bounds the integers that are their own id, so that a few large ones cost no memory. It has no
    /// effect on the result.
    pub fn new(expected_ends: u64) -> Self {
        Self {
            seen: bytemuck::zeroed_vec(expected_ends.clamp(1 << 16, TABLED.into()) as usize / 64),
            seen_words: AtomicUsize::new(0),
            shards: (0..1 << SHARD_BITS).map(|_| Mutex::default()).collect(),
        }
    }

    pub fn batch(&self) -> Batch<'_> {
        Batch {
            interner: self,
            own_id_limit: self.seen.len() as u64 * 64,
            ids: Vec::new(),
            waiting: vec![Vec::new(); 1 << SHARD_BITS],
            long_texts: Strings::default(),
            resolved: false,
        }
    }

    /// The memory held now.
    pub fn bytes(&self) -> usize {
        let of_shard = |shard: &Mutex<Shard>| {
            let shard = shard.lock().expect("no thread panicked");
            size_of_val(&shard.lines[..]) + shard.long_texts.bytes() + size_of_val(&shard.long_ids[..])
        };
        self.seen_words.load(Relaxed) * 8 + self.shards.iter().map(of_shard).sum::<usize>()
    }
}

/// One thread's labels on their way to ids. Push the two ends of each tie in turn.
pub struct Batch<'a> {
    interner: &'a Interner,
    own_id_limit: u64,
    /// Until it is resolved, the id of a long text tells its position in `long_texts`.
    ids: Vec<u32>,
    waiting: Vec<Vec<Entry>>,
    long_texts: Strings,
    resolved: bool,
}

impl Batch<'_> {
    /// Forgets the ends pushed so far.
    pub fn clear(&mut self) {
        self.ids.clear();
        for waiting in &mut self.waiting {
            waiting.clear();
        }
        self.long_texts.clear();
        self.resolved = false;
    }

    /// The number of ends pushed.
    pub fn ends(&self) -> usize {
        self.ids.len()
    }

    #[inline(always)]
    pub fn push(&mut self, label: Label) {
        match label {
            Label::Integer(integer) if (integer as u64) < self.own_id_limit => self.ids.push(integer as u32),
            Label::Integer(integer) => self.wait(integer as u64, u32::from(INTEGER) << 24),
            Label::Text(text) => self.push_text(text),
        }
    }

    /// [`push`](Self::push) for many integers, none of them negative.
    pub fn push_integers(&mut self, integers: &[u64], largest: u64) {
        if largest < self.own_id_limit {
            return self.ids.extend(integers.iter().map(|&integer| integer as u32));
        }
        for &integer in integers.iter() {
            self.push(Label::Integer(integer as i64));
        }
    }

    #[inline(always)]
    fn push_text(&mut self, text: &str) {
        let bytes = text.as_bytes();
        if bytes.len() > KEY_BYTES {
            let hash = xxhash_rust::xxh3::xxh3_128(bytes);
            self.wait(hash as u64, (hash >> 104) as u32 | u32::from(LONG) << 24);
            return self.long_texts.push(text);
        }
        // Two overlapping loads, where a copy of unknown length would be a call.
        let word = |at: usize| bytes[at..].first_chunk().map_or(0, |&word| u128::from(u32::from_le_bytes(word)));
        let packed = match bytes.len() {
            length @ 8.. => word(0) | word(4) << 32 | word(length - 4) << (8 * (length - 4)),
            length @ 4.. => word(0) | word(length - 4) << (8 * (length - 4)),
            _ => bytes.iter().rev().fold(0, |packed, &byte| packed << 8 | u128::from(byte)),
        } | u128::MAX << (8 * bytes.len());
        self.wait(packed as u64, (packed >> 64) as u32);
    }

    #[inline]
    fn wait(&mut self, low: u64, high: u32) {
        let entry = Entry { low, high, number: self.ids.len() as u32 };
        let shard = (entry.hash() >> (64 - SHARD_BITS)) as usize;
        self.waiting[shard].push(entry);
        self.ids.push(TABLED | self.long_texts.len() as u32);
    }

    /// The pushed ties as provisional ids. [`clear`](Self::clear) the batch before pushing more.
    pub fn resolve(&mut self) -> &[Tie] {
        if !std::mem::replace(&mut self.resolved, true) {
            self.mark_own_ids();
            // Threads start at different shards, so that they do not queue behind each other.
            let first = rayon::current_thread_index().unwrap_or(0) * 7;
            for step in 0..self.waiting.len() {
                self.look_up((first + step) % (1 << SHARD_BITS));
            }
        }
        self.ids.as_chunks().0
    }

    fn mark_own_ids(&self) {
        let (seen, mut words, mut fresh) = (&self.interner.seen[..], 0, [0; GROUP]);
        for group in self.ids.chunks(GROUP) {
            // Whether an id is new cannot be predicted, so the new ones are gathered without a branch.
            let mut count = 0;
            for &id in group {
                fresh[count % GROUP] = id;
                count += seen.get(id as usize / 64).map_or(0, |word| !word.load(Relaxed) >> (id % 64) & 1) as usize;
            }
            for &id in &fresh[..count] {
                seen[id as usize / 64].fetch_or(1 << (id % 64), Relaxed);
                words = words.max(id as usize / 64 + 1);
            }
        }
        self.interner.seen_words.fetch_max(words, Relaxed);
    }

    fn look_up(&mut self, index: usize) {
        if self.waiting[index].is_empty() {
            return;
        }
        let mut shard = self.interner.shards[index].lock().expect("no thread panicked");
        let mut strays = [0; GROUP];
        for group in self.waiting[index].chunks(GROUP) {
            shard.reserve(group.len());
            // Most labels are in their home line. The others are put aside, so that no branch waits for memory.
            let (lines, mut count) = (&shard.lines[..], 0);
            let home = |entry: &Entry| entry.hash() as usize & (lines.len() - 1);
            for (at, entry) in asking_ahead(group, |entry| prefetch(lines, home(entry))).enumerate() {
                let known = lines[home(entry)].find(entry);
                let id = &mut self.ids[entry.number as usize];
                *id = std::hint::select_unpredictable(known == 0, *id, known);
                strays[count % GROUP] = at;
                count += usize::from(known == 0);
            }
            for &at in strays[..count].iter() {
                prefetch(lines, home(&group[at]) + 1);
            }
            for entry in strays[..count].iter().map(|&at| &group[at]) {
                let id = &mut self.ids[entry.number as usize];
                let long_text = (entry.kind() == LONG).then(|| self.long_texts.get((*id - TABLED) as usize));
                *id = shard.find_or_add(entry, index, long_text);
            }
        }
    }
}
