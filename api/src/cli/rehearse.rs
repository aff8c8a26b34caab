use std::collections::BTreeMap;

use clap::{Args, builder::FalseyValueParser};
use rules::{
    Overrides,
    files::rehearsal::{COLUMNS, RehearsalOutcome, RehearsedPerson, ReviewGroup},
};
use serde_json::json;

use super::{
    Report,
    file::{Input, note_lines},
    report::{printable, warning_line},
    spinner::with_spinner,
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

/// How the count of one outcome is reported.
struct Counted {
    outcome: RehearsalOutcome,
    json_key: &'static str,
    label: &'static str,
}

const COUNTED: [Counted; 5] = [
    Counted {
        outcome: RehearsalOutcome::Returning,
        json_key: "returning",
        label: "returning",
    },
    Counted {
        outcome: RehearsalOutcome::Migrated,
        json_key: "migrated",
        label: "migrated",
    },
    Counted {
        outcome: RehearsalOutcome::Linked,
        json_key: "linked",
        label: "linked to an existing Labor",
    },
    Counted {
        outcome: RehearsalOutcome::NewLabor,
        json_key: "newLabor",
        label: "given a new Labor",
    },
    Counted {
        outcome: RehearsalOutcome::Refused,
        json_key: "refused",
        label: "refused",
    },
];

impl Rehearse {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let assuming = Overrides {
            match_email_in_registration: self.match_email_in_registration,
            match_email_in_entity: self.match_email_in_entity,
            move_linked_labor: self.move_linked_labor,
        };
        let provider = self.provider.into();
        let source = self.input.source()?;
        let progress = Progress::default();
        let rehearsing = admin.rehearse(&provider, assuming, source, self.input.column, &progress);
        let rehearsal = with_spinner(progress.clone(), rehearsing).await?.outcome;

        let refusals: BTreeMap<String, usize> = rehearsal
            .refusals()
            .iter()
            .map(|(code, count)| (code.to_string(), *count))
            .collect();
        let mut json = json!({
            "refusals": refusals,
            "people": rehearsal.people,
            "problems": rehearsal.problems,
            "skipped": rehearsal.skipped,
            "warnings": rehearsal.warnings,
        });

        let mut lines: Vec<String> = note_lines("problem", &rehearsal.problems).collect();
        lines.extend(rehearsal.warnings.iter().map(warning_line));
        let notes = printable(&lines);
        for counted in COUNTED {
            let count = rehearsal.count(counted.outcome);
            json[counted.json_key] = count.into();
            lines.push(format!("{count:>7} {}", counted.label));
        }
        for (code, count) in &refusals {
            lines.push(format!("{count:>11} {code}"));
        }

        let people = rehearsal.people.iter();
        let likely = people
            .filter(|person| person.group() == ReviewGroup::Likely)
            .count();
        json["likely"] = likely.into();
        if likely > 0 {
            lines.push(format!(
                "{likely:>7} of all these likely have a Labor on file: review them under Go live"
            ));
        }

        let mut report = Report {
            refused: !rehearsal.problems.is_empty(),
            ..Report::new(lines, json)
        };
        if self.csv {
            eprint!("{notes}");
            report.text = sheets::to_csv(
                COLUMNS,
                rehearsal.people.iter().map(RehearsedPerson::exported),
            );
        }
        Ok(report)
    }
}
