//! The binary, running.

use std::{
    fs::File,
    path::{Path, PathBuf},
    process::Stdio,
};

use tokio::{
    io::{AsyncBufReadExt, BufReader, Lines},
    process::{Child, ChildStdout, Command},
};

pub struct Server {
    pub url: String,
    process: Child,
    output: Lines<BufReader<ChildStdout>>,
    log: PathBuf,
}

impl Server {
    /// With none of the developer's own settings.
    pub fn command() -> Command {
        Self::command_under(&[])
    }

    /// Each limit is what `ulimit` takes, such as `-t 60`.
    pub fn command_under(limits: &[&str]) -> Command {
        // `.ci/run release` names one that was installed, or unpacked from the archive.
        let binary =
            &std::env::var("TEST_BINARY").unwrap_or(env!("CARGO_BIN_EXE_laborlink").to_owned());
        let mut command = Command::new(if limits.is_empty() { binary } else { "sh" });
        if !limits.is_empty() {
            // With that signal ignored, a write past the limit on files fails as on a full disk.
            let script = format!(
                r#"trap "" XFSZ; ulimit {} && exec "$0" "$@""#,
                limits.join(" && ulimit ")
            );
            command.args(["-c", &script, binary]);
        }
        for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("LABORLINK_")) {
            command.env_remove(name);
        }
        command
            .env("NO_PROXY", "127.0.0.1,localhost")
            .stdin(Stdio::null())
            .kill_on_drop(true);
        command
    }

    /// Runs `serve` or `demo` on a free port, and waits until it says that it is listening.
    pub async fn start(mut command: Command, folder: &Path) -> Self {
        let (file, log): (File, PathBuf) = tempfile::NamedTempFile::new_in(folder)
            .unwrap()
            .keep()
            .unwrap();
        let mut process = command
            .args(["--listen", "127.0.0.1:0"])
            .stdout(Stdio::piped())
            .stderr(file)
            .spawn()
            .unwrap();
        let output = BufReader::new(process.stdout.take().unwrap()).lines();
        let mut server = Self {
            url: String::new(),
            process,
            output,
            log,
        };
        server.url = server.next_link().await;
        server
    }

    /// With all of its files in this folder.
    pub async fn demo(folder: &Path) -> Self {
        let mut command = Self::command();
        command
            .arg("demo")
            .current_dir(folder)
            .env("TMPDIR", folder);
        Self::start(command, folder).await
    }

    /// The next address that it prints.
    pub async fn next_link(&mut self) -> String {
        while let Some(line) = self.output.next_line().await.unwrap() {
            if let Some(start) = line.find("http") {
                return line[start..].to_owned();
            }
        }
        panic!("the server ended: {}", self.log());
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(&self.log).unwrap_or_default()
    }

    pub async fn kill(&mut self) {
        let _ = self.process.kill().await;
    }

    /// As `kill -NAME` would.
    pub async fn signal(&self, name: &str) {
        let id = self.process.id().unwrap().to_string();
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -{name} {id}")])
                .status()
                .await
                .unwrap()
                .success()
        );
    }

    pub async fn exit_code(&mut self) -> Option<i32> {
        self.process.wait().await.unwrap().code()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let log = self.log();
            let last: Vec<&str> = log.lines().rev().take(15).collect();
            eprintln!(
                "the end of the server's log, newest first:\n{}",
                last.join("\n")
            );
        }
    }
}
