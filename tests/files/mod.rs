//! Spreadsheets in and out, and a move between providers.

mod labors;
mod moving;
mod reading;
mod users;

use crate::harness::*;

impl Site {
    /// Runs a command on this content, and returns what it reports.
    async fn with_file(&self, command: &str, content: impl AsRef<[u8]>) -> Value {
        self.file("file", content);
        let ran = self.run(command.split(' ').chain(["--json"])).await;
        let report = ran.json();
        let refused = report["error"].is_object() || report["problems"] != json!([]);
        assert_eq!(ran.code, i32::from(refused), "{report}");
        report
    }

    async fn import(&self, content: impl AsRef<[u8]>) -> Value {
        self.with_file("import labors file --database prod", content).await
    }

    /// The rows, without the header.
    async fn exported(&self, command: &str) -> Vec<String> {
        self.run(command.split(' ')).await.out.lines().skip(1).map(str::to_owned).collect()
    }
}

fn counts(report: &Value) -> [u64; 3] {
    assert!(report["problems"] == json!([]) || report["problems"]["nodes"] == json!([]), "{report}");
    ["created", "updated", "unchanged"].map(|name| report[name].as_u64().unwrap())
}

/// Each as `row column`.
fn places(report: &Value) -> Vec<String> {
    let rows = each(&report["problems"], "/row").into_iter();
    rows.zip(each(&report["problems"], "/column")).map(|(row, column)| format!("{row} {column}")).collect()
}
