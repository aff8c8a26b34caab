//! Seeded random walks. A walk is a list of steps, so one that fails shrinks to a short list.
//!
//! proptest's own runner is not async, and removes one step at a time. Here each try takes a new
//! installation and some seconds, so steps are removed by halves.

use std::{
    any::Any,
    fmt::Debug,
    panic::AssertUnwindSafe,
    time::{Duration, Instant},
};

use futures_util::FutureExt;
use proptest::{
    strategy::{BoxedStrategy, Strategy, ValueTree},
    test_runner::{Config, RngSeed, TestRunner},
};

use super::Backend;

const TIME_TO_SHRINK: Duration = Duration::from_secs(120);

/// An installation, and what must hold in it. A panic is a failure.
pub trait Walk: Sized {
    type Step: Debug;

    async fn start(backend: Backend) -> Self;

    /// A step that is skipped is not listed in a failure either.
    fn skips(&self, _step: &Self::Step) -> bool {
        false
    }

    async fn take(&mut self, step: Self::Step);

    /// What must hold after the last step, however short the walk was.
    async fn finish(&self) {}
}

/// One of the records that exist when the step is taken: so many percent down their list.
#[derive(Clone, Copy, Debug)]
pub struct Pick(usize);

impl Pick {
    pub fn any() -> impl Strategy<Value = Self> {
        (0..100_usize).prop_map(Self)
    }

    pub fn among<T>(self, all: &[T]) -> Option<&T> {
        all.get(all.len() * self.0 / 100)
    }
}

/// Seeded data, for a test that has nothing to shrink.
pub fn sample<S: Strategy>(seed: u64, strategy: S) -> S::Value {
    strategy.new_tree(&mut seeded(seed)).unwrap().current()
}

/// Takes one step from each strategy, or fails with the shortest failing walk that it finds.
///
/// The caller checks that the returned walk saw enough, which no shortened one would.
pub async fn take_walk<W: Walk>(
    backend: Backend,
    seed: u64,
    strategies: Vec<BoxedStrategy<W::Step>>,
) -> W {
    let mut runner = seeded(seed);
    let mut steps: Vec<Tree<W::Step>> = strategies
        .iter()
        .map(|strategy| strategy.new_tree(&mut runner).unwrap())
        .collect();
    let all: Vec<usize> = (0..steps.len()).collect();
    let first = match run::<W>(backend, &steps, &all).await {
        Ok(walk) => return walk,
        Err(failure) => failure,
    };
    let deadline = Instant::now() + TIME_TO_SHRINK;
    let shorter = remove_steps::<W>(backend, &steps, first, deadline).await;
    let simplest = simplify_steps::<W>(backend, &mut steps, shorter, deadline).await;
    panic!(
        "the walk with seed {seed} fails after these steps:\n{}",
        simplest.report
    );
}

/// A step, and the simpler ones that it can become.
type Tree<Step> = Box<dyn ValueTree<Value = Step>>;

struct Failure {
    /// The positions of the steps that were taken, up to the one that failed.
    taken: Vec<usize>,
    /// Those steps, and the panic's message.
    report: String,
}

fn seeded(seed: u64) -> TestRunner {
    TestRunner::new(Config {
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        ..Config::default()
    })
}

/// Takes the steps at these positions, on a new installation.
async fn run<W: Walk>(
    backend: Backend,
    steps: &[Tree<W::Step>],
    positions: &[usize],
) -> Result<W, Failure> {
    let mut taken = Vec::new();
    let mut listing = String::new();
    let walking = Box::pin(async {
        let mut walk = W::start(backend).await;
        for &position in positions {
            let step = steps[position].current();
            if !walk.skips(&step) {
                taken.push(position);
                listing.push_str(&format!("    {step:?}\n"));
                walk.take(step).await;
            }
        }
        walk.finish().await;
        walk
    });
    let outcome = AssertUnwindSafe(walking).catch_unwind().await;
    outcome.map_err(|payload| Failure {
        taken,
        report: format!("{listing}{}", message_of(payload)),
    })
}

fn message_of(payload: Box<dyn Any + Send>) -> String {
    match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(other) => other
            .downcast_ref::<&str>()
            .copied()
            .unwrap_or("a panic")
            .to_owned(),
    }
}

async fn remove_steps<W: Walk>(
    backend: Backend,
    steps: &[Tree<W::Step>],
    mut failure: Failure,
    deadline: Instant,
) -> Failure {
    let mut count = failure.taken.len() / 2;
    while count > 0 {
        let mut start = 0;
        while start + count <= failure.taken.len() && Instant::now() < deadline {
            let fewer = [&failure.taken[..start], &failure.taken[start + count..]].concat();
            match run::<W>(backend, steps, &fewer).await {
                Ok(_) => start += count,
                Err(shorter) => failure = shorter,
            }
        }
        count /= 2;
    }
    failure
}

async fn simplify_steps<W: Walk>(
    backend: Backend,
    steps: &mut [Tree<W::Step>],
    mut failure: Failure,
    deadline: Instant,
) -> Failure {
    let positions = failure.taken.clone();
    for &position in &positions {
        let mut has_changed = steps[position].simplify();
        while has_changed && Instant::now() < deadline {
            let outcome = run::<W>(backend, steps, &positions).await;
            has_changed = match outcome {
                Ok(_) => steps[position].complicate(),
                Err(simpler) => {
                    failure = simpler;
                    steps[position].simplify()
                }
            };
        }
    }
    failure
}
