use clap::{Args, builder::FalseyValueParser};
use rules::{
    count,
    health::{self, Finding},
};
use serde_json::{Value, json};

use super::{Report, file::ChangeFlags, report::plan_lines};
use crate::{Result, access::Admin};

#[derive(Args)]
pub struct Check {
    /// Mend what needs no guess about who someone is. It is a change like any other, and can be
    /// undone
    #[arg(long, env = "LABORLINK_REPAIR", value_parser = FalseyValueParser::new())]
    repair: bool,
    #[command(flatten)]
    flags: ChangeFlags,
}

impl Check {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let mut lines = Vec::new();
        let mut repairs = Vec::new();
        if self.repair {
            let options = self.flags.options();
            let dry_run = options.dry_run;
            let plan = admin.change(options, health::repair).await?.plan;
            lines.extend(plan_lines(&plan, dry_run));
            repairs.extend(plan.steps.iter().map(|step| step.description.clone()));
        }

        let findings = admin.findings().await?;
        let broken = findings
            .iter()
            .filter(|finding| finding.breaks_invariant)
            .count();
        lines.extend(findings.iter().map(finding_line));
        lines.push(match broken {
            0 => "Every invariant holds.".to_owned(),
            _ => format!("{} to mend.", count(broken, "finding")),
        });

        let listed: Vec<Value> = findings.iter().map(finding_json).collect();
        Ok(Report {
            refused: broken > 0,
            ..Report::new(lines, json!({ "findings": listed, "repairs": repairs }))
        })
    }
}

fn finding_line(finding: &Finding) -> String {
    let mut line = format!("{}: {}", finding.code, finding.message);
    if finding.repairable {
        line.push_str(" (--repair mends this)");
    }
    line
}

fn finding_json(finding: &Finding) -> Value {
    json!({
        "code": finding.code,
        "message": finding.message,
        "repairable": finding.repairable,
        "breaksInvariant": finding.breaks_invariant,
    })
}
