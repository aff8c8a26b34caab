//! A small OpenID provider on loopback. It asks for no password: you pick who you are. As a real
//! one does, it then remembers you, until it is made to ask or is signed out of.
//!
//! The demo signs in through it. So do the tests, which also make it lie.

mod endpoints;
mod keys;
mod sessions;

use std::{
    collections::BTreeMap,
    io,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use serde_json::Value;
use tokio::{net::TcpListener, task::JoinHandle};

use keys::Key;

pub const CLIENT_ID: &str = "laborlink";
pub const CLIENT_SECRET: &str = "practice-secret";

#[derive(Clone, Debug, Default)]
pub struct Person {
    /// As `login_hint`, it signs this person in without the page that asks.
    pub hint: String,
    /// What that page says of them.
    pub story: String,
    /// Laid over the ID token's own claims, `iss` and `exp` included. A null removes one.
    pub claims: Value,
    /// What only userinfo says.
    pub userinfo: Value,
    pub signing: Signing,
    /// If there is one, userinfo answers with a token that is signed so.
    pub userinfo_signing: Option<Signing>,
    /// Laid over the token endpoint's answer.
    pub token_answer: Value,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Signing {
    #[default]
    Honest,
    /// With a key that was never published, under the ID of one that was.
    Forged,
    /// `"alg": "none"`.
    Unsigned,
    /// HS256, with the client secret.
    SharedSecret,
    /// The last token that was issued, sent again.
    Replayed,
}

/// It stops when it is dropped.
pub struct PracticeProvider {
    shared: SharedState,
    server: JoinHandle<io::Result<()>>,
}

#[derive(Clone)]
struct SharedState(Arc<Mutex<State>>);

struct State {
    name: String,
    address: String,
    /// Laid over the discovery document.
    discovery: Value,
    /// If there is one, no other is accepted.
    redirect_uri: Option<String>,
    key: Key,
    key_fetches: usize,
    people: Vec<Person>,
    codes: BTreeMap<String, endpoints::Grant>,
    access_tokens: BTreeMap<String, Person>,
    last_id_token: String,
    /// By the browser's cookie.
    sessions: BTreeMap<String, sessions::Session>,
    /// By path: a status and a body, in place of the usual answer.
    failures: BTreeMap<String, (u16, Value)>,
}

impl SharedState {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl PracticeProvider {
    /// Listens on a free port.
    pub async fn start(name: &str) -> io::Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let state = State {
            name: name.to_owned(),
            address: format!("http://{}", listener.local_addr()?),
            discovery: Value::Null,
            redirect_uri: None,
            key: Key::generate()?,
            key_fetches: 0,
            people: Vec::new(),
            codes: BTreeMap::new(),
            access_tokens: BTreeMap::new(),
            last_id_token: String::new(),
            sessions: BTreeMap::new(),
            failures: BTreeMap::new(),
        };
        let shared = SharedState(Arc::new(Mutex::new(state)));
        let router = endpoints::router(shared.clone());
        let server = tokio::spawn(axum::serve(listener, router).into_future());
        Ok(Self { shared, server })
    }

    pub fn issuer(&self) -> String {
        self.shared.lock().address.clone()
    }

    /// In place of anyone with the same hint.
    pub fn add(&self, person: Person) {
        let people = &mut self.shared.lock().people;
        people.retain(|other| other.hint != person.hint);
        people.push(person);
    }

    pub fn amend_discovery(&self, fields: Value) {
        self.shared.lock().discovery = fields;
    }

    pub fn accept_only(&self, redirect_uri: &str) {
        self.shared.lock().redirect_uri = Some(redirect_uri.to_owned());
    }

    /// This path answers so from now on, and every other as usual.
    pub fn fail(&self, path: &str, status: u16, body: Value) {
        self.shared.lock().failures = [(path.to_owned(), (status, body))].into();
    }

    pub fn rotate_key(&self) -> io::Result<()> {
        self.shared.lock().key = Key::generate()?;
        Ok(())
    }

    /// How often its keys have been asked for.
    pub fn key_fetches(&self) -> usize {
        self.shared.lock().key_fetches
    }
}

impl Drop for PracticeProvider {
    fn drop(&mut self) {
        self.server.abort();
    }
}
