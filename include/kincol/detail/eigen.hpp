#pragma once

#include <kincol/detail/dependencies.hpp>

#include <Eigen/Core>
