//! Forms. An error sits beside its field, and what was typed stays.

mod field;

use leptos::{prelude::*, task::spawn_local};
use wasm_bindgen::JsCast;

use super::{fault::fault_note, layout::button};
use crate::{
    api::{Answer, Fault, history::ChangeOptions},
    app::{App, Toast},
};

#[derive(Clone, Copy)]
pub struct Form {
    app: App,
    fault: RwSignal<Option<Fault>>,
    busy: RwSignal<bool>,
    /// The inputs that can show a fault themselves.
    paths: StoredValue<Vec<&'static str>>,
    /// The same until a request succeeds, so that the server knows a second try after a lost
    /// answer.
    request_id: StoredValue<String>,
}

fn random_id() -> String {
    let part = || format!("{:013x}", (js_sys::Math::random() * 2_f64.powi(52)) as u64);
    part() + &part()
}

impl Form {
    pub fn new() -> Self {
        Self {
            app: App::get(),
            fault: RwSignal::new(None),
            busy: RwSignal::new(false),
            paths: StoredValue::new(Vec::new()),
            request_id: StoredValue::new(random_id()),
        }
    }

    /// These options, as this form's one request.
    pub fn once(self, options: ChangeOptions) -> ChangeOptions {
        ChangeOptions {
            request_id: self.request_id.try_get_value(),
            ..options
        }
    }

    /// The next change from this form is another request.
    pub fn answered(self) {
        self.request_id.try_set_value(random_id());
    }

    pub fn is_stale(self) -> bool {
        self.fault
            .with(|fault| fault.as_ref().is_some_and(Fault::is_stale_preview))
    }

    /// For what cannot even be sent.
    pub fn refuse(self, path: &str, message: &str) {
        self.fault.set(Some(Fault::at(path, message)));
    }

    /// Sends a request, unless one is under way.
    pub fn send<T: 'static>(
        self,
        request: impl Future<Output = Answer<T>> + 'static,
        done: impl FnOnce(T) + 'static,
    ) {
        if self.busy.try_get_untracked() != Some(false) {
            return;
        }
        self.busy.set(true);
        let app = self.app;
        spawn_local(async move {
            let answer = request.await;
            self.busy.try_set(false);
            let fault = answer.as_ref().err().filter(|fault| !fault.is_repeat());

            self.fault.try_set(fault.cloned());
            match answer {
                Ok(value) => done(value),
                Err(fault) if fault.is_repeat() => {
                    self.answered();
                    app.close();
                    let warning =
                        "An earlier try went through. Whatever you edited after it is not saved."
                            .to_owned();
                    app.toast.set(Some(Toast {
                        message: fault.message,
                        warnings: vec![warning],
                        undo: None,
                    }));
                    app.changed.notify();
                }
                Err(_) => request_animation_frame(show_first_fault),
            }
        });
    }

    pub fn view(self, body: impl IntoView + 'static, submit: impl Fn() + 'static) -> AnyView {
        let submit = move |event: leptos::ev::SubmitEvent| {
            event.prevent_default();
            submit();
        };
        view! {
            <form class="stack" novalidate on:submit=submit>
                {body}
            </form>
        }
        .into_any()
    }

    /// A fault that belongs to no field here.
    pub fn other_fault(self) -> AnyView {
        let fault = move || {
            self.fault.get().filter(|fault| {
                self.paths
                    .with_value(|paths| !paths.contains(&fault.field().unwrap_or("?")))
            })
        };
        (move || fault().as_ref().map(fault_note)).into_any()
    }

    /// The last row of a form: what went wrong, Cancel if it is in a dialog, and the button that
    /// sends it.
    pub fn finish(self, label: impl Into<String>) -> AnyView {
        let app = self.app;
        let in_dialog = app.dialog.with_untracked(Option::is_some);
        view! {
            {self.other_fault()}
            <div class="row end">
                {in_dialog.then(|| button("", "Cancel", move || app.close()))}
                <button class="primary" aria-busy=move || self.busy.get().to_string()>
                    {label.into()}
                </button>
            </div>
        }
        .into_any()
    }

    /// The same below a preview. Once that is out of date, the button asks for a new one.
    pub fn finish_preview(self, label: &'static str) -> AnyView {
        let is_stale = Memo::new(move |_| self.is_stale());
        let row = move || {
            let label = if is_stale.get() {
                "Preview it again"
            } else {
                label
            };
            self.finish(label)
        };
        row.into_any()
    }
}

fn show_first_fault() {
    if let Ok(Some(field)) = document().query_selector("[aria-invalid=true]") {
        if let Ok(Some(folded)) = field.closest("details") {
            let _ = folded.set_attribute("open", "");
        }
        let _ = field.unchecked_into::<web_sys::HtmlElement>().focus();
    }
}
