//! A form that is sent twice. The browser drops the first answer, and shows the second.

use crate::harness::*;

on_each_backend!(a_link_that_sets_a_password_signs_in_at_either_tap);

const SET_UP: [(&str, &str); 3] = [
    ("name", "Morgan"),
    ("email", "morgan@example.com"),
    ("password", PASSWORD),
];

async fn taps_twice_at_once(visitor: &Client, link: &str, typed: &[(&str, &str)]) {
    let form = visitor.visit(link).await;
    let tap = || visitor.form(&form, link, typed).send();
    let (first, second) = tokio::join!(tap(), tap());
    assert_eq!(
        [first.unwrap().status(), second.unwrap().status()],
        [303, 303]
    );
    assert!(visitor.is_signed_in().await);
}

/// The first has gone through, and its cookie was never seen.
async fn taps_again_later(site: &Site, link: &str, typed: &[(&str, &str)]) {
    let visitor = site.nobody();
    let form = visitor.visit(link).await;
    site.nobody().form(&form, link, typed).send().await.unwrap();

    let mut another = typed.to_vec();
    another.retain(|(name, _)| *name != "password");
    another.push(("password", "not the one that was saved"));
    let page = visitor.follow(visitor.form(&form, link, &another)).await;
    assert_has(page.html, "This link no longer works");
    assert!(!visitor.is_signed_in().await);

    let page = visitor.follow(visitor.form(&form, link, typed)).await;
    assert!(page.url.ends_with("/admin"), "{}", page.html);
}

async fn a_link_that_sets_a_password_signs_in_at_either_tap(mut site: Site) {
    let link = site.server.next_link().await;
    taps_twice_at_once(&site.nobody(), &link, &SET_UP).await;
    assert_eq!(site.get("{ users { totalCount } }").await["totalCount"], 1);

    let sam = site.staff("Sam", "sam@example.com", "SUPPORT").await;
    let typed = [("password", PASSWORD)];
    taps_twice_at_once(&site.nobody(), &site.invitation(&sam).await, &typed).await;
    taps_again_later(&site, &site.invitation(&sam).await, &typed).await;
}

#[tokio::test]
async fn the_set_up_link_signs_in_at_a_later_tap_too() {
    let mut site = Site::new().await;
    let link = site.server.next_link().await;
    taps_again_later(&site, &link, &SET_UP).await;
}
