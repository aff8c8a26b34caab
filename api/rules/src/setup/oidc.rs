//! Checking an OpenID provider's settings.

use url::Url;

use crate::{
    Oidc, Preset, Problem,
    input::{Field, MAX_SUBJECT, Patch, is_secure, patch},
};

const ISSUER_PATH: &str = "input.oidc.issuer";

/// How to reach an OpenID provider, as it was typed. A claim that is cleared is the preset's again.
#[derive(Clone, Debug, Default)]
pub struct OidcFields {
    /// https, or http on loopback. The address of its discovery document will do too.
    pub issuer: Patch<String>,
    /// LaborLink's name at the provider. Cannot be cleared.
    pub client_id: Patch<String>,
    /// Which product the provider is. None keeps what is there.
    pub preset: Option<Preset>,
    /// The claim that says who someone is. The API takes it only for a new provider.
    pub subject_claim: Patch<String>,
    /// The claim that holds their email.
    pub email_claim: Patch<String>,
    /// The claim that lists their groups, for the access rules.
    pub groups_claim: Patch<String>,
    /// The claim that holds their Labor ID, if the provider sends one.
    pub labor_id_claim: Patch<String>,
    /// As `2027-03-31`. It is not checked here.
    pub client_secret_expires_on: Patch<String>,
    /// Whether it asks who is there at every sign-in. Cleared: no.
    pub always_asks: Patch<bool>,
    /// Whether people get in although it did not ask. Cleared: no.
    pub cannot_ask: Patch<bool>,
    /// Whether signing out of LaborLink signs out of it too. Cleared: no.
    pub signs_out: Patch<bool>,
}

pub(super) fn edited(mut oidc: Oidc, given: &OidcFields) -> Result<Oidc, Problem> {
    let issuer = given.issuer.clone().unwrap_or(Some(oidc.issuer));
    let client_id = given.client_id.clone().unwrap_or(Some(oidc.client_id));
    oidc.issuer = checked_issuer(issuer.as_deref())?;
    oidc.client_id =
        Field::new("input.oidc.clientId", "client ID").required(&client_id.unwrap_or_default())?;
    oidc.preset = given.preset.unwrap_or(oidc.preset);
    if let Some(date) = &given.client_secret_expires_on {
        oidc.client_secret_expires_on = date.clone();
    }
    for (switch, given) in [
        (&mut oidc.always_asks, given.always_asks),
        (&mut oidc.cannot_ask, given.cannot_ask),
        (&mut oidc.signs_out, given.signs_out),
    ] {
        *switch = given.map_or(*switch, Option::unwrap_or_default);
    }

    let is_every_tenant = |part: &str| matches!(part, "common" | "organizations" | "consumers");
    if oidc.preset == Preset::Entra && oidc.issuer.split('/').any(is_every_tenant) {
        let message = "That issuer stands for every Entra tenant. Use the one with your own \
                       Directory (tenant) ID in it.";
        return Err(Problem::invalid(message).at(ISSUER_PATH));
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
        patch(claim, given, |text| {
            Field::new(path, "claim").optional(text)
        })?;
    }
    Ok(oidc)
}

fn checked_issuer(text: Option<&str>) -> Result<String, Problem> {
    let field = Field::new(ISSUER_PATH, "issuer");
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
    Err(Problem::invalid(format!("The issuer {fault}.")).at(ISSUER_PATH))
}
