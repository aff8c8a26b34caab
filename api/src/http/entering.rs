//! The end of any sign-in: a session, or a page that says why not.

use axum::{
    extract::Query,
    http::HeaderMap,
    response::{IntoResponse, Redirect},
};
use chrono::{TimeDelta, Utc};
use rules::ProviderKey;
use serde::{Deserialize, Serialize};

use super::{
    Server, Shared,
    browser::with_query,
    cookies::{Cookies, SESSION},
    onward::Onward,
    pages::{ErrorPage, Page},
};
use crate::{actions::Admission, store::Time};

pub const REFUSED: &str = "/refused";
/// Where a second factor is shown, or set up.
pub const NEXT_STEP: &str = "/sign-in/second-factor";
/// It names a person, and stays in the history of a browser that others use.
const REFUSAL_SHOWN_FOR: TimeDelta = TimeDelta::hours(24);

#[derive(Serialize, Deserialize)]
struct KeptPage {
    page: ErrorPage,
    until: Time,
}

impl Server {
    /// Once it is decided, whoever was signed in before is not any more. `asked` is the provider that was made
    /// to ask who is there.
    pub async fn enter(
        &self,
        headers: &HeaderMap,
        admission: Admission,
        next: &Onward,
        asked: Option<&ProviderKey>,
    ) -> Page {
        let mut cookies = self.cookies(headers);
        let earlier = self.read_cookie(headers, SESSION);
        match admission {
            Admission::Admitted(session) => {
                self.metrics.signed_in("ADMITTED".to_owned());
                let mut token = session.token.clone();
                if let Some(earlier) = earlier {
                    if self.actions.renew_session(&earlier, &session).await? {
                        token = earlier;
                    } else {
                        cookies.note_leaving();
                    }
                }
                let limits = self.actions.session_limits();
                match asked {
                    // If the browser is closed and the session idles out, no other cookie tells.
                    _ if limits.idle_minutes.is_some() => cookies.ask_next_time(),
                    Some(provider) => cookies.note_asked(provider),
                    None => {}
                }
                cookies.sign_in(token, session.member);
                Ok((cookies.jar, Redirect::to(&next.after_sign_in())).into_response())
            }
            Admission::HalfWay(half) => {
                cookies.stop_half_way(&half)?;
                Ok((cookies.jar, Redirect::to(&next.by_way_of(NEXT_STEP))).into_response())
            }
            Admission::Refused(refusal, reference) => {
                self.metrics.signed_in(refusal.code().to_string());
                if let Some(earlier) = earlier {
                    self.actions.sign_out(&earlier).await?;
                }
                // Their provider's session lives on, and would give the next person this refusal.
                cookies.hand_over();
                self.turn_away(cookies, ErrorPage::refused(&refusal, reference), next)
            }
        }
    }

    /// At an address of its own, since what led to it cannot be sent again by a reload.
    pub fn turn_away(&self, cookies: Cookies, page: ErrorPage, next: &Onward) -> Page {
        let kept = KeptPage {
            page: page.on_the_way(next),
            until: Utc::now() + REFUSAL_SHOWN_FOR,
        };
        let sealed = self.actions.sealer().seal_for_url(REFUSED, &kept)?;
        let address = with_query(REFUSED, [("why", sealed.as_str())]);
        Ok((cookies.jar, Redirect::to(&address)).into_response())
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct RefusedParameters {
    why: String,
}

pub async fn refused(server: Shared, Query(parameters): Query<RefusedParameters>) -> Page {
    let sealer = server.actions.sealer();
    match sealer.open_from_url::<KeptPage>(REFUSED, &parameters.why) {
        Some(kept) if kept.until > Utc::now() => Err(kept.page),
        _ => Ok(Redirect::to("/sign-in").into_response()),
    }
}
