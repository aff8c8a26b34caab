//! Users, labors and cases, wherever they are named.

use leptos::prelude::*;

use super::{
    layout::{badge, facts},
    list::{Column, Table},
    values::{email_or_dash, mono, one_line, or_dash, when, when_or_never},
};
use crate::{
    api::{
        Notice,
        cases::CaseBrief,
        databases::LaborField,
        people::{Labor, Link, LinkState, Role, User},
    },
    words::{LABOR_FIELDS, ROLES, cause, count, filled, grouped, has_come, label, local_time},
};

pub fn user_path(member_id: i32) -> String {
    format!("/admin/users/{member_id}")
}

pub fn labor_path(labor: &Labor) -> String {
    format!("/admin/labors/{}/{}", labor.database.key, labor.labor_pk)
}

pub fn case_path(case: &CaseBrief) -> String {
    format!("/admin/cases/{}", case.reference)
}

pub fn user_link(member_id: i32, name: &str) -> AnyView {
    view! {
        <a class="name" href=user_path(member_id)>
            {name.to_owned()}
        </a>
    }
    .into_any()
}

pub fn labor_link(labor: &Labor) -> AnyView {
    view! {
        <a class="name" href=labor_path(labor)>
            {mono(&labor.labor_id)}
            " "
            {labor.name.clone()}
        </a>
    }
    .into_any()
}

pub fn user_badges(active: bool, role: Option<Role>) -> AnyView {
    (
        role.map(|role| badge("accent", label(&ROLES, role))),
        (!active).then(|| badge("bad", "Disabled")),
    )
        .into_any()
}

/// Nothing for someone who has no end date, or is disabled anyway.
pub fn end_badge(user: &User) -> Option<AnyView> {
    let end = user.ends_at.as_ref().filter(|_| user.active)?;
    Some(if has_come(end) {
        badge("bad", format!("Access ended {}", local_time(end)))
    } else {
        badge("warn", format!("Until {}", local_time(end)))
    })
}

pub fn labor_badge(labor: &Labor) -> AnyView {
    match (labor.active, &labor.user) {
        (false, _) => badge("bad", "Inactive"),
        (true, Some(_)) => badge("good", "Has a User"),
        (true, None) => badge("", "No User"),
    }
}

/// "12 in work_order, 3 in time_entry".
pub fn work_in_words(labor: &Labor) -> String {
    let tables = labor.work().iter().map(|work| match work.rows {
        Some(rows) => format!("{} in {}", grouped(rows), work.table),
        None => format!("any in {}, which LaborLink may not read", work.table),
    });
    filled(tables.collect::<Vec<_>>().join(", ")).unwrap_or("none".to_owned())
}

/// "15", or "15 or more" where some may not be read. With a noun, "15 work records".
pub fn work_total<'a>(labors: impl IntoIterator<Item = &'a Labor>, noun: Option<&str>) -> String {
    let rows: Vec<Option<i32>> = labors
        .into_iter()
        .flat_map(Labor::work)
        .map(|work| work.rows)
        .collect();
    let known = rows.iter().flatten().sum();
    let total = noun.map_or_else(|| grouped(known), |noun| count(known, noun));
    if rows.contains(&None) {
        format!("{total} or more")
    } else {
        total
    }
}

/// Those of a Labor's details that its table has a column for.
pub fn labor_details(labor: &Labor, wanted: &[LaborField]) -> Vec<(&'static str, AnyView)> {
    let detail = |field: &LaborField| {
        let value = match field {
            LaborField::Email => email_or_dash(&labor.email),
            LaborField::Phone => or_dash(labor.phone.clone()),
            LaborField::JobTitle => or_dash(labor.job_title.clone()),
            LaborField::Craft => or_dash(labor.craft.clone()),
            _ => or_dash(labor.repair_center.clone()),
        };
        (label(&LABOR_FIELDS, *field), value)
    };
    wanted
        .iter()
        .filter(|field| labor.database.has(**field))
        .map(detail)
        .collect()
}

