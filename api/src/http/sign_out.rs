//! Signing out of LaborLink, and of the provider if it is set up for that.

use axum::{
    Form,
    extract::{Query, rejection::FormRejection},
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Redirect},
};
use serde::Deserialize;
use url::Url;

use super::{
    Server, Shared,
    browser::with_query,
    cookies::SESSION,
    onward::Onward,
    pages::{Page, render},
    sign_in::SignIn,
};
use crate::{Error, Result, providers::SIGNED_OUT};

/// Where someone is to go once they are signed out.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Afterwards {
    pub client_id: String,
    pub post_logout_redirect_uri: String,
    pub state: String,
    /// For "Not you?".
    pub next: Onward,
}

impl Server {
    pub async fn leave(&self, headers: &HeaderMap, afterwards: &Afterwards) -> Page {
        let at_provider = match self.read_cookie(headers, SESSION) {
            Some(session) => self.actions.sign_out(&session).await?,
            None => None,
        };
        let mut address = self.address_afterwards(afterwards).await?;
        if let Some(session) = at_provider {
            let state = self.actions.sealer().seal_for_url(SIGNED_OUT, &address)?;
            let by_provider = self.providers.sign_out(&session, &state).await;
            address = by_provider.map_or(address, String::from);
        }
        let mut cookies = self.cookies(headers);
        match afterwards.next.path() {
            Some(_) => cookies.hand_over(),
            None => cookies.sign_out(),
        }
        Ok((cookies.jar, Redirect::to(&address)).into_response())
    }

    async fn address_afterwards(&self, afterwards: &Afterwards) -> Result<String> {
        if let Some(path) = afterwards.next.path() {
            return Ok(path.to_owned());
        }
        let uri = &afterwards.post_logout_redirect_uri;
        let application = self.issuer.application(&afterwards.client_id).await?;
        if application.as_ref().is_some_and(|own| own.has_address(uri)) {
            let mut url = Url::parse(uri).map_err(Error::internal)?;
            if !afterwards.state.is_empty() {
                url.query_pairs_mut()
                    .append_pair("state", &afterwards.state);
            }
            return Ok(url.into());
        }

        let application = application.filter(|own| own.start_url.is_some());
        let next = application.map(|own| Onward::opening(&own.client_id));
        let next = next.unwrap_or_default();
        let unregistered = if uri.is_empty() { "" } else { "true" };
        let query = [("next", next.text()), ("unregistered", unregistered)];
        Ok(with_query(SIGNED_OUT, query))
    }
}

/// A post with no form at all signs out too.
pub async fn sign_out(
    server: Shared,
    headers: HeaderMap,
    form: Result<Form<Afterwards>, FormRejection>,
) -> Page {
    let afterwards = form.map(|form| form.0).unwrap_or_default();
    server.leave(&headers, &afterwards).await
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct SignedOutParameters {
    /// Back from the provider: where to go on to, sealed.
    state: String,
    next: Onward,
    /// An application has named an address that it may not send people to.
    unregistered: bool,
}

/// The sign-in page, so that the next person can start where the last one left off.
pub async fn signed_out(
    server: Shared,
    headers: HeaderMap,
    Query(parameters): Query<SignedOutParameters>,
) -> Page {
    let sealer = server.actions.sealer();
    if let Some(address) = sealer.open_from_url::<String>(SIGNED_OUT, &parameters.state) {
        return Ok(Redirect::to(&address).into_response());
    }
    // An old tab must not say so of whoever has signed in since.
    if server.visitor(&headers).await?.user().is_some() {
        return Ok(Redirect::to("/signed-in").into_response());
    }
    let page = SignIn {
        has_signed_out: true,
        has_no_way_back: parameters.unregistered,
        ..server.sign_in_page(parameters.next).await?
    };
    Ok(render(StatusCode::OK, &page))
}
