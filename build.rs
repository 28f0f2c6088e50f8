//! Generates the parsers from `grammar/`, and ascent programs from `rules/`.

#[path = "build/rules.rs"]
mod rules;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = std::path::PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(out.join("stock_rules.rs"), rules::compile(&["rules"])?)?;
    let tested = rules::compile(&["examples/rules", "src/rules/tests"])?;
    std::fs::write(out.join("example_rules.rs"), tested)?;
    println!("cargo::rerun-if-changed=grammar");
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(out).process()
}
