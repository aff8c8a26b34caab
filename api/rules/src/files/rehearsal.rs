//! Everyone's first sign-in, played in order in one draft that is then thrown away.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Report, Row, RowNote, Table};
use crate::{
    Draft, Halt, Labor, MemberId, Notice, Overrides, Provider, ProviderKey, Ruling, if_reachable,
    sign_in::{self, Decision, EmailStatus, Identity, Mode, Outcome, Refusal, RefusalCode},
};

/// What would come of someone's sign-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::Display)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum RehearsalOutcome {
    /// Their login is known.
    Returning,
    /// Their login would be added to a User who is here already.
    Migrated,
    /// A new User, whose first database had a Labor for them.
    Linked,
    /// A new User, with a new Labor in their first database.
    NewLabor,
    /// They would not get in.
    Refused,
}

/// One row's sign-in, as it would go.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct RehearsedPerson {
    /// As the spreadsheet numbers it.
    pub row: usize,
    /// From the file. If it has no subjects, the email.
    pub subject: String,
    /// From the file, and taken as verified.
    pub email: Option<String>,
    /// From the file, in one column or two.
    pub name: Option<String>,
    /// Given that everyone in the rows above has signed in.
    pub outcome: RehearsalOutcome,
    /// None unless they would be refused.
    pub refusal: Option<RefusalCode>,
    /// Those that they would have, production first, as `prod: 00417; test: 00417`.
    pub labors: String,
    /// What they would be told, or else the first thing that support should look at.
    pub message: Option<String>,
}

/// What would happen if everyone in a file signed in.
#[derive(Clone, Debug, Default)]
pub struct Rehearsal {
    /// In the order of the file.
    pub people: Vec<RehearsedPerson>,
    /// Rows that could not be played.
    pub problems: Vec<RowNote>,
    /// What may have been misread, and where the real sign-ins may differ.
    pub warnings: Vec<Notice>,
}

/// The header of the rows that [`Rehearsed::exported`] gives.
pub const COLUMNS: [&str; 8] = [
    "row", "subject", "email", "name", "outcome", "refusal", "labors", "message",
];

impl RehearsedPerson {
    /// A cell for each of [`COLUMNS`]. None for a blank.
    pub fn exported(&self) -> [Option<String>; 8] {
        let Self {
            row,
            subject,
            email,
            name,
            outcome,
            refusal,
            labors,
            message,
        } = self.clone();
        let refusal = refusal.map(|code| code.to_string());
        [
            Some(row.to_string()),
            Some(subject),
            email,
            name,
            Some(outcome.to_string()),
            refusal,
            Some(labors),
            message,
        ]
    }
}

impl Rehearsal {
    /// How many people would have this outcome.
    pub fn count(&self, outcome: RehearsalOutcome) -> usize {
        self.people
            .iter()
            .filter(|person| person.outcome == outcome)
            .count()
    }

    /// How many people would be refused, for each cause that occurs.
    pub fn refusals(&self) -> BTreeMap<RefusalCode, usize> {
        let mut causes = BTreeMap::new();
        for code in self.people.iter().filter_map(|person| person.refusal) {
            *causes.entry(code).or_default() += 1;
        }
        causes
    }
}

/// Changes nothing. The switches in `assuming` replace today's.
pub fn rehearse(
    draft: &mut Draft,
    table: &Table,
    provider: &ProviderKey,
    assuming: Overrides,
) -> Ruling<Rehearsal> {
    let provider = draft
        .config
        .provider(provider)
        .map_err(|problem| problem.at("provider"))?
        .clone();
    for database in draft.config.databases.keys() {
        if_reachable(table.load_whole_tables(draft, [database]))?;
    }

    let mut report = Report::new(table);
    let mut people = Vec::new();
    for row in &table.rows {
        let identity = identity(&provider, table, row);
        match sign_in::decide(draft, &identity, Mode::Simulated(assuming)) {
            Ok(decision) => people.push(rehearsed(draft, row, identity, decision)?),
            Err(Halt::Problem(problem)) => {
                let field = problem
                    .field
                    .as_deref()
                    .and_then(|path| path.strip_prefix("identity."))
                    .unwrap_or("subject")
                    .replace("laborId", "labor_id");
                report.problem(row, &field, problem.message);
            }
            Err(halt) => return Err(halt),
        }
    }

    draft.discard();
    Ok(Rehearsal {
        people,
        problems: report.tally.problems,
        warnings: warnings(&provider, table),
    })
}

