//! What all pages share: who is signed in, the address, the dialog and the toast.

use std::sync::Arc;

use leptos::prelude::*;
use leptos_router::{
    NavigateOptions,
    hooks::{use_location, use_navigate},
    location::Url,
    params::ParamsMap,
};

use crate::api::{Id, databases::Database, people::Role, sign_in::Viewer};

#[derive(Clone)]
pub struct Dialog {
    pub title: String,
    pub body: Arc<dyn Fn() -> AnyView + Send + Sync>,
}

#[derive(Clone, PartialEq)]
pub struct Toast {
    pub message: String,
    pub warnings: Vec<String>,
    pub undo: Option<Id>,
}

#[derive(Clone, Copy)]
pub struct App {
    pub viewer: StoredValue<Viewer>,
    pub databases: RwSignal<Vec<Database>>,
    pub dialog: RwSignal<Option<Dialog>>,
    pub toast: RwSignal<Option<Toast>>,
    /// Notified after every change, so that whatever is on screen is loaded again.
    pub changed: Trigger,
    pub path: Memo<String>,
    query: Memo<ParamsMap>,
    navigate: Callback<(String, bool)>,
}

impl App {
    pub fn provide(viewer: Viewer, databases: Vec<Database>) -> Self {
        let location = use_location();
        let navigate = use_navigate();
        let app = Self {
            viewer: StoredValue::new(viewer),
            databases: RwSignal::new(databases),
            dialog: RwSignal::new(None),
            toast: RwSignal::new(None),
            changed: Trigger::new(),
            path: location.pathname,
            query: location.query,
            navigate: Callback::new(move |(to, replace): (String, bool)| {
                let options = NavigateOptions {
                    replace,
                    scroll: !replace,
                    ..NavigateOptions::default()
                };
                navigate(&to, options);
            }),
        };
        provide_context(app);
        app
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// Only for what to show. The server decides what is allowed.
    pub fn is(self, role: Role) -> bool {
        self.viewer.with_value(|viewer| viewer.role >= Some(role))
    }

    pub fn database(self, key: &str) -> Option<Database> {
        self.databases
            .with(|all| all.iter().find(|database| database.key == key).cloned())
    }

    /// The databases in which labors can be created and edited, production first.
    pub fn editable_databases(self) -> Vec<Database> {
        self.databases
            .get_untracked()
            .into_iter()
            .filter(|database| database.allows.editing)
            .collect()
    }

    pub fn go(self, path: &str) {
        self.navigate.run((path.to_owned(), false));
    }

    /// A parameter of the address, or a blank.
    pub fn param(self, name: &'static str) -> Memo<String> {
        Memo::new(move |_| self.query.with(|query| query.get(name).unwrap_or_default()))
    }

    /// This page's address with one parameter changed. Any other change goes back to the first
    /// page.
    pub fn with_param(self, name: &'static str, value: &str) -> String {
        let kept = self
            .query
            .get()
            .into_iter()
            .filter(|(own, _)| *own != name && *own != "page");
        let kept: Vec<(String, String)> = kept
            .map(|(name, value)| (name.into_owned(), value))
            .collect();
        let pairs: Vec<(&str, &str)> = kept
            .iter()
            .map(|(name, value)| (&**name, &**value))
            .chain([(name, value)])
            .collect();
        address(&self.path.get(), &pairs)
    }

    /// As a step that Back takes back.
    pub fn choose_param(self, name: &'static str, value: &str) {
        self.go(&untrack(|| self.with_param(name, value)));
    }

    /// In place, as while something is typed.
    pub fn set_param(self, name: &'static str, value: &str) {
        let address = untrack(|| self.with_param(name, value));
        self.navigate.run((address, true));
    }

    pub fn open<V: IntoView + 'static>(
        self,
        title: impl Into<String>,
        body: impl Fn() -> V + Send + Sync + 'static,
    ) {
        self.dialog.set(Some(Dialog {
            title: title.into(),
            body: Arc::new(move || body().into_any()),
        }));
    }

    pub fn close(self) {
        self.dialog.set(None);
    }

    pub fn say(self, message: impl Into<String>) {
        self.toast.set(Some(Toast {
            message: message.into(),
            warnings: Vec::new(),
            undo: None,
        }));
    }
}

/// Blank parameters are left out.
pub fn address(path: &str, parameters: &[(&str, &str)]) -> String {
    let pairs = parameters.iter().filter(|(_, value)| !value.is_empty());
    let pairs: Vec<String> = pairs
        .map(|(name, value)| format!("{name}={}", Url::escape(value)))
        .collect();
    if pairs.is_empty() {
        path.to_owned()
    } else {
        format!("{path}?{}", pairs.join("&"))
    }
}
