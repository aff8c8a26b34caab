//! What a test sign-in shows: what came, how it was read, and what the rules would decide. Nothing
//! is written.

use askama::Template;
use axum::http::StatusCode;
use rules::{
    Draft, Overrides, Provider, ProviderKey,
    sign_in::{self, EmailStatus, Identity, Mode, Outcome},
};

use super::pages::{Page, render};
use crate::{
    access::Admin,
    providers::{Fault, Received},
};

#[derive(Template)]
#[template(path = "test_sign_in.html")]
struct Report {
    provider: Provider,
    fault: Option<Fault>,
    warnings: Vec<String>,
    claims: Vec<(String, String)>,
    /// The identity, as it was read from the claims.
    read: Vec<(&'static str, String)>,
    outcome: Option<ShownOutcome>,
    lines: Vec<String>,
}

struct ShownOutcome {
    gets_in: bool,
    /// How, or why not.
    sentence: String,
}

impl From<Outcome> for ShownOutcome {
    fn from(outcome: Outcome) -> Self {
        let gets_in = !matches!(outcome, Outcome::Refused(_));
        let sentence = match outcome {
            Outcome::Returning(_) => "They would get in, as a returning User.".to_owned(),
            Outcome::Migrated(_) => "They would get in, and join an existing User.".to_owned(),
            Outcome::Created(_) => "They would get in, as a new User.".to_owned(),
            Outcome::Refused(refusal) => format!("They would be refused. {}", refusal.sentence()),
        };
        Self { gets_in, sentence }
    }
}

pub async fn report(admin: &Admin, key: &ProviderKey, received: Result<Received, Fault>) -> Page {
    let provider = admin
        .config()
        .provider(key)
        .map_err(crate::Error::from)?
        .clone();
    let Received {
        identity,
        claims,
        warnings,
        ..
    } = received.unwrap_or_else(|fault| Received::of(Err(fault), Vec::new()));
    let mut report = Report {
        provider,
        fault: None,
        warnings,
        claims,
        read: Vec::new(),
        outcome: None,
        lines: Vec::new(),
    };
    match identity {
        Err(fault) => report.fault = Some(fault),
        Ok(identity) => {
            let simulate = |draft: &mut Draft| {
                sign_in::decide(draft, &identity, Mode::Simulated(Overrides::default()))
            };
            let (decision, plan) = admin.ask(simulate).await?;
            let reasons = decision.trace.into_iter().map(|line| line.message);
            let steps = plan.steps.into_iter().map(|step| step.description);
            report.outcome = Some(decision.outcome.into());
            report.lines = reasons.chain(steps).collect();
            report.read = identity_rows(&report.provider, identity);
        }
    }
    Ok(render(StatusCode::OK, &report))
}

fn identity_rows(provider: &Provider, identity: Identity) -> Vec<(&'static str, String)> {
    let trust = match (identity.email_status, provider.trust_email) {
        (EmailStatus::Verified, _) => "verified",
        (EmailStatus::Unverified, _) => "not verified, so never matched",
        (EmailStatus::Unstated, true) => "trusted, since “Trust email” is on",
        (EmailStatus::Unstated, false) => {
            "not said to be verified, so not matched unless you turn on “Trust email”"
        }
    };
    let or_none = |value: Option<String>| {
        value
            .filter(|value| !value.is_empty())
            .unwrap_or_else(|| "none was sent".to_owned())
    };
    let email = identity.email.map(|email| format!("{email}: {trust}"));
    let labor_id = identity.labor_id.map(|id| id.to_string());
    let groups = match identity.groups {
        Some(groups) => or_none(Some(groups.join("; "))),
        None => "too many to be listed".to_owned(),
    };
    vec![
        ("Subject", identity.subject),
        ("Email", or_none(email)),
        ("Name", or_none(identity.name)),
        ("Labor ID", or_none(labor_id)),
        ("Groups", groups),
    ]
}
