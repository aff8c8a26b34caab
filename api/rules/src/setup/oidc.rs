//! Checking an OpenID provider's settings.

use url::Url;

use crate::{
    Oidc, Preset, Problem,
    input::{Field, MAX_SUBJECT, Patch, is_secure, patch},
};

#[derive(Clone, Debug, Default)]
pub struct OidcFields {
    pub issuer: Patch<String>,
    pub client_id: Patch<String>,
    pub preset: Option<Preset>,
    pub subject_claim: Patch<String>,
    pub email_claim: Patch<String>,
    pub groups_claim: Patch<String>,
    pub labor_id_claim: Patch<String>,
    pub client_secret_expires_on: Patch<String>,
}

pub(super) fn edited(mut oidc: Oidc, given: &OidcFields) -> Result<Oidc, Problem> {
    let issuer = given.issuer.clone().unwrap_or(Some(oidc.issuer));
    let client_id = given.client_id.clone().unwrap_or(Some(oidc.client_id));
    oidc.issuer = checked_issuer(issuer.as_deref())?;
    oidc.client_id =
        Field("input.oidc.clientId", "client ID").required(&client_id.unwrap_or_default())?;
    oidc.preset = given.preset.unwrap_or(oidc.preset);
    oidc.client_secret_expires_on = given
        .client_secret_expires_on
        .clone()
        .unwrap_or(oidc.client_secret_expires_on);
    if oidc.preset == Preset::Entra
        && oidc
            .issuer
            .split('/')
            .any(|part| ["common", "organizations", "consumers"].contains(&part))
    {
        let message = "That issuer stands for every Entra tenant. Use the one with your own Directory (tenant) ID in it.";
        return Err(Problem::invalid(message).at("input.oidc.issuer"));
    }
    for (claim, given, path) in [
        (
            &mut oidc.subject_claim,
            &given.subject_claim,
            "input.oidc.subjectClaim",
        ),
        (
            &mut oidc.email_claim,
            &given.email_claim,
            "input.oidc.emailClaim",
        ),
        (
            &mut oidc.groups_claim,
            &given.groups_claim,
            "input.oidc.groupsClaim",
        ),
        (
            &mut oidc.labor_id_claim,
            &given.labor_id_claim,
            "input.oidc.laborIdClaim",
        ),
    ] {
        patch(claim, given, |text| Field(path, "claim").optional(text))?;
    }
    Ok(oidc)
}

fn checked_issuer(text: Option<&str>) -> Result<String, Problem> {
    let field = Field("input.oidc.issuer", "issuer");
    let text = field.present(field.optional_up_to(text, MAX_SUBJECT)?)?;
    // Consoles often show the address of the discovery document, which starts with the issuer.
    let issuer = text
        .strip_suffix("/.well-known/openid-configuration")
        .unwrap_or(&text);
    let fault = match Url::parse(issuer) {
        Err(_) => "is not a URL. It starts with https://",
        Ok(url) if !is_secure(&url) => "must use https, unless it is on this machine",
        Ok(url) if url.query().or(url.fragment()).is_some() || !url.username().is_empty() => {
            "cannot have a query, a fragment or a user name"
        }
        Ok(_) => return Ok(issuer.to_owned()),
    };
    Err(Problem::invalid(format!("The issuer {fault}.")).at(field.0))
}
