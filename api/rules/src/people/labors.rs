//! Creating, editing and deleting labors.

use super::{fit, labor_ids::free_id, linking, look_alikes, withdrawal};
use crate::{
    DatabaseKey, Draft, ErrorCode, Kind, Labor, LaborField, LaborId, LaborKey, Problem, Ruling,
    User, WorkColumn,
    input::{Field, Patch, patch, patch_required},
    words::list,
};

const LABOR_ID: Field = Field::new("input.laborId", "Labor ID");
const NAME: Field = Field::new("input.name", "name");

/// A new Labor or an edit of one, as it was typed. A value that the table cannot hold is refused.
#[derive(Clone, Debug, Default)]
pub struct LaborFields {
    /// A new Labor that is given none gets one that is free. Cannot be cleared.
    pub labor_id: Patch<String>,
    /// A new Labor needs one. Cannot be cleared.
    pub name: Patch<String>,
    /// What a first sign-in finds the Labor by.
    pub email: Patch<String>,
    /// Free text: its form is not checked.
    pub phone: Patch<String>,
    /// Free text, or a label if the map reads it from a lookup.
    pub job_title: Patch<String>,
    /// Their trade: free text, or a label if the map reads it from a lookup.
    pub craft: Patch<String>,
    /// Their shop: free text, or a label if the map reads it from a lookup.
    pub repair_center: Patch<String>,
    /// An inactive Labor gives no access. Cannot be cleared.
    pub active: Patch<bool>,
}

impl LaborFields {
    /// Everything but the Labor ID.
    fn apply_to(&self, draft: &Draft, labor: &mut Labor) -> Ruling {
        patch(&mut labor.name, &self.name, |text| {
            NAME.required(text.unwrap_or_default())
        })?;
        let given: [_; LaborField::DETAILS.len()] = [
            &self.email,
            &self.phone,
            &self.job_title,
            &self.craft,
            &self.repair_center,
        ];
        for (field, given) in LaborField::DETAILS.into_iter().zip(given) {
            let Some(text) = given else { continue };
            let text = text.as_deref();
            let old = labor.detail(field);
            // What another program stored may be no address at all. It must not block other edits.
            if text == old {
                continue;
            }
            let new = detail(draft, &labor.database, field, text)?;
            // Of two labels that differ only in case, a third spelling means the one that it has.
            let is_its_label = new.as_deref() != text.map(str::trim)
                && new.as_deref().map(str::to_lowercase) == old.map(str::to_lowercase);
            if !is_its_label {
                labor.set_detail(field, new);
            }
        }
        let status = Field::new("input.active", "status");
        patch_required(&mut labor.active, &self.active, status)?;
        Ok(())
    }
}

/// What was typed for one of [`LaborField::DETAILS`], as this database takes it.
pub(crate) fn detail(
    draft: &Draft,
    database: &DatabaseKey,
    field: LaborField,
    text: Option<&str>,
) -> Ruling<Option<String>> {
    let input = Field::new(fit::input_path(field), field.noun());
    let value = if field == LaborField::Email {
        input.email(text)
    } else {
        input.optional(text)
    };
    fit::detail(draft, database, field, value?)
}

/// The labors with this ID. A row that an undone creation has left is none.
pub(crate) fn with_id(draft: &Draft, database: &DatabaseKey, id: &LaborId) -> Ruling<Vec<Labor>> {
    let found = draft.labors_by_id(database, id)?;
    match found.as_slice() {
        [only] if withdrawal::is_withdrawn(draft, only)? => Ok(Vec::new()),
        _ => Ok(found),
    }
}

/// A new Labor as its table will hold it. It is not in the draft.
pub(crate) fn unsaved(
    draft: &Draft,
    key: LaborKey,
    id: LaborId,
    name: String,
    email: Option<String>,
) -> Ruling<Labor> {
    let database = draft.config.database(&key.database)?;
    let id = if database.has(LaborField::LaborId) {
        id
    } else {
        LaborId::placeholder()
    };
    let email = email.filter(|_| database.has(LaborField::Email));
    let mut labor = Labor {
        email,
        ..Labor::blank(key, id, name)
    };
    if database.is_mapped() {
        labor.name = fit::spelled(draft, &database.key, &labor.name)?;
        for (field, value) in &draft.table(&database.key)?.inherited {
            labor.set_detail(*field, Some(value.clone()));
        }
    }
    Ok(labor)
}

