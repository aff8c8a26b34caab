//! What a test sign-in shows: what came, how it was read, and what the rules would decide. Nothing is written.

use askama::Template;
use axum::http::StatusCode;
use rules::{
    Overrides, Provider, ProviderKey,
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
    claims: Vec<(String, String)>,
    read: Vec<(&'static str, String)>,
    /// Whether they would get in, and the sentence that says how or why not.
    outcome: Option<(bool, String)>,
    lines: Vec<String>,
}

pub async fn report(admin: &Admin, key: &ProviderKey, received: Result<Received, Fault>) -> Page {
    let provider = admin
        .config()
        .provider(key)
        .map_err(crate::Error::from)?
        .clone();
    let Received { identity, claims } = received.unwrap_or_else(|fault| Received {
        identity: Err(fault),
        claims: Vec::new(),
    });
    let mut report = Report {
        provider,
        fault: None,
        claims,
        read: Vec::new(),
        outcome: None,
        lines: Vec::new(),
    };
    match identity {
        Err(fault) => report.fault = Some(fault),
        Ok(identity) => {
            let (decision, plan) = admin
                .ask(|draft| {
                    sign_in::decide(draft, &identity, Mode::Simulated(Overrides::default()))
                })
                .await?;
            report.outcome = Some(match decision.outcome {
                Outcome::Returning(_) => {
                    (true, "They would get in, as a returning User.".to_owned())
                }
                Outcome::Migrated(_) => (
                    true,
                    "They would get in, and join an existing User.".to_owned(),
                ),
                Outcome::Created(_) => (true, "They would get in, as a new User.".to_owned()),
                Outcome::Refused(refusal) => (
                    false,
                    format!("They would be refused. {}", refusal.sentence()),
                ),
            });
            report.lines = decision
                .trace
                .into_iter()
                .map(|line| line.message)
                .chain(plan.steps.into_iter().map(|step| step.description))
                .collect();
            report.read = read(&report.provider, identity);
        }
    }
    Ok(render(StatusCode::OK, &report))
}

fn read(provider: &Provider, identity: Identity) -> Vec<(&'static str, String)> {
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
    vec![
        ("Subject", identity.subject),
        (
            "Email",
            or_none(identity.email.map(|email| format!("{email}: {trust}"))),
        ),
        ("Name", or_none(identity.name)),
        (
            "Labor ID",
            or_none(identity.labor_id.map(|id| id.to_string())),
        ),
        (
            "Groups",
            identity
                .groups
                .map_or("too many to be listed".to_owned(), |groups| {
                    or_none(Some(groups.join("; ")))
                }),
        ),
    ]
}
