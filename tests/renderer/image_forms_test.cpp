// The same heights in the forms that other tools write, made here with the formats' own libraries.
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfOutputFile.h>
#include <ImfTiledOutputFile.h>
#include <half.h>
#include <png.h>
#include <tiffio.h>

#include <cstring>

#include "renderer/formats/codecs.hpp"
#include "renderer/formats/maps.hpp"
#include "tests/harness.hpp"

namespace burin::test {
namespace {

constexpr int width = 37;
constexpr int height = 21;

int byte_at(int x, int row) {
  return 51 + 2 * x + 5 * row;
}

class ImageForms : public testing::Test {
 protected:
  void expect_the_heights(float tolerance) {
    Warnings warnings;
    const scene::HeightMap map = formats::read_height_map(path, {}, {}, warnings).map;
    ASSERT_EQ(map.size(), glm::ivec2(width, height));
    for (int i = 0; i < width * height; ++i)
      ASSERT_NEAR(map.at(i % width, height - 1 - i / width), byte_at(i % width, i / width) / 255.0,
                  tolerance)
          << i;
    EXPECT_THAT(warnings, testing::IsEmpty());
  }

  TemporaryFolder folder;
  std::string path = folder / "map";
};

TEST_F(ImageForms, PngWithAPaletteOrInterlacedOrWithAProfile) {
  for (const bool has_palette : {false, true}) {
    FILE* file = std::fopen(path.c_str(), "wb");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, width, height, 8,
                 has_palette ? PNG_COLOR_TYPE_PALETTE : PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_ADAM7, 0,
                 0);
    std::array<png_color, 256> reversed{};
    for (int i = 0; i < 256; ++i)
      reversed[255 - i].red = reversed[255 - i].green = reversed[255 - i].blue = i;
    if (has_palette) png_set_PLTE(png, info, reversed.data(), 256);
    png_write_info(png, info);
    png_write_chunk(png, reinterpret_cast<png_const_bytep>("iCCP"),
                    reinterpret_cast<png_const_bytep>("odd\0\0x"), 6);
    for (int row = 0; row < height * png_set_interlace_handling(png); ++row) {
      std::array<png_byte, width> bytes{};
      for (int x = 0; x < width; ++x)
        bytes[x] = has_palette ? 255 - byte_at(x, row % height) : byte_at(x, row % height);
      png_write_row(png, bytes.data());
    }
    png_write_end(png, nullptr);
    png_destroy_write_struct(&png, &info);
    std::fclose(file);
    expect_the_heights(1e-7F);
  }
}

struct TiffForm {
  int bits;
  bool is_float;
  int channels;
  bool is_planar;
};

void put_sample(const TiffForm& form, int byte, unsigned char* to) {
  const float value = static_cast<float>(byte) / 255;
  const Imath::half short_value(value);
  std::memset(to, byte, form.bits / 8);
  if (form.is_float)
    std::memcpy(to, form.bits == 16 ? static_cast<const void*>(&short_value) : &value,
                form.bits / 8);
}

void write_tiff(const std::string& path, const TiffForm& form, bool is_big_endian, bool is_tiled,
                int compression) {
  TIFF* tiff = TIFFOpen(path.c_str(), is_big_endian ? "wb" : "wl");
  const glm::ivec2 block = is_tiled ? glm::ivec2(16) : glm::ivec2(width, 4);
  const std::vector<std::pair<int, int>> fields{
      {TIFFTAG_IMAGEWIDTH, width},
      {TIFFTAG_IMAGELENGTH, height},
      {TIFFTAG_BITSPERSAMPLE, form.bits},
      {TIFFTAG_SAMPLESPERPIXEL, form.channels},
      {TIFFTAG_SAMPLEFORMAT, form.is_float ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT},
      {TIFFTAG_COMPRESSION, compression},
      {TIFFTAG_PHOTOMETRIC, form.channels == 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK},
      {TIFFTAG_PLANARCONFIG, form.is_planar ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG},
      {is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, block.y}};
  for (const auto& [tag, value] : fields) TIFFSetField(tiff, tag, value);
  if (is_tiled) TIFFSetField(tiff, TIFFTAG_TILEWIDTH, block.x);
  const int per_pixel = form.is_planar ? 1 : form.channels;
  const int columns = divide_up(width, block.x);
  const int blocks = columns * divide_up(height, block.y);
  for (int index = 0; index < blocks * form.channels / per_pixel; ++index) {
    const glm::ivec2 corner = block * glm::ivec2(index % columns, index % blocks / columns);
    const int samples =
        per_pixel * block.x * (is_tiled ? block.y : std::min(block.y, height - corner.y));
    std::vector<unsigned char> bytes(samples * form.bits / 8);
    for (int i = 0; i < samples; ++i)
      put_sample(
          form,
          byte_at(corner.x + i / per_pixel % block.x, corner.y + i / per_pixel / block.x) % 256,
          &bytes[i * form.bits / 8]);
    (is_tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(tiff, index, bytes.data(),
                                                              std::ssize(bytes));
  }
  TIFFClose(tiff);
}

TEST_F(ImageForms, TiffInEveryLayout) {
  for (const TiffForm form : {TiffForm{8, false, 1, false},
                              {16, false, 3, false},
                              {32, false, 1, false},
                              {32, true, 3, true},
                              {16, true, 1, false}}) {
    for (int way = 0; way < 8; ++way) {
      SCOPED_TRACE(fmt::format("{} bits, way {}", form.bits, way));
      write_tiff(path, form, way % 2 == 1, way / 2 % 2 == 1,
                 way < 4 ? COMPRESSION_LZW : COMPRESSION_ADOBE_DEFLATE);
      expect_the_heights(form.is_float && form.bits == 16 ? 3e-4F : 1e-7F);
    }
  }
}

TEST_F(ImageForms, ExrInEveryLayout) {
  const Imath::Box2i window({-5, 100}, {width - 6, height + 99});
  std::vector<float> floats(std::size_t{width} * height);
  for (int i = 0; i < width * height; ++i)
    floats[i] = static_cast<float>(byte_at(i % width, i / width)) / 255;
  const std::vector<Imath::half> halves(floats.begin(), floats.end());
  for (int way = 0; way < 16; ++way) {
    SCOPED_TRACE(way);
    const char* channel = way % 2 == 0 ? "Y" : "R";
    const bool is_half = way / 2 % 2 == 1;
    const bool is_lossy = way >= 8;
    Imf::Header header(Imath::Box2i({0, 0}, {9, 9}), window);
    header.compression() = is_lossy ? Imf::DWAA_COMPRESSION : Imf::PIZ_COMPRESSION;
    header.channels().insert(channel, Imf::Channel(is_half ? Imf::HALF : Imf::FLOAT));
    Imf::FrameBuffer buffer;
    buffer.insert(channel, is_half ? Imf::Slice::Make(Imf::HALF, halves.data(), window)
                                   : Imf::Slice::Make(Imf::FLOAT, floats.data(), window));
    if (way / 4 % 2 == 1) {
      header.setTileDescription({16, 16});
      Imf::TiledOutputFile file(path.c_str(), header);
      file.setFrameBuffer(buffer);
      file.writeTiles(0, file.numXTiles() - 1, 0, file.numYTiles() - 1);
    } else {
      Imf::OutputFile file(path.c_str(), header);
      file.setFrameBuffer(buffer);
      file.writePixels(height);
    }
    expect_the_heights(is_lossy ? 1e-2F : is_half ? 3e-4F : 0.0000001F);
  }
}

TEST_F(ImageForms, TgaAndJpeg) {
  std::string tga("\0\0\3\0\0\0\0\0\0\0\0\0\x25\0\x15\0\x08\x20", 18);
  scene::ColorImage grey(width, height);
  for (int i = 0; i < width * height; ++i) {
    tga += static_cast<char>(byte_at(i % width, i / width));
    grey.pixels[i] = glm::u8vec4(byte_at(i % width, i / width));
  }
  folder.write("map", tga);
  expect_the_heights(1e-7F);
  EXPECT_THAT(error_of([&] { formats::decode_image(tga.substr(0, tga.size() - 1)); }),
              HasSubstr("cut off"));
  folder.write("map", formats::encode_jpeg(grey, 100, formats::Chroma::full));
  expect_the_heights(0.005F);
}

TEST_F(ImageForms, ColourIsSrgbUnlessItIsFloat) {
  const auto byte_for = [&](formats::SampleType type, const auto& encode) {
    formats::Raster raster(1, 1, 1, type);
    raster.set(0, 0, 0, 0.2F);
    return static_cast<int>(
        formats::read_color_map(folder.write("map", encode(raster))).at(0, 0).g);
  };
  EXPECT_EQ(byte_for(formats::SampleType::u16, formats::encode_png), 51);
  EXPECT_EQ(byte_for(formats::SampleType::f32, formats::encode_exr), 124);
}

}  // namespace
}  // namespace burin::test