fn identity(provider: &Provider, table: &Table, row: &Row) -> Identity {
    let subject = if table.has("subject") {
        row.get("subject")
    } else {
        row.get("email")
    };
    Identity {
        provider: provider.key.clone(),
        subject: subject.unwrap_or_default().to_owned(),
        email: row.get("email").map(str::to_owned),
        email_status: EmailStatus::Verified,
        hosted_domain: None,
        name: row.name(),
        labor_id: row.get("labor_id").map(Into::into),
        groups: Some(groups(row.get("groups").unwrap_or_default())),
    }
}

fn groups(listed: &str) -> Vec<String> {
    // A distinguished name has commas of its own.
    let commas_separate = !listed.contains('=');
    listed
        .split(|c| c == ';' || c == '|' || (c == ',' && commas_separate))
        .map(str::trim)
        .filter(|group| !group.is_empty())
        .map(str::to_owned)
        .collect()
}

fn rehearsed(
    draft: &Draft,
    row: &Row,
    identity: Identity,
    decision: Decision,
) -> Ruling<RehearsedPerson> {
    let labors = match decision.outcome.member() {
        Some(member) => labors_of(draft, member)?,
        None => Vec::new(),
    };
    let first_is_new = labors
        .first()
        .is_some_and(|labor| labor.key().is_placeholder());
    let outcome = match &decision.outcome {
        Outcome::Returning(_) => RehearsalOutcome::Returning,
        Outcome::Migrated(_) => RehearsalOutcome::Migrated,
        Outcome::Created(_) if first_is_new => RehearsalOutcome::NewLabor,
        Outcome::Created(_) => RehearsalOutcome::Linked,
        Outcome::Refused(_) => RehearsalOutcome::Refused,
    };

    let labors: Vec<String> = labors
        .iter()
        .map(|labor| format!("{}: {}", labor.database, labor.labor_id))
        .collect();
    let refusal = decision.outcome.refusal();
    let concern = decision.concerns.into_iter().next();
    let concern = concern.map(|concern| concern.message);
    Ok(RehearsedPerson {
        row: row.number,
        subject: identity.subject,
        email: identity.email,
        name: identity.name,
        outcome,
        refusal: refusal.map(Refusal::code),
        labors: labors.join("; "),
        message: refusal.map(Refusal::sentence).or(concern),
    })
}

/// Production first. A database that is down is left out.
fn labors_of(draft: &Draft, member: MemberId) -> Ruling<Vec<Labor>> {
    let mut labors: Vec<Labor> = Vec::new();
    for link in draft.links_of(member)? {
        labors.extend(if_reachable(draft.linked_labor(&link))?.flatten());
    }
    labors.sort_by_key(|labor| {
        let database = draft.config.database(&labor.database).ok();
        database.map(|database| database.purpose)
    });
    Ok(labors)
}

/// Where the real sign-ins may differ from the file.
fn warnings(provider: &Provider, table: &Table) -> Vec<Notice> {
    let name = &provider.name;
    let mut warnings = table.warnings.clone();
    if !provider.enabled {
        let message = format!("{name} is switched off. This treats it as on.");
        warnings.push(Notice::new("PROVIDER_ASSUMED_ON", message));
    }
    if !provider.always_vouches_for_emails() {
        let message = format!(
            "Emails count as verified here. If {name} does not say so in its tokens, turn on \
             “Trust email”, or people will be refused."
        );
        warnings.push(Notice::new("EMAILS_ASSUMED_VERIFIED", message));
    }
    if table.has("labor_id") && !provider.protocol.sends_labor_id() {
        let message = format!(
            "The file has Labor IDs, but {name} has no Labor ID claim, so real sign-ins will not."
        );
        warnings.push(Notice::new("LABOR_ID_NOT_SENT", message));
    }
    let needs_groups = provider
        .access_rules
        .iter()
        .any(|rule| rule.group.is_some());
    if needs_groups && !table.has("groups") {
        let message = "The file has no groups, so access rules that need one give nothing here.";
        warnings.push(Notice::new("NO_GROUPS", message));
    }
    if !table.has("subject") && table.has("email") {
        let message = "The file has no subjects, so emails stand in for them, and no one who was \
                       remapped is recognised.";
        warnings.push(Notice::new("NO_SUBJECTS", message));
    }
    warnings
}
