//! One change to many Users or labors. Each is decided by the rule for one.

use super::{
    labors::{self, LaborFields},
    linking, offboarding,
    users::{self, UserFields},
};
use crate::{
    DatabaseKey, Draft, Kind, Labor, LaborKey, MemberId, Problem, Ruling, Time, User, count,
    files::{RowNote, Tally},
    if_reachable,
    input::Patch,
    list,
    words::moment,
};

/// What many labors can be given alike.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LaborEdit {
    /// An inactive Labor gives no access.
    pub active: Option<bool>,
    /// Their trade.
    pub craft: Patch<String>,
    /// Their shop.
    pub repair_center: Patch<String>,
}

/// What many Users can be given alike.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct UserEdit {
    /// False keeps them from signing in.
    pub active: Option<bool>,
    /// When their access ends. Cleared, it does not.
    pub ends_at: Patch<Time>,
}

impl LaborEdit {
    /// As the start of a sentence that ends with the labors.
    fn in_words(&self) -> String {
        let status = self
            .active
            .map(|active| if active { "reactivate" } else { "deactivate" }.to_owned());
        let label = |noun: &str, patch: &Patch<String>| {
            Some(match patch.as_ref()?.as_deref().map(str::trim) {
                Some("") | None => format!("clear the {noun} of"),
                Some(label) => format!("give the {noun} “{label}” to"),
            })
        };
        let craft = label("craft", &self.craft);
        let center = label("repair center", &self.repair_center);
        sentence_start([status, craft, center])
    }
}

impl UserEdit {
    fn in_words(&self) -> String {
        let status = self
            .active
            .map(|active| if active { "enable" } else { "disable" }.to_owned());
        let end = self.ends_at.map(|end| match end {
            Some(end) => format!("give the end date {} to", moment(end)),
            None => "take the end date from".to_owned(),
        });
        sentence_start([status, end])
    }
}

fn sentence_start(clauses: impl IntoIterator<Item = Option<String>>) -> String {
    let mut words = list(clauses.into_iter().flatten());
    if let Some(first) = words.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    words
}

fn nothing_asked() -> Problem {
    Problem::invalid("Say what to change.").at("input")
}

/// Edits those of the labors that still exist.
pub fn update_labors(
    draft: &mut Draft,
    database: &DatabaseKey,
    keys: &[LaborKey],
    edit: &LaborEdit,
) -> Ruling<Tally> {
    if *edit == LaborEdit::default() {
        return Err(nothing_asked().into());
    }
    let fields = LaborFields {
        active: edit.active.map(Some),
        craft: edit.craft.clone(),
        repair_center: edit.repair_center.clone(),
        ..LaborFields::default()
    };

    let mut tally = Tally::default();
    for key in keys {
        let Some(old) = draft.find_labor(key)? else {
            continue;
        };
        if edit.active == Some(true) && old.is_retired() {
            let message = format!(
                "{} may have been merged away. If it was not, reactivate it on its own page.",
                draft.name_labor(&old)
            );
            tally.skipped.push(RowNote::general(message));
            continue;
        }
        labors::update(draft, key, &fields)?;
        tally.count_edit(draft.labor(key)? != old);
    }

    let labors = count(tally.updated, "labor");
    let database = draft.config.database_name(database);
    let summary = format!("{} {labors} in {database}", edit.in_words());
    draft.summarize(Kind::UpdateLabors, summary);
    Ok(tally)
}

/// `me` is whoever asks, who must not lock themselves out with everyone else.
pub fn update_users(
    draft: &mut Draft,
    members: &[MemberId],
    me: Option<MemberId>,
    edit: &UserEdit,
) -> Ruling<Tally> {
    if *edit == UserEdit::default() {
        return Err(nothing_asked().into());
    }

    let mut tally = Tally::default();
    for old in others(draft, members, me, &mut tally)? {
        let fields = UserFields {
            // Disabling a directory's leaver once more would take them out of its hands.
            active: edit.active.filter(|active| *active != old.active).map(Some),
            ends_at: edit.ends_at,
            ..UserFields::default()
        };
        users::update(draft, old.member_id, &fields)?;
        tally.count_edit(draft.user(old.member_id)? != old);
    }

    let summary = format!("{} {}", edit.in_words(), count(tally.updated, "User"));
    draft.summarize(Kind::UpdateUsers, summary);
    Ok(tally)
}

/// `me` is left out, as in [`update_users`].
pub fn offboard(draft: &mut Draft, members: &[MemberId], me: Option<MemberId>) -> Ruling<Tally> {
    let mut tally = Tally::default();
    let leavers = others(draft, members, me, &mut tally)?;
    offboarding::load_work(draft, members)?;
    for user in leavers {
        let member = user.member_id;
        let old_labors = labors_of(draft, member)?;
        offboarding::leave(draft, &user, None)?;
        tally.count_edit(draft.user(member)? != user || labors_of(draft, member)? != old_labors);
    }

    let summary = format!("Offboard {}", count(tally.updated, "User"));
    draft.summarize(Kind::OffboardUsers, summary);
    Ok(tally)
}

/// Someone who has no other database and no role is left out, unless `disable_if_last`.
pub fn take_database(
    draft: &mut Draft,
    members: &[MemberId],
    key: &DatabaseKey,
    disable_if_last: bool,
) -> Ruling<Tally> {
    let database = draft.config.database(key);
    let name = database
        .map_err(|problem| problem.at("database"))?
        .name
        .clone();

    let mut tally = Tally::default();
    for user in others(draft, members, None, &mut tally)? {
        let links = draft.links_of(user.member_id)?;
        let Some(link) = links.iter().find(|link| link.database == *key) else {
            tally.unchanged += 1;
            continue;
        };
        let is_stranded = links.len() == 1 && user.active && user.role.is_none();
        if link.is_awaiting() {
            leave_out(&mut tally, &user, "their sign-up awaits approval");
        } else if is_stranded && !disable_if_last {
            leave_out(&mut tally, &user, "they have no other database");
        } else {
            linking::unlink(draft, user.member_id, key, disable_if_last)?;
            tally.updated += 1;
        }
    }

    let users = count(tally.updated, "User");
    let summary = format!("Take the database {name} from {users}");
    draft.summarize(Kind::TakeDatabase, summary);
    Ok(tally)
}

/// Those of the Users who can still be changed, without `me`.
fn others(
    draft: &Draft,
    members: &[MemberId],
    me: Option<MemberId>,
    tally: &mut Tally,
) -> Ruling<Vec<User>> {
    let mut users = Vec::new();
    for member in members {
        match draft.find_user(*member)? {
            Some(user) if Some(*member) == me => leave_out(tally, &user, "that is you"),
            Some(user) if user.is_erased => tally.unchanged += 1,
            Some(user) => users.push(user),
            None => {}
        }
    }
    Ok(users)
}

fn leave_out(tally: &mut Tally, user: &User, why: &str) {
    let message = format!("{} (member {}): {why}.", user.name, user.member_id);
    tally.skipped.push(RowNote::general(message));
}

/// In the databases that can be reached.
fn labors_of(draft: &Draft, member: MemberId) -> Ruling<Vec<Labor>> {
    let mut labors = Vec::new();
    for link in draft.links_of(member)? {
        labors.extend(if_reachable(draft.linked_labor(&link))?.flatten());
    }
    Ok(labors)
}
