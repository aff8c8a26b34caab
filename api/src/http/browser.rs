//! What a request says of who sent it: cookies, origin and address.

use std::net::{IpAddr, SocketAddr};

use axum::{
    extract::Request,
    http::{HeaderMap, Method},
    middleware::Next,
    response::{IntoResponse, Response},
};
use rules::ErrorCode;

use super::{Server, Shared, cookies::SESSION, onward::Onward, pages::ErrorPage};
use crate::{
    Error, Result,
    access::{Caller, Credential},
    store::Visit,
};

/// Blank parameters are left out.
pub fn with_query<'a>(
    path: &str,
    parameters: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> String {
    let filled = parameters
        .into_iter()
        .filter(|(_, value)| !value.is_empty());
    let query = url::form_urlencoded::Serializer::new(String::new())
        .extend_pairs(filled)
        .finish();
    if query.is_empty() {
        path.to_owned()
    } else {
        format!("{path}?{query}")
    }
}

pub fn header<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}

pub fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = header(headers, "authorization")?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

impl Server {
    pub fn is_https(&self) -> bool {
        self.site.public_url.starts_with("https:")
    }

    /// For pages, which go by the cookie alone.
    pub async fn visitor(&self, headers: &HeaderMap) -> Result<Caller> {
        let session = self.read_cookie(headers, SESSION);
        let credential = match &session {
            Some(session) => Credential::Session(session),
            None => Credential::None,
        };
        Caller::identify(&self.actions, credential).await
    }

    /// For the API. A browser sends the cookie by itself, so it counts only from our own pages.
    pub async fn caller(&self, headers: &HeaderMap) -> Result<Caller> {
        if let Some(token) = bearer(headers) {
            let caller = Caller::identify(&self.actions, Credential::Bearer(token)).await?;
            if let Some(origin) = header(headers, "origin")
                && let Some(live_grant) = caller.application()
                && !live_grant.application.has_origin(origin)
            {
                let message = "This token is for an application on another origin.";
                return Err(Error::new(ErrorCode::Forbidden, message));
            }
            return Ok(caller);
        }
        if self.read_cookie(headers, SESSION).is_some() {
            self.must_be_our_page(headers)?;
        }
        self.visitor(headers).await
    }

    fn must_be_our_page(&self, headers: &HeaderMap) -> Result {
        let is_ours = match (header(headers, "origin"), header(headers, "sec-fetch-site")) {
            (_, Some("same-origin")) => true,
            (Some(origin), _) => self.is_our_origin(origin, headers),
            (None, site) => site.is_none_or(|site| site == "none"),
        };
        if !is_ours {
            let message = "This request came from another site.";
            return Err(Error::new(ErrorCode::Forbidden, message));
        }
        Ok(())
    }

    /// Without TLS, the host that the request was sent to counts too.
    fn is_our_origin(&self, origin: &str, headers: &HeaderMap) -> bool {
        if origin == self.site.public_url {
            return true;
        }
        let Some(host) = origin.strip_prefix("http://") else {
            return false;
        };
        !self.is_https() && header(headers, "host") == Some(host)
    }

    /// For the sign-in log.
    pub fn visit(&self, peer: SocketAddr, headers: &HeaderMap, next: &Onward) -> Visit {
        self.actions
            .visit(self.client_address(peer, headers), next.client_id())
    }

    /// The nearest address that is not one of our own proxies.
    pub fn client_address(&self, peer: SocketAddr, headers: &HeaderMap) -> IpAddr {
        let lines = headers
            .get_all("x-forwarded-for")
            .iter()
            .filter_map(|line| line.to_str().ok());
        let mut forwarded = lines.flat_map(|line| line.split(',')).rev();
        let mut address = peer.ip().to_canonical();
        let proxies = &self.site.trusted_proxies;
        while proxies.iter().any(|range| range.contains(&address))
            && let Some(hop) = forwarded.next().and_then(parse_hop)
        {
            address = hop.to_canonical();
        }
        address
    }
}

/// Some proxies write the port as well.
fn parse_hop(text: &str) -> Option<IpAddr> {
    let text = text.trim();
    let with_port = || text.parse::<SocketAddr>().ok().map(|hop| hop.ip());
    text.parse::<IpAddr>().ok().or_else(with_port)
}

pub async fn refuse_foreign_forms(server: Shared, request: Request, next: Next) -> Response {
    match server.must_be_our_page(request.headers()) {
        Err(foreign) if request.method() == Method::POST => {
            ErrorPage::from(foreign).into_response()
        }
        _ => next.run(request).await,
    }
}
