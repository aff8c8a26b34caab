//! Large answers take turns. Hundreds built at once would take a gigabyte, and none would be done
//! sooner.

use tokio::sync::{Semaphore, SemaphorePermit};

/// In units of cost. This is some seven full pages with their nested records.
const CAPACITY: u32 = 250_000;
/// A lookup or a screen's page, which must not queue behind someone's bulk download.
const SMALL: u64 = 5_000;

pub struct AnswerQueue(Semaphore);

impl Default for AnswerQueue {
    fn default() -> Self {
        Self(Semaphore::new(CAPACITY as usize))
    }
}

impl AnswerQueue {
    /// In order of arrival. The queue is bounded by the number of requests that are served at once.
    pub async fn for_answer(&self, size: u64) -> Option<SemaphorePermit<'_>> {
        if size <= SMALL {
            return None;
        }
        let permits = u32::try_from(size).unwrap_or(CAPACITY).min(CAPACITY);
        self.0.acquire_many(permits).await.ok()
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[test]
    fn the_largest_answer_fits_and_holds_up_only_large_ones() {
        let queue = AnswerQueue::default();
        let largest = queue.for_answer(1_000_000).now_or_never().flatten();
        assert!(largest.is_some());
        assert!(queue.for_answer(SMALL).now_or_never().is_some());
        assert!(queue.for_answer(SMALL + 1).now_or_never().is_none());
        drop(largest);
        assert!(queue.for_answer(SMALL + 1).now_or_never().is_some());
    }
}
