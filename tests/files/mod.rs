//! Spreadsheets in and out, and a move between providers.

mod exports;
mod labors;
mod misreading;
mod reading;
mod rehearsal;
mod remap;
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
        self.with_file("import labors file --database prod", content)
            .await
    }

    /// The rows, without the header.
    async fn exported(&self, command: &str) -> Vec<String> {
        self.run(command.split(' '))
            .await
            .out
            .lines()
            .skip(1)
            .map(str::to_owned)
            .collect()
    }
}

fn counts(report: &Value) -> [u64; 3] {
    assert!(
        report["problems"] == json!([]) || report["problems"]["nodes"] == json!([]),
        "{report}"
    );
    ["created", "updated", "unchanged"].map(|name| report[name].as_u64().unwrap())
}

/// Each as `row column`.
fn places(report: &Value) -> Vec<String> {
    let rows = each(&report["problems"], "/row").into_iter();
    rows.zip(each(&report["problems"], "/column"))
        .map(|(row, column)| format!("{row} {column}"))
        .collect()
}

fn lines(header: &str, count: usize, line: impl FnMut(usize) -> String) -> String {
    [header.to_owned()]
        .into_iter()
        .chain((1..=count).map(line))
        .collect::<Vec<_>>()
        .join("\n")
        + "\n"
}

/// Members 1 to `count`, each with the login `pN@corp` and the Labor `LN`.
async fn at_the_old_provider(site: &Site, count: usize) {
    site.add_provider("ad", json!({ "subjectIgnoresCase": true }))
        .await;
    site.add_provider("entra", json!({})).await;
    site.import(lines("labor_id,name,email", count, |n| {
        format!("L{n},Person {n},p{n}@old.example")
    }))
    .await;
    let users = lines(
        "member_id,name,email,database,labor_id,provider,subject",
        count,
        |n| format!("{n},Person {n},p{n}@old.example,prod,L{n},ad,p{n}@corp"),
    );
    assert_eq!(
        counts(&site.with_file("import users file", users).await),
        [count as u64, 0, 0]
    );
}
