//! Adding and editing applications.

use url::Url;

use crate::{
    Application, DatabaseKey, Draft, Kind, Problem, Ruling,
    input::{Field, MAX_SUBJECT, Patch, is_secure, patch, patch_required},
    people::labor_ids,
};

#[derive(Clone, Debug, Default)]
pub struct ApplicationFields {
    pub name: Patch<String>,
    pub enabled: Patch<bool>,
    pub redirect_uris: Patch<Vec<String>>,
    pub start_url: Patch<String>,
    pub databases: Patch<Vec<DatabaseKey>>,
    pub reads_links: Patch<bool>,
}

/// Returns its client ID, which is made from its name.
pub fn create(draft: &mut Draft, fields: &ApplicationFields) -> Ruling<String> {
    let name = fields.name.clone().flatten().unwrap_or_default();
    let stem = labor_ids::stem(&name).map_or("application".to_owned(), |stem| {
        stem.to_lowercase().replace('.', "-")
    });
    let mut candidates = (1..).map(|number| {
        if number == 1 {
            stem.clone()
        } else {
            format!("{stem}-{number}")
        }
    });
    let client_id = candidates
        .find(|id| !draft.config.applications.contains_key(id))
        .unwrap_or_default();
    let blank = Application {
        client_id: client_id.clone(),
        enabled: true,
        ..Application::default()
    };
    draft.config.applications.insert(client_id.clone(), blank);
    update(draft, &client_id, fields)?;
    draft.summarize(
        Kind::CreateApplication,
        format!("Add the application {}", name.trim()),
    );
    Ok(client_id)
}

pub fn update(draft: &mut Draft, client_id: &str, fields: &ApplicationFields) -> Ruling<String> {
    let missing = || Problem::not_found("There is no such application.").at("id");
    let mut application = draft
        .config
        .applications
        .get(client_id)
        .ok_or_else(missing)?
        .clone();
    patch(&mut application.name, &fields.name, |text| {
        Field("input.name", "name").required(text.unwrap_or_default())
    })?;
    patch_required(
        &mut application.enabled,
        &fields.enabled,
        Field("input.enabled", "status"),
    )?;
    patch_required(
        &mut application.reads_links,
        &fields.reads_links,
        Field("input.readsDirectory", "switch"),
    )?;
    patch(&mut application.start_url, &fields.start_url, |text| {
        address(Field("input.startUrl", "start URL"), text)
    })?;
    if let Some(uris) = &fields.redirect_uris {
        let field = Field("input.redirectUris", "redirect URI");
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
    draft.summarize(
        Kind::UpdateApplication,
        format!("Edit the application {}", application.name),
    );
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
    match Url::parse(&text) {
        Ok(url) if url.fragment().is_none() && (is_secure(&url) || url.scheme().contains('.')) => {
            Ok(Some(text))
        }
        _ => Err(Problem::invalid(format!(
            "The {} “{text}” must start with https://, or http:// on loopback, and have no #.",
            field.1
        ))
        .at(field.0)),
    }
}
