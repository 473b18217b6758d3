// Numbers that are vectors of lanes, with GLSL's operators and functions: the vector side of the
// dialect of shaders/shared. This file and transpose-inl.hpp are all that call Highway.

namespace hn = hwy::HWY_NAMESPACE;

using uint = std::uint32_t;
using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::RebindToSigned<FloatTag>;
using UintTag = hn::RebindToUnsigned<FloatTag>;

inline constexpr int lanes = static_cast<int>(hn::MaxLanes(FloatTag()));
static_assert(lanes <= most_lanes);

struct Bool {
  Bool() = default;
  HWY_INLINE Bool(hn::Mask<FloatTag> mask) : raw(mask) {}
  template <std::same_as<bool> Scalar>
  HWY_INLINE Bool(Scalar all) : raw(hn::FirstN(FloatTag(), all ? lanes : 0)) {}

  hn::Mask<FloatTag> raw;
};

/// A scalar converts to its own kind of lanes only, so a double or a missing suffix is an error.
template <typename Scalar>
struct Number {
  using Tag = hn::Rebind<Scalar, FloatTag>;

  Number() = default;
  HWY_INLINE Number(hn::Vec<Tag> vector) : raw(vector) {}
  template <std::same_as<Scalar> Same>
  HWY_INLINE Number(Same all) : raw(hn::Set(Tag(), all)) {}
  template <typename Other>
  HWY_INLINE explicit Number(Number<Other> other) {
    if constexpr (std::is_integral_v<Scalar> && std::is_integral_v<Other>) {
      raw = hn::BitCast(Tag(), other.raw);
    } else {
      raw = hn::ConvertTo(Tag(), other.raw);
    }
  }

  hn::Vec<Tag> raw;
};

using Float = Number<float>;
using Int = Number<int>;
using Uint = Number<uint>;

HWY_INLINE Bool operator&&(Bool a, Bool b) {
  return hn::And(a.raw, b.raw);
}
HWY_INLINE Bool operator||(Bool a, Bool b) {
  return hn::Or(a.raw, b.raw);
}
HWY_INLINE Bool operator!=(Bool a, Bool b) {
  return hn::Xor(a.raw, b.raw);
}
HWY_INLINE Bool operator!(Bool a) {
  return hn::Not(a.raw);
}
HWY_INLINE bool any_lane(Bool a) {
  return !hn::AllFalse(FloatTag(), a.raw);
}

/// One bit for each lane.
HWY_INLINE uint lane_bits(Bool a) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(FloatTag(), a.raw, bytes.data());
  return bytes[0] | bytes[1] << 8U;
}

/// True in the lanes before `count`, which is at least 0.
HWY_INLINE Bool first_lanes(int count) {
  return hn::FirstN(FloatTag(), std::min(count, lanes));
}

// Operators are no templates, as those would not convert a scalar operand.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and operators.
#define BURIN_OPERATOR(Type, op, function)           \
  HWY_INLINE Type operator op(Type a, Type b) {      \
    return function(a.raw, b.raw);                   \
  }                                                  \
  HWY_INLINE Type& operator op##=(Type& a, Type b) { \
    return a = a op b;                               \
  }

#define BURIN_COMPARISON(Type, op, function)                   \
  HWY_INLINE Bool operator op(Type a, Type b) {                \
    return hn::RebindMask(FloatTag(), function(a.raw, b.raw)); \
  }

#define BURIN_NUMBER(Type)                                                                    \
  BURIN_OPERATOR(Type, +, hn::Add)                                                            \
  BURIN_OPERATOR(Type, -, hn::Sub)                                                            \
  BURIN_OPERATOR(Type, *, hn::Mul)                                                            \
  BURIN_COMPARISON(Type, ==, hn::Eq)                                                          \
  BURIN_COMPARISON(Type, <, hn::Lt)                                                           \
  BURIN_COMPARISON(Type, >, hn::Gt)                                                           \
  HWY_INLINE Bool operator!=(Type a, Type b) {                                                \
    return !(a == b);                                                                         \
  }                                                                                           \
  HWY_INLINE Type min(Type a, Type b) {                                                       \
    return hn::Min(a.raw, b.raw);                                                             \
  }                                                                                           \
  HWY_INLINE Type max(Type a, Type b) {                                                       \
    return hn::Max(a.raw, b.raw);                                                             \
  }                                                                                           \
  HWY_INLINE Type clamp(Type a, Type low, Type high) {                                        \
    return min(max(a, low), high);                                                            \
  }                                                                                           \
  HWY_INLINE Type select(Bool condition, Type chosen, Type other) {                           \
    return hn::IfThenElse(hn::RebindMask(Type::Tag(), condition.raw), chosen.raw, other.raw); \
  }
