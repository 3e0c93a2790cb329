// Each value is what its cell gave on average. A change that moves one changes it here.
#include "table.hpp"
#include <array>

namespace validate {
std::span<const KnownLimit> known_limits() {
  static constexpr auto all = std::to_array<KnownLimit>({
      // Rarefied gas, where a model's one rate for all speeds tells.
      {"dsmc", "0.053 | cubic-fp", "Heat flux", -3.0},
      {"dsmc", "0.27 | es-fp", "Couette T", 2.0},
      {"dsmc", "0.27 | es-bgk", "Shear", 3.5},
      {"dsmc", "0.27 | es-bgk", "Couette T", -3.6},
      {"dsmc", "0.27 | cubic-fp", "Shear", -3.5},
      {"dsmc", "0.27 | cubic-fp", "Couette T", -3.2},
      {"dsmc", "0.27 | cubic-fp", "Heat flux", -4.4},
      {"shocks", "Ar | 2.05 | es-fp", "Off the", -5.6},
      {"shocks", "Ar | 2.05 | hybrid", "Off the", -5.6},
      {"shocks", "Ar | 2.05 | es-bgk", "Off the", -15.0},
      // Heat that the particles' noise carries.
      {"dense-long-step", "Ar | 13 | 500", "Heat flux", 7.8},
      {"dense-long-step", "N2 | 13 | 500", "Heat flux", 6.8},
      {"dense-small-steps", "Ar | 2.6 | 500", "Heat flux", 4.2},
      {"dense-small-steps", "N2 | 6.5 | 500", "Heat flux", 3.8},
      {"dense-smallest-step", "Ar | 1 | 500", "Heat flux", 5.3},
      {"quiet-dense", "500 | 2.6", "Heat flux", 3.9},
      {"quiet-dense", "500 | 13", "Heat flux", 1.6},
      {"quiet-dense", "200 | 6.5", "Heat flux", 9.4},
      // Steps in which particles cross the wall's cell, or nearly.
      {"large-steps", "es-fp | 5.3", "Shear", 3.8},
      {"large-steps", "es-fp | 5.3", "Heat flux", 2.7},
      {"large-steps", "es-fp | 10.6", "Shear", 19.3},
      {"large-steps", "es-fp | 10.6", "Heat flux", 12.4},
      {"large-steps", "es-bgk | 5.3", "Shear", 3.9},
      {"large-steps", "es-bgk | 5.3", "Heat flux", 2.8},
      {"large-steps", "es-bgk | 10.6", "Shear", 19.5},
      {"large-steps", "es-bgk | 10.6", "Heat flux", 12.1},
      {"cost", "second-order | fitted, with walls | 5 | 2e-7", "Shear", 3.1},
      {"askew-walls", "(1, 0) | 2.4e-7", "Shear, with", 6.5},
      {"askew-walls", "(1, 1) | 2.4e-7", "Shear, with", 6.4},
      // A heat flux that is 110% off has an estimate of 42%, and two right flows one of 3.2%.
      {"drawn-rules", "The error is over 5%, and the estimate under half of it", "How often", 1},
      {"drawn-rules", "The estimate is over 3%, and both flows are within 3%", "How often", 1},
      // Pairs at two radii do not conserve angular momentum.
      {"turning-tube", "pairwise | 0.3 | by cell | 10000", "Ω at the wall", -1.8},
      // Few particles.
      {"few-particles", "5 | on", "Heat flux", 6.0},
      {"few-particles", "10 | on", "Heat flux", 2.5},
      {"few-particles", "20 | on", "Heat flux", 1.9},
      {"quiet-walls", "Ar | Couette | 5", "Flux", 2.9},
      {"quiet-walls", "N2 | Couette | 5", "Flux", 12.4},
      {"quiet-walls", "N2 | Couette | 5", "T", 5.0},
      {"quiet-walls", "N2 | Fourier | 5", "Flux", 3.7},
      {"quiet-walls", "He, Ar | Fourier | 5", "Flux", -14.2},
      {"equilibrium", "N2 | 5 | 10", "T_vib", -1.8},
      {"equilibrium", "N2 | 5 | 10", "χ²", 4.1},
      // One particle holds a fifth of its cell's weight.
      {"weights", "80 | 1 | 20", "ES-BGK", 6.8},
      // This falls as 1/N, and is the same beside Pairwise.
      {"rate-equations", "Park's air | 4e-6 | 64 | 20", "Product at t", -1.9},
      {"weighted-air", "20", "O atoms at t", -2.8},
      // A nearly fixed number of trials, all of which Maxwell molecules accept. It falls as 1/N.
      {"weighted-rates", "20 | 1", "Stress", 2.0},
      {"weighted-rates", "20 | 1", "Drift", 2.0},
      // Scarce species. At 10 per cell the new velocities cannot carry all the heat flux that is
      // due.
      {"names", "Ar, fitted | es-fp | 0.3", "10: κ", -10.0},
      {"names", "Ar, fitted | es-bgk | 0.3", "10: κ", -11.9},
      {"names", "N2 | es-bgk | 0.3", "10: κ", -9.0},
      {"names", "N2, fitted | es-fp | 0.3", "10: κ", -9.9},
      {"names", "N2, fitted | es-bgk | 0.3", "10: κ", -15.9},
      {"names", "N2, fitted | es-fp | 1", "10: κ", -5.4},
      {"names", "N2, fitted | es-bgk | 1", "10: κ", -9.3},
      {"names", "N2 | es-fp | 0.3", "10: μ", -4.5},
      {"names", "Ar, fitted | es-fp | 4", "10: μ", 36.2},
      {"names", "N2, fitted | es-fp | 4", "10: μ", 16.7},
      {"names", "Ar | es-fp | 1", "20: κ", -3.9},
      {"names", "Ar, fitted | es-fp | 1", "20: κ", -2.7},
      {"names", "N2, fitted | es-bgk | 1", "20: κ", -2.4},
      {"names-walls", "Ar as two halves | es-bgk | 20", "Heat flux", 2.1},
      {"names-walls", "N2, N, O | es-fp | 20, fitted", "Heat flux", -3.2},
      // Helium in argon: Chapman and Enskog's first approximation, and the model's own rates.
      {"mixture-walls", "He, Ar | Fourier | 1e23 | 200", "Flux", -2.3},
      {"mixture-walls", "He, Ar | Fourier | 1e23 | 20", "Flux", -3.9},
      {"mixture-walls", "He, Ar | Fourier | 2.5e22 | 200", "Flux", -2.6},
      {"mixture-walls", "He, Ar | Fourier | 2.5e22 | 20", "Flux", -4.1},
      {"mixture-walls", "He, Ar | Couette | 1e23 | 200", "Its error", -17.2},
      {"mixture-walls", "He, Ar | Couette | 2.5e22 | 200", "Its error", -19.9},
      {"mixture-walls", "He, Ar | Couette | 2.5e22 | 20", "Its error", -20.0},
      {"mixture-walls", "He, Ar | Fourier | 1e23 | 20", "Its error", 10.7},
      {"mixture-walls", "He, Ar | Fourier | 2.5e22 | 20", "Its error", 7.8},
      {"long-steps", "He, Ar | 2.5e23 | 5.3 | 1", "Heat flux, with", -2.9},
      {"quiet-walls", "He, Ar | Fourier | 20", "Flux", -3.5},
      {"quiet-walls", "He, Ar | Fourier | 100", "Flux", -2.0},
      {"quiet-walls", "N2 | Fourier | 100", "Flux", 1.8},
      // Around the cylinder.
      {"cylinder", "N2 | 8.6e19 | 48 × 72 | 150000 | 1e-6", "Heat flux", -3.5},

      // Air at 7.5 km/s, where ES-FP takes rarefied cells too.
      {"reentry", "es-fp | on | 128 × 20", "Drag", -1.1},
      {"reentry", "es-fp | off | 128 × 20", "Drag", -1.5},
      {"reentry", "es-fp | off | 64 × 10", "Drag", -1.3},
      // The partition functions are simpler than NASA's.
      {"air-equilibrium", "3000 | molecules", "O atoms", -4.1},
      {"air-equilibrium", "3000 | atoms", "O atoms", -4.1},
  });
  return all;
}

} // namespace validate
