//! Turns each rule file of a folder into an ascent program.
//!
//! The text stays as it is, but for what makes it mean the same as when it is loaded at run time: every
//! value is a `Num`, strings are interned, and each rule spends fuel.

#[path = "../src/rules/literals.rs"]
#[allow(dead_code)]
mod literals;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

/// One file, translated.
#[derive(Default)]
struct Unit {
    path: PathBuf,
    /// The relations that it declares, with their widths.
    writes: Vec<(String, usize)>,
    /// The other relations that it mentions.
    reads: Vec<(String, usize)>,
    texts: Vec<String>,
    rules: Vec<String>,
}

/// A Rust array with a `Compiled` for each rule file of `folders`, each after those whose relations it reads.
pub fn compile(folders: &[&str]) -> Result<String, Box<dyn Error>> {
    folders.iter().for_each(|folder| println!("cargo::rerun-if-changed={folder}"));
    let entries = folders.iter().flat_map(fs::read_dir).flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "dl"));
    paths.sort();
    let mut waiting = paths.iter().map(|path| Unit::read(path)).collect::<Result<Vec<_>, _>>()?;
    let mut code = String::new();
    while !waiting.is_empty() {
        let is_pending = |name: &String| waiting.iter().flat_map(|unit| &unit.writes).any(|w| w.0 == *name);
        let ready = waiting.iter().position(|unit| !unit.reads.iter().any(|read| is_pending(&read.0)));
        let ready = ready.ok_or_else(|| format!("files in {folders:?} read each other's relations"))?;
        code += &waiting.remove(ready).code();
    }
    Ok(format!("[{code}]"))
}

impl Unit {
    fn read(path: &Path) -> Result<Unit, Box<dyn Error>> {
        let text = fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
        let mut unit = Unit { path: std::path::absolute(path)?, ..Unit::default() };
        for item in split(&tokens(&text), ";") {
            match item {
                ["relation", name, "(", columns @ .., ")"] => {
                    unit.writes.push((name.to_string(), split(columns, ",").len()));
                }
                ["feature", ..] => {}
                _ => unit.rule(item),
            }
        }
        unit.reads.retain(|read| !unit.writes.iter().any(|write| write.0 == read.0));
        unit.reads.sort();
        unit.reads.dedup();
        Ok(unit)
    }

    fn rule(&mut self, tokens: &[&str]) {
        let sides = split(tokens, "<--");
        let heads = match sides[0] {
            ["{", heads @ .., "}"] => heads,
            heads => heads,
        };
        let heads = self.parts(&split(heads, ","));
        let Some(body) = sides.get(1) else { return self.rules.push(format!("{heads};\n")) };
        for premises in choices(body) {
            let premises = self.parts(&premises);
            self.rules.push(format!("{heads} <-- {premises}, if fuel.spend(1);\n"));
        }
    }

    fn parts(&mut self, parts: &[&[&str]]) -> String {
        parts.iter().map(|part| self.part(part)).collect::<Vec<_>>().join(", ")
    }

    /// A head or a premise.
    fn part(&mut self, tokens: &[&str]) -> String {
        match tokens {
            ["if", condition @ ..] => format!("if {}", self.term(condition)),
            ["let", name, "=", value @ ..] => format!("let v_{name} = {}", self.term(value)),
            ["agg", name, "=", how, "(", ")", "in", atom @ ..] => {
                format!("agg v_{name} = {how}() in {}", self.part(atom))
            }
            ["agg", name, "=", how, "(", over, ")", "in", atom @ ..]
            | ["agg", name, "=", how, "(", over, ",", ")", "in", atom @ ..] => {
                format!("agg v_{name} = {how}(v_{over}) in {}", self.part(atom))
            }
            ["for", name, "in", "[", values @ .., "]"] => {
                let values: Vec<String> =
                    split(values, ",").into_iter().map(|value| self.term(value)).collect();
                format!("for v_{name} in [{}].into_iter().filter(|_| fuel.spend(1))", values.join(", "))
            }
            ["for", name, "in", range @ ..] => {
                let is_closed = range.contains(&"..=");
                let ends = split(range, if is_closed { "..=" } else { ".." });
                let ends: Vec<String> = ends.into_iter().map(|end| self.term(end)).collect();
                format!("for v_{name} in Num::up_to({}, {is_closed}, fuel)", ends.join(", "))
            }
            ["!", atom @ ..] => format!("!{}", self.part(atom)),
            [name, "(", args @ .., ")"] => {
                let args: Vec<String> = split(args, ",").into_iter().map(|arg| self.argument(arg)).collect();
                self.reads.push((name.to_string(), args.len()));
                format!("r_{name}({})", args.join(", "))
            }
            _ => tokens.join(" "),
        }
    }

    fn argument(&mut self, tokens: &[&str]) -> String {
        match tokens {
            ["_"] => "_".into(),
            [name] | ["*" | "&", name] if is_variable(name) => format!("v_{name}"),
            _ => self.term(tokens),
        }
    }

