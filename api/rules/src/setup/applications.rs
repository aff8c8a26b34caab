//! Adding and editing applications.

use super::{ENABLED, checked_name, redirect_uris};
use crate::{
    Application, DatabaseKey, Draft, Edit, Kind, Problem, Ruling, SecretName,
    input::{Field, Patch, patch, patch_required},
    people::labor_ids,
    planning::describe::with_changes,
};

/// A new application or an edit of one, as it was typed.
#[derive(Clone, Debug, Default)]
pub struct ApplicationFields {
    /// What people call it. Cannot be cleared.
    pub name: Patch<String>,
    /// Whether people can sign in to it. A new one is on.
    pub enabled: Patch<bool>,
    /// Whether it has a secret. Switching this on makes one, which travels beside the plan.
    pub confidential: Patch<bool>,
    /// Where people may be sent back to. At least one, if it is given.
    pub redirect_uris: Patch<Vec<String>>,
    /// Where people are sent to open it. With none, it is not offered after sign-in.
    pub start_url: Patch<String>,
    /// Those that it serves. Empty or cleared: all.
    pub databases: Patch<Vec<DatabaseKey>>,
    /// Whether its tokens may read all labors and links of the chosen database.
    pub reads_links: Patch<bool>,
}

/// Returns its client ID, which is made from its name.
pub fn create(draft: &mut Draft, fields: &ApplicationFields) -> Ruling<String> {
    let name = fields.name.clone().flatten().unwrap_or_default();
    let client_id = free_client_id(draft, &name);
    let blank = Application {
        client_id: client_id.clone(),
        enabled: true,
        ..Application::default()
    };
    draft.config.applications.insert(client_id.clone(), blank);
    update(draft, &client_id, fields)?;
    let summary = format!("Add the application {}", name.trim());
    draft.summarize(Kind::CreateApplication, summary);
    Ok(client_id)
}

/// `work-orders`, or else `work-orders-2`, and so on.
fn free_client_id(draft: &Draft, name: &str) -> String {
    let stem = match labor_ids::stem(name) {
        Some(stem) => stem.to_lowercase().replace('.', "-"),
        None => "application".to_owned(),
    };
    let mut client_id = stem.clone();
    let mut number = 1;
    while draft.config.applications.contains_key(&client_id) {
        number += 1;
        client_id = format!("{stem}-{number}");
    }
    client_id
}

/// Returns its client ID, which a new name does not change.
pub fn update(draft: &mut Draft, client_id: &str, fields: &ApplicationFields) -> Ruling<String> {
    let old = find(draft, client_id)?;
    let mut application = old.clone();
    patch(&mut application.name, &fields.name, checked_name)?;
    patch_required(&mut application.enabled, &fields.enabled, ENABLED)?;
    let switch = Field::new("input.readsDirectory", "switch");
    patch_required(&mut application.reads_links, &fields.reads_links, switch)?;
    if let Some(confidential) = fields.confidential {
        application.confidential = confidential.unwrap_or_default();
    }
    patch(&mut application.start_url, &fields.start_url, |text| {
        redirect_uris::checked(Field::new("input.startUrl", "start URL"), text)
    })?;
    if let Some(uris) = &fields.redirect_uris {
        let field = Field::new("input.redirectUris", "redirect URI");
        application.redirect_uris = uris
            .iter()
            .flatten()
            .map(|uri| field.present(redirect_uris::checked(field, Some(uri))?))
            .collect::<Result<_, _>>()?;
        field.present(application.redirect_uris.first())?;
    }
    if let Some(databases) = &fields.databases {
        application.databases = databases.clone().unwrap_or_default();
        for key in &application.databases {
            draft
                .config
                .database(key)
                .map_err(|problem| problem.at("input.databases"))?;
        }
    }

    if application.confidential && !old.confidential {
        draft.push(new_secret(client_id));
    }

    let summary = format!("Edit the application {}", application.name);
    let summary = with_changes(&summary, &old, &application);
    draft.summarize(Kind::UpdateApplication, summary);
    draft
        .config
        .applications
        .insert(client_id.to_owned(), application);
    Ok(client_id.to_owned())
}

/// The new one travels beside the plan. Returns the client ID.
pub fn replace_secret(draft: &mut Draft, client_id: &str) -> Ruling<String> {
    let Application {
        name, confidential, ..
    } = find(draft, client_id)?;
    if !confidential {
        let message = format!("{name} has no secret. Make it confidential to give it one.");
        return Err(Problem::invalid(message).at("id").into());
    }
    draft.push(new_secret(client_id));
    let message = format!(
        "{name} cannot sign anyone in until it has the new secret. No undo brings the old one back."
    );
    draft.warn("SECRET_ENDS", message);
    let summary = format!("Replace the client secret of {name}");
    draft.summarize(Kind::UpdateApplication, summary);
    Ok(client_id.to_owned())
}

fn new_secret(client_id: &str) -> Edit {
    Edit::Secret(SecretName::ApplicationSecret(client_id.to_owned()))
}

fn find(draft: &Draft, client_id: &str) -> Result<Application, Problem> {
    let missing = || Problem::not_found("There is no such application.").at("id");
    let application = draft.config.applications.get(client_id);
    application.cloned().ok_or_else(missing)
}
