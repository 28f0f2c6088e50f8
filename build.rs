//! Generates the parsers from `grammar/`, and ascent programs from `rules/`.

#[path = "build/rules.rs"]
mod rules;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for (folder, output) in [("rules", "stock_rules.rs"), ("examples/rules", "example_rules.rs")] {
        println!("cargo::rerun-if-changed={folder}");
        let path = std::path::Path::new(&std::env::var("OUT_DIR")?).join(output);
        std::fs::write(path, rules::compile(folder)?)?;
    }
    println!("cargo::rerun-if-changed=grammar");
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(std::env::var("OUT_DIR")?).process()
}
