//! The source keeps to the layers that `docs/architecture.md` lists.

use std::fs;
use std::path::{Path, PathBuf};

/// Every source file that is not only for tests, with its top-level module and its text up to any inline tests.
fn sources() -> Vec<(String, PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut waiting, mut found) = (vec![root.clone()], Vec::new());
    while let Some(path) = waiting.pop() {
        let top = path.strip_prefix(&root).unwrap().iter().next().map(Path::new);
        let module = top.and_then(Path::file_stem).unwrap_or_default().to_string_lossy().into_owned();
        if path.file_stem().unwrap() == "tests" || ["lib", "main", "testing", "fuzz"].contains(&&*module) {
            continue;
        } else if path.is_dir() {
            waiting.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            found.push((module, path, text.split("mod tests {").next().unwrap().to_owned()));
        }
    }
    assert!(found.len() > 50);
    found
}

fn layer(module: &str) -> Option<usize> {
    let table = include_str!("../docs/architecture.md")
        .split("## Modules")
        .nth(1)
        .unwrap()
        .split("\n## ")
        .next()
        .unwrap();
    table
        .lines()
        .position(|row| row.split('|').nth(1).is_some_and(|cell| cell.contains(&format!("`{module}`"))))
}

#[test]
fn imports_point_down() {
    for (module, path, text) in sources() {
        let own = layer(&module).unwrap_or_else(|| panic!("the table lacks `{module}`"));
        for used in text.split("crate::").skip(1).filter_map(|rest| rest.split([':', ';', ' ', ')']).next()) {
            assert!(layer(used).is_none_or(|layer| layer >= own), "{} uses `{used}`", path.display());
        }
    }
}

#[test]
fn ros_and_the_yaml_crate_are_each_named_in_one_place() {
    for (_, path, text) in sources() {
        for (name, home) in [("r2r::", "src/ros/"), ("tokio::", "src/ros/"), ("serde_yaml::", "yaml/mod.rs")]
        {
            assert!(
                path.to_string_lossy().contains(home) || !text.contains(name),
                "{} names {name}",
                path.display()
            );
        }
    }
}
