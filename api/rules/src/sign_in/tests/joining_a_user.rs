//! Step 1: with registration matching on, the one active User with the email gains the login.

use super::world::{EMAIL, World, ada};
use crate::{
    Edit, Role,
    sign_in::{Identity, Outcome, RefusalCode},
};

fn matching_users() -> World {
    let mut world = World::new();
    world.switches().match_email_in_registration = true;
    world
}

#[test]
fn the_user_keeps_their_labors_and_loses_their_password() {
    let mut world = matching_users();
    let member = world.add_ada_at("old");

    let signed_in = world.sign_in(ada());

    assert_eq!(signed_in.outcome(), Outcome::Migrated(member));
    let edits: Vec<&Edit> = signed_in.plan.edits().collect();
    assert!(matches!(edits[..], [Edit::Login(_), Edit::WipePassword(_)]));
}

#[test]
fn a_provider_can_override_the_switch() {
    let mut world = matching_users();
    world.add_ada_at("old");
    world.provider().overrides.match_email_in_registration = Some(false);

    assert!(world.sign_in(ada()).is_a_new_user());
}

#[test]
fn with_no_such_user_a_new_one_is_made() {
    let world = matching_users();

    assert!(world.sign_in(ada()).is_a_new_user());
}

#[test]
fn two_active_users_with_the_email_are_ambiguous() {
    let mut world = matching_users();
    let member = world.add_ada_at("old");
    let namesake = world.add_user(EMAIL);
    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::DuplicateUserEmail)
    );

    world.user(namesake).active = false;
    assert_eq!(world.sign_in(ada()).outcome(), Outcome::Migrated(member));
}

#[test]
fn a_disabled_user_does_not_come_back_through_a_new_provider() {
    let mut world = matching_users();
    let member = world.add_ada_at("old");
    world.user(member).active = false;

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::UserDisabled)
    );
}

#[test]
fn nor_does_one_whose_labor_is_inactive() {
    let mut world = matching_users();
    world.add_ada_at("old");
    world.labor("prod", "00417").active = false;

    assert_eq!(world.sign_in(ada()).refusal(), Some(RefusalCode::NoLabor));
}

#[test]
fn an_email_is_no_way_into_a_staff_account() {
    let mut world = matching_users();
    let member = world.add_ada_at("old");
    world.user(member).role = Some(Role::Support);

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::StaffAccount)
    );
}

#[test]
fn a_second_subject_at_one_provider_is_someone_else() {
    let mut world = matching_users();
    world.add_ada_at("new");

    assert_eq!(
        world
            .sign_in(Identity {
                subject: "a successor".to_owned(),
                ..ada()
            })
            .refusal(),
        Some(RefusalCode::SecondLoginAtProvider)
    );
}

#[test]
fn a_sign_up_is_taken_over_and_gets_its_labor() {
    let mut world = matching_users();
    let member = world.add_sign_up(EMAIL);
    world.add_labor("prod", "00417", EMAIL);

    let signed_in = world.sign_in(ada());

    assert_eq!(signed_in.outcome(), Outcome::Migrated(member));
    assert_eq!(signed_in.labors(), ["prod 00417"]);
}

#[test]
fn a_sign_up_does_not_count_against_a_real_user() {
    let mut world = matching_users();
    world.add_sign_up(EMAIL);
    let member = world.add_ada_at("old");

    assert_eq!(world.sign_in(ada()).outcome(), Outcome::Migrated(member));
}
