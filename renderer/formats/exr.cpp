#include <Iex.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfStdIO.h>
#include <ImfThreading.h>

#include <mutex>
#include <thread>
#include <vector>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "renderer/formats/codecs.hpp"

namespace burin::formats {
namespace {

using Names = std::vector<std::string>;

Names channels_to_read(const Imf::ChannelList& channels) {
  const auto has = [&](const char* name) { return channels.findChannel(name) != nullptr; };
  if (has("R") && has("G") && has("B")) {
    return has("A") ? Names{"R", "G", "B", "A"} : Names{"R", "G", "B"};
  }
  if (has("Y") || has("R")) return {has("Y") ? "Y" : "R"};
  if (channels.begin() == channels.end()) throw Error("the OpenEXR image has no channels");
  return {channels.begin().name()};
}

Imf::FrameBuffer frame_buffer(const Raster& raster, const Names& names,
                              const Imath::Box2i& window) {
  Imf::FrameBuffer buffer;
  for (std::size_t i = 0; i < names.size(); ++i) {
    buffer.insert(names[i], Imf::Slice::Make(Imf::FLOAT, raster.row(0) + i * sizeof(float), window,
                                             names.size() * sizeof(float), raster.row_bytes()));
  }
  return buffer;
}

}  // namespace

Raster decode_exr(std::string_view bytes) {
  try {
    // The library allocates by the header's size while it opens the file.
    Imf::Header::setMaxImageSize(limits::map_side_texels, limits::map_side_texels);
    Imf::Header::setMaxTileSize(limits::map_side_texels, limits::map_side_texels);
    Imf::StdISStream stream;
    stream.str(std::string(bytes));
    Imf::InputFile file(stream);
    const Imath::Box2i window = file.header().dataWindow();
    const Names names = channels_to_read(file.header().channels());
    Raster raster(window.size().x + 1, window.size().y + 1, static_cast<int>(names.size()),
                  SampleType::f32);
    file.setFrameBuffer(frame_buffer(raster, names, window));
    file.readPixels(window.min.y, window.max.y);
    return raster;
  } catch (const Iex::BaseExc& error) {
    throw Error("damaged or cut-off OpenEXR image: {}", error.what());
  }
}

std::string encode_exr(const Raster& raster) {
  static std::once_flag has_threads;
  std::call_once(has_threads, Imf::setGlobalThreadCount,
                 static_cast<int>(std::thread::hardware_concurrency()));
  Names names = raster.channels() >= 3 ? Names{"R", "G", "B"} : Names{"Y"};
  if (raster.channels() % 2 == 0) names.emplace_back("A");
  Imf::Header header(raster.width(), raster.height());
  for (const std::string& name : names) header.channels().insert(name, Imf::Channel(Imf::FLOAT));
  Imf::StdOSStream stream;
  {
    // The file writes its table of offsets when it is destroyed.
    Imf::OutputFile file(stream, header);
    file.setFrameBuffer(frame_buffer(raster, names, header.dataWindow()));
    file.writePixels(raster.height());
  }
  return stream.str();
}

}  // namespace burin::formats
