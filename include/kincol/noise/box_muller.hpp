#pragma once

#include <kincol/detail/functions.hpp>

#include <array>
#include <bit>
#include <cstdint>
#include <numbers>

namespace kincol::detail {
inline namespace KINCOL_ISA {

using Bits = Batch<std::uint32_t>;

KINCOL_INLINE Floats signed_to_floats(const Bits& bits) { return xsimd::to_float(reinterpret<std::int32_t>(bits)); }

/// √(−2 ln u), for u = (an odd number below 2³¹)/2³¹. So it is finite, and at most 6.56.
KINCOL_INLINE Floats gaussian_radius(const Bits& bits) {
  // u = 2ᵉ(1 + f) with 1 + f in [√½, √2). The fit is minimax for −2 ln(1 + f)/f, to 2e-7.
  constexpr std::array fit{-1.99999989F,  1.0000073F,   -0.666701185F, 0.499398128F,
                           -0.398003082F, 0.345017088F, -0.324453825F, 0.202139128F};
  constexpr auto root_half = std::bit_cast<std::uint32_t>(std::numbers::sqrt2_v<float> / 2);
  constexpr std::uint32_t mantissa = 0x007F'FFFF;
  const Floats scaled_u = signed_to_floats((bits >> 1) | Bits(1));
  const Bits split = reinterpret<std::uint32_t>(scaled_u) - Bits(root_half + (31U << 23));
  const Floats shifted_e = signed_to_floats(split & Bits(~mantissa));
  const Floats f = reinterpret<float>((split & Bits(mantissa)) + Bits(root_half)) - 1.0F;
  const Floats exponent_term = shifted_e * (-2 * std::numbers::ln2_v<float> * 0x1p-23F);
  return xsimd::sqrt(multiply_add(f, polynomial(f, fit), exponent_term));
}

/// Two independent standard normals a lane, in single precision.
KINCOL_INLINE std::array<Floats, 2> box_muller(const Bits& radius_bits, const Bits& angle_bits) {
  // The top bit picks a half circle, and the rest the angle tπ/2 in it, with t in [−1, 1].
  // The fits are minimax in t², to 5e-8.
  constexpr std::array sine{1.57079632F, -0.645963761F, 0.0796899267F, -0.00467415715F, 0.00015167833F};
  constexpr std::array cosine{0.999999953F, -1.23369821F, 0.253650743F, -0.0208106251F, 0.000858189221F};
  const Floats t = signed_to_floats(angle_bits << 1) * 0x1p-31F;
  const Floats radius = gaussian_radius(radius_bits) ^ reinterpret<float>(angle_bits & Bits(0x8000'0000));
  return {radius * polynomial(t * t, cosine), (radius * t) * polynomial(t * t, sine)};
}

/// A uniform number in (0, 1] on a grid of 2⁻²⁴, from the bits that barely move the normals: the
/// low 16 of the angle, then the low 8 of the radius.
KINCOL_INLINE Floats spare_uniform(const Bits& radius_bits, const Bits& angle_bits) {
  const Bits bits = ((angle_bits << 8) & Bits(0x00FF'FF00)) | (radius_bits & Bits(0xFF));
  return multiply_add(signed_to_floats(bits), Floats(0x1p-24F), Floats(0x1p-25F));
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
