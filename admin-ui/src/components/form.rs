//! Forms. An error sits beside its field, and what was typed stays.

use leptos::{prelude::*, task::spawn_local};

use crate::{
    api::{Answer, ChangeOptions, Fault},
    app::{App, Toast},
};

#[derive(Clone, Copy)]
pub struct Form {
    app: App,
    fault: RwSignal<Option<Fault>>,
    busy: RwSignal<bool>,
    /// The inputs that can show a fault themselves.
    paths: StoredValue<Vec<&'static str>>,
    /// The same until a request succeeds, so that the server knows a second try after a lost answer.
    request_id: StoredValue<String>,
}

pub fn text(initial: impl Into<String>) -> RwSignal<String> {
    RwSignal::new(initial.into())
}

fn random_id() -> String {
    let part = || format!("{:013x}", (js_sys::Math::random() * 2_f64.powi(52)) as u64);
    part() + &part()
}

pub struct Field {
    form: Form,
    label: String,
    path: &'static str,
    hint: Signal<String>,
    kind: &'static str,
    locked: bool,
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
        ChangeOptions { request_id: self.request_id.try_get_value(), ..options }
    }

    /// The next change from this form is another request.
    pub fn answered(self) {
        self.request_id.try_set_value(random_id());
    }

    pub fn is_stale(self) -> bool {
        self.fault.with(|fault| fault.as_ref().is_some_and(Fault::is_stale_preview))
    }

    /// `path` is the input that the server names when this field is at fault.
    pub fn field(self, label: impl Into<String>, path: &'static str) -> Field {
        self.paths.update_value(|paths| paths.push(path));
        Field { form: self, label: label.into(), path, hint: Signal::default(), kind: "text", locked: false }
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
                        "An earlier try went through. Whatever you edited after it is not saved.".to_owned();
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
        view! { <form class="stack" novalidate on:submit=submit>{body}</form> }.into_any()
    }

    /// A fault that belongs to no field here.
    pub fn other_fault(self) -> AnyView {
        let fault = move || {
            self.fault
                .get()
                .filter(|fault| self.paths.with_value(|paths| !paths.contains(&fault.field().unwrap_or("?"))))
        };
        (move || fault().map(|fault| view! { <p class="note bad" role="alert">{fault.message}</p> }))
            .into_any()
    }

    /// The last row of a form: what went wrong, Cancel if it is in a dialog, and the button that sends it.
    pub fn finish(self, label: impl Into<String>) -> AnyView {
        let app = self.app;
        let in_dialog = app.dialog.with_untracked(Option::is_some);
        view! {
            {self.other_fault()}
            <div class="row end">
                {in_dialog.then(|| super::button("", "Cancel", move || app.close()))}
                <button class="primary" aria-busy=move || self.busy.get().to_string()>{label.into()}</button>
            </div>
        }
        .into_any()
    }

    /// The same below a preview. Once that is out of date, the button asks for a new one.
    pub fn finish_preview(self, label: &'static str) -> AnyView {
        let is_stale = Memo::new(move |_| self.is_stale());
        (move || self.finish(if is_stale.get() { "Preview it again" } else { label })).into_any()
    }
}

fn show_first_fault() {
    use wasm_bindgen::JsCast;
    if let Ok(Some(field)) = document().query_selector("[aria-invalid=true]") {
        if let Ok(Some(folded)) = field.closest("details") {
            let _ = folded.set_attribute("open", "");
        }
        let _ = field.unchecked_into::<web_sys::HtmlElement>().focus();
    }
}

impl Field {
    pub fn hint(self, hint: impl Into<Signal<String>>) -> Self {
        Self { hint: hint.into(), ..self }
    }

    pub fn secret(self) -> Self {
        Self { kind: "password", ..self }
    }

    pub fn date(self) -> Self {
        Self { kind: "date", ..self }
    }

    pub fn locked(self, locked: bool) -> Self {
        Self { locked, ..self }
    }

