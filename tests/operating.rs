//! Backups, proxies, monitoring and upgrades.

use std::io::Read;

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use crate::harness::*;

#[tokio::test]
async fn a_backup_taken_while_people_sign_in_can_be_served_as_it_is() {
    let mut site = Site::new().await;
    site.add_test_database().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
    )
    .await;
    site.arrives("sso", ada()).await;
    let busy = async {
        for number in 0.. {
            site.provision("sso", &number.to_string(), &format!("{number}@example.com"))
                .await;
        }
    };
    let backup = tokio::select! {
        ran = site.run(["backup", "copy"]) => ran,
        () = busy => panic!("the sign-ins ended"),
    };
    assert_eq!(backup.code, 0, "{}", backup.err);
    assert_has(site.run(["backup", "copy"]).await.err, "is not empty");
    for command in [["backup", "other"], ["export", "users"]] {
        let mistyped = site
            .run(command.into_iter().chain(["--data-dir", "typo"]))
            .await;
        assert_has(mistyped.err, "There is no installation in typo");
    }

    site.server.kill().await;
    std::fs::remove_dir_all(site.places.data_dir()).unwrap();
    site.restart(&["--data-dir", "copy"]).await;
    assert_eq!(site.arrives("sso", ada()).await.outcome, "RETURNING");
    assert_eq!(
        (site.labors("prod").await, site.findings().await),
        (site.labors("test").await, vec![])
    );
}

#[tokio::test]
async fn behind_a_tls_proxy_cookies_are_secure_and_guesses_count_for_the_real_address() {
    let mut site = Site::new().await;
    site.with_password(&site.staff("Sam", "sam@example.com", "SUPPORT").await)
        .await;
    let sign_in = async |site: &Site, forwarded: &str, password: &str| {
        let request = site
            .nobody()
            .post("/sign-in")
            .header("x-forwarded-for", forwarded)
            .header("origin", "https://ll.example");
        request
            .form(&[("email", "sam@example.com"), ("password", password)])
            .send()
            .await
            .unwrap()
    };
    for (flags, other_address) in [
        (&["--trusted-proxy", "127.0.0.1"][..], 303),
        (&["--trusted-proxy", "fd00::/8, 127.0.0.0/8"], 303),
        (&["--trusted-proxy", "10.0.0.0/8"], 429),
        (&[], 429),
    ] {
        site.restart(&[&["--public-url", "https://ll.example"], flags].concat())
            .await;
        site.sql("registration", "DELETE FROM guess_count").await;
        let signed_in = sign_in(&site, "192.0.2.1", PASSWORD).await;
        let cookie = signed_in.headers()["set-cookie"].to_str().unwrap();
        assert!(
            ["__Host-", "Secure", "HttpOnly", "SameSite=Lax"]
                .iter()
                .all(|part| cookie.contains(part)),
            "{cookie}"
        );
        assert_has(
            signed_in.headers()["content-security-policy"]
                .to_str()
                .unwrap(),
            "default-src 'none'",
        );

        site.sql("registration", "UPDATE guess_count SET guesses = 100")
            .await;
        assert_eq!(
            sign_in(&site, "192.0.2.9, 192.0.2.1", PASSWORD)
                .await
                .status(),
            429,
            "a client cannot name its own address"
        );
        assert_eq!(
            sign_in(&site, "192.0.2.2", PASSWORD).await.status(),
            other_address
        );
    }
    let wrong = site.run(["serve", "--trusted-proxy", "10.0.0.0/33"]).await;
    assert_eq!(wrong.code, 2);
    assert_has(wrong.err, "a range such as 10.0.0.0/8");
}

