//! What the commands that read a file have in common.

use std::{
    fs::File,
    io::{self, Read},
    path::PathBuf,
};

use clap::{Args, builder::FalseyValueParser};
use rules::{
    Problem, count,
    directory::BRAKE,
    files::{RowNote, Tally},
};
use serde_json::json;
use sheets::Choice;

use super::{
    Report,
    report::{plan_lines, warning_line},
    spinner::with_spinner,
};
use crate::{
    Result,
    access::Admin,
    actions::{Import, Options, Source},
    journal::Applied,
};

#[derive(Args)]
pub struct Input {
    /// CSV, .xlsx, .xls or .ods, or - for standard input
    pub file: PathBuf,
    /// Say what a column is, by its header or number: --column UPN=old_subject. With no field, it
    /// is not used
    #[arg(long, env = "LABORLINK_COLUMN", value_name = "COLUMN=FIELD", value_parser = parse_choice)]
    pub column: Vec<Choice>,
}

#[derive(Args)]
pub struct ChangeFlags {
    /// Show what would change, and write nothing
    #[arg(long, env = "LABORLINK_DRY_RUN", value_parser = FalseyValueParser::new())]
    dry_run: bool,
    #[command(flatten)]
    reason: Reason,
}

#[derive(Args)]
pub struct Reason {
    /// Why, for the history
    #[arg(long, env = "LABORLINK_REASON")]
    reason: Option<String>,
}

impl Reason {
    pub fn options(self) -> Options {
        Options::because(self.reason)
    }
}

pub fn parse_choice(text: &str) -> Result<Choice, &'static str> {
    let (column, field) = text.rsplit_once('=').ok_or("write it as COLUMN=FIELD")?;
    Ok(Choice {
        column: column.to_owned(),
        field: Some(field.to_owned()).filter(|field| !field.is_empty()),
    })
}

impl Input {
    pub fn source(&self) -> Result<Source> {
        let bytes = self.read().map_err(|cause| {
            Problem::invalid(format!("{} cannot be read: {cause}.", self.file.display()))
        })?;
        Ok(Source::Bytes(bytes))
    }

    /// Reads one byte past the limit at most, which is enough to refuse the file.
    fn read(&self) -> io::Result<Vec<u8>> {
        let reader: Box<dyn Read> = match self.file.to_str() {
            Some("-") => Box::new(io::stdin()),
            _ => Box::new(File::open(&self.file)?),
        };
        let limit = sheets::MAX_BYTES as u64 + 1;
        let mut bytes = Vec::new();
        reader.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub async fn import(self, admin: &Admin, import: Import, flags: ChangeFlags) -> Result<Report> {
        let options = flags.options();
        let progress = options.progress.clone();
        let dry_run = options.dry_run;
        let importing = admin.import(options, import, self.source()?, self.column);
        let imported = with_spinner(progress, importing).await?;
        Ok(report(&imported.outcome, dry_run))
    }
}

impl ChangeFlags {
    pub fn options(self) -> Options {
        Options {
            dry_run: self.dry_run,
            ..self.reason.options()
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
        lines.extend(applied.plan.warnings.iter().map(warning_line));
        lines.push(format!(
            "{}. Nothing was written.",
            count(problems.len(), "problem")
        ));
        if applied
            .plan
            .warnings
            .iter()
            .any(|warning| warning.code == BRAKE)
        {
            lines.push("See who is in it with --confirm-many --dry-run.".to_owned());
        }
    }

    let json = json!({
        "created": created,
        "updated": updated,
        "unchanged": unchanged,
        "problems": problems,
        "warnings": applied.plan.warnings,
        "skipped": skipped,
        "dryRun": dry_run,
    });
    Report {
        refused: !problems.is_empty(),
        ..Report::new(lines, json)
    }
}

pub fn note_lines<'a>(label: &'a str, notes: &'a [RowNote]) -> impl Iterator<Item = String> + 'a {
    notes.iter().map(move |note| {
        let message = &note.message;
        match (note.row, &note.column) {
            (Some(row), Some(column)) => format!("{label}: row {row}, {column}: {message}"),
            (Some(row), None) => format!("{label}: row {row}: {message}"),
            (None, _) => format!("{label}: {message}"),
        }
    })
}
