#include "renderer/formats/maps.hpp"

#include <zlib.h>

#include "renderer/formats/codecs.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

using formats::Raster;
using formats::SampleType;

/// 5 by 3, rising from 0.2 at the top left. Alpha is low, to show any premultiplying.
Raster ramp(int channels, SampleType type) {
  Raster raster(5, 3, channels, type);
  for (int i = 0; i < 15 * channels; ++i) {
    const int pixel = i / channels;
    const bool is_alpha = channels % 2 == 0 && i % channels == channels - 1;
    raster.set(pixel % 5, pixel / 5, i % channels,
               is_alpha ? 0.1F : static_cast<float>(51 + 10 * pixel) / 255);
  }
  return raster;
}

std::string big_endian(std::size_t value) {
  return {static_cast<char>(value >> 24U), static_cast<char>(value >> 16U),
          static_cast<char>(value >> 8U), static_cast<char>(value)};
}

/// Adds a chunk after the header.
std::string with_chunk(std::string png, const std::string& type_and_data) {
  const auto* bytes = reinterpret_cast<const unsigned char*>(type_and_data.data());
  return png.insert(33, big_endian(type_and_data.size() - 4) + type_and_data +
                            big_endian(crc32(0, bytes, type_and_data.size())));
}

class Maps : public testing::Test {
 protected:
  scene::Displacement read(const std::string& bytes, std::optional<int> channel = {}) {
    return formats::read_height_map(folder.write("höhe 1.JPG", bytes), {}, channel, warnings);
  }

  TemporaryFolder folder;
  Warnings warnings;
};

TEST_F(Maps, EveryFormOfTheSameHeightsGivesTheSameMap) {
  const std::string png = encode_png(ramp(1, SampleType::u16));
  std::vector<std::string> files{
      with_chunk(png, "gAMA" + big_endian(45455)), with_chunk(png, std::string("sRGB\0", 5)),
      encode_exr(ramp(1, SampleType::f32)), encode_exr(ramp(3, SampleType::f32))};
  for (const SampleType type : {SampleType::u8, SampleType::u16}) {
    for (int channels = 1; channels <= 4; ++channels)
      files.push_back(encode_png(ramp(channels, type)));
  }
  for (const SampleType type :
       {SampleType::u8, SampleType::u16, SampleType::u32, SampleType::f32}) {
    files.push_back(encode_tiff(ramp(1, type)));
  }
  for (std::size_t i = 0; i < files.size(); ++i) {
    const scene::HeightMap map = read(files[i]).map;
    ASSERT_EQ(glm::ivec2(map.width(), map.height()), glm::ivec2(5, 3)) << i;
    EXPECT_FLOAT_EQ(map.at(0, 2), 0.2F) << i;
    EXPECT_FLOAT_EQ(map.at(4, 0), 191.0F / 255) << i;
  }
  EXPECT_THAT(warnings, testing::IsEmpty());
}

TEST_F(Maps, FloatsKeepTheirRangeAndNansLieFlat) {
  Raster raster = ramp(1, SampleType::f32);
  raster.set(0, 2, 0, -3);
  raster.set(1, 2, 0, NAN);
  raster.set(2, 2, 0, INFINITY);
  const scene::Displacement displacement = read(encode_exr(raster));
  EXPECT_EQ(displacement.midlevel, 0);
  EXPECT_EQ(displacement.map.at(0, 0), -3);
  EXPECT_EQ(displacement.map.at(1, 0), 0);
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("2 pixels that are NaN")));
  EXPECT_EQ(read(encode_png(ramp(1, SampleType::u8))).midlevel, 0.5F);
}

TEST_F(Maps, AColouredMapGivesRedAndAWarningUnlessAChannelIsNamed) {
  Raster raster = ramp(3, SampleType::u8);
  raster.set(0, 2, 1, 1);
  EXPECT_EQ(read(encode_png(raster), 1).map.at(0, 0), 1);
  EXPECT_THAT(warnings, testing::IsEmpty());
  EXPECT_FLOAT_EQ(read(encode_png(raster)).map.at(0, 0), 151.0F / 255);
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("displacement.channel")));
  EXPECT_THAT(error_of([&] { read(encode_png(raster), 3); }), HasSubstr("no alpha channel"));
}

TEST_F(Maps, ATiffStoredBottomUpIsTurnedOver) {
  std::string tiff = encode_tiff(ramp(1, SampleType::u8));
  // Rewrites the entry for the planar configuration, which has its default value, as the
  // orientation.
  const std::size_t entry = tiff.find(std::string("\x1C\x01\x03\0\x01\0\0\0\x01", 9));
  ASSERT_NE(entry, std::string::npos);
  tiff[entry] = 0x12;
  tiff[entry + 8] = 4;
  EXPECT_FLOAT_EQ(read(tiff).map.at(0, 0), 0.2F);
  tiff[entry + 8] = 6;
  const scene::HeightMap turned = read(tiff).map;
  EXPECT_EQ(turned.size(), glm::ivec2(3, 5));
  EXPECT_FLOAT_EQ(turned.at(2, 4), 0.2F);
}

TEST_F(Maps, ACutOffImageIsRefusedOrWhole) {
  const scene::ColorImage grey(24, 16, glm::u8vec4(90));
  const std::string hdr =
      "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 3\n" + std::string(24, '\x80');
  for (const std::string& file :
       {encode_png(ramp(3, SampleType::u16)), encode_tiff(ramp(1, SampleType::u16)),
        encode_exr(ramp(1, SampleType::f32)), hdr, encode_jpeg(grey, 90, formats::Chroma::full)}) {
    const scene::HeightMap whole = read(file).map;
    for (std::size_t length = 0; length < file.size(); ++length) {
      try {
        ASSERT_EQ(texels_differing(whole, read(file.substr(0, length)).map), 0) << length;
      } catch (const Error& error) {
        ASSERT_THAT(error.what(), HasSubstr("höhe 1.JPG: "));
      }
    }
  }
}

TEST_F(Maps, AHeaderBeyondTheLimitsIsRefused) {
  EXPECT_THAT(
      error_of([&] {
        read("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 20000\n" + std::string(160000, '\x80'));
      }),
      HasSubstr("20000x2; each side must be 1 to 16384"));
}

TEST_F(Maps, ExportGivesTheImportedBitsAgain) {
  Raster all(256, 256, 1, SampleType::u16);
  for (int i = 0; i < 65536; ++i) all.set(i % 256, i / 256, 0, static_cast<float>(i) / 65535);
  const std::string png = encode_png(all);
  const formats::ExportedHeights exported = export_heights(read(png), SampleType::u16, false);
  EXPECT_EQ(encode_png(exported.raster), png);
  EXPECT_EQ(exported.clipped_texels, 0U);
}

TEST_F(Maps, AFittedExportKeepsTheSurface) {
  const scene::Displacement tall{
      .map = {4, 1, [](int x, int) { return static_cast<float>(x) - 1.5F; }}, .scale = 2};
  EXPECT_EQ(export_heights(tall, SampleType::u16, false).clipped_texels, 3U);
  EXPECT_EQ(export_heights(tall, SampleType::f32, false).raster.get(0, 0, 0), -1.5F);
  const formats::ExportedHeights fitted = export_heights(tall, SampleType::u16, true);
  EXPECT_EQ(fitted.clipped_texels, 0U);
  for (int x = 0; x < 4; ++x) {
    EXPECT_NEAR((fitted.raster.get(x, 0, 0) - fitted.midlevel) * fitted.scale,
                tall.height(tall.map.at(x, 0)), 1e-4);
  }
}

}  // namespace
}  // namespace burin::test
