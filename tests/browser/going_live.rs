//! From a plant's untidy labors to a first sign-in that finds the right one.

use fantoccini::key::Key;
use practice_provider::Person;

use super::{Browser, every_page::look_over, signed_in_as};
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn robert_who_has_no_email_signs_in_as_bob_to_his_own_labor() {
    let site = Site::new().await;
    site.add_provider("sso", json!({ "enabled": false })).await;
    let labors = "labor_id,name,email\n00417,Robert Miller,\n2,<b>William</b> Hayes,\n3,\"Hayes, <b>William</b>\",\n\
                  4,Mario Bellini,\n5,Maria Bellini,\n6,Margaret Olsen,\n";
    site.change(
        "importLabors",
        json!({ "databases": ["prod"], "upload": site.upload(labors).await }),
    )
    .await;
    let mut faults = Vec::new();

    let admin = signed_in_as(&site, "ADMIN").await;
    admin.press("Go live with existing labors").await;
    admin.see("6 labors").await;
    admin.press("Next: bring Users over").await;
    admin.press("Next: clear duplicates").await;

    admin.see("Pair 1 of 2").await;
    look_over(&admin, "the duplicates", &mut faults).await;
    admin.type_keys("1").await;
    admin.see("Deactivate Labor 3").await;
    eventually("the dialog's focus", async || {
        let focused = admin.script("return document.activeElement.id").await;
        if focused == "options.reason" {
            Ok(())
        } else {
            Err(focused.to_string())
        }
    })
    .await;
    admin.type_keys(&Key::Enter.to_string()).await;
    admin.see("Pair 1 of 1").await;
    admin.type_keys("n").await;
    admin.see("No duplicates").await;

    admin.press("Dismiss").await;
    admin.press("Next: rehearse").await;
    admin.see("Rehearse everyone").await;
    let directory =
        "id,displayName,mail\nbob,Bob Miller,bob@example.com\nnoor,Noor Haddad,noor@example.com\n";
    admin
        .drop_file(&site.file("directory.csv", directory))
        .await;
    admin.see("2 Given a new Labor").await;
    admin.press("Next: review the matches").await;
    admin.see("1 Likely 0 Matched 1 New").await;
    admin.see("Bob and Robert are forms of one name").await;
    look_over(&admin, "the review", &mut faults).await;
    admin.press("Tick the 1 with no rival").await;
    admin.press("Confirm 1 ticked").await;
    admin.apply("Attach the logins", "Attach 1 login").await;
    admin.see("0 Likely 1 Matched 1 New").await;

    admin.press("Dismiss").await;
    admin.press("Next: switch on").await;
    admin.press("Switch on").await;
    admin.apply("Switch on", "Edit the provider").await;

    let start = |subject: &str, name: &str| {
        let mut claims = person(subject, &format!("{subject}@example.com"));
        claims["name"] = name.into();
        site.start_for(
            "sso",
            Person {
                claims,
                ..Person::default()
            },
        )
    };
    let technician = Browser::start(&site.url).await;
    technician.open(&start("bob", "Bob Miller")).await;
    technician.see("Production Labor 00417").await;

    // She was not in the export, so her sign-in is flagged.
    site.nobody().visit(&start("peggy", "Peggy Olsen")).await;
    admin.open("/admin/cases").await;
    admin.press("Peggy Olsen").await;
    admin.press("Merge into this Labor").await;
    admin.apply("Merge", "Merge Labor PEGGY into Labor 6").await;
    admin.see("Closed by").await;

    assert_eq!(faults, [""; 0]);
    admin.finish().await;
    technician.finish().await;
}
