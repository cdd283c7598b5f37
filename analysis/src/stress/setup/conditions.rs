//! Putting a part's metals, supports and loads on its mesh.

use super::body_loads::Body;
use super::fault::{Fault, Remarks};
use super::joining::{self, HeldPoint};
use super::materials::{self, Materials};
use super::renumbered::{Renumbered, plane_origins};
use super::{balance, carried, detail, face_loads, forces, fronts, meshing, remeshed, supports};
use crate::figures::{figure, spot};
use crate::job::{Action, Cracks, Geometry, InnerLoad, Loading, Method, Part};
use glam::DVec3;
use karb_mesh::Mesh;
use karb_mesh::files::HeldSet;
use karb_mesh::flaw::Origin;
use karb_solver::{Problem, Space};

/// A body has collapsed once its loaded ends have turned this many radians against each other, beyond the
/// elastic rotation. Small-strain theory means little past it.
const COLLAPSE_ROTATION: f64 = 0.2;
/// Where no moment is given for that, the forces are taken to act at this share of the part's size.
const LEVER: f64 = 0.25;
/// A set of fewer nodes than this covers no edge, and so is made of points.
const FEWEST_ON_EDGE: usize = 3;
/// It is mentioned if more than one in this many elements is kept elastic at such points.
const FEW_GRIPPED: usize = 20;
/// A mesh is too coarse for the stress of a field if a cell misses that by this share of its largest value.
const LARGEST_MISFIT: f64 = 0.05;

/// A problem that is ready to be solved.
pub(super) struct Posed {
    pub problem: Problem,
    pub materials: Materials,
    pub remarks: Remarks,
    /// A warning, if the cells cannot follow a field.
    pub coarseness: Option<String>,
    pub bearings: Bearings,
}

/// Where the reactions of a mesh are read, but for sets that are summed as they are.
pub(crate) struct Bearings {
    pub points: Vec<HeldPoint>,
    pub sets: Vec<HeldSet>,
}

/// `origins` are those of the nodes of a mesh into which cracks were cut.
pub(super) fn pose(
    mut mesh: Mesh,
    origins: &[Origin],
    part: &Part,
    loading: &Loading,
    method: &Method,
    cracks: &Cracks,
) -> Result<Posed, Fault> {
    let mut remarks = Remarks::default();
    meshing::name_sets(&mut mesh, &part.sets);
    let points = points(&mesh, part, loading);
    let gripped = materials::gripped_cells(&mesh, &part.grips, &points);
    let count = gripped.iter().filter(|&&gripped| gripped).count();
    if method.plasticity && part.grips.at_points && FEW_GRIPPED * count > mesh.cell_count() {
        remarks.warnings.push(format!(
            "{count} elements at point loads and point supports are kept elastic; use a finer mesh"
        ));
    }
    let (mut problem, materials) = materials::problem(mesh, &part.metals, method, &gripped);

    for _ in &loading.patterns {
        problem.add_load();
    }
    let bearings = hold_and_load(&mut problem, origins, part, loading, cracks, &mut remarks)?;
    let paths = if let Cracks::Paths { paths, .. } = cracks { &paths[..] } else { &[] };
    let is_first_mesh = matches!(cracks, Cracks::AsMeshed);
    let inner_loads = || {
        let patterns = loading.patterns.iter().enumerate();
        patterns.flat_map(|(index, pattern)| pattern.inner.iter().map(move |load| (index, load)))
    };
    let (mut misfits, mut detail) = (Vec::new(), detail::at_tips(loading, cracks));
    for (pattern, load) in inner_loads() {
        let added = Body { problem: &problem, materials: &materials, metals: &part.metals, is_first_mesh }
            .load(load)?;
        detail = detail.min(added.detail.unwrap_or(detail));
        misfits.push(added.misfit);
        added.add_to(&mut problem, pattern);
    }

    if matches!(cracks, Cracks::Cut(_)) {
        fronts::survey_cut(&mut problem, &materials, &points, &part.idle_sets)?;
    } else if !part.geometry.is_made_to_measure() {
        fronts::find(&mut problem, &materials, &points, paths, detail)?;
    }

    detail::flag_coarse_fronts(&mut problem.mesh, loading);

    // Only now are the faces of the cracks known.
    let is_cracked = !problem.mesh.fronts.is_empty();
    for (pattern, load) in inner_loads() {
        let added = match load {
            InnerLoad::UncrackedStress(stress) if !is_cracked => {
                Body { problem: &problem, materials: &materials, metals: &part.metals, is_first_mesh }
                    .impose(stress)?
            }
            _ => face_loads::load(&problem, load)?,
        };
        misfits.push(added.misfit);
        added.add_to(&mut problem, pattern);
    }
    limit_travel(&mut problem, loading)?;

    if !part.geometry.is_made_to_measure() {
        for pattern in &loading.patterns {
            fronts::warn_of_dry_faces(&problem.mesh, pattern, &mut remarks);
        }
        balance::hold_free_motions(&mut problem, &mut remarks)?;
    }
    let misfit = misfits.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
    let coarseness = misfit.filter(|misfit| misfit.0 > LARGEST_MISFIT).map(|(share, node)| {
        format!(
            "the mesh is too coarse to follow a temperature or a given stress at {}, and misses it by {}% of its largest value; the stresses of the uncracked part are in doubt there, so refine the mesh",
            spot(&problem.mesh.nodes[node].to_array()[..method.dimension()]),
            figure((100.0 * share).round())
        )
    });
    Ok(Posed { problem, materials, remarks, coarseness, bearings })
}

