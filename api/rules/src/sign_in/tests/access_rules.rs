//! Which databases a new User gets, and what a refusal in one of them costs.

use super::world::{EMAIL, World, access_to, ada};
use crate::{
    AccessRule,
    sign_in::{Identity, RefusalCode},
};

fn with_both_databases() -> World {
    let mut world = World::new();
    world.provider().access_rules = vec![access_to("test"), access_to("prod")];
    world
}

fn for_group(group: &str) -> AccessRule {
    AccessRule {
        group: Some(group.to_owned()),
        ..access_to("prod")
    }
}

#[test]
fn no_rule_gives_no_access() {
    let mut world = World::new();
    world.provider().access_rules.clear();

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::NoDatabase)
    );
}

#[test]
fn a_rule_for_a_group_is_for_its_members_whatever_the_case() {
    let mut world = World::new();
    world.provider().access_rules = vec![for_group("Technicians")];
    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::NoDatabase)
    );

    let technician = Identity {
        groups: Some(vec!["TECHNICIANS".to_owned()]),
        ..ada()
    };
    assert_eq!(world.sign_in(technician).labors(), ["prod ADA (new)"]);
}

#[test]
fn groups_that_could_not_be_listed_are_not_guessed() {
    let mut world = World::new();
    world.provider().access_rules.push(for_group("Technicians"));

    assert_eq!(
        world
            .sign_in(Identity {
                groups: None,
                ..ada()
            })
            .refusal(),
        Some(RefusalCode::GroupsUnknown)
    );
}

#[test]
fn each_database_is_matched_by_itself_and_production_comes_first() {
    let mut world = with_both_databases();
    world.add_labor("test", "T-1", EMAIL);

    assert_eq!(
        world.sign_in(ada()).labors(),
        ["prod ADA (new)", "test T-1"]
    );
}

#[test]
fn a_refusal_in_production_refuses_everything() {
    let mut world = with_both_databases();
    world.add_labor("prod", "00417", EMAIL).active = false;

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::LaborInactive)
    );
}

#[test]
fn a_refusal_in_test_skips_that_database_and_support_is_told() {
    let mut world = with_both_databases();
    world.add_labor("test", "00417", EMAIL).active = false;

    let signed_in = world.sign_in(ada());

    assert_eq!(signed_in.labors(), ["prod ADA (new)"]);
    assert_eq!(signed_in.concerns(), ["DATABASE_SKIPPED"]);
}

#[test]
fn a_refusal_in_their_only_database_refuses_everything() {
    let mut world = World::new();
    world.provider().access_rules = vec![access_to("test")];
    world.add_labor("test", "00417", EMAIL).active = false;

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::LaborInactive)
    );
}

#[test]
fn the_same_holds_for_a_database_that_is_down() {
    let mut world = with_both_databases();
    world.take_down("test");
    assert_eq!(world.sign_in(ada()).labors(), ["prod ADA (new)"]);

    world.take_down("prod");
    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::DatabaseUnavailable)
    );
}

#[test]
fn the_same_holds_for_what_a_database_itself_refuses() {
    let mut world = with_both_databases();
    world.refuse_writes_in("test");
    assert_eq!(world.sign_in(ada()).labors(), ["prod ADA (new)"]);

    world.refuse_writes_in("prod");
    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::DatabaseRefused)
    );
}
