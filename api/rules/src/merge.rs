//! Putting one person's split history together again.

use crate::{
    Draft, Edit, ErrorCode, Labor, LaborKey, Link, Login, MemberId, Problem, Ruling, User, WorkMove, linking,
    users,
};

pub fn labors(draft: &mut Draft, keep: &LaborKey, duplicate: &LaborKey) -> Ruling<LaborKey> {
    let (kept, extra) = linking::two_of_one_database(draft, keep, duplicate, "duplicate")?;
    match (linking::claimant(draft, &kept)?, linking::claimant(draft, &extra)?) {
        (Some(first), Some(second)) if first != second => {
            let message = format!(
                "Each Labor has a User: {} (member {}) and {} (member {}). Merge the Users instead.",
                first.name, first.member_id, second.name, second.member_id
            );
            return Err(Problem::new(ErrorCode::LaborAlreadyLinked, message).at("duplicate").into());
        }
        (_, Some(user)) => linking::give(draft, &user, keep)?,
        _ => {}
    }
    fold(draft, keep, duplicate)?;
    draft.summarize(format!("Merge Labor {} into {}", extra.labor_id, draft.name_labor(&kept)));
    Ok(keep.clone())
}

pub fn users(
    draft: &mut Draft,
    keep: MemberId,
    duplicate: MemberId,
    keep_labors: &[LaborKey],
) -> Ruling<MemberId> {
    if keep == duplicate {
        return Err(Problem::invalid("That is the same User twice. Pick another.").at("duplicate").into());
    }
    let (kept, extra) = (draft.user(keep)?, draft.user(duplicate)?);
    users::one_for_each_database(keep_labors, "keepLabors")?;
    for key in keep_labors {
        let labor = draft.labor(key)?;
        if draft.holder(&labor)?.is_none_or(|holder| ![keep, duplicate].contains(&holder.member_id)) {
            let message = format!("{} belongs to neither of the two Users.", draft.name_labor(&labor));
            return Err(Problem::invalid(message).at("keepLabors").into());
        }
    }

    for login in draft.logins_of(duplicate)? {
        draft.put_login(Login { member_id: keep, ..login });
    }
    for link in draft.links_of(duplicate)? {
        take_database(draft, &kept, &link, keep_labors)?;
    }
    if extra.active {
        draft.put_user(kept.clone().enabled());
    }
    if let Some(role) = extra.role.filter(|role| Some(*role) > kept.role) {
        draft.warn("ROLE_NOT_MOVED", format!("The role {} stays with the disabled duplicate.", role.name()));
    }
    if draft.has_password(duplicate)? {
        draft.warn(
            "PASSWORD_NOT_MOVED",
            "The duplicate's password stays with it, and will no longer sign anyone in.",
        );
    }
    draft.summarize(format!("Merge {} (member {duplicate}) into {} (member {keep})", extra.name, kept.name));
    draft.put_user(extra.disabled());
    Ok(keep)
}

fn take_database(draft: &mut Draft, kept: &User, link: &Link, keep_labors: &[LaborKey]) -> Ruling {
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
        let message = format!("The duplicate's link in {database} is broken. Mend or remove it first.");
        return Err(Problem::invalid(message).at("duplicate").into());
    };
    let own = draft.labor_of(kept.member_id, &link.database)?.map(|labor| labor.key());
    linking::release(draft, link)?;
    match own {
        None => linking::give(draft, kept, &theirs.key()),
        Some(own) if keep_labors.contains(&theirs.key()) => {
            linking::give(draft, kept, &theirs.key())?;
            fold(draft, &theirs.key(), &own)
        }
        Some(own) => fold(draft, &own, &theirs.key()),
    }
}

/// Moves the duplicate's work, and retires it so that no sign-in can match it again.
fn fold(draft: &mut Draft, keep: &LaborKey, duplicate: &LaborKey) -> Ruling {
    let (kept, extra) = (draft.labor(keep)?, draft.labor(duplicate)?);
    for work in draft.work(duplicate)? {
        draft.push(Edit::Work(Box::new(WorkMove {
            from: duplicate.clone(),
            to: keep.clone(),
            work: work.clone(),
        })));
    }
    draft.put_labor(Labor { active: kept.active || extra.active, ..kept });
    draft.put_labor(Labor { active: false, email: None, ..extra.marked_for(None) });
    Ok(())
}
