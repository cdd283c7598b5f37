//! The marks for supports, loads and links, as the solver has them.

use glam::DVec3;
use karb_analysis::job::{Mirror, Part};
use karb_mesh::joints::Link;
use karb_mesh::skin::{Facet, Skin};
use karb_solver::{Load, Problem};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Marks are spaced by this share of the part's diagonal.
const SPACING: f64 = 1.0 / 28.0;
/// The places along the edge of a facet at which a mark may stand.
const PLACES: u32 = 8;
/// A traction under this share of the largest gets no arrow.
const LEAST_ARROW: f64 = 0.15;
const MOST_MARKS: usize = 1500;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    /// Its vector points from the part to the support.
    Support,
    /// Its vector is the load, over the largest of its pattern, and starts at the part.
    Pull,
    /// The same, ending at the part.
    Push,
    /// Its vector leads to the reference point.
    Link,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Mark {
    kind: Kind,
    /// Marks of one kind and group share their spacing.
    group: usize,
    at: DVec3,
    vector: DVec3,
}

/// The conditions on the nodes of a mesh.
pub(super) struct Conditions<'a> {
    problem: &'a Problem,
    skin: &'a Skin<'a>,
    /// The outward normal at each node; zero inside.
    normals: Vec<DVec3>,
    pub marks: Vec<Mark>,
    pub is_held: Vec<bool>,
    pub is_loaded: Vec<bool>,
}

impl<'a> Conditions<'a> {
    /// `outer` are the facets of the skin that lie in no plane of symmetry.
    pub fn new(
        problem: &'a Problem,
        part: &Part,
        skin: &'a Skin,
        outer: &[&Facet],
        mirrors: &[Mirror],
    ) -> Self {
        let count = problem.mesh.nodes.len();
        let mut normals = vec![DVec3::ZERO; count];
        for facet in outer {
            facet.nodes.iter().for_each(|&node| normals[node] += facet.normal);
        }
        let (is_held, is_loaded) = (vec![false; count], vec![false; count]);
        let mut conditions = Self { problem, skin, normals, marks: Vec::new(), is_held, is_loaded };
        conditions.add_supports(part, mirrors);
        conditions.add_links(part);
        for (pattern, load) in problem.loads.iter().enumerate() {
            conditions.add_load(pattern, load);
        }
        conditions.spread(mirrors);
        conditions
    }

    /// `direction` is that in which the node is held; `None` for all, or for local axes.
    fn hold(&mut self, node: usize, direction: Option<DVec3>) {
        let normal = self.normals[node].normalize_or(DVec3::NEG_Y);
        let (group, vector) = match direction {
            Some(axis) => (1 + axis.abs().max_position(), if axis.dot(normal) > 0.0 { axis } else { -axis }),
            None => (0, normal),
        };
        self.is_held[node] = true;
        self.marks.push(Mark { kind: Kind::Support, group, at: self.problem.mesh.nodes[node], vector });
    }

    fn add_supports(&mut self, part: &Part, mirrors: &[Mirror]) {
        let (problem, dimension) = (self.problem, self.problem.mesh.shape.dimension());
        // What only keeps a balanced part from drifting is not drawn.
        let is_idle = |node: &usize| {
            part.supports.is_empty() || part.idle_sets.iter().any(|set| problem.mesh.set(set).contains(node))
        };
        for (node, &at) in problem.mesh.nodes.iter().enumerate().filter(|own| !is_idle(&own.0)) {
            let is_held = |&axis: &usize| {
                problem.fixed[node][axis]
                    && problem.loads.iter().all(|load| load.motion[node][axis] == 0.0)
                    && !mirrors.iter().any(|mirror| mirror.axis == axis && mirror.holds(at))
            };
            if (0..dimension).all(|axis| is_held(&axis)) {
                self.hold(node, None);
            } else {
                (0..dimension).filter(is_held).for_each(|axis| self.hold(node, Some(DVec3::AXES[axis])));
            }
        }
        for &(node, weight) in problem.ties.iter().filter(|tie| !tie.one_way).flat_map(|tie| &tie.terms) {
            self.hold(node, weight.try_normalize());
        }
        for support in &part.supports {
            if let Some(point) = part.joints.point(&support.set) {
                let at = part.joints.points[point].at;
                self.marks.push(Mark { kind: Kind::Support, group: 0, at, vector: DVec3::NEG_Y });
            } else if support.frame.is_some() {
                problem.mesh.set(&support.set).iter().for_each(|&node| self.hold(node, None));
            }
        }
    }

