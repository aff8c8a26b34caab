//! Creating, editing and deleting labors.

use crate::{
    DatabaseKey, Draft, EmailKey, Labor, LaborId, LaborKey, Link, Ruling,
    input::{Field, Patch, patch, patch_required},
    words::list,
};

const LABOR_ID: Field = Field("input.laborId", "Labor ID");
const NAME: Field = Field("input.name", "name");

#[derive(Clone, Debug, Default)]
pub struct LaborFields {
    pub labor_id: Patch<String>,
    pub name: Patch<String>,
    pub email: Patch<String>,
    pub phone: Patch<String>,
    pub job_title: Patch<String>,
    pub craft: Patch<String>,
    pub repair_center: Patch<String>,
    pub active: Patch<bool>,
}

impl LaborFields {
    /// Everything but the Labor ID.
    pub(crate) fn apply_to(&self, labor: &mut Labor) -> Ruling {
        patch(&mut labor.name, &self.name, |text| NAME.required(text.unwrap_or_default()))?;
        // What another program stored may be no address at all. It must not block other edits.
        if self.email.as_ref() != Some(&labor.email) {
            patch(&mut labor.email, &self.email, |text| Field("input.email", "email").email(text))?;
        }
        for (target, given, field) in [
            (&mut labor.phone, &self.phone, Field("input.phone", "phone number")),
            (&mut labor.job_title, &self.job_title, Field("input.jobTitle", "job title")),
            (&mut labor.craft, &self.craft, Field("input.craft", "craft")),
            (&mut labor.repair_center, &self.repair_center, Field("input.repairCenter", "repair center")),
        ] {
            patch(target, given, |text| field.optional(text))?;
        }
        Ok(patch_required(&mut labor.active, &self.active, Field("input.active", "status"))?)
    }
}

pub fn create(draft: &mut Draft, database: &DatabaseKey, fields: &LaborFields) -> Ruling<LaborKey> {
    draft.config.database(database).map_err(|problem| problem.at("input.database"))?;
    let given = |patch: &Patch<String>| patch.clone().flatten();
    let name = NAME.required(&given(&fields.name).unwrap_or_default())?;
    let labor_id = match LABOR_ID.labor_id(given(&fields.labor_id).as_deref())? {
        Some(labor_id) => labor_id,
        None => free_id(draft, &[database], given(&fields.email).as_deref(), &name)?,
    };
    let mut labor = draft.create_labor(database, labor_id, name);
    fields.apply_to(&mut labor)?;
    draft.put_labor(labor.clone());
    warn_of_shared_email(draft, &labor)?;
    draft.summarize(format!("Create {}", draft.name_labor(&labor)));
    Ok(labor.key())
}

pub fn update(draft: &mut Draft, key: &LaborKey, fields: &LaborFields) -> Ruling<LaborKey> {
    let old = draft.labor(key)?;
    let mut labor = old.clone();
    patch(&mut labor.labor_id, &fields.labor_id, |text| LABOR_ID.present(LABOR_ID.labor_id(text)?))?;
    fields.apply_to(&mut labor)?;
    let holder = draft.holder(&old)?;
    draft.put_labor(labor.clone());

    if let Some(user) = holder {
        if labor.labor_id != old.labor_id {
            draft.put_link(Link::between(&user, &labor));
        }
        if old.active && !labor.active {
            let database = draft.config.database_name(&key.database);
            draft.warn("ACCESS_ENDS", format!("{} will have no active Labor in {database}.", user.name));
        }
    }
    if (labor.email_key(), labor.active) != (old.email_key(), old.active) {
        warn_of_shared_email(draft, &labor)?;
    }
    let verb = match (old.active, labor.active) {
        (true, false) => "Deactivate",
        (false, true) => "Reactivate",
        _ => "Edit",
    };
    draft.summarize(format!("{verb} {}", draft.name_labor(&labor)));
    Ok(key.clone())
}

pub fn delete(draft: &mut Draft, key: &LaborKey) -> Ruling {
    let labor = draft.labor(key)?;
    draft.remove_labor(&labor);
    draft.summarize(format!("Delete {}", draft.name_labor(&labor)));
    Ok(())
}

pub(crate) fn warn_of_shared_email(draft: &mut Draft, labor: &Labor) -> Ruling {
    let Some(email) = labor.email_key().filter(|_| labor.active) else { return Ok(()) };
    let mut others = draft.labors_by_email(&labor.database, &email)?;
    others.retain(|other| other.active && other.key() != labor.key());
    if !others.is_empty() {
        let message = format!(
            "{} is also the email of {}. A first sign-in with it will be refused until only one has it.",
            labor.email.as_deref().unwrap_or_default(),
            list(others.iter().take(3).map(|other| draft.name_labor(other))),
        );
        draft.warn("DUPLICATE_LABOR_EMAIL", message);
    }
    Ok(())
}

/// An ID made from the email or name that is free in all of these databases.
pub(crate) fn free_id(
    draft: &Draft,
    databases: &[&DatabaseKey],
    email: Option<&str>,
    name: &str,
) -> Ruling<LaborId> {
    let mailbox =
        email.filter(|email| EmailKey::new(email).is_some()).and_then(|email| email.split('@').next());
    let stem = mailbox.and_then(stem).or_else(|| stem(name)).unwrap_or_else(|| "LABOR".to_owned());
    let mut number = 1;
    loop {
        let id = LaborId::from(if number == 1 { stem.clone() } else { format!("{stem}{number}") });
        number += 1;
        if is_free(draft, databases, &id)? {
            return Ok(id);
        }
    }
}

pub(crate) fn is_free(draft: &Draft, databases: &[&DatabaseKey], id: &LaborId) -> Ruling<bool> {
    for database in databases {
        if draft.labor_by_id(database, id)?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(crate) fn stem(text: &str) -> Option<String> {
    let plain = deunicode::deunicode(text).replace('\'', "").to_ascii_uppercase();
    let words: Vec<&str> =
        plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty()).collect();
    let stem: String = words.join(".").chars().take(40).collect();
    (!stem.is_empty()).then(|| stem.trim_end_matches('.').to_owned())
}

#[cfg(test)]
mod tests {
    use super::stem;

    #[test]
    fn a_made_up_id_is_plain_ascii() {
        assert_eq!(stem("José O'Neil-Núñez").as_deref(), Some("JOSE.ONEIL.NUNEZ"));
        assert_eq!(stem("=+@"), None);
    }
}
