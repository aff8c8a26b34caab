//! Which Labor a User has in a database.

use std::collections::BTreeMap;

use super::{
    by_hand,
    marks::{self, Foreign},
    work,
};
use crate::{
    DatabaseKey, Draft, ErrorCode, Kind, Labor, LaborField, LaborKey, Link, MemberId, Problem,
    Question, Ruling, User,
    likeness::{Agreement, agreement},
    sign_in::{NAME_DIFFERS, ways_in},
};

/// Makes this the User's Labor in its database. Refuses one that is another's, unless `take_over`.
pub fn link(
    draft: &mut Draft,
    member: MemberId,
    key: &LaborKey,
    take_over: bool,
) -> Ruling<MemberId> {
    let user = draft.user(member)?;
    let labor = draft.labor(key)?;
    if !take_over && claimant(draft, &labor)?.is_none_or(|other| other.member_id != member) {
        must_be_free(draft, &labor, "labor")?;
    }

    let labor_name = draft.name_labor(&labor);
    let replaced = replaced_by(draft, member, key)?;
    if let Some(replaced) = &replaced {
        warn_of_work_left(draft, replaced)?;
    }
    if !labor.active {
        let message = format!("{labor_name} is inactive, so it gives no access.");
        draft.warn("LABOR_INACTIVE", message);
    }
    ways_in::warn_if_disabled(draft, &user);

    let earlier = draft.link(member, &key.database)?;
    give(draft, &user, key)?;
    match earlier.filter(|link| !link.is_awaiting()) {
        None => by_hand::mark_given(draft, member, &key.database)?,
        Some(link) if !link.is_suspended => {}
        Some(link) if link.holds(&user, &labor) => {
            by_hand::mark_given(draft, member, &key.database)?
        }
        Some(_) => {
            let message = format!(
                "{} gets another Labor, but their access stays suspended.",
                user.name
            );
            draft.warn("STILL_SUSPENDED", message);
        }
    }

    let verb = if replaced.is_some() { "Relink" } else { "Link" };
    let summary = format!("{verb} {} to {labor_name}", user.name);
    draft.summarize(Kind::LinkUser, summary);
    Ok(member)
}

/// Removes the User's link in this database, if they have one. With `disable_if_last`, someone who
/// is left with no database and no role is disabled.
pub fn unlink(
    draft: &mut Draft,
    member: MemberId,
    database: &DatabaseKey,
    disable_if_last: bool,
) -> Ruling<MemberId> {
    let user = draft.user(member)?;
    let name = draft
        .config
        .database(database)
        .map_err(|problem| problem.at("database"))?
        .name
        .clone();
    if let Some(link) = draft.link(member, database)? {
        if let Some(labor) = draft.linked_labor(&link)? {
            warn_of_work_left(draft, &labor)?;
        }
        release(draft, &link)?;
        if !link.is_awaiting() {
            by_hand::set_withheld(draft, member, database, true)?;
        }
        if disable_if_last {
            disable_if_stranded(draft, member)?;
        }
    }
    let summary = format!("Unlink {} from {name}", user.name);
    draft.summarize(Kind::UnlinkUser, summary);
    Ok(member)
}

/// Gives each of two labors in one database the other's User. Their work stays where it is.
pub fn swap(draft: &mut Draft, a: &LaborKey, b: &LaborKey) -> Ruling {
    let (first, second) = two_of_one_database(draft, a, b, "b")?;
    let holders = [
        (draft.linked_user(&first)?, b),
        (draft.linked_user(&second)?, a),
    ];
    if holders.iter().all(|(holder, _)| holder.is_none()) {
        let message = "Neither Labor has a User, so there is nothing to swap.";
        return Err(Problem::invalid(message).into());
    }

    let mut released = BTreeMap::new();
    for labor in [&first, &second] {
        warn_of_work_left(draft, labor)?;
        if let Some(holder) = draft.linked_user(labor)?
            && let Some(link) = draft.link(holder.member_id, &labor.database)?
        {
            release(draft, &link)?;
            released.insert(link.member_id, link);
        }
    }
    for (holder, key) in holders {
        if let Some(user) = holder {
            must_be_free(draft, &draft.labor(key)?, "b")?;
            give(draft, &user, key)?;
            keep_standing(draft, user.member_id, released.get(&user.member_id))?;
        }
    }

    let summary = format!(
        "Swap the Users of Labor {} and {}",
        first.labor_id,
        draft.name_labor(&second)
    );
    draft.summarize(Kind::SwapLabors, summary);
    Ok(())
}

pub(crate) fn two_of_one_database(
    draft: &Draft,
    a: &LaborKey,
    b: &LaborKey,
    field: &str,
) -> Ruling<(Labor, Labor)> {
    if a == b {
        let message = "That is the same Labor twice. Pick another.";
        return Err(Problem::invalid(message).at(field).into());
    }
    if a.database != b.database {
        let message = "The two labors must be in one database.";
        return Err(Problem::invalid(message).at(field).into());
    }
    Ok((draft.labor(a)?, draft.labor(b)?))
}

