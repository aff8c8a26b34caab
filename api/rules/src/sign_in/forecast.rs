//! What will happen when the person behind a Labor first signs in.

use super::{EmailStatus, Identity, Mode, Outcome, Pronouns, RefusalCode};
use crate::{
    DatabaseKey, Draft, Labor, LaborKey, Notice, Overrides, Provider, ProviderKey, Ruling, list,
    people::labors::{self, LaborFields},
    sign_in,
};

/// Saves the Labor and plays a sign-in with its email, in the draft alone. The code is `LINKED`,
/// `NOT_LINKED` or `REFUSED`.
pub fn first_sign_in(
    draft: &mut Draft,
    provider: &ProviderKey,
    database: &DatabaseKey,
    existing: Option<&LaborKey>,
    fields: &LaborFields,
) -> Ruling<Notice> {
    let key = match existing {
        Some(key) => labors::update(draft, key, fields)?,
        None => labors::create(draft, database, fields)?,
    };
    let (labor, provider) = (draft.labor(&key)?, draft.config.provider(provider)?.clone());
    let name = &provider.name;
    let rules: Vec<_> = provider
        .access_rules
        .iter()
        .filter(|rule| rule.database == key.database)
        .collect();
    if rules.is_empty() {
        let database = draft.config.database_name(&key.database);
        return Ok(Notice::new(
            "NOT_LINKED",
            format!("{name} has no access rule for {database}, so it links no one here."),
        ));
    }
    let sends_labor_id = provider.protocol.sends_labor_id();
    if labor.email_key().is_none() && !sends_labor_id {
        let message = format!(
            "With no email, a sign-in with {name} cannot find this Labor. Support can link it by hand."
        );
        return Ok(Notice::new("NOT_LINKED", message));
    }
    if let Some(notice) = already_here(draft, &labor, &provider)? {
        return Ok(notice);
    }
    let group = rules.iter().map(|rule| rule.group.clone()).min().flatten();
    let identity = Identity {
        provider: provider.key.clone(),
        subject: "someone who has not signed in yet".to_owned(),
        email: labor.email.clone(),
        email_status: if provider.protocol.may_verify_emails() {
            EmailStatus::Verified
        } else {
            EmailStatus::Unstated
        },
        hosted_domain: None,
        name: Some(labor.name.clone()),
        labor_id: sends_labor_id.then(|| labor.labor_id.clone()),
        groups: Some(group.iter().cloned().collect()),
    };
    let outcome = sign_in::decide(draft, &identity, Mode::Simulated(Overrides::default()))?.outcome;
    let theirs = outcome
        .member()
        .map(|member| draft.labor_of(member, &key.database))
        .transpose()?
        .flatten();
    let first = format!("At their first sign-in with {name}");
    Ok(match (outcome, theirs) {
        (Outcome::Refused(refusal), _) => {
            let why = refusal.reason.clause(Pronouns::You);
            let advice = match refusal.code() {
                RefusalCode::EmailNotVerified => {
                    " An administrator can turn on “Trust email” for it."
                }
                _ => "",
            };
            Notice::new(
                "REFUSED",
                format!("{first}, they will be refused, and told: {why}.{advice}"),
            )
        }
        (_, Some(theirs)) if theirs.key() == key => {
            let unsure = !provider.always_vouches_for_emails() && labor.email.is_some();
            let provisos = [
                group.map(|group| format!("they are in the group {group}")),
                unsure.then(|| format!("{name} says that the email is verified")),
            ];
            let provisos = list(provisos.into_iter().flatten());
            let proviso = if provisos.is_empty() {
                provisos
            } else {
                format!(", if {provisos}")
            };
            Notice::new(
                "LINKED",
                format!("{first}, they will be linked to this Labor{proviso}."),
            )
        }
        (_, Some(other)) if other.key().is_placeholder() => Notice::new(
            "NOT_LINKED",
            format!("{first}, they will get a second Labor, since matching by email is off."),
        ),
        (_, Some(other)) => Notice::new(
            "NOT_LINKED",
            format!("{first}, they will get {}.", draft.name_labor(&other)),
        ),
        (_, None) => Notice::new(
            "NOT_LINKED",
            format!("{first}, they will get in, but not to this database."),
        ),
    })
}

/// Someone who has signed in before is matched no more, and someone who has a Labor needs no second.
fn already_here(draft: &Draft, labor: &Labor, provider: &Provider) -> Ruling<Option<Notice>> {
    if let Some(message) = labors::has_another(draft, labor)? {
        return Ok(Some(Notice::new("NOT_LINKED", message)));
    }
    let Some(email) = labor.email_key() else {
        return Ok(None);
    };
    for user in draft.users_by_email(&email)? {
        if draft
            .logins_of(user.member_id)?
            .iter()
            .any(|login| login.key.provider == provider.key)
            && draft.holder(labor)?.as_ref() != Some(&user)
        {
            let message = format!(
                "{} (member {}) has this email, and has a login at {} already, so no sign-in will link this Labor. \
Link it from their page.",
                user.name, user.member_id, provider.name
            );
            return Ok(Some(Notice::new("NOT_LINKED", message)));
        }
    }
    Ok(None)
}
