#pragma once

// All of kincol's C++ interface.

#include <kincol/cell.hpp>
#include <kincol/collider.hpp>
#include <kincol/gas/common_species.hpp>
#include <kincol/gas/fixed_tau.hpp>
#include <kincol/gas/mixture.hpp>
#include <kincol/gas/power_law_gas.hpp>
#include <kincol/gas/species.hpp>
#include <kincol/gas/vss_gas.hpp>
#include <kincol/integrators/exact.hpp>
#include <kincol/integrators/forward_euler.hpp>
#include <kincol/integrators/second_order.hpp>
#include <kincol/moments.hpp>
#include <kincol/noise/aes_noise.hpp>
#include <kincol/noise/counter_noise.hpp>
#include <kincol/operators/bgk.hpp>
#include <kincol/operators/cubic_fp.hpp>
#include <kincol/operators/es_bgk.hpp>
#include <kincol/operators/es_fp.hpp>
#include <kincol/operators/fp.hpp>
#include <kincol/operators/shakhov.hpp>
#include <kincol/profile.hpp>
#include <kincol/report.hpp>
#include <kincol/samplers.hpp>
#include <kincol/stores/aos_store.hpp>
#include <kincol/stores/aos_view.hpp>
#include <kincol/stores/indexed.hpp>
#include <kincol/stores/linked.hpp>
#include <kincol/stores/molecules.hpp>
#include <kincol/stores/positioned.hpp>
#include <kincol/stores/slice.hpp>
#include <kincol/stores/soa_store.hpp>
#include <kincol/stores/soa_view.hpp>
#include <kincol/stores/weighted.hpp>
#include <kincol/tensor.hpp>
