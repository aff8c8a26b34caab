//! A new login is matched only by an email that its provider vouches for.

use super::world::{EMAIL, World, ada};
use crate::sign_in::{EmailStatus, Identity, RefusalCode};

#[test]
fn matching_needs_an_email() {
    let world = World::new();
    assert_eq!(
        world
            .sign_in(Identity {
                email: None,
                ..ada()
            })
            .refusal(),
        Some(RefusalCode::EmailMissing)
    );
}

#[test]
fn an_email_of_which_the_provider_says_nothing_is_trusted_only_with_the_switch() {
    let mut world = World::new();
    world.add_labor("prod", "00417", EMAIL);
    let unstated = Identity {
        email_status: EmailStatus::Unstated,
        ..ada()
    };
    assert_eq!(
        world.sign_in(unstated.clone()).refusal(),
        Some(RefusalCode::EmailNotVerified)
    );

    world.provider().trust_email = true;
    assert_eq!(world.sign_in(unstated).labors(), ["prod 00417"]);
}

#[test]
fn an_email_that_the_provider_calls_unverified_is_never_trusted() {
    let mut world = World::new();
    world.provider().trust_email = true;

    assert_eq!(
        world
            .sign_in(Identity {
                email_status: EmailStatus::Unverified,
                ..ada()
            })
            .refusal(),
        Some(RefusalCode::EmailNotVerified)
    );
}

#[test]
fn with_matching_off_an_untrusted_email_is_not_stored() {
    let mut world = World::new();
    world.switches().match_email_in_entity = false;

    let signed_in = world.sign_in(Identity {
        email_status: EmailStatus::Unverified,
        ..ada()
    });

    let member = signed_in.outcome().member().unwrap();
    assert_eq!(signed_in.edited_user(member).unwrap().email, None);
}

#[test]
fn a_new_login_must_be_in_an_allowed_domain() {
    let mut world = World::new();
    world.provider().allowed_domains = vec!["example.org".to_owned()];
    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::DomainNotAllowed)
    );

    world
        .provider()
        .allowed_domains
        .push("example.com".to_owned());
    assert!(world.sign_in(ada()).is_a_new_user());
}

#[test]
fn a_private_account_under_a_company_address_is_refused() {
    let mut world = World::new();
    world.provider().allowed_domains = vec!["example.com".to_owned()];

    assert_eq!(
        world
            .sign_in(Identity {
                hosted_domain: Some(String::new()),
                ..ada()
            })
            .refusal(),
        Some(RefusalCode::DomainNotAllowed)
    );
}
