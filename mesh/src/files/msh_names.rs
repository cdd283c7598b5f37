//! The names of an MSH file's groups and entities. Gmsh keeps them apart by dimension, and a model has one list.

use super::msh_reader::{Member, MshFile, Tag};
use crate::Mesh;
use std::collections::{BTreeMap, BTreeSet};

/// Gmsh's word for an entity of each dimension.
pub(super) const ENTITY_KINDS: [&str; 4] = ["point", "curve", "surface", "volume"];
/// The sets that every part is given, unless its file has them. A plane part has the first four.
const SIDES: [&str; 6] = ["left", "right", "bottom", "top", "back", "front"];

/// The name of an entity's set, such as `curve2`.
pub(super) fn entity_name(entity: Tag) -> String {
    format!("{}{}", ENTITY_KINDS[entity.dimension], entity.number)
}

/// The sets into which each group and each entity goes.
#[derive(Default)]
pub(super) struct Naming {
    /// The first name of a group is its own, and any second is one that it shares with a region.
    groups: BTreeMap<Tag, Vec<String>>,
    entities: BTreeMap<Tag, String>,
    /// The names that several groups have, each with the own name of the region among them.
    shared: BTreeMap<String, Option<String>>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl Naming {
    /// Names the groups and entities of a file whose body has the given dimension.
    pub fn new(file: &MshFile, dimension: usize) -> Self {
        let mut groups: BTreeSet<Tag> = file.names.keys().copied().collect();
        let mut entities = BTreeSet::new();
        for member in &file.members {
            groups.extend(member.physicals.iter().map(|&number| Tag { number, ..member.entity }));
            entities.insert(member.entity);
        }

        // A name that the user wrote comes before one that is made from a number.
        let written: BTreeSet<&String> = file.names.values().collect();
        let mut naming = Self::default();
        let mut by_name: BTreeMap<String, Vec<Tag>> = BTreeMap::new();
        for group in groups {
            let name = match file.names.get(&group) {
                Some(name) => name.clone(),
                None => naming.unless_written(format!("group{}", group.number), &written),
            };
            by_name.entry(name).or_default().push(group);
        }
        for entity in entities {
            let name = naming.unless_written(entity_name(entity), &written);
            naming.entities.insert(entity, name);
        }

        for (name, groups) in by_name {
            naming.add(&name, &groups, dimension);
            naming.announce_side(&name, &groups, dimension);
        }
        naming
    }

    /// A name that is made from a number, changed if the user has given it to a group.
    fn unless_written(&mut self, name: String, written: &BTreeSet<&String>) -> String {
        if !written.contains(&name) {
            return name;
        }
        let changed = format!("{name}:numbered");
        self.notes.push(format!("`{name}` is the group of that name; what has that number is `{changed}`"));
        changed
    }

    /// Adds the groups that have one name, in the order of their dimensions.
    fn add(&mut self, name: &str, groups: &[Tag], body: usize) {
        let mut dimensions: Vec<usize> = groups.iter().map(|group| group.dimension).collect();
        dimensions.dedup();
        if dimensions.len() < groups.len() {
            self.notes.push(format!("the groups of one dimension that are named `{name}` are joined"));
        }
        if dimensions.len() == 1 {
            self.groups.extend(groups.iter().map(|&group| (group, vec![name.to_owned()])));
            return;
        }

        let own_name = |dimension: usize| format!("{name}:{}", ENTITY_KINDS[dimension]);
        let boundaries: Vec<usize> = dimensions.iter().copied().filter(|&own| own < body).collect();
        for &group in groups {
            let mut names = vec![own_name(group.dimension)];
            if boundaries == [group.dimension] {
                names.push(name.to_owned());
            }
            self.groups.insert(group, names);
        }
        self.shared.insert(name.to_owned(), dimensions.contains(&body).then(|| own_name(body)));

        let choices: Vec<_> = dimensions.iter().map(|&own| format!("`{}`", own_name(own))).collect();
        let meaning = match boundaries[..] {
            [only] => format!(
                "a load or a support on it means the {}, and a material the region",
                ENTITY_KINDS[only]
            ),
            _ => "it is ambiguous for a load or a support".into(),
        };
        self.notes.push(format!("`{name}` names the groups {}; {meaning}", choices.join(" and ")));
    }

    fn announce_side(&mut self, name: &str, groups: &[Tag], body: usize) {
        let Some(side) = SIDES[..2 * body].iter().find(|side| side.eq_ignore_ascii_case(name)) else {
            return;
        };
        let remark = format!("the file's group `{name}` takes the place of the built-in side `{side}`");

        if groups.iter().all(|group| group.dimension == body) {
            self.warnings.push(format!("{remark}, so a load or a support on it acts on that whole region"));
        } else {
            self.notes.push(remark);
        }
    }

    /// The name that means one group alone.
    pub fn group_name(&self, group: Tag) -> &str {
        &self.groups[&group][0]
    }

    /// The names of the sets that hold an element.
    pub fn names_of<'a>(&'a self, member: &'a Member) -> impl Iterator<Item = &'a str> {
        let groups =
            member.physicals.iter().flat_map(|&number| &self.groups[&Tag { number, ..member.entity }]);
        groups.chain([&self.entities[&member.entity]]).map(String::as_str)
    }

    /// The names that need a set even if it is empty, lest a built-in side answer to them.
    pub fn reserved(&self) -> impl Iterator<Item = &str> {
        self.groups.values().flatten().chain(self.shared.keys()).map(String::as_str)
    }

    /// Gives regions the names that they share, and adds the remarks.
    pub fn finish(mut self, mesh: &mut Mesh) {
        for (name, region) in self.shared {
            if let Some(cells) = region.and_then(|region| mesh.regions.get(&region)) {
                mesh.regions.insert(name, cells.clone());
            }
        }
        self.notes.dedup();
        mesh.notes.append(&mut self.notes);
        mesh.warnings.append(&mut self.warnings);
    }
}
