//! Pages, panels, tables and the small things in them.

use leptos::prelude::*;

use super::settled;
use crate::{
    api::{DateTime, PageInfo},
    app::App,
    words::{count, local_time, recent_time},
};

pub fn page(
    title: impl Into<String>,
    about: impl IntoView + 'static,
    actions: impl IntoView + 'static,
    body: impl IntoView + 'static,
) -> AnyView {
    let title = title.into();
    document().set_title(&format!("{title} · LaborLink"));
    view! {
        <div class="page stack">
            <div class="page-head">
                <div><h1>{title}</h1><div class="quiet row">{about}</div></div>
                <div class="row">{actions}</div>
            </div>
            {body}
        </div>
    }
    .into_any()
}

pub fn panel(
    title: impl Into<String>,
    aside: impl IntoView + 'static,
    body: impl IntoView + 'static,
) -> AnyView {
    view! { <section class="panel"><div class="panel-head"><h2>{title.into()}</h2>{aside}</div><div class="panel-body stack">{body}</div></section> }.into_any()
}

pub fn empty(title: impl Into<String>, advice: impl IntoView + 'static) -> AnyView {
    view! { <div class="empty"><strong>{title.into()}</strong><div class="quiet">{advice}</div></div> }
        .into_any()
}

/// `tone` is `good`, `warn`, `bad`, `accent` or a blank.
pub fn badge(tone: &'static str, text: impl Into<String>) -> AnyView {
    view! { <span class=format!("badge {tone}")>{text.into()}</span> }.into_any()
}

pub fn note(tone: &'static str, text: impl IntoView + 'static) -> AnyView {
    view! { <p class=format!("note {tone}")>{text}</p> }.into_any()
}

pub fn button(class: &'static str, label: impl Into<String>, click: impl Fn() + 'static) -> AnyView {
    view! { <button type="button" class=class on:click=move |_| click()>{label.into()}</button> }.into_any()
}

pub fn mono(text: impl Into<String>) -> AnyView {
    view! { <span class="mono">{text.into()}</span> }.into_any()
}

/// An email or a subject, which may wrap before an @ or a dot rather than in the middle of a word.
pub fn address_text(text: &str) -> AnyView {
    let mut starts: Vec<usize> = text.match_indices(['@', '.']).map(|(index, _)| index).collect();
    starts.insert(0, 0);
    let ends = starts.iter().copied().skip(1).chain([text.len()]);
    starts
        .iter()
        .zip(ends)
        .map(|(start, end)| view! { <wbr />{text[*start..end].to_owned()} })
        .collect_view()
        .into_any()
}

pub fn email_or_dash(email: &Option<String>) -> AnyView {
    email.as_deref().map_or_else(|| or_dash(None), address_text)
}

pub fn or_dash(text: Option<String>) -> AnyView {
    text.map_or_else(|| view! { <span class="quiet">"–"</span> }.into_any(), IntoAny::into_any)
}

pub fn when(time: &DateTime) -> AnyView {
    view! { <time datetime=time.0.clone() title=local_time(time)>{recent_time(time)}</time> }.into_any()
}

pub fn when_or_never(time: &Option<DateTime>) -> AnyView {
    time.as_ref().map_or_else(|| view! { <span class="quiet">"never"</span> }.into_any(), when)
}

