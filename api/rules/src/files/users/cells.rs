//! What the cells of a file of Users say.

use uuid::Uuid;

use crate::{
    DatabaseKey, Draft, MemberId, Problem, ProviderKey,
    files::{Report, Row},
    input::Field,
    people::logins::NamedLogin,
};

/// What one User's rows say of them. Each is None if it is blank in all.
pub(super) struct Details {
    pub guid: Option<Uuid>,
    pub name: Option<String>,
    pub email: Option<String>,
    pub active: Option<bool>,
}

impl Details {
    pub fn read(report: &mut Report, rows: &[&Row]) -> Self {
        Self {
            guid: agreed(report, rows, "user_guid", guid),
            name: agreed(report, rows, "name", name),
            email: agreed(report, rows, "email", email),
            active: agreed(report, rows, "active", Row::is_active),
        }
    }
}

/// The first value that a row gives. A later one that differs is a problem.
fn agreed<T: PartialEq>(
    report: &mut Report,
    rows: &[&Row],
    field: &str,
    read: impl Fn(&Row) -> Result<Option<T>, Problem>,
) -> Option<T> {
    let mut first: Option<(usize, T)> = None;
    for row in rows {
        let Some(Some(value)) = report.checked(row, field, read(row)) else {
            continue;
        };
        match &first {
            None => first = Some((row.number, value)),
            Some((number, known)) if *known != value => {
                let message =
                    format!("Row {number} has the same Member ID, and says something else here.");
                report.problem(row, field, message);
            }
            Some(_) => {}
        }
    }
    first.map(|(_, value)| value)
}

fn guid(row: &Row) -> Result<Option<Uuid>, Problem> {
    let Some(text) = row.get("user_guid") else {
        return Ok(None);
    };
    match text.parse::<Uuid>() {
        Ok(guid) if !guid.is_nil() => Ok(Some(guid)),
        _ => Err(Problem::invalid(format!("“{text}” is not a GUID."))),
    }
}

fn name(row: &Row) -> Result<Option<String>, Problem> {
    Field::new("", "name").optional(row.name().as_deref())
}

/// Not checked yet: one that the User has already may be no address at all.
fn email(row: &Row) -> Result<Option<String>, Problem> {
    Ok(row.get("email").map(str::to_owned))
}

pub(super) fn member_id(row: &Row) -> Result<MemberId, Problem> {
    let text = Field::new("", "Member ID").present(row.get("member_id"))?;
    match text.strip_suffix(".0").unwrap_or(text).parse::<i32>() {
        Ok(number) if number > 0 => Ok(MemberId(number.into())),
        _ => Err(Problem::invalid(format!(
            "“{text}” is not a Member ID, which is a whole number from 1 to {}.",
            i32::MAX
        ))),
    }
}

/// By key or by name, whatever its case.
pub(super) fn database(draft: &Draft, row: &Row) -> Result<Option<DatabaseKey>, Problem> {
    let Some(text) = row.get("database") else {
        return Ok(None);
    };
    let unknown = match draft.config.database(&text.to_ascii_lowercase().into()) {
        Ok(database) => return Ok(Some(database.key.clone())),
        Err(problem) => problem,
    };
    let mut by_name = draft
        .config
        .databases
        .values()
        .filter(|database| database.name.eq_ignore_ascii_case(text));
    match (by_name.next(), by_name.next()) {
        (Some(only), None) => Ok(Some(only.key.clone())),
        _ => Err(unknown),
    }
}

pub(super) fn login(draft: &Draft, row: &Row) -> Result<Option<NamedLogin>, Problem> {
    match (row.get("provider"), row.get("subject")) {
        (None, None) => Ok(None),
        (Some(provider), Some(subject)) => {
            let provider = ProviderKey::from(provider.to_ascii_lowercase());
            draft.config.provider(&provider)?;
            let subject = subject.to_owned();
            Ok(Some(NamedLogin { provider, subject }))
        }
        _ => Err(Problem::invalid(
            "A login needs both a provider and a subject.",
        )),
    }
}
