// Compiles the kernels once for each instruction set: Highway includes this file again for each,
// and each time the files that end in -inl.hpp land in another namespace.
#include <bit>
#include <cstring>
#include <glm/glm.hpp>
#include <glm/gtx/component_wise.hpp>
#include <numbers>
#include <numeric>
#include <utility>

#include "renderer/tracer/cpu/kernels.hpp"
#include "renderer/tracer/cpu/kernels/packing.hpp"
#include "renderer/tracer/regions.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "renderer/tracer/cpu/kernels/all.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include "shaders/shared/dialect.hpp"

// With every access checked, flattened kernels take over ten minutes to compile.
#ifdef __SANITIZE_ADDRESS__
#undef HWY_FLATTEN
#undef HWY_INLINE
#define HWY_FLATTEN
#define HWY_INLINE inline
#endif

HWY_BEFORE_NAMESPACE();
namespace burin::tracer::cpu::HWY_NAMESPACE {
namespace {

using namespace layout;

// clang-format off
#include "renderer/tracer/cpu/kernels/lanes-inl.hpp"
#include "renderer/tracer/cpu/kernels/vectors-inl.hpp"
#include "renderer/tracer/cpu/kernels/transpose-inl.hpp"
#include "renderer/tracer/cpu/kernels/maps-inl.hpp"
#include "renderer/tracer/cpu/kernels/batch-inl.hpp"
#include "renderer/tracer/cpu/kernels/span-inl.hpp"
#include "renderer/tracer/cpu/kernels/march-inl.hpp"
#include "renderer/tracer/cpu/kernels/pairs-inl.hpp"
#include "renderer/tracer/cpu/kernels/traverse-inl.hpp"
#include "renderer/tracer/cpu/kernels/bin-inl.hpp"
#include "renderer/tracer/cpu/kernels/film-inl.hpp"
#include "renderer/tracer/cpu/kernels/wave-inl.hpp"
// clang-format on

class VectorKernels final : public Kernels {
 public:
  int node_width() const override { return HWY_NAMESPACE::node_width; }

  std::uint64_t trace(const HostScene& scene, const layout::TraceConstants& wave, int segments,
                      const PlanarImage& film) override {
    return Wave(scene, wave, memory_).trace(segments, film);
  }

  void intersect(const HostScene& scene, std::span<RayQuery> rays, std::span<layout::Hit> hits,
                 bool any_hit) override {
    const int count = static_cast<int>(rays.size());
    std::ranges::fill(hits, layout::Hit{glm::vec2(0), FAR_AWAY, NO_PRISM});
    std::iota(&memory_.live[0], &memory_.live[count], 0);
    memory_.live.pad(count);
    memory_.traverser.find_hits(
        {scene, rays.data(), hits.data(), scene.prepared.scene().render.step, any_hit},
        &memory_.live[0], count, memory_.tester);
  }

  void post_process_rows(const PostProcessTask& task, PostProcessStep step, int top,
                         int bottom) override {
    PostProcessor(task).post_process_rows(step, top, bottom);
  }

 private:
  WaveMemory memory_;
};

std::unique_ptr<Kernels> make_kernels() {
  return std::unique_ptr<Kernels>(new VectorKernels);  // Its pages are touched only as needed.
}

}  // namespace
}  // namespace burin::tracer::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace burin::tracer::cpu {
namespace {

/// From the widest to the narrowest. Those that were not compiled have no kernels.
std::vector<std::pair<std::int64_t, InstructionSet>> known_instruction_sets() {
  return {{HWY_AVX3, {"avx512", HWY_CHOOSE_AVX3(make_kernels)}},
          {HWY_AVX2, {"avx2", HWY_CHOOSE_AVX2(make_kernels)}},
          {HWY_SSE4, {"sse4", HWY_CHOOSE_SSE4(make_kernels)}},
          {HWY_NEON, {"neon", HWY_CHOOSE_NEON(make_kernels)}},
          {HWY_STATIC_TARGET, {"baseline", &HWY_STATIC_DISPATCH(make_kernels)}}};
}

bool can_run(const std::pair<std::int64_t, InstructionSet>& known) {
  return known.second.make_kernels &&
         ((hwy::SupportedTargets() | HWY_STATIC_TARGET) & known.first) != 0;
}

}  // namespace

std::vector<InstructionSet> instruction_sets() {
  std::vector<InstructionSet> sets;
  for (const auto& known : known_instruction_sets()) {
    if (can_run(known)) sets.push_back(known.second);
  }
  return sets;
}

InstructionSet choose_instruction_set(std::string cap) {
  if (const char* setting = std::getenv("BURIN_ISA"); cap.empty() && setting) cap = setting;
  bool is_allowed = cap.empty();
  std::string names;
  for (const auto& known : known_instruction_sets()) {
    is_allowed |= known.second.name == cap;
    if (is_allowed && can_run(known)) return known.second;
    names += (names.empty() ? "" : ", ") + known.second.name;
  }
  throw Error("BURIN_ISA is \"{}\"; use one of {}", cap, names);
}

}  // namespace burin::tracer::cpu
#endif
