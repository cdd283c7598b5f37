//! The focused rings of cells round a crack tip.

use crate::Sizing;
use glam::DVec2;
use std::f64::consts::PI;

/// The depth of a cell between two rings over its width, which keeps it close to square.
const RING_ASPECT: f64 = 1.15;

/// The radius of a rosette over the room round its tip, which leaves as much again for the cells outside it.
pub(crate) const ROSETTE_SHARE: f64 = 0.5;

/// The place that a rosette takes up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disc {
    /// The crack tip.
    pub centre: DVec2,
    pub radius: f64,
}

/// Half a rosette of unit radius, on the side y ≥ 0 of a crack that points along x.
#[derive(Clone, Debug)]
pub(crate) struct Rosette {
    /// The tip, then ring after ring outwards, each from straight ahead to the crack face.
    pub points: Vec<DVec2>,
    pub triangles: Vec<[usize; 3]>,
    pub sectors: usize,
}

impl Rosette {
    pub fn new(sizing: Sizing) -> Self {
        let sectors = sizing.sectors();
        let spans = (-sizing.core().ln() / (RING_ASPECT * PI / sectors as f64)).round().max(1.0) as usize;

        let mut points = vec![DVec2::ZERO];
        for ring in 0..=spans {
            let radius = sizing.core().powf(1.0 - ring as f64 / spans as f64);
            points.extend((0..sectors).map(|k| radius * DVec2::from_angle(PI * k as f64 / sectors as f64)));
            points.push(DVec2::new(-radius, 0.0));
        }

        let at = |ring: usize, spoke: usize| 1 + ring * (sectors + 1) + spoke;
        let mut triangles: Vec<_> = (0..sectors).map(|k| [0, at(0, k), at(0, k + 1)]).collect();
        for ring in 0..spans {
            for k in 0..sectors {
                let [a, b, c, d] = [at(ring, k), at(ring + 1, k), at(ring + 1, k + 1), at(ring, k + 1)];
                // Alternating diagonals favour no direction of slip.
                if (ring + k) % 2 == 0 {
                    triangles.extend([[a, b, c], [a, c, d]]);
                } else {
                    triangles.extend([[a, b, d], [b, c, d]]);
                }
            }
        }
        Self { points, triangles, sectors }
    }

    /// The points of the outer ring, from straight ahead to the crack face.
    pub fn rim(&self) -> std::ops::Range<usize> {
        self.points.len() - self.sectors - 1..self.points.len()
    }

    /// The triangles, where `numbers` gives each point's number in a larger mesh.
    pub fn triangles_on(&self, numbers: &[usize]) -> impl Iterator<Item = [usize; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|point| numbers[point]))
    }

    /// The numbers of the points from the tip to the rim, on a spoke from 0, straight ahead, to `sectors`.
    pub fn spoke_on(&self, numbers: &[usize], spoke: usize) -> Vec<usize> {
        let mut points = vec![numbers[0]];
        points.extend(numbers[1 + spoke..].iter().step_by(self.sectors + 1));
        points
    }
}