/// Puts a new Labor in the draft, in the row that an undone creation left under this ID, if any.
pub(crate) fn add(
    draft: &mut Draft,
    database: &DatabaseKey,
    id: LaborId,
    name: String,
    email: Option<String>,
) -> Ruling<Labor> {
    if let Some(refusal) = fit::against_creating(draft, database)? {
        return Err(refusal.into());
    }
    let key = match draft.labor_by_id(database, &id)? {
        Some(left) if withdrawal::is_withdrawn(draft, &left)? => {
            draft.set_withdrawn(&left, false);
            left.key()
        }
        _ => draft.new_labor_key(database),
    };
    if key.is_placeholder() && draft.is_on_another_row(database, &id)? {
        let name = draft.config.database_name(database);
        let message = format!("A row that is no Labor has the ID {id} in {name} too.");
        draft.warn("LABOR_ID_IN_USE", message);
    }
    let labor = unsaved(draft, key, id, name.clone(), email)?;
    if labor.name != name {
        let message = format!(
            "{} cannot hold every letter of “{name}”, so the Labor is called “{}”.",
            draft.config.database_name(database),
            labor.name
        );
        draft.warn("NAME_RESPELLED", message);
    }
    draft.put_labor(labor.clone());
    Ok(labor)
}

/// Creates a Labor with no User. Refuses where the rights or the table allow no new row.
pub fn create(draft: &mut Draft, key: &DatabaseKey, fields: &LaborFields) -> Ruling<LaborKey> {
    let database = draft
        .config
        .database(key)
        .map_err(|problem| problem.at("input.database"))?;
    let given = |patch: &Patch<String>| patch.clone().flatten();
    let name = NAME.required(&given(&fields.name).unwrap_or_default())?;
    let labor_id = match LABOR_ID.labor_id(given(&fields.labor_id).as_deref())? {
        Some(_) if !database.has(LaborField::LaborId) => {
            return Err(database.lacks(LaborField::LaborId).into());
        }
        Some(labor_id) => labor_id,
        None => free_id(draft, &[key], given(&fields.email).as_deref(), &name)?,
    };

    let blank = add(draft, key, labor_id, name, None)?;
    let mut labor = blank.clone();
    fields.apply_to(draft, &mut labor)?;
    for field in LaborField::DETAILS {
        let value = labor.detail(field).or(blank.detail(field));
        let value = value.map(str::to_owned);
        labor.set_detail(field, value);
    }
    draft.put_labor(labor.clone());

    warn_of_shared_email(draft, &labor)?;
    if let Some(message) = has_another(draft, &labor)? {
        draft.warn("USER_HAS_LABOR", message);
    } else {
        look_alikes::warn(draft, &labor)?;
    }
    let summary = format!("Create {}", draft.name_labor(&labor));
    draft.summarize(Kind::CreateLabor, summary);
    Ok(labor.key())
}

/// Edits a Labor, whose link follows a new Labor ID. Refuses an ID that would lose it its work.
pub fn update(draft: &mut Draft, key: &LaborKey, fields: &LaborFields) -> Ruling<LaborKey> {
    let old = draft.labor(key)?;
    let mut labor = old.clone();
    patch(&mut labor.labor_id, &fields.labor_id, |text| {
        LABOR_ID.present(LABOR_ID.labor_id(text)?)
    })?;
    fields.apply_to(draft, &mut labor)?;
    if !labor.labor_id.matches(&old.labor_id) {
        must_keep_its_work(draft, &old)?;
    }
    let holder = draft.linked_user(&old)?;
    draft.put_labor(labor.clone());

    if let Some(user) = holder {
        if let Some(link) = draft.link(user.member_id, &key.database)?
            && labor.labor_id != old.labor_id
        {
            draft.put_link(link.with_labor_id(labor.labor_id.clone()));
        }
        if old.active && !labor.active {
            warn_that_access_ends(draft, &user, &key.database);
        }
    }
    if (labor.email_key(), labor.active) != (old.email_key(), old.active) {
        warn_of_shared_email(draft, &labor)?;
    }

    if labor.active && (labor.name != old.name || !old.active) {
        look_alikes::warn(draft, &labor)?;
    }

    let verb = match (old.active, labor.active) {
        (true, false) => "Deactivate",
        (false, true) => "Reactivate",
        _ => "Edit",
    };
    let summary = format!("{verb} {}", draft.name_labor(&labor));
    draft.summarize(Kind::UpdateLabor, summary);
    Ok(key.clone())
}

