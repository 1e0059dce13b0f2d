//! Imports point one way, and each source file starts by saying its job.
//!
//! No crate may have a circle among its files or among its top-level modules. A file depends on the
//! file that defines each item that it names, found through any re-exports. Declaring a module, or
//! only re-exporting its items, is no dependency. Method calls are not followed: that needs types.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

/// A path from the root of a crate. One into another crate looks like an item of its own file.
type Segments = Vec<String>;

const DEFINERS: [&str; 7] = ["const", "enum", "fn", "static", "struct", "trait", "type"];

#[derive(Default)]
struct File {
    /// The name that each `use` binds, which is `*` for a glob, and its path.
    imports: Vec<(String, Segments)>,
    /// The paths outside `use` declarations, also in macros.
    mentions: BTreeSet<Segments>,
    /// The names that it defines.
    items: BTreeSet<String>,
}

impl File {
    /// Records the paths in `tokens`, which lie in the module `scope` and continue `prefix`.
    fn scan(&mut self, tokens: TokenStream, scope: &[String], prefix: &[String], mut in_use: bool) {
        let words: Vec<String> = tokens.clone().into_iter().map(|t| t.to_string()).collect();
        let mut path = prefix.to_vec();
        for (k, token) in tokens.into_iter().enumerate() {
            let at = |offset| words.get(k.wrapping_add_signed(offset)).map_or("", String::as_str);
            let continues = [at(-2), at(-1)] == [":"; 2];
            let is_last = [at(1), at(2)] != [":"; 2] || at(3) == "<";
            let is_field = (at(-1) == "." && at(-2) != ".") || (at(1) == ":" && at(2) != ":");
            match (&token, at(0)) {
                (TokenTree::Group(_), _) if at(-1) == "pub" => {}
                (TokenTree::Group(group), _) => {
                    let inner =
                        [scope, if at(-2) == "mod" { &words[k - 1..k] } else { &[] }].concat();
                    self.scan(
                        group.stream(),
                        &inner,
                        if continues { &path } else { &inner },
                        in_use,
                    );
                }
                (_, "use" | ";") => in_use = at(0) == "use" && at(1) != "<",
                (_, "*") if continues => self.imports.push(("*".into(), path.clone())),
                (TokenTree::Ident(_), name) if DEFINERS.contains(&at(-1)) && at(-2) != "'" => {
                    self.items.insert(name.into());
                }
                (TokenTree::Ident(_), word) if !is_field && at(-1) != "mod" => {
                    if !continues {
                        path = prefix.to_vec();
                    }
                    match word {
                        "crate" => path.clear(),
                        "super" => drop(path.pop()),
                        "self" => {}
                        _ => path.push(word.into()),
                    }
                    if is_last && !in_use {
                        self.mentions.insert(path.clone());
                    } else if is_last && word != "as" && at(-1) != "as" {
                        let name = if at(1) == "as" { words.get(k + 2) } else { path.last() };
                        self.imports.extend(name.map(|name| (name.clone(), path.clone())));
                    }
                }
                _ => {}
            }
        }
    }
}

/// The file that defines the item at `path`. A path to a module names no item.
fn owner(files: &BTreeMap<Segments, File>, path: &[String]) -> Option<Segments> {
    let depth = (0..=path.len()).rfind(|&depth| files.contains_key(&path[..depth]))?;
    let (module, (name, rest)) = (&path[..depth], path[depth..].split_first()?);
    let file = &files[module];
    let binds =
        |(bound, to): &&(String, Segments)| bound == name && !to.starts_with(&path[..=depth]);
    let has_name =
        |file: &File| file.items.contains(name) || file.imports.iter().any(|i| i.0 == *name);
    let is_glob = |(bound, to): &&(String, Segments)| {
        bound == "*" && to != module && files.get(to).is_some_and(has_name)
    };
    match (file.imports.iter().find(binds), file.imports.iter().find(is_glob)) {
        _ if file.items.contains(name) => Some(module.to_vec()),
        (Some((_, to)), _) => owner(files, &[to, rest].concat()),
        (_, Some((_, to))) => owner(files, &[to, &path[depth..]].concat()),
        _ => Some(module.to_vec()),
    }
}

/// The edges that are left after removing, in turn, each that can lie on no circle.
fn circles(mut edges: BTreeSet<[String; 2]>) -> Vec<String> {
    edges.retain(|[from, to]| from != to);
    loop {
        let old = edges.clone();
        edges.retain(|[from, to]| {
            old.iter().any(|e| e[1] == *from) && old.iter().any(|e| e[0] == *to)
        });
        if edges == old {
            return edges.iter().map(|edge| edge.join(" -> ")).collect();
        }
    }
}

