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
