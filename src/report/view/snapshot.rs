//! What a report keeps of one mesh and its solution.

use super::cells::{Cells, bounds};
use super::marks::{Conditions, Mark};
use super::packing::pack;
use super::scale;
use super::section::Section;
use glam::DVec3;
use karb_analysis::job::{Mirror, Part};
use karb_mesh::Mesh;
use karb_mesh::skin::{Facet, Skin};
use karb_solver::Problem;
use serde::{Deserialize, Serialize};

/// Stresses are stored in these shares of the top of their scale, up to so many times that.
const STRESS_STEPS: f64 = 400.0;
const STRESS_REACH: f64 = 3.0;
/// Plastic strains are stored by their logarithms, in so many steps to a decade from the least.
const STRAIN_STEPS: f64 = 50.0;
const LEAST_STRAIN: f64 = 1e-5;
/// A plastic zone is shown if the strain passes this.
const NOTABLE_STRAIN: f64 = 1e-4;
const MOST_EDGES: usize = 30_000;

/// What a triangle is, as `scene.js` numbers it.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Plain,
    Held,
    Loaded,
    Crack,
}

/// The von Mises stress and the equivalent plastic strain at each node.
pub(crate) struct Solved<'a> {
    pub stress: &'a [f64],
    pub plastic_strain: &'a [f64],
}

/// The surface of the meshed portion, packed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Frame {
    triangles: Cells,
    roles: String,
    /// A plane crack, or the mouth of one in a solid.
    cracks: Cells,
    /// Where the scale of stress ends, and the unit in which it is stored, in MPa.
    stress_scale: [f64; 2],
    /// Empty if there is nothing to show.
    stress: String,
    plastic_strain: String,
}

/// The lines and marks of the whole part.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Layout {
    pub is_solid: bool,
    pub bounds: [DVec3; 2],
    pub edges: Vec<[DVec3; 2]>,
    pub cracks: Vec<[DVec3; 2]>,
    pub section: Option<Section>,
    /// The points of all the fronts.
    pub(super) fronts: Vec<DVec3>,
    /// The outward normal of the surface at the mouths of the cracks.
    pub(super) opening: DVec3,
    pub(super) marks: Vec<Mark>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub frame: Frame,
    pub layout: Layout,
}

impl Snapshot {
    /// `posed` is the problem on the mesh, with its part, if it has loads yet.
    pub fn new(mesh: &Mesh, posed: Option<(&Problem, &Part)>, solved: Option<Solved>) -> Self {
        let (skin, is_solid) = (Skin::of(mesh), mesh.shape.dimension() == 3);
        let mirrors = posed.map_or(Vec::new(), |(_, part)| part.symmetry.mirrors(mesh.shape.dimension()));
        let sides = sides(mesh, &skin, posed.map(|posed| posed.0), &mirrors);
        let of_side =
            |side: Side| skin.facets.iter().zip(&sides).filter(move |own| *own.1 == side).map(|own| own.0);
        let outer: Vec<_> = of_side(Side::Outer).collect();
        let conditions = posed.map(|(problem, part)| Conditions::new(problem, part, &skin, &outer, &mirrors));

        let role = |middles: &[usize]| match &conditions {
            Some(own) if middles.iter().all(|&node| own.is_loaded[node]) => Role::Loaded,
            Some(own) if middles.iter().all(|&node| own.is_held[node]) => Role::Held,
            _ => Role::Plain,
        };
        let mut triangles: Vec<&[usize]> = if is_solid {
            outer.iter().map(|facet| &facet.nodes[..]).collect()
        } else {
            mesh.cells().collect()
        };
        let mut roles: Vec<_> =
            triangles.iter().map(|nodes| if is_solid { role(&nodes[3..]) } else { Role::Plain }).collect();
        let top = solved.as_ref().map_or(1.0, |solved| scale::top(mesh, &triangles, solved.stress));
        let section = if is_solid { Section::new(mesh, &triangles) } else { None };
        if is_solid {
            triangles.extend(of_side(Side::Crack).map(|facet| &facet.nodes[..]));
            roles.resize(triangles.len(), Role::Crack);
        }

        let (cells, kept) = Cells::new(&mesh.nodes, &triangles);
        let packed = |value: &dyn Fn(usize) -> f64| {
            pack(&kept.nodes.iter().map(|&node| value(node).round() as i32).collect::<Vec<_>>(), 1)
        };
        let yielded = solved
            .as_ref()
            .filter(|own| kept.nodes.iter().any(|&node| own.plastic_strain[node] > NOTABLE_STRAIN));
        let Lines { edges, cracks, opening } = Lines::new(mesh, &skin, &sides);
        let frame = Frame {
            triangles: cells,
            roles: pack(&kept.cells.iter().map(|&cell| roles[cell] as i32).collect::<Vec<_>>(), 1),
            cracks: Cells::lines(&cracks),
            stress_scale: [top, top / STRESS_STEPS],
            stress: solved.as_ref().map_or(String::new(), |own| {
                packed(&|node| STRESS_STEPS * (own.stress[node] / top).min(STRESS_REACH))
            }),
            plastic_strain: yielded.map_or(String::new(), |own| {
                packed(&|node| STRAIN_STEPS * (own.plastic_strain[node] / LEAST_STRAIN).max(1.0).log10())
            }),
        };

        let fronts = mesh.fronts.iter().flat_map(|front| &front.points).map(|point| [mesh.nodes[point.node]]);
        let layout = Layout {
            is_solid,
            bounds: bounds(whole(vec![mesh.bounds()], &mirrors).into_iter().flatten()),
            edges: whole(edges, &mirrors),
            cracks: whole(cracks, &mirrors),
            section: section.map(|own| Section { outline: whole(own.outline, &mirrors), ..own }),
            fronts: whole(fronts.collect(), &mirrors).into_flattened(),
            opening: mirrors.iter().fold(opening, |own, mirror| own.reject_from(DVec3::AXES[mirror.axis])),
            marks: conditions.map_or(Vec::new(), |own| own.marks),
        };
        Self { frame, layout }
    }
}

