//! The pairs of labors that may be one person, one after another.

use leptos::{ev, prelude::*};

use crate::{
    api::{
        self,
        people::{Duplicate, DuplicatePage, Labor},
    },
    app::App,
    components::*,
    words::{count, filled, grouped},
};

/// More follow as these are decided.
const PAIRS_LOADED: i32 = 100;

#[component]
pub fn DuplicatesPage() -> impl IntoView {
    page(
        "Duplicates",
        "Labors that may be one person, the likeliest first.",
        (),
        duplicates(App::get()),
    )
}

/// Of the database in the address, or else the first.
pub fn duplicates(app: App) -> AnyView {
    let all = app.databases.get_untracked();
    let Some(first) = all.first().map(|first| first.key.clone()) else {
        return empty(
            "No database yet",
            "Duplicates are looked for among a database's labors.",
        );
    };
    let in_address = app.param("database");
    let database = Memo::new(move |_| filled(in_address.get()).unwrap_or(first.clone()));
    let choices: Vec<_> = all.into_iter().map(|each| (each.key, each.name)).collect();
    let picker = (choices.len() > 1).then(|| {
        let tabs = tabs("database", "Database", database.into(), choices);
        view! { <div class="toolbar">{tabs}</div> }
    });
    view! {
        {picker}
        <For
            each=move || [database.get()]
            key=String::clone
            children=move |key| Queue::view(app, key)
        />
    }
    .into_any()
}

#[derive(Clone, Copy)]
struct Queue {
    app: App,
    /// Sends one answer at a time.
    form: Form,
    pairs: Loaded<DuplicatePage>,
    /// A pair that is decided leaves the list, so the next takes its place.
    wanted: RwSignal<usize>,
    /// From an answer until the next list comes, the pair on the screen is decided already.
    is_stale: StoredValue<bool>,
}

impl Queue {
    fn view(app: App, database: String) -> AnyView {
        let queue = Self {
            app,
            form: Form::new(),
            pairs: load(move || api::people::duplicates(database.clone(), PAIRS_LOADED)),
            wanted: RwSignal::new(0),
            is_stale: StoredValue::new(false),
        };
        let listener = window_event_listener(ev::keydown, move |event| queue.on_key(&event));
        on_cleanup(move || listener.remove());

        Effect::new(move || {
            queue.pairs.track();
            queue.is_stale.set_value(false);
        });

        show(queue.pairs, move |page| {
            if page.total_count == 0 {
                return empty(
                    "No duplicates",
                    "No two labors here look alike, but for those that are noted as two people.",
                );
            }
            let total = page.total_count;
            let current = move || {
                queue
                    .current()
                    .map(|(index, pair)| queue.pair(index, total, &pair))
            };
            (current, queue.form.other_fault(), queue.list(&page)).into_any()
        })
    }

    fn current(self) -> Option<(usize, Duplicate)> {
        let page = self.pairs.get()?.ok()?;
        let index = self.wanted.get().min(page.nodes.len().checked_sub(1)?);
        Some((index, page.nodes[index].clone()))
    }

    fn on_key(self, event: &ev::KeyboardEvent) {
        let is_typing = document()
            .active_element()
            .is_some_and(|element| element.tag_name() == "INPUT");
        let is_chord = event.ctrl_key() || event.meta_key() || event.alt_key();
        if is_typing || is_chord || self.app.dialog.with_untracked(Option::is_some) {
            return;
        }
        let Some((index, Duplicate { a, b, .. })) = untrack(|| self.current()) else {
            return;
        };
        match event.key().to_lowercase().as_str() {
            "j" | "arrowright" => self.wanted.set(index + 1),
            "k" | "arrowleft" => self.wanted.set(index.saturating_sub(1)),
            // A key that is held down must not answer for the pairs that follow.
            _ if event.repeat() => return,
            "1" => self.merge(&a, &b),
            "2" => self.merge(&b, &a),
            "n" => self.keep_apart(&a, &b),
            _ => return,
        }
        event.prevent_default();
    }

    fn merge(self, keep: &Labor, duplicate: &Labor) {
        if keep.database.allows.editing {
            self.app.review(
                "Merge",
                api::people::merge_duplicate(keep.id.clone(), duplicate.id.clone()),
            );
        }
    }

    fn keep_apart(self, a: &Labor, b: &Labor) {
        if self.is_stale.get_value() {
            return;
        }
        self.app.apply(
            self.form,
            &api::people::mark_distinct(a.id.clone(), b.id.clone()),
            move |_| self.is_stale.set_value(true),
        );
    }

    fn pair(self, index: usize, total: i32, pair: &Duplicate) -> AnyView {
        let may_merge = pair.a.database.allows.editing;
        let side = |keep: &Labor, duplicate: &Labor, key| {
            let label = format!("Keep {}", keep.labor_id);
            let both = (keep.clone(), duplicate.clone());
            labor_card(
                keep,
                may_merge
                    .then(|| keyed("primary", label, key, move || self.merge(&both.0, &both.1))),
            )
        };
        let both = (pair.a.clone(), pair.b.clone());
        let about = if may_merge {
            "The one that is kept gets the other's work, User and details. You see the steps first."
        } else {
            "LaborLink may not merge here. Do that in the maintenance system."
        };
        let paging = view! {
            <div class="row">
                {keyed(
                    "plain",
                    "Previous".to_owned(),
                    "K",
                    move || self.wanted.set(index.saturating_sub(1)),
                )} {keyed("plain", "Skip".to_owned(), "J", move || self.wanted.set(index + 1))}
            </div>
        };
        let body = view! {
            <p class="note lead" aria-live="polite">
                {reasons(&pair.reasons)}
            </p>
            <div class="cards">{side(&pair.a, &pair.b, "1")}{side(&pair.b, &pair.a, "2")}</div>
            <div class="row apart">
                <small>{about}</small>
                {keyed(
                    "",
                    "Not the same".to_owned(),
                    "N",
                    move || self.keep_apart(&both.0, &both.1),
                )}
            </div>
        };
        panel(
            format!("Pair {} of {}", index + 1, grouped(total)),
            paging,
            body,
        )
    }

    fn list(self, page: &DuplicatePage) -> Option<AnyView> {
        let row = |(index, pair): (usize, &Duplicate)| {
            let open = button("plain", "Compare", move || {
                self.wanted.set(index);
                window().scroll_to_with_x_and_y(0.0, 0.0);
            });
            [
                labor_link(&pair.a),
                labor_link(&pair.b),
                reasons(&pair.reasons).into_any(),
                open,
            ]
        };
        let more = page.total_count - page.nodes.len() as i32;
        let more =
            (more > 0).then(|| view! { <small>{count(more, "more pair")}" will follow."</small> });
        let list = table(
            ["One", "The other", "Why", "Actions"],
            page.nodes.iter().enumerate().map(row),
        );
        (page.total_count > 1).then(|| (list, more).into_any())
    }
}

/// A button that shows its key. The second click of a double one would land on the next pair.
fn keyed(
    class: &'static str,
    label: String,
    key: &'static str,
    click: impl Fn() + 'static,
) -> AnyView {
    let click = move |event: ev::MouseEvent| {
        if event.detail() < 2 || class == "plain" {
            click();
        }
    };
    view! {
        <button type="button" class=class aria-keyshortcuts=key data-key=key on:click=click>
            {label}
        </button>
    }
    .into_any()
}
