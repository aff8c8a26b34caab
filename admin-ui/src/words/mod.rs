//! What people read in place of codes, enums and timestamps.

mod causes;
mod kinds;
mod times;

use serde::Serialize;

use crate::api::{
    databases::{DatabaseEngine, DatabasePurpose, DatabaseRights, LaborField},
    people::Role,
    sign_in::EmailStatus,
};

pub use causes::{Cause, cause, refusal_title};
pub use kinds::KINDS;
pub use times::{
    JUST_NOW, coming_time, days_from_now, from_input_time, has_come, local_day, local_time,
    midnight, recent_time, short_day, start_of_day, to_input_time,
};

/// In the order of `Settings::switches`: each with its name, and what it does.
pub const SWITCHES: [(&str, &str); 3] = [
    (
        "Match Email in Registration Database",
        "A new login joins the existing User who has its email. For a move between providers, or \
         from passwords.",
    ),
    (
        "Match Email in Entity Database",
        "A new User gets the existing Labor that has their email, not a second one.",
    ),
    (
        "Move a Labor from an earlier account",
        "Someone who comes from another provider gets a new User, and their Labor moves to it.",
    ),
];

pub const ROLES: [(Role, &str); 3] = [
    (Role::Viewer, "Viewer"),
    (Role::Support, "Support"),
    (Role::Admin, "Administrator"),
];

pub const PURPOSES: [(DatabasePurpose, &str); 3] = [
    (DatabasePurpose::Production, "Production"),
    (DatabasePurpose::Test, "Test"),
    (DatabasePurpose::Training, "Training"),
];

/// Each with its name, and what it allows.
pub const RIGHTS: [(DatabaseRights, &str, &str); 3] = [
    (
        DatabaseRights::Read,
        "Read",
        "Matches and links people. Nothing is ever written there.",
    ),
    (
        DatabaseRights::Link,
        "Link",
        "Also writes the GUID and Member ID columns.",
    ),
    (
        DatabaseRights::Write,
        "Write",
        "Also creates, edits and merges labors. None is ever deleted.",
    ),
];

pub const LABOR_FIELDS: [(LaborField, &str); 14] = [
    (LaborField::Key, "Key column"),
    (LaborField::LaborId, "Labor ID"),
    (LaborField::Email, "Email"),
    (LaborField::Active, "Active"),
    (LaborField::Name, "Name as First Last"),
    (LaborField::NameLastFirst, "Name as Last, First"),
    (LaborField::FirstName, "First name"),
    (LaborField::LastName, "Last name"),
    (LaborField::Phone, "Phone"),
    (LaborField::JobTitle, "Job title"),
    (LaborField::Craft, "Craft"),
    (LaborField::RepairCenter, "Repair center"),
    (LaborField::UserGuid, "User's GUID"),
    (LaborField::MemberId, "Member ID"),
];

pub fn engine_name(engine: Option<DatabaseEngine>) -> &'static str {
    match engine {
        Some(DatabaseEngine::Postgresql) => "PostgreSQL",
        Some(DatabaseEngine::SqlServer) => "SQL Server",
        Some(DatabaseEngine::Sqlite) | None => "SQLite",
    }
}

pub fn table_name(schema: &Option<String>, name: &str) -> String {
    schema
        .as_ref()
        .map_or_else(|| name.to_owned(), |schema| format!("{schema}.{name}"))
}

pub const EMAIL_STATUSES: [(EmailStatus, &str); 3] = [
    (EmailStatus::Verified, "Verified"),
    (EmailStatus::Unverified, "Not verified"),
    (EmailStatus::Unstated, "Provider does not say"),
];

pub fn label<T: PartialEq>(labels: &[(T, &'static str)], value: T) -> &'static str {
    labels
        .iter()
        .find(|(own, _)| *own == value)
        .map_or("", |(_, label)| label)
}

/// As the schema spells an enum's value.
pub fn code(value: impl Serialize) -> String {
    serde_json::to_value(value)
        .ok()
        .and_then(|value| value.as_str().map(str::to_owned))
        .unwrap_or_default()
}

/// "1 labor", "1,200 labors".
pub fn count(number: i32, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(number),
        if number == 1 { "" } else { "s" }
    )
}

pub fn grouped(number: i32) -> String {
    js_sys::Number::from(number).to_locale_string("en").into()
}

/// `jobTitle` and `job_title` become "Job title".
pub fn field_name(name: &str) -> String {
    let mut words = String::new();
    for c in name.chars() {
        match c {
            _ if words.is_empty() => words.push(c.to_ascii_uppercase()),
            '_' | '.' => words.push(' '),
            'A'..='Z' => words.extend([' ', c.to_ascii_lowercase()]),
            _ => words.push(c),
        }
    }
    let words = words.split(' ').map(|word| {
        if ["id", "guid"].contains(&word) {
            word.to_uppercase()
        } else {
            word.to_owned()
        }
    });
    words.collect::<Vec<_>>().join(" ")
}

/// What was typed, or none for a blank.
pub fn filled(text: String) -> Option<String> {
    Some(text).filter(|text| !text.trim().is_empty())
}

pub fn split_list(text: &str) -> Vec<String> {
    items(text, &[',', ';'])
}

/// Trimmed, and without the blank ones.
pub fn items(text: &str, separators: &[char]) -> Vec<String> {
    text.split(separators)
        .map(str::trim)
        .filter(|item| !item.is_empty())
        .map(str::to_owned)
        .collect()
}
