use std::collections::BTreeMap;

use clap::{Args, builder::FalseyValueParser};
use rules::{
    Overrides,
    files::rehearsal::{COLUMNS, RehearsalOutcome, Rehearsed},
};
use serde_json::json;

use super::{
    Report,
    file::{Input, note_lines, showing},
};
use crate::{Result, access::Admin, progress::Progress};

#[derive(Args)]
pub struct Rehearse {
    #[command(flatten)]
    input: Input,
    /// The provider that they will sign in at. If it is off, it counts as on
    #[arg(long, env = "LABORLINK_PROVIDER", value_name = "KEY")]
    provider: String,
    /// Print a row for each person as CSV, in place of the counts
    #[arg(long, env = "LABORLINK_CSV", value_parser = FalseyValueParser::new())]
    csv: bool,
    /// Assume this for Match Email in Registration Database
    #[arg(
        long,
        env = "LABORLINK_MATCH_EMAIL_IN_REGISTRATION",
        value_name = "BOOL"
    )]
    match_email_in_registration: Option<bool>,
    /// Assume this for Match Email in Entity Database
    #[arg(long, env = "LABORLINK_MATCH_EMAIL_IN_ENTITY", value_name = "BOOL")]
    match_email_in_entity: Option<bool>,
    /// Assume this for Move a Labor from an earlier account
    #[arg(long, env = "LABORLINK_MOVE_LINKED_LABOR", value_name = "BOOL")]
    move_linked_labor: Option<bool>,
}

const OUTCOMES: [(RehearsalOutcome, &str, &str); 5] = [
    (RehearsalOutcome::Returning, "returning", "returning"),
    (RehearsalOutcome::Migrated, "migrated", "migrated"),
    (
        RehearsalOutcome::Linked,
        "linked",
        "linked to an existing Labor",
    ),
    (RehearsalOutcome::NewLabor, "newLabor", "given a new Labor"),
    (RehearsalOutcome::Refused, "refused", "refused"),
];

impl Rehearse {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let Self {
            input,
            match_email_in_registration,
            match_email_in_entity,
            move_linked_labor,
            ..
        } = self;
        let assuming = Overrides {
            match_email_in_registration,
            match_email_in_entity,
            move_linked_labor,
        };
        let (provider, progress) = (self.provider.into(), Progress::default());
        let rehearsing = admin.rehearse(
            &provider,
            assuming,
            input.source()?,
            input.column,
            &progress,
        );
        let rehearsal = showing(progress.clone(), rehearsing).await?.outcome;

        let refusals: BTreeMap<String, usize> = rehearsal
            .refusals()
            .iter()
            .map(|(code, count)| (code.to_string(), *count))
            .collect();
        let mut json = json!({ "refusals": refusals, "people": rehearsal.people, "problems": rehearsal.problems, "warnings": rehearsal.warnings });
        let mut lines: Vec<String> = note_lines("problem", &rehearsal.problems).collect();
        lines.extend(
            rehearsal
                .warnings
                .iter()
                .map(|warning| format!("warning: {}", warning.message)),
        );
        let asides = Report::new(lines.clone(), json!(null)).text;
        for (fate, key, words) in OUTCOMES {
            json[key] = rehearsal.count(fate).into();
            lines.push(format!("{:>7} {words}", rehearsal.count(fate)));
        }
        lines.extend(
            refusals
                .iter()
                .map(|(code, count)| format!("{count:>11} {code}")),
        );

        let mut report = Report {
            refused: !rehearsal.problems.is_empty(),
            ..Report::new(lines, json)
        };
        if self.csv {
            eprint!("{asides}");
            report.text = sheets::to_csv(COLUMNS, rehearsal.people.iter().map(Rehearsed::exported));
        }
        Ok(report)
    }
}
