//! What a file cannot tell of the real sign-ins.

use crate::{
    Notice, Provider,
    files::{Row, Table, directory::has_emails},
    sign_in::RefusalCode,
};

/// The column that the file lacks, if that is why someone would seem to be refused.
pub(super) fn lacking(
    provider: &Provider,
    table: &Table,
    refusal: RefusalCode,
) -> Option<&'static str> {
    match refusal {
        RefusalCode::EmailMissing if !has_emails(table) => Some("email"),
        RefusalCode::NoDatabase if provider.needs_groups() && !table.has("groups") => {
            Some("groups")
        }
        RefusalCode::LaborAlreadyLinked | RefusalCode::SecondLoginAtProvider
            if !table.has("subject") =>
        {
            Some("subject")
        }
        _ => None,
    }
}

/// Where the real sign-ins may differ from the file.
pub(super) fn warnings(provider: &Provider, table: &Table) -> Vec<Notice> {
    let name = &provider.name;
    let mut warnings = table.warnings.clone();
    if !provider.enabled {
        let message = format!("{name} is switched off. This treats it as on.");
        warnings.push(Notice::new("PROVIDER_ASSUMED_ON", message));
    }
    if !provider.always_vouches_for_emails() {
        let message = format!(
            "Emails count as verified here. If {name} does not say so in its tokens, turn on \
             “Trust email”, or people will be refused."
        );
        warnings.push(Notice::new("EMAILS_ASSUMED_VERIFIED", message));
    }
    if table.has("labor_id") && !provider.protocol.sends_labor_id() {
        let message = format!(
            "The file has Labor IDs, but {name} has no Labor ID claim, so real sign-ins will not."
        );
        warnings.push(Notice::new("LABOR_ID_NOT_SENT", message));
    }
    if provider.needs_groups() && !table.has("groups") {
        let message = "The file has no groups, so access rules that need one give nothing here.";
        warnings.push(Notice::new("NO_GROUPS", message));
    }
    let names = || table.rows.iter().filter_map(Row::name);
    if names().next().is_none() && !table.rows.is_empty() {
        let message = "The file has no names, so few of those who have a Labor under another \
                       email are noticed.";
        warnings.push(Notice::new("NO_NAMES", message));
    }
    if let Some(name) = names().find(|name| name.contains('?')) {
        let message = format!(
            "Names such as “{name}” have lost letters in a save, and may not be noticed. Export \
             it as UTF-8."
        );
        warnings.push(Notice::new("LETTERS_LOST", message));
    }
    if !table.has("subject") && has_emails(table) {
        let message = "The file has no subjects, so emails stand in for them, and no one who was \
                       remapped is recognised.";
        warnings.push(Notice::new("NO_SUBJECTS", message));
    }
    warnings
}
