//! Who is told what.

use std::collections::BTreeMap;

use url::Url;

use super::next_number;
use crate::{
    Diff, Draft, Edit, ErrorCode, Kind, Problem, Question, Recipient, Ruling,
    input::{Field, Patch, is_secure, patch_required},
};

const ADDRESS: Field = Field::new("input.address", "address");
const MAX_URL: usize = 2000;

/// An edit of a recipient, as it was typed. Nothing can be cleared.
#[derive(Clone, Debug, Default)]
pub struct RecipientFields {
    /// Of the same kind as it was: an email address, or a webhook's URL.
    pub address: Patch<String>,
    /// Whether they hear of new cases.
    pub cases: Patch<bool>,
    /// Whether they hear of sign-ups.
    pub sign_ups: Patch<bool>,
    /// Whether they hear of changed links.
    pub links: Patch<bool>,
}

/// Returns it with its number. A webhook's signing secret travels beside the plan.
pub fn add(draft: &mut Draft, new: &Recipient) -> Ruling<Recipient> {
    let all = all(draft)?;
    let id = next_number(draft, all.keys().last())?;
    let new = checked(Recipient { id, ..new.clone() }, all.values())?;
    replace(draft, new.clone())?;
    draft.summarize(
        Kind::AddRecipient,
        format!("Add the recipient {}", new.shown_address()),
    );
    Ok(new)
}

/// With whatever was still to be sent to them.
pub fn remove(draft: &mut Draft, id: i64) -> Ruling {
    let old = all(draft)?.get(&id).ok_or_else(missing)?;
    if let Some(diff) = Diff::between(Some(old), None) {
        draft.push(Edit::Recipient(diff));
    }
    draft.summarize(
        Kind::RemoveRecipient,
        format!("Remove the recipient {}", old.shown_address()),
    );
    Ok(())
}

fn missing() -> Problem {
    Problem::not_found("There is no such recipient.").at("id")
}

/// A webhook keeps its signing secret.
pub fn update(draft: &mut Draft, id: i64, fields: &RecipientFields) -> Ruling {
    let old = all(draft)?.get(&id).cloned().ok_or_else(missing)?;
    let mut new = old.clone();
    patch_required(&mut new.address, &fields.address, ADDRESS)?;
    for (topic, given, path) in [
        (&mut new.cases, &fields.cases, "input.cases"),
        (&mut new.sign_ups, &fields.sign_ups, "input.signUps"),
        (&mut new.links, &fields.links, "input.mappings"),
    ] {
        patch_required(topic, given, Field::new(path, "switch"))?;
    }
    if new.is_webhook() != old.is_webhook() {
        let kind = if old.is_webhook() {
            "a webhook"
        } else {
            "an email address"
        };
        let message = format!("This recipient is {kind}, and stays one. Add another instead.");
        return Err(Problem::invalid(message).at(ADDRESS.path).into());
    }

    let summary = format!("Edit the recipient {}", old.shown_address());
    draft.summarize(Kind::UpdateRecipient, summary);
    replace(draft, new)
}

/// By their numbers.
pub(crate) fn all<'a>(draft: &Draft<'a>) -> Ruling<&'a BTreeMap<i64, Recipient>> {
    draft.before.need(&Question::Recipients)?;
    Ok(&draft.before.recipients)
}

/// Puts it in the place of any that has its number.
pub(crate) fn replace(draft: &mut Draft, new: Recipient) -> Ruling {
    let all = all(draft)?;
    let new = checked(new, all.values())?;
    if let Some(diff) = Diff::between(all.get(&new.id), Some(&new)) {
        draft.push(Edit::Recipient(diff));
    }
    Ok(())
}

/// As it is stored. Refuses an address that another of `all` has.
fn checked<'a>(
    mut recipient: Recipient,
    mut all: impl Iterator<Item = &'a Recipient>,
) -> Result<Recipient, Problem> {
    recipient.address = if recipient.is_webhook() {
        webhook_url(&recipient.address)?
    } else if recipient.links {
        let problem = Problem::invalid("Only a webhook can hear of changed mappings.");
        return Err(problem.at("input.mappings"));
    } else {
        ADDRESS.present(ADDRESS.email(Some(&recipient.address))?)?
    };
    let has_it = |other: &Recipient| other.address.eq_ignore_ascii_case(&recipient.address);
    if all.any(|other| other.id != recipient.id && has_it(other)) {
        let message = "That address is a recipient already.";
        return Err(Problem::new(ErrorCode::AlreadyExists, message).at(ADDRESS.path));
    }
    Ok(recipient)
}

fn webhook_url(text: &str) -> Result<String, Problem> {
    let text = ADDRESS.present(ADDRESS.optional_up_to(Some(text), MAX_URL)?)?;
    if Url::parse(&text).is_ok_and(|url| is_secure(&url) && url.password().is_none()) {
        return Ok(text);
    }
    let message =
        "A webhook starts with https://, or http:// on loopback, and has no password in it.";
    Err(Problem::invalid(message).at(ADDRESS.path))
}