/// Puts the supports, the joints and the loads from outside on a mesh.
fn hold_and_load(
    problem: &mut Problem,
    origins: &[Origin],
    part: &Part,
    loading: &Loading,
    cracks: &Cracks,
    remarks: &mut Remarks,
) -> Result<Bearings, Fault> {
    let first_solid = if let Cracks::Cut(cut) = cracks { Some(cut.solid.mesh()) } else { None };
    let first_plane = match (&part.geometry, cracks) {
        (Geometry::Mesh(mesh), Cracks::Paths { .. }) => Some(&**mesh),
        _ => None,
    };
    if problem.space == Space::Axisymmetric {
        supports::hold_axis(problem)?;
    }
    let plain: Vec<_> = part.supports.iter().filter(|support| !joining::takes(part, support)).collect();
    supports::hold(
        problem,
        plain.iter().copied().filter(|support| !(support.by_node && first_solid.is_some())),
    )?;

    let mut renumbered = None;
    if let Some(first_mesh) = first_solid {
        carried::hold(problem, first_mesh, origins, &plain);
        renumbered = Some(Renumbered::new(first_mesh, origins, &part.joints));
    }
    if let Some(first_mesh) = first_plane {
        remeshed::carry_over(problem, first_mesh, &plain, loading);
        let origins = plane_origins(&problem.mesh, first_mesh, &part.joints);
        renumbered = Some(Renumbered::new(first_mesh, &origins, &part.joints));
    }
    let mut joined = joining::join(problem, part, renumbered.as_ref(), remarks)?;

    for (index, pattern) in loading.patterns.iter().enumerate() {
        for load in &pattern.loads {
            match part.joints.point(&load.set) {
                Some(point) => joined.load_point(problem, index, point, load)?,
                None if first_solid.is_some() && matches!(load.action, Action::NodalForce(_)) => {}
                None => forces::apply(problem, index, load, remarks)?,
            }
        }
        if let Some(first_mesh) = first_solid {
            carried::load(problem, index, first_mesh, origins, &pattern.loads);
        }
    }

    let is_local = |set: &&HeldSet| {
        part.supports
            .iter()
            .any(|own| own.by_node && own.frame.is_some() && own.label.as_ref() == Some(&set.name))
    };
    let sets = match &renumbered {
        Some(new) => {
            part.reaction_shares.iter().filter(is_local).map(|set| new.reaction_shares(set)).collect()
        }
        None if matches!(cracks, Cracks::AsMeshed) => part.reaction_shares.clone(),
        None => Vec::new(),
    };
    Ok(Bearings { points: joined.held_points, sets })
}

/// Marks the nodes of point loads and point supports.
fn points(mesh: &Mesh, part: &Part, loading: &Loading) -> Vec<bool> {
    // A deck's nodal forces come in many small sets, which together may cover a side.
    let loaded =
        loading.loads().filter(|load| !matches!(load.action, Action::NodalForce(_))).map(|load| &load.set);
    let mut points = vec![false; mesh.nodes.len()];
    for set in part.supports.iter().map(|support| &support.set).chain(loaded) {
        if mesh.set(set).len() < FEWEST_ON_EDGE {
            for &node in mesh.set(set) {
                points[node] = true;
            }
        }
    }
    points
}

/// Sets the travel of each pattern at which the part has collapsed.
fn limit_travel(problem: &mut Problem, loading: &Loading) -> Result<(), Fault> {
    let [low, high] = problem.mesh.bounds();
    let mut is_loaded = loading.inner_loads().next().is_some()
        || loading.before.is_some()
        || !loading.approach.is_empty()
        || !problem.constraints.is_empty();
    for (load, pattern) in problem.loads.iter_mut().zip(&loading.patterns) {
        let total: f64 = (0..load.forces.len()).map(|node| load.force_on(node).length()).sum();
        load.collapse_travel =
            COLLAPSE_ROTATION * pattern.collapse_moment.unwrap_or(LEVER * low.distance(high) * total);
        is_loaded |= total > 0.0
            || !load.offsets.is_empty()
            || load.motion.iter().any(|&motion| motion != DVec3::ZERO);
    }
    if is_loaded { Ok(()) } else { Err(Fault::new("every load is zero", "give one that is not")) }
}
