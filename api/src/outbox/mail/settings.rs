//! The mail server, and how LaborLink signs in there.

use lettre::message::Mailbox;
use rules::{
    Problem, SecretName,
    input::{Field, MAX_SUBJECT, is_secure},
};
use serde::{Deserialize, Serialize};
use url::Url;

use super::MailOAuth;
use crate::{Result, store::Store};

#[derive(Clone, Serialize, Deserialize)]
pub struct MailSettings {
    pub host: String,
    pub port: u16,
    /// STARTTLS, or on port 465 TLS from the start.
    pub tls: bool,
    pub username: Option<String>,
    pub password: Option<String>,
    /// In place of a password.
    pub oauth: Option<MailOAuth>,
    pub from: String,
}

impl MailSettings {
    pub(crate) fn load(store: &Store) -> Result<Option<Self>> {
        let Some(json) = store.secret(&SecretName::MailServer)? else {
            return Ok(None);
        };
        Ok(Some(serde_json::from_str(&json)?))
    }

    /// A password or secret that is left out is kept, as long as it goes to the same server.
    pub(crate) fn checked(mut self, old: Option<&Self>) -> Result<Self, Problem> {
        self.host = Field::new("input.host", "mail server").required(&self.host)?;
        let username = Field::new("input.username", "user name");
        self.username = username.optional(self.username.as_deref())?;
        self.password = self.password.filter(|password| !password.is_empty());
        self.oauth = match &self.oauth {
            Some(oauth) => Some(self.checked_oauth(oauth, old)?),
            None => None,
        };
        self.password = match (&self.username, &self.oauth) {
            (Some(_), None) => self.typed_or_stored_password(old)?,
            _ => None,
        };

        let is_loopback = ["localhost", "127.0.0.1", "::1"].contains(&self.host.as_str());
        if (self.password.is_some() || self.oauth.is_some()) && !self.tls && !is_loopback {
            let message = "A password or a token is sent only over TLS.";
            return Err(Problem::invalid(message).at("input.tls"));
        }
        self.from = self.from.trim().to_owned();
        if self.from.parse::<Mailbox>().is_err() {
            return Err(Problem::invalid("The sender is not an email address.").at("input.from"));
        }
        Ok(self)
    }

    fn is_at(&self, other: &Self) -> bool {
        self.host.eq_ignore_ascii_case(&other.host)
    }

    fn typed_or_stored_password(&self, old: Option<&Self>) -> Result<Option<String>, Problem> {
        match old {
            Some(old) if self.password.is_none() && old.password.is_some() => {
                if self.is_at(old) {
                    return Ok(old.password.clone());
                }
                let message = "The stored password is sent to no other server. \
                               Type the password for this one.";
                Err(Problem::invalid(message).at("input.password"))
            }
            _ => Ok(self.password.clone()),
        }
    }

    fn checked_oauth(&self, given: &MailOAuth, old: Option<&Self>) -> Result<MailOAuth, Problem> {
        if self.username.is_none() {
            let message = "With OAuth, the user name is the mailbox that mail is sent from.";
            return Err(Problem::invalid(message).at("input.username"));
        }
        if self.password.is_some() {
            let message = "Sign in with a password or with OAuth, not both.";
            return Err(Problem::invalid(message).at("input.password"));
        }
        let token_url = checked_token_url(&given.token_url)?;
        let client_id =
            Field::new("input.oauth.clientId", "client ID").required(&given.client_id)?;
        let scope = Field::new("input.oauth.scope", "scope").required(&given.scope)?;

        let secret = Field::new("input.oauth.clientSecret", "client secret");
        let typed = secret.optional_up_to(given.client_secret.as_deref(), MAX_SUBJECT)?;
        let stored = old.and_then(|old| Some((old, old.oauth.as_ref()?)));
        let client_secret = match (typed, stored) {
            (None, Some((old, stored))) if self.is_at(old) && stored.token_url == token_url => {
                stored.client_secret.clone()
            }
            (None, Some(_)) => {
                let message = "The stored secret is used for no other server or token URL. \
                               Type it again.";
                return Err(Problem::invalid(message).at(secret.path));
            }
            (typed, _) => Some(secret.present(typed)?),
        };
        Ok(MailOAuth {
            token_url,
            client_id,
            client_secret,
            scope,
        })
    }
}

fn checked_token_url(text: &str) -> Result<String, Problem> {
    let field = Field::new("input.oauth.tokenUrl", "token URL");
    let text = field.present(field.optional_up_to(Some(text), MAX_SUBJECT)?)?;
    if Url::parse(&text).is_ok_and(|url| is_secure(&url)) {
        return Ok(text);
    }
    let message = "The token URL starts with https://, or http:// on loopback.";
    Err(Problem::invalid(message).at(field.path))
}
