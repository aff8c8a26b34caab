//! Step 2: a new User's Labor is the one with their Labor ID, or else their email, or else a new
//! one.

use super::world::{EMAIL, World, ada};
use crate::{
    MemberId, Rights,
    sign_in::{Identity, Outcome, RefusalCode},
};

fn ada_with_id(id: &str) -> Identity {
    Identity {
        labor_id: Some(id.into()),
        ..ada()
    }
}

#[test]
fn the_labor_with_the_email_is_theirs_whatever_its_case() {
    let mut world = World::new();
    world.add_labor("prod", "00417", " Ada@Example.COM ");

    let signed_in = world.sign_in(ada());

    assert!(signed_in.is_a_new_user());
    assert_eq!(signed_in.labors(), ["prod 00417"]);
}

#[test]
fn the_labor_id_comes_first_and_needs_no_email() {
    let mut world = World::new();
    world.add_labor("prod", "00417", "old.address@example.com");

    assert_eq!(world.sign_in(ada_with_id("00417")).labors(), ["prod 00417"]);
    assert_eq!(
        world
            .sign_in(Identity {
                email: None,
                ..ada_with_id("00417")
            })
            .labors(),
        ["prod 00417"]
    );
}

#[test]
fn a_labor_id_that_no_one_has_leaves_it_to_the_email() {
    let mut world = World::new();
    world.add_labor("prod", "00900", EMAIL);

    assert_eq!(world.sign_in(ada_with_id("00417")).labors(), ["prod 00900"]);
}

#[test]
fn an_id_and_an_email_on_different_labors_are_ambiguous() {
    let mut world = World::new();
    world.add_labor("prod", "00417", "bo@example.com");
    world.add_labor("prod", "00900", EMAIL);

    assert_eq!(
        world.sign_in(ada_with_id("00417")).refusal(),
        Some(RefusalCode::LaborIdConflict)
    );
}

#[test]
fn a_repeated_id_matches_only_with_the_email() {
    let mut world = World::new();
    world.add_labor("prod", "00417", "bo@example.com");
    world.add_labor("prod", "00417", "cy@example.com");
    assert_eq!(
        world.sign_in(ada_with_id("00417")).refusal(),
        Some(RefusalCode::LaborIdConflict)
    );

    world.add_labor("prod", "00417", EMAIL);
    assert_eq!(world.sign_in(ada_with_id("00417")).labors(), ["prod 00417"]);
}

#[test]
fn two_active_labors_with_the_email_are_ambiguous() {
    let mut world = World::new();
    world.add_labor("prod", "00417", EMAIL);
    world.add_labor("prod", "00900", EMAIL);
    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::DuplicateLaborEmail)
    );

    world.labor("prod", "00900").active = false;
    assert_eq!(world.sign_in(ada()).labors(), ["prod 00417"]);
}

#[test]
fn a_leaver_gets_no_second_labor() {
    let mut world = World::new();
    world.add_labor("prod", "00417", EMAIL).active = false;

    assert_eq!(
        world.sign_in(ada()).refusal(),
        Some(RefusalCode::LaborInactive)
    );
    assert_eq!(
        world.sign_in(ada_with_id("00417")).refusal(),
        Some(RefusalCode::LaborInactive)
    );
}

#[test]
fn with_no_match_a_labor_is_created_under_their_id_or_a_free_one() {
    let mut world = World::new();
    world.add_labor("prod", "ADA", "another.ada@example.com");

    assert_eq!(
        world.sign_in(ada_with_id("00417")).labors(),
        ["prod 00417 (new)"]
    );
    assert_eq!(world.sign_in(ada()).labors(), ["prod ADA2 (new)"]);
}

#[test]
fn none_is_created_unless_the_rule_allows_it() {
    let mut world = World::new();
    world.provider().access_rules[0].create_labor = false;

    assert_eq!(world.sign_in(ada()).refusal(), Some(RefusalCode::NoLabor));
}

#[test]
fn none_is_created_unless_the_rights_allow_it() {
    let mut world = World::new();
    world.database("prod").rights = Rights::Link;

    assert_eq!(world.sign_in(ada()).refusal(), Some(RefusalCode::NoLabor));
}

#[test]
fn with_entity_matching_off_a_second_labor_is_created_and_support_is_told() {
    let mut world = World::new();
    world.switches().match_email_in_entity = false;
    world.add_labor("prod", "00417", EMAIL);

    let signed_in = world.sign_in(ada());

    assert_eq!(signed_in.labors(), ["prod ADA (new)"]);
    assert_eq!(signed_in.concerns(), ["POSSIBLE_DUPLICATE"]);
}

#[test]
fn the_user_adopts_the_keys_on_a_mapped_row() {
    let mut world = World::new();
    world.map_production();
    let guid = uuid::Uuid::from_u128(77);
    let labor = world.add_labor("prod", "00417", EMAIL);
    labor.user_guid = Some(guid.to_string());
    labor.member_id = Some(77);

    let signed_in = world.sign_in(ada());

    assert_eq!(signed_in.outcome(), Outcome::Created(MemberId(77)));
    assert_eq!(signed_in.edited_user(MemberId(77)).unwrap().user_guid, guid);
}
