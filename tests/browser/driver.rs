//! A browser, driven by what a person sees: labels and the text on buttons. Every step waits for
//! its element.

use std::{path::Path, process::Stdio};

use fantoccini::{
    ClientBuilder, Locator, elements::Element, key::Key, wd::WebDriverCompatibleCommand,
};
use hyper_util::client::legacy::connect::HttpConnector;
use tempfile::TempDir;
use tokio::{
    io::{AsyncBufReadExt, BufReader},
    process::{Child, Command},
};

use crate::harness::*;

pub struct Browser {
    client: fantoccini::Client,
    site: String,
    driver: Child,
    folder: TempDir,
}

/// While a dialog is open, only what is in it can be used.
const SCOPE: &str = "(//dialog[@open] | /html/body[not(//dialog[@open])])";

impl Browser {
    pub async fn start(site: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let mut command = Command::new("chromedriver");
        command
            .arg("--port=0")
            .env("TMPDIR", folder.path())
            .process_group(0)
            .stdout(Stdio::piped());
        let mut driver = command.spawn().expect("chromedriver is installed");
        let mut lines = BufReader::new(driver.stdout.take().unwrap()).lines();
        let port = loop {
            if let Some((_, port)) = lines
                .next_line()
                .await
                .unwrap()
                .unwrap()
                .split_once("successfully on port ")
            {
                break port.trim_end_matches('.').to_owned();
            }
        };
        let mut flags = vec![
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--no-proxy-server",
            "--window-size=1280,1000",
        ];
        // Chromium's sandbox does not start as root.
        if std::os::unix::fs::MetadataExt::uid(&folder.path().metadata().unwrap()) == 0 {
            flags.push("--no-sandbox");
        }
        let options = json!({
            "args": flags,
            "prefs": { "download.default_directory": folder.path() }
        });
        let capabilities = json!({
            "goog:chromeOptions": options,
            "goog:loggingPrefs": { "browser": "SEVERE" }
        });
        let mut builder = ClientBuilder::new(HttpConnector::new());
        let client = builder
            .capabilities(capabilities.as_object().unwrap().clone())
            .connect(&format!("http://127.0.0.1:{port}"))
            .await
            .unwrap();
        Self {
            client,
            site: site.to_owned(),
            driver,
            folder,
        }
    }

    pub async fn open(&self, address: &str) {
        self.client
            .goto(&if address.starts_with('/') {
                format!("{}{address}", self.site)
            } else {
                address.to_owned()
            })
            .await
            .unwrap();
    }

    pub async fn forget_cookie(&self, name: &str) {
        self.client.delete_cookie(name).await.unwrap();
    }

    pub async fn script(&self, script: &str) -> Value {
        self.client.execute(script, Vec::new()).await.unwrap()
    }

