//! Labors and Users are picked by searching, never by pasting an ID.

use leptos::prelude::*;

use super::{
    controls::text,
    form::Form,
    layout::empty,
    load::{load, settled, show},
    records::{labor_badge, labors_of, user_badges, work_total},
    values::mono,
};
use crate::{
    api::{
        self,
        people::{Labor, LaborFilter, User, UserFilter},
    },
    app::App,
    words::filled,
};

const SHOWN: i32 = 8;

/// In one database, or with none in any that the reader chooses. `start` is what to search for at
/// first.
pub fn labor_picker(
    database: Option<String>,
    start: &str,
    pick: impl Fn(Labor) + Clone + Send + Sync + 'static,
) -> AnyView {
    let form = Form::new();
    let typed = text(start);
    let databases = App::get().databases.get_untracked();
    let free_choice = database.is_none() && databases.len() > 1;
    let first = databases.first().map(|first| first.key.clone());
    let database = text(database.or(first).unwrap_or_default());
    let search = settled(move || typed.get());
    let found = load(move || {
        let filter = LaborFilter {
            search: filled(search.get()),
            ..LaborFilter::default()
        };
        api::people::labors(database.get(), filter, None, api::Slice::first(SHOWN))
    });
    let list = show(found, move |page| {
        let each = page.nodes.iter().map(|labor| {
            let about = [
                labor.email.clone(),
                labor
                    .user
                    .as_ref()
                    .map(|user| format!("User: {}", user.name)),
                Some(work_total([labor], Some("work record"))),
            ];
            let pick = pick.clone();
            let chosen = labor.clone();
            view! {
                <button type="button" on:click=move |_| pick(chosen.clone())>
                    <span>
                        <strong>{mono(&labor.labor_id)}" "{labor.name.clone()}</strong>
                        <small>
                            {about.into_iter().flatten().collect::<Vec<_>>().join(" · ")}
                        </small>
                    </span>
                    {labor_badge(labor)}
                </button>
            }
        });
        choices(each.map(IntoAny::into_any).collect(), page.total_count)
    });
    let database_field = free_choice.then(|| {
        form.field("Database", "picker.database").choice(
            database,
            databases.into_iter().map(|each| (each.key, each.name)),
        )
    });
    view! {
        <div class="fields">
            {form.field("Find a Labor", "picker.labor").text(typed)} {database_field}
        </div>
        {list}
    }
    .into_any()
}

pub fn user_picker(
    start: &str,
    except: Option<i32>,
    pick: impl Fn(User) + Clone + Send + Sync + 'static,
) -> AnyView {
    let typed = text(start);
    let search = settled(move || typed.get());
    let found = load(move || {
        let filter = UserFilter {
            search: filled(search.get()),
            ..UserFilter::default()
        };
        api::people::users(filter, None, api::Slice::first(SHOWN))
    });
    let list = show(found, move |page| {
        let others = page
            .nodes
            .iter()
            .filter(|user| Some(user.member_id) != except);
        let each = others.map(|user| {
            let pick = pick.clone();
            let chosen = user.clone();
            view! {
                <button type="button" on:click=move |_| pick(chosen.clone())>
                    <span>
                        <strong>{user.name.clone()}" "{user_badges(user.active, user.role)}</strong>
                        <small>
                            "Member "{user.member_id}
                            {user.email.as_ref().map(|email| format!(" · {email}"))}
                        </small>
                    </span>
                    {labors_of(user)}
                </button>
            }
        });
        choices(each.map(IntoAny::into_any).collect(), page.total_count)
    });
    let field = Form::new().field("Find a User", "picker.user").text(typed);
    (field, list).into_any()
}

fn choices(each: Vec<AnyView>, total: i32) -> AnyView {
    if each.is_empty() {
        return empty("No one matches", "Try part of a name, an email or an ID.");
    }
    let more = (total > SHOWN).then(|| {
        let sentence = format!("And {} more. Type to narrow it down.", total - SHOWN);
        view! { <small>{sentence}</small> }
    });
    view! {
        <div class="choices">{each}</div>
        {more}
    }
    .into_any()
}
