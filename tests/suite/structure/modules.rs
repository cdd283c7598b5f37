//! The modules of a crate, read from its sources, and where each name in them is defined.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::buffer::{Cursor, TokenBuffer};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, UseTree, Visibility};

/// The parts of a path such as `beam::tube::Tube`. That of the crate's root is empty.
pub type Names = Vec<String>;

/// Every module of one library or program, by its path.
#[derive(Default)]
pub struct Modules(pub BTreeMap<Names, Module>);

/// What one module defines, and what it names.
#[derive(Default)]
pub struct Module {
    pub file: PathBuf,
    /// Every path in its code and in its private `use` lines, as written.
    pub mentions: BTreeSet<Names>,
    items: BTreeSet<String>,
    /// The paths that `use` lines bind to each name.
    bindings: BTreeMap<String, Vec<Names>>,
    /// The paths before each `::*`.
    globs: Vec<Names>,
}

/// What a path leads to.
pub enum Definition {
    Module(Names),
    Item { module: Names, name: String },
}

impl Modules {
    /// Reads a `lib.rs` or `main.rs`, and all below it.
    pub fn read(root: &Path) -> Self {
        let mut modules = Self::default();
        modules.add(Names::new(), root, root.parent().unwrap(), &parse(root));
        modules
    }

    fn add(&mut self, path: Names, file: &Path, folder: &Path, items: &[Item]) {
        let mut module = Module { file: file.to_owned(), ..Module::default() };
        for item in items {
            let (name, attributes) = name_and_attributes(item);
            if is_for_tests(attributes) {
                continue;
            }
            let Item::Mod(child) = item else {
                module.items.extend(name.map(ToString::to_string));
                module.visit_item(item);
                continue;
            };

            let child_path = joined(&path, &child.ident);
            let child_folder = folder.join(child.ident.to_string());
            if let Some((_, inline_items)) = &child.content {
                self.add(child_path, file, &child_folder, inline_items);
            } else {
                let beside = child_folder.with_extension("rs");
                let child_file = if beside.exists() { beside } else { child_folder.join("mod.rs") };
                self.add(child_path, &child_file, &child_folder, &parse(&child_file));
            }
        }
        self.0.insert(path, module);
    }

    /// What `path` means in the module `from`: nothing if it is of another crate, and more than one thing
    /// where a module and a function share a name.
    pub fn resolve(&self, from: &Names, path: &[String]) -> Vec<Definition> {
        self.follow(from, path, &mut Vec::new())
    }

    fn follow(&self, from: &Names, path: &[String], pending: &mut Vec<Names>) -> Vec<Definition> {
        let Some((first, rest)) = path.split_first() else {
            return vec![Definition::Module(from.clone())];
        };
        let found = self.look_up(from, first, pending);
        for definition in &found {
            if let Definition::Module(module) = definition
                && !rest.is_empty()
            {
                return self.follow(module, rest, pending);
            }
        }
        found
    }

    /// `pending` holds the names that are being looked up, since `use run::run` leads back to itself.
    fn look_up(&self, within: &Names, name: &str, pending: &mut Vec<Names>) -> Vec<Definition> {
        match name {
            "crate" => return vec![Definition::Module(Names::new())],
            "self" => return vec![Definition::Module(within.clone())],
            "super" => return vec![Definition::Module(within[..within.len() - 1].to_vec())],
            _ => {}
        }

        let module = &self.0[within];
        let full_path = joined(within, name);
        let mut found = Vec::new();
        if self.0.contains_key(&full_path) {
            found.push(Definition::Module(full_path.clone()));
        }
        if module.items.contains(name) {
            found.push(Definition::Item { module: within.clone(), name: name.to_owned() });
        }
        if pending.contains(&full_path) {
            return found;
        }

        pending.push(full_path);
        for path in module.bindings.get(name).into_iter().flatten() {
            found.extend(self.follow(within, path, pending));
        }
        if found.is_empty() {
            for glob in &module.globs {
                for source in self.follow(within, glob, pending) {
                    if let Definition::Module(source) = source {
                        found.extend(self.look_up(&source, name, pending));
                    }
                }
            }
        }
        pending.pop();
        found
    }
}

impl Module {
    fn add_use(&mut self, prefix: &[String], tree: &UseTree, visibility: &Visibility) {
        let (last, name) = match tree {
            UseTree::Path(path) => return self.add_use(&joined(prefix, &path.ident), &path.tree, visibility),
            UseTree::Glob(_) => return self.globs.push(prefix.to_vec()),
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_use(prefix, tree, visibility);
                }
                return;
            }
            UseTree::Name(plain) => (&plain.ident, &plain.ident),
            UseTree::Rename(renamed) => (&renamed.ident, &renamed.rename),
        };

        let path = if last == "self" { prefix.to_vec() } else { joined(prefix, last) };
        let name = if name == "self" { prefix[prefix.len() - 1].clone() } else { name.to_string() };
        if matches!(visibility, Visibility::Inherited) {
            self.mentions.insert(path.clone());
        }
        self.bindings.entry(name).or_default().push(path);
    }

    /// A macro's arguments have no syntax tree, so each run of names joined by `::` is taken for a path.
    fn add_paths_in_tokens(&mut self, mut cursor: Cursor) {
        let mut path = Names::new();
        let mut punctuation = String::new();
        while let Some((_, next)) = cursor.token_tree() {
            if let Some((mark, _)) = cursor.punct() {
                punctuation.push(mark.as_char());
                cursor = next;
                continue;
            }

            if punctuation != "::" {
                self.mentions.insert(std::mem::take(&mut path));
            }
            let is_field_or_method = punctuation == ".";
            if let Some((inside, ..)) = cursor.any_group() {
                self.add_paths_in_tokens(inside);
            } else if let Some((name, _)) = cursor.ident()
                && !is_field_or_method
            {
                path.push(name.to_string());
            }
            punctuation.clear();
            cursor = next;
        }
        self.mentions.insert(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(&[], &item.tree, &item.vis);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentions.insert(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_paths_in_tokens(TokenBuffer::new2(call.tokens.clone()).begin());
    }
}

fn parse(file: &Path) -> Vec<Item> {
    let text = fs::read_to_string(file).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
    syn::parse_file(&text).unwrap_or_else(|error| panic!("{}: {error}", file.display())).items
}

fn joined(path: &[String], name: impl ToString) -> Names {
    [path, &[name.to_string()]].concat()
}

fn name_and_attributes(item: &Item) -> (Option<&syn::Ident>, &[Attribute]) {
    match item {
        Item::Const(item) => (Some(&item.ident), &item.attrs),
        Item::Enum(item) => (Some(&item.ident), &item.attrs),
        Item::Fn(item) => (Some(&item.sig.ident), &item.attrs),
        Item::Macro(item) => (item.ident.as_ref(), &item.attrs),
        Item::Static(item) => (Some(&item.ident), &item.attrs),
        Item::Struct(item) => (Some(&item.ident), &item.attrs),
        Item::Trait(item) => (Some(&item.ident), &item.attrs),
        Item::Type(item) => (Some(&item.ident), &item.attrs),
        Item::Union(item) => (Some(&item.ident), &item.attrs),
        Item::Impl(item) => (None, &item.attrs),
        Item::Mod(item) => (None, &item.attrs),
        Item::Use(item) => (None, &item.attrs),
        _ => (None, &[]),
    }
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| {
        attribute.path().is_ident("cfg")
            && attribute.parse_args::<syn::Ident>().is_ok_and(|word| word == "test")
    })
}
