use clap::{Args, builder::FalseyValueParser};

use super::{
    Report,
    file::{ChangeFlags, Input},
};
use crate::{Result, access::Admin, actions::Import};

#[derive(Args)]
pub struct Remap {
    #[command(flatten)]
    input: Input,
    /// The old provider
    #[arg(long, env = "LABORLINK_FROM", value_name = "KEY")]
    from: String,
    /// The new provider
    #[arg(long, env = "LABORLINK_TO", value_name = "KEY")]
    to: String,
    /// Merge the duplicate of anyone who signed in too early into their original, work and all
    #[arg(long, env = "LABORLINK_MERGE_DUPLICATES", value_parser = FalseyValueParser::new())]
    merge_duplicates: bool,
    #[command(flatten)]
    flags: ChangeFlags,
}

impl Remap {
    pub async fn run(self, admin: &Admin) -> Result<Report> {
        let import = Import::Remap {
            from: self.from.into(),
            to: self.to.into(),
            merge_duplicates: self.merge_duplicates,
        };
        self.input.import(admin, import, self.flags).await
    }
}
