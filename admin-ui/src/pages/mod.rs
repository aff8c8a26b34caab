//! A file for each page, and for the dialogs that belong to it.

mod access_rules;
mod api_console;
mod applications;
mod case;
mod case_fixes;
mod cases;
mod connect;
mod database;
mod databases;
mod health;
mod history;
mod import;
mod labor;
mod labor_form;
mod labors;
mod ldap_form;
mod merge;
mod moving;
mod notifications;
mod overview;
mod pending;
mod person;
mod person_dialogs;
mod presets;
mod provider;
mod provider_form;
mod providers;
mod rehearsal;
mod settings;
mod sign_ups;
mod simulator;
mod tokens;
mod users;

pub use api_console::ApiConsole;
pub use applications::Applications;
pub use case::CasePage;
pub use cases::Cases;
pub use connect::{ConnectPage, MapPage};
pub use database::DatabasePage;
pub use databases::Databases;
pub use health::Health;
pub use history::HistoryPage;
pub use import::ImportPage;
pub use labor::LaborPage;
pub use labors::Labors;
pub use moving::MovePage;
pub use overview::Overview;
pub use person::PersonPage;
pub use provider::{NewProviderPage, ProviderPage};
pub use providers::Providers;
pub use settings::SettingsPage;
pub use sign_ups::{SignUpsPage, awaiting};
pub use simulator::Simulator;
pub use tokens::Tokens;
pub use users::Users;

use leptos::prelude::*;

/// A part of the route's path.
fn segment(name: &'static str) -> Memo<String> {
    let parts = leptos_router::hooks::use_params_map();
    Memo::new(move |_| parts.with(|parts| parts.get(name).unwrap_or_default()))
}
