//! Reads the TOML file that describes an experiment.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::DeTable;

use crate::analysis::Options;
use crate::front::{Diagnostic, read_text};
use crate::system::characters::lookalike;

/// The version of the file format.
const FORMAT: i64 = 1;

/// The keys whose values are lists of tables.
const LISTS: [&str; 2] = ["suite", "configuration"];

const MAX_SEEDS: usize = 10_000;

const BACKSLASH: &str = "a backslash in a string starts an escape; write `/` between the folders of a path";

pub struct Plan {
    pub title: String,
    pub suites: Vec<Suite>,
    pub configurations: Vec<Configuration>,
    /// The experiment's own file, and the rule files.
    pub inputs: Vec<PathBuf>,
}

/// Programs that share a table.
pub struct Suite {
    pub name: String,
    /// Files or folders.
    pub programs: Vec<PathBuf>,
    pub rows: Rows,
}

/// What a row of a suite's table stands for.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rows {
    #[default]
    Entries,
    Files,
    /// The entries of a file that make the same number of calls.
    Calls,
}

pub struct Configuration {
    pub name: String,
    pub options: Options,
    /// In order, and each once.
    pub seeds: Vec<u64>,
}

#[derive(Deserialize)]
struct Version {
    format: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: i64,
    title: Option<String>,
    seeds: Option<Spanned<Seeds>>,
    suite: Spanned<Vec<WrittenSuite>>,
    #[serde(default)]
    configuration: Vec<WrittenConfiguration>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number of seeds, or a list of seeds such as [0, 7]")]
enum Seeds {
    Count(u64),
    List(Vec<u64>),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenSuite {
    name: Spanned<String>,
    programs: Spanned<Vec<PathBuf>>,
    #[serde(default)]
    rows: Rows,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenConfiguration {
    name: Spanned<String>,
    seeds: Option<Spanned<Seeds>>,
    method: Option<String>,
    tests: Option<Spanned<usize>>,
    depth: Option<Spanned<usize>>,
    timeout: Option<Spanned<f64>>,
    rules: Option<Spanned<Vec<PathBuf>>>,
    #[serde(default)]
    without: Vec<Spanned<String>>,
    mutation: Option<bool>,
    ignore_contracts: Option<bool>,
    learn: Option<bool>,
    learn_contracts: Option<bool>,
    find_bugs: Option<bool>,
    strict: Option<bool>,
}

impl Plan {
    /// Reads an experiment and the rule files that it names. Its paths start from its own folder.
    pub fn read(path: &Path) -> Result<Plan, Diagnostic> {
        Reader { path, text: &read_text(path)? }.plan()
    }
}

struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
}

impl Reader<'_> {
    fn plan(&self) -> Result<Plan, Diagnostic> {
        self.check_version()?;
        self.check_brackets()?;
        let file: File = self.parse()?;
        if file.suite.get_ref().is_empty() {
            return Err(self.error(file.suite.span(), "an experiment needs a `[[suite]]`"));
        }
        self.check_names(file.suite.get_ref().iter().map(|suite| &suite.name))?;
        self.check_names(file.configuration.iter().map(|configuration| &configuration.name))?;
        let seeds = self.seeds(file.seeds.as_ref(), &[Options::default().seed])?;
        let configurations = file.configuration.iter().map(|written| self.configuration(written, &seeds));
        let mut configurations = configurations.collect::<Result<Vec<_>, _>>()?;
        if configurations.is_empty() {
            configurations.push(Configuration { name: "default".into(), options: Options::default(), seeds });
        }
        let rules = file
            .configuration
            .iter()
            .flat_map(|written| &written.rules)
            .flat_map(Spanned::get_ref)
            .map(|path| self.beside(path));
        Ok(Plan {
            title: file.title.unwrap_or_else(|| "Experiment".into()),
            suites: file.suite.get_ref().iter().map(|suite| self.suite(suite)).collect::<Result<_, _>>()?,
            configurations,
            inputs: rules.chain([self.path.into()]).collect(),
        })
    }

    /// This comes first, since a later format may have keys that this one lacks.
    fn check_version(&self) -> Result<(), Diagnostic> {
        match self.parse::<Version>()?.format {
            Some(format) if *format.get_ref() == FORMAT => Ok(()),
            Some(format) => {
                Err(self.error(format.span(), format!("this heaplore reads only format {FORMAT}")))
            }
            None => Err(self.error(0..0, format!("an experiment starts with `format = {FORMAT}`"))),
        }
    }

    /// `[suite]` is valid TOML, but makes one table where a list of them is needed.
    fn check_brackets(&self) -> Result<(), Diagnostic> {
        let document = DeTable::parse(self.text).map_err(|error| self.explain(&error))?;
        for (key, value) in document.get_ref() {
            let name = key.get_ref();
            if LISTS.contains(&&**name) && value.get_ref().is_table() {
                return Err(self.error(key.span(), double_brackets(name)));
            }
        }
        Ok(())
    }

    fn check_names<'n>(
        &self,
        mut names: impl Iterator<Item = &'n Spanned<String>>,
    ) -> Result<(), Diagnostic> {
        let mut seen = BTreeSet::from([""]);
        let taken = names.find(|name| !seen.insert(name.get_ref().trim()));
        taken.map_or(Ok(()), |name| Err(self.error(name.span(), "this name is empty or is used twice")))
    }

