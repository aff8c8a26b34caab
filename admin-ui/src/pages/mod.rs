//! The pages and their dialogs, by what the product does.

pub mod api_console;
pub mod applications;
pub mod audit;
pub mod cases;
pub mod databases;
pub mod files;
pub mod health;
pub mod history;
pub mod matching;
pub mod notifications;
pub mod overview;
pub mod people;
pub mod providers;
pub mod settings;
pub mod sign_in;
pub mod tokens;

use leptos::prelude::*;

/// A part of the route's path.
fn segment(name: &'static str) -> Memo<String> {
    let parts = leptos_router::hooks::use_params_map();
    Memo::new(move |_| parts.with(|parts| parts.get(name).unwrap_or_default()))
}
