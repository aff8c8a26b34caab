//! Pages, panels and the small things in them.

use leptos::prelude::*;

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
                <div>
                    <h1>{title}</h1>
                    <div class="quiet row">{about}</div>
                </div>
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
    view! {
        <section class="panel">
            <div class="panel-head">
                <h2>{title.into()}</h2>
                {aside}
            </div>
            <div class="panel-body stack">{body}</div>
        </section>
    }
    .into_any()
}

pub fn empty(title: impl Into<String>, advice: impl IntoView + 'static) -> AnyView {
    view! {
        <div class="empty">
            <strong>{title.into()}</strong>
            <div class="quiet">{advice}</div>
        </div>
    }
    .into_any()
}

/// `tone` is `good`, `warn`, `bad`, `accent` or a blank.
pub fn badge(tone: &'static str, text: impl Into<String>) -> AnyView {
    view! { <span class=format!("badge {tone}")>{text.into()}</span> }.into_any()
}

pub fn note(tone: &'static str, text: impl IntoView + 'static) -> AnyView {
    view! { <p class=format!("note {tone}")>{text}</p> }.into_any()
}

pub fn button(
    class: &'static str,
    label: impl Into<String>,
    click: impl Fn() + 'static,
) -> AnyView {
    view! {
        <button type="button" class=class on:click=move |_| click()>
            {label.into()}
        </button>
    }
    .into_any()
}

pub fn facts(facts: Vec<(&'static str, AnyView)>) -> AnyView {
    let entries = facts
        .into_iter()
        .map(|(name, value)| {
            view! {
                <dt>{name}</dt>
                <dd>{value}</dd>
            }
        })
        .collect_view();
    view! { <dl class="facts">{entries}</dl> }.into_any()
}