    /// All the text on the page, with single spaces.
    async fn text(&self) -> String {
        let text = self
            .client
            .execute("return document.body.innerText", Vec::new())
            .await
            .unwrap_or_default();
        text.as_str()
            .unwrap_or_default()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub async fn see(&self, text: &str) {
        eventually(text, async || {
            Some(self.text().await)
                .filter(|page| !page.contains(text))
                .map_or(Ok(()), Err)
        })
        .await;
    }

    pub async fn see_no(&self, text: &str) {
        eventually(&format!("no {text}"), async || {
            Some(self.text().await)
                .filter(|page| page.contains(text))
                .map_or(Ok(()), Err)
        })
        .await;
    }

    async fn with<T>(
        &self,
        path: &str,
        act: impl AsyncFn(Element) -> Result<T, fantoccini::error::CmdError>,
    ) -> T {
        eventually(path, async || {
            let done = async {
                act(self
                    .client
                    .find(Locator::XPath(&format!("{SCOPE}{path}")))
                    .await?)
                .await
            }
            .await;
            match done {
                Ok(answer) => Ok(answer),
                Err(cause) => Err(format!(
                    "{cause}, on a page that says: {}",
                    self.text().await
                )),
            }
        })
        .await
    }

    async fn click(&self, path: &str) {
        self.with(path, async |element| {
            let clicked = element.click().await;
            // ChromeDriver takes what lies under the top bar to be in view.
            if clicked.is_err() {
                let scroll = "arguments[0].scrollIntoView({ block: 'nearest' })";
                self.client.execute(scroll, vec![json!(element)]).await?;
            }
            clicked
        })
        .await;
    }

    fn control(text: &str) -> String {
        format!(
            "//*[self::button or self::a or self::summary][normalize-space() = \"{text}\" or \
             @aria-label = \"{text}\"]"
        )
    }

    /// For a page in the other half of the menu, it turns to that half first.
    pub async fn press(&self, text: &str) {
        let control = Self::control(text);
        self.with(&control, async |_| Ok(())).await;
        let turn = "const has = (links) => [...document.querySelectorAll(links)]
                .some((link) => link.textContent.trim() === arguments[0]);
            if (has('.side [hidden] a') && !has('main a, main button, dialog button')) {
                document.querySelector('.halves [aria-pressed=false]').click();
            }";
        // While a page loads there is no menu, and nothing to turn.
        let _ = self.client.execute(turn, vec![json!(text)]).await;
        self.click(&format!("{control}[not(ancestor::*[@hidden])]"))
            .await;
    }

    /// The button or link in the card, row or list item that has `context` in it.
    pub async fn press_in(&self, context: &str, text: &str) {
        let around =
            format!("//*[self::article or self::li or self::tr][contains(., \"{context}\")]");
        self.click(&format!("{around}{}", Self::control(text)))
            .await;
    }

    /// A dialog's button. It waits for the dialog, as the button that opens one often has the same
    /// text.
    pub async fn confirm(&self, text: &str) {
        self.click(&format!("{}[ancestor::dialog]", Self::control(text)))
            .await;
    }

    /// Confirms a change, and waits for the toast that begins with its summary.
    pub async fn apply(&self, button: &str, summary: &str) {
        self.confirm(button).await;
        self.see(&format!("Done: {summary}")).await;
    }

    /// A link that says more than its headline.
    pub async fn follow(&self, headline: &str) {
        self.click(&format!("//a[.//strong = \"{headline}\"]"))
            .await;
    }

    /// A match in a picker.
    pub async fn pick(&self, text: &str) {
        self.click(&format!(
            "//div[@class = 'choices']/button[contains(., \"{text}\")]"
        ))
        .await;
    }

    fn field(label: &str) -> String {
        let labelled =
            format!("@id = {SCOPE}//label[starts-with(normalize-space(), \"{label}\")]/@for");
        format!(
            "//*[self::input or self::select or self::textarea][{labelled} or @aria-label = \
             \"{label}\" or @name = \"{label}\"]"
        )
    }

    pub async fn fill(&self, label: &str, text: &str) {
        let replace_all = format!("{}a{}{}{text}", Key::Control, Key::Null, Key::Backspace);
        self.with(&Self::field(label), async |field| {
            field.send_keys(&replace_all).await
        })
        .await;
    }

    pub async fn value(&self, label: &str) -> String {
        self.with(&Self::field(label), async |field| field.prop("value").await)
            .await
            .unwrap_or_default()
    }

    pub async fn choose(&self, label: &str, option: &str) {
        self.click(&format!("{}/option[. = \"{option}\"]", Self::field(label)))
            .await;
    }

    pub async fn tick(&self, label: &str) {
        self.click(&format!(
            "//label[starts-with(normalize-space(), \"{label}\")]/input"
        ))
        .await;
    }

    pub async fn drop_file(&self, path: &Path) {
        self.with("//input[@type = 'file']", async |input| {
            input.send_keys(path.to_str().unwrap()).await
        })
        .await;
    }

    pub async fn downloaded(&self, name: &str) -> String {
        eventually(name, async || {
            let content =
                std::fs::read_to_string(self.folder.path().join(name)).unwrap_or_default();
            if content.is_empty() {
                Err(self.text().await)
            } else {
                Ok(content)
            }
        })
        .await
    }

    /// By keyboard alone: `/`, the text, Enter.
    pub async fn search(&self, text: &str) {
        self.with("//input[@id = 'search']", async |_| {
            self.client
                .find(Locator::Css("body"))
                .await?
                .send_keys("/")
                .await
        })
        .await;
        self.client
            .active_element()
            .await
            .unwrap()
            .send_keys(&format!("{text}{}", Key::Enter))
            .await
            .unwrap();
    }

    /// Whatever has the focus gets them.
    pub async fn type_keys(&self, keys: &str) {
        let focused = self.client.active_element().await.unwrap();
        focused.send_keys(keys).await.unwrap();
    }

    pub async fn emulate(&self, width: u32, scheme: &str) {
        let screen =
            json!({ "width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false });
        let colours = json!({ "features": [{ "name": "prefers-color-scheme", "value": scheme }] });
        for (command, parameters) in [
            ("Emulation.setDeviceMetricsOverride", screen),
            ("Emulation.setEmulatedMedia", colours),
        ] {
            self.client
                .issue_cmd(Extension(
                    "goog/cdp/execute",
                    json!({ "cmd": command, "params": parameters }),
                ))
                .await
                .unwrap();
        }
    }

    /// What axe-core objects to on the page as it stands, and whether anything is too wide.
    pub async fn violations(&self) -> Vec<String> {
        if self.script("return typeof axe").await == "undefined" {
            self.script(
                &std::fs::read_to_string(node_folder().join("node_modules/axe-core/axe.min.js"))
                    .unwrap(),
            )
            .await;
        }
        let run = "return axe.run().then(found => found.violations
            .map(v => `${v.id}: ${v.nodes[0].html}`)
            .concat(document.documentElement.scrollWidth > innerWidth
                ? ['the page scrolls sideways'] : [])
            .concat([...document.querySelectorAll('.table')]
                .some(t => t.scrollWidth > t.clientWidth + 1) ? ['a table is cut off'] : []))";
        each(&self.script(run).await, "")
    }

    /// Fails if a script has crashed, or the content security policy has blocked something.
    pub async fn finish(self) {
        let log = self
            .client
            .issue_cmd(Extension("se/log", json!({ "type": "browser" })))
            .await
            .unwrap();
        let mut errors = each(&log, "/message");
        errors.retain(|line| !line.contains("the server responded with a status of 4"));
        assert_eq!(errors, [""; 0]);
    }
}

impl Drop for Browser {
    /// The whole group, or Chromium would outlive its driver.
    fn drop(&mut self) {
        if let Some(id) = self.driver.id() {
            let _ = std::process::Command::new("sh")
                .args(["-c", &format!("kill -KILL -{id}")])
                .status();
        }
    }
}

/// A command that ChromeDriver has beyond the standard.
#[derive(Debug)]
struct Extension(&'static str, Value);

impl WebDriverCompatibleCommand for Extension {
    fn endpoint(
        &self,
        base: &url::Url,
        session: Option<&str>,
    ) -> Result<url::Url, url::ParseError> {
        base.join(&format!(
            "session/{}/{}",
            session.unwrap_or_default(),
            self.0
        ))
    }

    fn method_and_body(&self, _: &url::Url) -> (reqwest::Method, Option<String>) {
        (reqwest::Method::POST, Some(self.1.to_string()))
    }
}
