#include "renderer/tracer/slicer.hpp"

#include <rapidcheck.h>

#include "tests/harness.hpp"

namespace burin::test {
namespace {

TEST(Slicer, ASweepTakesEachPixelOnceWhateverTheSizesAskedFor) {
  EXPECT_TRUE(rc::check([] {
    const Rect region{3, 5, *rc::gen::inRange(1, 300), *rc::gen::inRange(1, 300)};
    tracer::Slicer slicer(region, 64, 1);
    scene::Image<int> counts(region.width, region.height, 0);
    double share = -1;
    do {
      RC_ASSERT(slicer.share_swept() > share);
      share = slicer.share_swept();
      RC_ASSERT(share < 1);
      const auto [rect, samples] = slicer.next(*rc::gen::inRange(0, 30'000), 1);
      RC_ASSERT(samples == 1);
      RC_ASSERT(rect.clipped(region) == rect);
      for (int y = rect.y; y < rect.bottom(); ++y) {
        for (int x = rect.x; x < rect.right(); ++x) ++counts.at(x - region.x, y - region.y);
      }
    } while (!slicer.is_between_sweeps());
    RC_ASSERT(std::ranges::count(counts.pixels, 1) == std::ssize(counts.pixels));
  }));
}

TEST(Slicer, AFastDeviceGetsSeveralSamplesAndASlowSliceShortensTheNextAtOnce) {
  const Rect region{0, 0, 100, 100};
  tracer::Slicer slicer(region, 64, 1e-3);
  EXPECT_EQ(slicer.next(slicer.pixels_within(35), 8).samples, 3);
  EXPECT_EQ(slicer.next(slicer.pixels_within(500), 8).samples, 8);
  slicer.record({region, 1}, 100);
  EXPECT_DOUBLE_EQ(slicer.pixels_within(10), 1000);
  slicer.record({region, 1}, 1);
  EXPECT_THAT(slicer.pixels_within(10), testing::AllOf(testing::Gt(1000), testing::Lt(3000)));
}

}  // namespace
}  // namespace burin::test
