//! Whom the provider remembers in a browser.

use axum::http::HeaderMap;
use uuid::Uuid;

use crate::{Person, State};

#[derive(Clone)]
pub struct Session {
    pub person: Person,
    pub auth_time: u64,
}

impl State {
    /// Cookies are shared between ports, so the name has this provider's in it.
    fn cookie_name(&self) -> String {
        let port = self.address.rsplit(':').next().unwrap_or_default();
        format!("practice_{port}")
    }

    fn session_id<'a>(&self, headers: &'a HeaderMap) -> Option<&'a str> {
        let name = self.cookie_name();
        let cookies = headers.get("cookie")?.to_str().ok()?;
        let mut cookies = cookies.split("; ").filter_map(|pair| pair.split_once('='));
        cookies.find_map(|(own, value)| (own == name).then_some(value))
    }

    pub fn session(&self, headers: &HeaderMap) -> Option<&Session> {
        self.sessions.get(self.session_id(headers)?)
    }

    /// Returns the cookie to set.
    pub fn remember(&mut self, headers: &HeaderMap, session: Session) -> String {
        self.forget(headers);
        let id = Uuid::new_v4().to_string();
        let cookie = format!("{}={id}; Path=/; HttpOnly", self.cookie_name());
        self.sessions.insert(id, session);
        cookie
    }

    pub fn forget(&mut self, headers: &HeaderMap) {
        if let Some(id) = self.session_id(headers) {
            self.sessions.remove(id);
        }
    }
}
