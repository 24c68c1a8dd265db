//! Work on a list, on two threads.

use std::thread;

/// A shorter list is done before a thread has started.
const FEWEST_ITEMS: usize = 40;

/// The result of `work` for each of `items`, in their order.
///
/// A pool would steal other work while it waits, and a caller may hold a lock.
pub(crate) fn map_in_halves<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    if items.len() < FEWEST_ITEMS {
        return items.iter().map(work).collect();
    }
    // Neighbours are of like size, so the threads take turns.
    let half = |first: usize| Vec::from_iter(items[first..].iter().step_by(2).map(&work));
    let (even, odd) = thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, || half(1));
        let even = half(0);
        let joined = helper.map(|it| it.join().unwrap_or_else(|it| std::panic::resume_unwind(it)));
        (even, joined.unwrap_or_else(|_| half(1)))
    });
    let mut odd = odd.into_iter();
    even.into_iter().flat_map(|it| [Some(it), odd.next()]).flatten().collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_results_keep_their_order() {
        for count in [0, 39, 40, 41] {
            let doubled = super::map_in_halves(&Vec::from_iter(0..count), |it| 2 * it);
            assert_eq!(doubled, Vec::from_iter((0..2 * count).step_by(2)));
        }
    }
}
