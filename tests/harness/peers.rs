//! Other people's implementations, from npm.

use std::{
    path::{Path, PathBuf},
    process::Stdio,
};

use tokio::process::Command;

pub fn node_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/node")
}

pub fn node_script(name: &str) -> Command {
    let mut command = Command::new("node");
    command.current_dir(node_folder()).arg(name).stdout(Stdio::piped()).kill_on_drop(true);
    command
}
