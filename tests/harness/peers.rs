//! Other people's implementations, from npm.

use std::{
    path::{Path, PathBuf},
    process::Stdio,
};

use tokio::{
    io::{AsyncBufReadExt, AsyncWriteExt, BufReader, Lines},
    process::{Child, ChildStdout, Command},
};

use super::Value;

pub fn node_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/node")
}

/// One of those that `.ci/directory` makes: `ca.pem`, and `server.pem` with `readable.key`.
pub fn authority_file(name: &str) -> String {
    let folder = std::env::var("TEST_DIRECTORY");
    let folder = folder.expect("TEST_DIRECTORY is the folder that .ci/directory serves");
    format!("{folder}/{name}")
}

/// A script in `tests/node`, running. It talks in lines.
pub struct Peer {
    process: Child,
    output: Lines<BufReader<ChildStdout>>,
}

impl Peer {
    pub fn start(script: &str, arguments: &[&str]) -> Self {
        let mut command = Command::new("node");
        command
            .current_dir(node_folder())
            .arg(script)
            .args(arguments)
            .kill_on_drop(true);
        let mut process = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("node is installed");
        Self {
            output: BufReader::new(process.stdout.take().unwrap()).lines(),
            process,
        }
    }

    /// TLS in front of a port on loopback, and its address.
    pub async fn tls_before(port: &str) -> (Self, String) {
        let (cert, key) = (authority_file("server.pem"), authority_file("readable.key"));
        let mut tls = Self::start("tls.js", &[port, &cert, &key]);
        let address = format!("https://127.0.0.1:{}", tls.json().await["port"]);
        (tls, address)
    }

    pub async fn line(&mut self) -> String {
        let line =
            tokio::time::timeout(std::time::Duration::from_secs(60), self.output.next_line());
        line.await
            .expect("the script says something")
            .unwrap()
            .expect("the script is still running")
    }

    pub async fn json(&mut self) -> Value {
        serde_json::from_str(&self.line().await).unwrap()
    }

    pub async fn tell(&mut self, line: &str) {
        self.process
            .stdin
            .as_mut()
            .unwrap()
            .write_all(format!("{line}\n").as_bytes())
            .await
            .unwrap();
    }
}