/// A foreign key follows a new Labor ID or refuses it. A listed column would be left naming no one.
fn must_keep_its_work(draft: &mut Draft, labor: &Labor) -> Ruling {
    let listed = &draft.config.database(&labor.database)?.work_columns;
    if listed.is_empty() {
        return Ok(());
    }
    let is_loose = |column: &&WorkColumn| {
        column.holds_labor_id() && listed.iter().any(|name| column.is_called(name))
    };
    let mut columns = draft.work(&labor.key())?.iter().map(|work| &work.column);
    let Some(column) = columns.find(is_loose) else {
        return Ok(());
    };

    let column = column.name();
    let id = &labor.labor_id;
    if draft.labor_by_id(&labor.database, id)?.is_some() {
        let message =
            format!("{column} names this Labor by its ID, so a new ID would lose that work.");
        return Err(Problem::new(ErrorCode::InUse, message)
            .at(fit::input_path(LaborField::LaborId))
            .into());
    }
    let message = format!(
        "All that {column} has under the repeated ID {id} stays with the Labor that keeps it."
    );
    draft.warn("WORK_STAYS_BEHIND", message);
    Ok(())
}

/// Deletes the row. The plan is refused if it has a User or work, or is in a mapped table.
pub fn delete(draft: &mut Draft, key: &LaborKey) -> Ruling {
    let labor = draft.labor(key)?;
    draft.remove_labor(&labor);
    let summary = format!("Delete {}", draft.name_labor(&labor));
    draft.summarize(Kind::DeleteLabor, summary);
    Ok(())
}

/// For a User whose Labor in this database is deactivated.
pub(crate) fn warn_that_access_ends(draft: &mut Draft, user: &User, database: &DatabaseKey) {
    let database = draft.config.database_name(database);
    let message = format!("{} will have no active Labor in {database}.", user.name);
    draft.warn("ACCESS_ENDS", message);
}

pub(crate) fn warn_of_shared_email(draft: &mut Draft, labor: &Labor) -> Ruling {
    let email = draft.config.settings.personal_of(&labor.email);
    let Some(email) = email.filter(|_| labor.active) else {
        return Ok(());
    };
    let mut others = draft.labors_by_email(&labor.database, &email)?;
    others.retain(|other| other.active && other.key() != labor.key());
    if !others.is_empty() {
        let message = format!(
            "{} is also the email of {}. A first sign-in with it will be refused until only one \
             has it.",
            labor.email.as_deref().unwrap_or_default(),
            list(others.iter().take(3).map(|other| draft.name_labor(other))),
        );
        draft.warn("DUPLICATE_LABOR_EMAIL", message);
    }
    Ok(())
}

/// Says so, if the person with this Labor's email has a User, and another Labor in its database.
pub(crate) fn has_another(draft: &Draft, labor: &Labor) -> Ruling<Option<String>> {
    let Some(email) = draft.config.settings.personal_of(&labor.email) else {
        return Ok(None);
    };
    for user in draft.users_by_email(&email)? {
        if user.active
            && let Some(own) = linking::replaced_by(draft, user.member_id, &labor.key())?
        {
            let own = draft.name_labor(&own);
            let message = format!(
                "{} (member {}) has this email, and has {own} already. This would be a second.",
                user.name, user.member_id
            );
            return Ok(Some(message));
        }
    }
    Ok(None)
}
