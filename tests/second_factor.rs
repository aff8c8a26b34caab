//! A second factor for a password, and what an administrator may ask of staff.

use crate::harness::*;

on_each_backend!(
    each_code_is_good_once,
    a_policy_holds_at_once_and_a_command_is_the_way_back_in,
);

const SAM: &str = "sam@example.com";
const STEP: &str = "/sign-in/second-factor";

struct Enrolled {
    user: Value,
    key: String,
    recovery_codes: Vec<String>,
    browser: Client,
}

fn recovery_codes(page: &Page) -> Vec<String> {
    let items = page.html.split("<li>").skip(1);
    items
        .map(|item| item.split('<').next().unwrap().to_owned())
        .collect()
}

impl Client {
    async fn gives_password(&self, password: &str) -> Page {
        self.submit("/sign-in", &[("email", SAM), ("password", password)])
            .await
    }

    async fn gives_code(&self, code: &str) -> Page {
        self.submit(STEP, &[("code", code)]).await
    }

    /// Returns the key.
    async fn enrols(&self, page: &Page) -> String {
        let key = page
            .text_of("secret")
            .unwrap_or_else(|| panic!("{}", page.html));
        self.submit(STEP, &[("step", "enrol"), ("code", &totp(key, 0))])
            .await;
        key.to_owned()
    }
}

impl Site {
    async fn with_second_factor(&self) -> Enrolled {
        let user = self.staff("Sam", SAM, "ADMIN").await;
        let browser = self.with_password(&user).await;
        let page = browser
            .submit("/second-factor", &[("password", PASSWORD)])
            .await;
        let key = browser.enrols(&page).await;
        assert!(browser.is_signed_in().await);
        Enrolled {
            user,
            key,
            recovery_codes: recovery_codes(&page),
            browser,
        }
    }

    /// In a new browser.
    async fn half_way(&self) -> Client {
        let browser = self.nobody();
        assert_has(
            browser.gives_password(PASSWORD).await.html,
            "Enter your code",
        );
        assert!(!browser.is_signed_in().await);
        browser
    }
}

async fn each_code_is_good_once(site: Site) {
    let sam = site.with_second_factor().await;
    let stored = String::from_utf8_lossy(&site.places.dump("registration").await).into_owned();
    assert!(
        !stored.contains(&sam.key.replace(' ', "")) && !stored.contains(&sam.recovery_codes[0])
    );

    let code = totp(&sam.key, 1);
    let first = site.half_way().await;
    assert_eq!(first.gives_code(&totp(&sam.key, 5)).await.status, 401);
    first
        .gives_code(&format!("{} {}", &code[..3], &code[3..]))
        .await;
    assert!(first.is_signed_in().await);
    let second = site.half_way().await;
    assert_has(second.gives_code(&code).await.html, "has been used");

    let recovery = sam.recovery_codes[3].to_lowercase().replace('-', " ");
    assert_has(second.gives_code(&recovery).await.html, "you have 9 left");
    second.submit(STEP, &[("step", "decline")]).await;
    assert!(second.is_signed_in().await);
    let third = site.half_way().await;
    assert_eq!(third.gives_code(&recovery).await.status, 401);

    // A new app ends the old one, its codes and every session.
    let new_key = third
        .enrols(&third.gives_code(&sam.recovery_codes[4]).await)
        .await;
    assert!(third.is_signed_in().await && !sam.browser.is_signed_in().await);
    let fourth = site.half_way().await;
    assert_eq!(fourth.gives_code(&sam.recovery_codes[5]).await.status, 401);
    fourth.gives_code(&totp(&new_key, 1)).await;
    assert!(fourth.is_signed_in().await);
    assert_eq!(
        site.log(json!({ "refused": true }), &["refusal", "name"])
            .await,
        ["WRONG_CODE|Sam"; 4]
    );
}

async fn a_policy_holds_at_once_and_a_command_is_the_way_back_in(site: Site) {
    let user = site.staff("Sam", SAM, "ADMIN").await;
    let earlier = site.with_password(&user).await;
    let technician = site
        .with_password(
            &site
                .user("Ada", ADA, &[&site.labor("prod", "1", "").await])
                .await,
        )
        .await;

    site.settings(json!({ "staffSignIn": "SECOND_FACTOR" }))
        .await;
    assert!(!earlier.is_signed_in().await);
    let sam = site.nobody();
    let page = sam.gives_password(PASSWORD).await;
    sam.submit(STEP, &[("step", "decline")]).await;
    assert!(!sam.is_signed_in().await);
    sam.enrols(&page).await;
    assert!(sam.is_signed_in().await);

    let rescue = async || {
        let link = site.run(["admin", "invite", SAM]).await.out;
        let browser = site.nobody();
        let page = browser.submit(link.trim(), &[("password", PASSWORD)]).await;
        (browser, page)
    };
    let (rescued, page) = rescue().await;
    rescued.enrols(&page).await;
    assert!(rescued.is_signed_in().await);

    let changed = site
        .settings(json!({ "staffSignIn": "SINGLE_SIGN_ON" }))
        .await;
    assert_eq!(
        each(&changed["plan"]["warnings"], "/code"),
        ["ADMINISTRATORS_LOCKED_OUT", "SESSIONS_END"]
    );
    assert!(!rescued.is_signed_in().await);
    assert!(rescue().await.0.is_signed_in().await);

    // That lasts an hour, and no link of an administrator's does as much.
    site.sql(
        "registration",
        &format!("UPDATE password SET rescue_until = '{}'", days_ago(0)),
    )
    .await;
    assert_eq!(
        site.nobody().gives_password(PASSWORD).await.code(),
        "SINGLE_SIGN_ON_REQUIRED"
    );
    let by_link = site
        .nobody()
        .submit(&site.invitation(&user).await, &[("password", PASSWORD)])
        .await;
    assert_eq!(by_link.code(), "SINGLE_SIGN_ON_REQUIRED");
    assert!(technician.is_signed_in().await);
    assert_eq!(site.open_cases().await, [""; 0]);
}

