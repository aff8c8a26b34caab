use clap::{Args, builder::FalseyValueParser};
use rules::{count, health};
use serde_json::json;

use super::{Report, report::plan_lines};
use crate::{Result, access::Admin, actions::Options};

#[derive(Args)]
pub struct Check {
    /// Mend what needs no guess about who someone is. It is a change like any other, and can be undone
    #[arg(long, env = "LABORLINK_REPAIR", value_parser = FalseyValueParser::new())]
    repair: bool,
    /// Show the repair, and write nothing
    #[arg(long, env = "LABORLINK_DRY_RUN", value_parser = FalseyValueParser::new())]
    dry_run: bool,
}

impl Check {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let (mut lines, mut repairs) = (Vec::new(), Vec::new());
        if self.repair {
            let plan = admin
                .change(
                    Options {
                        dry_run: self.dry_run,
                        ..Options::default()
                    },
                    health::repair,
                )
                .await?
                .plan;
            lines = plan_lines(&plan, self.dry_run);
            repairs = plan
                .steps
                .iter()
                .map(|step| step.description.clone())
                .collect();
        }
        let findings = admin.findings().await?;
        let broken = findings
            .iter()
            .filter(|finding| finding.breaks_invariant)
            .count();
        let mut listed = Vec::new();
        for health::Finding {
            code,
            message,
            repairable,
            breaks_invariant,
            ..
        } in &findings
        {
            lines.push(format!(
                "{code}: {message}{}",
                if *repairable {
                    " (--repair mends this)"
                } else {
                    ""
                }
            ));
            listed.push(json!({ "code": code, "message": message, "repairable": repairable, "breaksInvariant": breaks_invariant }));
        }
        lines.push(match broken {
            0 => "Every invariant holds.".to_owned(),
            _ => format!("{} to mend.", count(broken, "finding")),
        });
        Ok(Report {
            refused: broken > 0,
            ..Report::new(lines, json!({ "findings": listed, "repairs": repairs }))
        })
    }
}
