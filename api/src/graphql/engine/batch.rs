//! Batched loading with no timer: a batch is sent when the request can get no further without it.
//!
//! Nothing is cached beyond a batch, so a field after a mutation sees what the mutation did.

use std::{
    collections::{BTreeMap, BTreeSet},
    future::poll_fn,
    pin::pin,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    task::Poll,
};

use futures_util::{
    FutureExt, StreamExt,
    future::{BoxFuture, Shared},
    stream::FuturesUnordered,
};
use tokio::sync::oneshot;

use crate::{Error, Result};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The batches of one request that are still collecting keys.
#[derive(Default)]
pub struct Batches(Mutex<Vec<BoxFuture<'static, ()>>>);

impl Batches {
    pub async fn drive<T>(&self, request: impl Future<Output = T>) -> T {
        let (mut request, mut sent) = (pin!(request), FuturesUnordered::new());
        poll_fn(|cx| {
            loop {
                while let Poll::Ready(Some(())) = sent.poll_next_unpin(cx) {}
                let answer = request.as_mut().poll(cx);
                let collected = std::mem::take(&mut *lock(&self.0));
                if answer.is_ready() || collected.is_empty() {
                    return answer;
                }
                sent.extend(collected);
            }
        })
        .await
    }
}

type Answers<K, V> = Result<Arc<BTreeMap<K, V>>>;

struct Batch<K, V> {
    keys: BTreeSet<K>,
    answers: Shared<BoxFuture<'static, Answers<K, V>>>,
}

/// Keys in different lanes are loaded apart and fail apart: `test` being down must not fail `prod`.
pub struct Loader<K, V, Lane = ()>(Arc<Mutex<BTreeMap<Lane, Batch<K, V>>>>);

impl<K, V, Lane> Default for Loader<K, V, Lane> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<K, V, Lane> Loader<K, V, Lane>
where
    K: Ord + Clone + Send + Sync + 'static,
    V: Clone + Send + Sync + 'static,
    Lane: Ord + Clone + Send + Sync + 'static,
{
    /// Of all the calls that join one batch, the first one's `fetch` is used.
    pub async fn load<F>(
        &self,
        batches: &Batches,
        lane: Lane,
        key: K,
        fetch: impl FnOnce(Vec<K>) -> F + Send + 'static,
    ) -> Result<Option<V>>
    where
        F: Future<Output = Result<BTreeMap<K, V>>> + Send,
    {
        let answers = {
            let mut open = lock(&self.0);
            let batch = open.entry(lane.clone()).or_insert_with(|| {
                let (reply, answers) = oneshot::channel();
                let open = self.0.clone();
                lock(&batches.0).push(Box::pin(async move {
                    let keys = lock(&open).remove(&lane).map(|batch| batch.keys.into_iter().collect());
                    // No one is listening if the fields that asked were given up.
                    let _ = reply.send(fetch(keys.unwrap_or_default()).await.map(Arc::new));
                }));
                let answers =
                    tokio::task::unconstrained(answers).map(|reply| reply.map_err(Error::internal)?);
                Batch { keys: BTreeSet::new(), answers: answers.boxed().shared() }
            });
            batch.keys.insert(key.clone());
            batch.answers.clone()
        };
        Ok(answers.await?.get(&key).cloned())
    }
}
