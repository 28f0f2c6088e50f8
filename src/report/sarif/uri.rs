//! Paths as the URIs that a code scanner finds in its own checkout.

use std::path::{Component, Path, PathBuf};

use serde_json::{Map, Value, json};

pub struct Uris {
    /// The working folder, without links.
    here: Option<PathBuf>,
    /// The folders above it that some URI starts from, by their `uriBaseId`.
    pub bases: Map<String, Value>,
}

impl Uris {
    pub fn new() -> Uris {
        Uris { here: Path::new(".").canonicalize().ok(), bases: Map::new() }
    }

    /// The `artifactLocation` of a file. A relative path stays relative, and no URI has a `.` or `..` in it.
    pub fn artifact(&mut self, file: &str) -> Value {
        let path = Path::new(file);
        if path.is_absolute() {
            return json!({"uri": absolute(&without_dots(path).1)});
        }
        // GitHub does not follow links, so a file under the working folder goes by its real name.
        if let (Some(here), Ok(real)) = (&self.here, path.canonicalize())
            && let Ok(inside) = real.strip_prefix(here)
        {
            return json!({"uri": encoded(inside)});
        }
        let (ups, rest) = without_dots(path);
        let mut artifact = json!({"uri": encoded(&rest)});
        if ups > 0 {
            let id = format!("PARENT{ups}");
            if let Some(folder) = self.here.as_ref().and_then(|here| here.ancestors().take(ups + 1).last()) {
                // A base has to end in a slash, which joining nothing adds.
                self.bases.insert(id.clone(), json!({"uri": absolute(&folder.join(""))}));
            }
            artifact["uriBaseId"] = id.into();
        }
        artifact
    }
}

/// How many folders a path climbs first, and the rest of it.
fn without_dots(path: &Path) -> (usize, PathBuf) {
    let (mut ups, mut rest) = (0, PathBuf::new());
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => ups += usize::from(!rest.pop()),
            other => rest.push(other),
        }
    }
    (ups, rest)
}

/// The colon of a Windows drive stays as it is.
fn absolute(path: &Path) -> String {
    format!("file:///{}", encoded(path).trim_start_matches('/').replace("%3A", ":"))
}

fn encoded(path: &Path) -> String {
    let encode = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/").bytes().map(encode).collect()
}
