//! What a command prints.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use rules::{Notice, Plan, count};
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
        Self {
            text: printable(&lines),
            json: Some(json),
            refused: false,
        }
    }
}

/// Names come from files and providers, and must not steer the terminal.
pub fn printable(lines: &[String]) -> String {
    lines
        .iter()
        .map(|line| format!("{}\n", line.replace(char::is_control, " ")))
        .collect()
}

pub fn plan_lines(plan: &Plan, dry_run: bool) -> Vec<String> {
    let remark = if dry_run {
        " (dry run: nothing was written)"
    } else {
        ""
    };
    let mut lines = vec![format!("{}{remark}.", plan.summary)];
    for step in plan.steps.iter().take(STEPS_SHOWN) {
        lines.push(format!("  {}", step.description));
    }
    if plan.steps.len() > STEPS_SHOWN {
        let rest = count(plan.steps.len() - STEPS_SHOWN, "more step");
        lines.push(format!("  and {rest}"));
    }
    lines.extend(plan.warnings.iter().map(warning_line));
    lines
}

pub fn warning_line(warning: &Notice) -> String {
    format!("warning: {}", warning.message)
}

/// Writes to standard output at once. A reader that has gone away, as `head` does, is no failure.
pub fn write_out(text: &str) -> io::Result<()> {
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
    let text = match report.json {
        Some(json) if as_json => format!("{json:#}\n"),
        _ => report.text,
    };
    match write_out(&text) {
        Ok(()) => ExitCode::from(u8::from(report.refused)),
        Err(cause) => {
            eprintln!("error: The output could not be written: {cause}.");
            ExitCode::FAILURE
        }
    }
}
