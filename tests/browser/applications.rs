//! An application that signs people in through LaborLink.

use super::Browser;
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn a_page_on_another_origin_signs_in_chooses_a_database_and_reads_me() {
    let folder = tempfile::tempdir().unwrap();
    let demo = Server::demo(folder.path()).await;
    let ada = Browser::start(&demo.url).await;
    ada.open("/").await;
    ada.press("Continue with Harbor Mill account").await;
    ada.follow("Ada Okafor").await;
    ada.see("Which database?").await;
    assert_eq!(ada.violations().await, [""; 0]);
    ada.follow("Training").await;
    ada.see("Ada Okafor, you are Labor 00417 in Training.")
        .await;
    assert_ne!(ada.script("return location.origin").await, demo.url);
    ada.press("Choose again").await;
    ada.see("Training Last time Not for real work").await;
    ada.follow("Production").await;
    ada.see("00417 in Production").await;
    ada.press("Sign out").await;
    ada.see("You are signed out").await;
    ada.press("Continue with Harbor Mill account").await;
    ada.follow("Ada Okafor").await;
    ada.press("Not you?").await;
    ada.press("Continue with Harbor Mill account").await;
    ada.follow("Noor Haddad").await;
    ada.see("Noor Haddad, you are Labor").await;
    ada.finish().await;
}
