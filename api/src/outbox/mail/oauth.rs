//! Access tokens for XOAUTH2, by the client credentials grant.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A token is not used in the last of its life.
const MARGIN: Duration = Duration::from_secs(120);
const LONGEST_KEPT: Duration = Duration::from_secs(3600);

/// How LaborLink is registered with whoever issues the mail server's tokens.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct MailOAuth {
    pub token_url: String,
    pub client_id: String,
    pub client_secret: Option<String>,
    pub scope: String,
}

pub struct AccessToken {
    pub value: String,
    issued_to: MailOAuth,
    good_until: Instant,
}

impl MailOAuth {
    /// The one that was kept, if it will still do. The error is a clause for the administrator.
    pub async fn token(&self, kept: Option<AccessToken>) -> Result<AccessToken, String> {
        match kept {
            Some(kept) if kept.issued_to == *self && kept.good_until > Instant::now() => Ok(kept),
            _ => self.fetch().await,
        }
    }

    async fn fetch(&self) -> Result<AccessToken, String> {
        let form = [
            ("grant_type", "client_credentials"),
            ("client_id", &self.client_id),
            ("client_secret", self.client_secret.as_deref().unwrap_or("")),
            ("scope", &self.scope),
        ];
        let unreachable = |error: reqwest::Error| {
            let cause = crate::web::root_cause(&error);
            format!("the token URL cannot be reached: {cause}")
        };
        let client = crate::web::client().map_err(|error| error.to_string())?;
        let request = client.post(&self.token_url).form(&form);
        let response = request.send().await.map_err(unreachable)?;
        let status = response.status();
        let body = response.bytes().await.map_err(unreachable)?;
        let answer: Value = serde_json::from_slice(&body).unwrap_or_default();

        let Some(token) = answer["access_token"].as_str() else {
            let said = answer["error_description"].as_str();
            let said = said.or(answer["error"].as_str()).unwrap_or("no token");
            let line = said.split(char::is_control).next().unwrap_or_default();
            let line: String = line.chars().take(300).collect();
            return Err(format!("the token URL answered {status}: {line}"));
        };
        let life = &answer["expires_in"];
        let seconds = life.as_u64().or_else(|| life.as_str()?.parse().ok());
        let life = Duration::from_secs(seconds.unwrap_or_default()).min(LONGEST_KEPT);
        Ok(AccessToken {
            value: token.to_owned(),
            issued_to: self.clone(),
            good_until: Instant::now() + life.saturating_sub(MARGIN),
        })
    }
}