#[tokio::test]
async fn a_new_password_does_not_pass_it_by_and_its_removal_does() {
    let site = Site::new().await;
    let sam = site.with_second_factor().await;
    let waiting = site.half_way().await;

    site.change("removePassword", json!({ "user": sam.user }))
        .await;
    let browser = site.with_password(&sam.user).await;
    assert!(!browser.is_signed_in().await);
    assert_has(
        waiting.gives_code(&totp(&sam.key, 1)).await.html,
        "Sign in again",
    );
    for step in ["decline", "enrol"] {
        browser.submit(STEP, &[("step", step)]).await;
        assert!(!browser.is_signed_in().await);
    }
    browser.gives_code(&totp(&sam.key, 1)).await;
    assert!(browser.is_signed_in().await);

    let support = site.with_role("SUPPORT").await;
    assert_eq!(
        support
            .refused("removeSecondFactor", json!({ "user": sam.user }))
            .await["code"],
        "FORBIDDEN"
    );
    site.change("removeSecondFactor", json!({ "user": sam.user }))
        .await;
    assert_eq!(
        site.member(1, "{ hasSecondFactor }").await["hasSecondFactor"],
        false
    );
    browser.gives_password(PASSWORD).await;
    assert!(browser.is_signed_in().await);
}

#[tokio::test]
async fn guesses_are_throttled_and_the_right_password_buys_no_more() {
    let site = Site::new().await;
    let sam = site.with_second_factor().await;
    for _ in 0..2 {
        let browser = site.half_way().await;
        for _ in 0..5 {
            assert_eq!(browser.gives_code("not a code").await.status, 401);
        }
    }

    let browser = site.half_way().await;
    assert_eq!(browser.gives_code(&totp(&sam.key, 1)).await.status, 429);
    assert!(!browser.is_signed_in().await);

    // A new app starts with a clean count.
    site.change("removeSecondFactor", json!({ "user": sam.user }))
        .await;
    browser.gives_password(PASSWORD).await;
    let page = browser
        .submit("/second-factor", &[("password", PASSWORD)])
        .await;
    let key = browser.enrols(&page).await;
    let next = site.half_way().await;
    next.gives_code(&totp(&key, 1)).await;
    assert!(next.is_signed_in().await);
}

#[tokio::test]
async fn a_promotion_ends_it_as_it_ends_the_password() {
    let site = Site::new().await;
    let sam = site.with_second_factor().await;
    site.staff("Other", "other@example.com", "ADMIN").await;
    let set_role = async |role: &str| {
        site.change(
            "updateUser",
            json!({ "id": sam.user, "input": { "role": role } }),
        )
        .await
    };
    let has_one = async || site.member(1, "{ hasSecondFactor }").await["hasSecondFactor"].take();

    set_role("VIEWER").await;
    assert_eq!(has_one().await, true);
    assert_has(
        &set_role("ADMIN").await["plan"]["warnings"],
        "SECOND_FACTOR_ENDS",
    );
    assert_eq!(has_one().await, false);
}

#[tokio::test]
async fn a_second_tap_gets_in_and_an_offer_from_before_replaces_nothing() {
    let site = Site::new().await;
    let browser = site
        .with_password(&site.staff("Sam", SAM, "ADMIN").await)
        .await;
    assert_eq!(
        browser
            .submit("/second-factor", &[("password", "not the right one")])
            .await
            .status,
        401
    );
    let stale = site.nobody();
    stale.gives_password(PASSWORD).await;
    let stale_offer = stale
        .submit("/second-factor", &[("password", PASSWORD)])
        .await;

    let page = browser
        .submit("/second-factor", &[("password", PASSWORD)])
        .await;
    let key = page.text_of("secret").unwrap();
    let twice = async |browser: &Client, fields: &[(&str, &str)]| {
        let tap = || browser.post(STEP).form(fields).send();
        let (first, second) = tokio::join!(tap(), tap());
        assert_eq!(
            [first.unwrap().status(), second.unwrap().status()],
            [303, 303]
        );
        assert!(browser.is_signed_in().await);
    };
    twice(&browser, &[("step", "enrol"), ("code", &totp(key, 0))]).await;
    twice(&site.half_way().await, &[("code", &totp(key, 1))]).await;

    stale.enrols(&stale_offer).await;
    stale.submit(STEP, &[("step", "decline")]).await;
    assert!(!stale.is_signed_in().await);
    assert_eq!(
        site.history(json!({ "kinds": ["SET_SECOND_FACTOR"] }))
            .await
            .len(),
        1
    );
}

#[tokio::test]
async fn the_next_person_at_a_tablet_cannot_finish_it() {
    let site = Site::new().await;
    let sam = site.with_second_factor().await;
    let tablet = site.half_way().await;
    tablet.gives_code(&sam.recovery_codes[0]).await;

    tablet.submit("/sign-out", &[("next", "/sign-in")]).await;
    tablet.submit(STEP, &[("step", "decline")]).await;
    assert!(!tablet.is_signed_in().await);
}
