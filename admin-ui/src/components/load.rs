//! Loading, with a state for waiting and one for failing.

use std::time::Duration;

use leptos::prelude::*;

use super::{fault::sign_in_button, layout::button};
use crate::{
    api::{Answer, Fault},
    app::App,
};

pub type Loaded<T> = LocalResource<Answer<T>>;

/// Loads again when a signal that `fetch` reads changes, and after every change to the data.
pub fn load<T: 'static, F: Future<Output = Answer<T>> + 'static>(
    fetch: impl Fn() -> F + 'static,
) -> Loaded<T> {
    let changed = App::get().changed;
    LocalResource::new(move || {
        changed.track();
        fetch()
    })
}

/// Draws again only if the answer differs, so a reload does not disturb focus or what is unfolded.
pub fn show<T, V>(data: Loaded<T>, render: impl Fn(T) -> V + Send + Sync + 'static) -> AnyView
where
    T: Clone + PartialEq + Send + Sync + 'static,
    V: IntoView + 'static,
{
    let answer = Memo::new(move |_| data.get());
    let view = move || match answer.get() {
        None => view! {
            <p class="loading" role="status">
                "Loading…"
            </p>
        }
        .into_any(),
        Some(Ok(value)) => untrack(|| render(value)).into_any(),
        Some(Err(fault)) => failed(fault, move || data.refetch()),
    };
    view.into_any()
}

fn failed(fault: Fault, retry: impl Fn() + 'static) -> AnyView {
    if fault.is_signed_out()
        && let Some(app) = use_context::<App>()
    {
        return app.ask_to_sign_in(&fault);
    }
    let next = if fault.is_signed_out() {
        sign_in_button()
    } else {
        button("", "Try again", retry)
    };
    view! {
        <div class="note bad row apart" role="alert">
            <span>{fault.message}</span>
            {next}
        </div>
    }
    .into_any()
}

/// Follows `source` once it has been still for a moment, so that typing sends few requests.
pub fn settled<T: Clone + PartialEq + Send + Sync + 'static>(
    source: impl Fn() -> T + Send + Sync + 'static,
) -> Memo<T> {
    let latest = RwSignal::new(untrack(&source));
    Effect::new(move |timer: Option<Option<TimeoutHandle>>| {
        if let Some(timer) = timer.flatten() {
            timer.clear();
        }
        let value = source();
        set_timeout_with_handle(
            move || drop(latest.try_set(value)),
            Duration::from_millis(150),
        )
        .ok()
    });
    Memo::new(move |_| latest.get())
}
