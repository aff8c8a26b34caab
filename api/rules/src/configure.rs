//! Changing the settings, databases and providers.

use url::{Host, Url};

use crate::{
    AccessRule, Database, DatabaseKey, Draft, Edit, ErrorCode, Kind, LaborTable, Oidc, Overrides, Preset,
    Problem, Provider, ProviderKey, Purpose, Question, Rights, Ruling, SecretName,
    directory::Ldap,
    input::{Field, MAX_SUBJECT, Patch, patch, patch_required},
    table_map::CopiedColumn,
};

const KEY: Field = Field("input.key", "key");
const NAME: Field = Field("input.name", "name");

fn name(text: Option<&str>) -> Result<String, Problem> {
    NAME.required(text.unwrap_or_default())
}

fn taken(what: &str, key: &str) -> Problem {
    Problem::new(ErrorCode::AlreadyExists, format!("There already is a {what} with the key “{key}”."))
        .at(KEY.0)
}

#[derive(Clone, Debug, Default)]
pub struct SwitchFields {
    pub match_email_in_registration: Patch<bool>,
    pub match_email_in_entity: Patch<bool>,
    pub move_linked_labor: Patch<bool>,
}

impl SwitchFields {
    pub fn over(&self, old: Overrides) -> Overrides {
        Overrides {
            match_email_in_registration: self
                .match_email_in_registration
                .unwrap_or(old.match_email_in_registration),
            match_email_in_entity: self.match_email_in_entity.unwrap_or(old.match_email_in_entity),
            move_linked_labor: self.move_linked_labor.unwrap_or(old.move_linked_labor),
        }
    }
}

pub fn update_settings(draft: &mut Draft, given: &SwitchFields, contact: &Patch<String>) -> Ruling {
    let settings = &mut draft.config.settings;
    let switches = &mut settings.switches;
    for (switch, given, path) in [
        (
            &mut switches.match_email_in_registration,
            &given.match_email_in_registration,
            "input.matchEmailInRegistration",
        ),
        (&mut switches.match_email_in_entity, &given.match_email_in_entity, "input.matchEmailInEntity"),
        (&mut switches.move_linked_labor, &given.move_linked_labor, "input.moveLinkedLabor"),
    ] {
        patch_required(switch, given, Field(path, "switch"))?;
    }
    patch(&mut settings.support_contact, contact, |text| match text {
        Some(text) => Field("input.supportContact", "contact").required(text),
        None => Ok(crate::Settings::default().support_contact),
    })?;
    draft.summarize(Kind::UpdateSettings, "Change the settings");
    Ok(())
}

#[derive(Clone, Debug, Default)]
pub struct DatabaseFields {
    pub name: Patch<String>,
    pub purpose: Patch<Purpose>,
    pub work_columns: Patch<Vec<String>>,
    pub table: Patch<LaborTable>,
    pub rights: Patch<Rights>,
    pub copied_columns: Patch<Vec<CopiedColumn>>,
    pub not_work: Patch<Vec<String>>,
    /// Whether a new URL travels beside the plan.
    pub sets_url: bool,
}

impl DatabaseFields {
    /// The database with these fields, checked.
    pub fn over(&self, mut database: Database) -> Result<Database, Problem> {
        patch(&mut database.name, &self.name, name)?;
        patch_required(&mut database.purpose, &self.purpose, Field("input.purpose", "purpose"))?;
        patch_required(&mut database.rights, &self.rights, Field("input.rights", "rights"))?;
        if let Some(table) = &self.table {
            database.table = table.as_ref().map(LaborTable::checked).transpose()?;
        }
        for (target, given, field) in [
            (&mut database.work_columns, &self.work_columns, Field("input.workColumns", "work column")),
            (&mut database.not_work, &self.not_work, Field("input.notWork", "column")),
        ] {
            if let Some(columns) = given {
                *target = sorted(columns.iter().flatten().map(|text| field.required(text)))?;
            }
        }
        if let Some(columns) = &self.copied_columns {
            database.copied_columns = sorted(columns.iter().flatten().map(CopiedColumn::checked))?;
        }
        Ok(database)
    }
}

