//! One field of a form: its label, its input, and its hint or fault.

use leptos::prelude::*;

use super::Form;
use crate::components::controls::select;

pub struct Field {
    form: Form,
    label: String,
    path: &'static str,
    hint: Signal<String>,
    kind: &'static str,
    locked: bool,
}

impl Form {
    /// `path` is the input that the server names when this field is at fault.
    pub fn field(self, label: impl Into<String>, path: &'static str) -> Field {
        self.paths.update_value(|paths| paths.push(path));
        Field {
            form: self,
            label: label.into(),
            path,
            hint: Signal::default(),
            kind: "text",
            locked: false,
        }
    }
}

impl Field {
    pub fn hint(self, hint: impl Into<Signal<String>>) -> Self {
        Self {
            hint: hint.into(),
            ..self
        }
    }

    pub fn secret(self) -> Self {
        Self {
            kind: "password",
            ..self
        }
    }

    pub fn date(self) -> Self {
        Self {
            kind: "date",
            ..self
        }
    }

    pub fn moment(self) -> Self {
        Self {
            kind: "datetime-local",
            ..self
        }
    }

    pub fn locked(self, locked: bool) -> Self {
        Self { locked, ..self }
    }

    fn fault(&self) -> Memo<Option<String>> {
        let fault = self.form.fault;
        let path = self.path;
        Memo::new(move |_| {
            fault
                .get()
                .filter(|fault| fault.field() == Some(path))
                .map(|fault| fault.message)
        })
    }

    fn around(self, control: impl IntoView + 'static) -> AnyView {
        let fault = self.fault();
        let hint = self.hint;
        let below = move || match fault.get() {
            Some(message) => view! {
                <span class="fault" role="alert">
                    {message}
                </span>
            }
            .into_any(),
            None => hint.get().into_any(),
        };
        view! {
            <div class="field">
                <label for=self.path>{self.label}</label>
                {control}
                <small id=format!("{}.about", self.path)>{below}</small>
            </div>
        }
        .into_any()
    }

    pub fn text(self, value: RwSignal<String>) -> AnyView {
        let fault = self.fault();
        let autocomplete = if self.kind == "password" {
            "new-password"
        } else {
            "off"
        };
        let input = view! {
            <input
                id=self.path
                type=self.kind
                autocomplete=autocomplete
                spellcheck="false"
                disabled=self.locked
                bind:value=value
                aria-describedby=format!("{}.about", self.path)
                aria-invalid=move || fault.with(Option::is_some).to_string()
            />
        };
        self.around(input)
    }

    pub fn lines(self, value: RwSignal<String>) -> AnyView {
        let fault = self.fault();
        let area = view! {
            <textarea
                id=self.path
                class="mono"
                rows="3"
                spellcheck="false"
                bind:value=value
                aria-describedby=format!("{}.about", self.path)
                aria-invalid=move || fault.with(Option::is_some).to_string()
            />
        };
        self.around(area)
    }

    pub fn choice<T: Clone + PartialEq + Send + Sync + 'static>(
        self,
        value: RwSignal<T>,
        choices: impl IntoIterator<Item = (T, impl Into<String>)>,
    ) -> AnyView {
        let control = select(value, choices)
            .attr("id", self.path)
            .attr("disabled", self.locked);
        self.around(control)
    }
}
