//! What will happen when the person behind a Labor first signs in.

use crate::{
    DatabaseKey, Draft, LaborKey, Notice, Overrides, ProviderKey, Ruling,
    labors::{self, LaborFields},
    sign_in::{self, EmailStatus, Identity, Mode, Outcome},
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
    let rules: Vec<_> = provider.access_rules.iter().filter(|rule| rule.database == key.database).collect();
    if rules.is_empty() {
        let database = draft.config.database_name(&key.database);
        return Ok(Notice::new(
            "NOT_LINKED",
            format!("{name} has no access rule for {database}, so it links no one here."),
        ));
    }
    let sends_labor_id = provider.sends_labor_id();
    if labor.email_key().is_none() && !sends_labor_id {
        let message = format!(
            "With no email, a sign-in with {name} cannot find this Labor. Support can link it by hand."
        );
        return Ok(Notice::new("NOT_LINKED", message));
    }
    let group = rules.iter().map(|rule| rule.group.clone()).min().flatten();
    let identity = Identity {
        provider: provider.key.clone(),
        subject: "someone who has not signed in yet".to_owned(),
        email: labor.email.clone(),
        email_status: EmailStatus::Verified,
        hosted_domain: None,
        name: Some(labor.name.clone()),
        labor_id: sends_labor_id.then(|| labor.labor_id.clone()),
        groups: Some(group.iter().cloned().collect()),
    };
    let outcome = sign_in::decide(draft, &identity, Mode::Simulated(Overrides::default()))?.outcome;
    let theirs = outcome.member().map(|member| draft.labor_of(member, &key.database)).transpose()?.flatten();
    let first = format!("At their first sign-in with {name}");
    Ok(match (outcome, theirs) {
        (Outcome::Refused(refusal), _) => {
            let why = refusal.reason.split_once(": ").map_or(refusal.reason.as_str(), |(_, why)| why);
            Notice::new("REFUSED", format!("{first}, they will be refused, and told: {why}"))
        }
        (_, Some(theirs)) if theirs.key() == key => {
            let proviso =
                group.map(|group| format!(", if they are in the group {group}")).unwrap_or_default();
            Notice::new("LINKED", format!("{first}, they will be linked to this Labor{proviso}."))
        }
        (_, Some(other)) if other.key().is_placeholder() => Notice::new(
            "NOT_LINKED",
            format!("{first}, they will get a second Labor, since matching by email is off."),
        ),
        (_, Some(other)) => {
            Notice::new("NOT_LINKED", format!("{first}, they will get {}.", draft.name_labor(&other)))
        }
        (_, None) => {
            Notice::new("NOT_LINKED", format!("{first}, they will get in, but not to this database."))
        }
    })
}
