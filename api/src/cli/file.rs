//! What the commands that read a file have in common.

use std::{
    fs::File,
    io::{self, Read},
    path::PathBuf,
    time::Duration,
};

use clap::{Args, builder::FalseyValueParser};
use indicatif::{HumanCount, ProgressBar};
use rules::{
    Problem, count,
    files::{RowNote, Tally},
};
use serde_json::json;
use sheets::Choice;

use super::{Report, report::plan_lines};
use crate::{
    Result,
    access::Admin,
    actions::{Import, Options, Source},
    journal::Applied,
    progress::Progress,
};

#[derive(Args)]
pub struct Input {
    /// CSV, .xlsx, .xls or .ods, or - for standard input
    file: PathBuf,
    /// Say what a column is, by its header or number: --column UPN=old_subject. With no field, it is not used
    #[arg(long, env = "LABORLINK_COLUMN", value_name = "COLUMN=FIELD", value_parser = choice)]
    pub column: Vec<Choice>,
}

#[derive(Args)]
pub struct Manner {
    /// Show what would change, and write nothing
    #[arg(long, env = "LABORLINK_DRY_RUN", value_parser = FalseyValueParser::new())]
    dry_run: bool,
    /// Why, for the history
    #[arg(long, env = "LABORLINK_REASON")]
    reason: Option<String>,
}

fn choice(text: &str) -> Result<Choice, &'static str> {
    let (column, field) = text.rsplit_once('=').ok_or("write it as COLUMN=FIELD")?;
    Ok(Choice {
        column: column.to_owned(),
        field: Some(field.to_owned()).filter(|field| !field.is_empty()),
    })
}

impl Input {
    /// Reads one byte past the limit at most, which is enough to refuse the file.
    pub fn source(&self) -> Result<Source> {
        let opened: io::Result<Box<dyn Read>> = match self.file.to_str() {
            Some("-") => Ok(Box::new(io::stdin())),
            _ => File::open(&self.file).map(|file| Box::new(file) as _),
        };
        let mut bytes = Vec::new();
        let read = opened.and_then(|file| {
            file.take(sheets::MAX_BYTES as u64 + 1)
                .read_to_end(&mut bytes)
        });
        read.map_err(|cause| {
            Problem::invalid(format!("{} cannot be read: {cause}.", self.file.display()))
        })?;
        Ok(Source::Bytes(bytes))
    }

    pub async fn import(self, admin: &Admin, import: Import, manner: Manner) -> Result<Report> {
        let options = manner.options();
        let (progress, dry_run) = (options.progress.clone(), options.dry_run);
        let imported = showing(
            progress,
            admin.import(options, import, self.source()?, self.column),
        )
        .await?;
        Ok(report(&imported.outcome, dry_run))
    }
}

impl Manner {
    pub fn options(self) -> Options {
        Options {
            dry_run: self.dry_run,
            reason: self.reason,
            ..Options::default()
        }
    }
}

pub fn report(applied: &Applied<Tally>, dry_run: bool) -> Report {
    let Tally {
        created,
        updated,
        unchanged,
        problems,
        skipped,
    } = &applied.answer;
    let mut lines: Vec<String> = note_lines("problem", problems)
        .chain(note_lines("left out", skipped))
        .collect();
    if problems.is_empty() {
        lines.extend(plan_lines(&applied.plan, dry_run));
        lines.push(format!(
            "{created} created, {updated} updated, {unchanged} unchanged."
        ));
    } else {
        lines.extend(
            applied
                .plan
                .warnings
                .iter()
                .map(|warning| format!("warning: {}", warning.message)),
        );
        lines.push(format!(
            "{}. Nothing was written.",
            count(problems.len(), "problem")
        ));
    }
    let json = json!({
        "created": created, "updated": updated, "unchanged": unchanged, "problems": problems,
        "warnings": applied.plan.warnings, "skipped": skipped, "dryRun": dry_run,
    });
    Report {
        refused: !problems.is_empty(),
        ..Report::new(lines, json)
    }
}

pub fn note_lines<'a>(label: &'a str, notes: &'a [RowNote]) -> impl Iterator<Item = String> + 'a {
    notes.iter().map(
        move |RowNote {
                  row,
                  column,
                  message,
              }| match (row, column) {
            (Some(row), Some(column)) => format!("{label}: row {row}, {column}: {message}"),
            (Some(row), None) => format!("{label}: row {row}: {message}"),
            _ => format!("{label}: {message}"),
        },
    )
}

/// Shows the work's progress on standard error, if that is a terminal.
pub async fn showing<T>(progress: Progress, work: impl Future<Output = T>) -> T {
    let spinner = ProgressBar::new_spinner();
    let shown = spinner.clone();
    let ticking = tokio::spawn(async move {
        loop {
            tokio::time::sleep(Duration::from_millis(100)).await;
            let stage = progress.stage();
            shown.set_message(match (stage.done, stage.total) {
                (done, Some(total)) => {
                    format!(
                        "{}: {} of {}",
                        stage.name,
                        HumanCount(done as u64),
                        HumanCount(total as u64)
                    )
                }
                (0, None) => stage.name,
                (done, None) => format!("{}: {} rows", stage.name, HumanCount(done as u64)),
            });
            shown.tick();
        }
    });
    let done = work.await;
    ticking.abort();
    spinner.finish_and_clear();
    done
}
