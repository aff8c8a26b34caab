//! What a command prints.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use rules::{Plan, count};
use serde_json::{Value, json};

use crate::Result;

const STEPS_SHOWN: usize = 20;

#[derive(Default)]
pub struct Report {
    pub text: String,
    /// What `--json` prints in place of the text.
    pub json: Option<Value>,
    pub refused: bool,
}

impl Report {
    pub fn plain(text: String) -> Self {
        Self {
            text,
            ..Self::default()
        }
    }

    pub fn new(lines: Vec<String>, json: Value) -> Self {
        // Names come from files and providers, and must not steer the terminal.
        let text = lines
            .iter()
            .map(|line| format!("{}\n", line.replace(char::is_control, " ")))
            .collect();
        Self {
            text,
            json: Some(json),
            refused: false,
        }
    }
}

pub fn plan_lines(plan: &Plan, dry_run: bool) -> Vec<String> {
    let mut lines = vec![format!(
        "{}{}.",
        plan.summary,
        if dry_run {
            " (dry run: nothing was written)"
        } else {
            ""
        }
    )];
    lines.extend(
        plan.steps
            .iter()
            .take(STEPS_SHOWN)
            .map(|step| format!("  {}", step.description)),
    );
    if plan.steps.len() > STEPS_SHOWN {
        lines.push(format!(
            "  and {}",
            count(plan.steps.len() - STEPS_SHOWN, "more step")
        ));
    }
    lines.extend(
        plan.warnings
            .iter()
            .map(|warning| format!("warning: {}", warning.message)),
    );
    lines
}

/// Writes to standard output at once. A reader that has gone away, as `head` does, is no failure.
pub fn say(text: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(gone) if gone.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

pub fn print(report: Result<Report>, as_json: bool) -> ExitCode {
    let report = report.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        Report {
            json: Some(json!({ "error": error.0 })),
            refused: true,
            ..Report::default()
        }
    });
    let text = report
        .json
        .filter(|_| as_json)
        .map_or(report.text, |json| format!("{json:#}\n"));
    match say(&text) {
        Ok(()) => ExitCode::from(u8::from(report.refused)),
        Err(cause) => {
            eprintln!("error: The output could not be written: {cause}.");
            ExitCode::FAILURE
        }
    }
}
