//! What the rules make of an identity.

use leptos::prelude::*;

use super::user_link;
use crate::{
    api::{Decision, Notice, SignInOutcome},
    words::{cause, code},
};

pub fn verdict(decision: &Decision) -> AnyView {
    let (tone, headline) = match (decision.outcome, &decision.refusal) {
        (_, Some(refusal)) => (
            "bad",
            format!(
                "Refused: {}",
                cause(&code(refusal.code)).0.to_lowercase().replace("labor id", "Labor ID")
            ),
        ),
        (SignInOutcome::Returning, _) => ("good", "Gets in, as a returning User".to_owned()),
        (SignInOutcome::Migrated, _) => ("good", "Gets in, and joins an existing User".to_owned()),
        _ => ("good", "Gets in, as a new User".to_owned()),
    };
    view! {
        <div class=format!("note verdict {tone}")>
            <strong>{headline}</strong>
            {decision.refusal.as_ref().map(|refusal| view! { <p>"“"{refusal.message.clone()}"”"</p> })}
            {decision.user.as_ref().map(|user| view! { <p>{user_link(user.member_id, &user.name)}", member "{user.member_id}</p> })}
        </div>
    }
    .into_any()
}

pub fn trace(lines: &[Notice]) -> AnyView {
    let line = |line: &Notice| view! { <li class:refused=line.message.starts_with("Refused")>{line.message.clone()}</li> };
    view! { <ol class="trace">{lines.iter().map(line).collect_view()}</ol> }.into_any()
}
