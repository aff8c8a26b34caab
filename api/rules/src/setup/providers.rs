//! Adding and editing providers.

use super::{
    ENABLED, KEY, checked_name, domain,
    following::{self, FollowingFields},
    key_is_taken,
    oidc::{self, OidcFields},
    settings::SwitchFields,
};
use crate::{
    AccessRule, Draft, Edit, ErrorCode, Halt, Kind, LaborField, Ldap, Overrides, Preset, Problem,
    Protocol, Provider, ProviderKey, Question, Ruling, SecretName,
    input::{Field, Patch, patch, patch_required},
    people::labors,
    planning::describe::with_changes,
};

const DOMAINS_PATH: &str = "input.allowedDomains";

/// A new provider or an edit of one, as it was typed.
#[derive(Clone, Debug, Default)]
pub struct ProviderFields {
    /// What people call it. Cannot be cleared.
    pub name: Patch<String>,
    /// While it is off, every sign-in with it is refused.
    pub enabled: Patch<bool>,
    /// Edits its OpenID settings one by one. A provider cannot have both these and `ldap`.
    pub oidc: Patch<OidcFields>,
    /// Replaces its LDAP settings as a whole.
    pub ldap: Patch<Ldap>,
    /// Whether a new secret travels beside the plan.
    pub sets_secret: bool,
    /// Which databases a new person gets. It replaces the whole list.
    pub access_rules: Patch<Vec<AccessRule>>,
    /// Whether an email is trusted when the provider says nothing of it. Cleared: no.
    pub trust_email: Patch<bool>,
    /// The email domains that a new login must be in. Empty or cleared: any.
    pub allowed_domains: Patch<Vec<String>>,
    /// Where its match switches differ from the settings. Cleared: nowhere.
    pub overrides: Patch<SwitchFields>,
    /// What goes before each Labor ID that it sends.
    pub labor_id_prefix: Patch<String>,
    /// What its directory may change.
    pub following: FollowingFields,
}

/// Refuses a key that is taken. Neither the key nor `subject_ignores_case` can be changed later.
pub fn create_provider(
    draft: &mut Draft,
    key: &str,
    subject_ignores_case: bool,
    fields: &ProviderFields,
) -> Ruling<ProviderKey> {
    let key = ProviderKey::from(KEY.key(key)?);
    if draft.config.providers.contains_key(&key) {
        return Err(key_is_taken("provider", key.as_str()).into());
    }
    let blank = Provider {
        subject_ignores_case,
        ..Provider::blank(key.clone())
    };
    draft.config.providers.insert(key.clone(), blank);
    update_provider(draft, &key, fields)?;
    let summary = format!("Add the provider {}", draft.config.provider_name(&key));
    draft.summarize(Kind::CreateProvider, summary);
    Ok(key)
}

/// Once the provider has logins, refuses an edit after which their subjects may mean other people.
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
    patch(&mut provider.name, &fields.name, checked_name)?;
    patch_required(&mut provider.enabled, &fields.enabled, ENABLED)?;
    if let Some(trust) = fields.trust_email {
        provider.trust_email = trust.unwrap_or_default();
    }
    if let Some(given) = &fields.overrides {
        provider.overrides = match given {
            Some(given) => given.applied_to(old.overrides),
            None => Overrides::default(),
        };
    }
    patch(
        &mut provider.labor_id_prefix,
        &fields.labor_id_prefix,
        |text| Field::new("input.laborIdPrefix", "prefix").labor_id_prefix(text),
    )?;
    if let Some(domains) = &fields.allowed_domains {
        provider.allowed_domains = domains
            .iter()
            .flatten()
            .map(|text| domain(text, DOMAINS_PATH))
            .collect::<Result<_, _>>()?;
    }
    if let Some(rules) = &fields.access_rules {
        provider.access_rules = access_rules(draft, &old, rules.as_deref().unwrap_or_default())?;
    }
    provider.protocol = protocol(&old.protocol, fields)?;
    provider.following = following::edited(draft, &provider, &fields.following)?;
    if fields.sets_secret {
        draft.push(Edit::Secret(SecretName::ClientSecret(key.clone())));
    }

    let is_google = provider
        .protocol
        .oidc()
        .is_some_and(|oidc| oidc.preset == Preset::Google);
    if is_google && provider.allowed_domains.is_empty() {
        let message = "Anyone can have a Google account. Name your Workspace's domains.";
        return Err(Problem::invalid(message).at(DOMAINS_PATH).into());
    }
    if !old.protocol.keeps_subjects(&provider.protocol)
        && !draft.logins(Question::AnyLoginAt(key.clone()))?.is_empty()
    {
        let message = "People have logins at this provider, and at another issuer their subjects \
                       may mean other people. Switch it off and add a new provider instead.";
        let path = if old.protocol.ldap().is_some() {
            "input.ldap.subjectAttribute"
        } else {
            "input.oidc.issuer"
        };
        return Err(Problem::new(ErrorCode::InUse, message).at(path).into());
    }
    if provider.signs_people_in() && provider.access_rules.is_empty() {
        let message = format!(
            "{} has no access rule, so it lets no one new in.",
            provider.name
        );
        draft.warn("NO_DATABASE", message);
    }

    let summary = format!("Edit the provider {}", provider.name);
    let summary = with_changes(&summary, &old, &provider);
    draft.summarize(Kind::UpdateProvider, summary);
    draft.config.providers.insert(key.clone(), provider);
    Ok(key.clone())
}

/// The input has a field for each protocol. One that is left out stays as it is.
fn protocol(old: &Protocol, fields: &ProviderFields) -> Result<Protocol, Problem> {
    let oidc = match &fields.oidc {
        Some(Some(given)) => {
            let oidc = old.oidc().cloned().unwrap_or_default();
            Some(oidc::edited(oidc, given)?)
        }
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

fn access_rules(draft: &Draft, old: &Provider, rules: &[AccessRule]) -> Ruling<Vec<AccessRule>> {
    let check = |(index, rule): (usize, &AccessRule)| {
        // One that stays must not need its database, which may be down.
        if old.access_rules.contains(rule) {
            return Ok(rule.clone());
        }
        let path = |name| format!("input.accessRules.{index}.{name}");
        draft
            .config
            .database(&rule.database)
            .map_err(|problem| problem.at(&path("database")))?;
        let detail = |field, name, text: &Option<String>| match labors::detail(
            draft,
            &rule.database,
            field,
            text.as_deref(),
        ) {
            Err(Halt::Problem(problem)) => Err(problem.at(&path(name)).into()),
            other => other,
        };
        Ok(AccessRule {
            group: Field::new(&path("group"), "group").optional(rule.group.as_deref())?,
            craft: detail(LaborField::Craft, "craft", &rule.craft)?,
            repair_center: detail(
                LaborField::RepairCenter,
                "repairCenter",
                &rule.repair_center,
            )?,
            ..rule.clone()
        })
    };
    rules.iter().enumerate().map(check).collect()
}
