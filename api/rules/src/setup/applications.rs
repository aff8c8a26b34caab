//! Adding and editing applications.

use url::Url;

use super::{ENABLED, checked_name};
use crate::{
    Application, DatabaseKey, Draft, Kind, Problem, Ruling,
    input::{Field, MAX_SUBJECT, Patch, is_secure, patch, patch_required},
    people::labor_ids,
};

/// A new application or an edit of one, as it was typed.
#[derive(Clone, Debug, Default)]
pub struct ApplicationFields {
    /// What people call it. Cannot be cleared.
    pub name: Patch<String>,
    /// Whether people can sign in to it. A new one is on.
    pub enabled: Patch<bool>,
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
    let missing = || Problem::not_found("There is no such application.").at("id");
    let mut application = draft
        .config
        .applications
        .get(client_id)
        .ok_or_else(missing)?
        .clone();

    patch(&mut application.name, &fields.name, checked_name)?;
    patch_required(&mut application.enabled, &fields.enabled, ENABLED)?;
    let switch = Field::new("input.readsDirectory", "switch");
    patch_required(&mut application.reads_links, &fields.reads_links, switch)?;
    patch(&mut application.start_url, &fields.start_url, |text| {
        address(Field::new("input.startUrl", "start URL"), text)
    })?;
    if let Some(uris) = &fields.redirect_uris {
        let field = Field::new("input.redirectUris", "redirect URI");
        application.redirect_uris = uris
            .iter()
            .flatten()
            .map(|uri| field.present(address(field, Some(uri))?))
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

    let summary = format!("Edit the application {}", application.name);
    draft.summarize(Kind::UpdateApplication, summary);
    draft
        .config
        .applications
        .insert(client_id.to_owned(), application);
    Ok(client_id.to_owned())
}

/// A phone app's own scheme is a reversed domain, which keeps out `javascript:` and its like.
fn address(field: Field, text: Option<&str>) -> Result<Option<String>, Problem> {
    let Some(text) = field.optional_up_to(text, MAX_SUBJECT)? else {
        return Ok(None);
    };
    if let Ok(url) = Url::parse(&text)
        && url.fragment().is_none()
        && (is_secure(&url) || url.scheme().contains('.'))
    {
        return Ok(Some(text));
    }
    let Field { path, noun } = field;
    let message = format!(
        "The {noun} “{text}” must start with https://, or http:// on loopback, and have no #."
    );
    Err(Problem::invalid(message).at(path))
}
