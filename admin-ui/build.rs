//! Lets cynic check every query against the committed schema.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    cynic_codegen::register_schema("laborlink")
        .from_sdl_file("../schema.graphql")?
        .as_default()?;
    Ok(())
}
