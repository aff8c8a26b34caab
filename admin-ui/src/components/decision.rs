//! What the rules make of an identity.

use leptos::prelude::*;

use super::records::user_link;
use crate::{
    api::{
        Notice,
        sign_in::{Decision, SignInOutcome},
    },
    words::{cause, code},
};

pub fn decision_summary(decision: &Decision) -> AnyView {
    let (tone, headline) = match (decision.outcome, &decision.refusal) {
        (_, Some(refusal)) => {
            let title = cause(&code(refusal.code)).title;
            let why = title.to_lowercase().replace("labor id", "Labor ID");
            ("bad", format!("Refused: {why}"))
        }
        (SignInOutcome::Returning, _) => ("good", "Gets in, as a returning User".to_owned()),
        (SignInOutcome::Migrated, _) => ("good", "Gets in, and joins an existing User".to_owned()),
        _ => ("good", "Gets in, as a new User".to_owned()),
    };
    let message = decision
        .refusal
        .as_ref()
        .map(|refusal| view! { <p>"“"{refusal.message.clone()}"”"</p> });
    let user = decision.user.as_ref().map(|user| {
        view! { <p>{user_link(user.member_id, &user.name)}", member "{user.member_id}</p> }
    });
    view! {
        <div class=format!("note verdict {tone}")>
            <strong>{headline}</strong>
            {message}
            {user}
        </div>
    }
    .into_any()
}

pub fn trace(lines: &[Notice]) -> AnyView {
    let line = |line: &Notice| {
        // The code does not tell: a database that was only skipped has the same ones.
        let refused = line.message.starts_with("Refused");
        view! { <li class:refused=refused>{line.message.clone()}</li> }
    };
    view! { <ol class="trace">{lines.iter().map(line).collect_view()}</ol> }.into_any()
}
