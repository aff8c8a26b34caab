//! Sentences for edits of the configuration.

use super::{field_names::words, record};
use crate::{
    Application, Config, Database, Diff, Provider, Recipient, SecretName, Settings, StaffSignIn,
    Token, count, duration, list, planning::fields::fields, words::moment,
};

pub(super) fn settings(diff: &Diff<Settings>) -> String {
    let new = diff.after.clone().unwrap_or_default();
    let or_none = |items: Vec<String>| {
        if items.is_empty() {
            "none".to_owned()
        } else {
            items.join(", ")
        }
    };
    let changes = fields(diff).into_iter().map(|field| {
        let name = words(&field.name);
        let after = field.after.unwrap_or_default();
        let value = match field.name.split('.').next().unwrap_or_default() {
            "sessionMinutes" | "idleMinutes" => {
                after.parse().map_or_else(|_| "none".to_owned(), duration)
            }
            "domainAliases" => {
                let aliases = new.domain_aliases.iter();
                or_none(
                    aliases
                        .map(|alias| format!("{} → {}", alias.old, alias.new))
                        .collect(),
                )
            }
            "sharedMailboxes" => or_none(new.shared_mailboxes.clone()),
            "lookAlikes" if new.holds_look_alikes() => {
                return "look-alikes to be held".to_owned();
            }
            "lookAlikes" => return "look-alikes to be let in and flagged".to_owned(),
            "staffSignIn" => {
                return format!("staff to sign in {}", staff_sign_in(new.staff_sign_in));
            }
            "retentionDays" => new
                .retention_days
                .map_or_else(|| "none".to_owned(), |days| count(days as usize, "day")),
            "supportContact" => return format!("Who to contact to “{after}”"),
            _ => return format!("{name} to {}", on_or_off(after == "true")),
        };
        format!("the {name} to {value}")
    });
    let mut changes: Vec<String> = changes.collect();
    changes.dedup();
    format!("Set {}", list(changes))
}

fn staff_sign_in(policy: StaffSignIn) -> &'static str {
    match policy {
        StaffSignIn::Any => "with a provider or a password",
        StaffSignIn::SecondFactor => "with a provider, or a password and a second factor",
        StaffSignIn::SingleSignOn => "with a provider only",
    }
}

pub(super) fn provider(diff: &Diff<Provider>) -> String {
    if let (Some(old), Some(new)) = diff.sides()
        && old.enabled != new.enabled
        && fields(diff).len() == 1
    {
        let state = on_or_off(new.enabled);
        return format!("Switch the provider {} {state}", new.name);
    }
    let name = |provider: &Provider| format!("the provider {}", provider.name);
    record(diff, ["Add", "Remove"], name)
}

pub(super) fn database(diff: &Diff<Database>) -> String {
    let name = |database: &Database| format!("the database {}", database.name);
    record(diff, ["Add", "Remove"], name)
}

pub(super) fn application(diff: &Diff<Application>) -> String {
    let name = |application: &Application| format!("the application {}", application.name);
    record(diff, ["Add", "Remove"], name)
}

pub(super) fn recipient(diff: &Diff<Recipient>) -> String {
    let name = |recipient: &Recipient| format!("the recipient {}", recipient.shown_address());
    record(diff, ["Add", "Remove"], name)
}

pub(super) fn token(diff: &Diff<Token>) -> String {
    let Some(token) = diff.states().last() else {
        return String::new();
    };
    if token.revoked {
        return format!("Revoke the API token {}", token.name);
    }
    let until = match token.expires_at {
        Some(end) => format!("expires on {}", moment(end)),
        None => "does not expire".to_owned(),
    };
    format!(
        "Make the API token {}, which has the role {} and {until}",
        token.name,
        token.role.name()
    )
}

pub(super) fn sign_up_key(database: &str, open: bool) -> String {
    if open {
        format!("Make a sign-up key for {database}, and end any earlier one")
    } else {
        format!("End the sign-up key of {database}")
    }
}

pub(super) fn secret(config: &Config, name: &SecretName) -> String {
    match name {
        SecretName::ClientSecret(key) => {
            let provider = config.provider_name(key);
            format!("Set the secret that LaborLink has at {provider}")
        }
        SecretName::ApplicationSecret(client_id) => {
            let application = config.applications.get(client_id);
            let name = application.map_or(client_id, |application| &application.name);
            format!("Make a client secret for {name}, and end any earlier one")
        }
        SecretName::ScimToken(key) => {
            let provider = config.provider_name(key);
            match config.provider(key) {
                Ok(own) if own.following.scim => {
                    format!("Make a SCIM token for {provider}, and end any earlier one")
                }
                _ => format!("End the SCIM token of {provider}"),
            }
        }
        SecretName::MailServer => "Replace the settings of the mail server".to_owned(),
        SecretName::DatabaseUrl(key) => {
            let database = config.database_name(key);
            format!("Set where the database {database} is kept")
        }
    }
}

fn on_or_off(on: bool) -> &'static str {
    if on { "on" } else { "off" }
}
