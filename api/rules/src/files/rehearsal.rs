//! Everyone's first sign-in, played in order in one draft that is then thrown away.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Pass, Row, RowNote, Table};
use crate::{
    Draft, Halt, Labor, Notice, Overrides, Provider, ProviderKey, Ruling,
    sign_in::{self, EmailStatus, Identity, Mode, Outcome, Refusal, RefusalCode},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::Display)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum RehearsalOutcome {
    Returning,
    Migrated,
    /// A new User, whose first database had a Labor for them.
    Linked,
    NewLabor,
    Refused,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Rehearsed {
    pub row: usize,
    pub subject: String,
    pub email: Option<String>,
    pub name: Option<String>,
    pub outcome: RehearsalOutcome,
    pub refusal: Option<RefusalCode>,
    /// As `prod: 00417; test: 00417`.
    pub labors: String,
    pub message: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Rehearsal {
    pub people: Vec<Rehearsed>,
    /// Rows that could not be played.
    pub problems: Vec<RowNote>,
    pub warnings: Vec<Notice>,
}

pub const COLUMNS: [&str; 8] = [
    "row", "subject", "email", "name", "outcome", "refusal", "labors", "message",
];

impl Rehearsed {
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
    pub fn count(&self, outcome: RehearsalOutcome) -> usize {
        self.people
            .iter()
            .filter(|person| person.outcome == outcome)
            .count()
    }

    pub fn refusals(&self) -> BTreeMap<RefusalCode, usize> {
        let mut causes = BTreeMap::new();
        self.people
            .iter()
            .filter_map(|person| person.refusal)
            .for_each(|code| *causes.entry(code).or_default() += 1);
        causes
    }
}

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
        crate::if_reachable(table.load_whole_tables(draft, [database]))?;
    }
    let (mut pass, mut people) = (Pass::new(table), Vec::new());
    for row in &table.rows {
        let identity = identity(&provider, table, row);
        match sign_in::decide(draft, &identity, Mode::Simulated(assuming)) {
            Ok(decision) => people.push(played(draft, row, identity, decision)?),
            Err(Halt::Problem(problem)) => {
                let field = problem
                    .field
                    .as_deref()
                    .and_then(|path| path.strip_prefix("identity."))
                    .unwrap_or("subject");
                pass.problem(row, &field.replace("laborId", "labor_id"), problem.message);
            }
            Err(halt) => return Err(halt),
        }
    }
    draft.discard();
    Ok(Rehearsal {
        people,
        problems: pass.tally.problems,
        warnings: warnings(&provider, table),
    })
}

fn identity(provider: &Provider, table: &Table, row: &Row) -> Identity {
    let listed = row.get("groups").unwrap_or_default();
    // A distinguished name has commas of its own.
    let groups = listed.split(|c| c == ';' || c == '|' || c == ',' && !listed.contains('='));
    Identity {
        provider: provider.key.clone(),
        subject: row
            .get(if table.has("subject") {
                "subject"
            } else {
                "email"
            })
            .unwrap_or_default()
            .to_owned(),
        email: row.get("email").map(str::to_owned),
        email_status: EmailStatus::Verified,
        hosted_domain: None,
        name: row.name(),
        labor_id: row.get("labor_id").map(Into::into),
        groups: Some(
            groups
                .map(str::trim)
                .filter(|group| !group.is_empty())
                .map(str::to_owned)
                .collect(),
        ),
    }
}

fn played(
    draft: &Draft,
    row: &Row,
    identity: Identity,
    decision: sign_in::Decision,
) -> Ruling<Rehearsed> {
    let mut labors: Vec<Labor> = Vec::new();
    for link in decision
        .outcome
        .member()
        .map(|member| draft.links_of(member))
        .transpose()?
        .unwrap_or_default()
    {
        labors.extend(crate::if_reachable(draft.linked_labor(&link))?.flatten());
    }
    labors.sort_by_key(|labor| {
        draft
            .config
            .database(&labor.database)
            .map(|database| database.purpose)
            .ok()
    });
    let outcome = match &decision.outcome {
        Outcome::Returning(_) => RehearsalOutcome::Returning,
        Outcome::Migrated(_) => RehearsalOutcome::Migrated,
        Outcome::Created(_)
            if labors
                .first()
                .is_some_and(|labor| labor.key().is_placeholder()) =>
        {
            RehearsalOutcome::NewLabor
        }
        Outcome::Created(_) => RehearsalOutcome::Linked,
        Outcome::Refused(_) => RehearsalOutcome::Refused,
    };
    let refusal = decision.outcome.refusal();
    let labors: Vec<String> = labors
        .iter()
        .map(|labor| format!("{}: {}", labor.database, labor.labor_id))
        .collect();
    Ok(Rehearsed {
        row: row.number,
        subject: identity.subject,
        email: identity.email,
        name: identity.name,
        outcome,
        refusal: refusal.map(Refusal::code),
        labors: labors.join("; "),
        message: refusal.map(Refusal::sentence).or(decision
            .concerns
            .into_iter()
            .next()
            .map(|concern| concern.message)),
    })
}

/// Where the real sign-ins may differ from the file.
fn warnings(provider: &Provider, table: &Table) -> Vec<Notice> {
    let name = &provider.name;

    let doubts = [
        (!provider.enabled, "PROVIDER_ASSUMED_ON", format!("{name} is switched off. This treats it as on.")),
        (
            !provider.always_vouches_for_emails(),
            "EMAILS_ASSUMED_VERIFIED",
            format!("Emails count as verified here. If {name} does not say so in its tokens, turn on “Trust email”, or people will be refused."),
        ),
        (
            table.has("labor_id") && !provider.protocol.sends_labor_id(),
            "LABOR_ID_NOT_SENT",
            format!("The file has Labor IDs, but {name} has no Labor ID claim, so real sign-ins will not."),
        ),
        (
            !table.has("groups") && provider.access_rules.iter().any(|rule| rule.group.is_some()),
            "NO_GROUPS",
            "The file has no groups, so access rules that need one give nothing here.".to_owned(),
        ),
        (
            !table.has("subject") && table.has("email"),
            "NO_SUBJECTS",
            "The file has no subjects, so emails stand in for them, and no one who was remapped is recognised.".to_owned(),
        ),
    ];
    let doubts = doubts
        .into_iter()
        .filter(|(applies, ..)| *applies)
        .map(|(_, code, message)| Notice::new(code, message));
    table.warnings.iter().cloned().chain(doubts).collect()
}
