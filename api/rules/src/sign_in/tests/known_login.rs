//! A known login is its User. They need to be active, with a role or an active Labor.

use super::world::{EMAIL, World, access_to, ada};
use crate::{
    Overrides, Role,
    sign_in::{EmailStatus, Identity, Mode, Outcome, RefusalCode},
};

#[test]
fn nothing_changes_for_someone_who_returns() {
    let mut world = World::new();
    let member = world.add_ada_at("new");

    let signed_in = world.sign_in(ada());

    assert_eq!(signed_in.outcome(), Outcome::Returning(member));
    assert!(signed_in.plan.is_empty());
}

#[test]
fn a_new_name_and_email_go_to_the_user_and_never_to_the_labor() {
    let mut world = World::new();
    let member = world.add_ada_at("new");
    world.add_labor("prod", "00900", "ada.king@example.com");

    let signed_in = world.sign_in(Identity {
        name: Some("Ada King".to_owned()),
        email: Some("ada.king@example.com".to_owned()),
        ..ada()
    });

    let user = signed_in.edited_user(member).unwrap();
    assert_eq!(user.name, "Ada King");
    assert_eq!(user.email.as_deref(), Some("ada.king@example.com"));
    assert_eq!(signed_in.plan.steps.len(), 1);
}

#[test]
fn an_email_that_is_not_trusted_is_not_copied() {
    let mut world = World::new();
    let member = world.add_ada_at("new");

    let signed_in = world.sign_in(Identity {
        email: Some("boss@example.com".to_owned()),
        email_status: EmailStatus::Unverified,
        ..ada()
    });

    assert_eq!(signed_in.outcome(), Outcome::Returning(member));
    assert!(signed_in.plan.is_empty());
}

#[test]
fn subjects_are_equal_byte_for_byte_unless_the_provider_ignores_case() {
    let mut world = World::new();
    world.add_ada_at("new");
    let in_capitals = Identity {
        subject: "ADA-AT-NEW".to_owned(),
        ..ada()
    };
    assert_eq!(
        world.sign_in(in_capitals.clone()).refusal(),
        Some(RefusalCode::LaborAlreadyLinked)
    );

    world.provider().subject_ignores_case = true;
    assert!(matches!(
        world.sign_in(in_capitals).outcome(),
        Outcome::Returning(_)
    ));
}

#[test]
fn a_disabled_user_is_refused() {
    let mut world = World::new();
    let member = world.add_ada_at("new");
    world.user(member).active = false;

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::UserDisabled)
    );
}

#[test]
fn an_inactive_labor_gives_no_access() {
    let mut world = World::new();
    world.add_ada_at("new");
    world.labor("prod", "00417").active = false;

    assert_eq!(world.sign_in(ada()).refusal(), Some(RefusalCode::NoLabor));
}

#[test]
fn a_link_whose_row_has_become_someone_else_gives_no_access() {
    let mut world = World::new();
    world.add_ada_at("new");
    world.labor("prod", "00417").user_guid = Some(uuid::Uuid::from_u128(99).to_string());

    assert_eq!(world.sign_in(ada()).refusal(), Some(RefusalCode::NoLabor));
}

#[test]
fn staff_need_no_labor() {
    let mut world = World::new();
    let member = world.add_user(EMAIL);
    world.add_login(member, "new", "ada-at-new");
    world.user(member).role = Some(Role::Viewer);

    assert_eq!(world.sign_in(ada()).outcome(), Outcome::Returning(member));
}

#[test]
fn a_sign_up_waits_for_approval() {
    let mut world = World::new();
    let member = world.add_sign_up(EMAIL);
    world.add_login(member, "new", "ada-at-new");

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::AwaitingApproval)
    );
}

#[test]
fn a_database_that_is_down_refuses_only_those_who_have_no_other() {
    let mut world = World::new();
    let member = world.add_ada_at("new");
    world.take_down("prod");
    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::DatabaseUnavailable)
    );

    world.give_labor(member, "test", "00417");
    assert_eq!(world.sign_in(ada()).outcome(), Outcome::Returning(member));
}

#[test]
fn access_rules_are_not_applied_again() {
    let mut world = World::new();
    world.add_ada_at("new");
    world.provider().access_rules.push(access_to("test"));

    assert!(world.sign_in(ada()).plan.is_empty());
}

#[test]
fn a_provider_that_is_off_signs_no_one_in_but_can_be_simulated() {
    let mut world = World::new();
    let member = world.add_ada_at("new");
    world.provider().enabled = false;
    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::ProviderDisabled)
    );

    let simulated = world.sign_in_as(Mode::Simulated(Overrides::default()), ada());
    assert_eq!(simulated.outcome(), Outcome::Returning(member));
}
