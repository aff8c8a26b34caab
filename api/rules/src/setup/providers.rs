//! Adding and editing providers.

use super::{
    KEY, name,
    oidc::{self, OidcFields},
    settings::SwitchFields,
    taken,
};
use crate::{
    AccessRule, Draft, Edit, ErrorCode, Kind, Ldap, Preset, Problem, Protocol, Provider,
    ProviderKey, Question, Ruling, SecretName,
    input::{Field, Patch, patch, patch_required},
};

#[derive(Clone, Debug, Default)]
pub struct ProviderFields {
    pub name: Patch<String>,
    pub enabled: Patch<bool>,
    pub oidc: Patch<OidcFields>,
    pub ldap: Patch<Ldap>,
    /// Whether a new secret travels beside the plan.
    pub sets_secret: bool,
    pub access_rules: Patch<Vec<AccessRule>>,
    pub trust_email: Patch<bool>,
    pub allowed_domains: Patch<Vec<String>>,
    pub overrides: Patch<SwitchFields>,
}

pub fn create_provider(
    draft: &mut Draft,
    key: &str,
    subject_ignores_case: bool,
    fields: &ProviderFields,
) -> Ruling<ProviderKey> {
    let key = ProviderKey::from(KEY.key(key)?);
    if draft.config.providers.contains_key(&key) {
        return Err(taken("provider", key.as_str()).into());
    }
    let blank = Provider {
        subject_ignores_case,
        ..Provider::blank(key.clone())
    };
    draft.config.providers.insert(key.clone(), blank);
    update_provider(draft, &key, fields)?;
    draft.summarize(
        Kind::CreateProvider,
        format!("Add the provider {}", draft.config.provider_name(&key)),
    );
    Ok(key)
}

pub fn update_provider(
    draft: &mut Draft,
    key: &ProviderKey,
    fields: &ProviderFields,
) -> Ruling<ProviderKey> {
    let old = draft
        .config
        .provider(key)
        .map_err(|problem| problem.at("key"))?
        .clone();
    let mut provider = old.clone();
    patch(&mut provider.name, &fields.name, name)?;
    patch_required(
        &mut provider.enabled,
        &fields.enabled,
        Field("input.enabled", "status"),
    )?;
    if let Some(trust) = fields.trust_email {
        provider.trust_email = trust.unwrap_or_default();
    }
    if let Some(given) = &fields.overrides {
        provider.overrides = given
            .as_ref()
            .map(|given| given.over(old.overrides))
            .unwrap_or_default();
    }
    if let Some(domains) = &fields.allowed_domains {
        provider.allowed_domains = domains
            .iter()
            .flatten()
            .map(|text| domain(text))
            .collect::<Result<_, _>>()?;
    }
    if let Some(rules) = &fields.access_rules {
        provider.access_rules = access_rules(draft, rules.as_deref().unwrap_or_default())?;
    }
    provider.protocol = protocol(&old.protocol, fields)?;
    if fields.sets_secret {
        draft.push(Edit::Secret(SecretName::ClientSecret(key.clone())));
    }

    if provider
        .protocol
        .oidc()
        .is_some_and(|oidc| oidc.preset == Preset::Google)
        && provider.allowed_domains.is_empty()
    {
        let message = "Anyone can have a Google account. Name your Workspace's domains.";
        return Err(Problem::invalid(message).at("input.allowedDomains").into());
    }
    if !old.protocol.keeps_subjects(&provider.protocol)
        && !draft.logins(Question::AnyLoginAt(key.clone()))?.is_empty()
    {
        let message = "People have logins at this provider, and at another issuer their subjects may mean \
                       other people. Switch it off and add a new provider instead.";
        return Err(Problem::new(ErrorCode::InUse, message)
            .at(if old.protocol.ldap().is_some() {
                "input.ldap.subjectAttribute"
            } else {
                "input.oidc.issuer"
            })
            .into());
    }
    if provider.signs_people_in() && provider.access_rules.is_empty() {
        draft.warn(
            "NO_DATABASE",
            format!(
                "{} has no access rule, so it lets no one new in.",
                provider.name
            ),
        );
    }
    draft.summarize(
        Kind::UpdateProvider,
        format!("Edit the provider {}", provider.name),
    );
    draft.config.providers.insert(key.clone(), provider);
    Ok(key.clone())
}

/// The input has a field for each protocol. One that is left out stays as it is.
fn protocol(old: &Protocol, fields: &ProviderFields) -> Result<Protocol, Problem> {
    let oidc = match &fields.oidc {
        Some(Some(given)) => Some(oidc::edited(
            old.oidc().cloned().unwrap_or_default(),
            given,
        )?),
        Some(None) => None,
        None => old.oidc().cloned(),
    };
    let ldap = match &fields.ldap {
        Some(given) => given.clone().map(Ldap::checked).transpose()?,
        None => old.ldap().cloned(),
    };
    match (oidc, ldap) {
        (None, None) => Ok(Protocol::LoginsOnly),
        (Some(oidc), None) => Ok(Protocol::Oidc(oidc)),
        (None, Some(ldap)) => Ok(Protocol::Ldap(ldap)),
        (Some(_), Some(_)) => {
            let message = "A provider is reached by OpenID Connect or by LDAP, not both.";
            Err(Problem::invalid(message).at("input.ldap"))
        }
    }
}

fn access_rules(draft: &Draft, rules: &[AccessRule]) -> Result<Vec<AccessRule>, Problem> {
    let check = |(index, rule): (usize, &AccessRule)| {
        let path = |name| format!("input.accessRules.{index}.{name}");
        draft
            .config
            .database(&rule.database)
            .map_err(|problem| problem.at(&path("database")))?;
        Ok(AccessRule {
            group: Field(&path("group"), "group").optional(rule.group.as_deref())?,
            ..rule.clone()
        })
    };
    rules.iter().enumerate().map(check).collect()
}

fn domain(text: &str) -> Result<String, Problem> {
    let field = Field("input.allowedDomains", "domain");
    let domain = field.required(text.trim().trim_start_matches('@'))?;
    if domain
        .chars()
        .all(|c| c.is_alphanumeric() || c == '.' || c == '-')
    {
        return Ok(domain.to_lowercase());
    }
    Err(Problem::invalid(format!(
        "“{domain}” is not a domain. Write it like example.com."
    ))
    .at(field.0))
}
