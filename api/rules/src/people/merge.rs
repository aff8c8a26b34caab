//! Putting one person's split history together again.

use super::{
    by_hand,
    distinct::{self, Pair},
    fit, linking, marks, users,
};
use crate::{
    Draft, Edit, ErrorCode, Halt, Kind, Labor, LaborField, LaborKey, Link, Login, MemberId,
    Problem, Ruling, User, Work, WorkMove, sign_in::ways_in, words::moment,
};

/// Moves the duplicate's work and User to the Labor that is kept, and retires the duplicate.
/// Refuses if each has a User of its own.
pub fn labors(draft: &mut Draft, keep: &LaborKey, duplicate: &LaborKey) -> Ruling<LaborKey> {
    let (kept, extra) = linking::two_of_one_database(draft, keep, duplicate, "duplicate")?;
    let kept_user = linking::claimant(draft, &kept)?;
    let extra_user = linking::claimant(draft, &extra)?;
    match (kept_user, extra_user) {
        (Some(first), Some(second)) if first != second => {
            let message = format!(
                "Each Labor has a User: {} (member {}) and {} (member {}). Merge the Users \
                 instead.",
                first.name, first.member_id, second.name, second.member_id
            );
            return Err(Problem::new(ErrorCode::LaborAlreadyLinked, message)
                .at("duplicate")
                .into());
        }
        (_, Some(user)) => linking::give(draft, &user, keep)?,
        _ => {}
    }
    move_work_and_retire(draft, keep, duplicate)?;

    let summary = format!(
        "Merge Labor {} into {}",
        extra.labor_id,
        draft.name_labor(&kept)
    );
    draft.summarize(Kind::MergeLabors, summary);
    Ok(keep.clone())
}

/// Moves the duplicate's logins and links to the User who is kept, and disables the duplicate.
/// Where both have a Labor, those are merged: into the one in `keep_labors`, or else the kept
/// User's.
pub fn users(
    draft: &mut Draft,
    keep: MemberId,
    duplicate: MemberId,
    keep_labors: &[LaborKey],
) -> Ruling<MemberId> {
    if keep == duplicate {
        let message = "That is the same User twice. Pick another.";
        return Err(Problem::invalid(message).at("duplicate").into());
    }
    let kept = draft.user(keep)?;
    let extra = draft.user(duplicate)?;
    users::one_for_each_database(keep_labors, "keepLabors")?;
    for key in keep_labors {
        let labor = draft.labor(key)?;
        let holder = draft.linked_user(&labor)?;
        if holder.is_none_or(|holder| ![keep, duplicate].contains(&holder.member_id)) {
            let message = format!(
                "{} belongs to neither of the two Users.",
                draft.name_labor(&labor)
            );
            return Err(Problem::invalid(message).at("keepLabors").into());
        }
    }

    for login in draft.logins_of(duplicate)? {
        draft.put_login(Login {
            member_id: keep,
            ..login
        });
    }
    for link in draft.links_of(duplicate)? {
        move_link(draft, &kept, &link, keep_labors)?;
    }
    by_hand::carry_over(draft, duplicate, keep)?;
    warn_of_lost_access(draft, &kept, &extra)?;
    if extra.active {
        draft.put_user(kept.clone().enabled());
    }
    if let Some(end) = extra.ends_at.filter(|_| kept.ends_at.is_none()) {
        let message = format!(
            "The end date, {}, stays with the disabled duplicate.",
            moment(end)
        );
        draft.warn("END_DATE_NOT_MOVED", message);
    }

    if let Some(role) = extra.role
        && extra.role > kept.role
    {
        let message = format!(
            "The role {} stays with the disabled duplicate.",
            role.name()
        );
        draft.warn("ROLE_NOT_MOVED", message);
    }
    if draft.has_password(duplicate)? {
        let message = "The duplicate's password stays with it, and will no longer sign anyone in.";
        draft.warn("PASSWORD_NOT_MOVED", message);
    }

    let summary = format!(
        "Merge {} (member {duplicate}) into {} (member {keep})",
        extra.name, kept.name
    );
    draft.summarize(Kind::MergeUsers, summary);
    draft.put_user(extra.disabled());
    Ok(keep)
}

