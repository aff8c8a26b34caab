//! Working through a long list, the overview, and the API page.

use fantoccini::key::Key;

use super::{Browser, every_page::look_over, signed_in_as};
use crate::harness::*;

async fn address(browser: &Browser) -> Value {
    browser
        .script("return location.pathname + location.search")
        .await
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn a_list_is_sorted_paged_and_changed_by_keyboard_and_by_address() {
    let site = Site::new().await;
    let long = format!(
        "NOMAIL,No Mail,,\nLONG,Long One,{}@example.com,\n",
        "x".repeat(64)
    );
    site.import_people_with(60, &long, "").await;
    let admin = signed_in_as(&site, "ADMIN").await;
    let mut faults = Vec::new();

    admin.open("/admin/labors").await;
    admin.see("1–50 of 62 labors").await;
    admin.press("Name").await;
    admin.press("Next").await;
    admin.see("51–62 of 62 labors").await;
    assert_eq!(address(&admin).await, "/admin/labors?sort=name&page=2");
    admin.type_keys(&Key::Left.to_string()).await;
    admin.see("1–50 of 62 labors").await;

    admin.type_keys("j").await;
    admin.type_keys("x").await;
    admin.type_keys(&Key::Down.to_string()).await;
    admin.type_keys("x").await;
    admin.see("2 labors selected").await;
    look_over(&admin, "a selection", &mut faults).await;
    admin.emulate(1280, "light").await;
    admin.press("Set craft").await;
    admin.fill("Craft", "Welder").await;
    admin.confirm("Review").await;
    admin.see("2 to change").await;
    look_over(&admin, "its preview", &mut faults).await;
    admin.emulate(1280, "light").await;
    admin
        .apply("Set craft", "Give the craft “Welder” to 2 labors")
        .await;
    admin.see_no("labors selected").await;
    let welders = "SELECT labor_id FROM labor WHERE craft = 'Welder' ORDER BY 1";
    assert_eq!(site.select("prod", welders).await, ["LONG", "NOMAIL"]);

    // All that match are those on the other page too.
    admin.choose("Craft", "No craft").await;
    admin.see("of 60 labors").await;
    admin.tick("Select this page").await;
    admin.press("Select all 60").await;
    admin.type_keys("j").await;
    admin.type_keys("x").await;
    admin.see("59 labors selected").await;
    admin.press("Deactivate").await;
    admin.apply("Deactivate", "Deactivate 59 labors").await;
    assert_eq!(site.count("prod", "labor WHERE active").await, 3);
    admin.press("Undo").await;
    admin.apply("Undo", "Undo: Deactivate 59").await;
    assert_eq!(site.count("prod", "labor WHERE active").await, 62);

    // A selection does not outlast its filter.
    admin.open("/admin/labors?email=missing").await;
    admin.see("1 labor").await;
    admin.tick("Select this page").await;
    admin.press("Export these").await;
    assert_eq!(admin.downloaded("labors-prod.csv").await.lines().count(), 2);
    admin.choose("Email", "Any email").await;
    admin.see_no("selected").await;
    // Nor does a form that is about it.
    admin.see("of 62 labors").await;
    admin.tick("Select this page").await;
    admin.press("Set craft").await;
    admin.see("Left blank, it is cleared").await;
    admin.script("history.back()").await;
    admin.see_no("Left blank, it is cleared").await;
    admin.see_no("selected").await;

    admin
        .open("/admin/users?sign-in=never&sort=-member&size=25&page=9")
        .await;
    admin.see("51–60 of 60 Users").await;
    admin.type_keys("j").await;
    admin.type_keys(&Key::Enter.to_string()).await;
    admin.see("id-10").await;
    assert_eq!(faults, [""; 0]);
    admin.finish().await;
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn the_overview_the_menu_and_the_api_page_serve_a_day_of_work() {
    let site = Site::new().await;
    site.add_provider(
        "sso",
        json!({ "overrides": { "matchEmailInEntity": true } }),
    )
    .await;
    site.arrives("sso", ada()).await;
    site.arrives("sso", json!({ "sub": "no email" })).await;
    let admin = signed_in_as(&site, "ADMIN").await;
    for shown in [
        "1 Open cases",
        "0 Possible duplicates",
        "2 got in 1 refused",
    ] {
        admin.see(shown).await;
    }
    let menu_height = "return [...document.querySelectorAll('.side > *')].reduce((sum, part) => sum + part.offsetHeight, 0)";
    assert!(admin.script(menu_height).await.as_i64().unwrap() < 580);

    admin.press("Set-up").await;
    admin.press("Settings").await;
    admin.see("SSO overrides this: it is on there.").await;
    admin.press("API").await;
    admin
        .fill(
            "Query",
            "query ($n: Int!) { user(by: {memberId: $n}) { email } }",
        )
        .await;
    admin.fill("Variables", "{ n").await;
    admin.press("Run").await;
    admin.see("This is not JSON").await;
    admin.fill("Variables", r#"{ "n": 1 }"#).await;
    admin.open("/admin/api").await;
    admin.press("Run").await;
    admin.see(ADA).await;

    site.sql("registration", "DELETE FROM session").await;
    admin.press("Run").await;
    admin.see("Sign in in a new tab").await;
    admin.press("Databases").await;
    admin.confirm("Sign in again").await;
    admin.see("Continue with SSO").await;
    admin.finish().await;
}
