//! Steps in plain sentences.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::fields::fields;
use crate::{
    Diff, Draft, Edit, FieldChange, Labor, LaborKey, Link, LinkTarget, Login, MemberId,
    RememberedLabor, Ruling, SecretName, Settings, User, count, words::list,
};

/// What a plan's sentences are made from.
pub(crate) struct Scene<'a> {
    draft: &'a Draft<'a>,
    /// The Users in it who share a name with another, as the two in a merge do. Only a number tells them apart.
    namesakes: BTreeSet<MemberId>,
}

impl<'a> Scene<'a> {
    pub fn new(draft: &'a Draft<'a>, edits: &[Edit]) -> Ruling<Self> {
        let mut scene = Self {
            draft,
            namesakes: BTreeSet::new(),
        };
        let mut first_called = BTreeMap::new();
        for member in edits
            .iter()
            .flat_map(Edit::members)
            .collect::<BTreeSet<_>>()
        {
            if let Some(other) = first_called.insert(scene.bare_name(member)?, member) {
                scene.namesakes.extend([member, other]);
            }
        }
        Ok(scene)
    }

    /// Even if the plan deletes them.
    fn bare_name(&self, member: MemberId) -> Ruling<String> {
        let user = self
            .draft
            .find_user(member)?
            .or_else(|| self.draft.before.tables.users.get(&member).cloned());
        Ok(user.map_or_else(|| format!("member {member}"), |user| user.name))
    }

    fn name(&self, member: MemberId) -> Ruling<String> {
        Ok(self.told_apart(member, &self.bare_name(member)?))
    }

    fn told_apart(&self, member: MemberId, name: &str) -> String {
        match self.namesakes.contains(&member) && !member.is_placeholder() {
            true => format!("{name} (member {member})"),
            false => name.to_owned(),
        }
    }
}

