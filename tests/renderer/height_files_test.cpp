// Heights as terrain and painting programs write them.
#include <tiffio.h>

#include "renderer/formats/codecs.hpp"
#include "renderer/formats/maps.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

using namespace std::string_literals;

class HeightFiles : public testing::Test {
 protected:
  /// The top row first.
  std::vector<float> values_of(const std::string& path) {
    const scene::Displacement read = formats::read_height_map(path, {}, {}, warnings);
    return {read.map.at(0, 1), read.map.at(1, 1), read.map.at(0, 0), read.map.at(1, 0)};
  }

  template <typename Number>
  std::string tiff_of(std::array<Number, 4> values, const char* no_data = nullptr) const {
    std::string path = folder / "a.tif";
    TIFF* tiff = TIFFOpen(path.c_str(), "w");
    for (const auto& [tag, value] :
         std::map<int, int>{{TIFFTAG_IMAGEWIDTH, 2},
                            {TIFFTAG_IMAGELENGTH, 2},
                            {TIFFTAG_BITSPERSAMPLE, 8 * sizeof(Number)},
                            {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK},
                            {TIFFTAG_SAMPLEFORMAT,
                             std::is_integral_v<Number> ? SAMPLEFORMAT_INT : SAMPLEFORMAT_IEEEFP}})
      TIFFSetField(tiff, tag, value);
    std::string name = "GDALNoDataValue";
    const TIFFFieldInfo field{TIFFTAG_GDAL_NODATA, -1, -1, TIFF_ASCII,
                              FIELD_CUSTOM,        1,  0,  name.data()};
    if (no_data) {
      TIFFMergeFieldInfo(tiff, &field, 1);
      TIFFSetField(tiff, TIFFTAG_GDAL_NODATA, no_data);
    }
    TIFFWriteEncodedStrip(tiff, 0, values.data(), sizeof values);
    TIFFClose(tiff);
    return path;
  }

  TemporaryFolder folder;
  Warnings warnings;
  /// 0, 0.2, 0.4 and 1, in 16 bits of either byte order.
  std::string words = "\0\0\x33\x33\x66\x66\xFF\xFF"s;
  std::map<std::string, std::string> files{
      {"a.pgm", "P5\n# A comment\n2 2\n65535\n" + words},
      {"a.psd",
       "8BPS\0\1\0\0\0\0\0\0\0\1\0\0\0\2\0\0\0\2\0\x10\0\1"s + std::string(14, '\0') + words},
      {"a.bmp", "BM\x46\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0\2\0\0\0\2\0\0\0\1\0\x18\0"s +
                    std::string(24, '\0') + "fff\xFF\xFF\xFF\0\0\0\0\0\x33\x33\x33\0\0"s}};
};

TEST_F(HeightFiles, EachFormatGivesTheSameHeights) {
  files.insert({{"a.R16", words}, {"text.pgm", "P2 2 2 5 0 1 2 5\n"}});
  for (const auto& [name, bytes] : files)
    EXPECT_THAT(values_of(folder.write(name, bytes)),
                testing::Pointwise(testing::FloatEq(), {0.0F, 0.2F, 0.4F, 1.0F}))
        << name;
}

TEST_F(HeightFiles, ACutOffFileIsRefused) {
  for (const auto& [name, bytes] : files) {
    // A BMP's last two bytes only pad its row.
    for (std::size_t length = 1; length < bytes.size() - 2; ++length)
      EXPECT_THROW(formats::decode_image(bytes.substr(0, length)), Error) << name << length;
  }
}

TEST_F(HeightFiles, ElevationsKeepTheirNumbersAndHolesAreCounted) {
  EXPECT_THAT(values_of(tiff_of<std::int16_t>({-400, 0, 30, 8848})),
              testing::ElementsAre(-400, 0, 30, 8848));
  EXPECT_THAT(values_of(tiff_of<double>({-9999, 0.5, 1, 2}, "-9999")),
              testing::ElementsAre(0, 0.5, 1, 2));
  EXPECT_THAT(warnings, testing::Contains(HasSubstr("has 1 pixels")));

  scene::Displacement high =
      formats::read_height_map(tiff_of<float>({1000, 1200, 1200, 1400}), {}, {}, warnings);
  EXPECT_EQ(formats::guess_midlevel(high, "a.tif", warnings), 400);
  EXPECT_THAT(high.midlevel, testing::AllOf(testing::Ge(1000), testing::Le(1400)));
  EXPECT_THAT(warnings.back(), testing::AllOf(HasSubstr("1000"), HasSubstr("1400")));
}

TEST_F(HeightFiles, AJpegIsTurnedAsItsExifSays) {
  scene::ColorImage image(16, 8, glm::u8vec4(0));
  for (int i = 0; i < 64; ++i) image.at(i % 8, i / 8) = glm::u8vec4(255);
  std::string jpeg = formats::encode_jpeg(image, 100, formats::Chroma::full);
  // Orientation 6 puts the left side on top.
  jpeg.insert(2,
              "\xFF\xE1\0\x22"s + "Exif\0\0MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0"s);
  const formats::Raster turned = formats::read_image(folder.write("a.jpg", jpeg));
  EXPECT_EQ(turned.width(), 8);
  EXPECT_GT(turned.get(4, 2, 0), 0.9);
  EXPECT_LT(turned.get(4, 13, 0), 0.1);
}

}  // namespace
}  // namespace burin::test
