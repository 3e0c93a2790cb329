#pragma once

// Adaptive ES-FP with the exact integrator, as one would write it with care in scalar Eigen: one
// pass for the moments, the eigenvalue only where a bound does not settle it, and the sums for
// conservation inside the update. It does less than kincol: no checks, no small-cell corrections.

#include "workload.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <boost/random/normal_distribution.hpp>
#include <pcg_random.hpp>

#include <cmath>
#include <random>

namespace bench {

template <class Normal>
class ScalarStep {
public:
  [[gnu::flatten]] void operator()(const auto& view, const Offsets& offsets,
                                   std::uint64_t /*step*/) {
    for (std::size_t k = 0; k + 1 < offsets.size(); ++k) {
      if (offsets[k + 1] - offsets[k] >= 2) {
        collide(view, offsets[k], offsets[k + 1], cell_of(k));
      }
    }
  }

private:
  using Vector = Eigen::Vector3d;
  using Matrix = Eigen::Matrix3d;
  static constexpr double nu = -1.25;
  static constexpr double rate = 2 * (1 - nu);

  static double stress_factor(const Matrix& deviator, double h) {
    if (deviator.squaredNorm() * (2.0 / 3) * nu * nu > 1) {
      Eigen::SelfAdjointEigenSolver<Matrix> solver;
      const double x =
          solver.computeDirect(deviator, Eigen::EigenvaluesOnly).eigenvalues()[2] * (1 + 1e-7);
      if (nu * x < -1) {
        const double h1 = std::min(0.5 * std::log((1 + x) / (1 - 1 / nu)), h);
        return ((1 + x) * std::exp(-2 * h1) - 1) / x * std::exp(-rate * (h - h1));
      }
    }
    return std::exp(-rate * h);
  }

  void collide(const auto view, std::size_t begin, std::size_t end, const kincol::Cell& cell) {
    const auto count = static_cast<double>(end - begin);
    const Vector origin = view.velocity(begin);
    Vector sum = Vector::Zero();
    Vector squares = Vector::Zero();
    Vector cross = Vector::Zero();
    for (std::size_t i = begin; i < end; ++i) {
      const Vector c = view.velocity(i) - origin;
      sum += c;
      squares += c.cwiseAbs2();
      cross += Vector(c.x() * c.y(), c.x() * c.z(), c.y() * c.z());
    }
    Matrix scatter{{squares[0], cross[0], cross[1]},
                   {cross[0], squares[1], cross[2]},
                   {cross[1], cross[2], squares[2]}};
    scatter -= sum * sum.transpose() / count;
    const Vector mean = origin + sum / count;
    const double energy = scatter.trace();
    const double cell_rt = energy / (3 * (count - 1));
    const Matrix deviator = scatter * (3 / energy) - Matrix::Identity();

    const double h = cell.dt / gas_.tau(kincol::CellState{cell.number_density, cell_rt, 0.0}, rate);
    const double a = std::exp(-h);
    const Matrix covariance = cell_rt * ((1 - a * a) * Matrix::Identity() +
                                         (stress_factor(deviator, h) - a * a) * deviator);
    const Matrix l = covariance.llt().matrixL();

    Vector new_sum = Vector::Zero();
    double new_squares = 0.0;
    auto engine = engine_; // a local copy stays in registers
    for (std::size_t i = begin; i < end; ++i) {
      const double x = normal_(engine);
      const double y = normal_(engine);
      const double z = normal_(engine);
      const Vector kick(l(0, 0) * x, l(1, 0) * x + l(1, 1) * y,
                        l(2, 0) * x + l(2, 1) * y + l(2, 2) * z);
      const Vector c = a * (view.velocity(i) - mean) + kick;
      new_sum += c;
      new_squares += c.squaredNorm();
      view.set_velocity(i, c);
    }
    engine_ = engine;

    const double scale = std::sqrt(energy / (new_squares - new_sum.squaredNorm() / count));
    const Vector shift = mean - scale * new_sum / count;
    for (std::size_t i = begin; i < end; ++i) {
      view.set_velocity(i, scale * view.velocity(i) + shift);
    }
  }

  kincol::PowerLawGas gas_ = argon.power_law();
  pcg64_fast engine_{1};
  Normal normal_;
};

using BaselineA = ScalarStep<boost::random::normal_distribution<double>>;
using BaselineB = ScalarStep<std::normal_distribution<double>>;

} // namespace bench