/// The User whose Labor this is. After a database was replaced by a copy, that is whoever has a
/// broken link here and their GUID on the row.
pub(crate) fn claimant(draft: &Draft, labor: &Labor) -> Ruling<Option<User>> {
    if let Some(holder) = draft.linked_user(labor)? {
        return Ok(Some(holder));
    }
    let Some(user) = marks::named_user(draft, labor)? else {
        return Ok(None);
    };
    match draft.link(user.member_id, &labor.database)? {
        Some(link) if draft.linked_labor(&link)?.is_none() => Ok(Some(user)),
        _ => Ok(None),
    }
}

/// The other Labor that the User has in that database, and would lose by getting this one.
pub(crate) fn replaced_by(
    draft: &Draft,
    member: MemberId,
    key: &LaborKey,
) -> Ruling<Option<Labor>> {
    let own = draft.labor_of(member, &key.database)?;
    Ok(own.filter(|own| own.key() != *key))
}

pub(crate) fn must_be_free(draft: &Draft, labor: &Labor, field: &str) -> Ruling {
    let Some(other) = claimant(draft, labor)? else {
        return Ok(());
    };
    let message = format!(
        "{} belongs to {} (member {}). Take it over, or pick another.",
        draft.name_labor(labor),
        other.name,
        other.member_id
    );
    Err(Problem::new(ErrorCode::LaborAlreadyLinked, message)
        .at(field)
        .into())
}

/// Makes this the User's Labor in its database. Whoever had it loses it, and is disabled if it was
/// their last.
pub(crate) fn give(draft: &mut Draft, user: &User, key: &LaborKey) -> Ruling {
    give_with(draft, user, key, Foreign::Overwrite)
}

/// As [`give`], with a choice of what becomes of foreign marks.
pub(crate) fn give_with(
    draft: &mut Draft,
    user: &User,
    key: &LaborKey,
    foreign: Foreign,
) -> Ruling {
    let labor = draft.labor(key)?;
    let loser = claimant(draft, &labor)?.filter(|other| other.member_id != user.member_id);
    if let Some(loser) = &loser
        && let Some(link) = draft.link(loser.member_id, &key.database)?
    {
        draft.remove_link(&link);
        disable_if_stranded(draft, loser.member_id)?;
    }
    if let Some(replaced) = replaced_by(draft, user.member_id, key)? {
        marks::clear(draft, replaced)?;
    }
    point_at(draft, user, labor, foreign)
}

/// Writes both ends of a link. A broken link that still has this row's key gives the key up.
pub(crate) fn point_at(draft: &mut Draft, user: &User, labor: Labor, foreign: Foreign) -> Ruling {
    let old = draft.link(user.member_id, &labor.database)?;
    for broken in draft.links(Question::LinkTo(labor.key()))? {
        if broken.member_id != user.member_id {
            draft.put_link(broken.without_key());
        }
    }

    // Put first, so that a plan tells of the link before the row.
    draft.put_link(Link::to(&labor, user.member_id, None).in_place_of(old.as_ref()));
    let labor = marks::write(draft, labor, user, foreign)?;
    let writes_guid = draft
        .config
        .database(&labor.database)?
        .marks(LaborField::UserGuid);
    if !writes_guid || labor.guid() != Some(user.user_guid) {
        let seen_guid = labor.mark().map(str::to_owned);
        draft.put_link(Link::to(&labor, user.member_id, seen_guid).in_place_of(old.as_ref()));
    }
    Ok(())
}

/// For a link that was released and made anew: it is suspended or given by hand as `old` was.
pub(crate) fn keep_standing(draft: &mut Draft, member: MemberId, old: Option<&Link>) -> Ruling {
    if let Some(old) = old
        && let Some(new) = draft.link(member, &old.database)?
    {
        draft.put_link(new.in_place_of(Some(old)));
    }
    Ok(())
}

/// Removes both ends of a link. The row at the end of a broken one is someone else's, and stays.
pub(crate) fn release(draft: &mut Draft, link: &Link) -> Ruling {
    let labor = draft.linked_labor(link)?;
    draft.remove_link(link);
    if let Some(labor) = labor {
        marks::clear(draft, labor)?;
    }
    Ok(())
}

fn disable_if_stranded(draft: &mut Draft, member: MemberId) -> Ruling {
    let user = draft.user(member)?;
    if user.active && user.role.is_none() && draft.links_of(member)?.is_empty() {
        let message = format!(
            "{} (member {member}) has no other database, and will be disabled.",
            user.name
        );
        draft.warn("USER_DISABLED", message);
        draft.put_user(user.disabled());
    }
    Ok(())
}

/// For a link that rests on a Labor ID alone.
pub(crate) fn warn_if_unrelated(draft: &mut Draft, user: &User, labor: &Labor) {
    let email = draft.config.settings.personal_of(&user.email);
    let has_their_email = email.is_some() && email == labor.email_key();
    if !has_their_email && agreement(Some(&user.name), Some(&labor.name)) == Agreement::Unrelated {
        let message = format!(
            "{} gets {} by its ID alone: neither name nor email agrees.",
            user.name,
            draft.name_labor(labor)
        );
        draft.warn(NAME_DIFFERS, message);
    }
}

pub(crate) fn warn_of_work_left(draft: &mut Draft, labor: &Labor) -> Ruling {
    if let Some(work) = work::in_words(draft, &labor.key())? {
        let message = format!(
            "Work stays behind on {}: {work}. A merge would move it.",
            draft.name_labor(labor)
        );
        draft.warn("WORK_STAYS_BEHIND", message);
    }
    Ok(())
}
