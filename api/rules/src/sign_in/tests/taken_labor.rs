//! Steps 3 and 4: the matching Labor has a User already.

use super::world::{EMAIL, World, access_to, ada};
use crate::{
    LaborTable, Role,
    sign_in::{Outcome, RefusalCode},
};

#[test]
fn it_moves_from_an_earlier_account_which_is_told_where_to_go() {
    let mut world = World::new();
    let member = world.add_ada_at("old");

    let signed_in = world.sign_in(ada());

    assert!(signed_in.is_a_new_user());
    assert_eq!(signed_in.labors(), ["prod 00417"]);
    let earlier = signed_in.edited_user(member).unwrap();
    assert!(!earlier.active);
    assert_eq!(earlier.moved_to, Some("new".into()));
}

#[test]
fn an_earlier_account_with_another_database_stays_active() {
    let mut world = World::new();
    let member = world.add_ada_at("old");
    world.give_labor(member, "test", "00417");

    let signed_in = world.sign_in(ada());

    assert_eq!(signed_in.labors(), ["prod 00417"]);
    assert_eq!(signed_in.edited_user(member), None);
}

#[test]
fn it_stays_if_moving_is_off() {
    let mut world = World::new();
    world.add_ada_at("old");
    world.switches().move_linked_labor = false;

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::LaborAlreadyLinked)
    );
}

#[test]
fn it_stays_with_a_disabled_user() {
    let mut world = World::new();
    let member = world.add_ada_at("old");
    world.user(member).active = false;

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::LaborAlreadyLinked)
    );
}

#[test]
fn it_stays_with_staff() {
    let mut world = World::new();
    let member = world.add_ada_at("old");
    world.user(member).role = Some(Role::Viewer);

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::LaborAlreadyLinked)
    );
}

#[test]
fn it_stays_with_a_user_who_has_another_email() {
    let mut world = World::new();
    let member = world.add_ada_at("old");
    world.user(member).email = Some("bo@example.com".to_owned());

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::LaborAlreadyLinked)
    );
}

#[test]
fn it_stays_with_a_user_who_has_another_login_at_this_provider() {
    let mut world = World::new();
    let member = world.add_ada_at("old");
    world.add_login(member, "new", "a predecessor");

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::LaborAlreadyLinked)
    );
}

#[test]
fn a_user_who_was_brought_over_from_a_mapped_table_gains_the_login() {
    let mut world = World::new();
    world.map_production();
    let member = world.add_user(EMAIL);
    world.give_labor(member, "prod", "00417");

    assert_eq!(world.sign_in(ada()).outcome(), Outcome::Migrated(member));
}

#[test]
fn an_email_in_test_is_no_way_into_the_production_labor_of_someone_else() {
    let mut world = World::new();
    world.database("test").table = Some(LaborTable::own());
    world.provider().access_rules = vec![access_to("test")];
    let member = world.add_user("bo@example.com");
    world.give_labor(member, "prod", "00900");
    world.give_labor(member, "test", "00900");
    world.labor("test", "00900").email = Some(EMAIL.to_owned());

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::LaborAlreadyLinked)
    );
}