    fn add_links(&mut self, part: &Part) {
        let mesh = &self.problem.mesh;
        for link in &part.joints.links {
            let (Link::Rigid { set, point, .. } | Link::Distributing { set, point, .. }) = link else {
                continue;
            };
            for at in mesh.set(set).iter().map(|&node| mesh.nodes[node]) {
                self.marks.push(Mark {
                    kind: Kind::Link,
                    group: *point,
                    at,
                    vector: part.joints.points[*point].at - at,
                });
            }
        }
    }

    /// A load is drawn as a traction where it covers facets, and elsewhere by its direction alone. Nodal forces would show
    /// the sizes of the elements instead.
    fn add_load(&mut self, group: usize, load: &Load) {
        let mesh = &self.problem.mesh;
        let corners = mesh.shape.dimension();
        let is_covered =
            |facet: &&Facet| facet.nodes[corners..].iter().all(|&node| load.forces[node] != DVec3::ZERO);
        let facets: Vec<_> = self.skin.facets.iter().filter(is_covered).collect();
        let areas = self
            .problem
            .traction(&facets.iter().map(|facet| facet.face).collect::<Vec<_>>(), |_, _| DVec3::X);
        let traction = |middle: usize| load.forces[middle] / areas[middle].x;
        let middles = facets.iter().flat_map(|facet| &facet.nodes[corners..]);
        let largest = middles.map(|&middle| traction(middle).length()).fold(f64::MIN_POSITIVE, f64::max);

        let arrow = |at: DVec3, vector: DVec3, normal: DVec3| {
            let kind = if vector.dot(normal) < 0.0 { Kind::Push } else { Kind::Pull };
            (vector.is_finite() && vector.length() > LEAST_ARROW).then_some(Mark { kind, group, at, vector })
        };
        let mut is_spread = vec![false; mesh.nodes.len()];
        for facet in facets {
            facet.nodes.iter().for_each(|&node| (is_spread[node], self.is_loaded[node]) = (true, true));
            for (&middle, ends) in facet.nodes[corners..].iter().zip(mesh.shape.face_shape().edges()) {
                let [from, to] = ends.map(|end| mesh.nodes[facet.nodes[end]]);
                let places =
                    (0..PLACES).map(|place| from.lerp(to, (f64::from(place) + 0.5) / f64::from(PLACES)));
                self.marks
                    .extend(places.filter_map(|at| arrow(at, traction(middle) / largest, facet.normal)));
            }
        }
        for node in (0..mesh.nodes.len()).filter(|&node| !is_spread[node]) {
            if let Some(direction) = (load.forces[node] + load.motion[node]).try_normalize() {
                self.is_loaded[node] = true;
                self.marks.extend(arrow(mesh.nodes[node], direction, self.normals[node]));
            }
        }
    }

    /// Keeps the most central mark of a group in each box of a grid, and adds its images.
    fn spread(&mut self, mirrors: &[Mirror]) {
        let [low, high] = self.problem.mesh.bounds();
        let whole = mirrors.iter().fold(high - low, |size, mirror| size + size * DVec3::AXES[mirror.axis]);
        let mut boxes = BTreeMap::new();
        for &mark in &self.marks {
            let place = (mark.at - low) / (SPACING * whole.length());
            let off_centre = (place - place.floor() - 0.5).length();
            let key = (mark.kind, mark.group, place.floor().as_i64vec3().to_array());
            let best = boxes.entry(key).or_insert((off_centre, mark));
            if off_centre < best.0 {
                *best = (off_centre, mark);
            }
        }
        let stride = boxes.len().div_ceil(MOST_MARKS).max(1);
        self.marks = boxes.into_values().step_by(stride).map(|best| best.1).collect();

        for mirror in mirrors {
            let image =
                |mark: &Mark| Mark { at: mirror.reflect(mark.at), vector: mirror.flip(mark.vector), ..*mark };
            let images: Vec<_> = self.marks.iter().filter(|mark| !mirror.holds(mark.at)).map(image).collect();
            self.marks.extend(images);
        }
    }
}
