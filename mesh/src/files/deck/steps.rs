//! A deck's supports and loads, step by step.

use super::cards::{Card, Row};
use super::model::{ModelReader, Of};
use super::{Condition, Deck, ReadError};
use std::collections::{BTreeMap, BTreeSet, HashSet};

pub(super) const KEYWORDS: [&str; 3] = ["STEP", "BOUNDARY", "INITIALCONDITIONS"];

/// What a value acts on. Later values for one target replace earlier ones.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Target {
    Displacement { node: usize, axis: usize },
    Force { node: usize, axis: usize },
    Pressure { element: usize, corners: Vec<usize> },
}

impl Target {
    /// The keyword whose `OP=NEW` drops it.
    fn keyword(&self) -> &'static str {
        match self {
            Self::Displacement { .. } => "BOUNDARY",
            Self::Force { .. } => "CLOAD",
            Self::Pressure { .. } => "DLOAD",
        }
    }
}

/// The value at each target, and the set that it was given by.
type Values = BTreeMap<Target, (f64, Option<String>)>;

#[derive(Default)]
pub(super) struct Steps {
    current: Values,
    /// The loads set in this step. Within a step they add up.
    fresh: BTreeMap<Target, f64>,
    /// The keywords whose earlier values this step has dropped.
    renewed: HashSet<String>,
    finished: Vec<Values>,
    open: bool,
}

impl Steps {
    pub fn is_open(&self) -> bool {
        self.open
    }

    pub fn read(
        &mut self,
        card: &Card,
        model: &mut ModelReader,
        warnings: &mut Vec<String>,
    ) -> Result<(), ReadError> {
        match card.keyword.as_str() {
            "STEP" => {
                self.open = true;
                self.fresh.clear();
                self.renewed.clear();
                let warning = "*STEP asks for NLGEOM, but karb assumes small displacements".to_owned();
                if card.get("NLGEOM").is_some() && card.word("NLGEOM") != "NO" && !warnings.contains(&warning)
                {
                    warnings.push(warning);
                }
                return card.allow(&[
                    "NAME",
                    "NLGEOM",
                    "INC",
                    "AMPLITUDE",
                    "UNSYMM",
                    "EXTRAPOLATION",
                    "CONVERTSDI",
                    "SOLVER",
                    "INCF",
                ]);
            }
            "ENDSTEP" => {
                self.open = false;
                self.finished.push(self.current.clone());
                return Ok(());
            }
            "BOUNDARY" | "CLOAD" | "DLOAD" | "DSLOAD" => card.allow(&["OP", "INPUT", "TYPE=DISPLACEMENT"])?,
            _ => return Err(card.unsupported()),
        }
        let family = if card.keyword == "DSLOAD" { "DLOAD" } else { &card.keyword };
        if card.word("OP") == "NEW" && self.renewed.insert(family.to_owned()) {
            self.current.retain(|target, _| target.keyword() != family);
        }
        let used: HashSet<_> = if family == "CLOAD" {
            model.raw.elements.iter().flat_map(|element| &element.nodes).collect()
        } else {
            HashSet::new()
        };
        for row in &card.rows {
            let name = model.known(row.field(0)).cloned();
            if family == "BOUNDARY" {
                let (axes, value) = held_axes(row)?;
                for node in model.members(Of::Nodes, "", row.field(0), row)? {
                    self.current.extend(
                        axes.iter().map(|&axis| (Target::Displacement { node, axis }, (value, name.clone()))),
                    );
                }
                continue;
            }
            let value = row.number(2)?;
            for target in load_targets(card, row, model)? {
                if matches!(target, Target::Force { node, .. } if !used.contains(&node)) {
                    return Err(row.error(
                        "*CLOAD acts on a node that belongs to no element".into(),
                        "load the surface itself",
                    ));
                }
                let sum = self.fresh.entry(target.clone()).or_default();
                *sum += value;
                self.current.insert(target, (*sum, name.clone()));
            }
        }
        Ok(())
    }

    /// Takes the first step that has a load, and the next as the end of its cycle if it can be.
    pub fn finish(mut self, model: &mut ModelReader, deck: &mut Deck) {
        if self.open || self.finished.is_empty() {
            self.finished.push(self.current);
        }
        let first =
            self.finished.iter().position(|step| step.values().any(|value| value.0 != 0.0)).unwrap_or(0);
        let peak = &self.finished[first];
        deck.ratio = self.finished.get(first + 1).and_then(|next| proportion(peak, next));
        let unused = self.finished.len() - first - 1 - usize::from(deck.ratio.is_some());
        if unused > 0 {
            deck.warnings.push(format!(
                "the last {unused} *STEP of {} are not run: karb takes one load, or one cycle of it",
                self.finished.len()
            ));
        }

        let mut sets = Sets { made: BTreeMap::new(), deck };
        for (target, value) in peak {
            let group = model.raw.group(sets.of(target, value));
            group.pointwise = matches!(target, Target::Force { .. });
            match target {
                Target::Displacement { node, .. } | Target::Force { node, .. } => group.nodes.push(*node),
                Target::Pressure { element, corners } => group.faces.push((*element, corners.clone())),
            }
        }
        // The edge of a linear element moves straight between its ends. Where those are in one set, that set gains
        // the new node by itself.
        let is_held =
            |node: usize| (0..3).any(|axis| peak.contains_key(&Target::Displacement { node, axis }));
        let edges = model.raw.elements.iter().flat_map(|element| element.bare_edges());
        let edges: BTreeSet<_> = edges.filter(|&[a, b]| is_held(a) && is_held(b)).collect();
        for (ends, axis) in edges.into_iter().flat_map(|ends| (0..3).map(move |axis| (ends, axis))) {
            let targets = ends.map(|node| Target::Displacement { node, axis });
            if let [Some(a), Some(b)] = targets.each_ref().map(|target| peak.get(target))
                && a != b
            {
                model.raw.group(sets.of(&targets[0], &(0.5 * (a.0 + b.0), a.1.clone()))).edges.push(ends);
            }
        }
    }
}