    fn fault(&self) -> Memo<Option<String>> {
        let (fault, path) = (self.form.fault, self.path);
        Memo::new(move |_| fault.get().filter(|fault| fault.field() == Some(path)).map(|fault| fault.message))
    }

    fn around(self, control: impl IntoView + 'static) -> AnyView {
        let (fault, hint) = (self.fault(), self.hint);
        let below = move || match fault.get() {
            Some(message) => view! { <span class="fault" role="alert">{message}</span> }.into_any(),
            None => hint.get().into_any(),
        };
        view! { <div class="field"><label for=self.path>{self.label}</label>{control}<small id=format!("{}.about", self.path)>{below}</small></div> }.into_any()
    }

    pub fn text(self, value: RwSignal<String>) -> AnyView {
        let (fault, autocomplete) =
            (self.fault(), if self.kind == "password" { "new-password" } else { "off" });
        let input = view! {
            <input id=self.path type=self.kind autocomplete=autocomplete spellcheck="false" disabled=self.locked bind:value=value
                aria-describedby=format!("{}.about", self.path) aria-invalid=move || fault.with(Option::is_some).to_string() />
        };
        self.around(input)
    }

    pub fn lines(self, value: RwSignal<String>) -> AnyView {
        let fault = self.fault();
        let area = view! {
            <textarea id=self.path class="mono" rows="3" spellcheck="false" bind:value=value
                aria-describedby=format!("{}.about", self.path) aria-invalid=move || fault.with(Option::is_some).to_string() />
        };
        self.around(area)
    }

    pub fn choice<T: Clone + PartialEq + Send + Sync + 'static>(
        self,
        value: RwSignal<T>,
        choices: impl IntoIterator<Item = (T, impl Into<String>)>,
    ) -> AnyView {
        let control = select(value, choices).attr("id", self.path).attr("disabled", self.locked);
        self.around(control)
    }
}

pub fn select<T: Clone + PartialEq + Send + Sync + 'static>(
    value: RwSignal<T>,
    choices: impl IntoIterator<Item = (T, impl Into<String>)>,
) -> AnyView {
    select_with(value.into(), choices, move |chosen| value.set(chosen))
}

pub fn select_with<T: Clone + PartialEq + Send + Sync + 'static>(
    value: Signal<T>,
    choices: impl IntoIterator<Item = (T, impl Into<String>)>,
    choose: impl Fn(T) + 'static,
) -> AnyView {
    let (values, labels): (Vec<T>, Vec<String>) =
        choices.into_iter().map(|(value, label)| (value, label.into())).unzip();
    let option = |(index, (own, label)): (usize, (T, String))| {
        view! { <option value=index prop:selected=move || value.with(|value| *value == own)>{label}</option> }
    };
    let options = values.clone().into_iter().zip(labels).enumerate().map(option).collect_view();
    let change = move |event| {
        if let Some(chosen) =
            event_target_value(&event).parse().ok().and_then(|index: usize| values.get(index))
        {
            choose(chosen.clone());
        }
    };
    view! { <select on:change=change>{options}</select> }.into_any()
}

pub fn checkbox(label: impl Into<String>, hint: impl IntoView + 'static, value: RwSignal<bool>) -> AnyView {
    view! { <label class="check"><input type="checkbox" bind:checked=value /><span>{label.into()}<small>{hint}</small></span></label> }.into_any()
}

pub fn switch(
    label: &'static str,
    about: impl IntoView + 'static,
    on: Signal<bool>,
    locked: bool,
    flip: impl Fn(bool) + 'static,
) -> AnyView {
    view! {
        <div class="switch-row">
            <div><strong>{label}</strong><div class="quiet">{about}</div></div>
            <button type="button" class="switch" role="switch" aria-label=label disabled=locked
                aria-checked=move || on.get().to_string() on:click=move |_| flip(!on.get_untracked()) />
        </div>
    }
    .into_any()
}