/// Some lines or points with their images.
fn whole<const N: usize>(mut items: Vec<[DVec3; N]>, mirrors: &[Mirror]) -> Vec<[DVec3; N]> {
    for mirror in mirrors {
        let aside = items.iter().filter(|item| !item.iter().all(|&at| mirror.holds(at)));
        let images: Vec<_> = aside.map(|item| item.map(|at| mirror.reflect(at))).collect();
        items.extend(images);
    }
    items
}

/// What lies beyond a facet.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Outer,
    Crack,
    Image,
}

fn sides(mesh: &Mesh, skin: &Skin, problem: Option<&Problem>, mirrors: &[Mirror]) -> Vec<Side> {
    let cracked = if mesh.fronts.is_empty() { Vec::new() } else { mesh.crack_faces() };
    let side = |facet: &Facet| {
        let mirror =
            mirrors.iter().find(|mirror| facet.nodes.iter().all(|&node| mirror.holds(mesh.nodes[node])));
        match mirror.zip(problem) {
            Some((mirror, problem)) if facet.nodes.iter().all(|&node| problem.fixed[node][mirror.axis]) => {
                Side::Image
            }
            Some(_) => Side::Crack,
            None if cracked.binary_search(&facet.face).is_ok() => Side::Crack,
            None => Side::Outer,
        }
    };
    skin.facets.iter().map(side).collect()
}

/// The edges of a part and of its cracks.
struct Lines {
    edges: Vec<[DVec3; 2]>,
    cracks: Vec<[DVec3; 2]>,
    opening: DVec3,
}

impl Lines {
    fn new(mesh: &Mesh, skin: &Skin, sides: &[Side]) -> Self {
        // The mid-side node comes last.
        let halves = |nodes: &[usize]| [0, 1].map(|end| [mesh.nodes[nodes[end]], mesh.nodes[nodes[2]]]);
        let (mut edges, mut cracks, mut opening) = (Vec::new(), Vec::new(), DVec3::ZERO);
        if mesh.shape.dimension() == 2 {
            for (facet, side) in skin.facets.iter().zip(sides) {
                match side {
                    Side::Outer => edges.extend(halves(&facet.nodes)),
                    Side::Crack => cracks.extend(halves(&facet.nodes)),
                    Side::Image => {}
                }
            }
        }
        for seam in skin.seams.iter().filter(|seam| seam.nodes.len() == 3) {
            match seam.facets.map(|facet| sides[facet]) {
                [Side::Outer, Side::Outer] if seam.is_crease() => edges.extend(halves(&seam.nodes)),
                both @ ([Side::Outer, Side::Crack] | [Side::Crack, Side::Outer]) => {
                    let [from, to] = [0, 1].map(|end| mesh.nodes[seam.nodes[end]]);
                    opening += skin.facets[seam.facets[usize::from(both[0] == Side::Crack)]].normal
                        * from.distance(to);
                    cracks.extend(halves(&seam.nodes));
                }
                _ => {}
            }
        }
        // A mesh of voxels is all edges.
        if edges.len() > MOST_EDGES {
            edges.clear();
        }
        Self { edges, cracks, opening }
    }
}