/// What keeps the User who is kept out holds for the duplicate's logins too.
fn warn_of_lost_access(draft: &mut Draft, kept: &User, extra: &User) -> Ruling {
    if draft.has_ended(kept) && !draft.has_ended(extra) {
        let message = format!(
            "The end date of {} has passed, so they will have no access.",
            kept.name
        );
        draft.warn("ACCESS_ENDS", message);
    }
    for link in draft.links_of(kept.member_id)? {
        let theirs = draft
            .before
            .tables
            .links
            .get(&(extra.member_id, link.database.clone()));
        if link.is_suspended && theirs.is_some_and(|theirs| !theirs.is_suspended) {
            let database = draft.config.database_name(&link.database);
            let message = format!(
                "The duplicate has {database}, which stays suspended for the User who is kept."
            );
            draft.warn("STILL_SUSPENDED", message);
        }
    }
    Ok(())
}

/// Gives one of the duplicate's links to the User who is kept.
fn move_link(draft: &mut Draft, kept: &User, link: &Link, keep_labors: &[LaborKey]) -> Ruling {
    if link.is_awaiting() {
        draft.remove_link(link);
        if draft.link(kept.member_id, &link.database)?.is_none() {
            draft.put_link(Link::awaiting(kept.member_id, link.database.clone()));
        }
        return Ok(());
    }
    let Some(theirs) = draft.linked_labor(link)? else {
        // No one knows whose work the row at its end holds, so nothing can be merged.
        let database = draft.config.database_name(&link.database);
        let message =
            format!("The duplicate's link in {database} is broken. Mend or remove it first.");
        return Err(Problem::invalid(message).at("duplicate").into());
    };
    let own = draft
        .labor_of(kept.member_id, &link.database)?
        .map(|labor| labor.key());
    linking::release(draft, link)?;
    match own {
        None => {
            linking::give(draft, kept, &theirs.key())?;
            linking::keep_standing(draft, kept.member_id, Some(link))
        }
        Some(own) if keep_labors.contains(&theirs.key()) => {
            linking::give(draft, kept, &theirs.key())?;
            move_work_and_retire(draft, &theirs.key(), &own)
        }
        Some(own) => move_work_and_retire(draft, &own, &theirs.key()),
    }
}

/// Moves the duplicate's work, and retires it so that no sign-in can match it again.
fn move_work_and_retire(draft: &mut Draft, keep: &LaborKey, duplicate: &LaborKey) -> Ruling {
    let kept = draft.labor(keep)?;
    let extra = draft.labor(duplicate)?;
    let database = draft.config.database(&keep.database)?.clone();
    if !database.may_edit() {
        return Err(database.forbids("merge labors").into());
    }
    must_reach_all_work(draft, &extra)?;

    for work in draft.work(duplicate)? {
        if !work.column.holds_labor_id() || must_move_by_id(draft, work, &kept, &extra)? {
            draft.push(Edit::Work(Box::new(WorkMove {
                from: duplicate.clone(),
                to: keep.clone(),
                work: work.clone(),
                restores: Vec::new(),
            })));
        }
    }
    // Work that names them by the ID that they share is both of theirs, before and after.
    if !kept.labor_id.matches(&extra.labor_id) {
        draft.retired.push(duplicate.clone());
    }

    let the_duplicate = draft.name_labor(&extra);
    let stays_active = !database.has(LaborField::Active);
    if stays_active {
        let message =
            format!("{the_duplicate} stays active, since its table has no column for that.");
        draft.warn("DUPLICATE_STAYS_ACTIVE", message);
        distinct::set(draft, Pair::of(&kept, &extra), true)?;
    }
    if marks::are_foreign(draft, &extra, None)? {
        let theirs = marks::in_words(&extra);
        let message = format!("{the_duplicate} keeps {theirs}, which LaborLink did not write.");
        draft.warn("GUID_KEPT", message);
    }

    let filled = with_blanks_filled(draft, kept, &extra)?;
    if let Some(email) = draft.config.settings.personal_of(&extra.email)
        && filled.email_key() != Some(email)
        && awaits_a_first_sign_in(draft, &filled)?
    {
        let address = extra.email.as_deref().unwrap_or_default();
        let message = format!(
            "The email {address} is dropped, so a first sign-in with it will not find Labor {}.",
            filled.labor_id
        );
        draft.warn("EMAIL_DROPPED", message);
    }
    draft.put_labor(filled);
    draft.put_labor(Labor {
        active: stays_active,
        email: None,
        ..extra
    });
    marks::clear(draft, draft.labor(duplicate)?)
}

