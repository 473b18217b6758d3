#include "renderer/formats/zip_writer.hpp"

#include <archive.h>
#include <archive_entry.h>

#include "base/error.hpp"

namespace burin::formats {

ZipWriter::ZipWriter(std::ostream& out) : zip_(archive_write_new(), archive_write_free) {
  if (!zip_) throw std::bad_alloc();
  check(archive_write_set_format_zip(zip_.get()));
  check(archive_write_set_options(zip_.get(), "compression-level=1,!zip64"));
  check(archive_write_set_bytes_in_last_block(zip_.get(), 1));
  const auto pass_on = [](archive*, void* stream, const void* bytes, std::size_t count) {
    static_cast<std::ostream*>(stream)->write(static_cast<const char*>(bytes),
                                              static_cast<std::streamsize>(count));
    return static_cast<la_ssize_t>(count);
  };
  check(archive_write_open(zip_.get(), &out, nullptr, pass_on, nullptr));
}

void ZipWriter::begin(const std::string& path) {
  const std::unique_ptr<archive_entry, decltype(&archive_entry_free)> entry(archive_entry_new(),
                                                                            archive_entry_free);
  if (!entry) throw std::bad_alloc();
  archive_entry_set_pathname(entry.get(), path.c_str());
  archive_entry_set_mode(entry.get(), AE_IFREG | 0644U);
  check(archive_write_header(zip_.get(), entry.get()));
}

void ZipWriter::write(std::string_view bytes) {
  check(archive_write_data(zip_.get(), bytes.data(), bytes.size()));
}

void ZipWriter::add(const std::string& path, std::string_view bytes) {
  begin(path);
  write(bytes);
}

void ZipWriter::finish() {
  check(archive_write_close(zip_.get()));
}

void ZipWriter::check(std::ptrdiff_t status) const {
  const char* cause = archive_error_string(zip_.get());
  if (status < 0) throw Error("the files could not be packed: {}", cause ? cause : "");
}

}  // namespace burin::formats