// NOLINTEND(bugprone-macro-parentheses)

BURIN_NUMBER(Float)
BURIN_NUMBER(Int)
BURIN_NUMBER(Uint)
BURIN_OPERATOR(Float, /, hn::Div)
BURIN_COMPARISON(Float, <=, hn::Le)
BURIN_COMPARISON(Float, >=, hn::Ge)
BURIN_OPERATOR(Uint, &, hn::And)
BURIN_OPERATOR(Uint, |, hn::Or)
BURIN_OPERATOR(Uint, ^, hn::Xor)

#undef BURIN_NUMBER
#undef BURIN_COMPARISON
#undef BURIN_OPERATOR

HWY_INLINE Uint operator<<(Uint a, int bits) {
  return hn::ShiftLeftSame(a.raw, bits);
}
HWY_INLINE Uint operator>>(Uint a, int bits) {
  return hn::ShiftRightSame(a.raw, bits);
}
HWY_INLINE Int operator>>(Int a, int bits) {
  return hn::ShiftRightSame(a.raw, bits);
}
HWY_INLINE Float operator-(Float a) {
  return hn::Neg(a.raw);
}

/// 0, 1, 2 and so on.
HWY_INLINE Int lane_index() {
  return hn::Iota(IntTag(), 0);
}
HWY_INLINE Float zero_unless(Bool condition, Float value) {
  return hn::IfThenElseZero(condition.raw, value.raw);
}
HWY_INLINE Float copy_sign(Float size, Float sign) {
  return hn::CopySignToAbs(size.raw, sign.raw);
}
HWY_INLINE float largest_lane(Float a) {
  return hn::GetLane(hn::MaxOfLanes(FloatTag(), a.raw));
}

template <typename Scalar>
HWY_INLINE Number<Scalar> load(const Scalar* from) {
  return hn::LoadU(typename Number<Scalar>::Tag(), from);
}

template <typename Scalar>
HWY_INLINE void store(Number<Scalar> value, Scalar* to) {
  hn::StoreU(value.raw, typename Number<Scalar>::Tag(), to);
}

/// The lanes as scalars.
template <typename Scalar>
HWY_INLINE std::array<Scalar, lanes> each_lane(Number<Scalar> value) {
  std::array<Scalar, lanes> scalars;
  store(value, scalars.data());
  return scalars;
}

/// Each lane gets `value_of(lane)`.
template <typename ValueOf>
HWY_INLINE auto gather(const ValueOf& value_of) {
  std::array<decltype(value_of(0)), lanes> scalars;
  for (int lane = 0; lane < lanes; ++lane) scalars[lane] = value_of(lane);
  return load(scalars.data());
}

// NOLINTBEGIN(readability-identifier-naming): GLSL's names.
HWY_INLINE Uint floatBitsToUint(Float a) {
  return hn::BitCast(UintTag(), a.raw);
}
HWY_INLINE Float uintBitsToFloat(Uint a) {
  return hn::BitCast(FloatTag(), a.raw);
}

HWY_INLINE Uint bitfieldReverse(Uint a) {
#if HWY_TARGET == HWY_SCALAR
  a = ((a >> 1) & 0x55555555U) | ((a & 0x55555555U) << 1);
  a = ((a >> 2) & 0x33333333U) | ((a & 0x33333333U) << 2);
  a = ((a >> 4) & 0x0F0F0F0FU) | ((a & 0x0F0F0F0FU) << 4);
  a = ((a >> 8) & 0x00FF00FFU) | ((a & 0x00FF00FFU) << 8);
  return (a >> 16) | (a << 16);
#else
  alignas(16) static constexpr std::array<uint, 4> nibbles{0x0C040800, 0x0E060A02, 0x0D050901,
                                                           0x0F070B03};
  alignas(16) static constexpr std::array<uint, 4> bytes{0x00010203, 0x04050607, 0x08090A0B,
                                                         0x0C0D0E0F};
  const auto table = hn::LoadDup128(UintTag(), nibbles.data());
  const Uint low = hn::TableLookupBytes(table, (a & 0x0F0F0F0FU).raw);
  const Uint high = hn::TableLookupBytes(table, ((a >> 4) & 0x0F0F0F0FU).raw);
  return hn::TableLookupBytes(((low << 4) | high).raw, hn::LoadDup128(UintTag(), bytes.data()));
#endif
}
// NOLINTEND(readability-identifier-naming)

