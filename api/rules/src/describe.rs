//! Steps in plain sentences, and field by field.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use serde_json::Value;

use crate::{
    Diff, Draft, Edit, Labor, LaborKey, Link, Login, MemberId, Ruling, SecretName, Settings, User, count,
    placeholders::is_placeholder, words::list,
};

pub(crate) fn edit(draft: &Draft, edit: &Edit) -> Ruling<String> {
    Ok(match edit {
        Edit::User(diff) => user(diff),
        Edit::Login(diff) => login(draft, diff)?,
        Edit::Link(diff) => link(draft, diff)?,
        Edit::Labor(diff) => labor(draft, diff)?,
        Edit::Settings(diff) => settings(diff),
        Edit::Provider(diff) => match (&diff.before, &diff.after) {
            (Some(old), Some(new)) if fields(diff).len() == 1 && old.enabled != new.enabled => {
                format!("Switch the provider {} {}", new.name, on_or_off(new.enabled))
            }
            _ => record(diff, "Add", |provider| format!("the provider {}", provider.name)),
        },
        Edit::Database(diff) => record(diff, "Add", |database| format!("the database {}", database.name)),
        Edit::Application(diff) => record(diff, "Add", |own| format!("the application {}", own.name)),
        Edit::Work(moved) => format!(
            "Move {} of {} from Labor {} to Labor {} in {}",
            count(moved.work.rows.len(), "row"),
            moved.work.column.table,
            labor_id(draft, &moved.from)?,
            labor_id(draft, &moved.to)?,
            draft.config.database_name(&moved.to.database),
        ),
        Edit::WipePassword(member) => {
            format!("End the sessions of {}, and wipe their password if they have one", name(draft, *member)?)
        }
        Edit::Secret(SecretName::ClientSecret(key)) => {
            format!("Set the secret that LaborLink has at {}", draft.config.provider_name(key))
        }
        Edit::Secret(SecretName::DatabaseUrl(key)) => {
            format!("Set where the database {} is kept", draft.config.database_name(key))
        }
    })
}

fn record<T: Serialize>(diff: &Diff<T>, create: &str, name: impl Fn(&T) -> String) -> String {
    match (&diff.before, &diff.after) {
        (None, Some(new)) => format!("{create} {}", name(new)),
        (Some(old), None) => format!("Delete {}", name(old)),
        (Some(old), Some(_)) => format!("Change the {} of {}", changed_words(diff), name(old)),
        (None, None) => String::new(),
    }
}

fn user(diff: &Diff<User>) -> String {
    let (Some(old), Some(new)) = (&diff.before, &diff.after) else {
        return record(diff, "Create", |user| {
            let email = user.email.as_ref().map(|email| format!(" ({email})")).unwrap_or_default();
            let role = user.role.map(|role| format!(", with the role {}", role.name())).unwrap_or_default();
            format!("the User {}{email}{role}", user.name)
        });
    };
    let rest = Diff {
        before: Some(User { active: new.active, moved_to: new.moved_to.clone(), ..old.clone() }),
        after: Some(new.clone()),
    };
    match (old.active == new.active, fields(&rest).len()) {
        (false, others) => {
            let also = if others > 0 {
                format!(", and change their {}", changed_words(&rest))
            } else {
                String::new()
            };
            format!("{} the User {}{also}", if new.active { "Enable" } else { "Disable" }, old.name)
        }
        (true, 1) if old.role != new.role => match new.role {
            Some(role) => format!("Give {} the role {}", new.name, role.name()),
            None => format!("Take the role from {}", new.name),
        },
        _ => record(diff, "Create", |user| format!("the User {}", user.name)),
    }
}

fn login(draft: &Draft, diff: &Diff<Login>) -> Ruling<String> {
    let the = |login: &Login| {
        format!("the {} login {}", draft.config.provider_name(&login.key.provider), login.subject)
    };
    Ok(match (&diff.before, &diff.after) {
        (None, Some(new)) => format!("Add {} to {}", the(new), name(draft, new.member_id)?),
        (Some(old), None) => format!("Remove {} from {}", the(old), name(draft, old.member_id)?),
        (Some(old), Some(new)) => {
            format!(
                "Move {} from {} to {}",
                the(new),
                numbered(draft, old.member_id)?,
                numbered(draft, new.member_id)?
            )
        }
        (None, None) => String::new(),
    })
}