/// Each once.
fn sorted<T: Ord>(items: impl Iterator<Item = Result<T, Problem>>) -> Result<Vec<T>, Problem> {
    Ok(items.collect::<Result<std::collections::BTreeSet<T>, _>>()?.into_iter().collect())
}

pub fn add_database(draft: &mut Draft, key: &str, fields: &DatabaseFields) -> Ruling<DatabaseKey> {
    let key = DatabaseKey::from(KEY.key(key)?);
    if draft.config.databases.contains_key(&key) {
        return Err(taken("database", key.as_str()).into());
    }
    draft.config.databases.insert(key.clone(), Database::blank(key.clone()));
    update_database(draft, &key, fields)?;
    draft.summarize(Kind::AddDatabase, format!("Add the database {}", draft.config.database_name(&key)));
    Ok(key)
}

pub fn update_database(draft: &mut Draft, key: &DatabaseKey, fields: &DatabaseFields) -> Ruling<DatabaseKey> {
    let database = fields.over(draft.config.database(key).map_err(|problem| problem.at("key"))?.clone())?;
    if fields.sets_url {
        draft.push(Edit::Secret(SecretName::DatabaseUrl(key.clone())));
    }
    draft.summarize(Kind::UpdateDatabase, format!("Edit the database {}", database.name));
    draft.config.databases.insert(key.clone(), database);
    Ok(key.clone())
}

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
    let blank = Provider { subject_ignores_case, ..Provider::blank(key.clone()) };
    draft.config.providers.insert(key.clone(), blank);
    update_provider(draft, &key, fields)?;
    draft.summarize(Kind::CreateProvider, format!("Add the provider {}", draft.config.provider_name(&key)));
    Ok(key)
}

pub fn update_provider(draft: &mut Draft, key: &ProviderKey, fields: &ProviderFields) -> Ruling<ProviderKey> {
    let old = draft.config.provider(key).map_err(|problem| problem.at("key"))?.clone();
    let mut provider = old.clone();
    patch(&mut provider.name, &fields.name, name)?;
    patch_required(&mut provider.enabled, &fields.enabled, Field("input.enabled", "status"))?;
    if let Some(trust) = fields.trust_email {
        provider.trust_email = trust.unwrap_or_default();
    }
    if let Some(given) = &fields.overrides {
        provider.overrides = given.as_ref().map(|given| given.over(old.overrides)).unwrap_or_default();
    }
    if let Some(domains) = &fields.allowed_domains {
        provider.allowed_domains =
            domains.iter().flatten().map(|text| domain(text)).collect::<Result<_, _>>()?;
    }
    if let Some(rules) = &fields.access_rules {
        provider.access_rules = access_rules(draft, rules.as_deref().unwrap_or_default())?;
    }
    if let Some(given) = &fields.oidc {
        provider.oidc =
            given.as_ref().map(|given| oidc(old.oidc.clone().unwrap_or_default(), given)).transpose()?;
    }
    if let Some(given) = &fields.ldap {
        provider.ldap = given.clone().map(Ldap::checked).transpose()?;
    }
    if fields.sets_secret {
        draft.push(Edit::Secret(SecretName::ClientSecret(key.clone())));
    }
    if provider.oidc.is_some() && provider.ldap.is_some() {
        return Err(Problem::invalid("A provider is reached by OpenID Connect or by LDAP, not both.")
            .at("input.ldap")
            .into());
    }
    if provider.oidc.as_ref().is_some_and(|oidc| oidc.preset == Preset::Google)
        && provider.allowed_domains.is_empty()
    {
        let message = "Anyone can have a Google account. Name your Workspace's domains.";
        return Err(Problem::invalid(message).at("input.allowedDomains").into());
    }
    if changes_subjects(&old, &provider) && !draft.logins(Question::AnyLoginAt(key.clone()))?.is_empty() {
        let message = "People have logins at this provider, and at another issuer their subjects may mean \
                       other people. Switch it off and add a new provider instead.";
        return Err(Problem::new(ErrorCode::InUse, message)
            .at(if old.ldap.is_some() { "input.ldap.subjectAttribute" } else { "input.oidc.issuer" })
            .into());
    }
    if provider.signs_people_in() && provider.access_rules.is_empty() {
        draft.warn("NO_DATABASE", format!("{} has no access rule, so it lets no one new in.", provider.name));
    }
    draft.summarize(Kind::UpdateProvider, format!("Edit the provider {}", provider.name));
    draft.config.providers.insert(key.clone(), provider);
    Ok(key.clone())
}