/// All that is wrong with a crate, given the name below `src` and the text of each of its files.
fn faults(sources: &[(PathBuf, String)]) -> Vec<String> {
    let (mut faults, mut files) = (Vec::new(), BTreeMap::<Segments, File>::new());
    for (name, text) in sources {
        if !text.starts_with("//! ") {
            faults.push(format!("{} must start with a //! line that says its job", name.display()));
        }
        let stem = name.with_extension("");
        let mut module: Segments = stem.iter().map(|part| part.to_string_lossy().into()).collect();
        if module == ["lib"] || module == ["main"] || stem.ends_with("mod") {
            module.pop();
        }
        let file = files.entry(module.clone()).or_default();
        file.scan(text.parse().unwrap(), &module, &module, false);
    }
    let mut edges = Vec::new();
    for (module, file) in &files {
        let imported = file.imports.iter().filter_map(|(_, path)| owner(&files, path));
        let mentioned = file.mentions.iter().filter_map(|path| owner(&files, path));
        let owners = imported.filter(|owner| !owner.starts_with(module)).chain(mentioned);
        edges.extend(owners.map(|owner| [module.clone(), owner]));
    }
    for (nodes, depth) in [("files", usize::MAX), ("top-level modules", 1)] {
        let label = |path: &Segments| format!("::{}", path[..depth.min(path.len())].join("::"));
        let circles = circles(edges.iter().map(|edge| edge.each_ref().map(label)).collect());
        if !circles.is_empty() {
            faults.push(format!("circle of {nodes}: {}", circles.join(", ")));
        }
    }
    faults
}

fn entries(folder: &Path) -> BTreeSet<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn sources(root: &Path, path: &Path) -> Vec<(PathBuf, String)> {
    if path.is_dir() {
        entries(path).iter().flat_map(|child| sources(root, child)).collect()
    } else if path.extension() == Some("rs".as_ref()) {
        vec![(path.strip_prefix(root).unwrap().into(), fs::read_to_string(path).unwrap())]
    } else {
        Vec::new()
    }
}

#[test]
fn no_crate_has_a_circle_or_a_file_without_a_first_line() {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let mut crates = entries(&workspace.join("crates"));
    crates.retain(|folder| folder.is_dir());
    let mut report = String::new();
    for root in crates.into_iter().chain([workspace.join("xtask")]).map(|folder| folder.join("src"))
    {
        let sources = sources(&root, &root);
        assert!(!sources.is_empty(), "{} holds no source", root.display());
        report
            .extend(faults(&sources).iter().map(|fault| format!("\n{}: {fault}", root.display())));
    }
    assert!(report.is_empty(), "{report}");
}

/// The faults of a small sound crate, after `code` is added to its `file`.
fn with(file: &str, code: &str) -> Vec<String> {
    let sound = [
        ("lib.rs", "mod outer; mod top; pub use outer::{A, B}; pub use top::*;"),
        ("outer.rs", "mod a; mod b; mod c; pub use a::A; pub use b::B; struct Root;"),
        ("outer/a.rs", "pub struct A(crate::B, super::Root);"),
        ("outer/b.rs", "pub struct B;"),
        ("outer/c.rs", ""),
        ("top.rs", "pub struct Top(crate::A);"),
    ];
    let added = |name| if name == file { code } else { "" };
    faults(&sound.map(|(name, text)| (name.into(), format!("//! Job.\n{text} {}", added(name)))))
}

#[test]
fn planted_faults_are_found() {
    let harmless = "fn f(b: B) { b.A; \"crate::A\"; std::A; } mod tests { use super::*; }";
    assert_eq!(with("outer/b.rs", harmless), [""; 0]);
    for code in [
        "use crate::A;",
        "use super::{B as Own, a::A as Other};",
        "pub use super::A;",
        "use super::a::{self}; fn f(_: a::A) {}",
        "use crate::*; fn f(_: A) {}",
        "fn f() { use crate::{A, B}; }",
        "fn f() { assert!(crate::outer::A::new::<u8>()); }",
        "macro_rules! m { () => { $crate::A } }",
        "mod inner { use super::super::A; }",
    ] {
        let circle = "circle of files: ::outer::a -> ::outer::b, ::outer::b -> ::outer::a";
        assert_eq!(with("outer/b.rs", code), [circle], "{code}");
    }
    let circle = "circle of files: ::outer -> ::outer::a, ::outer::a -> ::outer";
    assert_eq!(with("outer.rs", "fn f(_: A) {}"), [circle]);
    let circle = "circle of top-level modules: ::outer -> ::top, ::top -> ::outer";
    assert_eq!(with("outer/c.rs", "use crate::Top;"), [circle]);
    let unnamed = faults(&[("lib.rs".into(), "/// An item.\npub struct A;".into())]);
    assert_eq!(unnamed, ["lib.rs must start with a //! line that says its job"]);
}
