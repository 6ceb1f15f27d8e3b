//! The shape of the source: layers that use each other one way, and no modules that import in a circle.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

/// From the top down. A layer may use those on later lines only.
const LAYERS: &[&[&str]] = &[
    &["screen"],
    &["commands", "pages", "upload"],
    &["tenant"],
    &["variables", "widgets"],
    &["device"],
    &["canvas", "line"],
    &["storage"],
    &["board"],
    &["features", "util"],
];
const MOST_FILES_OF_A_TYPE: usize = 4;

/// A module's path from the crate's root.
type Module = Vec<String>;

/// The code of each module, without comments and unit tests.
fn sources() -> BTreeMap<Module, String> {
    fn walk(folder: &Path, parent: &Module, found: &mut BTreeMap<Module, String>) {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let mut module = parent.clone();
            match path.file_stem().unwrap().to_str().unwrap() {
                "lib" | "tests" => continue,
                "mod" => {}
                name => module.push(name.into()),
            }
            if path.is_dir() {
                walk(&path, &module, found);
            } else if path.extension().is_some_and(|it| it == "rs") {
                let text = fs::read_to_string(path).unwrap();
                let code = text.lines().take_while(|line| *line != "#[cfg(test)]");
                let code = code.map(|line| line.split("//").next().unwrap());
                found.insert(module, code.collect::<Vec<_>>().join("\n"));
            }
        }
    }
    let mut found = BTreeMap::new();
    walk(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
        &Module::new(),
        &mut found,
    );
    found
}

/// Every path in `code` that starts with `crate` or `super`, made absolute and with its braces expanded.
fn paths(module: &Module, code: &str) -> Vec<Module> {
    let spaced = code
        .replace("::", " : ")
        .replace('{', " { ")
        .replace('}', " } ");
    let spaced = spaced
        .replace([';', '(', ')', '<', '>', '&', '['], " ; ")
        .replace(',', " , ");
    let (mut found, mut open, mut path) = (Vec::new(), Vec::new(), None::<Module>);
    for word in spaced.split_whitespace() {
        match (word, &mut path) {
            ("crate", None) => path = Some(Module::new()),
            ("super", None) => path = Some(module[..module.len() - 1].to_vec()),
            (_, None) | (":", _) => {}
            ("super", Some(path)) => _ = path.pop(),
            ("{", Some(path)) => open.push(path.clone()),
            (";" | "," | "}", _) => {
                found.extend(path.take());
                match word {
                    ";" => open.clear(),
                    "}" => _ = open.pop(),
                    _ => {}
                }
                path = open.last().cloned();
            }
            (name, Some(path)) => path.push(name.into()),
        }
    }
    found
}

/// Pairs of sibling modules of which the first, or one inside it, uses the second.
fn uses() -> BTreeSet<(Module, Module)> {
    let (sources, mut uses) = (sources(), BTreeSet::new());
    for (module, code) in &sources {
        for path in paths(module, code) {
            let fork = module.iter().zip(&path).position(|(a, b)| a != b);
            if let Some(fork) = fork.filter(|&fork| sources.contains_key(&path[..=fork])) {
                uses.insert((module[..=fork].to_vec(), path[..=fork].to_vec()));
            }
        }
    }
    uses
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let depth = |name: &String| {
        let line = LAYERS.iter().position(|line| line.contains(&name.as_str()));
        line.unwrap_or_else(|| panic!("{name} needs a place in LAYERS"))
    };
    let uses = uses();
    assert!(uses.contains(&(vec!["canvas".into()], vec!["storage".into()])));
    for (user, used) in uses {
        if let ([user], [used]) = (&user[..], &used[..]) {
            assert!(depth(user) < depth(used), "{user} uses {used}");
        }
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    // A module that uses nothing, or that nothing uses, is in no circle. What is left at last is in one.
    let mut left = uses();
    loop {
        let before = left.clone();
        left.retain(|(user, used)| {
            before.iter().any(|it| it.0 == *used) && before.iter().any(|it| it.1 == *user)
        });
        if left.len() == before.len() {
            break;
        }
    }
    assert!(left.is_empty(), "{left:?}");
}

#[test]
fn no_type_has_methods_in_more_than_a_few_files() {
    let mut files = BTreeMap::<(String, String), BTreeSet<Module>>::new();
    for (module, code) in sources() {
        for line in code
            .lines()
            .filter(|line| line.starts_with("impl") && !line.contains(" for "))
        {
            let subject = line
                .split_once("> ")
                .filter(|_| line.starts_with("impl<"))
                .map_or(&line[5..], |it| it.1);
            let name = subject
                .split(|c: char| !c.is_alphanumeric())
                .next()
                .unwrap();
            files
                .entry((module[0].clone(), name.into()))
                .or_default()
                .insert(module.clone());
        }
    }
    assert!(files.contains_key(&("canvas".into(), "Canvas".into())));
    files.retain(|_, files| files.len() > MOST_FILES_OF_A_TYPE);
    assert!(files.is_empty(), "{files:?}");
}

#[test]
fn only_one_file_reads_the_features() {
    for (module, code) in sources() {
        assert!(
            module == ["features"] || !code.contains("feature = "),
            "{module:?}"
        );
    }
}
