//! What will happen when the person behind a Labor first signs in.

use super::{EmailStatus, Identity, Mode, Outcome, Pronouns, RefusalCode, decide};
use crate::{
    DatabaseKey, Draft, Labor, LaborId, LaborKey, Notice, Overrides, Provider, ProviderKey, Ruling,
    list,
    people::{
        labors::{self, LaborFields},
        logins,
    },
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
    let labor = draft.labor(&key)?;
    let provider = draft.config.provider(provider)?.clone();
    let name = &provider.name;

    // A rule for everyone sorts before those for a group.
    let group = provider
        .access_rules
        .iter()
        .filter(|rule| rule.database == key.database)
        .map(|rule| rule.group.as_deref())
        .min();
    let Some(group) = group else {
        let database = draft.config.database_name(&key.database);
        let message = format!("{name} has no access rule for {database}, so it links no one here.");
        return Ok(not_linked(message));
    };
    let has_own_email = draft.config.settings.personal_of(&labor.email).is_some();
    if !has_own_email && id_as_sent(&labor, &provider).is_none() {
        let lack = if labor.email_key().is_some() {
            "only a shared mailbox"
        } else {
            "no email"
        };
        let message = format!(
            "With {lack}, a sign-in with {name} cannot find this Labor. Support can link it by \
             hand."
        );
        return Ok(not_linked(message));
    }
    if let Some(message) = already_here(draft, &labor, &provider)? {
        return Ok(not_linked(message));
    }

    let identity = identity_of(&labor, &provider, group);
    let outcome = decide(draft, &identity, Mode::Simulated(Overrides::default()))?.outcome;
    let theirs = match outcome.member() {
        Some(member) => draft.labor_of(member, &key.database)?,
        None => None,
    };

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
            let message = format!("{first}, they will be refused, and told: {why}.{advice}");
            Notice::new("REFUSED", message)
        }
        (_, Some(theirs)) if theirs.key() == key => {
            let proviso = proviso(&labor, &provider, group);
            let message = format!("{first}, they will be linked to this Labor{proviso}.");
            Notice::new("LINKED", message)
        }
        (_, Some(other)) if other.key().is_placeholder() => not_linked(format!(
            "{first}, they will get a second Labor, since matching by email is off."
        )),
        (_, Some(other)) => {
            let other = draft.name_labor(&other);
            not_linked(format!("{first}, they will get {other}."))
        }
        (_, None) => not_linked(format!(
            "{first}, they will get in, but not to this database."
        )),
    })
}

fn not_linked(message: String) -> Notice {
    Notice::new("NOT_LINKED", message)
}

/// The most that this provider could say of the person behind the Labor.
fn identity_of(labor: &Labor, provider: &Provider, group: Option<&str>) -> Identity {
    let email_status = if provider.protocol.may_verify_emails() {
        EmailStatus::Verified
    } else {
        EmailStatus::Unstated
    };

    Identity {
        provider: provider.key.clone(),
        subject: "someone who has not signed in yet".to_owned(),
        email: labor.email.clone(),
        email_status,
        hosted_domain: None,
        name: Some(labor.name.clone()),
        labor_id: id_as_sent(labor, provider),
        groups: Some(group.into_iter().map(str::to_owned).collect()),
    }
}

/// None if the provider sends no Labor ID that could lead to this one.
fn id_as_sent(labor: &Labor, provider: &Provider) -> Option<LaborId> {
    let prefix = provider.labor_id_prefix.as_deref().unwrap_or_default();
    let (start, sent) = labor.labor_id.as_str().split_at_checked(prefix.len())?;
    (provider.protocol.sends_labor_id() && start.eq_ignore_ascii_case(prefix)).then(|| sent.into())
}

/// What the forecast has assumed, as ", if …". Empty if it has assumed nothing.
fn proviso(labor: &Labor, provider: &Provider, group: Option<&str>) -> String {
    let mut assumptions = Vec::new();
    if let Some(group) = group {
        assumptions.push(format!("they are in the group {group}"));
    }
    if !provider.always_vouches_for_emails() && labor.email.is_some() {
        assumptions.push(format!("{} says that the email is verified", provider.name));
    }
    if assumptions.is_empty() {
        return String::new();
    }
    format!(", if {}", list(assumptions))
}

/// Someone who has signed in before is matched no more, and someone who has a Labor needs no
/// second.
fn already_here(draft: &Draft, labor: &Labor, provider: &Provider) -> Ruling<Option<String>> {
    if let Some(message) = labors::has_another(draft, labor)? {
        return Ok(Some(message));
    }
    let Some(email) = draft.config.settings.personal_of(&labor.email) else {
        return Ok(None);
    };
    for user in draft.users_by_email(&email)? {
        if logins::has_one_at(draft, user.member_id, &provider.key)?
            && draft.linked_user(labor)?.as_ref() != Some(&user)
        {
            let message = format!(
                "{} (member {}) has this email, and has a login at {} already, so no sign-in will \
                 link this Labor. Link it from their page.",
                user.name, user.member_id, provider.name
            );
            return Ok(Some(message));
        }
    }
    Ok(None)
}