fn awaits_a_first_sign_in(draft: &Draft, labor: &Labor) -> Ruling<bool> {
    match draft.linked_user(labor)? {
        Some(user) => ways_in::is_waiting(draft, &user),
        None => Ok(true),
    }
}

/// The Labor that is kept, with what only the duplicate had. Without its email, the next sign-in
/// would make a third.
fn with_blanks_filled(draft: &Draft, mut kept: Labor, extra: &Labor) -> Ruling<Labor> {
    kept.active |= extra.active;
    let settings = &draft.config.settings;
    for field in LaborField::DETAILS {
        let is_blank = |labor: &Labor| match field {
            LaborField::Email => settings.personal_of(&labor.email).is_none(),
            _ => labor
                .detail(field)
                .is_none_or(|value| value.trim().is_empty()),
        };
        if !is_blank(&kept) || is_blank(extra) {
            continue;
        }
        let value = extra.detail(field).map(str::to_owned);
        match fit::detail(draft, &kept.database, field, value) {
            Ok(value) => kept.set_detail(field, value),
            // Such as a label that its lookup no longer has. It stays on the duplicate.
            Err(Halt::Problem(_)) => {}
            Err(halt) => return Err(halt),
        }
    }
    Ok(kept)
}

/// Work that stayed behind in silence would be as good as lost.
fn must_reach_all_work(draft: &Draft, duplicate: &Labor) -> Ruling {
    let work = draft.work(&duplicate.key())?;
    for barred in draft.barred_work(&duplicate.key())? {
        if !barred.may_read || work.iter().any(|work| work.column == barred.column) {
            let message = format!(
                "LaborLink may not {} {} in {}, so work there would stay behind. Have the \
                 database's owner run the script again, or list the column as not work.",
                if barred.may_read { "update" } else { "read" },
                barred.column.name(),
                draft.config.database_name(&duplicate.database),
            );
            return Err(Problem::new(ErrorCode::Forbidden, message).into());
        }
    }
    Ok(())
}

/// For work that names its Labor by ID. False if the two have the same ID: nothing has to move.
fn must_move_by_id(draft: &mut Draft, work: &Work, kept: &Labor, extra: &Labor) -> Ruling<bool> {
    if kept.labor_id.matches(&extra.labor_id) {
        return Ok(false);
    }
    let column = work.column.name();
    for labor in [kept, extra] {
        let id = &labor.labor_id;
        if id.as_str().is_empty() || draft.labor_by_id(&labor.database, id)?.is_none() {
            let message = format!(
                "{column} names labors by their ID, and {} has none of its own. Give it one first.",
                draft.name_labor(labor)
            );
            return Err(Problem::invalid(message).into());
        }
    }
    if draft.is_on_another_row(&extra.database, &extra.labor_id)? {
        let id = &extra.labor_id;
        let message = format!(
            "A row that is no Labor has the ID {id} too. Check that {column} means this one."
        );
        draft.warn("WORK_MAY_BE_SHARED", message);
    }
    Ok(true)
}
