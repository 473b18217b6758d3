#include "server/store/packing.hpp"

#include <zstd.h>

#include <memory>

#include "base/error.hpp"

namespace burin::store {
namespace {

constexpr std::size_t word_bytes = 4;

}  // namespace

std::string compress(std::string_view bytes) {
  thread_local const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(),
                                                                                  ZSTD_freeCCtx);
  if (!context) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  std::string packed(ZSTD_compressBound(bytes.size()), '\0');
  const std::size_t size =
      ZSTD_compress2(context.get(), packed.data(), packed.size(), bytes.data(), bytes.size());
  if (ZSTD_isError(size)) throw Error("cannot compress: {}", ZSTD_getErrorName(size));
  packed.resize(size);
  return packed;
}

std::string decompress(std::string_view packed, std::size_t at_most) {
  thread_local const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(),
                                                                                  ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  // The values for an error and for an unknown size are huge.
  const unsigned long long size = ZSTD_getFrameContentSize(packed.data(), packed.size());
  if (size > at_most) throw Error("a compressed block has a damaged header");
  std::string bytes(size, '\0');
  const std::size_t made =
      ZSTD_decompressDCtx(context.get(), bytes.data(), bytes.size(), packed.data(), packed.size());
  if (made != size) throw Error("a compressed block is damaged");
  return bytes;
}

std::string pack_array(std::string_view bytes) {
  const std::size_t words = bytes.size() / word_bytes;
  std::string planes(bytes);
  for (std::size_t place = 0; place < word_bytes; ++place) {
    char last = 0;
    char* out = planes.data() + place * words;
    for (std::size_t i = 0; i < words; ++i) {
      const char byte = bytes[word_bytes * i + place];
      out[i] = static_cast<char>(byte - last);
      last = byte;
    }
  }
  return compress(planes);
}

std::string unpack_array(std::string_view packed, std::size_t at_most) {
  const std::string planes = decompress(packed, at_most);
  const std::size_t words = planes.size() / word_bytes;
  std::string bytes = planes;
  for (std::size_t place = 0; place < word_bytes; ++place) {
    char last = 0;
    const char* in = planes.data() + place * words;
    char* out = bytes.data() + place;
    for (std::size_t i = 0; i < words; ++i)
      out[word_bytes * i] = last = static_cast<char>(last + in[i]);
  }
  return bytes;
}

}  // namespace burin::store
