//! Asking for memory before it is needed. Most loops here jump about in arrays far larger than the cache, and without
//! this they would wait for each load in turn.

pub(crate) use prefetch_index::prefetch_index as prefetch;

/// A loop asks this many turns ahead: enough to cover a trip to memory, and few enough to stay in the nearest cache.
const AHEAD: usize = 32;

/// The items in order, each of which has been shown to `ask` some turns before.
#[inline(always)]
pub(crate) fn asking_ahead<T>(items: &[T], mut ask: impl FnMut(&T)) -> impl ExactSizeIterator<Item = &T> {
    for item in items.iter().take(AHEAD) {
        ask(item);
    }
    items.iter().enumerate().map(move |(at, item)| {
        if let Some(later) = items.get(at + AHEAD) {
            ask(later);
        }
        item
    })
}
