//! Showing how far long work has come.

use std::time::Duration;

use indicatif::{HumanCount, ProgressBar};

use crate::progress::{Progress, Stage};

/// Shows the work's progress on standard error, if that is a terminal.
pub async fn with_spinner<T>(progress: Progress, work: impl Future<Output = T>) -> T {
    let spinner = ProgressBar::new_spinner();
    let ticking = tokio::spawn(keep_ticking(spinner.clone(), progress));
    let output = work.await;
    ticking.abort();
    spinner.finish_and_clear();
    output
}

async fn keep_ticking(spinner: ProgressBar, progress: Progress) {
    loop {
        tokio::time::sleep(Duration::from_millis(100)).await;
        spinner.set_message(describe(progress.stage()));
        spinner.tick();
    }
}

fn describe(stage: Stage) -> String {
    let done = HumanCount(stage.done as u64);
    match stage.total {
        Some(total) => format!("{}: {done} of {}", stage.name, HumanCount(total as u64)),
        None if stage.done == 0 => stage.name,
        None => format!("{}: {done} rows", stage.name),
    }
}
