//! From the temperatures of a deck's nodes to the rises that strain its materials.

use super::cards::Card;
use super::loading::{Target, Values};
use super::sets::{Of, Sets};
use crate::files::ReadError;
use crate::files::raw::Converted;

/// The thermal expansion of a material.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Expansion {
    /// Rows of the temperature, and the mean coefficient from `zero` up to there.
    table: Vec<[f64; 2]>,
    zero: f64,
}

impl Expansion {
    pub fn read(card: Option<&Card>) -> Result<Self, ReadError> {
        let Some(card) = card else { return Ok(Self::default()) };
        card.allow(&["ZERO", "TYPE=ISO", "DEPENDENCIES=0"])?;
        let mut table = Vec::new();
        for row in &card.rows {
            row.allow_fields(2)?;
            table.push([row.number(1)?, row.number(0)?]);
        }
        if !table.is_sorted_by(|a, b| a[0] < b[0]) {
            return Err(card.error("has temperatures that do not rise", "sort its lines"));
        }
        Ok(Self { table, zero: card.get("ZERO").and_then(super::cards::parse_number).unwrap_or(0.0) })
    }

    /// The coefficient that the material is given.
    pub fn coefficient(&self) -> f64 {
        self.table.iter().map(|row| row[1]).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }

    pub fn is_constant(&self) -> bool {
        self.table.iter().all(|row| row[1] == self.coefficient())
    }

    /// The rise that has the strain of a temperature, at that coefficient.
    fn rise(&self, temperature: f64) -> f64 {
        if self.is_constant() {
            return temperature;
        }
        let next = self.table.partition_point(|row| row[0] < temperature).clamp(1, self.table.len() - 1);
        let (low, high) = (self.table[next - 1], self.table[next]);
        let share = ((temperature - low[0]) / (high[0] - low[0])).clamp(0.0, 1.0);
        (low[1] + share * (high[1] - low[1])) * (temperature - self.zero) / self.coefficient()
    }
}

pub(super) struct Temperatures {
    /// One for the whole part if no coefficient varies, and otherwise one for each section. None if nothing expands.
    laws: Vec<Expansion>,
    /// By the node of the file.
    pub initial: Vec<f64>,
}

impl Temperatures {
    /// `expansions` are those of the sections.
    pub fn new(expansions: &[Expansion], expands: bool, nodes: usize) -> Self {
        let laws = match expansions.iter().all(Expansion::is_constant) {
            _ if !expands => Vec::new(),
            true => vec![Expansion::default()],
            false => expansions.to_vec(),
        };
        Self { laws, initial: vec![0.0; nodes] }
    }

    /// Whether a temperature would cause strain.
    pub fn expands(&self) -> bool {
        !self.laws.is_empty()
    }

    /// Reads `*INITIAL CONDITIONS, TYPE=TEMPERATURE`.
    pub fn read_initial(&mut self, card: &Card, sets: &Sets) -> Result<(), ReadError> {
        if self.expands() {
            card.allow(&["TYPE", "INPUT"])?;
        }
        for row in &card.rows {
            let temperature = row.number(1)?;
            sets.find(Of::Nodes, "", row.field(0), row)?
                .members
                .keys()
                .for_each(|&node| self.initial[node] = temperature);
        }
        Ok(())
    }

    /// Replaces the temperatures among some values by the rises that they come to.
    pub fn convert(&self, values: &mut Values, part: &Converted) {
        let given = values.split_off(&Target::Temperature(0));
        if given.is_empty() {
            return;
        }
        for (number, law) in self.laws.iter().enumerate() {
            let mut rises = vec![None; self.initial.len()];
            for (target, &temperature) in &given {
                if let Target::Temperature(node) = *target {
                    rises[node] = Some(law.rise(temperature) - law.rise(self.initial[node]));
                }
            }
            let heat = on_mesh(rises, part).into_iter().enumerate().filter(|own| own.1 != 0.0);
            values.extend(heat.map(|(node, rise)| (Target::Heat(number, node), rise)));
        }
    }
}

/// Values at the nodes of the file, at those of the mesh. A mid-side node that has none takes the mean of its edge, since
/// Abaqus reads only corners.
fn on_mesh(mut given: Vec<Option<f64>>, part: &Converted) -> Vec<f64> {
    for element in &part.elements {
        for (ends, &middle) in element.kind.edges().iter().zip(&element.nodes[element.kind.corners()..]) {
            let [from, to] = ends.map(|end| given[element.nodes[end]].unwrap_or(0.0));
            given[middle].get_or_insert(from.midpoint(to));
        }
    }
    let mut values = vec![0.0; part.mesh.nodes.len()];
    for (node, value) in part.node_of.iter().zip(given) {
        node.iter().for_each(|&node| values[node] = value.unwrap_or(0.0));
    }
    for added in &part.added {
        values[added.node] = added.parents.iter().map(|&(parent, weight)| weight * values[parent]).sum();
    }
    values
}
