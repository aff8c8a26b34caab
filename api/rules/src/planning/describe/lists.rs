//! What a record's lists gain and lose. An item's place means little, so each is told as a whole.

use crate::{AccessRule, Application, Config, Database, Diff, Edit, LaborTable, Provider, list};

/// Each list's name, and its items as people read them.
type Lists = Vec<(&'static str, Vec<String>)>;

/// A sentence for what each list loses, and one for what it gains.
pub(super) fn differences(edit: &Edit, config: &Config) -> Vec<String> {
    match edit {
        Edit::Provider(diff) => compare(diff, |provider| of_provider(provider, config)),
        Edit::Application(diff) => compare(diff, |application| of_application(application, config)),
        Edit::Database(diff) => compare(diff, of_database),
        _ => Vec::new(),
    }
}

fn compare<T>(diff: &Diff<T>, lists: impl Fn(&T) -> Lists) -> Vec<String> {
    let (Some(old), Some(new)) = diff.sides() else {
        return Vec::new();
    };
    let mut sentences = Vec::new();
    for ((name, before), (_, after)) in lists(old).into_iter().zip(lists(new)) {
        let taken = list(before.iter().filter(|item| !after.contains(item)));
        let added = list(after.iter().filter(|item| !before.contains(item)));
        if !taken.is_empty() {
            sentences.push(format!("Take from the {name}: {taken}."));
        }
        if !added.is_empty() {
            sentences.push(format!("Add to the {name}: {added}."));
        }
        if taken.is_empty() && added.is_empty() && before != after {
            sentences.push(format!("Change the order of the {name}."));
        }
    }
    sentences
}

fn quoted<'a>(items: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    items.into_iter().map(|item| format!("“{item}”")).collect()
}

/// Of a column, where None is its NULL.
fn values(values: &[Option<String>]) -> Vec<String> {
    let shown = |value: &Option<String>| {
        value
            .as_ref()
            .map_or("no value".to_owned(), |value| format!("“{value}”"))
    };
    values.iter().map(shown).collect()
}

fn of_provider(provider: &Provider, config: &Config) -> Lists {
    let rules = provider
        .access_rules
        .iter()
        .map(|rule| format!("one that {}", access_rule(rule, config)));
    let urls = provider
        .protocol
        .ldap()
        .into_iter()
        .flat_map(|ldap| &ldap.urls);
    vec![
        ("access rules", rules.collect()),
        ("allowed domains", quoted(&provider.allowed_domains)),
        ("directory's URLs", quoted(urls)),
    ]
}

fn access_rule(rule: &AccessRule, config: &Config) -> String {
    let database = config.database_name(&rule.database);
    let who = match &rule.group {
        Some(group) => format!("the group “{group}”"),
        None => "everyone".to_owned(),
    };
    if !rule.create_labor {
        return format!("gives {database} to {who}, and creates no Labor");
    }
    let details = [
        ("craft", &rule.craft),
        ("repair center", &rule.repair_center),
    ];
    let details = details
        .into_iter()
        .filter_map(|(noun, value)| Some(format!("the {noun} “{}”", value.as_ref()?)));
    let with = match list(details) {
        none if none.is_empty() => none,
        details => format!(" with {details}"),
    };
    format!("gives {database} to {who}, and creates a Labor{with} if none matches")
}

fn of_application(application: &Application, config: &Config) -> Lists {
    let databases = application
        .databases
        .iter()
        .map(|key| config.database_name(key));
    vec![
        ("redirect URIs", quoted(&application.redirect_uris)),
        ("databases that it is for", databases.collect()),
    ]
}

fn of_database(database: &Database) -> Lists {
    let copies = database.copied_columns.iter().map(|copy| {
        format!(
            "“{}”, with the {} beside “{}”",
            copy.column,
            copy.field.noun(),
            copy.beside
        )
    });
    let mut lists = vec![
        ("work columns", quoted(&database.work_columns)),
        ("columns that are not work", quoted(&database.not_work)),
        ("columns that a merge rewrites", copies.collect()),
    ];
    lists.extend(of_table(&database.map()));
    lists
}

fn of_table(table: &LaborTable) -> Lists {
    let conditions = table
        .only
        .iter()
        .map(|only| format!("{} is {}", only.column, values(&only.values).join(" or ")));
    let constants = table
        .constants
        .iter()
        .map(|constant| format!("“{}” in {}", constant.value, constant.column));
    let active = table
        .columns
        .iter()
        .filter_map(|column| column.active_values.as_deref());
    let lookups = table
        .columns
        .iter()
        .filter_map(|column| column.lookup.as_ref());
    let copies = lookups.flat_map(|lookup| {
        lookup
            .copies
            .iter()
            .map(|copy| format!("{}.{} into {}", lookup.table, copy.of, copy.column))
    });
    vec![
        ("conditions for a row to be a Labor", conditions.collect()),
        ("values that mean active", active.flat_map(values).collect()),
        ("fixed values of a new row", constants.collect()),
        (
            "columns copied from the template",
            quoted(table.template_columns.iter().flatten()),
        ),
        ("columns copied from lookup tables", copies.collect()),
    ]
}