pub fn labor_card(labor: &Labor, actions: impl IntoView + 'static) -> AnyView {
    let user = labor.user.as_ref();
    let wanted = [
        LaborField::Email,
        LaborField::JobTitle,
        LaborField::RepairCenter,
    ];
    let mut details = labor_details(labor, &wanted);
    if labor.phone.is_some() {
        details.extend(labor_details(labor, &[LaborField::Phone]));
    }
    let owner = user.map_or_else(
        || or_dash(None),
        |user| user_link(user.member_id, &user.name),
    );
    let last_sign_in = when_or_never(&user.and_then(|user| user.last_sign_in_at.clone()));
    details.extend([
        ("Work", work_in_words(labor).into_any()),
        ("User", owner),
        ("Last sign-in", last_sign_in),
    ]);
    view! {
        <article class="card">
            <div class="row apart">
                <small>"Labor in "{labor.database.name.clone()}</small>
                {labor_badge(labor)}
            </div>
            <h3>{labor_link(labor)}</h3>
            {facts(details)}
            <div class="row">{actions}</div>
        </article>
    }
    .into_any()
}

/// Why two people look alike, on one line.
pub fn reasons(reasons: &[Notice]) -> String {
    let sentences: Vec<&str> = reasons
        .iter()
        .map(|reason| reason.message.as_str())
        .collect();
    sentences.join(" ")
}

pub fn user_card(user: &User, actions: impl IntoView + 'static) -> AnyView {
    let details = facts(vec![
        ("Email", email_or_dash(&user.email)),
        ("Logins", providers_of(user)),
        ("Labors", labors_of(user)),
        ("Work", work_total(user.labors(), None).into_any()),
        ("Last sign-in", when_or_never(&user.last_sign_in_at)),
    ]);
    view! {
        <article class="card">
            <div class="row apart">
                <small>"User, member "{user.member_id}</small>
                <span>{user_badges(user.active, user.role)}{end_badge(user)}</span>
            </div>
            <h3>{user_link(user.member_id, &user.name)}</h3>
            {details}
            <div class="row">{actions}</div>
        </article>
    }
    .into_any()
}

pub fn providers_of(user: &User) -> AnyView {
    let names = user
        .logins()
        .iter()
        .map(|login| login.provider.name.as_str());
    let names: Vec<&str> = names
        .chain(user.has_password.unwrap_or_default().then_some("Password"))
        .collect();
    one_line(&(!names.is_empty()).then(|| names.join(", ")))
}

pub fn link_badge(link: &Link) -> AnyView {
    let database = &link.database.name;
    match (&link.target.labor, link.target.state) {
        (_, LinkState::Suspended) => badge("warn", format!("{database}: suspended")),
        (Some(labor), _) => badge(
            if labor.active { "" } else { "warn" },
            format!("{database} {}", labor.labor_id),
        ),
        (None, LinkState::Broken) => badge("bad", format!("{database}: broken")),
        (None, LinkState::AwaitingApproval) => {
            badge("warn", format!("{database}: awaits approval"))
        }
        (None, _) => badge("warn", format!("{database}: down")),
    }
}

pub fn labors_of(user: &User) -> AnyView {
    let each = user.links.iter().map(link_badge);
    if user.links.is_empty() {
        or_dash(None)
    } else {
        view! { <span class="chips">{each.collect_view()}</span> }.into_any()
    }
}

pub fn case_table(cases: &[CaseBrief]) -> Table {
    let row = |case: &CaseBrief| {
        let tone = match case.code.as_str() {
            _ if !case.open => "",
            "POSSIBLE_DUPLICATE" | "NAME_DIFFERS" | "DATABASE_SKIPPED" | "LOST_GROUP" => "warn",
            _ => "bad",
        };
        [
            view! {
                <a class="name" href=case_path(case)>
                    {case.who()}
                </a>
            }
            .into_any(),
            one_line(&case.email),
            badge(tone, cause(&case.code).title),
            mono(&case.reference),
            case.attempts.into_any(),
            when(&case.opened_at),
            when(&case.last_attempt_at),
        ]
    };
    let columns = [
        "Who".into(),
        "Email".into(),
        "Cause".into(),
        "Reference".into(),
        "Tries".into(),
        Column::sortable("Opened", "opened"),
        "Last try".into(),
    ];
    Table::new(columns, cases.iter().map(row))
}
