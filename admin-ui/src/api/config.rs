//! Settings, providers, databases and tokens.

use super::{DateTime, Id, Role, enums, inputs, people::sparse, schema, selections};

enums! {
    DatabasePurpose { Production, Test, Training }
    DatabaseEngine { Sqlite, Postgresql }
    ProviderPreset { Generic, Entra, Adfs, Google, Okta, #[cynic(rename = "AUTH0")] Auth0, Ping }
}

selections! {
    Database as "Database" { pub key: String, pub name: String, pub purpose: DatabasePurpose }
    DatabaseDetail as "Database" {
        pub key: String,
        pub name: String,
        pub purpose: DatabasePurpose,
        pub engine: Option<DatabaseEngine>,
        pub reachable: Option<bool>,
        pub work_columns: Option<Vec<String>>,
        pub labor_count: Option<i32>,
        #[cynic(rename = "laborCount", alias)]
        #[arguments(filter: { linked: true })]
        pub linked: Option<i32>,
        #[cynic(rename = "laborCount", alias)]
        #[arguments(filter: { linked: false, active: true })]
        pub waiting: Option<i32>,
    }

    Provider as "Provider" {
        pub key: String,
        pub name: String,
        pub enabled: bool,
        pub access_rules: Option<Vec<AccessRule>>,
        pub overrides: Option<Overrides>,
        pub trust_email: Option<bool>,
        pub allowed_domains: Option<Vec<String>>,
        pub subject_ignores_case: Option<bool>,
        pub oidc: Option<Oidc>,
        pub redirect_uri: String,
    }
    AccessRule as "AccessRule" { pub database: Database, pub group: Option<String>, pub create_labor: bool }
    Overrides as "MatchOverrides" {
        pub match_email_in_registration: Option<bool>,
        pub match_email_in_entity: Option<bool>,
        pub move_linked_labor: Option<bool>,
    }
    Oidc as "OidcSettings" {
        pub issuer: String,
        pub client_id: String,
        pub has_client_secret: bool,
        pub preset: ProviderPreset,
        pub subject_claim: Option<String>,
        pub email_claim: Option<String>,
        pub groups_claim: Option<String>,
        pub labor_id_claim: Option<String>,
    }

    Settings as "Settings" {
        pub match_email_in_registration: bool,
        pub match_email_in_entity: bool,
        pub move_linked_labor: bool,
        pub support_contact: String,
    }
    SettingsAmbiguity as "Settings" { pub ambiguity: Option<Ambiguity> }
    Ambiguity as "Ambiguity" { pub among_users: i32, pub among_labors: i32 }

    ApiToken as "ApiToken" {
        pub id: Id,
        pub name: String,
        pub role: Role,
        pub created_at: DateTime,
        pub created_by: String,
        pub last_used_at: Option<DateTime>,
        pub revoked_at: Option<DateTime>,
    }
    NewApiToken as "NewApiToken" { pub secret: String }
}

inputs! {
    MatchSettingsInput {
        pub match_email_in_registration: Option<bool>,
        pub match_email_in_entity: Option<bool>,
        pub move_linked_labor: Option<bool>,
    }
    AddDatabaseInput { pub key: String, pub name: String, pub purpose: DatabasePurpose, pub url: Option<String> }
    AccessRuleInput { pub database: String, pub group: Option<String>, pub create_labor: bool }
    OidcInput {
        pub issuer: String,
        pub client_id: String,
        pub client_secret: Option<String>,
        pub preset: ProviderPreset,
        pub subject_claim: Option<String>,
        pub email_claim: Option<String>,
        pub groups_claim: Option<String>,
        pub labor_id_claim: Option<String>,
    }
    CreateProviderInput {
        pub key: String,
        pub name: String,
        pub enabled: bool,
        pub oidc: Option<OidcInput>,
        pub access_rules: Vec<AccessRuleInput>,
        pub trust_email: Option<bool>,
        pub allowed_domains: Option<Vec<String>>,
        pub subject_ignores_case: Option<bool>,
        pub overrides: Option<MatchSettingsInput>,
    }
}

sparse! {
    UpdateSettingsInput {
        pub match_email_in_registration: Option<bool>,
        pub match_email_in_entity: Option<bool>,
        pub move_linked_labor: Option<bool>,
        pub support_contact: Option<String>,
    }
    UpdateDatabaseInput {
        pub name: Option<String>,
        pub purpose: Option<DatabasePurpose>,
        pub url: Option<String>,
        pub work_columns: Option<Vec<String>>,
    }
    UpdateOidcInput {
        pub issuer: Option<String>,
        pub client_id: Option<String>,
        pub client_secret: Option<String>,
        pub email_claim: Option<String>,
        pub groups_claim: Option<String>,
        pub labor_id_claim: Option<String>,
    }
    UpdateProviderInput {
        pub name: Option<String>,
        pub enabled: Option<bool>,
        pub oidc: Option<UpdateOidcInput>,
        pub access_rules: Option<Vec<AccessRuleInput>>,
        pub trust_email: Option<bool>,
        pub allowed_domains: Option<Vec<String>>,
        pub overrides: Option<MatchSettingsInput>,
    }
}

/// The three match switches are always in this order: registration, entity, move.
impl From<[Option<bool>; 3]> for MatchSettingsInput {
    fn from([match_email_in_registration, match_email_in_entity, move_linked_labor]: [Option<bool>; 3]) -> Self {
        Self { match_email_in_registration, match_email_in_entity, move_linked_labor }
    }
}

impl Settings {
    pub fn switches(&self) -> [bool; 3] {
        [self.match_email_in_registration, self.match_email_in_entity, self.move_linked_labor]
    }
}

impl Provider {
    pub fn overridden(&self) -> [Option<bool>; 3] {
        let each = |own: &Overrides| [own.match_email_in_registration, own.match_email_in_entity, own.move_linked_labor];
        self.overrides.as_ref().map(each).unwrap_or_default()
    }
}