    fn term(&mut self, tokens: &[&str]) -> String {
        let mut code = String::new();
        // For each open bracket, where in `code` the operand starts that a cast would apply to.
        let mut starts = vec![0];
        let mut follows_operand = false;
        let mut rest = tokens;
        while let [token, after @ ..] = rest {
            let (token, whole) = (*token, rest);
            rest = after;
            match whole {
                ["as", target, after @ ..] => {
                    code.insert_str(starts.last().copied().unwrap_or(0), "Num::from(");
                    code += ")";
                    if let Some((least, count)) = literals::wrapping(target) {
                        code += &format!(".wrap({least}, {count})");
                    }
                    rest = after;
                }
                [".", method, "(", ")", after @ ..] if literals::IDLE_METHODS.contains(method) => {
                    rest = after
                }
                [".", method, after @ ..] => {
                    code += &format!(".{method}");
                    rest = after;
                }
                ["(", ..] => {
                    code += "(";
                    starts.push(code.len());
                    follows_operand = false;
                }
                [")", ..] => {
                    code += ")";
                    starts.pop();
                    follows_operand = true;
                }
                ["*" | "&", ..] if !follows_operand => {}
                ["-" | "!", ..] if !follows_operand => code += token,
                _ if token.starts_with(|c: char| c.is_alphanumeric() || "_\"".contains(c)) => {
                    code += &self.leaf(token);
                    follows_operand = true;
                }
                _ => {
                    code += &format!(" {token} ");
                    starts.pop();
                    starts.push(code.len());
                    follows_operand = false;
                }
            }
        }
        code
    }

    fn leaf(&mut self, token: &str) -> String {
        match token {
            "null" | "false" => "Num(0)".into(),
            "true" => "Num(1)".into(),
            _ if token.starts_with('"') => {
                self.texts.push(literals::unescaped(token));
                format!("texts[{}]", self.texts.len() - 1)
            }
            _ if is_variable(token) => format!("v_{token}.get()"),
            _ => match literals::number(token) {
                Ok(number) => format!("Num({number})"),
                Err(cause) => format!("compile_error!({:?})", format!("`{token}`: {cause}")),
            },
        }
    }

    fn code(&self) -> String {
        let each = |width: usize, item: &dyn Fn(usize) -> String| {
            (0..width).map(|i| item(i) + ",").collect::<String>()
        };
        let declare = |(name, width): &(String, usize)| {
            format!("relation r_{name}({})", each(*width, &|_| "Num".into()))
        };
        let mut program = String::new();
        for (index, read) in self.reads.iter().enumerate() {
            let row = each(read.1, &|column| format!("Num(row[{column}])"));
            program += &format!("{} = tables[{index}].iter().map(|row| ({row})).collect();\n", declare(read));
        }
        let mut results = String::new();
        for write in &self.writes {
            program += &format!("{};\n", declare(write));
            let row = each(write.1, &|column| format!("(row.{column}).0"));
            results +=
                &format!("result.r_{}.iter().map(|row| Row::from_slice(&[{row}])).collect(),\n", write.0);
        }
        let names = |list: &[(String, usize)]| list.iter().map(|item| item.0.clone()).collect::<Vec<_>>();
        format!(
            "Compiled {{ name: {:?}, text: include_str!({:?}), reads: &{:?}, texts: &{:?},\n\
             run: |tables, texts, fuel| {{\nlet result = ascent::ascent_run! {{\n{program}{}}};\nvec![{results}] }} }},\n",
            self.path.file_name().unwrap_or_default(),
            self.path,
            names(&self.reads),
            self.texts,
            self.rules.concat(),
        )
    }
}

/// The lists of premises that are left when one alternative is chosen wherever a body has several. ascent
/// could do this itself, but would take the `|` after a condition for an operator.
fn choices<'a, 't>(body: &'a [&'t str]) -> Vec<Vec<&'a [&'t str]>> {
    let mut starts = vec![Vec::new()];
    for premise in split(body, ",") {
        let ends = match premise {
            ["(", inner @ .., ")"] => split(inner, "|").into_iter().flat_map(choices).collect(),
            // A condition may follow an atom without a comma.
            _ => vec![premise.chunk_by(|_, next| !["if", "let"].contains(next)).collect()],
        };
        starts = starts.iter().flat_map(|start| ends.iter().map(|end| [&start[..], end].concat())).collect();
    }
    starts
}

fn is_variable(token: &str) -> bool {
    !["null", "true", "false"].contains(&token) && token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The parts between separators that stand outside brackets. Empty parts are left out.
fn split<'a, 't>(tokens: &'a [&'t str], separator: &str) -> Vec<&'a [&'t str]> {
    let mut depth = 0;
    let parts = tokens.split(|&token| {
        depth += i32::from(["(", "{", "["].contains(&token)) - i32::from([")", "}", "]"].contains(&token));
        depth == 0 && token == separator
    });
    parts.filter(|part| !part.is_empty()).collect()
}

/// The words, strings and signs of a file, without its comments.
fn tokens(text: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let (mut found, mut comments) = (Vec::new(), literals::Comments::default());
    let mut rest = text.trim_start_matches('\u{feff}').trim_start();
    while let Some(first) = rest.chars().next() {
        let sign = ["<--", "==", "!=", "<=", ">=", "&&", "||", "..=", ".."]
            .into_iter()
            .find(|sign| rest.starts_with(sign));
        let length = match first {
            '/' if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
            '/' if rest.starts_with("/*") => comments.length(rest).unwrap_or(rest.len()),
            '"' => literals::string_length(rest).unwrap_or(rest.len()),
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            _ => sign.map_or(first.len_utf8(), str::len),
        };
        if !rest.starts_with("//") && !rest.starts_with("/*") {
            found.push(&rest[..length]);
        }
        rest = rest[length..].trim_start();
    }
    found
}
