//! How a refusal is put, to the person and to support.

use super::world::{EMAIL, World, ada};
use crate::sign_in::grant;

#[test]
fn the_person_is_told_why_and_which_account_they_used() {
    let mut world = World::new();
    world.provider().access_rules.clear();

    let outcome = world.sign_in(ada()).outcome();

    assert_eq!(
        outcome.refusal().unwrap().message(Some("K7Q2-9X")),
        "We could not set up your account (ada@example.com): you have not been given access to \
         any database. Please contact your administrator and quote the reference K7Q2-9X."
    );
}

#[test]
fn the_email_is_named_only_once() {
    let mut world = World::new();
    world.add_labor("prod", "00417", EMAIL);
    world.add_labor("prod", "00900", EMAIL);

    let outcome = world.sign_in(ada()).outcome();

    assert_eq!(
        outcome.refusal().unwrap().sentence(),
        "We could not set up your account: 2 labor records in Production share the email address \
         ada@example.com."
    );
}

#[test]
fn support_is_told_of_them_and_names_stay_as_they_are() {
    let mut world = World::new();
    world.database("test").name = "Try your luck".to_owned();
    let member = world.add_ada_at("new");
    let other = world.add_user(EMAIL);
    world.give_labor(other, "test", "T-1");

    let (tally, _) = world.run(|draft| grant(draft, &[member], &"test".into()));

    assert_eq!(
        tally.skipped[0].message,
        "Ada Okafor (member 1): their labor record in Try your luck is linked to another account."
    );
}
