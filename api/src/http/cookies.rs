//! What a browser is given to keep. Several people may share it, one after the other.

use axum::http::HeaderMap;
use axum_extra::extract::cookie::{Cookie, CookieJar, SameSite};
use rules::{DatabaseKey, MemberId, ProviderKey, input::Field};

use super::Server;
use crate::{Result, actions::HalfSignIn, providers::ATTEMPT_LIFE, store::secrets::random_token};

pub const SESSION: &str = "laborlink_session";
/// Ties a form, or a sign-in at a provider, to the browser that began it. It ends when someone
/// leaves, and with it whatever they had begun in another tab.
pub const BROWSER: &str = "laborlink_browser";
/// A sign-in whose password was right, and whose second factor is still to come. It is sealed.
const HALF_WAY: &str = "laborlink_half_way";
/// Someone has left this browser, and any provider may still take the next person for them. It
/// lists the providers that have asked who is there since, each followed by a dot.
const LEFT: &str = "laborlink_left";
/// The database that a link named, until an application asks for one. After a dot comes the Member
/// ID of whoever followed the link, once that is known, or nothing if it cannot be.
const WANTED_DATABASE: &str = "laborlink_database";

impl Server {
    /// With the prefix, no other host of the company's domain can plant the cookie.
    fn cookie_name(&self, name: &str) -> String {
        let prefix = if self.is_https() { "__Host-" } else { "" };
        format!("{prefix}{name}")
    }

    pub fn read_cookie(&self, headers: &HeaderMap, name: &str) -> Option<String> {
        CookieJar::from_headers(headers)
            .get(&self.cookie_name(name))
            .map(|cookie| cookie.value().to_owned())
    }

    pub fn cookies(&self, headers: &HeaderMap) -> Cookies<'_> {
        Cookies {
            server: self,
            jar: CookieJar::from_headers(headers),
        }
    }
}

/// What a link to the front page has named.
pub struct WantedDatabase {
    pub key: DatabaseKey,
    /// False if the link may have been followed by whoever was there before.
    pub is_theirs: bool,
}

/// Those that came with a request, and the changes that go back with the answer.
pub struct Cookies<'a> {
    server: &'a Server,
    pub jar: CookieJar,
}

impl Cookies<'_> {
    pub fn get(&self, name: &str) -> Option<&str> {
        let cookie = self.jar.get(&self.server.cookie_name(name))?;
        Some(cookie.value()).filter(|value| !value.is_empty())
    }

    /// Lax, not Strict: the browser comes back from the provider by a link from another site.
    fn make(&self, name: &str, value: String) -> Cookie<'static> {
        Cookie::build((self.server.cookie_name(name), value))
            .path("/")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(self.server.is_https())
            .build()
    }

    fn put(&mut self, cookie: Cookie<'static>) {
        self.jar = std::mem::take(&mut self.jar).add(cookie);
    }

    fn remove(&mut self, name: &str) {
        let cookie = self.make(name, String::new());
        self.jar = std::mem::take(&mut self.jar).remove(cookie);
    }

    /// Kept if there is one, so that two tabs can sign in at once.
    pub fn browser(&mut self) -> Result<String> {
        if let Some(kept) = self.get(BROWSER) {
            return Ok(kept.to_owned());
        }
        let new = random_token()?;
        self.put(self.make(BROWSER, new.clone()));
        Ok(new)
    }

    pub fn sign_in(&mut self, session: String, member: MemberId) {
        self.put(self.make(SESSION, session));
        self.remove(HALF_WAY);
        let unclaimed = self.get(WANTED_DATABASE).filter(|key| !key.contains('.'));
        if let Some(key) = unclaimed.map(str::to_owned) {
            self.want_database(&key, Some(member));
        }
    }

    pub fn stop_half_way(&mut self, half: &HalfSignIn) -> Result {
        let sealed = self.server.actions.sealer().seal_for_url(HALF_WAY, half)?;
        self.put(self.make(HALF_WAY, sealed));
        Ok(())
    }

    pub fn half_way(&self) -> Option<HalfSignIn> {
        self.server
            .actions
            .sealer()
            .open_from_url(HALF_WAY, self.get(HALF_WAY)?)
    }

    pub fn sign_out(&mut self) {
        self.remove(SESSION);
        self.remove(HALF_WAY);
        self.forget_wanted_database();
        self.note_leaving();
    }

    /// A sign-out after which the link's database may still be meant, as by "Not you?" or a retry.
    pub fn hand_over(&mut self) {
        let wanted = self
            .get(WANTED_DATABASE)
            .and_then(|value| value.split('.').next());
        let wanted = wanted.map(|key| format!("{key}."));
        self.sign_out();
        if let Some(value) = wanted {
            self.put_wanted(value);
        }
    }

    pub fn note_leaving(&mut self) {
        self.remove(BROWSER);
        self.ask_next_time();
    }

    /// It outlasts the browser's run, as a provider's own cookie may.
    fn put_left(&mut self, list: String) {
        let mut cookie = self.make(LEFT, list);
        cookie.make_permanent();
        self.put(cookie);
    }

    pub fn ask_next_time(&mut self) {
        self.put_left(".".to_owned());
    }

    /// Whether its session may be that of someone who has left.
    pub fn must_ask(&self, provider: &ProviderKey) -> bool {
        let has_asked = |list: &str| list.split('.').any(|key| key == provider.as_str());
        self.get(LEFT).is_some_and(|list| !has_asked(list))
    }

    pub fn note_asked(&mut self, provider: &ProviderKey) {
        if self.must_ask(provider) {
            let list = self.get(LEFT).unwrap_or_default();
            self.put_left(format!("{list}{provider}."));
        }
    }

    pub fn want_database(&mut self, key: &str, member: Option<MemberId>) {
        if let Ok(key) = Field::new("", "").key(&key.trim().to_lowercase()) {
            let whose = member.map(|member| format!(".{member}"));
            self.put_wanted(key + &whose.unwrap_or_default());
        }
    }

    /// It lasts as long as a sign-in may take.
    fn put_wanted(&mut self, value: String) {
        let mut cookie = self.make(WANTED_DATABASE, value);
        let life = ATTEMPT_LIFE.to_std().unwrap_or_default();
        cookie.set_max_age(Some(life.try_into().unwrap_or_default()));
        self.put(cookie);
    }

    pub fn wanted_database(&self, member: MemberId) -> Option<WantedDatabase> {
        let (key, whose) = self.get(WANTED_DATABASE)?.split_once('.')?;
        let is_theirs = whose == member.to_string();
        (is_theirs || whose.is_empty()).then(|| WantedDatabase {
            key: key.into(),
            is_theirs,
        })
    }

    pub fn forget_wanted_database(&mut self) {
        self.remove(WANTED_DATABASE);
    }
}