/// Whether a subject could mean another person afterwards. Dropping the issuer counts, or it could be
/// replaced in two steps.
pub(crate) fn changes_subjects(old: &Provider, new: &Provider) -> bool {
    let issuer =
        |provider: &Provider| provider.oidc.as_ref().map(|oidc| oidc.issuer.trim_end_matches('/').to_owned());
    let attribute =
        |provider: &Provider| provider.ldap.as_ref().map(|ldap| (ldap.kind, ldap.subject_attribute.clone()));
    (old.oidc.is_some() || old.ldap.is_some())
        && (issuer(old), attribute(old)) != (issuer(new), attribute(new))
}

fn access_rules(draft: &Draft, rules: &[AccessRule]) -> Result<Vec<AccessRule>, Problem> {
    let check = |(index, rule): (usize, &AccessRule)| {
        let path = |name| format!("input.accessRules.{index}.{name}");
        draft.config.database(&rule.database).map_err(|problem| problem.at(&path("database")))?;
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
    if domain.chars().all(|c| c.is_alphanumeric() || c == '.' || c == '-') {
        return Ok(domain.to_lowercase());
    }
    Err(Problem::invalid(format!("“{domain}” is not a domain. Write it like example.com.")).at(field.0))
}

fn oidc(mut oidc: Oidc, given: &OidcFields) -> Result<Oidc, Problem> {
    let issuer = given.issuer.clone().unwrap_or(Some(oidc.issuer));
    let client_id = given.client_id.clone().unwrap_or(Some(oidc.client_id));
    oidc.issuer = checked_issuer(issuer.as_deref())?;
    oidc.client_id = Field("input.oidc.clientId", "client ID").required(&client_id.unwrap_or_default())?;
    oidc.preset = given.preset.unwrap_or(oidc.preset);
    oidc.client_secret_expires_on =
        given.client_secret_expires_on.clone().unwrap_or(oidc.client_secret_expires_on);
    if oidc.preset == Preset::Entra
        && oidc.issuer.split('/').any(|part| ["common", "organizations", "consumers"].contains(&part))
    {
        let message = "That issuer stands for every Entra tenant. Use the one with your own Directory (tenant) ID in it.";
        return Err(Problem::invalid(message).at("input.oidc.issuer"));
    }
    for (claim, given, path) in [
        (&mut oidc.subject_claim, &given.subject_claim, "input.oidc.subjectClaim"),
        (&mut oidc.email_claim, &given.email_claim, "input.oidc.emailClaim"),
        (&mut oidc.groups_claim, &given.groups_claim, "input.oidc.groupsClaim"),
        (&mut oidc.labor_id_claim, &given.labor_id_claim, "input.oidc.laborIdClaim"),
    ] {
        patch(claim, given, |text| Field(path, "claim").optional(text))?;
    }
    Ok(oidc)
}

fn checked_issuer(text: Option<&str>) -> Result<String, Problem> {
    let field = Field("input.oidc.issuer", "issuer");
    let text = field.present(field.optional_up_to(text, MAX_SUBJECT)?)?;
    // Consoles often show the address of the discovery document, which starts with the issuer.
    let issuer = text.strip_suffix("/.well-known/openid-configuration").unwrap_or(&text);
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

/// https, or http that never leaves the machine.
pub fn is_secure(url: &Url) -> bool {
    let loopback = match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    };
    url.scheme() == "https" || url.scheme() == "http" && loopback
}
