//! Sentences for edits of Users, logins, links and labors.

use super::{Describer, changed_words, record};
use crate::{
    Diff, Kind, Labor, Link, LinkTarget, Login, RememberedLabor, Ruling, User,
    planning::fields::fields, words::moment,
};

impl Describer<'_> {
    pub(super) fn user(&self, diff: &Diff<User>) -> String {
        let (Some(old), Some(new)) = diff.sides() else {
            return record(diff, ["Create", "Delete"], user_in_full);
        };
        let who = self.told_apart(old.member_id, &old.name);
        if new.is_erased {
            let member = old.member_id;
            return format!(
                "Erase the name and email of {}, and keep the Member ID {member}",
                old.name
            );
        }

        let old_details = User {
            active: new.active,
            moved_to: new.moved_to.clone(),
            departure: new.departure.clone(),
            ..old.clone()
        };
        let details = Diff::new(Some(old_details), Some(new.clone()));
        let changed = fields(&details);

        if old.active != new.active {
            let verb = if new.active { "Enable" } else { "Disable" };
            let is_offboarding = matches!(
                self.draft.kind,
                Kind::OffboardUser | Kind::OffboardUsers | Kind::SyncDirectory | Kind::Scim
            );
            if changed.is_empty() && is_offboarding && !new.active {
                return format!("Disable the User {who}, and end their sessions");
            }
            if changed.is_empty() {
                return format!("{verb} the User {who}");
            }
            let words = changed_words(&details);
            return format!("{verb} the User {who}, and change their {words}");
        }
        if changed.is_empty() && old.departure != new.departure {
            return match &new.departure {
                Some(_) => format!("Note which labors of {who} the directory has deactivated"),
                None => format!("Keep {who} disabled, whatever the directory says"),
            };
        }
        if changed.len() == 1 && old.ends_at != new.ends_at {
            return match new.ends_at {
                Some(end) => format!("End the access of {who} on {}", moment(end)),
                None => format!("Take the end date from {who}"),
            };
        }
        if changed.len() == 1 && old.role != new.role {
            return match new.role {
                Some(role) => format!("Give {who} the role {}", role.name()),
                None => format!("Take the role from {who}"),
            };
        }
        format!("Change the {} of the User {who}", changed_words(diff))
    }

    pub(super) fn login(&self, diff: &Diff<Login>) -> Ruling<String> {
        let the_login = |login: &Login| {
            let provider = self.provider_name(&login.key.provider);
            format!("the {provider} login {}", login.subject)
        };
        Ok(match diff.sides() {
            (None, Some(new)) => {
                let to = self.name(new.member_id)?;
                format!("Add {} to {to}", the_login(new))
            }
            (Some(old), None) => {
                let from = self.name(old.member_id)?;
                format!("Remove {} from {from}", the_login(old))
            }
            (Some(old), Some(new)) => {
                let from = self.name(old.member_id)?;
                let to = self.name(new.member_id)?;
                format!("Move {} from {from} to {to}", the_login(new))
            }
            (None, None) => String::new(),
        })
    }

    pub(super) fn link(&self, diff: &Diff<Link>) -> Ruling<String> {
        use LinkTarget::{AwaitingApproval, Labor};

        let Some(link) = diff.states().next() else {
            return Ok(String::new());
        };
        let who = self.name(link.member_id)?;
        let database = self.database_name(&link.database);
        if let (Some(old), Some(new)) = diff.sides()
            && old.target == new.target
        {
            return Ok(standing(&who, &database, old, new));
        }
        let before = diff.before.as_deref().map(|link| &link.target);
        let after = diff.after.as_deref().map(|link| &link.target);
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

    pub(super) fn labor(&self, diff: &Diff<Labor>) -> Ruling<String> {
        let (Some(old), Some(new)) = diff.sides() else {
            return Ok(record(diff, ["Create", "Delete"], |labor| {
                self.draft.name_labor(labor)
            }));
        };
        let the_labor = self.draft.name_labor(old);
        let old_details = Labor {
            active: new.active,
            ..old.clone().unmarked()
        };
        let details = Diff::new(Some(old_details), Some(new.clone().unmarked()));

        if old.active != new.active {
            return Ok(labor_status(&the_labor, new.active, &details));
        }
        if details.before != details.after {
            let words = changed_words(&details);
            return Ok(format!("Change the {words} of {the_labor}"));
        }
        self.mark(&the_labor, new)
    }

    /// For a Labor of which only the mark changes.
    fn mark(&self, the_labor: &str, new: &Labor) -> Ruling<String> {
        Ok(match self.draft.linked_user(new)? {
            Some(user) => {
                let who = self.name(user.member_id)?;
                format!("Write the GUID and Member ID of {who} on {the_labor}")
            }
            None if new.is_marked() => {
                format!("Put the earlier GUID and Member ID back on {the_labor}")
            }
            None => format!("Clear the GUID and Member ID on {the_labor}"),
        })
    }
}

fn user_in_full(user: &User) -> String {
    let email = match &user.email {
        Some(email) => format!(" ({email})"),
        None => String::new(),
    };
    let role = match user.role {
        Some(role) => format!(", with the role {}", role.name()),
        None => String::new(),
    };
    format!("the User {}{email}{role}", user.name)
}

/// For a link that keeps its Labor.
fn standing(who: &str, database: &str, old: &Link, new: &Link) -> String {
    if new.is_suspended {
        format!("Suspend the access of {who} to {database}. The Labor stays theirs")
    } else if new.is_by_hand {
        format!("Give {who} {database} by hand, whatever their groups")
    } else if old.is_suspended {
        format!("Give {who} their access to {database} back")
    } else {
        format!("Let the access rules say whether {who} keeps {database}")
    }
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

/// `details` has what changes besides the status and the mark.
fn labor_status(the_labor: &str, active: bool, details: &Diff<Labor>) -> String {
    let verb = if active { "Reactivate" } else { "Deactivate" };
    if details.before == details.after {
        return format!("{verb} {the_labor}");
    }
    let only_clears = fields(details).iter().all(|field| field.after.is_none());
    let also = if only_clears { "clear" } else { "change" };
    let words = changed_words(details);
    format!("{verb} {the_labor}, and {also} its {words}")
}
