//! The one search box. `/` or Ctrl-K reaches it, and the arrow keys and Enter pick a match.

use leptos::{ev, html, prelude::*};

use super::{
    controls::text,
    icon::Icon,
    load::settled,
    records::{case_path, labor_path, user_path},
};
use crate::{
    api::{
        self,
        cases::CaseBrief,
        people::{Labor, Matches, UserBrief},
    },
    app::App,
    words::cause,
};

#[derive(Clone, PartialEq)]
struct Hit {
    kind: String,
    title: String,
    about: String,
    path: String,
}

impl Hit {
    fn case(case: CaseBrief) -> Self {
        Self {
            kind: "Case".to_owned(),
            title: format!("{} {}", case.reference, case.who()),
            about: joined([
                Some(cause(&case.code).title.to_owned()),
                (!case.open).then(|| "closed".to_owned()),
                None,
            ]),
            path: case_path(&case),
        }
    }

    fn user(user: UserBrief) -> Self {
        Self {
            kind: "User".to_owned(),
            about: joined([
                Some(format!("Member {}", user.member_id)),
                user.email,
                (!user.active).then(|| "disabled".to_owned()),
            ]),
            title: user.name,
            path: user_path(user.member_id),
        }
    }

    fn labor(labor: Labor) -> Self {
        Self {
            kind: "Labor".to_owned(),
            title: format!("{} {}", labor.labor_id, labor.name),
            path: labor_path(&labor),
            about: joined([
                Some(labor.database.name),
                labor.email,
                (!labor.active).then(|| "inactive".to_owned()),
            ]),
        }
    }
}

fn joined(parts: [Option<String>; 3]) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

/// Open cases come first, and closed ones last.
fn hits(matches: Matches) -> Vec<Hit> {
    let cases = matches.matching_cases.into_iter().flatten();
    let users = matches.matching_users.into_iter().flatten();
    let labors = matches.matching_labors.into_iter().flatten();
    let (open, closed): (Vec<CaseBrief>, Vec<CaseBrief>) = cases.partition(|case| case.open);
    open.into_iter()
        .map(Hit::case)
        .chain(users.map(Hit::user))
        .chain(labors.map(Hit::labor))
        .chain(closed.into_iter().map(Hit::case))
        .collect()
}

#[component]
pub fn SearchBox() -> impl IntoView {
    let app = App::get();
    let typed = text("");
    let chosen = RwSignal::new(0);
    let focused = RwSignal::new(false);
    let field = NodeRef::<html::Input>::new();
    let search = settled(move || typed.get().trim().to_owned());
    let answer = LocalResource::new(move || {
        let text = search.get();
        async move {
            let found = if text.is_empty() {
                Ok(Vec::new())
            } else {
                api::people::search(text.clone()).await.map(hits)
            };
            (text, found)
        }
    });
    // Only an answer to what is in the box now may be picked from.
    let current = Memo::new(move |_| {
        answer
            .get()
            .filter(|(text, _)| *text == typed.get().trim())
            .map(|(_, hits)| hits)
    });
    let open = move || focused.get() && !typed.get().trim().is_empty();
    let visit = move |path: &str| {
        typed.set(String::new());
        field.get_untracked().inspect(|field| drop(field.blur()));
        app.go(path);
    };
    // Enter may come before the answer does, as when a reference is pasted.
    let entered = RwSignal::new(false);
    Effect::new(move || {
        if let (true, Some(hits)) = (entered.get(), current.get()) {
            entered.set(false);
            hits.unwrap_or_default()
                .get(chosen.get_untracked())
                .inspect(|hit| visit(&hit.path));
        }
    });
    let keys = move |event: ev::KeyboardEvent| {
        let count = current
            .get()
            .and_then(Result::ok)
            .map_or(1, |hits| hits.len().max(1));
        match event.key().as_str() {
            "ArrowDown" => chosen.update(|index| *index = (*index + 1) % count),
            "ArrowUp" => chosen.update(|index| *index = (*index + count - 1) % count),
            "Enter" => entered.set(true),
            "Escape" => typed.set(String::new()),
            _ => return,
        }
        event.prevent_default();
    };
    window_event_listener(ev::keydown, move |event| {
        let typing = document()
            .active_element()
            .is_some_and(|element| ["INPUT", "SELECT", "TEXTAREA"].contains(&&*element.tag_name()));
        if event.key() == "/" && !typing
            || event.key() == "k" && (event.ctrl_key() || event.meta_key())
        {
            event.prevent_default();
            field.get_untracked().inspect(|field| drop(field.focus()));
        }
    });
    let option = move |(index, hit): (usize, Hit)| {
        let pick = move |event: ev::MouseEvent| {
            event.prevent_default();
            visit(&hit.path);
        };
        view! {
            <li
                role="option"
                id=format!("hit-{index}")
                aria-selected=move || (chosen.get() == index).to_string()
                on:mousedown=pick
            >
                <span class="badge">{hit.kind}</span>
                <span>
                    <strong>{hit.title}</strong>
                    <small>{hit.about}</small>
                </span>
            </li>
        }
    };
    let only = |text: String| {
        view! {
            <li role="option" aria-disabled="true" class="quiet">
                {text}
            </li>
        }
        .into_any()
    };
    let list = move || match current.get() {
        None => only("Searching…".to_owned()),
        Some(Err(fault)) => only(fault.message),
        Some(Ok(hits)) if hits.is_empty() => {
            only("Nothing matches. Try part of a name, an email, an ID or a reference.".to_owned())
        }
        Some(Ok(hits)) => hits
            .into_iter()
            .enumerate()
            .map(option)
            .collect_view()
            .into_any(),
    };
    let has_hits = move || {
        current
            .get()
            .is_some_and(|hits| hits.is_ok_and(|hits| !hits.is_empty()))
    };
    view! {
        <div class="search" role="search">
            {Icon::Search.view()}
            <input
                id="search"
                role="combobox"
                autocomplete="off"
                spellcheck="false"
                aria-label="Search"
                aria-controls="hits"
                placeholder="Search names, emails, IDs, references"
                node_ref=field
                bind:value=typed
                aria-expanded=move || open().to_string()
                aria-activedescendant=move || {
                    (open() && has_hits()).then(|| format!("hit-{}", chosen.get()))
                }
                on:input=move |_| chosen.set(0)
                on:keydown=keys
                on:focus=move |_| focused.set(true)
                on:blur=move |_| focused.set(false)
            />
            <kbd aria-hidden="true">"/"</kbd>
            <ul id="hits" role="listbox" aria-label="Matches" hidden=move || !open()>
                {list}
            </ul>
        </div>
    }
}