fn link(draft: &Draft, diff: &Diff<Link>) -> Ruling<String> {
    let Some(any) = diff.states().next() else { return Ok(String::new()) };
    let (who, database) = (name(draft, any.member_id)?, draft.config.database_name(&any.database));
    Ok(match (&diff.before, &diff.after) {
        (_, Some(new)) if new.is_awaiting() => format!("Have {who} await approval for {database}"),
        (Some(old), None) if old.is_awaiting() => format!("End the wait of {who} for approval in {database}"),
        (Some(old), Some(new)) if old.is_awaiting() => {
            format!("Link {who} to Labor {} in {database}", new.labor_id)
        }
        (Some(old), Some(new)) if old.labor_pk == new.labor_pk => {
            format!("Keep {who} linked to that Labor under its ID {}", new.labor_id)
        }
        (Some(_), Some(Link { labor_pk: None, .. })) => {
            format!("Set aside the broken link of {who} in {database}")
        }
        (Some(old), Some(new)) if old.labor_id == new.labor_id => {
            format!("Point the link of {who} at the row that is now Labor {} in {database}", new.labor_id)
        }
        (Some(old), Some(new)) => {
            format!("Link {who} to Labor {} in {database}, in place of Labor {}", new.labor_id, old.labor_id)
        }
        (None, _) => format!("Link {who} to Labor {} in {database}", any.labor_id),
        (_, None) => format!("Unlink {who} from Labor {} in {database}", any.labor_id),
    })
}

fn labor(draft: &Draft, diff: &Diff<Labor>) -> Ruling<String> {
    let (Some(old), Some(new)) = (&diff.before, &diff.after) else {
        return Ok(record(diff, "Create", |labor| draft.name_labor(labor)));
    };
    let the_labor = draft.name_labor(old);
    let old_details = Labor { active: new.active, ..old.clone().marked_for(None) };
    let details = Diff { before: Some(old_details), after: Some(new.clone().marked_for(None)) };
    let changed = (details.before != details.after).then(|| changed_words(&details));
    Ok(match (old.active == new.active, changed) {
        (false, changed) => {
            let also = changed.map(|words| format!(", and change its {words}")).unwrap_or_default();
            format!("{} {the_labor}{also}", if new.active { "Reactivate" } else { "Deactivate" })
        }
        (true, Some(words)) => format!("Change the {words} of {the_labor}"),
        (true, None) => match draft.holder(new)? {
            Some(user) => format!("Write the GUID and Member ID of {} on {the_labor}", user.name),
            None if new.is_marked() => format!("Put the earlier GUID and Member ID back on {the_labor}"),
            None => format!("Clear the GUID and Member ID on {the_labor}"),
        },
    })
}

fn settings(diff: &Diff<Settings>) -> String {
    let changes = fields(diff).into_iter().map(|field| {
        let after = field.after.unwrap_or_default();
        match field.name.as_str() {
            "supportContact" => format!("Who to contact to “{after}”"),
            switch => format!("{} to {}", words(switch), on_or_off(after == "true")),
        }
    });
    format!("Set {}", list(changes))
}

fn on_or_off(on: bool) -> &'static str {
    if on { "on" } else { "off" }
}

/// A User's name, even if the plan deletes them.
fn name(draft: &Draft, member: MemberId) -> Ruling<String> {
    let user = draft.find_user(member)?.or_else(|| draft.before.tables.users.get(&member).cloned());
    Ok(user.map_or_else(|| format!("member {member}"), |user| user.name))
}

/// For sentences with two Users, who often have one name.
fn numbered(draft: &Draft, member: MemberId) -> Ruling<String> {
    let name = name(draft, member)?;
    Ok(if member.is_placeholder() { name } else { format!("{name} (member {member})") })
}

