#pragma once

namespace kincol {

/// Boltzmann's operator, by DSMC: pairs of variable soft spheres collide, and exchange internal
/// energy as Larsen and Borgnakke have it. It is the same under every integrator, and under Quiet.
/// With LinearFit, partners are near each other. A cell's particles need equal weights.
struct Pairwise {};

} // namespace kincol
