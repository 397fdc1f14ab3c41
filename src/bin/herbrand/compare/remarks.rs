//! Reads the remarks on rewrites from an optimisation record, which alone names their functions.

use serde::Serialize;
use yaml_rust2::{Yaml, YamlLoader};

use crate::controls::escape_controls;

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub(super) struct Remark {
    /// The symbol of the function that had the rewrite at the time. It may be inlined later.
    #[serde(skip)]
    pub(super) function: String,
    /// IR without debug information has none.
    #[serde(flatten)]
    pub(super) place: Option<Place>,
    pub(super) kind: String,
    pub(super) message: String,
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub(super) struct Place {
    pub(super) file: String,
    pub(super) line: i64,
}

pub(super) fn read(record: &str) -> Result<Vec<Remark>, String> {
    let mut remarks = Vec::new();
    // The parser drops the tag that tells a rewrite from an obstacle.
    for document in record.split_inclusive("\n...\n").filter(|it| it.starts_with("--- !Passed")) {
        let parsed = YamlLoader::load_from_str(document);
        let parsed = parsed.map_err(|it| format!("error: cannot read a remark: {it}"))?;
        remarks.extend(parsed.iter().filter_map(remark));
    }
    Ok(remarks)
}

fn remark(document: &Yaml) -> Option<Remark> {
    let location = &document["DebugLoc"];
    let place = location["File"].as_str().zip(location["Line"].as_i64().filter(|&it| it > 0));
    let parts =
        document["Args"].as_vec()?.iter().filter_map(|it| it.as_hash()?.front()?.1.as_str());
    Some(Remark {
        function: document["Function"].as_str()?.to_owned(),
        place: place.map(|(file, line)| Place { file: escape_controls(file), line }),
        kind: document["Name"].as_str()?.to_owned(),
        message: escape_controls(&parts.collect::<String>()),
    })
}
