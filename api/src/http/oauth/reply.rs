//! The way back to an application, with a code or an error.

use askama::Template;
use axum::{
    http::StatusCode,
    response::{IntoResponse, Redirect},
};
use url::{Url, form_urlencoded::Serializer};

use super::Parameters;
use crate::{
    Error, Result,
    http::pages::{Page, render},
    store::secrets::random_token,
};

#[derive(Clone, Copy)]
enum Mode {
    Query,
    Fragment,
    FormPost,
}

pub struct Reply<'a> {
    redirect_uri: Url,
    /// None if they asked for one that there is not.
    mode: Option<Mode>,
    issuer: &'a str,
    state: Option<&'a str>,
}

#[derive(Template)]
#[template(path = "post_back.html")]
struct PostBack<'a> {
    address: &'a Url,
    fields: &'a [(&'a str, &'a str)],
    nonce: &'a str,
}

impl<'a> Reply<'a> {
    /// For a request whose redirect URI is known to be registered.
    pub fn to(request: &'a Parameters, issuer: &'a str) -> Result<Self> {
        let mode = match request.given("response_mode") {
            "" | "query" => Some(Mode::Query),
            "fragment" => Some(Mode::Fragment),
            "form_post" => Some(Mode::FormPost),
            _ => None,
        };
        Ok(Self {
            redirect_uri: Url::parse(request.given("redirect_uri")).map_err(Error::internal)?,
            mode,
            issuer,
            state: request.optional("state"),
        })
    }

    pub fn has_known_mode(&self) -> bool {
        self.mode.is_some()
    }

    pub fn refuse(&self, error: &str, why: &str) -> Page {
        self.send(&[("error", error), ("error_description", why)])
    }

    pub fn send(&self, answer: &[(&str, &str)]) -> Page {
        let mut fields = answer.to_vec();
        fields.push(("iss", self.issuer));
        fields.extend(self.state.map(|state| ("state", state)));
        let mut url = self.redirect_uri.clone();
        match self.mode.unwrap_or(Mode::Query) {
            Mode::Query => drop(url.query_pairs_mut().extend_pairs(fields)),
            Mode::Fragment => {
                let fragment = Serializer::new(String::new()).extend_pairs(fields).finish();
                url.set_fragment(Some(&fragment));
            }
            Mode::FormPost => return self.post(&fields),
        }
        Ok(Redirect::to(url.as_str()).into_response())
    }

    /// The application itself may frame this page, as it does to renew a sign-in in silence.
    fn post(&self, fields: &[(&str, &str)]) -> Page {
        let nonce = random_token()?;
        let origin = self.redirect_uri.origin();
        let framer = if origin.is_tuple() {
            origin.ascii_serialization()
        } else {
            "'none'".to_owned()
        };
        let policy = format!(
            "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'self'; img-src 'self'; \
             base-uri 'none'; frame-ancestors {framer}"
        );
        // Under the usual policy, the post would say `Origin: null`.
        let headers = [
            ("content-security-policy", policy.as_str()),
            ("referrer-policy", "strict-origin"),
        ];
        let page = PostBack {
            address: &self.redirect_uri,
            fields,
            nonce: &nonce,
        };
        Ok((headers, render(StatusCode::OK, &page)).into_response())
    }
}