pub fn facts(facts: Vec<(&'static str, AnyView)>) -> AnyView {
    view! { <dl class="facts">{facts.into_iter().map(|(name, value)| view! { <dt>{name}</dt><dd>{value}</dd> }).collect_view()}</dl> }.into_any()
}

/// On a phone each row becomes a card, and each cell is labelled with its column.
pub fn table<const N: usize>(
    columns: [&'static str; N],
    rows: impl IntoIterator<Item = [AnyView; N]>,
) -> AnyView {
    let row = |cells: [AnyView; N]| {
        view! { <tr>{columns.into_iter().zip(cells).map(|(column, cell)| view! { <td data-column=column><div>{cell}</div></td> }).collect_view()}</tr> }
    };
    let head = |column: &'static str| view! { <th scope="col"><span class:unseen=column == "Actions">{column}</span></th> };
    view! {
        <div class="table"><table>
            <thead><tr>{columns.into_iter().map(head).collect_view()}</tr></thead>
            <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
        </table></div>
    }
    .into_any()
}

/// Links that set one parameter of the address.
pub fn tabs(
    name: &'static str,
    label: &'static str,
    current: Signal<String>,
    choices: Vec<(String, String)>,
) -> AnyView {
    let app = App::get();
    let tab = |(value, text): (String, String)| {
        let own = value.clone();
        view! { <a href=move || app.with_param(name, &value) aria-current=move || (current.get() == own).then_some("true")>{text}</a> }
    };
    view! { <nav class="tabs" aria-label=label>{choices.into_iter().map(tab).collect_view()}</nav> }
        .into_any()
}

pub fn pairs(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs.iter().map(|(value, text)| ((*value).to_owned(), (*text).to_owned())).collect()
}

/// A list's search field, kept in the address as `q`.
pub fn filter_box(label: &'static str) -> AnyView {
    let app = App::get();
    let (in_address, typed) = (app.param("q"), RwSignal::new(String::new()));
    Effect::new(move || typed.set(in_address.get()));
    typed.set(in_address.get_untracked());
    let text = settled(move || typed.get());
    Effect::new(move || {
        if text.get() != in_address.get_untracked() {
            app.set_param("q", &text.get());
        }
    });
    view! { <input class="filter" type="search" aria-label=label placeholder=label bind:value=typed /> }
        .into_any()
}

pub fn pager(total: Option<(i32, &'static str)>, info: &PageInfo) -> AnyView {
    let app = App::get();
    let first = (!app.param("after").get().is_empty())
        .then(|| view! { <a class="button" href=app.with_param("after", "")>"First page"</a> });
    let next = info.end_cursor.as_ref().filter(|_| info.has_next_page);
    let next =
        next.map(|cursor| view! { <a class="button" href=app.with_param("after", cursor)>"Next page"</a> });
    view! { <div class="row apart"><span class="quiet">{total.map(|(total, noun)| count(total, noun))}</span><div class="row">{first}{next}</div></div> }.into_any()
}

/// `select` marks the text, for where it cannot be put on the clipboard.
fn copy_button(text: Signal<String>, select: impl Fn() + 'static) -> AnyView {
    let copied = RwSignal::new(None);
    let copy = move |_| {
        select();
        // Browsers offer the clipboard only over https and on loopback. Elsewhere the text is left selected.
        if window().is_secure_context() {
            let _ = window().navigator().clipboard().write_text(&text.get());
            copied.set(Some(text.get()));
        }
    };
    let label = move || if copied.get() == Some(text.get()) { "Copied" } else { "Copy" };
    view! { <button type="button" on:click=copy>{label}</button> }.into_any()
}

pub fn copyable(label: &'static str, text: Signal<String>) -> AnyView {
    let field = NodeRef::<leptos::html::Input>::new();
    view! {
        <div class="copyable">
            <input class="mono" readonly aria-label=label node_ref=field prop:value=text />
            {copy_button(text, move || field.get().iter().for_each(|field| field.select()))}
        </div>
    }
    .into_any()
}

pub fn copyable_lines(label: &'static str, text: Signal<String>) -> AnyView {
    let field = NodeRef::<leptos::html::Textarea>::new();
    let rows = move || text.with(|text| text.lines().count().clamp(3, 16) + 1);
    view! {
        <div class="copyable lines">
            <textarea class="mono" readonly rows=rows aria-label=label node_ref=field prop:value=text />
            {copy_button(text, move || field.get().iter().for_each(|field| field.select()))}
        </div>
    }
    .into_any()
}