pub(crate) fn edit(scene: &Scene, edit: &Edit) -> Ruling<String> {
    let draft = scene.draft;
    Ok(match edit {
        Edit::User(diff) => user(scene, diff),
        Edit::Login(diff) => login(scene, diff)?,
        Edit::Link(diff) => link(scene, diff)?,
        Edit::Labor(diff) => labor(scene, diff)?,
        Edit::Settings(diff) => settings(diff),
        Edit::Provider(diff) => match (&diff.before, &diff.after) {
            (Some(old), Some(new)) if fields(diff).len() == 1 && old.enabled != new.enabled => {
                format!(
                    "Switch the provider {} {}",
                    new.name,
                    on_or_off(new.enabled)
                )
            }
            _ => record(diff, "Add", |provider| {
                format!("the provider {}", provider.name)
            }),
        },
        Edit::Database(diff) => record(diff, "Add", |database| {
            format!("the database {}", database.name)
        }),
        Edit::Application(diff) => {
            record(diff, "Add", |own| format!("the application {}", own.name))
        }
        Edit::Work(moved) => format!(
            "Move {} of {} from Labor {} to Labor {} in {}",
            count(moved.work.rows.len(), "row"),
            moved.work.column.table,
            labor_id(draft, &moved.from)?,
            labor_id(draft, &moved.to)?,
            draft.config.database_name(&moved.to.database),
        ),
        Edit::Withdrawal(noted) => {
            let labor = draft.name_labor(&draft.labor(&noted.labor)?);
            match noted.withdrawn_as.is_some() {
                true => format!("Keep the row of {labor}, for a retry to use again"),
                false => format!("Use the row that an undone creation left, for {labor}"),
            }
        }
        Edit::WipePassword(member) => {
            format!(
                "End the sessions of {}, and wipe their password if they have one",
                scene.name(*member)?
            )
        }
        Edit::SetPassword(member) => {
            format!(
                "Set the password of {}, and end their sessions",
                scene.name(*member)?
            )
        }
        Edit::PasswordLink(member) => {
            format!(
                "Make a password link for {}, and end any earlier one",
                scene.name(*member)?
            )
        }
        Edit::EndPasswordLink(member) => {
            format!(
                "End the password link of {}, if it is still unused",
                scene.name(*member)?
            )
        }
        Edit::Case(edit) if edit.open => format!("Open case {} again", edit.case.reference),
        Edit::Case(edit) => format!("Close case {}", edit.case.reference),
        Edit::Secret(SecretName::ClientSecret(key)) => {
            format!(
                "Set the secret that LaborLink has at {}",
                draft.config.provider_name(key)
            )
        }
        Edit::Secret(SecretName::DatabaseUrl(key)) => {
            format!(
                "Set where the database {} is kept",
                draft.config.database_name(key)
            )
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

fn user(scene: &Scene, diff: &Diff<User>) -> String {
    let (Some(old), Some(new)) = (&diff.before, &diff.after) else {
        return record(diff, "Create", |user| {
            let email = user
                .email
                .as_ref()
                .map(|email| format!(" ({email})"))
                .unwrap_or_default();
            let role = user
                .role
                .map(|role| format!(", with the role {}", role.name()))
                .unwrap_or_default();
            format!("the User {}{email}{role}", user.name)
        });
    };
    let who = scene.told_apart(old.member_id, &old.name);
    let rest = Diff {
        before: Some(User {
            active: new.active,
            moved_to: new.moved_to.clone(),
            ..old.clone()
        }),
        after: Some(new.clone()),
    };
    match (old.active == new.active, fields(&rest).len()) {
        (false, others) => {
            let also = if others > 0 {
                format!(", and change their {}", changed_words(&rest))
            } else {
                String::new()
            };
            format!(
                "{} the User {who}{also}",
                if new.active { "Enable" } else { "Disable" }
            )
        }
        (true, 1) if old.role != new.role => match new.role {
            Some(role) => format!("Give {who} the role {}", role.name()),
            None => format!("Take the role from {who}"),
        },
        _ => format!("Change the {} of the User {who}", changed_words(diff)),
    }
}

fn login(scene: &Scene, diff: &Diff<Login>) -> Ruling<String> {
    let the = |login: &Login| {
        format!(
            "the {} login {}",
            scene.draft.config.provider_name(&login.key.provider),
            login.subject
        )
    };
    Ok(match (&diff.before, &diff.after) {
        (None, Some(new)) => format!("Add {} to {}", the(new), scene.name(new.member_id)?),
        (Some(old), None) => format!("Remove {} from {}", the(old), scene.name(old.member_id)?),
        (Some(old), Some(new)) => {
            format!(
                "Move {} from {} to {}",
                the(new),
                scene.name(old.member_id)?,
                scene.name(new.member_id)?
            )
        }
        (None, None) => String::new(),
    })
}

fn link(scene: &Scene, diff: &Diff<Link>) -> Ruling<String> {
    use LinkTarget::{AwaitingApproval, Labor};

    let Some(any) = diff.states().next() else {
        return Ok(String::new());
    };
    let who = scene.name(any.member_id)?;
    let database = scene.draft.config.database_name(&any.database);
    let before = diff.before.as_ref().map(|link| &link.target);
    let after = diff.after.as_ref().map(|link| &link.target);
    Ok(match (before, after) {
        (_, Some(AwaitingApproval)) => format!("Have {who} await approval for {database}"),
        (Some(AwaitingApproval), None) => {
            format!("End the wait of {who} for approval in {database}")
        }
        (None, Some(Labor(new))) if new.id.is_placeholder() => {
            format!("Link {who} to the new Labor in {database}")
        }
        (None | Some(AwaitingApproval), Some(Labor(new))) => {
            format!("Link {who} to Labor {} in {database}", new.id)
        }
        (Some(Labor(old)), Some(Labor(new))) => relink(&who, &database, old, new),
        (Some(Labor(old)), None) => format!("Unlink {who} from Labor {} in {database}", old.id),
        (None, None) => String::new(),
    })
}

fn relink(who: &str, database: &str, old: &RememberedLabor, new: &RememberedLabor) -> String {
    let id = &new.id;
    if old.pk == new.pk && old.id == new.id {
        format!("Keep {who} linked to Labor {id} in {database}, by the GUID that is on it now")
    } else if old.pk == new.pk {
        format!("Keep {who} linked to that Labor under its ID {id}")
    } else if new.pk.is_none() {
        format!("Set aside the broken link of {who} in {database}")
    } else if old.id == new.id {
        format!("Point the link of {who} at the row that is now Labor {id} in {database}")
    } else {
        format!(
            "Link {who} to Labor {id} in {database}, in place of Labor {}",
            old.id
        )
    }
}

fn labor(scene: &Scene, diff: &Diff<Labor>) -> Ruling<String> {
    let draft = scene.draft;
    let (Some(old), Some(new)) = (&diff.before, &diff.after) else {
        return Ok(record(diff, "Create", |labor| draft.name_labor(labor)));
    };
    let the_labor = draft.name_labor(old);
    let old_details = Labor {
        active: new.active,
        ..old.clone().unmarked()
    };
    let details = Diff {
        before: Some(old_details),
        after: Some(new.clone().unmarked()),
    };
    let changed = (details.before != details.after).then(|| changed_words(&details));
    Ok(match (old.active == new.active, changed) {
        (false, changed) => {
            let verb = if fields(&details).iter().all(|field| field.after.is_none()) {
                "clear"
            } else {
                "change"
            };
            let also = changed
                .map(|words| format!(", and {verb} its {words}"))
                .unwrap_or_default();
            format!(
                "{} {the_labor}{also}",
                if new.active {
                    "Reactivate"
                } else {
                    "Deactivate"
                }
            )
        }
        (true, Some(words)) => format!("Change the {words} of {the_labor}"),
        (true, None) => match draft.holder(new)? {
            Some(user) => {
                format!(
                    "Write the GUID and Member ID of {} on {the_labor}",
                    scene.name(user.member_id)?
                )
            }
            None if new.is_marked() => {
                format!("Put the earlier GUID and Member ID back on {the_labor}")
            }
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

fn labor_id(draft: &Draft, key: &LaborKey) -> Ruling<String> {
    Ok(draft.labor(key)?.labor_id.to_string())
}

pub(crate) fn changed_words<T: Serialize>(diff: &Diff<T>) -> String {
    in_words(&fields(diff))
}

pub(crate) fn in_words(fields: &[FieldChange]) -> String {
    let mut names: Vec<String> = fields.iter().map(|field| words(&field.name)).collect();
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
        "table" => "table map",
        "notWork" => "columns that are not work",
        "redirectUris" => "redirect URIs",
        "startUrl" => "start URL",
        "readsDirectory" => "directory access",
        "ldap" => "directory settings",
        "oidc" => "OpenID Connect settings",
        "active" | "enabled" | "movedTo" => "status",
        other => {
            let spaced = |c: char| {
                c.is_uppercase()
                    .then_some(' ')
                    .into_iter()
                    .chain(c.to_lowercase())
            };
            return other.chars().flat_map(spaced).collect();
        }
    };
    known.to_owned()
}