#[tokio::test]
async fn metrics_count_and_logs_name_the_request_but_no_secret() {
    let mut site = Site::new().await;
    site.restart(&["--log", "laborlink=trace", "--log-format", "json"])
        .await;
    site.add_provider("sso", json!({})).await;
    site.arrives("sso", ada()).await;
    site.arrives("sso", json!({ "sub": "no email" })).await;
    let link = site
        .invitation(&site.staff("Sam", "sam@example.com", "SUPPORT").await)
        .await;
    let response = site
        .nobody()
        .post(&link)
        .form(&[("password", PASSWORD)])
        .send()
        .await
        .unwrap();

    let log = site.server.log();
    assert_has(&log, response.headers()["x-request-id"].to_str().unwrap());
    assert!(
        log.lines()
            .all(|line| serde_json::from_str::<Value>(line).is_ok())
    );
    assert!(
        [PASSWORD, link.rsplit('/').next().unwrap(), "llk_", "code="]
            .iter()
            .all(|secret| !log.contains(secret))
    );
    let metrics = site.nobody().visit("/metrics").await.html;
    for line in [
        r#"sign_ins_total{outcome="EMAIL_MISSING"} 1"#,
        r#"requests_total{route="/auth/{provider}/callback",status="303"} 2"#,
        r#"requests_total{route="/refused",status="403"} 1"#,
        "open_cases 1",
    ] {
        assert_has(&metrics, line);
    }
}

#[tokio::test]
async fn on_sigterm_a_request_that_is_under_way_is_answered() {
    let mut site = Site::new().await;
    let address = site.url["http://".len()..].to_owned();
    let body = r#"{"query": "{ __typename }"}"#;
    let mut connection = TcpStream::connect(&address).await.unwrap();
    let head = format!(
        "POST /graphql HTTP/1.1\r\nhost: x\r\nexpect: 100-continue\r\n\
         content-type: application/json\r\ncontent-length: {}\r\n\r\n",
        body.len()
    );
    connection.write_all(head.as_bytes()).await.unwrap();
    // The first byte of "100 Continue": the server has begun on it.
    connection.read_u8().await.unwrap();

    site.server.signal("TERM").await;
    eventually("the port to close", async || {
        TcpStream::connect(&address)
            .await
            .err()
            .ok_or_else(String::new)
    })
    .await;
    connection.write_all(body.as_bytes()).await.unwrap();
    let mut answer = String::new();
    connection.read_to_string(&mut answer).await.unwrap();
    assert_has(answer, r#"{"data":{"__typename":"Query"}}"#);
    assert_eq!(site.server.exit_code().await, Some(0));
}

#[tokio::test]
async fn the_ui_is_sent_in_an_encoding_that_the_browser_takes_and_is_kept_for_good() {
    let site = Site::new().await;
    let page = site.nobody().visit("/sign-in").await.html;
    let sheet = page
        .split('"')
        .find(|part| part.ends_with("/pages.css"))
        .unwrap();
    for (accepted, sent) in [
        ("gzip, deflate, br", Some("br")),
        ("gzip, br;q=0", Some("gzip")),
        ("identity", None),
    ] {
        let response = site
            .http
            .get(format!("{}{sheet}", site.url))
            .header("accept-encoding", accepted)
            .send()
            .await
            .unwrap();
        assert_eq!(
            response
                .headers()
                .get("content-encoding")
                .map(|encoding| encoding.to_str().unwrap()),
            sent
        );
        assert_has(
            response.headers()["cache-control"].to_str().unwrap(),
            "immutable",
        );
        let body = response.bytes().await.unwrap();
        let mut css = String::new();
        let mut unpacked: Box<dyn Read> = match sent {
            Some("br") => Box::new(brotli::Decompressor::new(&body[..], 4096)),
            Some(_) => Box::new(flate2::read::GzDecoder::new(&body[..])),
            None => Box::new(&body[..]),
        };
        Read::read_to_string(&mut unpacked, &mut css).unwrap();
        assert_has(css, ":root {");
    }
}

#[tokio::test]
async fn what_has_expired_is_cleared_away() {
    let mut site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site.arrives("sso", ada()).await;
    site.upload("a file").await;
    let tables = ["session", "spent_attempt", "upload"];
    for table in tables {
        site.sql(
            "registration",
            &format!("UPDATE {table} SET expires_at = '2020-01-01T00:00:00+00:00'"),
        )
        .await;
        assert_eq!(site.count("registration", table).await, 1);
    }
    site.restart(&[]).await;
    for table in tables {
        eventually(table, async || {
            (site.count("registration", table).await == 0)
                .then_some(())
                .ok_or_else(String::new)
        })
        .await;
    }
}
