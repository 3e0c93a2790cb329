#pragma once

#include <kincol/detail/base/dependencies.hpp>

#include <Eigen/Core>
