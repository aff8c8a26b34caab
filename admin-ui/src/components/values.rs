//! Single values: IDs, addresses and times.

use leptos::prelude::*;

use crate::{
    api::DateTime,
    words::{local_time, recent_time},
};

pub fn mono(text: impl Into<String>) -> AnyView {
    view! { <span class="mono">{text.into()}</span> }.into_any()
}

/// An email or a subject, which may wrap before an @ or a dot rather than in the middle of a word.
pub fn address_text(text: &str) -> AnyView {
    let mut starts: Vec<usize> = text
        .match_indices(['@', '.'])
        .map(|(index, _)| index)
        .collect();
    starts.insert(0, 0);
    let ends = starts.iter().copied().skip(1).chain([text.len()]);
    starts
        .iter()
        .zip(ends)
        .map(|(start, end)| {
            view! {
                <wbr />
                {text[*start..end].to_owned()}
            }
        })
        .collect_view()
        .into_any()
}

pub fn email_or_dash(email: &Option<String>) -> AnyView {
    email.as_deref().map_or_else(|| or_dash(None), address_text)
}

/// Cut short where a row has no room for it, and whole on a phone.
pub fn one_line(text: &Option<String>) -> AnyView {
    let Some(text) = text else {
        return or_dash(None);
    };
    view! {
        <span class="one-line" title=text.clone()>
            {address_text(text)}
        </span>
    }
    .into_any()
}

pub fn or_dash(text: Option<String>) -> AnyView {
    text.map_or_else(
        || view! { <span class="quiet dash">"–"</span> }.into_any(),
        IntoAny::into_any,
    )
}

pub fn when(time: &DateTime) -> AnyView {
    view! {
        <time datetime=time.0.clone() title=local_time(time)>
            {recent_time(time)}
        </time>
    }
    .into_any()
}

pub fn when_or_never(time: &Option<DateTime>) -> AnyView {
    time.as_ref().map_or_else(
        || view! { <span class="quiet">"never"</span> }.into_any(),
        when,
    )
}