HWY_INLINE Float abs(Float a) {
  return hn::Abs(a.raw);
}
HWY_INLINE Float floor(Float a) {
  return hn::Floor(a.raw);
}
HWY_INLINE Float fract(Float a) {
  return a - floor(a);
}
HWY_INLINE Float sqrt(Float a) {
  return hn::Sqrt(a.raw);
}
HWY_INLINE Float inversesqrt(Float a) {
  return 1.0F / sqrt(a);
}
HWY_INLINE Float mix(Float from, Float to, Float share) {
  return from + share * (to - from);
}
HWY_INLINE Float sin(Float a) {
  return hn::Sin(FloatTag(), a.raw);
}
HWY_INLINE Float cos(Float a) {
  return hn::Cos(FloatTag(), a.raw);
}
HWY_INLINE Float exp(Float a) {
  return hn::Exp(FloatTag(), a.raw);
}
HWY_INLINE Float pow(Float base, Float exponent) {
  return exp(exponent * Float(hn::Log(FloatTag(), max(base, 1e-30F).raw)));
}

HWY_INLINE Float atan(Float y, Float x) {
  constexpr float pi = std::numbers::pi_v<float>;
  Float angle = hn::Atan(FloatTag(), (min(abs(x), abs(y)) / max(abs(x), abs(y))).raw);
  angle = select(abs(y) > abs(x), pi / 2 - angle, angle);
  return copy_sign(select(x < 0.0F, pi - angle, angle), y);
}

HWY_INLINE Float smoothstep(float from, float to, Float a) {
  const Float share = clamp((a - from) * (1 / (to - from)), 0.0F, 1.0F);
  return share * share * (3.0F - 2.0F * share);
}

/// A whole number from 0 to `most` as an integer. Anything else, NaN too, gives some such integer,
/// so the result is safe as an index.
HWY_INLINE Uint to_index(Float whole, Uint most) {
  constexpr float shift = 1 << 23;
  return min(floatBitsToUint(whole + shift) - std::bit_cast<uint>(shift), most);
}

/// Packs the lanes for which a condition holds at the start of a vector.
class Selection {
 public:
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4 || HWY_TARGET == HWY_NEON
  // Highway's Compress would look the order up again for each vector, in a table that GCC copies to
  // the stack first.
  HWY_INLINE explicit Selection(Bool condition) : bits_(lane_bits(condition)) {
    const auto bytes = hn::LoadU(hn::Rebind<std::uint8_t, FloatTag>(), orders[bits_].data());
    order_ = hn::IndicesFromVec(FloatTag(), hn::PromoteTo(IntTag(), bytes));
  }
  HWY_INLINE Float packed(Float value) const {
    return hn::TableLookupLanes(value.raw, order_);
  }
#else
  HWY_INLINE explicit Selection(Bool condition) : bits_(lane_bits(condition)), order_(condition) {}
  HWY_INLINE Float packed(Float value) const {
    return hn::Compress(value.raw, order_.raw);
  }
#endif
  HWY_INLINE Uint packed(Uint value) const {
    return floatBitsToUint(packed(uintBitsToFloat(value)));
  }
  HWY_INLINE int count() const {
    return static_cast<int>(hwy::PopCount(bits_));
  }

 private:
  uint bits_;
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4 || HWY_TARGET == HWY_NEON
  decltype(hn::SetTableIndices(FloatTag(), static_cast<const int*>(nullptr))) order_;
  static constexpr auto orders = packing_orders<lanes>();
#else
  Bool order_;
#endif
};