/// The sets that are made for a deck's conditions. Targets of one kind, value and name share one.
struct Sets<'a> {
    made: BTreeMap<(&'static str, usize, u64, String), String>,
    deck: &'a mut Deck,
}

impl Sets<'_> {
    fn of(&mut self, target: &Target, &(value, ref name): &(f64, Option<String>)) -> &str {
        let axis = match *target {
            Target::Displacement { axis, .. } | Target::Force { axis, .. } => axis,
            Target::Pressure { .. } => 0,
        };
        let (label, number) = (name.clone().unwrap_or_else(|| "nodes".into()), self.made.len() + 1);
        self.made.entry((target.keyword(), axis, value.to_bits(), label.clone())).or_insert_with(|| {
            let set = format!("{label} ({} {number})", target.keyword().to_lowercase());
            self.deck.labels.insert(set.clone(), label);
            self.deck.conditions.push(match target {
                Target::Displacement { .. } => Condition::Displacement(set.clone(), axis, value),
                Target::Force { .. } => Condition::NodalForce(set.clone(), axis, value),
                Target::Pressure { .. } => Condition::Pressure(set.clone(), value),
            });
            set
        })
    }
}

/// The second step's loads over the first's, if all are in one proportion below 1 and the supports stay.
fn proportion(first: &Values, second: &Values) -> Option<f64> {
    let value = |step: &Values, target: &Target| step.get(target).map_or(0.0, |value| value.0);
    let (target, &(largest, _)) = first.iter().max_by(|a, b| a.1.0.abs().total_cmp(&b.1.0.abs()))?;
    let ratio = value(second, target) / largest;
    let agrees = |target: &Target| {
        let stays = !matches!(target, Target::Displacement { .. })
            || first.contains_key(target) == second.contains_key(target);
        stays
            && (value(second, target) - ratio * value(first, target)).abs()
                <= 1e-5 * value(first, target).abs()
    };
    (ratio < 0.999 && first.keys().chain(second.keys()).all(agrees)).then_some(ratio + 0.0)
}

/// The axes that a line of *BOUNDARY holds, and their displacement. Solids have no rotations to hold.
fn held_axes(row: &Row) -> Result<(Vec<usize>, f64), ReadError> {
    let named: &[usize] = match row.field(1).to_uppercase().as_str() {
        "ENCASTRE" | "PINNED" => &[0, 1, 2],
        "XSYMM" => &[0],
        "YSYMM" => &[1],
        "ZSYMM" => &[2],
        "XASYMM" => &[1, 2],
        "YASYMM" => &[0, 2],
        "ZASYMM" => &[0, 1],
        _ => {
            let first = row.whole(row.field(1))?;
            let (last, value) = ((row.number(2)? as u64).max(first), row.number(3)?);
            if last > 3 && value != 0.0 {
                return Err(row.error(
                    format!("*BOUNDARY on degree of freedom {last} is not supported"),
                    "prescribe displacements only",
                ));
            }
            return Ok(((0..3).filter(|axis| (first..=last).contains(&(*axis as u64 + 1))).collect(), value));
        }
    };
    Ok((named.to_vec(), 0.0))
}

fn load_targets(card: &Card, row: &Row, model: &ModelReader) -> Result<Vec<Target>, ReadError> {
    let refusal = || {
        row.error(
            format!("*{} of type `{:.20}` is not supported", card.keyword, row.field(1)),
            "use forces on nodes, or pressures on faces",
        )
    };
    let faces = match (card.keyword.as_str(), row.field(1).to_uppercase().as_str()) {
        ("CLOAD", axis @ ("1" | "2" | "3")) => {
            let axis = usize::from(axis.as_bytes()[0] - b'1');
            return Ok(model
                .members(Of::Nodes, "", row.field(0), row)?
                .into_iter()
                .map(|node| Target::Force { node, axis })
                .collect());
        }
        ("DSLOAD" | "DLOAD", "P") => {
            let group = model.known(row.field(0)).and_then(|name| model.raw.groups.get(name));
            group.map(|group| group.faces.clone()).filter(|faces| !faces.is_empty()).ok_or_else(refusal)?
        }
        ("DLOAD", label) if label.starts_with('P') => model.faces("", row)?,
        _ => return Err(refusal()),
    };
    Ok(faces.into_iter().map(|(element, corners)| Target::Pressure { element, corners }).collect())
}