    fn suite(&self, written: &WrittenSuite) -> Result<Suite, Diagnostic> {
        let programs = self.paths(&written.programs)?;
        if programs.is_empty() {
            return Err(self.error(written.programs.span(), "a suite needs at least one file or folder"));
        }
        Ok(Suite { name: written.name.get_ref().clone(), programs, rows: written.rows })
    }

    fn configuration(
        &self,
        written: &WrittenConfiguration,
        seeds: &[u64],
    ) -> Result<Configuration, Diagnostic> {
        let mut default = Options::default();
        for family in &written.without {
            default.rules.drop_family(family.get_ref()).map_err(|cause| self.error(family.span(), cause))?;
        }
        if let Some(rules) = &written.rules {
            self.paths(rules)?.iter().try_for_each(|path| default.rules.load_file(path))?;
        }
        let options = Options {
            method: written.method.clone(),
            tests: self.within(&written.tests, 0..=Options::MAX_TESTS)?,
            depth: self.within(&written.depth, 0..=Options::MAX_DEPTH)?.unwrap_or(default.depth),
            timeout: self
                .within(&written.timeout, 0.001..=1e9)?
                .map_or(default.timeout, Duration::from_secs_f64),
            mutation: written.mutation.unwrap_or(default.mutation),
            ignore_contracts: written.ignore_contracts.unwrap_or(default.ignore_contracts),
            learn: written.learn.unwrap_or(default.learn),
            learn_contracts: written.learn_contracts.unwrap_or(default.learn_contracts),
            find_bugs: written.find_bugs.unwrap_or(default.find_bugs),
            strict: written.strict.unwrap_or(default.strict),
            ..default
        };
        let seeds = self.seeds(written.seeds.as_ref(), seeds)?;
        Ok(Configuration { name: written.name.get_ref().clone(), options, seeds })
    }

    fn seeds(&self, written: Option<&Spanned<Seeds>>, otherwise: &[u64]) -> Result<Vec<u64>, Diagnostic> {
        let Some(written) = written else { return Ok(otherwise.into()) };
        let seeds: BTreeSet<u64> = match written.get_ref() {
            Seeds::Count(count) => (1..=*count).take(MAX_SEEDS + 1).collect(),
            Seeds::List(list) => list.iter().copied().collect(),
        };
        if !(1..=MAX_SEEDS).contains(&seeds.len()) {
            return Err(self.error(written.span(), format!("there have to be from 1 to {MAX_SEEDS} seeds")));
        }
        Ok(seeds.into_iter().collect())
    }

    fn within<T>(
        &self,
        written: &Option<Spanned<T>>,
        range: RangeInclusive<T>,
    ) -> Result<Option<T>, Diagnostic>
    where
        T: Copy + PartialOrd + std::fmt::Display,
    {
        match written {
            Some(value) if !range.contains(value.get_ref()) => Err(self
                .error(value.span(), format!("expected a number from {} to {}", range.start(), range.end()))),
            _ => Ok(written.as_ref().map(|value| *value.get_ref())),
        }
    }

    /// In `"src\tree"`, TOML reads a tab.
    fn paths(&self, written: &Spanned<Vec<PathBuf>>) -> Result<Vec<PathBuf>, Diagnostic> {
        if written.get_ref().iter().any(|path| path.to_string_lossy().contains(char::is_control)) {
            return Err(self.error(written.span(), BACKSLASH));
        }
        Ok(written.get_ref().iter().map(|path| self.beside(path)).collect())
    }

    fn beside(&self, path: &Path) -> PathBuf {
        self.path.parent().unwrap_or(self.path).join(path)
    }

    fn parse<T: DeserializeOwned>(&self) -> Result<T, Diagnostic> {
        toml::from_str(self.text).map_err(|error| self.explain(&error))
    }

    /// The parser's message, or the slip behind it if that is a common one.
    fn explain(&self, error: &toml::de::Error) -> Diagnostic {
        let at = error.span().unwrap_or(0..0);
        let message = error.message();
        let start = self.text.get(..at.start).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
        let line = self.text[start..].lines().next().unwrap_or_default();
        // Strings and comments may hold any character.
        let mut quote = None;
        for (offset, c) in line.char_indices() {
            match (quote, c) {
                (None, '#') => break,
                (None, '"' | '\'') => quote = Some(c),
                (None, _) => {
                    if let Some(hint) = lookalike(c) {
                        return self.error(start + offset..start + offset + c.len_utf8(), hint);
                    }
                }
                (Some(open), _) if open == c => quote = None,
                (Some(_), _) => {}
            }
        }
        if let Some(name) = LISTS.iter().find(|name| line.trim_start().starts_with(&format!("[{name}]"))) {
            return self.error(at, double_brackets(name));
        }
        if line.contains('\\') && (message.contains("escape") || message.contains("unicode")) {
            return self.error(at, BACKSLASH);
        }
        self.error(at, message)
    }

    fn error(&self, at: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::in_text(self.path, self.text, at, message)
    }
}

fn double_brackets(name: &str) -> String {
    format!("write `[[{name}]]`, with two brackets on each side")
}
