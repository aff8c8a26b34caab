//! Batched loading with no timer: a batch is sent when the request can get no further without it.
//!
//! A query loads each key once. A mutation keeps nothing, so that a field after it sees what it
//! did.

use std::{
    collections::BTreeMap,
    future::poll_fn,
    pin::pin,
    sync::{Arc, Mutex},
    task::Poll,
};

use futures_util::{
    FutureExt, StreamExt,
    future::{BoxFuture, Shared},
    stream::FuturesUnordered,
};
use tokio::sync::oneshot;

use super::lock;
use crate::{Error, Result};

/// The batches of one request that are still collecting keys.
pub struct Batches {
    collecting: Mutex<Vec<BoxFuture<'static, ()>>>,
    keep_answers: bool,
}

impl Batches {
    pub fn new(keep_answers: bool) -> Self {
        Self {
            collecting: Mutex::default(),
            keep_answers,
        }
    }

    /// Runs the request, and sends what has been collected whenever it has to wait.
    pub async fn drive<T>(&self, request: impl Future<Output = T>) -> T {
        let mut request = pin!(request);
        let mut sent = FuturesUnordered::new();
        poll_fn(|cx| {
            loop {
                while let Poll::Ready(Some(())) = sent.poll_next_unpin(cx) {}
                let answer = request.as_mut().poll(cx);
                let collected = std::mem::take(&mut *lock(&self.collecting));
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
type SharedAnswers<K, V> = Shared<BoxFuture<'static, Answers<K, V>>>;

struct Batch<K, V> {
    keys: Vec<K>,
    answers: SharedAnswers<K, V>,
}

struct Lane<K, V> {
    collecting: Option<Batch<K, V>>,
    /// The batch that each key went with.
    asked: BTreeMap<K, SharedAnswers<K, V>>,
}

/// Keys in different lanes are loaded apart and fail apart: `test` being down must not fail `prod`.
pub struct Loader<K, V, L = ()>(Arc<Mutex<BTreeMap<L, Lane<K, V>>>>);

impl<K, V, L> Default for Loader<K, V, L> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

/// A key that is on its way. It is sent with the next batch whether or not anyone waits for it.
pub struct Asked<K, V> {
    key: K,
    answers: SharedAnswers<K, V>,
}

impl<K: Ord, V: Clone> Asked<K, V> {
    pub async fn answer(self) -> Result<Option<V>> {
        let answers = self.answers.await?;
        Ok(answers.get(&self.key).cloned())
    }
}

impl<K, V, L> Loader<K, V, L>
where
    K: Ord + Clone + Send + Sync + 'static,
    V: Clone + Send + Sync + 'static,
    L: Ord + Clone + Send + Sync + 'static,
{
    /// Of all the calls that join one batch, only the first one's `fetcher` is used.
    pub fn ask<Fetch, F>(
        &self,
        batches: &Batches,
        lane_key: &L,
        key: K,
        fetcher: impl FnOnce() -> Result<Fetch>,
    ) -> Result<Asked<K, V>>
    where
        Fetch: FnOnce(Vec<K>) -> F + Send + 'static,
        F: Future<Output = Result<BTreeMap<K, V>>> + Send,
    {
        let mut lanes = lock(&self.0);
        let lane = lanes.entry(lane_key.clone()).or_insert_with(|| Lane {
            collecting: None,
            asked: BTreeMap::new(),
        });
        if let Some(answers) = lane.asked.get(&key) {
            let answers = answers.clone();
            return Ok(Asked { key, answers });
        }

        let batch = match &mut lane.collecting {
            Some(batch) => batch,
            vacant => vacant.insert(self.begin(batches, lane_key.clone(), fetcher()?)),
        };
        batch.keys.push(key.clone());
        lane.asked.insert(key.clone(), batch.answers.clone());
        let answers = batch.answers.clone();
        Ok(Asked { key, answers })
    }

    fn begin<F>(
        &self,
        batches: &Batches,
        lane_key: L,
        fetch: impl FnOnce(Vec<K>) -> F + Send + 'static,
    ) -> Batch<K, V>
    where
        F: Future<Output = Result<BTreeMap<K, V>>> + Send,
    {
        let (sender, receiver) = oneshot::channel();
        let lanes = self.0.clone();
        let keep_answers = batches.keep_answers;
        let take_keys = move || {
            let mut lanes = lock(&lanes);
            let lane = lanes.get_mut(&lane_key)?;
            if !keep_answers {
                lane.asked.clear();
            }
            let mut keys = lane.collecting.take()?.keys;
            keys.sort_unstable();
            Some(keys)
        };
        let load = async move {
            let keys = take_keys().unwrap_or_default();
            let answers = fetch(keys).await.map(Arc::new);
            // No one is listening if the fields that asked were given up.
            let _ = sender.send(answers);
        };
        lock(&batches.collecting).push(Box::pin(load));

        let answers =
            tokio::task::unconstrained(receiver).map(|reply| reply.map_err(Error::internal)?);
        Batch {
            keys: Vec::new(),
            answers: answers.boxed().shared(),
        }
    }
}