fn labor_id(draft: &Draft, key: &LaborKey) -> Ruling<String> {
    Ok(draft.labor(key)?.labor_id.to_string())
}

pub(crate) fn changed_words<T: Serialize>(diff: &Diff<T>) -> String {
    let mut names: Vec<String> = fields(diff).iter().map(|field| words(&field.name)).collect();
    names.dedup();
    list(names)
}

/// A field's name as a person says it.
fn words(field: &str) -> String {
    let known = match field.split('.').next().unwrap_or(field) {
        "matchEmailInRegistration" => "Match Email in Registration Database",
        "matchEmailInEntity" => "Match Email in Entity Database",
        "moveLinkedLabor" => "Move a Labor from an earlier account",
        "laborId" => "Labor ID",
        "laborPk" => "Labor",
        "userGuid" => "GUID",
        "memberId" => "Member ID",
        "redirectUris" => "redirect URIs",
        "startUrl" => "start URL",
        "readsDirectory" => "directory access",
        "ldap" => "directory settings",
        "oidc" => "OpenID Connect settings",
        "active" | "enabled" | "movedTo" => "status",
        other => {
            let spaced = |c: char| c.is_uppercase().then_some(' ').into_iter().chain(c.to_lowercase());
            return other.chars().flat_map(spaced).collect();
        }
    };
    known.to_owned()
}

#[derive(Clone, Debug, PartialEq)]
pub struct FieldChange {
    pub name: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

impl Edit {
    pub fn fields(&self) -> Vec<FieldChange> {
        let mut changes = match self {
            Self::User(diff) => fields(diff),
            Self::Login(diff) => fields(diff),
            Self::Link(diff) => fields(diff),
            Self::Labor(diff) => fields(diff),
            Self::Settings(diff) => fields(diff),
            Self::Provider(diff) => fields(diff),
            Self::Database(diff) => fields(diff),
            Self::Application(diff) => fields(diff),
            Self::Work(moved) => vec![FieldChange {
                name: format!("{}.{}", moved.work.column.table, moved.work.column.column),
                before: Some(moved.from.pk.to_string()),
                after: Some(moved.to.pk.to_string()),
            }],
            Self::WipePassword(_) | Self::Secret(_) => Vec::new(),
        };
        let unassigned = |change: &FieldChange, name: &str| {
            change.name == name
                && change.after.as_ref().and_then(|key| key.parse().ok()).is_some_and(is_placeholder)
        };
        let new_user = changes.iter().any(|change| unassigned(change, "memberId"));
        for change in &mut changes {
            if unassigned(change, "laborPk") || new_user && ["memberId", "userGuid"].contains(&&*change.name)
            {
                change.after = Some("(assigned when applied)".to_owned());
            }
        }
        changes
    }
}

fn fields<T: Serialize>(diff: &Diff<T>) -> Vec<FieldChange> {
    let flat = |state: &Option<T>| {
        let mut values = BTreeMap::new();
        flatten("", serde_json::to_value(state).unwrap_or_default(), &mut values);
        values
    };
    let (before, after) = (flat(&diff.before), flat(&diff.after));
    let names: BTreeSet<&String> = before.keys().chain(after.keys()).collect();
    (names.into_iter())
        .map(|name| FieldChange {
            name: name.clone(),
            before: before.get(name).cloned(),
            after: after.get(name).cloned(),
        })
        .filter(|field| field.before != field.after)
        .collect()
}

fn flatten(path: &str, value: Value, into: &mut BTreeMap<String, String>) {
    let child = |name: &str| if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") };
    match value {
        Value::Null => {}
        Value::Object(fields) => {
            fields.into_iter().for_each(|(name, value)| flatten(&child(&name), value, into))
        }
        Value::Array(items) => (items.into_iter().enumerate())
            .for_each(|(index, value)| flatten(&child(&index.to_string()), value, into)),
        Value::String(text) => drop(into.insert(path.to_owned(), text)),
        other => drop(into.insert(path.to_owned(), other.to_string())),
    }
}
